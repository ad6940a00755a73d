"""What the cases of both functions are made from. Every input is exactly a double."""

from collections.abc import Iterator
from random import Random

from hypothesis import strategies as st

from bwmj_ref.checks import scales
from bwmj_ref.checks.scales import double
from bwmj_ref.checks.strategies import horizons
from bwmj_ref.checks.tolerance import DECISION_ERROR, DOUBLE_HORIZON
from bwmj_ref.model.actions import Interval, Payoff
from bwmj_ref.model.numbers import ONE, ZERO, Number, clamp, ratio
from bwmj_ref.rji_os.epochs import Epoch

HALF = ONE / 2

# Horizons, each with a Δ. The small ones come first, since the first failure is the one shown.
SCALES = [(T, ratio(1, 2**j)) for T, j in [(64, 4), (4, 1), (1, 1), (3, 2), (1000, 3), (10**12, 9)]]


def epoch_at(horizon: int, delta: Number, payoff: Payoff) -> Epoch:
    return Epoch(1, delta, ratio(1, horizon), payoff)


def any_scales(count: int) -> Iterator[tuple[Random, int, Number]]:
    """For each of some fixed cases: its dice, and a horizon and a Δ of any size."""
    for dice in map(Random, range(count)):
        yield dice, scales.any_horizon(dice, DOUBLE_HORIZON), ratio(1, 2 ** dice.randint(1, 18))


def any_interval(dice: Random, horizon: int, most_halvings: int) -> Interval:
    """At any distance from 0 or 1, and of any width, or one that halves to about 1/T."""
    narrow = ratio(1, horizon) + scales.hair(dice)
    width = dice.choice((scales.share(dice), narrow * 2 ** dice.randint(0, 4)))
    width = clamp(width, ZERO, min(ratio(2**most_halvings, horizon), ONE))
    return span(scales.share(dice) * (1 - width), width)


def span(left: Number, width: Number) -> Interval:
    return Interval(double(left), double(left + width))


def hairs(horizon: int, delta: Number) -> tuple[Number, Number]:
    """Offsets from a threshold: one that is easy to read, and the oracle's own."""
    resolution = ratio(1, horizon)
    return min(resolution, delta) / 4, min(resolution / 8, ratio(1, 2**32))


def noisy(mean: Number, share: Number | int, delta: Number) -> Number:
    """An estimate that is off by this share, from −1 to 1, of what is still clean in doubles."""
    return double(mean + share * (delta / 4 - 2 * DECISION_ERROR))


_ANYWHERE = st.integers(0, 10**9).map(lambda k: double(ratio(k, 10**9)))
_OF_ANY_SCALE = st.integers(0, 2**32).map(lambda seed: scales.share(Random(seed)))
UNITS = st.integers(0, 8).map(lambda k: ratio(k, 8)) | _ANYWHERE | _OF_ANY_SCALE
SIGNED = st.sampled_from([ZERO, ONE, -ONE]) | UNITS.map(lambda share: 2 * share - 1)
ANY_SCALE = st.tuples(horizons(DOUBLE_HORIZON), st.integers(1, 20).map(lambda j: ratio(1, 2**j)))


def offsets(horizon: int, delta: Number) -> st.SearchStrategy[Number]:
    sides = [side * hair for hair in hairs(horizon, delta) for side in (1, -1)]
    return st.sampled_from([ZERO, *sides])


@st.composite
def intervals(draw: st.DrawFn, horizon: int, delta: Number) -> Interval:
    """Of any width, or of one that some halvings bring to about 1/T."""
    width = draw(UNITS.map(lambda share: 1 - share) | st.none())
    if width is None:
        narrow = ratio(1, horizon) + draw(offsets(horizon, delta))
        width = min(narrow * draw(st.sampled_from([ONE, HALF, 2 * ONE, 8 * ONE])), ONE)
    return span(draw(UNITS) * (1 - width), width)
