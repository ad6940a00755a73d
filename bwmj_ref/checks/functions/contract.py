"""Holds each call of a user's function to the rules, inside the user's own run."""

import warnings
from collections.abc import Awaitable, Callable, Iterable, Sequence
from functools import lru_cache, partial
from inspect import isawaitable
from typing import Any

from bwmj_ref.checks.functions import signatures
from bwmj_ref.checks.functions.arguments import assume_feedback, of_find_jumps, of_shrink
from bwmj_ref.checks.functions.rules.names import describe_broken
from bwmj_ref.checks.functions.rules.search_lemmas import check_search
from bwmj_ref.checks.functions.rules.search_steps import Searching
from bwmj_ref.checks.functions.rules.shrink_rules import Shrinking, check_call
from bwmj_ref.checks.functions.signatures import action_of, read_kept, read_leaves
from bwmj_ref.checks.functions.wrapping import Function, Watch, wrapped
from bwmj_ref.checks.tolerance import DECISION_ERROR, DOUBLE_HORIZON
from bwmj_ref.lemmas.claims import Factors
from bwmj_ref.lemmas.statements import factors_of
from bwmj_ref.model.actions import ONE_MINUS_ALPHA, Interval, Payoff
from bwmj_ref.model.errors import InputError
from bwmj_ref.model.instance import Instance, Piece
from bwmj_ref.model.parsing import parse_stored
from bwmj_ref.model.traced import assume, concretely
from bwmj_ref.rji_os.epochs import Epoch
from bwmj_ref.rji_os.find_jumps import Leaf
from bwmj_ref.rji_os.tuning import Tuning
from bwmj_ref.symbolic.statement import World


class ContractViolation(AssertionError):
    """A call broke the rule or the lemma that `rule` names."""

    def __init__(self, message: str, rule: str = "") -> None:
        super().__init__(message)
        self.rule = rule


class Contract:
    """The level to check at and, for the lemmas of the clean event, the true `pieces`."""

    def __init__(self, level: str, pieces: tuple[Piece, ...] | None, tuning: Tuning) -> None:
        self.level, self.tuning, self.factors = level, tuning, factors_of(tuning)
        self.instance = lru_cache(lambda payoff: Instance(payoff, pieces) if pieces else None)

    def on_shrink(self, function: Function) -> Any:
        return wrapped(function, signatures.SHRINK, self._shrink)

    def on_find_jumps(self, function: Function) -> Any:
        return wrapped(function, signatures.FIND_JUMPS, self._find_jumps)

    def _shrink(self, name: str, arguments: list[Any]) -> Watch:
        units, horizon = of_shrink(arguments)
        left, right, *estimates, best, delta, high, low = map(parse_stored, units)
        epoch = Epoch(1, delta, 1 / parse_stored(horizon), Payoff(high, high - low))
        given = Shrinking(
            Leaf(Interval(left, right), *estimates), best, epoch, self.tuning, self.factors
        )
        instance = self.instance(epoch.payoff)

        def rules(result: Any, w: World) -> None:
            check_call(w, given, read_kept(result), self.level, instance, DECISION_ERROR)

        return Watch(arguments, partial(_judge, self.factors, name, arguments, (), rules))

    def _find_jumps(self, name: str, arguments: list[Any]) -> Watch:
        (units, horizon), estimate = of_find_jumps(arguments), arguments[4]
        left, right, delta = map(parse_stored, units)
        plays: list[tuple[Any, Any]] = []

        def record(action: Any, mean: Any) -> Any:
            assume_feedback(mean)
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
            assume(horizon <= DOUBLE_HORIZON)
            if horizon > DOUBLE_HORIZON:
                warnings.warn("Find-Jumps is not checked past T = 2**45", stacklevel=6)
                return
            played = [(parse_stored(action), parse_stored(mean)) for action, mean in plays]
            leaves, resolution = sorted(read_leaves(result)), 1 / parse_stored(horizon)
            search = Searching(Interval(left, right), delta, resolution, played, leaves)
            means = None if instance is None else lambda action: instance.piece_at(action).mean
            check_search(
                w, search, self.level, means, DECISION_ERROR, self.tuning.shared, self.factors
            )

        return Watch(
            [*arguments[:4], recorded], partial(_judge, self.factors, name, arguments, plays, rules)
        )


def _judge(
    factors: Factors,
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
        numbers = [x for x in arguments if not callable(x)]
        text = concretely(_describe, factors, name, numbers, plays, result, rule, remark)
        raise ContractViolation(text, rule)
    return world.reached


def _describe(
    factors: Factors,
    name: str,
    numbers: list[Any],
    plays: object,
    result: object,
    rule: str,
    remark: str,
) -> str:
    is_shrink = len(numbers) == len(signatures.SHRINK)
    call = f"{name}({', '.join([*map(repr, numbers), *([] if is_shrink else ['estimate'])])})"
    order = ", ".join(signatures.SHRINK if is_shrink else signatures.FIND_JUMPS)
    rows = {"read as": f"({order})", "plays": str(plays or ""), "returned": repr(result)}
    return describe_broken(rule, call, rows, remark, factors)
