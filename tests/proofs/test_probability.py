"""The exact check of the clean event's probability."""

from fractions import Fraction

from bwmj_ref.rji_os.batch_size import batch_size
from proofs_check import probability


def test_the_probabilistic_check_can_fail():
    assert probability.binomial_tail(4, Fraction(1, 3), Fraction(1, 5)) == Fraction(16 + 8 + 1, 81)
    for error in (-1, 1):
        assert next(probability.failures(lambda t, j, error=error: batch_size(t, j) + error))
    assert "the tail is" in next(probability.tail_failures(lambda t, j: batch_size(t, j) // 2))
