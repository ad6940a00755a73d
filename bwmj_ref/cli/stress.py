"""`bwmj stress`."""

import shlex
import sys
from pathlib import Path

import click

from bwmj_ref.checks.stress import gate, reports
from bwmj_ref.cli import common, learner_options, verdicts
from bwmj_ref.formats.output import write_text
from bwmj_ref.learners.catalogue import LEARNERS
from bwmj_ref.model.errors import InputError


@click.command("stress", context_settings={"show_default": True})
@click.option("--horizon", required=True, metavar="T", help="Rounds: 1000000, 1_000_000 or 1e6.")
@click.option("--learner", type=click.Choice(list(LEARNERS)))
@learner_options.outside(gate.MAX_PLAYS)
@click.option("--pieces", default=str(gate.PIECES), metavar="N", help="The most pieces, n.")
@click.option("--max-regret", metavar="C", help="Fail if regret is shown to exceed C·√(nT).")
@click.option("--budget", default=str(gate.BUDGET), metavar="RUNS", help="Runs in the search.")
@common.SEED
@common.WORKERS
@click.option("--worst", type=common.FILE, help="Save the worst instance, for `bwmj run`.")
@common.JSON
@verdicts.JUNIT
def stress_command(
    horizon: str,
    learner: str | None,
    outside: learner_options.Outside,
    pieces: str,
    max_regret: str | None,
    budget: str,
    seed: int,
    workers: int | None,
    worst: Path | None,
    as_json: bool,
    junit: Path | None,
) -> None:
    """Search for the instance on which a learner loses most."""
    plan = gate.parse_plan(horizon, max_regret, pieces, seed, budget)
    entrant = learner_options.the_one(learner, outside)
    common.check_outputs([worst, junit], learner_options.files(outside))
    if worst is not None and worst.suffix.lower() == ".toml":
        raise InputError(f"--worst: the instance is saved as JSON, so {worst} could not be read")
    with common.progress("runs") as progress:
        outcome = gate.stress(gate.Runner(entrant, plan, workers, progress))
    replay = ""
    if worst is not None:
        write_text(worst, reports.instance_file(outcome.candidate))
        words = [str(worst), "--horizon", horizon, "--seed", str(outcome.seed)]
        replay = shlex.join(["bwmj", "run", *words, *_learner_flags(learner, outside)])
    if junit is not None:
        write_text(junit, reports.as_junit(outcome))
    if as_json:
        common.print_json(reports.as_json(outcome))
    else:
        click.echo(reports.as_text(outcome, replay))
    sys.exit(1 if outcome.verdict == "fail" else 0)


def _learner_flags(learner: str | None, outside: learner_options.Outside) -> list[str]:
    if learner is not None:
        return ["--learner", learner]
    flags = ["--program", *outside.program] if outside.program else ["--factory", *outside.factory]
    source = click.get_current_context().get_parameter_source
    for name in ("timeout", "max_plays"):
        if source(name) == click.core.ParameterSource.COMMANDLINE:
            flags.append(f"--{name.replace('_', '-')}={getattr(outside, name)}")
    return flags
