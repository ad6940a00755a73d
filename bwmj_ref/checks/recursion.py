"""The calls that a variant of Find-Jumps made, rebuilt from its leaves and its plays.

Some lemmas are about calls, and nobody reports those. Say the leaves end at 0, 1/4, 1/2 and 1.
One of them ends in the middle of [0, 1], so that was split there, and so was [0, 1/2]:

    [0, 1] ─┬─ [0, 1/2] ─┬─ [0, 1/4]
            │            └─ [1/4, 1/2]
            └─ [1/2, 1]
"""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from bwmj_ref.checks.tolerance import near
from bwmj_ref.model.actions import Interval
from bwmj_ref.model.numbers import Number


class RebuiltCall(NamedTuple):
    interval: Interval
    depth: int
    split: bool


def rebuilt_calls(
    ends: Sequence[Number], played: Sequence[Number], resolution: Number, error: Number
) -> Iterator[RebuiltCall]:
    """`ends` are those of the leaves, from left to right. `played` is in the order of play."""
    pending = [(0, len(ends) - 1, 1, played)]
    while pending:
        first, last, depth, played = pending.pop()
        left, right = ends[first], ends[last]
        yield RebuiltCall(Interval(left, right), depth, split=last - first > 1)
        if last - first > 1:
            # Rounding may leave an interval of 1/T a hair too wide. Its split then costs no level.
            is_excused = error > 0 and 0 < right - left - resolution <= 2 * error
            cuts, played = _cuts(ends, first, last, played, error)
            parts, depth = list(pairwise([first, *cuts, last])), depth if is_excused else depth + 1
            pending += [(a, b, depth, played) for a, b in reversed(parts)]


def _cuts(
    ends: Sequence[Number], first: int, last: int, played: Sequence[Number], error: Number
) -> tuple[list[int], Sequence[Number]]:
    """Where in `ends` a call was split: in exact halves, or else in exact thirds.

    Failing that, it is at the end inside that was played first, or with none at the one nearest
    the middle. The plays come back too, less any that were seen to lie outside the call.
    """

    def nearest(point: Number) -> int:
        after = bisect_left(ends, point, first + 1, last - 1)
        return min(after, max(after - 1, first + 1), key=lambda cut: abs(ends[cut] - point))

    left, width = ends[first], ends[last] - ends[first]
    for parts in (2, 3):
        points = [left + k * width / parts for k in range(1, parts)]
        cuts = [nearest(point) for point in points]
        if all(near(ends[cut], point, error) for cut, point in zip(cuts, points, strict=True)):
            return sorted(set(cuts)), played
    low, high = left + error, left + width - error
    inside = [x for x in played if low < x < high]
    at_ends = (x for x in inside if near(ends[nearest(x)], x, error))
    return [nearest(next(at_ends, left + width / 2))], inside
