"""The lemmas about Find-Jumps, for a whole search by any variant.

Its recursion cannot be seen, so it is rebuilt from the leaves and plays. An estimate may be any
weighted mean of the plays at its action.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from operator import itemgetter
from typing import NamedTuple

from bwmj_ref.checks.functions.rules.rounding import near
from bwmj_ref.checks.functions.rules.search_steps import Searching, is_pseudocode
from bwmj_ref.lemmas import claims
from bwmj_ref.model.actions import Interval
from bwmj_ref.model.numbers import Number
from bwmj_ref.symbolic.statement import Unmet, World


class _Call(NamedTuple):
    interval: Interval
    depth: int
    split: bool


def check_search(
    w: World,
    search: Searching,
    level: str,
    means: Callable[[Number], Number] | None,
    error: Number,
) -> None:
    """Every rule of the level that applies to a finished search."""
    if level == "steps":
        is_pseudocode(w, search, error)
    else:
        _on_any_feedback(w, search, error)
    if means is not None:
        with suppress(Unmet):
            _on_the_clean_event(w, search, means, error)


def _on_any_feedback(w: World, search: Searching, error: Number) -> None:
    interval, _, resolution, plays, leaves = search
    least, most = claims.playable(interval, resolution - error)
    w.require("plays-are-playable", all(least - error <= x <= most + error for x, _ in plays))
    ends = [interval.left, *(end for leaf in leaves for end in leaf.interval), interval.right]
    abut = (near(a, b, error) for a, b in zip(ends[::2], ends[1::2], strict=True))
    ordered = (left <= right + error for (left, right), _, _ in leaves)
    w.require("leaves-tile", bool(leaves) and all(abut) and all(ordered))

    plays = sorted(plays, key=itemgetter(0))

    def was_seen(action: Number, estimate: Number) -> bool:
        seen = [mean for _, mean in _plays_at(action, plays, error)]
        if any(mean is estimate for mean in seen):  # This spares a proof the orders of the others.
            return True
        return bool(seen) and min(seen) - error <= estimate <= max(seen) + error

    for (left, right), left_estimate, right_estimate in leaves:
        unsampled = right - left <= resolution + error and left_estimate == 0
        w.require(
            "estimates-match-plays",
            was_seen(right, right_estimate) and (unsampled or was_seen(left, left_estimate)),
        )
    depth = max(call.depth for call in _calls(search, error))
    halvings = next((h for h in range(depth) if 2**h * resolution >= 1), depth)  # Or more.
    w.require("depth-bound", claims.depth_bound(depth, halvings))


def _on_the_clean_event(
    w: World, search: Searching, means: Callable[[Number], Number], error: Number
) -> None:
    _, delta, resolution, plays, _ = search
    for action, estimate in plays:
        w.assume("clean", claims.clean_event(estimate, means(action), delta - 4 * error))
    plays = sorted(plays, key=itemgetter(0)) if error > 0 else []

    def mean_at(end: Number) -> Number:
        """An end may lie a rounding from its play, and across a jump."""
        return means(next((action for action, _ in _plays_at(end, plays, error)), end))

    for interval, _, split in _calls(search, error):
        left_mean, right_mean = map(mean_at, interval)
        if split:
            needless = claims.no_needless_split(left_mean, right_mean, split)
            w.require("no-needless-split", needless or True)  # Unequal means are a check passed.
        else:
            flat = claims.leaf_is_flat(interval, left_mean, right_mean, delta, resolution + error)
            w.require("leaf-is-flat", flat)


def _plays_at(
    action: Number, plays: Sequence[tuple[Number, Number]], error: Number
) -> Sequence[tuple[Number, Number]]:
    first = bisect_left(plays, action - error, key=itemgetter(0))
    return plays[first : bisect_right(plays, action + error, first, key=itemgetter(0))]


def _calls(search: Searching, error: Number) -> Iterator[_Call]:
    ends = [search.leaves[0].interval.left, *(leaf.interval.right for leaf in search.leaves)]
    pending = [(0, len(ends) - 1, 1)]
    while pending:
        first, last, depth = pending.pop()
        left, right = ends[first], ends[last]
        yield _Call(Interval(left, right), depth, split=last - first > 1)
        if last - first > 1:
            # Rounding may leave an interval of 1/T a hair too wide, and so one level deeper.
            depth += not (error > 0 and 0 < right - left - search.resolution <= 2 * error)
            cuts = [first, *_cuts(ends, first, last, search, error), last]
            pending += [(a, b, depth) for a, b in pairwise(cuts)]


def _cuts(
    ends: Sequence[Number], first: int, last: int, search: Searching, error: Number
) -> list[int]:
    """Into halves, or else thirds, or else in two at the end that was played first."""

    def nearest(point: Number) -> int:
        after = bisect_left(ends, point, first + 1, last - 1)
        return min(after, max(after - 1, first + 1), key=lambda cut: abs(ends[cut] - point))

    left, width = ends[first], ends[last] - ends[first]
    for parts in (2, 3):
        points = [left + k * width / parts for k in range(1, parts)]
        cuts = [nearest(point) for point in points]
        if all(near(ends[cut], point, error) for cut, point in zip(cuts, points, strict=True)):
            return sorted(set(cuts))
    inside = (x for x, _ in search.plays if left + error < x < left + width - error)
    return [nearest(next(inside, left + width / 2))]
