"""`bwmj compare`."""

from pathlib import Path

import click

from bwmj_ref.api import problems_by_horizon
from bwmj_ref.cli import flags, learner_options, printing
from bwmj_ref.learners.catalogue import LEARNERS
from bwmj_ref.model.errors import InputError
from bwmj_ref.rji_os.tuning import Tuning
from bwmj_ref.simulation.comparison import compare
from bwmj_ref.simulation.entrants import MAX_PLAYS, built_in_entrant, tuned


@click.command("compare")
@click.argument("instance")
@click.option(
    "--horizons", default="1e4,1e5,1e6,1e7,1e8", metavar="T,T,...", help="The horizons to run."
)
@click.option(
    "--learners", default=",".join(LEARNERS), metavar="NAME,...", help="The built-in learners."
)
@flags.CONSTANTS
@learner_options.own_learners(MAX_PLAYS)
@flags.count("--seeds", 1, 10**5, default=10, help="Runs of each.")
@flags.SEED
@flags.WORKERS
@flags.PLOT
@flags.JSON
def compare_command(
    instance: str,
    horizons: str,
    learners: str,
    constants: Tuning,
    own: learner_options.OwnLearners,
    seeds: int,
    seed: int,
    workers: int | None,
    plot: Path | None,
    as_json: bool,
) -> None:
    """Compare the learners' regret on INSTANCE, by horizon.

    --program and --factory add learners of your own, and may be repeated.
    """
    problems = problems_by_horizon(instance, horizons.split(","))
    names = list(dict.fromkeys(name.strip() for name in learners.split(",") if name.strip()))
    entrants = tuned([*map(built_in_entrant, names), *own.entrants()], constants)
    if not entrants:
        raise InputError("--learners: is empty, and no --program or --factory is given")
    flags.check_outputs([plot], [instance, *own.files])
    if plot is not None:
        from bwmj_ref.plots.canvas import picture_format

        picture_format(plot)
    progress = printing.progress("runs")
    result = compare(problems, entrants, range(seed, seed + seeds), workers, progress)
    if plot is not None:
        result.plot(plot, Path(instance).name)
    if as_json:
        printing.print_json(result.to_json())
    else:
        click.echo(result)
