"""Calls a user's function, on doubles or on exact numbers, and keeps a record of the last call."""

import linecache
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from traceback import walk_tb
from types import CodeType, FrameType
from typing import Any, TypeAlias, TypeVar

from bwmj_ref.checks.functions.rules import search_steps, shrink_rules
from bwmj_ref.checks.functions.rules.search_steps import MeanAt, Searching
from bwmj_ref.checks.functions.rules.shrink_rules import Shrinking
from bwmj_ref.checks.functions.signatures import UNDER_TEST, action_of, read_kept, read_leaves
from bwmj_ref.checks.tolerance import DECISION_ERROR
from bwmj_ref.model.actions import Interval
from bwmj_ref.model.errors import InputError
from bwmj_ref.model.numbers import ONE, ZERO, Number
from bwmj_ref.model.parsing import parse_stored
from bwmj_ref.rji_os.find_jumps import Leaf
from bwmj_ref.symbolic.reachability import is_library
from bwmj_ref.symbolic.statement import Refuted, Unmet, World

T = TypeVar("T")


@dataclass
class CallRecord:
    """One call, in exact numbers. `plays` is None for Optimistic-Shrink."""

    arguments: Sequence[object] = ()
    plays: list[tuple[Number, Number]] | None = None
    returned: object = None
    error: str = ""
    pseudocode: Callable[..., object] = list
    means: Sequence[tuple[Number, Number]] = field(default_factory=list)
    other_leaf: object = None
    spelt: tuple[str, MeanAt] | None = None  # A short `estimate` that gives the plays, as Python.
    unrealised: str | None = None  # A lemma whose step failed, in no epoch that could be built.


class _Stop(BaseException):
    """Ends a search from inside `estimate`, past any `except Exception`."""


class Caller:
    """Hands the function doubles. A proof overrides `give`, `take` and `run`."""

    def __init__(self, function: Callable[..., object], error: Number = DECISION_ERROR) -> None:
        self.function, self.error, self.record = function, error, CallRecord()

    def give(self, number: Number, kind: type = float) -> object:
        return kind(number)

    def take(self, value: object) -> Number:
        return parse_stored(value)

    def run(self, call: Callable[[], T]) -> T:
        return call()

    def shrink(self, horizon: Number, call: Shrinking) -> Interval | None:
        (interval, *estimates), best, (_, delta, _, payoff), *_ = call
        numbers, ends = [*interval, *estimates, best, delta], (payoff(ZERO), payoff(ONE))
        pseudocode = partial(shrink_rules.reference, call)
        self.record = CallRecord([*numbers, horizon, ends], pseudocode=pseudocode)

        def work() -> Interval | None:
            arguments = *map(self.give, numbers), self.give(horizon, int), (*map(self.give, ends),)
            return self._read(read_kept, self.function(*arguments))

        try:
            return self._guarded(work)
        except Refuted as refuted:
            if isinstance(refuted.__context__, AssertionError | ValueError):
                # The function may refuse a call that no epoch makes. This then raises Unmet.
                shrink_rules.assume_possible(World(), call, self.error)
            raise

    def find_jumps(
        self,
        interval: Interval,
        delta: Number,
        horizon: Number,
        feedback: MeanAt,
        most_plays: int,
        spelt: tuple[str, MeanAt] | None = None,
    ) -> Searching:
        plays: list[tuple[Number, Number]] = []
        search = Searching(interval, delta, 1 / horizon, plays, [])
        pseudocode = partial(search_steps.reference, search)
        self.record = CallRecord(
            [*interval, delta, horizon], plays, pseudocode=pseudocode, spelt=spelt
        )
        stopped: list[Exception] = []

        def estimate(*given: object, **named: object) -> object:
            if len(given) + len(named) != 1:
                raise TypeError("estimate() takes one argument, the action")
            action = action_of(given, named)
            try:
                if len(plays) == most_plays:
                    raise Refuted("search-ends")
                point = self._read(lambda value, take: take(value), action)
                plays.append((point, feedback(point)))
            except (Refuted, Unmet) as reason:
                stopped.append(reason)
                raise _Stop from None
            return self.give(plays[-1][1])

        def work() -> list[Leaf]:
            try:
                numbers = *map(self.give, (*interval, delta)), self.give(horizon, int)
                found = self.function(*numbers, estimate)
                found = list(found) if isinstance(found, Iterator) else found
                return self._read(read_leaves, found)
            finally:
                if stopped:
                    raise stopped[0]

        return search._replace(leaves=sorted(self._guarded(work)))

    def _read(self, reader: Callable[[Any, Any], T], value: object) -> T:
        try:
            return reader(value, self.take)
        except InputError as error:
            self.record.error = str(error)
            raise Refuted("protocol") from None

    def _guarded(self, work: Callable[[], T]) -> T:
        token = UNDER_TEST.set(True)
        try:
            self.record.returned = result = self.run(work)
        except (Refuted, Unmet):
            raise
        except (Exception, SystemExit) as error:
            lines = [(f.f_code, line) for f, line in walk_tb(error.__traceback__) if is_users(f)]
            self.record.error = f"{type(error).__name__}: {error}"
            self.record.error += f", at {place_of(*lines[-1])}" if lines else ""
            raise Refuted("crash") from None
        finally:
            UNDER_TEST.reset(token)
        return result


def is_users(frame: FrameType) -> bool:
    module = frame.f_globals.get("__name__") or ""
    return not is_library(module) and not module.startswith(("bwmj_ref.", "namedtuple_"))


def place_of(code: CodeType, line: int) -> str:
    text = linecache.getline(code.co_filename, line).strip()
    return f"{code.co_filename}:{line}" + (text and f": {text}")


# Makes one call and holds it to the rules. A case draws nothing, and a proof draws every input.
Trial: TypeAlias = Callable[[Caller, World], None]
