"""Lines 1 and 2 of Algorithm 2: N = ⌈(8/Δ²)·ln(4T/δ)⌉, with δ = 1/T and Δ = 2⁻ʲ."""

from bwmj_ref.model.logarithm import logarithm
from bwmj_ref.model.numbers import Number, ceiling
from bwmj_ref.rji_os.tuning import PAPER

_DIGITS = 40  # pragma: no mutate (any start gives the same N)


def batch_size(
    horizon: int, epoch: int, factor: Number = PAPER.batch, digits: int = _DIGITS
) -> int:
    """The exact N, with `factor` for the 8. The logarithm is irrational, so the loop ends."""
    least, most = _bounds(horizon, factor * 4**epoch, digits)
    while least != most:
        digits += digits
        least, most = _bounds(horizon, factor * 4**epoch, digits)
    return least


def _bounds(horizon: int, scale: Number, digits: int) -> tuple[int, int]:
    low, high = logarithm(4 * horizon**2, digits)
    return ceiling(scale * low), ceiling(scale * high)
