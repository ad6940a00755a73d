"""Holds each call of a user's function to the rules, inside the user's own run."""

import warnings
from collections.abc import Awaitable, Callable, Iterable, Sequence
from functools import lru_cache, partial
from inspect import isawaitable
from typing import Any

from bwmj_ref.checks.functions import signatures
from bwmj_ref.checks.functions.rules.names import describe_broken
from bwmj_ref.checks.functions.rules.search_lemmas import check_search
from bwmj_ref.checks.functions.rules.search_steps import Searching
from bwmj_ref.checks.functions.rules.shrink_rules import Shrinking, check_call
from bwmj_ref.checks.functions.signatures import action_of, read_kept, read_leaves
from bwmj_ref.checks.functions.wrapping import Function, Watch, wrapped
from bwmj_ref.checks.tolerance import DECISION_ERROR, DOUBLE_HORIZON
from bwmj_ref.model.actions import ONE_MINUS_ALPHA, Interval, Payoff
from bwmj_ref.model.errors import InputError, located
from bwmj_ref.model.instance import Instance, Piece
from bwmj_ref.model.numbers import Number, ratio
from bwmj_ref.model.parsing import parse_horizon, parse_parts, parse_stored, parse_stored_unit
from bwmj_ref.rji_os.epochs import Epoch
from bwmj_ref.rji_os.find_jumps import Leaf
from bwmj_ref.symbolic.statement import World


class ContractViolation(AssertionError):
    """A call broke the rule or the lemma that `rule` names."""

    def __init__(self, message: str, rule: str = "") -> None:
        super().__init__(message)
        self.rule = rule


class Contract:
    """The level to check at and, for the lemmas of the clean event, the true `pieces`."""

    def __init__(self, level: str, pieces: tuple[Piece, ...] | None) -> None:
        self.level = level
        self.instance = lru_cache(lambda payoff: Instance(payoff, pieces) if pieces else None)

    def on_shrink(self, function: Function) -> Any:
        return wrapped(function, signatures.SHRINK, self._shrink)

    def on_find_jumps(self, function: Function) -> Any:
        return wrapped(function, signatures.FIND_JUMPS, self._find_jumps)

    def _shrink(self, name: str, arguments: list[Any]) -> Watch:
        left, right, *estimates, best, delta = _units(signatures.SHRINK[:6], arguments)
        horizon, ends = arguments[6:]
        with located("payoff"):
            parts = parse_parts(ends, "(at_zero, at_one)")
            high, low = (parse_stored_unit(part, DECISION_ERROR) for part in parts)
            if high <= low:
                raise InputError(f"must fall, but is {ends}")
        epoch = Epoch(1, delta, ratio(1, parse_horizon(horizon)), Payoff(high, high - low))
        given = Shrinking(Leaf(Interval(left, right), *estimates), best, epoch)
        instance = self.instance(epoch.payoff)

        def rules(result: Any, w: World) -> None:
            check_call(w, given, read_kept(result), self.level, instance, DECISION_ERROR)

        return Watch(arguments, partial(_judge, name, arguments, (), rules))

    def _find_jumps(self, name: str, arguments: list[Any]) -> Watch:
        left, right, delta = _units(signatures.FIND_JUMPS[:3], arguments)
        horizon, estimate = parse_horizon(arguments[3]), arguments[4]
        plays: list[tuple[Any, Any]] = []

        def record(action: Any, mean: Any) -> Any:
            plays.append((action, mean))
            return mean

        async def record_later(action: Any, mean: Awaitable[Any]) -> Any:
            return record(action, await mean)

        def recorded(*given: Any, **named: Any) -> Any:
            mean = estimate(*given, **named)
            return (record_later if isawaitable(mean) else record)(
                action_of(given, named, estimate), mean
            )

        instance = self.instance(ONE_MINUS_ALPHA)

        def rules(result: Any, w: World) -> None:
            if horizon > DOUBLE_HORIZON:
                warnings.warn("Find-Jumps is not checked past T = 2**45", stacklevel=6)
                return
            played = [(parse_stored(action), parse_stored(mean)) for action, mean in plays]
            leaves = sorted(read_leaves(result))
            search = Searching(Interval(left, right), delta, ratio(1, horizon), played, leaves)
            means = None if instance is None else lambda action: instance.piece_at(action).mean
            check_search(w, search, self.level, means, DECISION_ERROR)

        return Watch([*arguments[:4], recorded], partial(_judge, name, arguments, plays, rules))


def _units(names: Sequence[str], values: Sequence[object]) -> list[Number]:
    """The first arguments, which lie in [0, 1] and begin with `left` and `right`."""
    numbers = []
    for name, value in zip(names, values, strict=False):
        with located(name):
            numbers.append(parse_stored_unit(value, DECISION_ERROR))
    if numbers[0] > numbers[1] + DECISION_ERROR:
        raise InputError(f"left, {values[0]}, is above right, {values[1]}")
    return numbers


def _judge(
    name: str,
    arguments: Sequence[Any],
    plays: Sequence[tuple[Any, Any]],
    rules: Callable[[Any, World], None],
    result: Any,
) -> Iterable[str]:
    __tracebackhide__ = True
    world, remark = World(), ""
    try:
        rule = world.run(partial(rules, result))
    except InputError as error:
        rule, remark = "protocol", f": {error}"
    if rule is not None:
        shown = ", ".join("estimate" if callable(x) else repr(x) for x in arguments)
        rows = {"plays": str(plays or ""), "returned": repr(result)}
        raise ContractViolation(describe_broken(rule, f"{name}({shown})", rows, remark), rule)
    return world.reached
