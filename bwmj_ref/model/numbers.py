"""Exact numbers.

The algorithms and lemmas use only the operations of an ordered field, so the same code runs on
GMP rationals in a simulation and on solver terms in a proof. The public API hands out Fractions.
"""

from __future__ import annotations

from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from fractions import Fraction
from typing import Protocol, SupportsFloat

from gmpy2 import mpq


class Number(Protocol):
    """An element of an ordered field."""

    def __add__(self, other: Number | int, /) -> Number: ...
    def __radd__(self, other: int, /) -> Number: ...
    def __sub__(self, other: Number | int, /) -> Number: ...
    def __rsub__(self, other: int, /) -> Number: ...
    def __mul__(self, other: Number | int, /) -> Number: ...
    def __rmul__(self, other: int, /) -> Number: ...
    def __truediv__(self, other: Number | int, /) -> Number: ...
    def __rtruediv__(self, other: int, /) -> Number: ...
    def __neg__(self) -> Number: ...
    def __abs__(self) -> Number: ...
    def __eq__(self, other: object, /) -> bool: ...
    def __hash__(self) -> int: ...
    def __lt__(self, other: Number | int, /) -> bool: ...
    def __le__(self, other: Number | int, /) -> bool: ...
    def __gt__(self, other: Number | int, /) -> bool: ...
    def __ge__(self, other: Number | int, /) -> bool: ...
    def __float__(self) -> float: ...


def ratio(numerator: Number | Fraction | float, denominator: int = 1) -> Number:
    """The exact quotient. A float counts as the binary fraction that it stores."""
    return mpq(numerator) / denominator


ZERO = ratio(0)
ONE = ratio(1)


def clamp(value: Number, low: Number = ZERO, high: Number = ONE) -> Number:
    return min(max(value, low), high)


def ceiling(value: Number) -> int:
    exact = mpq(value)
    return int(-(-exact.numerator // exact.denominator))


def as_fraction(value: Number | int) -> Fraction:
    exact = mpq(value)
    return Fraction(int(exact.numerator), int(exact.denominator))


def as_decimal(value: Number) -> str | None:
    """The full decimal expansion, or None when it does not end."""
    exact = mpq(value)
    if exact.denominator == 1:
        return str(exact)
    places = exact.denominator.bit_length()
    shifted = abs(exact) * mpq(10) ** places
    if shifted.denominator != 1:
        return None
    digits = str(shifted).rjust(places + 1, "0")
    return f"{'-' if exact < 0 else ''}{digits[:-places]}.{digits[-places:].rstrip('0')}"


def as_ratio(value: Number | Fraction | int) -> str:
    """The "p/q" form, with q even when it is 1."""
    exact = mpq(value)
    return f"{exact.numerator}/{exact.denominator}"


def show_towards(value: Number | Fraction | float, direction: float, digits: int = 15) -> str:
    """Exact if so many digits will do. If not, rounded up or down, by the sign of `direction`."""
    context = Context(digits, ROUND_CEILING if direction > 0 else ROUND_FLOOR)
    rounded = context.divide(*as_fraction(ratio(value)).as_integer_ratio()).normalize(context)
    return f"{rounded:,f}" if -7 <= rounded.adjusted() < 15 else f"{rounded:e}"


def show(value: SupportsFloat, digits: int = 6) -> str:
    return f"{float(value):,.{digits}g}"
