"""`bwmj run`."""

import sys
from contextlib import ExitStack
from itertools import count
from pathlib import Path

import click

from bwmj_ref.api import monitor_for
from bwmj_ref.cli import flags, learner_options, printing
from bwmj_ref.formats.sources import load
from bwmj_ref.rji_os.tuning import Tuning
from bwmj_ref.simulation.checked_run import Observer, checked_run
from bwmj_ref.simulation.entrants import MAX_PLAYS
from bwmj_ref.simulation.feedback import FEEDBACKS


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
@flags.CONSTANTS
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
    constants: Tuning,
    own: learner_options.OwnLearners,
    trace: Path | None,
    plot: Path | None,
    as_json: bool,
) -> None:
    """Simulate a learner, built in or your own, and check its lemmas or its epoch notes.

    INSTANCE is a JSON or TOML file, or one of figure-1, figure-2-contract, figure-2-price,
    lower-bound-N and lower-bound-N-I.
    """
    problem = load(instance, horizon)
    entrant = own.the_one(learner, constants, default="rji-os")
    flags.check_outputs([trace, plot], [instance, *own.files])
    observers: list[Observer] = []
    with ExitStack() as files:
        if trace is not None:
            from bwmj_ref.formats.output import atomic_text
            from bwmj_ref.formats.traces import TraceWriter

            file = files.enter_context(atomic_text(trace))
            observers.append(TraceWriter(file, problem.instance, horizon))
        if plot is not None:
            from bwmj_ref.plots.canvas import picture_format
            from bwmj_ref.plots.run_picture import RunPicture

            picture_format(plot)
            observers.append(picture := RunPicture(problem))
        tick, plays = files.enter_context(printing.progress("plays")), count(1)
        observers.append(lambda _: tick(next(plays)))
        report = checked_run(problem, horizon, seed, feedback, entrant, observers, monitor_for)
    if plot is not None:
        picture.draw(report, plot)
    if as_json:
        printing.print_json(report.to_json())
    else:
        click.echo(report)
    sys.exit(1 if report.violations else 0)
