"""Decorators that hold each call of a user's function to the rules, inside the user's own run."""

import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache, partial, wraps
from inspect import signature
from itertools import pairwise
from typing import Any, NamedTuple, TypeAlias

from bwmj_ref.applications.problem import Problem
from bwmj_ref.checks.functions.rules import shrink_rules
from bwmj_ref.checks.functions.rules.rounding import DOUBLES
from bwmj_ref.checks.functions.rules.search_lemmas import check_search
from bwmj_ref.checks.functions.rules.search_steps import Searching
from bwmj_ref.checks.functions.rules.shrink_rules import Shrinking
from bwmj_ref.checks.functions.signatures import (
    CHECKING,
    FIND_JUMPS,
    RULES,
    SHRINK,
    Plain,
    exact,
    finding,
    parse_level,
    read_kept,
    read_leaves,
    read_numbers,
)
from bwmj_ref.checks.tolerance import DOUBLE_HORIZON
from bwmj_ref.model.actions import ONE_MINUS_ALPHA, Interval, Payoff
from bwmj_ref.model.errors import InputError, located, quoted
from bwmj_ref.model.instance import Instance, Piece
from bwmj_ref.model.numbers import Number, ratio
from bwmj_ref.model.parsing import parse_horizon
from bwmj_ref.rji_os.epochs import Epoch
from bwmj_ref.rji_os.find_jumps import Leaf
from bwmj_ref.symbolic.statement import World

Means: TypeAlias = Mapping[Any, Plain] | Problem


class ContractViolation(AssertionError):
    """A call broke the rule or the lemma that `rule` names."""

    def __init__(self, message: str, rule: str = "") -> None:
        super().__init__(message)
        self.rule = rule


class _Spent(list[Any]):
    """The items of an iterator, which a check has to run to its end."""


class _Terms(NamedTuple):
    """`truth` makes the instance for a payoff, or None without the means."""

    level: str
    truth: Callable[[Payoff], Instance | None]


# Given the arguments and a way to make the call: its result, and what to hold that to.
_Watcher: TypeAlias = Callable[[_Terms, list[Any], Callable[..., Any]], "_Watched"]


class _Watched(NamedTuple):
    result: Any
    rules: Callable[[World], None]
    plays: Sequence[tuple[Any, Any]] = ()


def check_shrink(
    function: Callable[..., Any] | None = None, *, level: str = "steps", means: Means | None = None
) -> Any:
    """Check each call of a function like the one that `assert_shrink` takes.

    `means` is {start: mean} for each piece, or a loaded Problem. With it, the lemmas that assume
    the clean event are checked on every call that meets their hypotheses. The decorated function
    raises ContractViolation, and its `checks` counts the calls that each rule was checked on.
    """
    decorate = partial(_decorate, SHRINK, _watch_shrink, _terms(level, means))
    return decorate if function is None else decorate(function)


def check_find_jumps(
    function: Callable[..., Any] | None = None, *, level: str = "steps", means: Means | None = None
) -> Any:
    """Like `check_shrink`, for Find-Jumps. Recursive calls are checked as part of the outermost."""
    decorate = partial(_decorate, FIND_JUMPS, _watch_search, _terms(level, means))
    return decorate if function is None else decorate(function)


def _terms(level: str, means: Means | None) -> _Terms:
    if means is None:
        return _Terms(parse_level(level), lambda payoff: None)
    with located("means"):
        pieces = means.instance.pieces if isinstance(means, Problem) else _pieces(means)
    return _Terms(parse_level(level), lru_cache(lambda payoff: Instance(payoff, pieces)))


def _pieces(means: object) -> tuple[Piece, ...]:
    if not isinstance(means, Mapping):
        raise InputError(f"expected {{start: mean}} or a loaded Problem, got {quoted(means)}")
    pieces = tuple(sorted(Piece(_unit(start), _unit(mean)) for start, mean in means.items()))
    if not pieces or pieces[0].start != 0:
        raise InputError("the first piece must start at 0")
    if any(before.mean > after.mean for before, after in pairwise(pieces)):
        raise InputError("the means must not fall")
    return pieces


def _unit(value: object) -> Number:
    number = exact(value)
    if not -DOUBLES <= number <= 1 + DOUBLES:
        raise InputError(f"{value} is outside [0, 1]")
    return number


