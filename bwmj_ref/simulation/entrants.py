"""Whatever can take part in a run: a built-in learner, or one from outside."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from typing import NamedTuple

from bwmj_ref.learners.catalogue import starter
from bwmj_ref.model.actions import Payoff
from bwmj_ref.model.learner import Learner

MAX_PLAYS = 1_000_000  # In one run of an outside learner. Each play costs tens of microseconds.
TIMEOUT = 10.0  # Seconds for one play of a program.


class LearnerError(RuntimeError):
    """An outside learner crashed, hung or broke the protocol. The message is the diagnosis."""


class Entrant(NamedTuple):
    """A named source of learners, one for each run.

    `enter(horizon, payoff, seed)` gives a new learner, which lasts as long as its `with` block.
    """

    name: str
    enter: Callable[[int, Payoff, int], AbstractContextManager[Learner]]
    is_users: bool = True


def built_in_entrant(name: str) -> Entrant:
    start = starter(name)
    return Entrant(name, lambda horizon, payoff, _: nullcontext(start(horizon, payoff)), False)
