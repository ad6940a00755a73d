"""Algorithm 2, Find-Jumps, paused wherever it waits for an estimate.

`delta` is Δⱼ and `resolution` is 1/T. `action` says what a call plays for its next N rounds, and
`resume` carries the call on with the mean of that feedback.
"""

from typing import NamedTuple

from bwmj_ref.model.actions import Interval
from bwmj_ref.model.numbers import ZERO, Number


class Call(NamedTuple):
    """Find-Jumps(I, Δⱼ, k), with μ̂(α₁) once it has been sampled."""

    interval: Interval
    depth: int = 1
    left_estimate: Number | None = None


class Leaf(NamedTuple):
    """The triplet (I, μ̂(α₁), μ̂(α₂))."""

    interval: Interval
    left_estimate: Number
    right_estimate: Number


class Split(NamedTuple):
    """The two recursive calls."""

    lower: Call
    upper: Call


def is_narrow(interval: Interval, resolution: Number) -> bool:
    return interval.right - interval.left <= resolution


def action(call: Call, resolution: Number) -> Number:
    if is_narrow(call.interval, resolution):  # line 3
        return call.interval.right  # line 4
    return call.interval.left if call.left_estimate is None else call.interval.right  # lines 8-9


def resume(call: Call, estimate: Number, delta: Number, resolution: Number) -> Call | Leaf | Split:
    interval, depth, left_estimate = call
    if is_narrow(interval, resolution):  # line 3
        return Leaf(interval, ZERO, estimate)  # lines 5-7
    if left_estimate is None:
        return Call(interval, depth, estimate)  # line 10, for i = 1
    if estimate - left_estimate >= delta:  # line 11
        middle = (interval.left + interval.right) / 2
        return Split(  # line 12
            Call(Interval(interval.left, middle), depth + 1),
            Call(Interval(middle, interval.right), depth + 1),
        )
    return Leaf(interval, left_estimate, estimate)  # line 14
