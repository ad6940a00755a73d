"""The default suite. Names are stable, as lists of known failures refer to them."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from random import Random

from bwmj_ref.applications.built_in import FIGURES
from bwmj_ref.checks.oracle.cases import boundaries, traps
from bwmj_ref.checks.oracle.cases.boundaries import Setting, both_sides
from bwmj_ref.checks.oracle.cases.case import STYLES, Case, Style, stairs
from bwmj_ref.checks.oracle.cases.explored import crowd, solved
from bwmj_ref.checks.oracle.cases.short_boundaries import short_boundaries
from bwmj_ref.model.actions import ONE_MINUS_ALPHA, Payoff
from bwmj_ref.model.numbers import ONE, ZERO, ratio
from bwmj_ref.simulation.random_instances import equal_peaks, random_instance

DEFAULT_HORIZON = 10**12

# Chosen by benchmarks/coverage.py, for the branches and scales that no other case reaches.
_SCALE_SEEDS = (
    *(5924, 10062, 4627, 344, 6848, 1439, 913, 3004, 1452, 5521, 11972),
    *(10572, 636, 4725, 5551, 6877, 6016, 2746, 5210, 9176, 2139, 2376),
    *(9616, 8349, 9599, 1033, 8148, 11378, 5445, 6694, 6413, 2304, 4229),
    *(2574, 6777, 1732, 4380, 7420, 130, 10004, 10437, 2440, 9045, 11716),
)
_FIGURE = FIGURES["figure-1"].instance
_OTHER_PAYOFF = Payoff(ratio(7, 8), ratio(5, 8))


def flat(horizon: int, mean: int, name: str, exposes: str) -> Case:
    return Case(name, exposes, horizon, stairs({ZERO: ratio(mean)}), "mean")


def generated(name: str, seed: int, horizon: int, style: Style) -> Case:
    """One to eight pieces, under a payoff in sixteenths."""
    dice = Random(seed)
    low, high = sorted(dice.sample(range(17), 2)) if dice.random() < 0.6 else (0, 16)
    payoff = Payoff(ratio(high, 16), ratio(high - low, 16))
    instance = random_instance(dice.randint(1, 8), seed, payoff)
    return Case(name, f"a random instance with {style} feedback", horizon, instance, style, seed)


def _small() -> Iterator[Case]:
    """Short enough for a learner that plays one round at a time."""
    for horizon in (1, 2, 100, 485, 970, 971, 3000):  # At T = 970, N = 485.
        exposes = "the first batches, and a horizon that ends within or between them"
        yield Case(f"horizon-{horizon}", exposes, horizon, _FIGURE, "random", horizon)
    yield Case("figure-1-short", "the first two epochs", 10**4, _FIGURE, "mean")
    yield from traps.sums()
    yield from both_sides(Setting("short", 10**4, 1, ONE_MINUS_ALPHA), boundaries.split)
    yield from both_sides(Setting("short", 20_000, 2, ONE_MINUS_ALPHA), boundaries.keep_whole)
    shallower = Payoff(ratio(7, 8), ratio(3, 4))
    yield from both_sides(Setting("short-payoff", 20_000, 2, shallower), boundaries.keep_whole)
    yield boundaries.falling(Setting("short", 20_000, 2, _OTHER_PAYOFF))
    yield boundaries.staircase(Setting("short", 10**5, 2, ONE_MINUS_ALPHA))
    steep = stairs({ZERO: ONE / 16, ratio(5, 13): ratio(15, 16)})
    yield Case("bisect-short", "a search down to a width of 1/T", 60_000, steep, "random")
    for horizon, side in ((2**20 - 1, "below"), (2**20, "tie"), (2**20 + 1, "above")):
        exposes = "an interval whose width is about 1/T"
        yield Case(f"narrow-width-{side}", exposes, horizon, steep, "mean", last_epoch=2)
    yield from short_boundaries()
    yield from traps.optima()
    yield from traps.leftovers()
    yield from traps.scale()


def _thresholds() -> Iterator[Case]:
    for setting in (
        Setting("early", 10**8, 3, ONE_MINUS_ALPHA),
        Setting("payoff", 10**9, 4, _OTHER_PAYOFF),
        Setting("deep", DEFAULT_HORIZON, 9, ONE_MINUS_ALPHA),
    ):
        for corner in boundaries.CORNERS:
            yield from both_sides(setting, corner)
        yield boundaries.falling(setting)
        yield boundaries.best_at_right(setting)
    for corner in boundaries.CORNERS:  # Only in powers of two can a double lie on a threshold.
        if corner is not boundaries.cut_width:
            yield boundaries.at(Setting("dyadic", 2**30, 3, ONE_MINUS_ALPHA), corner, "tie", ZERO)


def _large(max_horizon: int) -> Iterator[Case]:
    top = DEFAULT_HORIZON
    yield flat(top, 0, "all-zero", "deep epochs, large batches and OPT(j) = 0")
    yield flat(top, 1, "all-one", "deep epochs and large totals")
    yield Case("figure-1-long", "a whole run", top, _FIGURE, "mean")
    yield Case("figure-1-edge", "estimates at the border of the clean event", top, _FIGURE, "edge")
    yield Case("equal-peaks", "ties for the optimum", 10**10, equal_peaks(6, 0), "random")
    peaks = equal_peaks(44, 0)
    yield Case("many-pieces", "over a thousand live intervals", top, peaks, "random", last_epoch=9)
    if max_horizon > top:
        yield Case("figure-1-longest", "the largest horizon", max_horizon, _FIGURE, "random")
        yield flat(max_horizon, 1, "all-one-longest", "the largest counts")


@cache
def _scales() -> list[Case]:
    exposes = "the deepest epoch that a horizon of 10¹² allows"
    at_one = stairs({ZERO: ZERO, ONE: ONE}, Payoff(ONE, ONE / 8))
    # Narrow leaves cost half the plays of wide ones, and under so low a payoff they all survive.
    low = Payoff(ratio(1, 2**10), ratio(1, 2**11))
    return [
        *traps.edges(),
        *traps.at_the_limits(),
        Case("deepest-epoch", exposes, DEFAULT_HORIZON, at_one, "mean"),
        crowd("many-leaves", 5 * 10**10, 17, ZERO, ratio(1, 2**36), low),
        *(solved(f"scale-{k}", seed, DEFAULT_HORIZON) for k, seed in enumerate(_SCALE_SEEDS)),
    ]


def suite(level: str, max_horizon: int = DEFAULT_HORIZON, seed: int = 0) -> list[Case]:
    """The seed changes only the `generated-*` cases."""
    dice = Random(seed)
    drawn = []
    for i in range(24):  # The first two are short enough to be played round by round.
        case_seed, exponent = dice.getrandbits(32), 0.3 if i < 2 else dice.uniform(0.6, 1)
        horizon = max(1, int(min(max_horizon, DEFAULT_HORIZON) ** exponent))
        drawn.append(generated(f"generated-{i}", case_seed, horizon, STYLES[i % len(STYLES)]))
    cases = [*_small(), *_thresholds(), *_large(max_horizon), *drawn, *_scales()]
    if level == "lemmas":  # The lemmas say nothing about feedback that no instance explains.
        cases = [replace(case, style="edge") if case.style == "noise" else case for case in cases]
        cases = [case for case in cases if case.style != "script" and case.finishes_an_epoch()]
    return [case for case in cases if case.horizon <= max_horizon]
