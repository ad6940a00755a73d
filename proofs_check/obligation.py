"""An obligation is a statement (`bwmj_ref.symbolic.statement`), with its place in the argument."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

from bwmj_ref.model.numbers import Number
from bwmj_ref.symbolic.statement import Statement, World


@dataclass(frozen=True)
class Obligation:
    """`bound` is None for a proof that covers every size, and otherwise says how far it goes.

    A `slow` one is left to `make soak`.
    """

    name: str
    body: Statement
    lemma: str
    twins: tuple[str, ...]
    rests_on: tuple[str, ...]
    bound: str | None
    slow: bool = False


REGISTRY: dict[str, Obligation] = {}


def obligation(
    lemma: str,
    twins: list[str],
    rests_on: tuple[Statement, ...] = (),
    bound: str | None = None,
    slow: bool = False,
) -> Callable[[Statement], Statement]:
    def register(body: Statement) -> Statement:
        name, needs = name_of(body), tuple(map(name_of, rests_on))
        if name in REGISTRY:
            raise ValueError(f"two obligations are named {name}")
        REGISTRY[name] = Obligation(name, body, lemma, tuple(twins), needs, bound, slow)
        return body

    return register


def replay(
    statement: Statement, values: Mapping[str, Number], twin: str | None = None
) -> tuple[str | None, set[str]]:
    """On rationals and with no solver: what fails, and which conclusions are reached."""
    world = World(values.__getitem__, twin)
    return world.run(statement), world.reached


def name_of(body: Statement) -> str:
    return body.__name__.replace("_", "-")
