"""What the three levels have in common."""

from abc import ABC, abstractmethod
from collections import Counter
from typing import NamedTuple

from bwmj_ref.formats.messages import Note
from bwmj_ref.lemmas.ledger import LemmaReport
from bwmj_ref.model.numbers import Number


class Evidence(NamedTuple):
    """What a judge has seen. `nothing_checked` gives the reason, if it could check nothing."""

    branches: Counter[str]
    close_calls: int = 0
    lemmas: dict[str, LemmaReport] | None = None
    nothing_checked: str = ""


class Judge(ABC):
    """Follows one case, and raises Found at the first thing wrong."""

    @property
    @abstractmethod
    def epoch(self) -> int: ...

    @abstractmethod
    def play(self, action: Number, rounds: int, last: bool) -> None:
        """`rounds` is already cut to the horizon; `last` says that it reaches it."""

    @abstractmethod
    def feedback(self, total: Number, rounds: int) -> None: ...

    @abstractmethod
    def evidence(self) -> Evidence: ...

    def note(self, note: Note) -> None:  # noqa: B027
        """Only the `lemmas` level reads notes."""
