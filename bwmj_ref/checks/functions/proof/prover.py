"""Follows a user's function down every path, and trusts no failure that it cannot repeat.

A path that cannot be followed does not end the search, since a refutation elsewhere says more.
"""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from math import floor
from time import process_time
from typing import TypeVar

from bwmj_ref.checks.functions.caller import Caller, Trial
from bwmj_ref.checks.functions.failures import Doubt, Failure
from bwmj_ref.checks.functions.proof.soundness_guard import Escape, Guard
from bwmj_ref.checks.functions.proof.symbolic_float import SymbolicFloat, unwrap
from bwmj_ref.checks.tolerance import DECISION_ERROR, DOUBLE_HORIZON, near
from bwmj_ref.model.numbers import ZERO, Number, as_fraction, ratio
from bwmj_ref.model.parsing import parse_stored
from bwmj_ref.symbolic.solver import OUT_OF_TIME, Abandoned, Condition, Path, paths
from bwmj_ref.symbolic.statement import World

T = TypeVar("T")

_WHOLE_TRIES = 16  # The solver takes T for a real number, so a whole one must be searched for.
_BITS = (0, 1, 2, 3, 4, 6, 8, 12, 20, 32, 48)  # The roundings tried on a counterexample.


class _NoWholeHorizon(Exception):
    """None was found for this path, and it is not known that there is none."""


class ExactCaller(Caller):
    """Hands out SymbolicFloats, and forgives nothing."""

    def __init__(self, guard: Guard) -> None:
        super().__init__(guard.function, ZERO)
        self.guard = guard

    def give(self, number: Number, kind: type = float) -> object:
        return SymbolicFloat(self.guard, number, kind)

    def take(self, value: object) -> Number:
        number = unwrap(self.guard, value)
        return parse_stored(value) if number is None or isinstance(value, bool) else number

    def run(self, call: Callable[[], T]) -> T:
        return self.guard.run(call)


def prove(
    function: Callable[..., object], statements: Sequence[Trial], timeout: float
) -> Failure | Doubt | int:
    """A counterexample, or why there is no proof, or else the number of paths in the proof."""
    guard, count = Guard(function, timeout), 0
    doubts: list[Doubt] = []
    try:
        for statement in statements:
            for path in paths(guard.deadline - process_time()):
                outcome, count = _follow(statement, path, guard), count + 1
                if isinstance(outcome, Failure):
                    return outcome
                doubts += [outcome] if outcome else []
    except Escape as escape:
        doubts.append(escape.doubt)
    except Abandoned as reason:
        late = str(reason) == OUT_OF_TIME
        doubts.append(guard.out_of_time().doubt if late else Doubt(str(reason), guard.place))
    return doubts[0] if doubts else count


def _follow(statement: Trial, path: Path, guard: Guard) -> Failure | Doubt | None:
    caller, doubt = ExactCaller(guard), None
    try:
        rule = path.run(partial(statement, caller))
    except Escape as escape:
        if escape.final:
            raise
        rule, doubt = None, escape.doubt
    if path.trouble is not None:
        raise Abandoned(path.trouble)
    if rule is None and doubt is None:
        step = caller.record.unrealised
        reason = f"the proof of {step} fails, but no epoch was found that breaks it"
        return None if step is None else Doubt(reason, guard.place)

    doubt = doubt or guard.rounded
    try:
        values = _simple_values(path)
    except _NoWholeHorizon:
        return doubt or Doubt(f"{rule} fails, but perhaps only where T is not whole", guard.place)
    if values is None:
        return None
    doubles = {name: ratio(float(value)) for name, value in values.items()}
    if doubt is not None:  # Doubles can settle it, at a horizon that they can hold.
        in_reach = values["horizon"] <= DOUBLE_HORIZON
        return (in_reach and _replay(statement, doubles, Caller(guard.function))) or doubt
    failure = _replay(statement, values, ExactCaller(guard))
    if failure is None:
        return Doubt(f"{rule} fails, but perhaps only on irrational inputs", guard.place)
    rounding = Caller(guard.function, ZERO)
    _replay(statement, doubles, rounding)
    one, other = ((x.returned, x.plays) for x in (rounding.record, failure.record))
    same_end = bool(rounding.record.error) == bool(failure.record.error)
    shows_on_doubles = doubles == values and same_end and _alike(one, other)
    return failure._replace(doubles=shows_on_doubles, proof=True)


def _replay(statement: Trial, values: Mapping[str, Number], caller: Caller) -> Failure | None:
    """A path that was cut short has no values for the later draws."""
    rule = World(lambda name: values.get(name, ZERO)).run(partial(statement, caller))
    return None if rule is None else Failure(rule, caller.record)


def _alike(one: object, other: object) -> bool:
    """Whether two results differ by no more than rounding."""
    if isinstance(one, Sequence) and isinstance(other, Sequence):
        return len(one) == len(other) and all(map(_alike, one, other))
    if one is None or other is None:
        return one is other
    return near(parse_stored(one), parse_stored(other), DECISION_ERROR)


def _simple_values(path: Path) -> dict[str, Number] | None:
    """Inputs that take this path, as round as can be. None if it needs a T that is not whole."""
    values = _with_whole_horizon(path)
    if values is None:
        return None
    pinned: list[Condition] = []
    for name in path.drawn:
        for value in _roundings(values[name]) if name != "horizon" else [values[name]]:
            found = path.example(*pinned, path.equal(name, value), hurried=True)
            if found is not None:
                values = found
                break
        pinned.append(path.equal(name, values[name]))
    return values


def _with_whole_horizon(path: Path) -> dict[str, Number] | None:
    """A power of two if it can be, since 1/T is then a double."""
    gaps: list[Condition] = []
    for _ in range(_WHOLE_TRIES):
        values = path.example(*gaps)
        if values is None:
            return None
        below = floor(as_fraction(values["horizon"]))
        powers = [] if gaps else [4, 16, 2, 1, 64, 1024, 2 ** below.bit_length()]
        for horizon in (*powers, below, below + 1):
            if values := path.example(path.equal("horizon", horizon), hurried=True):
                return values
        gaps.append(path.outside("horizon", below, below + 1))
    raise _NoWholeHorizon


def _roundings(value: Number) -> list[Number]:
    floors = [(floor(as_fraction(value) * 2**bits), 2**bits) for bits in _BITS]
    return list(dict.fromkeys(ratio(k + up, scale) for k, scale in floors for up in (0, 1)))