def _units(names: Sequence[str], values: Sequence[object]) -> list[Number]:
    numbers = []
    for name, value in zip(names, values, strict=False):
        with located(name):
            numbers.append(_unit(value))
    if numbers[0] > numbers[1] + DOUBLES:
        raise InputError(f"left, {values[0]}, is above right, {values[1]}")
    return numbers


def _watch_shrink(terms: _Terms, arguments: list[Any], call: Callable[..., Any]) -> _Watched:
    left, right, left_estimate, right_estimate, best, delta = _units(SHRINK[:6], arguments)
    horizon, ends = arguments[6:]
    with located("payoff"):
        high, low = read_numbers(ends, "(at_zero, at_one)", _unit)
        if high <= low:
            raise InputError(f"must fall, but is {ends}")
    epoch = Epoch(1, delta, ratio(1, parse_horizon(horizon)), Payoff(high, high - low))
    shrinking = Shrinking(Leaf(Interval(left, right), left_estimate, right_estimate), best, epoch)
    result, instance = call(*arguments), terms.truth(epoch.payoff)

    def rules(w: World) -> None:
        shrink_rules.check_call(w, shrinking, read_kept(result), terms.level, instance, DOUBLES)

    return _Watched(result, rules)


def _watch_search(terms: _Terms, arguments: list[Any], call: Callable[..., Any]) -> _Watched:
    left, right, delta = _units(FIND_JUMPS[:3], arguments)
    horizon, estimate = parse_horizon(arguments[3]), arguments[4]
    plays: list[tuple[Any, Any]] = []

    def recorded(action: Any, *more: Any, **named: Any) -> Any:
        plays.append((action, estimate(action, *more, **named)))
        return plays[-1][1]

    result, instance = call(*arguments[:4], recorded), terms.truth(ONE_MINUS_ALPHA)

    def rules(w: World) -> None:
        if horizon > DOUBLE_HORIZON:
            warnings.warn("Find-Jumps is not checked past T = 2**45", stacklevel=4)
            return
        played = [(exact(action), exact(mean)) for action, mean in plays]
        leaves = sorted(read_leaves(result))
        search = Searching(Interval(left, right), delta, ratio(1, horizon), played, leaves)
        means = None if instance is None else lambda action: instance.piece_at(action).mean
        check_search(w, search, terms.level, means, DOUBLES)

    return _Watched(result, rules, plays)


def _decorate(
    parameters: Sequence[str], watch: _Watcher, terms: _Terms, function: Callable[..., Any]
) -> Callable[..., Any]:
    """The function may be a method, and may have more parameters after the ones that are read."""
    name, checks = getattr(function, "__name__", quoted(function)), Counter[str]()
    try:
        form = signature(function)
        first = int(next(iter(form.parameters), "") in ("self", "cls"))
        last = first + len(parameters)
        form.bind_partial(*[None] * last)
    except TypeError:
        raise InputError(f"{name}: expected a function of ({', '.join(parameters)})") from None

    @wraps(function)
    def checked(*given: Any, **named: Any) -> Any:
        __tracebackhide__ = True
        if CHECKING.get():
            return function(*given, **named)
        bound = form.bind(*given, **named)
        bound.apply_defaults()
        arguments = list(bound.args[first:last])

        def call(*read: Any) -> Any:
            token = CHECKING.set(True)
            try:
                result = function(*bound.args[:first], *read, *bound.args[last:], **bound.kwargs)
                return _Spent(result) if isinstance(result, Iterator) else result
            finally:
                CHECKING.reset(token)

        result, rules, plays = watch(terms, arguments, call)
        world, remark = World(), ""
        try:
            rule = world.run(rules)
        except InputError as error:
            rule, remark = "protocol", f": {error}"
        if rule is not None:
            shown = ", ".join("estimate" if callable(x) else repr(x) for x in arguments)
            rows = {"call": f"{name}({shown})", "plays": str(plays or ""), "returned": repr(result)}
            raise ContractViolation(finding(f"✗ {rule}: {RULES[rule]}{remark}", rows), rule)
        checks.update(world.reached)
        return iter(result) if isinstance(result, _Spent) else result

    checked.checks = checks  # type: ignore[attr-defined]
    return checked
