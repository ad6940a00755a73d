"""What every way to run a learner offers.

A case is `start`, then `receive` and `feedback` in turn, then `stop` in place of the last feedback.
Nothing here knows RJI-OS, so a driver runs any learner.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, Protocol

from bwmj_ref.checks.findings import Finding, Found
from bwmj_ref.formats.messages import Note
from bwmj_ref.model.actions import Payoff
from bwmj_ref.model.learner import Play
from bwmj_ref.model.numbers import Number

MAX_NOTES = 1000


class Broken(Found):
    """The learner crashed, hung or broke the protocol. Take its `stderr`, then `reset` it."""

    def __init__(self, finding: Finding) -> None:
        super().__init__(replace(finding, of_play=False))


class Misled(Exception):
    """Replies were written ahead for plays that did not come, which is no fault of the learner.

    The case is void. Run it again, after `reset`, with `lockstep` set.
    """


class Move(NamedTuple):
    """A play, with the notes that came before it."""

    play: Play
    notes: Sequence[Note] = ()


class Driver(Protocol):
    """A way to run a learner. Any method that runs it may raise Broken."""

    lockstep: bool
    """Whether each reply waits for its play. Misled is raised only where it does not."""

    def start(self, horizon: int, payoff: Payoff) -> None: ...

    def receive(self) -> Move: ...

    def feedback(self, total: Number) -> None: ...

    def repeat(self, totals: Sequence[float]) -> int:
        """Answer plays with these totals, while each is the same as the play two before it.

        It stands for that many turns of `receive` and `feedback`, at a fraction of their cost.
        Returns how many were answered. A play that differs is left for `receive`.
        """

    def stop(self) -> None: ...

    def reset(self) -> None:
        """Abandon the case, and start the next one afresh."""

    def stderr(self) -> str:
        """The end of what the learner said in its trouble."""


def check_notes(count: int) -> None:
    if count > MAX_NOTES:
        raise Broken(Finding("endless-notes", f"sent over {MAX_NOTES:,} notes without a play"))
