"""Statements, and the World that they run in.

A statement is a function of a World. It draws named numbers, assumes named hypotheses, runs code,
and requires named conclusions. The same function runs on solver terms, to prove it, and on
rationals, to test a call or to replay a counterexample.
"""

from collections.abc import Callable
from typing import TypeAlias, cast

from bwmj_ref.lemmas.ledger import Claim
from bwmj_ref.model.numbers import ZERO, Number

TIGHTER = "tighter"


class Unmet(Exception):
    """A hypothesis is false, so this input says nothing. A statement to prove must end here."""


class Refuted(Exception):
    """A conclusion is false."""


def _nothing(name: str) -> Number:
    raise KeyError(name)


class World:
    """Hands a statement its numbers, and records the conclusions that it reaches.

    A `twin` makes the statement false: it is TIGHTER, or the name of a hypothesis to drop.
    """

    def __init__(self, draw: Callable[[str], Number] = _nothing, twin: str | None = None) -> None:
        self.draw, self.twin = draw, twin
        self.drawn: dict[str, Number] = {}
        self.reached: set[str] = set()
        self.failed: str | None = None

    def real(self, name: str) -> Number:
        while name in self.drawn:
            name += "_"
        self.drawn[name] = self.draw(name)
        return self.drawn[name]

    def unit(self, name: str) -> Number:
        number = self.real(name)
        self.assume("in [0, 1]", (ZERO, number))
        self.assume("in [0, 1]", (number, 1))
        return number

    def positive(self, name: str) -> Number:
        number = self.real(name)
        self.assume("positive", number > 0)
        return number

    def count(self, name: str, least: int = 0) -> int:
        """A count is drawn as a real. What holds of all reals holds of the whole numbers."""
        number = self.real(name)
        self.assume(f"{name} ≥ {least}", number >= least)
        return cast(int, number)

    def assume(self, name: str, hypothesis: bool | Claim | None) -> None:
        """None is a claim that does not apply, here as in `require`."""
        if name == self.twin or hypothesis is None:
            return
        met = hypothesis if isinstance(hypothesis, bool) else self.grant(_slack(name, hypothesis))
        if not met:
            raise Unmet(name)

    def grant(self, slack: Number | int) -> bool:
        """Whether an assumed claim holds. A proof skips the side where it does not."""
        return slack >= 0

    def hurry(self) -> None:
        """What follows is a search for an example, so a hard question may count as `Unmet`."""

    def require(self, name: str, conclusion: bool | Claim | None, scale: Number | int = 0) -> None:
        """The TIGHTER twin demands that a claim hold with `scale`/100 to spare."""
        if conclusion is None:
            return
        self.reached.add(name)
        if self.twin == TIGHTER and isinstance(conclusion, tuple):
            conclusion = 100 * _slack(name, conclusion) >= scale
        if not (conclusion if isinstance(conclusion, bool) else _slack(name, conclusion) >= 0):
            self.failed = name
            raise Refuted(name)

    def run(self, statement: Callable[["World"], None]) -> str | None:
        """The conclusion that fails, if any. An unmet hypothesis cancels what was reached."""
        try:
            statement(self)
        except Unmet:
            self.reached.clear()
        except Refuted as refuted:
            return str(refuted)
        except (ArithmeticError, AssertionError) as error:
            return f"no {type(error).__name__}"
        return self.failed  # Set only if the statement caught its own refutation.


Statement: TypeAlias = Callable[[World], None]


def _slack(name: str, claim: Claim) -> Number | int:
    """Python's own truth is no guide: it takes any pair for true, and a number for a verdict."""
    if type(claim) is not tuple or len(claim) != 2 or any(type(side) is bool for side in claim):
        raise TypeError(f"'{name}' is given {claim!r}, which is neither a bool nor a claim")
    return claim[1] - claim[0]
