"""`bwmj run`."""

import sys
from contextlib import ExitStack
from itertools import count
from pathlib import Path

import click

from bwmj_ref.applications.problem import Units, show_action
from bwmj_ref.cli import flags, learner_options, printing
from bwmj_ref.cli.printing import amount, table
from bwmj_ref.formats.sources import load
from bwmj_ref.simulation.checked_run import Observer, checked_run
from bwmj_ref.simulation.entrants import MAX_PLAYS
from bwmj_ref.simulation.feedback import FEEDBACKS
from bwmj_ref.simulation.report import Report


@click.command("run")
@click.argument("instance")
@flags.HORIZON
@flags.SEED
@click.option(
    "--feedback",
    type=click.Choice(FEEDBACKS),
    default="random",
    help="Sample outcomes, give their means, or put each estimate as far off as the lemmas allow.",
)
@flags.learner(help="A built-in learner.  [default: rji-os]")
@learner_options.own_learners(MAX_PLAYS)
@click.option("--trace", type=flags.FILE, help="Record the run, for `bwmj check`.")
@flags.PLOT
@flags.JSON
def run_command(
    instance: str,
    horizon: int,
    seed: int,
    feedback: str,
    learner: str | None,
    own: learner_options.OwnLearners,
    trace: Path | None,
    plot: Path | None,
    as_json: bool,
) -> None:
    """Simulate a learner, built in or your own, and check its lemmas if it has any.

    INSTANCE is a JSON or TOML file, or one of figure-1, figure-2-contract, figure-2-price,
    lower-bound-N and lower-bound-N-I.
    """
    problem = load(instance, horizon)
    entrant = own.the_one(learner, default="rji-os")
    flags.check_outputs([trace, plot], [instance, *own.files])
    observers: list[Observer] = []
    with ExitStack() as files:
        if trace is not None:
            from bwmj_ref.formats.output import atomic_text
            from bwmj_ref.formats.traces import TraceWriter

            file = files.enter_context(atomic_text(trace))
            observers.append(TraceWriter(file, problem.instance, horizon))
        if plot is not None:
            from bwmj_ref.plots.run_picture import RunPicture

            observers.append(picture := RunPicture(problem, plot))
        tick, plays = files.enter_context(printing.progress("plays")), count(1)
        observers.append(lambda _: tick(next(plays)))
        report = checked_run(problem, horizon, seed, feedback, entrant, observers)
    if plot is not None:
        picture.save(report)
    if as_json:
        printing.print_json(report.to_json())
    else:
        click.echo(summary(report, problem.units))
    sys.exit(1 if report.violations else 0)


def summary(report: Report, units: Units) -> str:
    parts = [_result(report, units), _epochs(report), _lemmas(report), _conclusion(report)]
    return "\n\n".join(filter(None, parts))


def _result(report: Report, units: Units) -> str:
    feedback = f"{report.feedback} feedback, seed {report.seed}"
    best = f"{units.action_name} {show_action(units, report.best_action)}"
    rows = [
        ["instance", f"{report.kind}, n = {report.size:,}"],
        ["run", f"{report.learner}, T = {report.horizon:,}, {feedback}"],
        ["optimum", f"{amount(report.optimum)} a round, at {best}"],
        ["regret", f"{amount(report.regret)} ({amount(report.regret / report.horizon)} a round)"],
    ]
    if report.regret_bound is not None:
        bound = amount(report.regret_bound)
        trivial = f" (trivial: above T·OPT = {amount(report.horizon * report.optimum)})"
        rows.append(["bound", bound + trivial if report.bound_is_trivial else bound])
    finished = f"; finished epochs: {report.epochs}" if report.epoch_rows else ""
    return table([*rows, ["plays", f"{report.plays:,}{finished}"]], 2)


def _epochs(report: Report) -> str:
    rows = [
        [
            f"{row.epoch} (cut short)" if row.leaves is None else str(row.epoch),
            *(f"{number:,}" for number in (row.batch, row.plays)),
            *map(amount, (row.leaves, row.optimum_estimate, row.survivors, row.regret)),
        ]
        for row in report.epoch_rows
    ]
    header = ["epoch", "batch", "plays", "leaves", "OPT(j)", "survivors", "regret"]
    return table([header, *rows]) if rows else ""


def _lemmas(report: Report) -> str:
    rows = [
        [name, lemma.verdict, f"{lemma.checks:,}", amount(lemma.least_slack)]
        for name, lemma in report.lemmas.items()
    ]
    return table([["lemma", "verdict", "checks", "least slack"], *rows], 2) if rows else ""


def _conclusion(report: Report) -> str:
    lines = [f"✗ {violation}" for violation in report.violations]
    for lemma in report.lemmas.values():
        if lemma.violation and lemma.violation not in report.violations:
            excuse = "That is rare bad luck and no fault. The lemmas that assume it say nothing."
            lines.append(f"! {lemma.violation}\n  {excuse}")
    if not report.lemmas:
        return f"{report.learner} has no lemmas to check."
    return "\n".join(lines) or "✓ Every lemma that applied held."
