"""The form of a user's function: its parameters, its results, and the report on it."""

import sys
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from contextvars import ContextVar
from fractions import Fraction
from inspect import Signature, signature
from typing import Any, Literal, Protocol, TypeAlias, TypedDict, get_args

from bwmj_ref.model.actions import Interval
from bwmj_ref.model.errors import InputError, quoted
from bwmj_ref.model.numbers import Number
from bwmj_ref.model.parsing import parse_parts, parse_stored
from bwmj_ref.rji_os.find_jumps import Leaf

Plain: TypeAlias = float | Fraction
Take: TypeAlias = Callable[[object], Number]  # Reads one number that the function handed back.

Level: TypeAlias = Literal["steps", "lemmas"]
LEVELS = get_args(Level)
_LEAF = ("left", "right", "left_estimate", "right_estimate")
SHRINK = (*_LEAF, "optimum_estimate", "delta", "horizon", "payoff")
FIND_JUMPS = ("left", "right", "delta", "horizon", "estimate")

# Set while `assert_shrink` or `assert_find_jumps` makes a call. Every contract then stands aside.
UNDER_TEST = ContextVar("under_test", default=False)


class Shrink(Protocol):
    """An Optimistic-Shrink. It returns the (left, right) of the leaf that survives, or None."""

    def __call__(
        self,
        left: float,
        right: float,
        left_estimate: float,
        right_estimate: float,
        optimum_estimate: float,
        delta: float,
        horizon: int,
        payoff: tuple[float, float],
        /,
    ) -> Iterable[Plain] | None: ...


class FindJumps(Protocol):
    """A Find-Jumps. It returns its leaves, each as (left, right, left_estimate, right_estimate)."""

    def __call__(
        self,
        left: float,
        right: float,
        delta: float,
        horizon: int,
        estimate: Callable[[float], float],
        /,
    ) -> Iterable[Iterable[Plain]]: ...


class FunctionReport(TypedDict):
    """What a check of one function found. `checks` counts the calls to which each rule applied."""

    format: int
    verdict: Literal["pass"]
    level: str
    checks: dict[str, int]
    proved: str | None
    paths: int
    not_checked: list[str]


def signature_of(function: Callable[..., object]) -> Signature:
    """Its annotations may name what is imported only for a type checker, so none must be needed."""
    if sys.version_info >= (3, 14):
        from annotationlib import Format

        return signature(function, annotation_format=Format.FORWARDREF)
    return signature(function)


def require_order(name: str, theirs: Sequence[str], ours: Sequence[str]) -> None:
    """Arguments go by position, so our own names in another order can only be a mistake."""
    if sorted(theirs[: len(ours)]) == sorted(ours) and tuple(theirs[: len(ours)]) != tuple(ours):
        order = ", ".join(ours)
        raise InputError(f"{name}: its parameters must come in the order ({order}); wrap it")


def action_of(given: Sequence[Any], named: Mapping[str, Any], estimate: Any = None) -> Any:
    """The action in a call of `estimate`: its first argument, whatever name that goes by."""
    if given:
        return given[0]
    with suppress(TypeError, ValueError, KeyError, StopIteration):  # It may show no signature.
        return named[next(iter(signature_of(estimate).parameters))]
    if not named:
        raise TypeError("estimate() needs an action")
    return next(iter(named.values()))


def read_kept(value: object, take: Take = parse_stored) -> Interval | None:
    if value is None:
        return None
    return Interval(*map(take, parse_parts(value, "None or (left, right)")))


def read_leaves(value: object, take: Take = parse_stored) -> list[Leaf]:
    if not isinstance(value, Iterable):
        raise InputError(f"expected a list of leaves, got {quoted(value)}")
    rows = (map(take, parse_parts(leaf, f"({', '.join(_LEAF)})")) for leaf in value)
    return [Leaf(Interval(left, right), *estimates) for left, right, *estimates in rows]
