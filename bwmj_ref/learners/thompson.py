"""Thompson sampling on the grid, with a Beta(1, 1) prior on each arm's mean.

Round by round, it draws a mean from every posterior and plays the arm with the largest ℓ(α)·draw.
Playing one draw's winner for a whole block would not do: an outsider would get a few hundred
chances in a run, and not T. So a batch freezes the posteriors, works out each arm's chance of
winning a draw, and deals its rounds out by those chances. They are estimated from 8 draws and an
approximation of the Beta tail, which is tested to be within an eighth. A batch adds an eighth to
the rounds so far, and a total counts as so many successes, even if it is not whole.

The step is pure. Its randomness is a key in the state, into which each batch's totals are hashed,
so the same feedback gives the same plays, and other feedback gives other draws.
"""

from __future__ import annotations

from collections.abc import Sequence
from hashlib import blake2b
from math import erfc, sqrt
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy
from numpy.random import PCG64, RandomState

from bwmj_ref.learners.grids import grid
from bwmj_ref.learners.index_policy import GROWTH, Arm
from bwmj_ref.model.actions import Payoff
from bwmj_ref.model.learner import Play
from bwmj_ref.model.numbers import Number
from bwmj_ref.model.stack import Stack, items_of, stack_of

if TYPE_CHECKING:
    from numpy.typing import NDArray

    Floats: TypeAlias = NDArray[numpy.float64]

DRAWS = 8  # From each posterior, in a batch. A batch no longer than this is sampled exactly.

_TINY = 1e-100
_ERFC = numpy.vectorize(erfc, otypes=[float])


class Share(NamedTuple):
    """The rounds of a batch that go to the arm at `place`, and their total once they are played."""

    place: int
    rounds: int
    total: float = 0.0


class Thompson(NamedTuple):
    """The learner, in mid-batch. Its `arms` stand as they did when the batch began."""

    arms: tuple[Arm, ...]
    growth: float
    key: int
    waiting: Stack[Share]
    played: Stack[Share] | None

    @property
    def play(self) -> Play:
        place, rounds, _ = self.waiting.top
        return Play(self.arms[place].action, rounds)

    def observe(self, total: Number) -> tuple[Thompson, None]:
        arms, growth, key, ((place, rounds, _), waiting), played = self
        played = Stack(Share(place, rounds, float(total)), played)
        if waiting is not None:
            return Thompson(arms, growth, key, waiting, played), None
        updated, shares = list(arms), items_of(played)
        for place, rounds, gained in shares:
            action, price, before, earned, _ = arms[place]
            updated[place] = Arm(action, price, before + rounds, earned + gained)
        digest = blake2b(f"{key} {[share.total for share in shares]}".encode(), digest_size=6)
        return _deal(updated, growth, int.from_bytes(digest.digest())), None


def grid_thompson(horizon: int, payoff: Payoff, growth: float = GROWTH, seed: int = 0) -> Thompson:
    """A batch adds `growth` times the rounds so far. At 0 it is plain Thompson sampling."""
    return _deal([Arm(action, float(payoff(action))) for action in grid(horizon)], growth, seed)


def _deal(arms: Sequence[Arm], growth: float, key: int) -> Thompson:
    dice = RandomState(PCG64(key))  # Unlike Generator, it gives the same numbers in every release.
    prices, rounds, totals = numpy.array([arm[1:4] for arm in arms], dtype=float).T
    prices = numpy.maximum(prices, _TINY)
    wins, losses = 1 + totals, 1 + numpy.maximum(rounds - totals, 0)
    size = max(1, int(growth * sum(arm.rounds for arm in arms)))
    draws = prices * dice.beta(wins, losses, (min(size, DRAWS), len(arms)))
    if len(arms) == 1:
        counts = numpy.array([size])
    elif size <= DRAWS:
        counts = numpy.bincount(draws.argmax(axis=1))
    else:
        counts = _shared_out(dice, size, beta_tail(wins, losses, _rivals(draws) / prices).sum(0))
    waiting = stack_of(
        [Share(place, count) for place, count in enumerate(counts.tolist()) if count]
    )
    assert waiting is not None
    return Thompson(tuple(arms), growth, key, waiting, None)


def _rivals(draws: Floats) -> Floats:
    """For each draw, the largest of the others in its row.

    The chance of beating that is an unbiased estimate of the arm's chance of winning, and unlike a
    count of wins it sees chances as small as 1/T.
    """
    second, first = numpy.split(numpy.sort(draws)[:, -2:], 2, axis=1)
    return numpy.where(draws == first, second, first)


def _shared_out(dice: RandomState, size: int, weights: Floats) -> NDArray[numpy.int64]:
    """Each arm's expected rounds, rounded up or down at random so as to keep their mean."""
    parts, wholes = numpy.modf(size * weights / weights.sum())
    carries = numpy.diff(numpy.floor(dice.random_sample() + parts.cumsum()), prepend=0)
    return numpy.array(wholes + carries, dtype=numpy.int64)


def beta_tail(a: Floats, b: Floats, x: Floats) -> Floats:
    """P(Beta(a, b) > x), by Barndorff-Nielsen's r*, whose relative error stays small far out."""
    inside = numpy.clip(x, _TINY, 1 - 1e-15)
    excess = inside - a / (a + b)
    shrunk = numpy.maximum([-excess / inside, excess / (1 - inside)], -1 + 1e-16)
    divergence = numpy.maximum(a * numpy.log1p(shrunk[0]) + b * numpy.log1p(shrunk[1]), 0)
    root, score = numpy.sqrt(2 * divergence), abs(excess) * numpy.sqrt((a + b) ** 3 / (a * b))
    far = root > 1e-3  # At the mean the correction is 0/0.
    root[far] += numpy.log(score[far] / root[far]) / root[far]
    tail = _ERFC(numpy.sign(excess) * root / sqrt(2)) / 2
    return numpy.where(x < 1, tail, 0)
