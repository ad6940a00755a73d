"""What `conform` and `check` share: the algorithm, the level, the reports and the exit code."""

import sys
from pathlib import Path
from typing import NoReturn

import click

from bwmj_ref.checks.oracle import reports
from bwmj_ref.checks.oracle.algorithms import ALGORITHMS, LEVELS
from bwmj_ref.checks.oracle.results import SuiteResult
from bwmj_ref.cli import printing
from bwmj_ref.formats.output import write_text
from bwmj_ref.model.errors import plain

ALGORITHM = click.option(
    "--algorithm",
    type=click.Choice(list(ALGORITHMS)),
    default="rji-os",
    help="The algorithm to test.",
)
LEVEL = click.option(
    "--level",
    type=click.Choice(LEVELS),
    default="steps",
    help="How closely the plays must follow it.",
)


def conclude(
    result: SuiteResult, as_json: bool, junit: Path | None, recording: Path | None = None
) -> NoReturn:
    """Short of a failure, a case of the `recording` that could not be read is bad input."""
    if junit is not None:
        write_text(junit, reports.as_junit(result))
    unread = [case.finding for case in result.cases if case.finding and case.is_unreadable]
    if as_json:
        printing.print_json(reports.as_json(result, recording is not None))
    elif not unread or len(unread) < len(result.cases):
        click.echo(reports.as_text(result, recording is not None))
    if unread:
        more = f" ({len(unread) - 1:,} more cases cannot be read)" if len(unread) > 1 else ""
        printing.notify(plain(f"error: {recording}: {unread[0].problem}{more}"))
    sys.exit({"pass": 0, "fail": 1, "inconclusive": 2 if unread else 3}[result.verdict])
