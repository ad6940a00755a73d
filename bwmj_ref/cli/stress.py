"""`bwmj stress`."""

import shlex
import sys
from pathlib import Path
from typing import Any

import click

from bwmj_ref.checks.stress import gate, reports
from bwmj_ref.cli import flags, learner_options, printing
from bwmj_ref.formats.output import write_text
from bwmj_ref.model.errors import InputError
from bwmj_ref.rji_os.tuning import Tuning
from bwmj_ref.simulation.entrants import named_in_full, tuned


@click.command("stress")
@flags.HORIZON
@flags.learner(help="A built-in learner.")
@flags.CONSTANTS
@learner_options.own_learners(gate.MAX_PLAYS)
@click.option("--pieces", default=str(gate.PIECES), metavar="N", help="The most pieces, n.")
@click.option("--max-regret", metavar="C", help="Fail if regret is shown to exceed C·√(nT).")
@click.option("--budget", default=str(gate.BUDGET), metavar="RUNS", help="Runs in the search.")
@flags.SEED
@flags.WORKERS
@click.option("--worst", type=flags.FILE, help="Save the worst instance, for `bwmj run`.")
@flags.JSON
@flags.JUNIT
def stress_command(
    learner: str | None,
    constants: Tuning,
    own: learner_options.OwnLearners,
    workers: int | None,
    worst: Path | None,
    as_json: bool,
    junit: Path | None,
    **choices: Any,
) -> None:
    """Search for the instance on which a learner loses most."""
    plan = gate.parse_plan(**choices)
    [entrant] = map(named_in_full, tuned([own.the_one(learner)], constants))
    flags.check_outputs([worst, junit], own.files)
    if worst is not None and worst.suffix.lower() == ".toml":
        raise InputError(f"--worst: the instance is saved as JSON, so {worst} could not be read")
    with printing.progress("runs") as progress:
        outcome = gate.stress(gate.Runner(entrant, plan, workers, progress))
    replay = ""
    if worst is not None:
        write_text(worst, reports.instance_file(outcome.candidate))
        words = [str(worst), *flags.as_given("--horizon"), "--seed", str(outcome.seed)]
        flag = "--learner" if learner else "--program" if own.program else "--factory"
        words += [flag, learner or (*own.program, *own.factory)[0]]
        words += flags.as_given("--constants", "--timeout", "--max-plays")
        replay = shlex.join(["bwmj", "run", *words])
    if junit is not None:
        write_text(junit, reports.as_junit(outcome))
    if as_json:
        printing.print_json(reports.as_json(outcome))
    else:
        click.echo(reports.as_text(outcome, replay))
    sys.exit(1 if outcome.verdict == "fail" else 0)
