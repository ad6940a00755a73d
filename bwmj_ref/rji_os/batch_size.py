"""Lines 1 and 2 of Algorithm 2: N = ⌈(8/Δ²)·ln(4T/δ)⌉, with δ = 1/T and Δ = 2⁻ʲ."""

from decimal import Context
from fractions import Fraction
from functools import lru_cache
from math import ceil

_DIGITS = 40  # pragma: no mutate (any start gives the same N)


def batch_size(horizon: int, epoch: int, digits: int = _DIGITS) -> int:
    """The exact N. The logarithm is irrational, so enough digits always settle the ceiling."""
    sizes = {ceil(8 * 4**epoch * bound) for bound in _logarithm(4 * horizon**2, digits)}
    size: int = sizes.pop()
    return batch_size(horizon, epoch, digits + digits) if sizes else size


@lru_cache
def _logarithm(value: int, digits: int) -> tuple[Fraction, Fraction]:
    """Bounds on ln(value). Decimal rounds it correctly, so the two neighbours bracket it."""
    context = Context(prec=digits)
    logarithm = context.ln(value)
    return Fraction(context.next_minus(logarithm)), Fraction(context.next_plus(logarithm))
