"""Regret. Everything is seeded, so a rerun with the same NumPy gives the same tables."""

import os
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from itertools import product
from math import log
from pathlib import Path
from random import Random
from statistics import fmean, geometric_mean

from benchmarks.page import DOCS, ROOT, figure, power, table
from bwmj_ref import Constants, load, run, verify
from bwmj_ref.applications.auctions import first_price, posted_price
from bwmj_ref.formats.tables.prices import read_prices
from bwmj_ref.formats.tables.reader import TableOptions
from bwmj_ref.learners.catalogue import LEARNERS
from bwmj_ref.learners.grids import grid, grid_kl_ucb, grid_ucb
from bwmj_ref.learners.index_policy import GROWTH, IndexPolicy, ucb1, untried
from bwmj_ref.learners.zoom_v import zoom_v
from bwmj_ref.lemmas.constants import parse_tuning
from bwmj_ref.model.actions import ONE_MINUS_ALPHA
from bwmj_ref.model.instance import Instance, Piece
from bwmj_ref.model.numbers import ONE, ZERO, ratio
from bwmj_ref.simulation.comparison import (
    Job,
    compare,
    fitted_exponent,
    regret_of,
    regrets,
)
from bwmj_ref.simulation.entrants import built_in_entrant
from bwmj_ref.simulation.random_instances import equal_peaks, random_instance
from bwmj_ref.simulation.workers import in_workers
from tests.textbook_thompson import textbook_regrets

# No learner was tuned on these: `zoom` and `zoom-plus` were on seeds below 1000.
HELD_OUT = [random_instance(2 + i % 9, 1000 + i) for i in range(27)]
GRIDS = ("grid-ucb", "grid-kl-ucb", "grid-thompson")
RECOMMENDED = "batch=1.01,wide=2,narrow=1,shared"


def _runs(
    learner: str, instances: Sequence[Instance], horizon: int, constants: str | None = None
) -> list[float]:
    entrant = built_in_entrant(learner, parse_tuning(constants))
    return list(regrets([Job(entrant, x, horizon, seed) for seed, x in enumerate(instances)]))


def _by_learner(cases: Mapping[str, tuple[Sequence[Instance], int, float]]) -> str:
    """A row of mean regrets, times a scale, for each case. The least is in bold."""
    rows = []
    for label, (instances, horizon, scale) in cases.items():
        means = [scale * fmean(_runs(name, instances, horizon)) for name in LEARNERS]
        rows.append([label, *(f"**{figure(x)}**" if x == min(means) else figure(x) for x in means)])
    return table(["", *LEARNERS], rows)


def pictures() -> str:
    problem = load("figure-1")
    run(problem, 10**12, record=True).plot(DOCS / "run.png")
    result = compare(
        {10**k: problem for k in range(3, 13)}, [*map(built_in_entrant, LEARNERS)], range(10)
    )
    result.plot(DOCS / "regret.png", "figure-1")
    return "![Regret against the horizon on Figure 1, for every learner](regret.png)"


def random_instances() -> str:
    horizons = [10**k for k in (*range(3, 14), 15, 18)]
    means: dict[str, dict[int, float]] = {name: {} for name in LEARNERS}
    for horizon in horizons:
        for name in LEARNERS:
            if name not in GRIDS or horizon <= 10**13:
                means[name][horizon] = fmean(_runs(name, HELD_OUT, horizon))
    rows = [
        [power(t), *(figure(row[t]) if t in row else "-" for row in means.values())]
        for t in horizons
    ]
    return table(["T", *LEARNERS], rows)


def constants() -> str:
    """Each candidate is judged at many horizons, as the end of an epoch makes a step in regret."""
    instances = [random_instance(2 + i % 9, i) for i in range(45)]

    def loss(candidate: str) -> float:
        horizons = (round(10 ** (k / 2)) for k in range(14, 25))
        return geometric_mean(fmean(_runs("rji-os", instances, t, candidate)) for t in horizons)

    candidates = [RECOMMENDED, RECOMMENDED.removesuffix(",shared")]
    for least, room in product(("0.999", "0.95", "0.9", "0.8", "2/3", "1/2"), ("1", "5/4")):
        narrow = Fraction(least)  # With that batch, these are the least margins that are covered.
        wide = (1 + narrow) * Fraction(room)
        candidates.append(str(Constants(1 / narrow**2, wide, narrow, shared=True)))
    assert all(map(verify, candidates))
    losses = {candidate: loss(candidate) for candidate in candidates}
    print(*losses.items(), sep="\n")
    gain = 1 - min(losses.values()) / losses[RECOMMENDED]
    horizons = [10**k for k in (7, 8, 9, 10, 11, 13, 18)]
    paper, ours = (
        [fmean(_runs("rji-os", HELD_OUT, t, x)) for t in horizons] for x in (None, RECOMMENDED)
    )
    rows = [
        ["Regret", *map(figure, ours)],
        ["Share of the paper's", *(f"{a / b:.2f}" for a, b in zip(ours, paper, strict=True))],
    ]
    return (
        f"{table(['T', *map(power, horizons)], rows)}\n\n"
        f"They were chosen on 45 other instances, from 10⁷ to 10¹². There the best of "
        f"{len(losses)} covered choices loses {gain:.1%} less."
    )


