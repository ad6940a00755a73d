"""Algorithm 3, Optimistic-Shrink: keep the actions of a leaf that may still be optimal.

Line 4 keeps {α ∈ I : ℓ(α)·μ̂(α₁) + 2Δⱼ + 2/T ≥ OPT(j)}. Since ℓ falls, that set is empty or an
interval from α₁, which may be the single point α₁. The 2 of 2Δⱼ is `tuning.wide`, and the 1/2 of
line 1 is `tuning.narrow`. `best` is OPT(j).
"""

from bwmj_ref.model.actions import Interval, Payoff
from bwmj_ref.model.numbers import Number
from bwmj_ref.rji_os.find_jumps import Leaf, is_narrow
from bwmj_ref.rji_os.tuning import PAPER, Tuning


def optimistic_shrink(
    leaf: Leaf,
    optimum_estimate: Number,
    payoff: Payoff,
    delta: Number,
    resolution: Number,
    tuning: Tuning = PAPER,
) -> Interval | None:
    shrink = shrink_narrow if is_narrow(leaf.interval, resolution) else shrink_wide  # lines 1, 3
    return shrink(leaf, optimum_estimate, payoff, delta, resolution, tuning)


def shrink_narrow(
    leaf: Leaf, best: Number, payoff: Payoff, delta: Number, resolution: Number, tuning: Tuning
) -> Interval | None:
    margin = delta * tuning.narrow + resolution
    optimistic = payoff(leaf.interval.right) * leaf.right_estimate + margin
    return leaf.interval if optimistic >= best else None  # lines 1-2 and 6


def shrink_wide(
    leaf: Leaf, best: Number, payoff: Payoff, delta: Number, resolution: Number, tuning: Tuning
) -> Interval | None:
    interval, estimate, _ = leaf
    needed = best - delta * tuning.wide - 2 * resolution  # lines 4-5
    if payoff(interval.right) * estimate >= needed:
        return interval
    if payoff(interval.left) * estimate >= needed:
        return Interval(interval.left, payoff.inverse(needed / estimate))
    return None
