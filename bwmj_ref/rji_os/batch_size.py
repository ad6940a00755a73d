"""Lines 1 and 2 of Algorithm 2: N = ⌈(8/Δ²)·ln(4T/δ)⌉, with δ = 1/T and Δ = 2⁻ʲ."""

from decimal import Context
from fractions import Fraction
from functools import lru_cache
from math import ceil


@lru_cache(maxsize=1024)
def batch_size(horizon: int, epoch: int, digits: int = 40) -> int:
    """The exact N. The logarithm is irrational, so enough digits always settle the ceiling."""
    context = Context(prec=digits)
    logarithm = context.ln(4 * horizon * horizon)  # Correctly rounded: its neighbours bracket it.
    low, high = (
        ceil((8 << 2 * epoch) * Fraction(bound))
        for bound in (context.next_minus(logarithm), context.next_plus(logarithm))
    )
    return low if low == high else batch_size(horizon, epoch, digits + digits)
