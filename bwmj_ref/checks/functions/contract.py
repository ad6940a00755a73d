"""Holds each call of a user's function to the rules, inside the user's own run."""

import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache, wraps
from inspect import signature
from typing import Any, NamedTuple, TypeAlias

from bwmj_ref.checks.functions import signatures
from bwmj_ref.checks.functions.rules.names import describe_broken
from bwmj_ref.checks.functions.rules.search_lemmas import check_search
from bwmj_ref.checks.functions.rules.search_steps import Searching
from bwmj_ref.checks.functions.rules.shrink_rules import Shrinking, check_call
from bwmj_ref.checks.functions.signatures import CHECKING, read_kept, read_leaves
from bwmj_ref.checks.tolerance import DECISION_ERROR, DOUBLE_HORIZON
from bwmj_ref.model.actions import ONE_MINUS_ALPHA, Interval, Payoff
from bwmj_ref.model.errors import InputError, located, quoted
from bwmj_ref.model.instance import Instance, Piece
from bwmj_ref.model.numbers import Number, ratio
from bwmj_ref.model.parsing import parse_horizon, parse_parts, parse_stored, parse_stored_unit
from bwmj_ref.rji_os.epochs import Epoch
from bwmj_ref.rji_os.find_jumps import Leaf
from bwmj_ref.symbolic.statement import World

Function: TypeAlias = Callable[..., Any]


class ContractViolation(AssertionError):
    """A call broke the rule or the lemma that `rule` names."""

    def __init__(self, message: str, rule: str = "") -> None:
        super().__init__(message)
        self.rule = rule


class _Spent(list[Any]):
    """The items of an iterator, which a check has to run to its end."""


class _Watched(NamedTuple):
    """A finished call: its result, the rules to hold that to, and the plays that it made."""

    result: Any
    rules: Callable[[World], None]
    plays: Sequence[tuple[Any, Any]] = ()


class Contract:
    """The level to check at and, for the lemmas of the clean event, the true `pieces`."""

    def __init__(self, level: str, pieces: tuple[Piece, ...] | None) -> None:
        self.level = level
        self.instance = lru_cache(lambda payoff: Instance(payoff, pieces) if pieces else None)

    def on_shrink(self, function: Function) -> Function:
        return _decorate(function, signatures.SHRINK, self._shrink)

    def on_find_jumps(self, function: Function) -> Function:
        return _decorate(function, signatures.FIND_JUMPS, self._find_jumps)

    def _shrink(self, arguments: list[Any], call: Function) -> _Watched:
        left, right, *estimates, best, delta = _units(signatures.SHRINK[:6], arguments)
        horizon, ends = arguments[6:]
        with located("payoff"):
            parts = parse_parts(ends, "(at_zero, at_one)")
            high, low = (parse_stored_unit(part, DECISION_ERROR) for part in parts)
            if high <= low:
                raise InputError(f"must fall, but is {ends}")
        epoch = Epoch(1, delta, ratio(1, parse_horizon(horizon)), Payoff(high, high - low))
        given = Shrinking(Leaf(Interval(left, right), *estimates), best, epoch)
        result, instance = call(*arguments), self.instance(epoch.payoff)

        def rules(w: World) -> None:
            check_call(w, given, read_kept(result), self.level, instance, DECISION_ERROR)

        return _Watched(result, rules)

    def _find_jumps(self, arguments: list[Any], call: Function) -> _Watched:
        left, right, delta = _units(signatures.FIND_JUMPS[:3], arguments)
        horizon, estimate = parse_horizon(arguments[3]), arguments[4]
        plays: list[tuple[Any, Any]] = []

        def recorded(action: Any, *more: Any, **named: Any) -> Any:
            plays.append((action, estimate(action, *more, **named)))
            return plays[-1][1]

        result, instance = call(*arguments[:4], recorded), self.instance(ONE_MINUS_ALPHA)

        def rules(w: World) -> None:
            if horizon > DOUBLE_HORIZON:
                warnings.warn("Find-Jumps is not checked past T = 2**45", stacklevel=4)
                return
            played = [(parse_stored(action), parse_stored(mean)) for action, mean in plays]
            leaves = sorted(read_leaves(result))
            search = Searching(Interval(left, right), delta, ratio(1, horizon), played, leaves)
            means = None if instance is None else lambda action: instance.piece_at(action).mean
            check_search(w, search, self.level, means, DECISION_ERROR)

        return _Watched(result, rules, plays)


def _units(names: Sequence[str], values: Sequence[object]) -> list[Number]:
    """The first arguments, which lie in [0, 1] and begin with `left` and `right`."""
    numbers = []
    for name, value in zip(names, values, strict=False):
        with located(name):
            numbers.append(parse_stored_unit(value, DECISION_ERROR))
    if numbers[0] > numbers[1] + DECISION_ERROR:
        raise InputError(f"left, {values[0]}, is above right, {values[1]}")
    return numbers


def _decorate(
    function: Function, parameters: Sequence[str], watch: Callable[[list[Any], Function], _Watched]
) -> Function:
    """`watch` gets the arguments for `parameters`, and a way to make the call with them.

    The function may be a method, and may have more parameters after those.
    """
    name, checks = getattr(function, "__name__", quoted(function)), Counter[str]()
    try:
        form = signature(function)
        first = 1 if next(iter(form.parameters), "") in ("self", "cls") else 0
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

        result, rules, plays = watch(arguments, call)
        world, remark = World(), ""
        try:
            rule = world.run(rules)
        except InputError as error:
            rule, remark = "protocol", f": {error}"
        if rule is not None:
            shown = ", ".join("estimate" if callable(x) else repr(x) for x in arguments)
            rows = {"plays": str(plays or ""), "returned": repr(result)}
            raise ContractViolation(describe_broken(rule, f"{name}({shown})", rows, remark), rule)
        checks.update(world.reached)
        return iter(result) if isinstance(result, _Spent) else result

    checked.checks = checks  # type: ignore[attr-defined]
    return checked
