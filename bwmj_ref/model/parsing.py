"""Numbers from the outside, read exactly (0.1 is 1/10) and within stated limits."""

import re
from collections.abc import Collection, Iterable
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Rational, Real
from typing import SupportsIndex, TypeAlias

from gmpy2 import mpq

from bwmj_ref.model.errors import InputError, located, quoted
from bwmj_ref.model.numbers import Number, as_fraction, show
from bwmj_ref.model.traced import Traced, concretely, is_symbolic

Numeric: TypeAlias = SupportsIndex | float | Fraction | Decimal | str

DOUBLE_HORIZON = 2**45  # Past this, the rounding of doubles is no longer small beside 1/T.
MAX_HORIZON = 10**18
MAX_DIGITS = 10_000
MAX_EXPONENT = 400  # Every double fits.
MAX_MAGNITUDE = 10**100  # Times any horizon, still a finite double in a report.

_DECIMAL = re.compile(r"([+-]?)(?=\.?\d)(\d*)\.?(\d*)(?:[eE]([+-]?\d+))?", re.ASCII)
_RATIO = re.compile(r"\+?(-?\d+) ?/ ?(\d+)", re.ASCII)


def parse_number(value: object) -> Number:
    """Read a number or its text. A float counts as the decimal that it prints as."""
    number: Number
    if isinstance(value, str):
        number = _parse_text(value.strip())
    elif isinstance(value, bool) or value is None:
        as_in_json = "null" if value is None else str(value).lower()
        raise InputError(f"expected a number, got {as_in_json}")
    elif isinstance(value, Integral):
        number = mpq(int(value))
    elif isinstance(value, Rational):
        number = mpq(value.numerator, value.denominator)
    elif isinstance(value, Real | Decimal):
        number = _parse_text(str(value))
    else:
        raise _no_number(value)
    if abs(number) > MAX_MAGNITUDE:
        raise InputError("the number is above the limit of 1e100")
    return number


def _no_number(value: object) -> InputError:
    """Text, or an array of no dimensions, may print just as a number does."""
    shown = quoted(value)
    kind = f", of type {type(value).__name__}" if _DECIMAL.fullmatch(shown[1:-1]) else ""
    return InputError(f"expected a number, got {shown}{kind}")


def _parse_text(text: str) -> Number:
    if len(text) > MAX_DIGITS:
        raise InputError(f"the number is longer than the limit of {MAX_DIGITS:,} digits")
    if match := _DECIMAL.fullmatch(text):
        sign, whole, decimals, exponent = match.groups("0")
        if len(exponent) > 9 or abs(int(exponent)) > MAX_EXPONENT:
            raise InputError(f"{quoted(text)} has an exponent past the limit of ±{MAX_EXPONENT}")
        size = mpq(whole + decimals) * mpq(10) ** (int(exponent) - len(decimals))
        return -size if sign == "-" else size
    if match := _RATIO.fullmatch(text):
        if mpq(match[2]) == 0:
            raise InputError(f"{quoted(text)} divides by zero")
        return mpq(match[1]) / mpq(match[2])
    raise InputError(f"{quoted(text)} is not a finite number")


def parse_stored(value: object) -> Number:
    """Read a number that a user's code holds. A float counts as the binary fraction it stores."""
    if is_symbolic(value) and isinstance(value, int | float | Fraction):
        return Traced(value)
    if isinstance(value, Integral) and not isinstance(value, bool):
        return mpq(int(value))
    if isinstance(value, bool) or not hasattr(value, "as_integer_ratio"):
        raise _no_number(value)
    try:
        return mpq(*value.as_integer_ratio())
    except (ValueError, OverflowError):
        raise InputError(f"{value} is not a finite number") from None


def parse_unit(value: object) -> Number:
    number = parse_number(value)
    if not 0 <= number <= 1:
        raise InputError(f"{quoted(value)} is outside [0, 1]")
    return number


def parse_stored_unit(value: object, error: Number) -> Number:
    """A stored number in [0, 1], or one that rounding has taken up to `error` outside."""
    number = parse_stored(value)
    if not -error <= number <= 1 + error:
        raise InputError(f"{value} is outside [0, 1]")
    return number


def parse_amount(value: object) -> Number:
    number = parse_number(value)
    if number < 0:
        raise InputError(f"{show(number)} is negative")
    return number


def parse_count(value: object, least: int = 1) -> int:
    count = as_fraction(parse_number(value))
    if count.denominator != 1 or count < least:
        raise InputError(f"must be a whole number from {least} up, got {quoted(value)}")
    return count.numerator


def parse_whole(value: object, name: str, least: int = 1, most: int = MAX_MAGNITUDE) -> int:
    """The count in the flag or argument `name`, which may be typed as 1000000, 1_000_000 or 1e6."""
    with located(name):
        count = parse_count(_as_typed(value), least)
        if count > most:
            limit = "1e18" if most == MAX_HORIZON else f"{most:,}"
            raise InputError(f"must be at most {limit}, got {quoted(value)}")
        return count


def parse_stored_count(value: object, name: str, least: int = 1) -> int:
    """A count that a user's code holds. An int is only compared, as it may be a solver's."""
    if isinstance(value, int) and not isinstance(value, bool) and value >= least:
        return value
    return parse_whole(concretely(lambda picked: picked, value), name, least)


def parse_horizon(value: object) -> int:
    return parse_whole(value, "horizon", most=MAX_HORIZON)


def parse_float(value: object, name: str, least: float = 0, most: float = 1e100) -> float:
    """The amount in the flag or argument `name`, such as a number of seconds."""
    with located(name):
        amount = float(parse_amount(_as_typed(value)))
        if not least <= amount <= most:
            raise InputError(f"must be from {least:g} to {most:g}, got {quoted(value)}")
        return amount


def _as_typed(value: object) -> object:
    if not isinstance(value, str):
        return value
    if re.search(r"[,^*]", value):
        raise InputError(f"write {quoted(value)} in the form 1000000, 1_000_000 or 1e6")
    in_ascii = re.sub(r"\d", lambda digit: str(int(digit[0])), value)
    return re.sub(r"(?<=\d)_(?=\d)", "", in_ascii)


def parse_seed(value: object) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < 0:
        raise InputError(f"seed: must be a whole number from 0 up, got {quoted(value)}")
    return int(value)


def parse_choice(value: object, name: str, choices: Collection[str]) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name}: {quoted(value)} is not one of {', '.join(choices)}")
    return value


def parse_parts(value: object, form: str) -> list[object]:
    """The items of a tuple or list. `form` names them, with commas between: "(left, right)"."""
    parts = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else []
    if len(parts) != form.count(",") + 1:
        raise InputError(f"expected {form}, got {quoted(value)}")
    return parts
