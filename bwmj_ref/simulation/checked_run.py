"""A whole run: the loop, with the learner's monitor watching it, summed up in a report."""

from collections.abc import Callable, Sequence
from typing import NamedTuple, TypeAlias

from bwmj_ref.applications.hard_pair import HardProblem
from bwmj_ref.applications.problem import Problem
from bwmj_ref.learners.zoom import Zoom
from bwmj_ref.learners.zoom_plus import ZoomPlus
from bwmj_ref.lemmas.ledger import Monitor, verdicts
from bwmj_ref.lemmas.lower_bound import check_pair
from bwmj_ref.lemmas.monitor import RjiOsMonitor
from bwmj_ref.lemmas.zoom_monitor import ZoomMonitor
from bwmj_ref.lemmas.zoom_plus_monitor import ZoomPlusMonitor
from bwmj_ref.model.instance import Instance
from bwmj_ref.model.learner import Learner
from bwmj_ref.model.numbers import ZERO, Number, as_fraction
from bwmj_ref.rji_os.batch_size import batch_size
from bwmj_ref.rji_os.epochs import EpochResult
from bwmj_ref.rji_os.learner import RjiOs
from bwmj_ref.simulation.entrants import Entrant
from bwmj_ref.simulation.feedback import feedback_source
from bwmj_ref.simulation.loop import Turn, turns
from bwmj_ref.simulation.report import EpochRow, Report

Observer: TypeAlias = Callable[[Turn], None]


class Mark(NamedTuple):
    """The running totals at the start or the end of an epoch."""

    plays: int
    rounds: int
    regret: Number


def checked_run(
    problem: Problem,
    horizon: int,
    seed: int,
    feedback: str,
    entrant: Entrant,
    observers: Sequence[Observer] = (),
) -> Report:
    instance, money = problem.instance, problem.units.money
    plays, rounds, regret = 0, 0, ZERO
    rows: list[EpochRow] = []
    mark = Mark(plays, rounds, regret)
    with entrant.enter(horizon, instance.payoff, seed) as learner:
        monitor = _monitor_for(learner, instance, horizon)
        source = feedback_source(feedback, seed, monitor)
        for turn in turns(learner, instance, horizon, source):
            plays, rounds, regret = plays + 1, rounds + turn.rounds, regret + turn.gap * turn.rounds
            if monitor is not None:
                monitor.watch(turn.learner, turn.mean, turn.gap, turn.record)
            for observer in observers:
                observer(turn)
            if (result := turn.epoch_result) or (rounds == horizon and isinstance(learner, RjiOs)):
                before, mark = mark, Mark(plays, rounds, regret)
                rows.append(_row(len(rows) + 1, horizon, before, mark, result, money))

    lemmas = check_pair(problem.pair) if isinstance(problem, HardProblem) else {}
    if monitor is not None:
        monitor.check_regret(regret)
        lemmas = verdicts(monitor.ledger) | lemmas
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
        regret_bound=None if monitor is None else as_fraction(monitor.bound * money),
        plays=plays,
        epoch_rows=tuple(rows),
        lemmas=lemmas,
        _safe_side=1 if problem.units.stride > 0 else -1,
    )


def _monitor_for(learner: Learner, instance: Instance, horizon: int) -> Monitor | None:
    if isinstance(learner, RjiOs):
        return RjiOsMonitor(instance, horizon)
    if isinstance(learner, ZoomPlus):
        return ZoomPlusMonitor(instance, horizon)
    return ZoomMonitor(instance, horizon) if isinstance(learner, Zoom) else None


def _row(
    epoch: int, horizon: int, start: Mark, end: Mark, result: EpochResult | None, money: Number
) -> EpochRow:
    return EpochRow(
        epoch=epoch,
        batch=batch_size(horizon, epoch),
        plays=end.plays - start.plays,
        rounds=end.rounds - start.rounds,
        regret=as_fraction((end.regret - start.regret) * money),
        leaves=None if result is None else len(result.leaves),
        optimum_estimate=None if result is None else as_fraction(result.optimum_estimate * money),
        survivors=None if result is None else len(result.survivors),
    )
