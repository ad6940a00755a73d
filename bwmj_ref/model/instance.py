"""A BwMJ instance: a payoff ℓ and a rising step function of outcome distributions.

Piece i covers [startᵢ, startᵢ₊₁), and the last piece includes 1. The expected reward is
u(α) = ℓ(α)·μ(α). It falls within a piece, so its extremes lie at the pieces' ends.
"""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from bwmj_ref.model.actions import EVERYTHING, ONE_MINUS_ALPHA, Interval, Payoff
from bwmj_ref.model.numbers import ZERO, Number

MAX_PIECES = 1_000_000


class Piece(NamedTuple):
    """One step of the mean, and its outcome's law. Without `values`, that is Bernoulli."""

    start: Number
    mean: Number
    values: tuple[Number, ...] = ()
    probabilities: tuple[Number, ...] = ()


def expectation(values: Sequence[Number], probabilities: Sequence[Number]) -> Number:
    return sum([v * p for v, p in zip(values, probabilities, strict=True)], ZERO)


@dataclass(frozen=True)
class Instance:
    """A payoff and pieces, whose starts rise strictly from 0 and whose means never fall."""

    payoff: Payoff
    pieces: tuple[Piece, ...]

    @cached_property
    def starts(self) -> tuple[Number, ...]:
        return tuple([piece.start for piece in self.pieces])

    @cached_property
    def size(self) -> int:
        """The paper's n. Neighbouring pieces with one mean count once."""
        return 1 + len([b for a, b in pairwise(self.pieces) if a.mean < b.mean])

    @cached_property
    def _peaks(self) -> tuple[Number, ...]:
        return tuple([self.payoff(piece.start) * piece.mean for piece in self.pieces])

    @cached_property
    def optimum(self) -> Number:
        return max(self._peaks)

    @cached_property
    def optimal(self) -> tuple[Interval, ...]:
        """Every optimal action, left to right: single points, or all of [0, 1] when OPT = 0."""
        if self.optimum == 0:
            return (EVERYTHING,)
        peaks = zip(self.starts, self._peaks, strict=True)
        return tuple(Interval(start, start) for start, peak in peaks if peak == self.optimum)

    def piece_at(self, action: Number) -> Piece:
        return self.pieces[bisect_right(self.starts, action) - 1]

    def reward(self, action: Number) -> Number:
        return self.payoff(action) * self.piece_at(action).mean

    def least_reward(self, interval: Interval) -> Number:
        """The infimum of u: at the right end, or just before a jump."""
        first = bisect_right(self.starts, interval.left)
        last = bisect_right(self.starts, interval.right, first)
        least = self.payoff(interval.right) * self.pieces[last - 1].mean
        for jump in range(first, last):
            least = min(least, self.payoff(self.starts[jump]) * self.pieces[jump - 1].mean)
        return least


def staircase(steps: Sequence[Piece]) -> Instance:
    """Under ℓ = 1 − α, the instance in which an action gets the last step that starts by it."""
    pieces: list[Piece] = []
    end: Number | None = None
    for step in reversed(steps):
        if step.start <= 1 and (end is None or step.start < end):
            pieces.append(step)
            end = step.start
    return Instance(ONE_MINUS_ALPHA, tuple(pieces)[::-1])
