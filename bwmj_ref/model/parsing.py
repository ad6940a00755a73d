"""Numbers from the outside, read exactly (0.1 is 1/10) and within stated limits."""

import re
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Rational, Real
from typing import TypeAlias

from gmpy2 import mpq

from bwmj_ref.model.errors import InputError, located, quoted
from bwmj_ref.model.numbers import Number, as_fraction, show

Numeric: TypeAlias = int | float | Fraction | Decimal | str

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
        raise InputError(
            f"expected a number, got {'null' if value is None else str(value).lower()}"
        )
    elif isinstance(value, Integral):
        number = mpq(int(value))
    elif isinstance(value, Rational):
        number = mpq(value.numerator, value.denominator)
    elif isinstance(value, Real | Decimal):
        number = _parse_text(str(value))
    else:
        raise InputError(f"expected a number, got {quoted(value)}")
    if abs(number) > MAX_MAGNITUDE:
        raise InputError("the number is above the limit of 1e100")
    return number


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


def parse_unit(value: object) -> Number:
    number = parse_number(value)
    if not 0 <= number <= 1:
        raise InputError(f"{quoted(value)} is outside [0, 1]")
    return number


def parse_amount(value: object) -> Number:
    number = parse_number(value)
    if number < 0:
        raise InputError(f"{show(number)} is negative")
    return number


def parse_count(value: object) -> int:
    """A whole number from 1 up."""
    count = as_fraction(parse_number(value))
    if count.denominator != 1 or count < 1:
        raise InputError(f"must be a whole number from 1 up, got {quoted(value)}")
    return count.numerator


def parse_horizon(value: object) -> int:
    with located("horizon"):
        if isinstance(value, str):
            if re.search(r"[,^*]", value):
                raise InputError(f"write {quoted(value)} in the form 1000000, 1_000_000 or 1e6")
            value = re.sub(r"(?<=\d)_(?=\d)", "", value)
        horizon = parse_count(value)
        if horizon > MAX_HORIZON:
            raise InputError(f"must be at most 1e18, got {quoted(value)}")
        return horizon


def parse_seed(value: object) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < 0:
        raise InputError(f"seed: must be a whole number from 0 up, got {quoted(value)}")
    return int(value)
