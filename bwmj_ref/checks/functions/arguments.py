"""The arguments of Optimistic-Shrink and Find-Jumps, as `reference` and the contracts take them.

They are only compared here, so that a solver's numbers pass through as they are. Rounding may take
one a little outside its range. Under CrossHair the exact ranges are a precondition instead.
"""

from collections.abc import Sequence
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import Any, NamedTuple

from bwmj_ref.checks.functions.signatures import FIND_JUMPS, SHRINK, Plain
from bwmj_ref.checks.tolerance import DECISION_ERROR
from bwmj_ref.model.errors import InputError, located
from bwmj_ref.model.numbers import as_fraction
from bwmj_ref.model.parsing import parse_parts, parse_stored, parse_stored_count
from bwmj_ref.model.traced import assume, favour, is_tracing

_STRAY = float(DECISION_ERROR)
_EASY_HORIZON = 64  # The solver often stalls on 1/T while T may be any whole number.


class Arguments(NamedTuple):
    """`units` are the arguments from `left` to `delta`, followed by ℓ(0) and ℓ(1) if given."""

    units: list[Plain]
    horizon: int


def of_shrink(given: Sequence[Any]) -> Arguments:
    with located("payoff"):
        ends = parse_parts(given[7], "(at_zero, at_one)")
    return _read([*SHRINK[:6], "payoff", "payoff"], given[:6], given[6], ends)


def of_find_jumps(given: Sequence[Any]) -> Arguments:
    return _read(FIND_JUMPS[:3], given[:3], given[3], [])


def assume_feedback(mean: Any) -> None:
    """CrossHair makes up the results of `estimate` too."""
    if is_tracing():
        assume(mean >= 0, mean <= 1)


def unit(value: object, name: str) -> Plain:
    """An int, a float or a Fraction in [0, 1], from any kind of number."""
    with located(name):
        if isinstance(value, int | float | Fraction) and not isinstance(value, bool):
            number = value
        else:
            exact = as_fraction(parse_stored(value))
            number = exact if isinstance(value, Rational | Decimal) else float(exact)
        if not (0 <= number <= 1 or -_STRAY <= number <= 1 + _STRAY):
            raise InputError(f"{value} is outside [0, 1]")
    return number


def _read(names: Sequence[str], first: Sequence[Any], horizon: Any, ends: list[Any]) -> Arguments:
    values = [*first, *ends]
    if is_tracing():  # The ranges come first, as a comparison with NaN would split the path.
        assume(horizon >= 1, *(side for x in values for side in (x >= 0, x <= 1)))
        assume(first[0] <= first[1], first[-1] > 0, not ends or _falls_visibly(*ends))
        favour(horizon, _EASY_HORIZON)
        return Arguments(values, horizon)
    units = list(map(unit, values, names))
    if units[0] > units[1] and units[0] - units[1] > _STRAY:
        raise InputError(f"left, {first[0]}, is above right, {first[1]}")
    if ends and units[-2] <= units[-1]:
        raise InputError(f"payoff: must fall, but is ({ends[0]}, {ends[1]})")
    return Arguments(units, parse_stored_count(horizon, "horizon"))


def _falls_visibly(at_zero: Any, at_one: Any) -> Any:
    """CrossHair treats floats as reals, and would print two that are very close as one double."""
    return at_zero > (at_one + _STRAY if isinstance(at_one, float) else at_one)
