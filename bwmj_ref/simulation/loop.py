"""The one run loop."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from bwmj_ref.model.instance import Instance
from bwmj_ref.model.learner import Learner
from bwmj_ref.model.numbers import Number
from bwmj_ref.rji_os.epochs import EpochResult
from bwmj_ref.rji_os.learner import Steps
from bwmj_ref.simulation.feedback import Feedback


class Heard(NamedTuple):
    """The record of a step of a user's learner: its total, and the epoch notes that followed.

    `results` are what the notes report, as far as they can be read.
    """

    total: Number
    notes: Sequence[Any] = ()
    results: Sequence[EpochResult] = ()


class Turn(NamedTuple):
    """One play. `learner` is the state that chose it, and `gap` is OPT − u(action).

    A play that the horizon cuts short has fewer `rounds` than asked, and no total or record.
    """

    learner: Learner
    action: Number
    rounds: int
    mean: Number
    gap: Number
    total: Number | None
    record: object

    @property
    def epoch_results(self) -> Sequence[EpochResult]:
        """The epochs that this play finished. Only a variant can finish more than one."""
        if isinstance(self.record, Steps):
            return () if (result := self.record.result) is None else [result]
        return self.record.results if isinstance(self.record, Heard) else ()


def turns(learner: Learner, instance: Instance, horizon: int, feedback: Feedback) -> Iterator[Turn]:
    remaining = horizon
    while remaining > 0:
        action, rounds = learner.play
        piece = instance.piece_at(action)
        gap = instance.optimum - instance.payoff(action) * piece.mean
        if rounds > remaining:
            yield Turn(learner, action, remaining, piece.mean, gap, None, None)
            return
        total = feedback(learner, piece, rounds)
        successor, record = learner.observe(total)
        yield Turn(learner, action, rounds, piece.mean, gap, total, record)
        learner, remaining = successor, remaining - rounds
