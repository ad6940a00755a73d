"""What all judges have in common."""

from collections import Counter
from typing import NamedTuple

from bwmj_ref.checks.findings import Finding
from bwmj_ref.checks.oracle.algorithms import RJI_OS
from bwmj_ref.formats.messages import Note
from bwmj_ref.lemmas.ledger import LemmaReport
from bwmj_ref.model.numbers import Number


class Evidence(NamedTuple):
    """What a judge has seen. `nothing_checked` gives the reason, if it could check nothing."""

    branches: Counter[str]
    close_calls: int = 0
    lemmas: dict[str, LemmaReport] | None = None
    nothing_checked: str = ""


class Judge:
    """Follows one case, and raises Found at the first thing wrong. This base accepts anything.

    `doubt` is what will be found, of an earlier play, unless the plays that follow make it good.
    """

    algorithm = RJI_OS
    epoch = 1
    shows_decision = False  # Whether a play has depended on the feedback.
    most_leaves = 0  # In any one finished epoch.
    reads_notes = False
    doubt: Finding | None = None

    def play(self, action: Number, rounds: int, last: bool) -> None:
        """`rounds` is already cut to the horizon; `last` says that it reaches it."""

    def feedback(self, total: Number, rounds: int, times: int = 1) -> None:
        """The reply to the last play. That may stand for `times` equal plays, so answered."""

    def room(self, action: Number) -> int:
        """The rounds left at this action before anything is decided, or 0 if that is not known."""
        return 0

    def note(self, note: Note) -> None:
        """An epoch note, which only a judge that `reads_notes` heeds."""

    def evidence(self) -> Evidence:
        return Evidence(Counter(), nothing_checked="nothing was judged")
