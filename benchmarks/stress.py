"""`bwmj stress`: the worst cases that it finds, and how well its gate works."""

from collections.abc import Callable
from math import e, sqrt

from benchmarks.page import figure, power, table
from benchmarks.regret import RECOMMENDED
from bwmj_ref.checks.stress.candidate import Candidate, Probe
from bwmj_ref.checks.stress.gate import PIECES, Runner, StressResult, parse_plan, stress
from bwmj_ref.learners.catalogue import LEARNERS
from bwmj_ref.learners.zoom import confidence_levels
from bwmj_ref.lemmas import claims, zoom_claims, zoom_plus_claims
from bwmj_ref.lemmas.constants import parse_tuning
from bwmj_ref.lemmas.statements import factors_of
from bwmj_ref.model.learner import halvings
from bwmj_ref.model.numbers import ZERO
from bwmj_ref.simulation.entrants import built_in_entrant
from tests.zoom_faults import FAULTS, LIMIT, planted

HORIZONS = (10**5, 10**7, 10**9)
_TUNED, _TUNING = "rji-os, recommended", parse_tuning(RECOMMENDED)


def _stressed(name: str, horizon: int, limit: int | None = None, seed: int = 0) -> StressResult:
    return stress(Runner(built_in_entrant(name), parse_plan(horizon, limit, seed=seed)))


class _OnePayoff(Runner):
    """Makes every run under ℓ = 1 − α, with the peaks that the search asked for."""

    def _work(self, job: tuple[Candidate, int]) -> Probe:
        candidate, seed = job
        if candidate.payoff != (1, 0):
            moved = candidate._replace(payoff=(1.0, 0.0))
            candidate = moved.with_peaks(candidate.starts, candidate.peaks)
        return super()._work((candidate, seed))


def _proved(horizon: int) -> dict[str, float]:
    """For `zoom-plus`, on the mean: 21·√D·√(AT) takes the place of the run's own errors."""
    omega, scales = zoom_claims.width_constant(confidence_levels(horizon)), halvings(horizon)
    bolder = zoom_plus_claims.width_constant(horizon)
    errors = 21 * sqrt(scales * zoom_plus_claims.most_watched(PIECES, scales) * horizon)
    return {
        "rji-os": float(claims.regret_bound(horizon, PIECES)),
        _TUNED: float(claims.regret_bound(horizon, PIECES, factors_of(_TUNING))),
        "zoom": float(zoom_claims.regret_bound(horizon, PIECES, omega)),
        "zoom-plus": float(zoom_plus_claims.regret_bound(horizon, PIECES, bolder, ZERO)) + errors,
    }


def _in_units(regret: Callable[[int], float]) -> list[str]:
    return [figure(regret(t) / sqrt(PIECES * t)) for t in HORIZONS]


def worst_cases() -> str:
    rows = []
    entrants = {name: built_in_entrant(name) for name in LEARNERS}
    for name, entrant in {_TUNED: built_in_entrant("rji-os", _TUNING), **entrants}.items():
        outcomes = [stress(_OnePayoff(entrant, parse_plan(t))) for t in HORIZONS]
        cells = [figure(outcome.worst) for outcome in outcomes]
        bounds = [_proved(horizon).get(name) for horizon in HORIZONS]
        for place, (bound, outcome) in enumerate(zip(bounds, outcomes, strict=True)):
            cells[place] += f" (bound {figure(bound / outcome.plan.unit)})" if bound else ""
        rows.append([name, *cells])
    rows.append(["*T, the most that can be lost*", *_in_units(float)])
    rows.append(["*The paper's lower bound*", *[figure(5 / (1008 * e))] * len(HORIZONS)])
    return table(["", *map(power, HORIZONS)], rows)


def gate() -> str:
    def row(label: str, outcomes: list[StressResult]) -> list[str]:
        found = sorted(outcome.worst for outcome in outcomes)
        failed = sum(outcome.verdict == "fail" for outcome in outcomes)
        ends = dict.fromkeys(map(figure, (found[0], found[-1])))
        return [label, " to ".join(ends), f"{failed} of {len(outcomes)}"]

    unseen = range(20, 40)  # The limit was set from the seeds before these.
    rows = [row("No fault", [_stressed("zoom", 10**9, LIMIT, seed) for seed in unseen])]
    for fault in FAULTS:
        with planted(fault):
            rows.append(row(fault, [_stressed("zoom", 10**9, LIMIT)]))
    return table(["`zoom`", "Worst found", f"Seeds that fail at C = {LIMIT}"], rows)


SECTIONS = (worst_cases, gate)
