"""`bwmj stress`: the worst cases that it finds, and the evidence for its design."""

from collections.abc import Callable
from itertools import islice
from math import e, sqrt
from statistics import fmean, geometric_mean

from benchmarks.page import figure, power, table
from bwmj_ref.checks.stress.families import starting_points
from bwmj_ref.checks.stress.gate import FRESH_RUNS, PIECES, Runner, StressResult, parse_plan, stress
from bwmj_ref.checks.stress.search import WAVE, Search, evolve, find_worst
from bwmj_ref.learners.catalogue import LEARNERS
from bwmj_ref.learners.zoom import confidence_levels
from bwmj_ref.lemmas import claims, zoom_claims, zoom_plus_claims
from bwmj_ref.model.learner import halvings
from bwmj_ref.model.numbers import ZERO
from bwmj_ref.simulation.entrants import built_in_entrant
from tests.zoom_faults import FAULTS, LIMIT, planted

HORIZONS = (10**5, 10**7, 10**9)


def _stressed(name: str, horizon: int, limit: int | None = None, seed: int = 0) -> StressResult:
    return stress(Runner(built_in_entrant(name), parse_plan(horizon, limit, seed=seed)))


def _proved(horizon: int) -> dict[str, float]:
    """For `zoom-plus`, on the mean: 21·√D·√(AT) takes the place of the run's own errors."""
    omega, scales = zoom_claims.width_constant(confidence_levels(horizon)), halvings(horizon)
    bolder = zoom_plus_claims.width_constant(horizon)
    errors = 21 * sqrt(scales * zoom_plus_claims.most_watched(PIECES, scales) * horizon)
    return {
        "rji-os": float(claims.regret_bound(horizon, PIECES)),
        "zoom": float(zoom_claims.regret_bound(horizon, PIECES, omega)),
        "zoom-plus": float(zoom_plus_claims.regret_bound(horizon, PIECES, bolder, ZERO)) + errors,
    }


def _in_units(regret: Callable[[int], float]) -> list[str]:
    return [figure(regret(t) / sqrt(PIECES * t)) for t in HORIZONS]


def worst_cases() -> str:
    rows = []
    for name in LEARNERS:
        outcomes = [_stressed(name, horizon) for horizon in HORIZONS]
        cells = [figure(outcome.worst) for outcome in outcomes]
        bounds = [_proved(horizon).get(name) for horizon in HORIZONS]
        for place, (bound, outcome) in enumerate(zip(bounds, outcomes, strict=True)):
            cells[place] += f" (bound {figure(bound / outcome.plan.unit)})" if bound else ""
        rows.append([name, *cells, outcomes[-1].candidate.family])
    rows.append(["*T, the most that can be lost*", *_in_units(float), ""])
    rows.append(["*The paper's lower bound*", *[figure(5 / (1008 * e))] * len(HORIZONS), ""])
    return table(["", *map(power, HORIZONS), f"Grown from, at {power(HORIZONS[-1])}"], rows)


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


def _more_families(search: Search, budget: int) -> None:
    search.run(islice(starting_points(search.dice, search.space), budget))


def _cma_es(search: Search, budget: int) -> None:
    """From the leader, over starts and peaks, which are the coordinates of our own moves."""
    import cma

    leader = search.ranked()[0]
    jumps = len(leader.steps) - 1
    options = {"popsize": WAVE, "seed": 1 + search.dice.getrandbits(30), "verbose": -9}
    strategy = cma.CMAEvolutionStrategy([*leader.starts[1:], *leader.peaks], 0.03, options)
    for spent in range(0, budget, WAVE):
        points = strategy.ask()[: budget - spent]
        regrets = search.run(leader.with_peaks([0, *x[:jumps]], x[jumps:]) for x in points)
        if len(points) == WAVE:
            strategy.tell(points, [-regret for regret in regrets])


def _found(name: str, horizon: int, seed: int, refine: Callable[[Search, int], None]) -> float:
    plan = parse_plan(horizon, seed=seed)
    runner = Runner(built_in_entrant(name), plan)
    winner = find_worst(Search(runner, plan.space, plan.search_seed), plan.budget, refine)
    return fmean(runner.fresh(winner, 0, FRESH_RUNS // 2))


def optimisers() -> str:
    methods = {"Our moves": evolve, "CMA-ES": _cma_es, "More starting points": _more_families}
    cases = {"rji-os": 10**8, "zoom": 10**4, "zoom-plus": 10**4, "search-then-ucb": 10**9}
    found = {
        f"{name}, {power(horizon)}": [
            fmean(_found(name, horizon, seed, refine) for seed in range(5))
            for refine in methods.values()
        ]
        for name, horizon in cases.items()
    }
    shares = zip(*([x / row[0] for x in row] for row in found.values()), strict=True)
    rows = [[case, *map(figure, row)] for case, row in found.items()]
    rows.append(["Geometric mean, against ours", *(f"{geometric_mean(x):.2f}" for x in shares)])
    return table(["", *methods], rows)


SECTIONS = (worst_cases, gate, optimisers)
