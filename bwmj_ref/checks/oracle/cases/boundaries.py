"""Feedback solved to land just below, on, and just above each threshold of the algorithms.

Each corner is a step function of estimates for one epoch. `offset` is how far the deciding
quantity lies past its threshold, and `margin` is Optimistic-Shrink's 2Δ + 2/T. A corner's name
and docstring are published, as the name of its cases and as what they expose.
"""

from collections.abc import Callable
from typing import NamedTuple

from bwmj_ref.checks.oracle.cases.case import Case, MeansByStart, stairs
from bwmj_ref.model.actions import Payoff
from bwmj_ref.model.numbers import ONE, ZERO, Number, ratio


class Setting(NamedTuple):
    """Where a threshold is tried. `label` ends the name of each case."""

    label: str
    horizon: int
    epoch: int
    payoff: Payoff

    @property
    def delta(self) -> Number:
        return ratio(1, 2**self.epoch)

    @property
    def resolution(self) -> Number:
        return ratio(1, self.horizon)

    @property
    def margin(self) -> Number:
        return 2 * self.delta + 2 * self.resolution

    def case(self, name: str, exposes: str, means: MeansByStart) -> Case:
        name, instance = f"{name}-{self.label}", stairs(means, self.payoff)
        return Case(name, exposes, self.horizon, instance, "script", 0, self.epoch, self.epoch + 1)


HALF = ratio(1, 2)


def split(s: Setting, offset: Number) -> MeansByStart:
    """the split test: estimates that differ by about Δ"""
    return {ZERO: ONE / 8, ratio(5, 13): ONE / 8 + s.delta + offset}


def keep_whole(s: Setting, offset: Number) -> MeansByStart:
    """a wide leaf whose right end only just survives"""
    return {ZERO: (s.margin - offset) / s.payoff.slope}


def keep_sliver(s: Setting, offset: Number) -> MeansByStart:
    """a wide leaf whose left end only just survives"""
    return {ZERO: (s.payoff(HALF) - s.margin + offset) / s.payoff(ZERO), HALF: ONE}


def cut_width(s: Setting, offset: Number) -> MeansByStart:
    """a wide leaf cut down to a width of about 1/T"""
    return {ZERO: (s.payoff(HALF) - s.margin) / s.payoff(s.resolution + offset), HALF: ONE}


def keep_zero(s: Setting, offset: Number) -> MeansByStart:
    """wide leaves with an estimate of 0, kept whole or dropped"""
    return {ZERO: ZERO, HALF: (s.margin - offset) / s.payoff(HALF)}


def keep_narrow(s: Setting, offset: Number) -> MeansByStart:
    """a narrow leaf that only just survives"""
    jump = ratio(7, 8)
    best = s.payoff(jump) + s.delta / 2 + s.resolution - offset
    return {ZERO: best / s.payoff(ZERO), jump: ONE}


Corner = Callable[[Setting, Number], MeansByStart]
CORNERS: tuple[Corner, ...] = (split, keep_whole, keep_sliver, cut_width, keep_zero, keep_narrow)


def at(setting: Setting, corner: Corner, side: str, offset: Number) -> Case:
    name = f"{corner.__name__.replace('_', '-')}-{side}"
    return setting.case(name, str(corner.__doc__), corner(setting, offset))


def both_sides(setting: Setting, corner: Corner) -> list[Case]:
    """The offset is well above the oracle's tolerance, and well below 1/T."""
    hair = min(setting.resolution / 8, ratio(1, 2**32))
    return [at(setting, corner, "below", -hair), at(setting, corner, "above", hair)]


def falling(s: Setting) -> Case:
    exposes = "estimates that fall by more than Δ, which is no reason to split"
    return s.case("falling", exposes, {ZERO: ratio(7, 8), HALF: ONE / 8})


def best_at_right(s: Setting) -> Case:
    """Under a nearly flat payoff, OPT(j) lies at α = 1, and sets a cut far away."""
    s = s._replace(payoff=Payoff(ONE, s.delta / 2))
    top = HALF + 7 * s.delta / 8
    low = (s.payoff(ONE) * top - s.margin) / s.payoff(ONE / 8)
    means = {ZERO: low, HALF: HALF, ONE: top}
    return s.case("best-at-right", "OPT(j) at the right end of a wide leaf", means)


def staircase(s: Setting) -> Case:
    """In epoch 2 under 1 − α: a keep, a cut and a drop, with no long bisection."""
    means = {ZERO: ratio(3, 4), HALF: ratio(47, 64), ratio(3, 4): ratio(7, 8), ONE: ONE}
    return s.case("staircase", "a short search that keeps, cuts and drops", means)
