"""RJI-OS behind the learner interface: each estimate is the mean of a batch of N rounds."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from bwmj_ref.model.actions import Payoff
from bwmj_ref.model.learner import Play
from bwmj_ref.model.numbers import Number, ratio
from bwmj_ref.model.stack import Stack
from bwmj_ref.rji_os import epochs, find_jumps
from bwmj_ref.rji_os.batch_size import batch_size
from bwmj_ref.rji_os.epochs import EpochResult, State, Step
from bwmj_ref.rji_os.sharing import Known, remember, reuse
from bwmj_ref.rji_os.tuning import PAPER, Tuning


class Steps(NamedTuple):
    """What one batch did: its own step, and then those that took a shared estimate."""

    played: Step
    reused: Sequence[Step]

    @property
    def result(self) -> EpochResult | None:
        """It is set when the last of these steps finished the epoch."""
        last = self.played
        for step in self.reused:
            last = step
        return last.result


class RjiOs(NamedTuple):
    horizon: int
    state: State
    play: Play
    tuning: Tuning = PAPER
    known: Stack[Known] | None = None

    def observe(self, total: Number) -> tuple[RjiOs, Steps]:
        horizon, state, (action, batch), tuning, known = self
        state, played = epochs.advance(state, total / batch, tuning)
        steps = Steps(played, ())
        if tuning.shared and played.result is None:
            known = remember(known, Known(action, played.estimate), played.call.interval.left)
            state, reused = reuse(state, known, tuning)
            steps = Steps(played, reused)
        if steps.result is not None:
            return _beginning(horizon, state, tuning), steps
        return RjiOs(horizon, state, _next_play(state, batch), tuning, known), steps


def rji_os(horizon: int, payoff: Payoff, tuning: Tuning = PAPER) -> RjiOs:
    return _beginning(horizon, epochs.start(payoff, ratio(1, horizon)), tuning)


def _beginning(horizon: int, state: State, tuning: Tuning) -> RjiOs:
    """An epoch begins with its own N, and knows no estimate."""
    batch = batch_size(horizon, state.epoch.number, tuning.batch)
    return RjiOs(horizon, state, _next_play(state, batch), tuning, None)


def _next_play(state: State, batch: int) -> Play:
    return Play(find_jumps.action(state.pending.top, state.epoch.resolution), batch)
