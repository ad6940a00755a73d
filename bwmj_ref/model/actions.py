"""The action space: closed intervals of [0, 1], and the known payoff ℓ on it."""

from collections.abc import Sequence
from typing import NamedTuple

from bwmj_ref.model.errors import InputError, located
from bwmj_ref.model.numbers import ONE, ZERO, Number, show
from bwmj_ref.model.parsing import parse_unit


class Interval(NamedTuple):
    left: Number
    right: Number

    def __str__(self) -> str:
        return f"[{show(self.left, 15)}, {show(self.right, 15)}]"


EVERYTHING = Interval(ZERO, ONE)


def joined(intervals: Sequence[Interval]) -> list[Interval]:
    """The union of intervals, as sorted intervals that do not touch."""
    union: list[Interval] = []
    for interval in sorted(intervals):
        if union and interval.left <= union[-1].right:
            union[-1] = Interval(union[-1].left, max(union[-1].right, interval.right))
        else:
            union.append(interval)
    return union


class Payoff(NamedTuple):
    """ℓ(α) = at_zero − slope·α, with slope > 0 and values in [0, 1]."""

    at_zero: Number
    slope: Number

    def __call__(self, action: Number) -> Number:
        return self.at_zero - self.slope * action

    def inverse(self, value: Number) -> Number:
        return (self.at_zero - value) / self.slope


ONE_MINUS_ALPHA = Payoff(ONE, ONE)


def parse_payoff(at_zero: object, at_one: object) -> Payoff:
    with located("payoff"):
        high, low = parse_unit(at_zero), parse_unit(at_one)
        if high <= low:
            raise InputError(f"must fall, but goes from {show(high)} at 0 to {show(low)} at 1")
        return Payoff(high, high - low)
