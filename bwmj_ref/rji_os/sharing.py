"""Shared estimates, which are not in the paper: no action is played twice in one epoch.

The search goes from left to right, so an estimate is forgotten once the search has passed its
action. Those that remain are at the ends of the pending calls, so they are as few as the depth.
"""

from collections.abc import Sequence
from typing import NamedTuple

from bwmj_ref.model.numbers import Number
from bwmj_ref.model.stack import Stack, items_of, stack_of
from bwmj_ref.rji_os import epochs, find_jumps
from bwmj_ref.rji_os.epochs import State, Step
from bwmj_ref.rji_os.tuning import Tuning


class Known(NamedTuple):
    """An estimate that this epoch has made."""

    action: Number
    estimate: Number


def remember(known: Stack[Known] | None, new: Known, passed: Number) -> Stack[Known]:
    """The search will never again play an action below `passed`."""
    return Stack(new, stack_of([each for each in items_of(known) if each.action >= passed]))


def look_up(known: Stack[Known] | None, state: State) -> Number | None:
    """The estimate that the first pending call waits for, if it is known."""
    action = find_jumps.action(state.pending.top, state.epoch.resolution)
    found = [each.estimate for each in items_of(known) if each.action == action]
    return found[0] if len(found) > 0 else None


def reuse(state: State, known: Stack[Known] | None, tuning: Tuning) -> tuple[State, Sequence[Step]]:
    """Go on without playing, until an estimate is missing or the epoch is over."""
    steps: list[Step] = []
    estimate = look_up(known, state)
    while estimate is not None:
        state, step = epochs.advance(state, estimate, tuning)
        steps.append(step)
        estimate = look_up(known, state) if step.result is None else None
    return state, tuple(steps)
