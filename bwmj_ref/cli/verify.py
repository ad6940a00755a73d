"""`bwmj verify`."""

import sys

import click

from bwmj_ref.cli import flags, printing
from bwmj_ref.lemmas import verification
from bwmj_ref.lemmas.constants import constants_of
from bwmj_ref.model.parsing import parse_horizon
from bwmj_ref.rji_os.tuning import Tuning


@click.command("verify")
@flags.CONSTANTS
@click.option(
    "--horizons",
    default=",".join(map("{:.0e}".format, verification.HORIZONS)),
    metavar="T,T,...",
    help="For the bound.",
)
@flags.count(
    "--pieces", 1, 10**18, default=verification.SIZE, help="The number of pieces, n, for the bound."
)
@flags.JSON
def verify_command(constants: Tuning, horizons: str, pieces: int, as_json: bool) -> None:
    """Say whether the theorem covers some constants of RJI-OS, and exit with 1 if not."""
    rounds = tuple(map(parse_horizon, horizons.split(",")))
    found = verification.verify(constants_of(constants))
    if as_json:
        printing.print_json(verification.as_json(found, rounds, pieces))
    else:
        click.echo(verification.describe(found, rounds, pieces))
    sys.exit(0 if found.covered else 1)
