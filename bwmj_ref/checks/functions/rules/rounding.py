"""What the rules forgive. Each takes an `error`, which is 0 in a proof and `DOUBLES` otherwise."""

from bwmj_ref.checks.tolerance import ROUNDOFF, Tolerance
from bwmj_ref.model.actions import Interval
from bwmj_ref.model.numbers import ZERO, Number, ratio

DOUBLES = Tolerance(ROUNDOFF, ZERO, ZERO).reward(pieces=1)


def near(one: Number, other: Number, error: Number) -> bool:
    return one is other or (abs(one - other) <= error if error > 0 else one == other)


def narrowness(interval: Interval, resolution: Number, error: Number) -> list[bool]:
    """Whether the interval is narrow: both answers, if rounding may decide."""
    width = interval.right - interval.left
    narrow = width <= resolution
    if error == 0 or not near(width, resolution, error):
        return [narrow]
    is_exact_tie = width == resolution == ratio(float(resolution))  # Then nothing is rounded.
    return [narrow] if is_exact_tie else [narrow, not narrow]
