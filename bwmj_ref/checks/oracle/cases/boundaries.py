"""Feedback solved to land just below, on, and just above each threshold of the algorithms.

Each corner is a step function of estimates for one epoch. `offset` is how far the deciding
quantity lies past its threshold, and `margin` is Optimistic-Shrink's 2Δ + 2/T.
"""

from collections.abc import Callable
from typing import NamedTuple

from bwmj_ref.checks.oracle.cases.case import Case
from bwmj_ref.model.actions import Payoff
from bwmj_ref.model.instance import Instance, Piece
from bwmj_ref.model.numbers import ONE, ZERO, Number, ratio


class Setting(NamedTuple):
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

    def case(self, name: str, exposes: str, pieces: list[Piece]) -> Case:
        instance = Instance(self.payoff, tuple(pieces))
        name = f"{name}-{self.label}"
        return Case(name, exposes, self.horizon, instance, "script", 0, self.epoch, self.epoch + 1)


HALF = ratio(1, 2)


def split(s: Setting, offset: Number) -> list[Piece]:
    """the split test: estimates that differ by about Δ"""
    return [Piece(ZERO, ONE / 8), Piece(ratio(5, 13), ONE / 8 + s.delta + offset)]


def keep_whole(s: Setting, offset: Number) -> list[Piece]:
    """a wide leaf whose right end only just survives"""
    return [Piece(ZERO, (s.margin - offset) / s.payoff.slope)]


def keep_sliver(s: Setting, offset: Number) -> list[Piece]:
    """a wide leaf whose left end only just survives"""
    return [Piece(ZERO, (s.payoff(HALF) - s.margin + offset) / s.payoff(ZERO)), Piece(HALF, ONE)]


def cut_width(s: Setting, offset: Number) -> list[Piece]:
    """a wide leaf cut down to a width of about 1/T"""
    mean = (s.payoff(HALF) - s.margin) / s.payoff(s.resolution + offset)
    return [Piece(ZERO, mean), Piece(HALF, ONE)]


def keep_zero(s: Setting, offset: Number) -> list[Piece]:
    """wide leaves with an estimate of 0, kept whole or dropped"""
    return [Piece(ZERO, ZERO), Piece(HALF, (s.margin - offset) / s.payoff(HALF))]


def keep_narrow(s: Setting, offset: Number) -> list[Piece]:
    """a narrow leaf that only just survives"""
    jump = ratio(7, 8)
    best = s.payoff(jump) + s.delta / 2 + s.resolution - offset
    return [Piece(ZERO, best / s.payoff(ZERO)), Piece(jump, ONE)]


Corner = Callable[[Setting, Number], list[Piece]]
CORNERS: tuple[Corner, ...] = (split, keep_whole, keep_sliver, cut_width, keep_zero, keep_narrow)


def at(setting: Setting, corner: Corner, side: str, offset: Number) -> Case:
    name = f"{corner.__name__.replace('_', '-')}-{side}"
    return setting.case(name, str(corner.__doc__), corner(setting, offset))


def both_sides(setting: Setting, corner: Corner) -> list[Case]:
    """The offset is well above the oracle's tolerance, and well below 1/T."""
    hair = min(setting.resolution / 8, ratio(1, 2**32))
    return [at(setting, corner, "below", -hair), at(setting, corner, "above", hair)]


def falling(s: Setting) -> Case:
    pieces = [Piece(ZERO, ratio(7, 8)), Piece(HALF, ONE / 8)]
    return s.case(
        "falling", "estimates that fall by more than Δ, which is no reason to split", pieces
    )


def best_at_right(s: Setting) -> Case:
    """Under a nearly flat payoff, OPT(j) lies at α = 1, and sets a cut far away."""
    s = s._replace(payoff=Payoff(ONE, s.delta / 2))
    top = HALF + 7 * s.delta / 8
    low = (s.payoff(ONE) * top - s.margin) / s.payoff(ONE / 8)
    pieces = [Piece(ZERO, low), Piece(HALF, HALF), Piece(ONE, top)]
    return s.case("best-at-right", "OPT(j) at the right end of a wide leaf", pieces)


def staircase(s: Setting) -> Case:
    """In epoch 2 under 1 − α: a keep, a cut and a drop, with no long bisection."""
    means = {ZERO: ratio(3, 4), HALF: ratio(47, 64), ratio(3, 4): ratio(7, 8), ONE: ONE}
    pieces = [Piece(start, mean) for start, mean in means.items()]
    return s.case("staircase", "a short search that keeps, cuts and drops", pieces)
