"""`bwmj check`."""

from pathlib import Path

import click

from bwmj_ref.checks.oracle.recordings.check import CheckOptions, check_file
from bwmj_ref.cli import common, verdicts
from bwmj_ref.cli.table_options import table_flags
from bwmj_ref.formats.round_logs import Columns
from bwmj_ref.formats.tables.reader import TableOptions
from bwmj_ref.model.parsing import parse_horizon


@click.command("check")
@click.argument("trace", type=common.FILE)
@verdicts.LEVEL
@click.option(
    "--instance", metavar="FILE", help="Gives a table its payoff, and lemmas their means."
)
@click.option("--horizon", metavar="T", help="The T that the learner was given; a table needs it.")
@common.JSON
@verdicts.JUNIT
@click.option(
    "--action-digits", type=click.IntRange(0, 30), help="Decimals that actions are rounded to."
)
@click.option("--user-units", is_flag=True, help="The table's actions are prices or bids, not α.")
@click.option("--action-column", default="action", show_default=True, metavar="NAME")
@click.option("--feedback-column", default="feedback", show_default=True, metavar="NAME")
@click.option(
    "--rounds-column", metavar="NAME", help="For a row per batch.  [default: rounds, if it exists]"
)
@click.option("--means", is_flag=True, help="A batch's feedback is its mean, not its total.")
@table_flags
def check_command(
    trace: Path,
    level: str,
    instance: str | None,
    horizon: str | None,
    as_json: bool,
    junit: Path | None,
    action_digits: int | None,
    user_units: bool,
    action_column: str,
    feedback_column: str,
    rounds_column: str | None,
    means: bool,
    table_options: TableOptions,
) -> None:
    """Judge a recorded run of RJI-OS.

    TRACE is a trace, or a table with a row of action and feedback for each round or batch.
    """
    common.check_outputs([junit], [trace, instance])
    options = CheckOptions(
        level=level,
        instance=instance,
        horizon=None if horizon is None else parse_horizon(horizon),
        action_digits=action_digits,
        user_units=user_units,
        columns=Columns(action_column, feedback_column, rounds_column, means),
        table=table_options,
    )
    verdicts.conclude(check_file(trace, options), as_json, junit, trace)
