"""Decorators that hold each call of a user's function to the rules, inside the user's own run."""

from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any, TypeAlias, overload

from bwmj_ref.applications.problem import Problem
from bwmj_ref.checks.functions.contract import Contract
from bwmj_ref.checks.functions.signatures import LEVELS, Level, Plain
from bwmj_ref.checks.tolerance import DECISION_ERROR
from bwmj_ref.contracts.checked import Checked, Decorator, Given, Method, Result
from bwmj_ref.lemmas.constants import SomeConstants, parse_tuning
from bwmj_ref.model.errors import InputError, located, quoted
from bwmj_ref.model.instance import Piece
from bwmj_ref.model.parsing import parse_choice, parse_stored_unit

Means: TypeAlias = Mapping[Any, Plain] | Problem


@overload
def check_shrink(
    function: Method,
    *,
    level: Level = ...,
    means: Means | None = ...,
    constants: SomeConstants = ...,
) -> Method: ...
@overload
def check_shrink(
    function: Callable[Given, Result],
    *,
    level: Level = ...,
    means: Means | None = ...,
    constants: SomeConstants = ...,
) -> Checked[Given, Result]: ...
@overload
def check_shrink(
    function: None = None,
    *,
    level: Level = ...,
    means: Means | None = ...,
    constants: SomeConstants = ...,
) -> Decorator: ...
def check_shrink(
    function: Callable[..., Any] | None = None,
    *,
    level: Level = "steps",
    means: Means | None = None,
    constants: SomeConstants = None,
) -> Any:
    """Check each call of a function like the one that `assert_shrink` takes.

    `means` is {start: mean} for each piece, or a loaded Problem. With it, the lemmas that assume
    the clean event are checked on every call that meets their hypotheses. The decorated function
    raises ContractViolation, and its `checks` counts the calls that each rule was checked on.
    """
    decorate = _parse(level, means, constants).on_shrink
    return decorate if function is None else decorate(function)


@overload
def check_find_jumps(
    function: Method,
    *,
    level: Level = ...,
    means: Means | None = ...,
    constants: SomeConstants = ...,
) -> Method: ...
@overload
def check_find_jumps(
    function: Callable[Given, Result],
    *,
    level: Level = ...,
    means: Means | None = ...,
    constants: SomeConstants = ...,
) -> Checked[Given, Result]: ...
@overload
def check_find_jumps(
    function: None = None,
    *,
    level: Level = ...,
    means: Means | None = ...,
    constants: SomeConstants = ...,
) -> Decorator: ...
def check_find_jumps(
    function: Callable[..., Any] | None = None,
    *,
    level: Level = "steps",
    means: Means | None = None,
    constants: SomeConstants = None,
) -> Any:
    """Like `check_shrink`, for Find-Jumps. Recursive calls are checked as part of the outermost."""
    decorate = _parse(level, means, constants).on_find_jumps
    return decorate if function is None else decorate(function)


def _parse(level: str, means: Means | None, constants: SomeConstants) -> Contract:
    with located("means"):
        pieces = None if means is None else _pieces(means)
    return Contract(parse_choice(level, "level", LEVELS), pieces, parse_tuning(constants))


def _pieces(means: object) -> tuple[Piece, ...]:
    if isinstance(means, Problem):
        return means.instance.pieces
    if not isinstance(means, Mapping):
        raise InputError(f"expected {{start: mean}} or a loaded Problem, got {quoted(means)}")
    pairs = ([parse_stored_unit(x, DECISION_ERROR) for x in pair] for pair in means.items())
    pieces = tuple(sorted(Piece(start, mean) for start, mean in pairs))
    if not pieces or pieces[0].start != 0:
        raise InputError("the first piece must start at 0")
    if any(before.mean > after.mean for before, after in pairwise(pieces)):
        raise InputError("the means must not fall")
    return pieces
