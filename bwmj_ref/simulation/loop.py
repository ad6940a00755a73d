"""The one run loop."""

from collections.abc import Iterator
from typing import NamedTuple

from bwmj_ref.model.instance import Instance
from bwmj_ref.model.learner import Learner
from bwmj_ref.model.numbers import Number
from bwmj_ref.rji_os.epochs import EpochResult, Step
from bwmj_ref.simulation.feedback import Feedback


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
    def epoch_result(self) -> EpochResult | None:
        """Set when this play finished an epoch of RJI-OS."""
        return self.record.result if isinstance(self.record, Step) else None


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
