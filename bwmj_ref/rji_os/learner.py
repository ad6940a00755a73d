"""RJI-OS behind the learner interface: each estimate is the mean of a batch of N rounds."""

from __future__ import annotations

from typing import NamedTuple

from bwmj_ref.model.actions import Payoff
from bwmj_ref.model.learner import Play
from bwmj_ref.model.numbers import Number, ratio
from bwmj_ref.rji_os import epochs, find_jumps
from bwmj_ref.rji_os.batch_size import batch_size


class RjiOs(NamedTuple):
    horizon: int
    state: epochs.State
    play: Play

    def observe(self, total: Number) -> tuple[RjiOs, epochs.Step]:
        batch = self.play.rounds
        state, step = epochs.advance(self.state, total / batch)
        if step.result is not None:
            batch = batch_size(self.horizon, state.epoch.number)
        return _waiting(self.horizon, state, batch), step


def rji_os(horizon: int, payoff: Payoff) -> RjiOs:
    state = epochs.start(payoff, ratio(1, horizon))
    return _waiting(horizon, state, batch_size(horizon, state.epoch.number))


def _waiting(horizon: int, state: epochs.State, batch: int) -> RjiOs:
    action = find_jumps.action(state.pending.top, state.epoch.resolution)
    return RjiOs(horizon, state, Play(action, batch))
