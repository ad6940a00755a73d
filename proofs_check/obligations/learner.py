"""The learner around the step function: its 1/T, its batches and its estimates, for any horizon.

N takes a logarithm, so here it is any function of T and j. `probability` checks its values.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from unittest.mock import patch

from bwmj_ref.model.learner import Play
from bwmj_ref.model.stack import Stack
from bwmj_ref.rji_os import epochs, find_jumps, learner
from bwmj_ref.rji_os.epochs import State
from bwmj_ref.rji_os.find_jumps import Call
from bwmj_ref.symbolic.inputs import any_interval, any_payoff
from bwmj_ref.symbolic.statement import World
from proofs_check.obligation import obligation
from proofs_check.obligations.calls import any_epoch
from proofs_check.obligations.glue import step_is_recursion


@contextmanager
def _any_batch_size(w: World, horizon: int, number: int) -> Iterator[int]:
    """The N of this horizon and epoch. Nothing is known of any other."""
    wanted, other = w.count("batch", 1), w.count("other_batch", 1)
    with patch.object(
        learner, "batch_size", lambda *at: wanted if at == (horizon, number, 8) else other
    ):
        yield wanted


def _action(state: State) -> object:
    return find_jumps.action(state.pending.top, state.epoch.resolution)


@obligation("pseudocode", twins=["horizon ≥ 1"])
def learner_starts(w: World) -> None:
    horizon, payoff = w.count("horizon", 1), any_payoff(w)
    with _any_batch_size(w, horizon, 1) as batch:
        first = learner.rji_os(horizon, payoff)
    resolution = first.state.epoch.resolution
    w.require("the resolution is 1/T", first.horizon == horizon and resolution * horizon == 1)
    w.require("the first state", first.state == epochs.start(payoff, resolution))
    w.require("the first play", first.play == (_action(first.state), batch))


@obligation("pseudocode", twins=["rounds ≥ 1"], rests_on=(learner_starts, step_is_recursion))
def learner_steps(w: World) -> None:
    """From any call, the epoch's last or not: the estimate is the mean, and N follows the epoch."""
    epoch, horizon, rounds = any_epoch(w), w.count("horizon", 1), w.count("rounds", 1)
    held = w.unit("held") if w.real("choice") > 0 else None
    call = Call(any_interval(w), w.count("depth", 1), held)
    rest = Stack(Call(any_interval(w)), None) if w.real("choice") > 0 else None
    before, mean = State(epoch, Stack(call, rest), None), w.unit("mean")
    waiting = learner.RjiOs(horizon, before, Play(w.unit("action"), rounds))
    with _any_batch_size(w, horizon, epoch.number + 1) as next_batch:
        after, (step, reused) = waiting.observe(mean * rounds)
    w.require("the estimate is the mean", step.estimate == mean)
    w.require("one step", (after.state, step) == epochs.advance(before, step.estimate))
    w.require("nothing is shared", len(reused) == 0 and after.known is None)
    w.require(
        "the next action", (after.horizon, after.play.action) == (horizon, _action(after.state))
    )
    if step.result is None:
        w.require("N stays within an epoch", after.play.rounds == rounds)
    else:
        w.require("a new epoch has its own N", after.play.rounds == next_batch)
