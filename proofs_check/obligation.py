"""What an obligation is.

An obligation is a function of a World. It draws named numbers, assumes named hypotheses, runs
shipped code, and requires named conclusions. The same function runs on solver terms, to prove it,
and on rationals, to replay a witness or a counterexample.
"""

import inspect
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TypeAlias, cast

from bwmj_ref.lemmas.ledger import Claim
from bwmj_ref.model.numbers import Number

TIGHTER = "tighter"


class Unmet(Exception):
    """A hypothesis is false, so this input says nothing."""


class Refuted(Exception):
    """A conclusion is false."""


class World:
    """A `twin` makes the obligation false: it is TIGHTER, or the name of a hypothesis to drop."""

    def __init__(self, draw: Callable[[str], Number], twin: str | None) -> None:
        self.draw, self.twin = draw, twin
        self.drawn: dict[str, Number] = {}
        self.reached: set[str] = set()

    def real(self, name: str) -> Number:
        while name in self.drawn:
            name += "_"
        self.drawn[name] = self.draw(name)
        return self.drawn[name]

    def unit(self, name: str) -> Number:
        number = self.real(name)
        self.assume("in [0, 1]", 0 <= number <= 1)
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
        if name != self.twin and not _is_true(hypothesis):
            raise Unmet(name)

    def require(self, name: str, conclusion: bool | Claim | None, scale: Number | int = 0) -> None:
        """The TIGHTER twin demands that a claim hold with `scale`/100 to spare."""
        if conclusion is None:
            return
        self.reached.add(name)
        if self.twin == TIGHTER and isinstance(conclusion, tuple):
            conclusion = 100 * (conclusion[1] - conclusion[0]) >= scale
        if not _is_true(conclusion):
            raise Refuted(name)


def _is_true(statement: bool | Claim | None) -> bool:
    if isinstance(statement, tuple):
        return statement[1] - statement[0] >= 0
    return statement is not False


Body: TypeAlias = Callable[[World], None]


@dataclass(frozen=True)
class Obligation:
    """`bound` is None for a proof that covers every size, and otherwise says how far it goes."""

    name: str
    body: Body
    lemma: str
    twins: tuple[str, ...]
    rests_on: tuple[str, ...]
    bound: str | None

    @property
    def conclusions(self) -> set[str]:
        """Read from the source, so that one which no input reaches cannot pass unseen."""
        used = inspect.getclosurevars(self.body).globals
        helpers = [f for name, f in used.items() if name[0] == "_" and inspect.isfunction(f)]
        source = inspect.getsource(self.body) + "".join(inspect.getsource(f) for f in helpers)
        return set(re.findall(r'require\(\s*"([^"]+)"', source))

    def run(self, world: World) -> str | None:
        """The conclusion that fails, if any. An unmet hypothesis cancels what was reached."""
        try:
            self.body(world)
        except Unmet:
            world.reached.clear()
        except Refuted as refuted:
            return str(refuted)
        except (ArithmeticError, AssertionError) as error:
            return f"no {type(error).__name__}"
        return None

    def replay(self, values: Mapping[str, Number], twin: str | None) -> tuple[str | None, set[str]]:
        """On rationals and with no solver: what fails, and which conclusions are reached."""
        world = World(values.__getitem__, twin)
        return self.run(world), world.reached


REGISTRY: dict[str, Obligation] = {}


def obligation(
    lemma: str, twins: list[str], rests_on: tuple[Body, ...] = (), bound: str | None = None
) -> Callable[[Body], Body]:
    def register(body: Body) -> Body:
        name, needs = name_of(body), tuple(map(name_of, rests_on))
        if name in REGISTRY:
            raise ValueError(f"two obligations are named {name}")
        REGISTRY[name] = Obligation(name, body, lemma, tuple(twins), needs, bound)
        return body

    return register


def name_of(body: Body) -> str:
    return body.__name__.replace("_", "-")
