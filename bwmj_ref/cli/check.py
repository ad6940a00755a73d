"""`bwmj check`."""

from pathlib import Path
from typing import Any

import click

from bwmj_ref.checks.oracle.recordings.check import CheckOptions, check_file
from bwmj_ref.cli import flags, verdicts
from bwmj_ref.cli.table_options import table_flags
from bwmj_ref.formats.round_logs import Columns
from bwmj_ref.formats.tables.reader import TableOptions


@click.command("check")
@click.argument("trace", type=flags.FILE)
@verdicts.ALGORITHM
@verdicts.LEVEL
@click.option(
    "--instance", metavar="FILE", help="Gives a table its payoff, and lemmas their means."
)
@flags.horizon("--horizon", help="The T that the learner was given; a table needs it.")
@flags.JSON
@flags.JUNIT
@flags.count("--action-digits", 0, 30, help="Decimals that actions are rounded to.")
@click.option("--user-units", is_flag=True, help="The table's actions are prices or bids, not α.")
@click.option("--action-column", default="action", metavar="NAME", help="A table's actions.")
@click.option("--feedback-column", default="feedback", metavar="NAME", help="A table's outcomes.")
@click.option(
    "--rounds-column", metavar="NAME", help="For a row per batch.  [default: rounds, if it exists]"
)
@click.option("--means", is_flag=True, help="A batch's feedback is its mean, not its total.")
@table_flags
def check_command(
    trace: Path,
    as_json: bool,
    junit: Path | None,
    action_column: str,
    feedback_column: str,
    rounds_column: str | None,
    means: bool,
    table_options: TableOptions,
    **choices: Any,
) -> None:
    """Judge a recorded run of RJI-OS or of zoom-plus.

    TRACE is a trace, or a table with a row of action and feedback for each round or batch.
    """
    columns = Columns(action_column, feedback_column, rounds_column, means)
    options = CheckOptions(columns=columns, table=table_options, **choices)
    flags.check_outputs([junit], [trace, options.instance])
    verdicts.conclude(check_file(trace, options), as_json, junit, trace)
