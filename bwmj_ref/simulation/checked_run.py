"""A whole run: the loop, with the learner's monitor watching it, summed up in a report."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from typing import NamedTuple, TypeAlias

from bwmj_ref.applications.hard_pair import HardProblem
from bwmj_ref.applications.problem import Problem
from bwmj_ref.learners.zoom import Zoom
from bwmj_ref.learners.zoom_plus import ZoomPlus
from bwmj_ref.lemmas.constants import constants_of
from bwmj_ref.lemmas.ledger import Listener, Monitor, verdicts
from bwmj_ref.lemmas.lower_bound import check_pair
from bwmj_ref.lemmas.monitor import RjiOsMonitor
from bwmj_ref.lemmas.zoom_monitor import ZoomMonitor
from bwmj_ref.lemmas.zoom_plus_monitor import ZoomPlusMonitor
from bwmj_ref.model.errors import InputError
from bwmj_ref.model.instance import Instance
from bwmj_ref.model.learner import Learner
from bwmj_ref.model.numbers import ZERO, Number, as_fraction
from bwmj_ref.rji_os.batch_size import batch_size
from bwmj_ref.rji_os.epochs import EpochResult
from bwmj_ref.rji_os.learner import RjiOs
from bwmj_ref.rji_os.tuning import Tuning
from bwmj_ref.simulation.entrants import Entrant, LearnerError
from bwmj_ref.simulation.feedback import feedback_source
from bwmj_ref.simulation.history import Record, Recorder
from bwmj_ref.simulation.loop import Turn, turns
from bwmj_ref.simulation.report import EpochRow, Report

Observer: TypeAlias = Callable[[Turn], None]


class Mark(NamedTuple):
    """The running totals at the start or the end of an epoch."""

    plays: int
    rounds: int
    regret: Number


def built_in_monitor(
    learner: Learner, instance: Instance, horizon: int, tuning: Tuning
) -> Monitor | None:
    if isinstance(learner, RjiOs):
        return RjiOsMonitor(instance, horizon, tuning=tuning)
    if isinstance(learner, ZoomPlus):
        return ZoomPlusMonitor(instance, horizon)
    return ZoomMonitor(instance, horizon) if isinstance(learner, Zoom) else None


def checked_run(
    problem: Problem,
    horizon: int,
    seed: int,
    feedback: str,
    entrant: Entrant,
    observers: Sequence[Observer] = (),
    monitor_for: Callable[[Learner, Instance, int, Tuning], Monitor | None] = built_in_monitor,
    record: bool = False,
) -> Report:
    recorder = Recorder()
    observers = [*observers, recorder] if record else observers
    instance, money = problem.instance, problem.units.money
    plays, rounds, regret = 0, 0, ZERO
    rows: list[EpochRow] = []
    mark = Mark(plays, rounds, regret)
    batch = partial(batch_size, horizon, factor=entrant.tuning.batch)
    monitors: list[Monitor | None] = []
    with _naming_faults(monitors), entrant.enter(horizon, instance.payoff, seed) as learner:
        monitors.append(monitor := monitor_for(learner, instance, horizon, entrant.tuning))
        source = feedback_source(feedback, seed, monitor)
        for turn in turns(learner, instance, horizon, source):
            plays, rounds, regret = plays + 1, rounds + turn.rounds, regret + turn.gap * turn.rounds
            if monitor is not None:
                monitor.watch(turn.learner, turn.mean, turn.gap, turn.record)
            for observer in observers:
                observer(turn)
            for result in turn.epoch_results:
                before, mark = mark, Mark(plays, rounds, regret)
                rows.append(_row(len(rows) + 1, batch, before, mark, result, money))
    if mark.plays < plays and (rows or isinstance(learner, RjiOs)):
        rows.append(_row(len(rows) + 1, batch, mark, Mark(plays, rounds, regret), None, money))

    lemmas, bound = check_pair(problem.pair) if isinstance(problem, HardProblem) else {}, None
    if monitor is not None and monitor.ledger:
        monitor.check_regret(regret)
        lemmas, bound = verdicts(monitor.ledger) | lemmas, as_fraction(monitor.bound * money)
    return Report(
        kind=problem.kind,
        size=problem.size,
        learner=entrant.name,
        horizon=horizon,
        seed=seed,
        feedback=feedback,
        optimum=problem.optimum,
        best_action=problem.best_action,
        regret=as_fraction(regret * money),
        regret_bound=bound,
        plays=plays,
        epoch_rows=tuple(rows),
        lemmas=lemmas,
        constants=constants_of(entrant.tuning),
        _safe_side=1 if problem.units.stride > 0 else -1,
        _action_name=problem.units.action_name,
        _is_users=entrant.is_users,
        _unchecked=_why_unchecked(entrant, monitor) if bound is None else "",
        _record=Record(problem, recorder.history(has_epochs=bool(rows))) if record else None,
    )


@contextmanager
def _naming_faults(monitors: Sequence[Monitor | None]) -> Iterator[None]:
    """A run that breaks down may have broken a lemma first, and that may be the cause."""
    try:
        yield
    except (LearnerError, InputError) as error:
        tallies = (tally for monitor in monitors if monitor for tally in monitor.ledger.values())
        faults = [x.violation for x in tallies if x.violation and x.lemma.role != "hypothesis"]
        if faults:
            raise type(error)(f"{error}\nBefore that, {faults[0]}") from None
        raise


def _why_unchecked(entrant: Entrant, monitor: Monitor | None) -> str:
    if isinstance(monitor, Listener):
        return monitor.why_not()
    return "it has no notes() to report its epochs" if entrant.is_users else ""


def _row(
    epoch: int,
    batch: Callable[[int], int],
    start: Mark,
    end: Mark,
    result: EpochResult | None,
    money: Number,
) -> EpochRow:
    return EpochRow(
        epoch=epoch,
        batch=batch(epoch),
        plays=end.plays - start.plays,
        rounds=end.rounds - start.rounds,
        regret=as_fraction((end.regret - start.regret) * money),
        leaves=None if result is None else len(result.leaves),
        optimum_estimate=None if result is None else as_fraction(result.optimum_estimate * money),
        survivors=None if result is None else len(result.survivors),
    )
