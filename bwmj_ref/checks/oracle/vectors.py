"""The suite's cases as files: the reference's plays, with the feedback that led to them."""

from collections.abc import Iterator

from bwmj_ref.checks.oracle.algorithms import RJI_OS, Algorithm
from bwmj_ref.checks.oracle.cases.adversary import Solved
from bwmj_ref.checks.oracle.cases.case import Case
from bwmj_ref.checks.oracle.cases.suite import DEFAULT_HORIZON
from bwmj_ref.checks.oracle.judges.steps import StepsJudge
from bwmj_ref.checks.oracle.referee import Referee, judge_for
from bwmj_ref.checks.oracle.suites import CASES
from bwmj_ref.checks.tolerance import ROUNDOFF
from bwmj_ref.formats.instances import payoff_fields
from bwmj_ref.model.numbers import Number, as_ratio, ratio


def vector(case: Case) -> dict[str, object]:
    judge = judge_for("steps", case.horizon, case.instance.payoff, None, algorithm=case.algorithm)
    referee = Referee(case.name, case.horizon, case.instance.payoff, judge)
    plays: list[dict[str, object]] = []
    tags: list[str] = []
    for (action, rounds), total in case.reference_run():
        referee.play(action, rounds)
        if case.algorithm is not RJI_OS and judge.evidence().close_calls:
            plays[-1]["total"] = None  # From a tie on, a learner may rightly go another way.
            break
        tags = sorted(+judge.evidence().branches)
        if total is not None:
            judge.feedback(total, rounds)
        expected = {"action": float(action), "exact_action": as_ratio(action), "rounds": rounds}
        plays.append(expected | {"total": total})
    tolerance = min(1e-9, 0.25 / case.horizon)
    may_drift = isinstance(case.by_epoch, Solved) and _may_drift(case, ratio(tolerance))
    return {
        "format": 1,
        "name": case.name,
        "exposes": case.exposes,
        "tags": tags,
        "exact_only": case.algorithm is RJI_OS and (judge.evidence().close_calls > 0 or may_drift),
        "tolerance": tolerance,
        "horizon": case.horizon,
        "payoff": payoff_fields(case.instance.payoff),
        "plays": plays,
    }


def _may_drift(case: Case, tolerance: Number) -> bool:
    """Whether doubles could stray from the reference, as a cut does at a tiny mean or slope.

    The oracle goes on from each action as it was played, but a vector cannot. So here the errors
    are left to add up, as they do for a log whose actions are rounded.
    """
    judge = StepsJudge(case.horizon, case.instance.payoff, logged=ROUNDOFF * ROUNDOFF)
    for (action, rounds), total in case.reference_run():
        judge.play(action, rounds, last=total is None)
        if judge.uncertainty() > tolerance:
            return True
        if total is not None:
            judge.feedback(total, rounds)
    return judge.evidence().close_calls > 0


def vectors(algorithm: Algorithm = RJI_OS) -> Iterator[dict[str, object]]:
    return map(vector, CASES[algorithm].suite("exact", DEFAULT_HORIZON, 0))
