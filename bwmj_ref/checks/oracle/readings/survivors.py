"""The end of an epoch, when OPT(j) and the ends of its leaves are known only up to rounding.

Optimistic-Shrink is run twice on each leaf: with every error in its favour, and with every error
against it. If [0, 1/2] is cut at 0.3 + 10⁻¹⁴ the first time and at 0.3 − 10⁻¹⁴ the second, its call
may end anywhere between the two. If it survives only the first time, its call is optional.
"""

from collections import Counter
from dataclasses import replace
from itertools import product

from bwmj_ref.checks.oracle.branches import CLOSE_CALL, best_branch, shrink_branch
from bwmj_ref.checks.oracle.readings.calls import Past, Task, Triplet
from bwmj_ref.checks.tolerance import Tolerance
from bwmj_ref.model.actions import Interval, Payoff
from bwmj_ref.model.numbers import ZERO, Number
from bwmj_ref.rji_os.epochs import Epoch
from bwmj_ref.rji_os.find_jumps import Leaf
from bwmj_ref.rji_os.optimistic_shrink import shrink_narrow, shrink_wide
from bwmj_ref.rji_os.tuning import PAPER


def conclude(
    epoch: Epoch,
    leaves: list[Triplet],
    merged_bests: frozenset[Number],
    tolerance: Tolerance,
    pieces: int,
    seen: Counter[str],
) -> tuple[Past, list[Task]]:
    """Lines 6 to 12 of RJI-OS. The branches that they take are added to `seen`."""
    at_left = max(epoch.payoff(x.left.left) * (x.left_estimate or ZERO) for x in leaves)
    best = max(at_left, *(epoch.payoff(x.right.left) * x.right_estimate for x in leaves))
    seen[best_branch(at_left, best)] += 1
    bests = [best]
    if any(leaf.others for leaf in leaves):
        rest = max((reward_of(x, epoch.payoff) for x in leaves if not x.others), default=ZERO)
        bests += sorted({max(merged, rest) for merged in merged_bests} - {best})
    # Each of those puts every end as far left as it can be, where ℓ is largest.
    doubts = (end.right - end.left for x in leaves for end in (x.left, x.right))
    error = tolerance.decision(pieces)
    below = max(2 * tolerance.action, *doubts) + error
    ranges = [Interval(each - below, each + error) for each in bests]
    tasks = [
        _of_any(leaf, epoch, ranges, seen)
        if leaf.others or len(ranges) > 1
        else _survivor(leaf, epoch, *ranges[0], seen)
        for leaf in leaves
    ]
    dropped = [leaf for leaf, task in zip(leaves, tasks, strict=True) if task is None]
    return Past(epoch, leaves, dropped, best), [task for task in tasks if task is not None]


def reward_of(leaf: Triplet, payoff: Payoff) -> Number:
    """What the leaf puts forward for OPT(j)."""
    at_left = payoff(leaf.left.left) * (leaf.left_estimate or ZERO)
    return max(at_left, payoff(leaf.right.left) * leaf.right_estimate)


def _of_any(leaf: Triplet, epoch: Epoch, bests: list[Interval], seen: Counter[str]) -> Task | None:
    """What survives where merged readings leave the estimates, or OPT(j), open."""
    others = (replace(leaf, right_estimate=high, left_estimate=low) for high, low in leaf.others)
    (_, first), *rest = product((leaf, *others), bests)
    fates = [_survivor(leaf, epoch, *first, seen)]
    fates += [_survivor(other, epoch, *best, Counter()) for other, best in rest]
    tasks = [task for task in fates if task is not None]
    if not tasks:
        return None
    cuts = tuple(dict.fromkeys(task.right for task in tasks))
    right = Interval(min(cut.left for cut in cuts), max(cut.right for cut in cuts))
    optional = any(task is None or task.optional for task in fates)
    return tasks[0]._replace(right=right, optional=optional, cuts=cuts)


def _survivor(
    leaf: Triplet, epoch: Epoch, least: Number, most: Number, seen: Counter[str]
) -> Task | None:
    _, delta, resolution, payoff = epoch
    inner = Interval(leaf.left.right, leaf.right.left)
    outer = Interval(leaf.left.left, leaf.right.right)
    # A narrow leaf is judged at its right end, and fares best when that lies farthest left.
    shrink, worst, best = (
        (shrink_narrow, outer, inner) if leaf.is_narrow else (shrink_wide, inner, outer)
    )
    estimates = leaf.left_estimate or ZERO, leaf.right_estimate
    surely = shrink(Leaf(worst, *estimates), most, payoff, delta, resolution, PAPER)
    if surely is worst and (leaf.is_narrow or inner == outer):  # The usual fate, and beyond doubt.
        branch = shrink_branch(worst, surely, leaf.is_narrow, resolution)
        seen[branch] += 1
        return Task(leaf.left, leaf.right, branch, leaf)
    maybe = shrink(Leaf(best, *estimates), least, payoff, delta, resolution, PAPER)
    branch = shrink_branch(best, maybe, leaf.is_narrow, resolution)
    seen[branch] += 1
    if maybe is None:
        return None
    if surely is None:
        seen[CLOSE_CALL] += 1
    right = Interval(leaf.left.left if surely is None else surely.right, maybe.right)
    if leaf.is_narrow or leaf.left_estimate == 0:  # It survives whole, or not at all.
        right = leaf.right
    return Task(leaf.left, right, branch, leaf, optional=surely is None)
