"""A test case, and the feedback that it gives.

Feedback depends on the action and the epoch, not on a play's place in the run, so one case serves
every search order. Each total is a double: a learner reads the same number, exact or not.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from random import Random
from typing import ClassVar, Literal, TypeAlias

from numpy.random import Generator, default_rng

from bwmj_ref.checks.oracle.algorithms import RJI_OS, Algorithm
from bwmj_ref.model.actions import ONE_MINUS_ALPHA, Payoff
from bwmj_ref.model.instance import Instance, Piece
from bwmj_ref.model.learner import Play
from bwmj_ref.model.numbers import ZERO, Number, clamp, ratio
from bwmj_ref.rji_os.batch_size import batch_size
from bwmj_ref.rji_os.learner import rji_os
from bwmj_ref.simulation.feedback import sampler

Style: TypeAlias = Literal["random", "mean", "edge", "noise", "script"]
MeansByStart: TypeAlias = dict[Number, Number]  # The mean of each piece, by its start.

STYLES: tuple[Style, ...] = ("random", "edge", "noise", "mean")
MAX_PLAYS = 300_000
_SILENT = Piece(ZERO, ZERO)


def stairs(means: MeansByStart, payoff: Payoff = ONE_MINUS_ALPHA) -> Instance:
    return Instance(payoff, tuple(Piece(start, mean) for start, mean in means.items()))


@dataclass(frozen=True)
class Case:
    """A horizon, an instance, and the `style` in which feedback is drawn from that instance.

    `random`, `mean` and `edge` are as in a run, and `noise` breaks the clean event.
    A `script` gives the means in epoch `active`, where they need not rise. In all others they are
    0, so that all of [0, 1] is live until then, except where `by_epoch` gives them, from epoch 1.
    The case stops once the learner is past `last_epoch`. In the epoch before that one, an action's
    mean falls by `fade` for each batch played there, so that stale estimates show.
    Its `prelude` is run just before it.
    """

    algorithm: ClassVar[Algorithm] = RJI_OS
    name: str
    exposes: str
    horizon: int
    instance: Instance
    style: Style
    seed: int = 0
    active: int = 0
    last_epoch: int = 64
    by_epoch: Sequence[Instance] = ()
    fade: Number = ZERO
    prelude: Case | None = None
    max_plays: int = MAX_PLAYS

    @property
    def size(self) -> int:
        """The most pieces that the feedback has in any epoch."""
        return max(len(instance.pieces) for instance in (self.instance, *self.by_epoch))

    @property
    def end(self) -> int:
        """The last epoch that gets feedback."""
        return self.last_epoch

    @property
    def overstay(self) -> int:
        """The rounds past that epoch which could still be a call too many in it."""
        return batch_size(self.horizon, self.last_epoch)

    @cached_property
    def _script(self) -> list[Instance]:
        return list(self.by_epoch)

    def piece(self, action: Number, epoch: int) -> Piece:
        """What the feedback is drawn from."""
        if self.style != "script" or epoch == self.active:
            return self.instance.piece_at(action)
        return self._script[epoch - 1].piece_at(action) if epoch <= len(self._script) else _SILENT

    def reference_run(self) -> Iterator[tuple[Play, Number | None]]:
        """The reference's plays with their totals. The last one has none."""
        learner, responder = rji_os(self.horizon, self.instance.payoff), Responder(self)
        remaining = self.horizon
        while learner.play.rounds < remaining and learner.state.epoch.number <= self.last_epoch:
            total = responder.total(*learner.play, learner.state.epoch.number)
            yield learner.play, total
            remaining -= learner.play.rounds
            learner, _ = learner.observe(total)
        yield learner.play, None

    def finishes_an_epoch(self) -> bool:
        first = batch_size(self.horizon, 1)
        return any(play.rounds != first for play, _ in self.reference_run())

    def fits(self, longest_play: int, max_plays: int) -> bool:
        """Whether a learner whose plays are at most this long gets through in `max_plays`."""
        plays, remaining = 0, self.horizon
        for (_, rounds), _ in self.reference_run():
            plays += 1 if self._is_beyond(rounds) else -(-min(rounds, remaining) // longest_play)
            remaining -= rounds
            if plays > max_plays:
                return False
        return True

    def _is_beyond(self, rounds: int) -> bool:
        return self.algorithm is RJI_OS and rounds == batch_size(self.horizon, self.last_epoch + 1)


class Responder:
    """The feedback of one run through a case."""

    def __init__(self, case: Case) -> None:
        self.case, self.draw, self.coin = case, sampler(case.seed), Random(case.seed)
        self._played: Counter[tuple[Number, int]] = Counter()

    def total(self, action: Number, rounds: int, epoch: int, times: int = 1) -> Number:
        piece, style = self.case.piece(action, epoch), self.case.style
        if self.case.fade and epoch == self.case.last_epoch - 1:
            batches = self._played[action, epoch] // batch_size(self.case.horizon, epoch)
            self._played[action, epoch] += rounds * times
            piece = piece._replace(mean=piece.mean - batches * self.case.fade)
        if style == "random":
            total = self.draw(piece, rounds)
            return ratio(float(total)) if piece.values or rounds > 2**53 else total
        if style == "edge":  # Just inside, so that rounding keeps it clean.
            noise = self.coin.choice((-0.249999, 0.249999)) / 2**epoch
            return rounded_total(piece.mean, noise, rounds)
        noise = self.coin.uniform(-0.7, 0.7) / 2**epoch if style == "noise" else 0
        return rounded_total(piece.mean, noise, rounds)

    def totals(self, action: Number, rounds: int, epoch: int, count: int) -> list[float]:
        """The totals of `count` equal plays."""
        if self.case.style != "random":
            return [float(self.total(action, rounds, epoch, count))] * count
        draws = self._generator.binomial(rounds, float(self.case.piece(action, epoch).mean), count)
        totals: list[float] = draws.astype(float).tolist()
        return totals

    @cached_property
    def _generator(self) -> Generator:
        return default_rng([self.case.seed, 1])


@lru_cache(maxsize=256)
def rounded_total(mean: Number, noise: float, rounds: int) -> Number:
    return ratio(float(clamp(mean + ratio(noise)) * rounds))
