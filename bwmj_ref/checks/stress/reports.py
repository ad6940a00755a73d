"""A stress test's outcome as text, JSON and JUnit XML, and its instance as a file."""

from math import sqrt
from typing import TypedDict

from bwmj_ref.checks.reports import JunitTest, junit_xml, labelled
from bwmj_ref.checks.stress.candidate import Candidate
from bwmj_ref.checks.stress.evidence import FALSE_ALARMS
from bwmj_ref.checks.stress.gate import StressResult
from bwmj_ref.formats.documents import to_json_document
from bwmj_ref.model.errors import plain
from bwmj_ref.model.numbers import show

_SHOWN_PIECES = 10


class RegretReport(TypedDict):
    """What `assert_regret` returns, and `bwmj stress --json` prints."""

    format: int
    verdict: str
    learner: str
    horizon: int
    pieces: int
    seed: int
    budget: int
    max_regret: float | None
    false_alarm_rate: float
    worst: float | None
    worst_at_least: float | None
    runs: list[float]
    first_seed: int
    family: str
    instance: dict[str, object]
    families: dict[str, float]
    caveat: str | None
    diagnosis: str | None


def instance_document(candidate: Candidate) -> dict[str, object]:
    """What `load` takes."""
    pieces = [
        {"start": start, "mean": mean}
        | ({} if candidate.noisy else {"values": [mean], "probabilities": [1]})
        for start, mean in candidate.steps
    ]
    payoff = dict(zip(("at_zero", "at_one"), candidate.payoff, strict=True))
    return {"format": 1, "kind": "jumps", "payoff": payoff, "pieces": pieces}


def instance_file(candidate: Candidate) -> str:
    return to_json_document(instance_document(candidate))


def as_json(outcome: StressResult) -> RegretReport:
    plan, measured = outcome.plan, outcome.diagnosis is None
    return {
        "format": 1,
        "verdict": outcome.verdict,
        "learner": outcome.learner,
        "horizon": plan.space.horizon,
        "pieces": plan.space.size,
        "seed": plan.seed,
        "budget": plan.budget,
        "max_regret": plan.max_regret,
        "false_alarm_rate": FALSE_ALARMS,
        "worst": outcome.worst if measured else None,
        "worst_at_least": outcome.at_least if measured else None,
        "runs": list(outcome.fresh),
        "first_seed": outcome.seed,
        "family": outcome.candidate.family,
        "instance": instance_document(outcome.candidate),
        "families": outcome.by_family,
        "caveat": caveat(outcome),
        "diagnosis": outcome.diagnosis,
    }


def as_junit(outcome: StressResult) -> str:
    name = f"regret of {outcome.learner}"
    if outcome.verdict == "fail":
        rule = "regret-above-limit" if outcome.diagnosis is None else "breakdown"
        text = f"✗ {rule}: the learner {_failure(outcome)}\n\n{as_text(outcome)}"
        return junit_xml("stress", [JunitTest(name, "failure", text)])
    remark = "no --max-regret was given" if outcome.plan.max_regret is None else caveat(outcome)
    test = JunitTest(name, "skipped", f"? {name}: {remark}") if remark else JunitTest(name)
    return junit_xml("stress", [test])


def as_text(outcome: StressResult, replay: str = "") -> str:
    plan, space = outcome.plan, outcome.plan.space
    rows = [
        ("learner", outcome.learner),
        ("search", f"T = {space.horizon:,}, n ≤ {space.size:,}, seed {plan.seed}"),
        *([] if outcome.diagnosis else _measurements(outcome)),
        *_instance(outcome.candidate),
        ("replay", replay),
    ]
    table = "\n".join(labelled(rows))
    return plain("\n\n".join(filter(None, [table, outcome.diagnosis, _conclusion(outcome)])))


def caveat(outcome: StressResult) -> str | None:
    """Why this pass says even less than most."""
    limit, (size, horizon) = outcome.plan.max_regret, outcome.plan.space
    if limit is None or outcome.verdict == "fail":
        return None
    if limit >= sqrt(horizon / size):
        return "The limit is trivial: no learner can lose more than T."
    if outcome.worst > limit:
        return f"The mean is above the limit, but {len(outcome.fresh)} runs could not show it."
    return None


def _measurements(outcome: StressResult) -> list[tuple[str, str]]:
    worst, runs = outcome.worst, outcome.fresh
    total = worst * outcome.plan.unit
    families = [f"{name} {_figure(regret)}" for name, regret in outcome.by_family.items()]
    return [
        *(
            ("" if first else "families", "; ".join(families[first : first + 3]))
            for first in range(0, len(families), 3)
        ),
        ("worst", f"{_figure(worst)}·√(nT) = {total:,.0f}, the mean of {len(runs)} fresh seeds"),
        ("runs", f"from {_figure(min(runs))} to {_figure(max(runs))}"),
        ("shown", f"at least {_figure(outcome.at_least)}, with {1 - FALSE_ALARMS:.1%} confidence"),
    ]


def _figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 1000 else show(value, 4)


def _instance(candidate: Candidate) -> list[tuple[str, str]]:
    outcomes = "outcomes 0 or 1" if candidate.noisy else "no noise"
    high, low = candidate.payoff
    pieces = [
        f"from α = {start:<12.9g} mean {mean:<12.6g} peak {peak:.6g}"
        for (start, mean), peak in zip(candidate.steps, candidate.peaks, strict=True)
    ]
    if len(pieces) > _SHOWN_PIECES:
        pieces[_SHOWN_PIECES - 1 :] = [f"and {len(pieces) - _SHOWN_PIECES + 1:,} more pieces"]
    title = f"grown from '{candidate.family}'; {outcomes}; ℓ from {high:g} to {low:g}"
    return [("instance", title), *(("", piece) for piece in pieces)]


def _failure(outcome: StressResult) -> str:
    if outcome.diagnosis is not None:
        return "broke down on this instance"
    return f"loses more than {outcome.plan.max_regret:g}·√(nT) on this instance"


def _conclusion(outcome: StressResult) -> str:
    limit = outcome.plan.max_regret
    if outcome.verdict == "fail":
        risk = f"\nIf it did not, at most 1 test in {1 / FALSE_ALARMS:,.0f} would say so."
        return f"FAIL: the learner {_failure(outcome)}.{'' if outcome.diagnosis else risk}"
    unsure = f"{outcome.plan.budget:,} runs searched one horizon, and a worse instance may exist."
    if limit is None:
        return f"No limit was set: --max-regret makes this a test.\n{unsure}"
    lines = [
        f"PASS: regret was not shown to exceed {limit:g}·√(nT).",
        caveat(outcome),
        f"That is evidence and not proof: {unsure}",
    ]
    return "\n".join(filter(None, lines))
