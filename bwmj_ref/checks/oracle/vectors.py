"""The suite's cases as files: the reference's plays, with the feedback that led to them."""

from collections.abc import Iterator

from bwmj_ref.checks.oracle.cases.case import Case
from bwmj_ref.checks.oracle.cases.suite import suite
from bwmj_ref.checks.oracle.referee import Referee, judge_for
from bwmj_ref.formats.instances import payoff_fields
from bwmj_ref.model.numbers import as_ratio


def vector(case: Case) -> dict[str, object]:
    judge = judge_for("steps", case.horizon, case.instance.payoff, None)
    referee, plays = Referee(case.name, case.horizon, case.instance.payoff, judge), []
    for (action, rounds), total in case.reference_run():
        referee.play(action, rounds)
        if total is not None:
            judge.feedback(total, rounds)
        expected = {"action": float(action), "exact_action": as_ratio(action), "rounds": rounds}
        plays.append(expected | {"total": total})
    result = referee.result()
    return {
        "format": 1,
        "name": case.name,
        "exposes": case.exposes,
        "tags": sorted(result.branches),
        "exact_only": result.close_calls > 0,
        "tolerance": min(1e-9, 0.25 / case.horizon),
        "horizon": case.horizon,
        "payoff": payoff_fields(case.instance.payoff),
        "plays": plays,
    }


def vectors() -> Iterator[dict[str, object]]:
    return map(vector, suite("exact"))
