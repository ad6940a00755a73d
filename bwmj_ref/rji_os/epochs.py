"""Algorithm 1, RJI-OS: its loop over epochs, advanced by one estimate at a time.

The recursion of Find-Jumps is the stack `pending`. The paper leaves its order open; here it is
depth first, left to right. With a wide margin of at least Δ, the set of live intervals is never
empty, whatever the feedback, because the leaf that attains OPT(j) survives.
"""

from collections.abc import Sequence
from typing import NamedTuple

from bwmj_ref.model.actions import EVERYTHING, Interval, Payoff
from bwmj_ref.model.errors import InputError
from bwmj_ref.model.numbers import ONE, ZERO, Number
from bwmj_ref.model.stack import Stack, items_of, stack_of
from bwmj_ref.rji_os.find_jumps import Call, Leaf, Split, resume
from bwmj_ref.rji_os.optimistic_shrink import optimistic_shrink
from bwmj_ref.rji_os.tuning import PAPER, Tuning


class Epoch(NamedTuple):
    """What stays fixed during epoch j: j, Δⱼ, 1/T and ℓ."""

    number: int
    delta: Number
    resolution: Number
    payoff: Payoff


class State(NamedTuple):
    epoch: Epoch
    pending: Stack[Call]
    leaves: Stack[Leaf] | None


class EpochResult(NamedTuple):
    """𝒯ⱼ, OPT(j) and ℐⱼ₊₁, left to right. The paper's α*ⱼ is left out: no step reads it."""

    leaves: Sequence[Leaf]
    optimum_estimate: Number
    survivors: Sequence[Interval]


class Step(NamedTuple):
    """What one estimate did. `result` is set when it finished the epoch."""

    epoch: Epoch
    call: Call
    estimate: Number
    outcome: Call | Leaf | Split
    result: EpochResult | None


def start(payoff: Payoff, resolution: Number) -> State:
    return begin(Epoch(1, ONE / 2, resolution, payoff), [EVERYTHING])  # lines 1-3


def begin(epoch: Epoch, live: Sequence[Interval]) -> State:
    pending = stack_of([Call(interval) for interval in live])  # line 4
    if pending is None:
        raise InputError(f"constants: no interval is live in epoch {epoch.number}, as wide < 1")
    return State(epoch, pending, None)


def following(epoch: Epoch) -> Epoch:
    return Epoch(epoch.number + 1, epoch.delta / 2, epoch.resolution, epoch.payoff)  # lines 2-3


def advance(state: State, estimate: Number, tuning: Tuning = PAPER) -> tuple[State, Step]:
    epoch, (call, pending), leaves = state
    outcome = resume(call, estimate, epoch.delta, epoch.resolution)  # line 5
    if isinstance(outcome, Call):
        pending = Stack(outcome, pending)
    elif isinstance(outcome, Split):
        pending = Stack(outcome.lower, Stack(outcome.upper, pending))
    else:
        leaves = Stack(outcome, leaves)
    if pending is not None:
        return State(epoch, pending, leaves), Step(epoch, call, estimate, outcome, None)

    result = conclude(epoch, items_of(leaves)[::-1], tuning)
    return begin(following(epoch), result.survivors), Step(epoch, call, estimate, outcome, result)


def conclude(epoch: Epoch, leaves: Sequence[Leaf], tuning: Tuning = PAPER) -> EpochResult:
    _, delta, resolution, payoff = epoch
    optimum_estimate = ZERO  # line 6
    for leaf in leaves:  # line 7
        optimum_estimate = improve(optimum_estimate, leaf, payoff)
    shrunk = [  # lines 11-12
        optimistic_shrink(leaf, optimum_estimate, payoff, delta, resolution, tuning)
        for leaf in leaves
    ]
    return EpochResult(leaves, optimum_estimate, [kept for kept in shrunk if kept is not None])


def improve(optimum_estimate: Number, leaf: Leaf, payoff: Payoff) -> Number:
    (left, right), left_estimate, right_estimate = leaf
    return max(  # lines 8-10
        optimum_estimate, payoff(left) * left_estimate, payoff(right) * right_estimate
    )
