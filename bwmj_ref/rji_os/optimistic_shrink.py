"""Algorithm 3, Optimistic-Shrink: keep the actions of a leaf that may still be optimal.

Line 4 keeps {α ∈ I : ℓ(α)·μ̂(α₁) + 2Δⱼ + 2/T ≥ OPT(j)}. Since ℓ falls, that set is empty or an
interval from α₁, which may be the single point α₁.
"""

from bwmj_ref.model.actions import Interval, Payoff
from bwmj_ref.model.numbers import Number
from bwmj_ref.rji_os.find_jumps import Leaf, is_narrow


def optimistic_shrink(
    leaf: Leaf, optimum_estimate: Number, payoff: Payoff, delta: Number, resolution: Number
) -> Interval | None:
    shrink = shrink_narrow if is_narrow(leaf.interval, resolution) else shrink_wide  # lines 1, 3
    return shrink(leaf, optimum_estimate, payoff, delta, resolution)


def shrink_narrow(
    leaf: Leaf, optimum_estimate: Number, payoff: Payoff, delta: Number, resolution: Number
) -> Interval | None:
    optimistic = payoff(leaf.interval.right) * leaf.right_estimate + delta / 2 + resolution
    return leaf.interval if optimistic >= optimum_estimate else None  # lines 1-2 and 6


def shrink_wide(
    leaf: Leaf, optimum_estimate: Number, payoff: Payoff, delta: Number, resolution: Number
) -> Interval | None:
    interval, estimate, _ = leaf
    needed = optimum_estimate - 2 * delta - 2 * resolution  # lines 4-5
    if payoff(interval.right) * estimate >= needed:
        return interval
    if payoff(interval.left) * estimate >= needed:
        return Interval(interval.left, payoff.inverse(needed / estimate))
    return None