def exponent_in_t() -> str:
    spans = [range(4, 8), range(7, 11), range(10, 15), range(14, 19)]
    rows = []
    for name in ("rji-os", "zoom"):
        means = {k: fmean(_runs(name, HELD_OUT, 10**k)) for k in range(4, 19)}
        slopes = [
            fitted_exponent([10**k for k in span], [means[k] for k in span]) for span in spans
        ]
        rows.append([name, *(f"{slope:.2f}" for slope in slopes)])
    return table(["", *(f"{power(10 ** s[0])} to {power(10 ** s[-1])}" for s in spans)], rows)


def exponent_in_n() -> str:
    sizes, rows = [2, 4, 8, 16, 32, 64], []
    families: dict[str, Callable[[int, int], Instance]] = {
        "equal peaks": equal_peaks,
        "random": random_instance,
    }
    for family, make in families.items():
        runs = (_runs("rji-os", [make(n, 1000 + i) for i in range(8)], 10**16) for n in sizes)
        means = list(map(fmean, runs))
        rows.append([family, *map(figure, means), f"{fitted_exponent(sizes, means):.2f}"])
    return table(["Instances", *(f"n = {n}" for n in sizes), "Exponent"], rows)


def crowding() -> str:
    rows, names = [], ("rji-os", "search-then-ucb")
    for digits in (1, 2, 3, 5, 7):
        markets = []
        for seed in range(10):
            lowest = ratio(Random(seed).uniform(0.4, 0.5))
            valuations = [lowest + ratio(k, 10**digits) for k in range(5)]
            markets.append(posted_price(valuations, [ONE / 5] * 5, ONE).instance)
        cells = [fmean(_runs(name, markets, t)) for t in (10**9, 10**15) for name in names]
        rows.append([f"{10**-digits:g}", *map(figure, cells)])
    return table(["Spacing", *(f"{n}, {power(t)}" for t in (10**9, 10**15) for n in names)], rows)


def _mean_with_growth(name: str, growth: float) -> float:
    def regret(place: int) -> float:
        instance, horizon = HELD_OUT[place], 10**5
        makers = {"grid-ucb": grid_ucb, "grid-kl-ucb": grid_kl_ucb, "zoom-v": zoom_v}
        if name in makers:
            learner = makers[name](horizon, instance.payoff, growth)
        else:
            arms = untried(instance.starts, instance.payoff)
            learner = IndexPolicy(arms, log(horizon), growth, ucb1)
        return regret_of(learner, instance, horizon, place)

    with in_workers(regret, range(len(HELD_OUT))) as results:
        return fmean(results)


def _thompson_batching() -> list[float]:
    """Its runs vary more than the others', so each instance gets four."""
    instances = HELD_OUT * 4
    return [
        fmean(textbook_regrets(instances, 10**5)),
        fmean(_runs("grid-thompson", instances, 10**5)),
    ]


def batching() -> str:
    names = "grid-ucb", "grid-kl-ucb", "zoom-v", "search-then-ucb, after its search"
    means = {name: [_mean_with_growth(name, growth) for growth in (0, GROWTH)] for name in names}
    means["grid-thompson"] = _thompson_batching()
    rows = [
        [name, figure(single), figure(batched), f"{batched / single - 1:+.1%}"]
        for name, (single, batched) in means.items()
    ]
    return table(["", "Round by round", "Batched", "Change"], rows)


def real_data() -> str | None:
    folder = Path(os.environ.get("BWMJ_DATA", ROOT.parent / "shared" / "data"))
    if not (folder / "kakadu.csv").exists():
        print("\nreal-data is left as it is: set BWMJ_DATA to the folder that has the data")
        return None
    answers = read_prices(folder / "kakadu.csv", ["lower"], TableOptions(notify=print), False)
    bids = read_prices(
        folder / "ipinyou_1458.csv", ["price", "impressions"], TableOptions(notify=print), False
    )
    problems = {
        "Kakadu": posted_price(list(answers), list(answers.values())),
        "iPinYou, value 100": first_price(ratio(100), list(bids), list(bids.values())),
        "iPinYou, value 300": first_price(ratio(300), list(bids), list(bids.values())),
    }
    return _by_learner(
        {
            f"{name}, {power(t)}": ([problem.instance] * 10, t, float(problem.units.money))
            for name, problem in problems.items()
            for t in (10**5, 10**7, 10**9)
        }
    )


def hard_for_zoom() -> str:
    cases: dict[str, tuple[Sequence[Instance], int, float]] = {}
    for t in (10**5, 10**7, 10**9):
        points = grid(t)
        pieces = Piece(ZERO, ratio(1, 5)), Piece(points[len(points) // 4], ratio(3, 5))
        cases[f"Best jump on the grid, {power(t)}"] = [Instance(ONE_MINUS_ALPHA, pieces)] * 10, t, 1
    for t in (10**5, 10**7, 10**9):
        cases[f"Ten equal peaks, {power(t)}"] = [equal_peaks(10, 1000 + i) for i in range(10)], t, 1
    return _by_learner(cases)


SECTIONS: tuple[Callable[[], str | None], ...] = (
    pictures,
    random_instances,
    constants,
    exponent_in_t,
    exponent_in_n,
    crowding,
    batching,
    real_data,
    hard_for_zoom,
)
