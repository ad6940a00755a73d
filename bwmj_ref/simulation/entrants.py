"""Whatever can take part in a run: a built-in learner, or one from outside."""

from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import NamedTuple

from bwmj_ref.learners.catalogue import starter
from bwmj_ref.lemmas.constants import constants_of
from bwmj_ref.model.actions import Payoff
from bwmj_ref.model.errors import InputError
from bwmj_ref.model.learner import Learner
from bwmj_ref.rji_os.tuning import PAPER, Tuning

MAX_PLAYS = 1_000_000  # In one run of an outside learner. Each play costs tens of microseconds.
TIMEOUT = 10.0  # Seconds for one play of a program.


class LearnerError(RuntimeError):
    """An outside learner crashed, hung or broke the protocol. The message is the diagnosis."""


class Entrant(NamedTuple):
    """A named source of learners, one for each run.

    `enter(horizon, payoff, seed)` gives a new learner, which lasts as long as its `with` block.
    `tuning` has the constants that it runs with or, if it is a user's, that it claims to.
    """

    name: str
    enter: Callable[[int, Payoff, int], AbstractContextManager[Learner]]
    built_in: str | None = None
    tuning: Tuning = PAPER

    @property
    def is_users(self) -> bool:
        return self.built_in is None


def built_in_entrant(name: str, tuning: Tuning = PAPER) -> Entrant:
    start = starter(name, tuning)
    return Entrant(
        name, lambda horizon, payoff, _: nullcontext(start(horizon, payoff)), name, tuning
    )


def tuned(entrants: Sequence[Entrant], tuning: Tuning) -> list[Entrant]:
    """Where only regret is measured, the constants are for `rji-os`, which must be there."""
    if tuning != PAPER and all(x.built_in != "rji-os" for x in entrants):
        raise InputError("constants: they are those of rji-os, which is not among the learners")
    ours = built_in_entrant("rji-os", tuning)
    return [ours._replace(name=x.name) if x.built_in == "rji-os" else x for x in entrants]


def named_in_full(entrant: Entrant) -> Entrant:
    """For a report that has no other place for the constants."""
    if entrant.tuning == PAPER:
        return entrant
    return entrant._replace(name=f"{entrant.name} with {constants_of(entrant.tuning)}")
