"""A learner that is a Python object with `ask` and `tell`."""

import traceback
from collections import deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from copy import copy
from fractions import Fraction
from itertools import cycle
from typing import Any, Protocol, SupportsIndex, TypeAlias

from bwmj_ref.checks.drivers.driver import Broken, Move, check_notes
from bwmj_ref.checks.findings import Finding
from bwmj_ref.formats import messages
from bwmj_ref.formats.fields import validated
from bwmj_ref.model.actions import Payoff
from bwmj_ref.model.errors import InputError, plain, quoted
from bwmj_ref.model.numbers import ONE, ZERO, Number, as_fraction
from bwmj_ref.model.parsing import Numeric


class LearnerUnderTest(Protocol):
    """A learner in Python. It gets floats, or Fractions at level `exact`, hence the `Any`.

    To have its lemmas checked, it needs `notes()`, which gives the epoch notes not yet handed over.
    """

    def ask(self) -> Numeric | tuple[Numeric, SupportsIndex]:
        """An action and its number of rounds, or an action alone for one round."""

    def tell(self, total: Any, /) -> object:
        """Take the sum of the feedback over those rounds."""


Factory: TypeAlias = Callable[[int, tuple[Any, Any]], LearnerUnderTest]
Asked: TypeAlias = tuple[object, list[dict[str, object]]]
"""A play and its notes, as the learner gave them."""

CRASHES = (Exception, SystemExit)


class InProcess:
    """A driver that builds a new learner for each case. It cannot time out one that hangs."""

    lockstep = True

    def __init__(self, factory: Factory, level: str = "steps") -> None:
        self.factory, self.reads_notes = factory, level == "lemmas"
        self.convert: Callable[[Number], float | Fraction]
        self.convert = as_fraction if level == "exact" else float
        self.recent: deque[object] = deque(maxlen=2)
        self.held: Asked | Broken | None = None  # What ended `repeat`, for `receive` to give.
        self.traceback = ""

    def start(self, horizon: int, payoff: Payoff) -> None:
        self.held = None
        try:
            ends = self.convert(payoff(ZERO)), self.convert(payoff(ONE))
            self.learner = self.factory(horizon, ends)
        except CRASHES as error:
            raise self.crash(error) from None

    def receive(self) -> Move:
        held, self.held = self.held, None
        if isinstance(held, Broken):
            raise held
        try:
            asked, notes = held or (self.learner.ask(), self.notes())
            action, rounds = asked if isinstance(asked, (tuple, list)) else (asked, 1)
        except CRASHES as error:
            raise self.crash(error) from None
        self.recent.append(copy(asked) if isinstance(asked, list) else asked)
        check_notes(len(notes))
        try:
            play = messages.play_of(action, rounds)
        except InputError as error:
            raise Broken(Finding("protocol", f"gave a bad play: {error}")) from None
        try:
            return Move(play, [validated(messages.Note, note) for note in notes] if notes else ())
        except InputError as error:
            raise Broken(Finding("protocol", f"gave a bad note: {error}")) from None

    def feedback(self, total: Number) -> None:
        try:
            self.learner.tell(self.convert(total))
        except CRASHES as error:
            raise self.crash(error) from None

    def repeat(self, totals: Sequence[float]) -> int:
        learner, reads_notes, count = self.learner, self.reads_notes, 0
        try:
            for expected, total in zip(cycle(self.recent), totals):
                asked = learner.ask()
                if asked is not expected and (
                    type(asked) is not type(expected) or asked != expected
                ):
                    self.held = asked, self.notes()
                    break
                if reads_notes and (notes := self.notes()):
                    self.held = asked, notes
                    break
                count += 1
                learner.tell(total)
        except CRASHES as error:
            self.held = self.crash(error)
        self.recent.rotate(count)
        return count

    def stop(self) -> None:
        """Each case has its own learner, so there is nobody to tell."""

    def reset(self) -> None:
        self.traceback = ""

    def stderr(self) -> str:
        return plain(self.traceback)

    def listen(self) -> bool:
        """Read notes from here on, if this learner has a method for them."""
        self.reads_notes = callable(getattr(self.learner, "notes", None))
        return self.reads_notes

    def notes(self) -> list[dict[str, object]]:
        if not (self.reads_notes and hasattr(self.learner, "notes")):
            return []
        given = self.learner.notes()
        if given is None or (type(given) is list and not given):
            return []
        notes = list(given) if isinstance(given, Iterable) else [given]
        if isinstance(given, Mapping) or not all(hasattr(note, "keys") for note in notes):
            problem = f"must return a list of dicts from notes(), but returned {quoted(given)}"
            raise Broken(Finding("protocol", problem))
        return [{"type": "epoch", **note} for note in notes]

    def crash(self, error: BaseException) -> Broken:
        if isinstance(error, Broken):
            return error
        self.traceback = "".join(traceback.format_exception(error, limit=-4)).strip()
        return Broken(Finding("crash", f"raised {error!r}"))
