"""Short cases for mistakes that lie at no threshold of the pseudocode: in sums, state and scale."""

from collections.abc import Iterator
from dataclasses import replace

from bwmj_ref.checks.oracle.cases import boundaries
from bwmj_ref.checks.oracle.cases.boundaries import HALF, Setting, both_sides
from bwmj_ref.checks.oracle.cases.case import Case, stairs
from bwmj_ref.checks.oracle.cases.short_boundaries import SEARCH_HORIZON, STAIRS_HORIZON
from bwmj_ref.model.actions import ONE_MINUS_ALPHA, Payoff
from bwmj_ref.model.numbers import ONE, ZERO, ratio

# At these horizons, 32·ln(4T²) is within 10⁻⁸ of a whole number, yet far outside the tolerance.
_NEARLY_WHOLE = {"below": 7_546_523_415, "above": 7_665_363_868}
# At these it is about 10⁻¹¹ from one, which is only just outside.
_ALMOST_WHOLE = {"below": 590_200_306_895, "above": 257_839_418_568}


def sums() -> Iterator[Case]:
    """A cut moves with the estimates, so it shows any slip in how they are formed."""
    high = stairs({ZERO: ratio(4, 5)})
    yield Case("cut-random", "a cut that every single outcome bears on", 50_000, high, "random", 1)
    falling = Setting("short", 50_000, 2, ONE_MINUS_ALPHA).case(
        "optimum-falls", "an OPT(j) below the one before", {ZERO: ratio(5, 7), ONE: ZERO}
    )
    yield replace(falling, by_epoch=(stairs({ZERO: ONE}),))


def optima() -> Iterator[Case]:
    """OPT(j) is over every leaf, and over nothing else."""
    exposes = "an OPT(j) that only a narrow leaf attains"
    at_one = stairs({ZERO: ZERO, ONE: ONE}, Payoff(ONE, ONE / 4))
    yield Case("optimum-narrow-short", exposes, SEARCH_HORIZON, at_one, "mean", last_epoch=2)

    exposes = "an interval that was split, whose estimate is above those of the leaves"
    means = {ZERO: ratio(11, 16), HALF: ratio(27, 32), ONE: ONE}
    setting = Setting("short", STAIRS_HORIZON, 2, ONE_MINUS_ALPHA)
    yield replace(setting.case("optimum-of-leaves", exposes, means), fade=ratio(1, 64))


def leftovers() -> Iterator[Case]:
    """Each follows a case that ends in mid-batch, with a leaf, a pending call and a high OPT(j)."""
    rising = stairs({ZERO: ratio(7, 10), HALF: ratio(17, 20), ONE: ONE}, Payoff(ONE, HALF / 8))
    first_epoch = Setting("after", SEARCH_HORIZON, 1, ONE_MINUS_ALPHA)
    split = both_sides(first_epoch._replace(horizon=5000), boundaries.split)[1]
    for name, case in (
        ("split", split),
        ("shrink", both_sides(first_epoch, boundaries.keep_narrow)[1]),
    ):
        name, exposes = f"leftovers-{name}", "state left over from a case that was cut off"
        prelude = Case(name, exposes, 16_500, rising, "mean")
        yield replace(case, name=name, exposes=exposes, prelude=prelude)


def scale() -> Iterator[Case]:
    """A case that stops early can have any horizon."""
    flat = stairs({ZERO: HALF})
    for side, horizon in _NEARLY_WHOLE.items():
        exposes = f"a batch size just {side} a whole number"
        yield Case(f"batch-size-{side}", exposes, horizon, flat, "mean", last_epoch=1)

    exposes = "a width of exactly 1/T, between ends that print exactly in 15 digits"
    near_zero = stairs({ZERO: ratio(1, 16), ratio(3, 2**19): ratio(15, 16)})
    yield Case("narrow-width-exact", exposes, 2**18, near_zero, "mean", last_epoch=2)

    steep = stairs({ZERO: ratio(1, 16), ratio(5, 13): ratio(15, 16)})
    exposes = "a search 40 halvings deep"
    yield Case("bisect-deep", exposes, 10**12, steep, "mean", last_epoch=1)

    # Two rises of exactly ½ are the only way to make epoch 1 search two places.
    twins = {ZERO: ZERO, ratio(5, 13): HALF, ratio(8, 13): ONE}
    exposes = "over 64 live intervals, some of them under 10⁻⁹ apart"
    crowd = Setting("short", 10**10, 1, ONE_MINUS_ALPHA).case("many-intervals", exposes, twins)
    yield replace(crowd, max_plays=1_250_000)


def at_the_limits() -> Iterator[Case]:
    """Slips that show only in the longest batches, or in the narrowest or poorest intervals."""
    exposes = "cuts on random outcomes, in batches of over 2³² rounds"
    yield Case("cut-random-long", exposes, 10**12, stairs({ZERO: ratio(4, 5)}), "random", 1)

    for side, horizon in _ALMOST_WHOLE.items():
        exposes, flat = f"a batch size a hair {side} a whole number", stairs({ZERO: HALF})
        yield Case(f"batch-size-hair-{side}", exposes, horizon, flat, "mean", last_epoch=1)

    exposes = "a jump where no mean could come near the best leaf so far"
    means = {ZERO: ratio(7, 8), ratio(126, 127): ONE}
    yield Setting("deep", 10**12, 6, ONE_MINUS_ALPHA).case("hopeless-split", exposes, means)

    # Epoch 1 leaves [0, 2/T] live. Epoch 2 splits it, and then sees nothing but 0.
    setting, tick = Setting("short", 2**20, 2, ONE_MINUS_ALPHA), ratio(1, 2**20)
    first = stairs({ZERO: ZERO, 3 * tick / 2: ratio(2, 5), 3 * tick: ratio(4, 5)})
    means = {ZERO: ratio(7, 10), tick / 2: ZERO, 3 * tick / 2: ONE, 3 * tick: ZERO}
    exposes = "narrow halves, whose parent's estimates are above their own"
    yield replace(setting.case("optimum-of-narrow", exposes, means), by_epoch=(first,), fade=ONE)

    exposes, first = "a width that is over 1/T by 10⁻¹⁵", stairs({ZERO: ZERO, tick / 64: ONE})
    yield Case("narrow-width-hair", exposes, 2**25 + 1, first, "mean", last_epoch=1)

    # A leaf is cut beside a narrow one that is kept only if they disagree on their common end.
    setting, kept = setting._replace(horizon=3 * 2**18), ratio(15, 16)
    cut = (HALF - tick - ratio(2, setting.horizon)) / (1 - 2 * tick - tick / 8)
    means = {ZERO: ZERO, tick: ONE, 2 * tick: kept, 3 * tick: ZERO}
    case = setting.case("survivors-touch", "neighbours that are narrow even together", means)
    yield replace(case, by_epoch=(first,), fade=kept - cut)


def edges() -> Iterator[Case]:
    """Searches that always turn one way. At a power of two, `depth-bound` has nothing to spare."""
    for end, jump in ((0, ratio(1, 2**22)), (1, ONE)):
        instance, exposes = stairs({ZERO: ONE / 16, jump: ONE}), f"a search that ends at {end}"
        yield Case(f"bisect-to-{end}", exposes, 2**20, instance, "mean", last_epoch=1)
