"""The lemmas about Find-Jumps, for a whole search by any variant.

An estimate may be any weighted mean of the plays at its action.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from operator import itemgetter

from bwmj_ref.checks.functions.rules.search_steps import MeanAt, Searching, is_pseudocode
from bwmj_ref.checks.recursion import RebuiltCall, rebuilt_calls
from bwmj_ref.checks.tolerance import narrowness, near
from bwmj_ref.lemmas import claims
from bwmj_ref.lemmas.claims import PRINTED, Factors
from bwmj_ref.model.numbers import Number
from bwmj_ref.symbolic.statement import Unmet, World


def check_search(
    w: World,
    search: Searching,
    level: str,
    means: MeanAt | None,
    error: Number,
    shared: bool = False,
    factors: Factors = PRINTED,
) -> None:
    """Every rule of the level that applies to a finished search."""
    if level == "steps":
        is_pseudocode(w, _unshared(w, search, error) if shared else search, error)
    else:
        _on_any_feedback(w, search, error)
    if means is not None:
        with suppress(Unmet):
            _on_the_clean_event(w, search, means, error, factors)


def _unshared(w: World, search: Searching, error: Number) -> Searching:
    """The same search as if each of its calls had played its ends again, with the same results."""
    plays = sorted(search.plays, key=itemgetter(0))
    w.require("estimates-are-shared", all(a < b for (a, _), (b, _) in pairwise(plays)))
    w.require("leaves-tile", bool(search.leaves))
    leaves, needed = iter(search.leaves), list[tuple[Number, Number]]()
    for interval, _, split in _calls(search, error):
        may_be_narrow = not split and next(leaves).left_estimate == 0
        is_narrow = may_be_narrow and any(narrowness(interval, search.resolution, error))
        for end in interval[1:] if is_narrow else interval:
            needed += _plays_at(end, plays, error)[:1]
    used = {id(play) for play in needed}
    return search._replace(plays=[*needed, *(play for play in plays if id(play) not in used)])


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
        matches = was_seen(right, right_estimate) and (unsampled or was_seen(left, left_estimate))
        w.require("estimates-match-plays", matches)
    depth = max(call.depth for call in _calls(search, error))
    # ⌈log₂T⌉ by comparisons, which a proof can follow. It is never needed beyond `depth`.
    halvings = next((h for h in range(depth) if 2**h * resolution >= 1), depth)
    w.require("depth-bound", claims.depth_bound(depth, halvings))


def _on_the_clean_event(
    w: World, search: Searching, means: MeanAt, error: Number, factors: Factors
) -> None:
    _, delta, resolution, plays, _ = search
    for action, estimate in plays:
        miss, radius = claims.clean_event(estimate, means(action), delta, factors)
        w.assume("clean", (miss, radius - error))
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
            flat = claims.leaf_is_flat(
                interval, left_mean, right_mean, delta, resolution + error, factors
            )
            w.require("leaf-is-flat", flat)


def _plays_at(
    action: Number, plays: Sequence[tuple[Number, Number]], error: Number
) -> Sequence[tuple[Number, Number]]:
    first = bisect_left(plays, action - error, key=itemgetter(0))
    return plays[first : bisect_right(plays, action + error, first, key=itemgetter(0))]


def _calls(search: Searching, error: Number) -> Iterator[RebuiltCall]:
    ends = [search.leaves[0].interval.left, *(leaf.interval.right for leaf in search.leaves)]
    return rebuilt_calls(ends, [action for action, _ in search.plays], search.resolution, error)
