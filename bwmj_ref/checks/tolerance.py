"""The allowances for rounding: how far correct code in doubles can be from exact arithmetic.

docs/reference/rules.md derives those of level `steps`. A function that takes an `error`
forgives nothing when it is 0, as it is in a proof.
"""

from math import ceil, log
from numbers import Rational
from typing import NamedTuple

from bwmj_ref.lemmas.ledger import Claim
from bwmj_ref.model.actions import Interval
from bwmj_ref.model.numbers import ZERO, Number, ratio
from bwmj_ref.model.parsing import DOUBLE_HORIZON as DOUBLE_HORIZON
from bwmj_ref.rji_os.batch_size import batch_size

ROUNDOFF = ratio(1, 2**53)  # The error of one operation on numbers up to 1.
_DECISION_ROUNDINGS = 32
DECISION_ERROR = _DECISION_ROUNDINGS * ROUNDOFF  # The error of one test of the pseudocode.
LEMMA_ERROR = 4 * DECISION_ERROR  # A lemma also rests on the tests and estimates before it.


def near(one: Number, other: Number, error: Number) -> bool:
    return one is other or (abs(one - other) <= error if error > 0 else one == other)


def narrowness(interval: Interval, resolution: Number, error: Number) -> list[bool]:
    """Whether the interval is narrow: both answers, if rounding may decide."""
    width = interval.right - interval.left
    narrow = width <= resolution
    if error == 0 or not near(width, resolution, error):
        return [narrow]
    is_exact_tie = width == resolution == ratio(float(resolution))  # Then nothing is rounded.
    return [narrow] if is_exact_tie else [narrow, not narrow]


def error_of(*numbers: object, allowed: Number = LEMMA_ERROR) -> Number:
    """What to forgive in a claim about these numbers: nothing, unless one of them is a float."""
    return ZERO if all(isinstance(number, Rational) for number in numbers) else allowed


def holds(claim: Claim | None, error: Number = ZERO) -> bool:
    return claim is None or claim[0] <= claim[1] + error


def estimate_error(plays: int) -> Number:
    """The error of a reported estimate that was summed from so many plays."""
    return LEMMA_ERROR + 2 * plays * ROUNDOFF


class Tolerance(NamedTuple):
    """How the oracle matches played actions to the ends of intervals, at level `steps`.

    An end is known only within a range, which is an Interval here. `unit` is the error of one
    operation, `action` that of a played action, and `logged` what a log's rounding adds to it.
    No end that fits a play is further from it than `reach`.
    """

    horizon: int
    unit: Number
    action: Number
    logged: Number
    reach: Number

    @property
    def blur(self) -> Number:
        """Two ends that are this close may look alike."""
        return 4 * (self.action + self.logged)

    @property
    def is_blurred(self) -> bool:
        """Whether even the ends of a wide interval may look alike."""
        return self.blur * self.horizon > 1

    def decision(self, pieces: int) -> Number:
        """The error on a comparison of estimates, each summed from at most `pieces` totals."""
        return (_DECISION_ROUNDINGS + 4 * (pieces - 1)) * self.unit

    def admits(self, end: Interval, action: Number) -> bool:
        low, high = end
        if low <= action <= high:
            return True
        reach = self.action + self.logged
        return low - reach <= action <= high + reach

    def learn(self, end: Interval, action: Number) -> Interval:
        """Where an end is known to lie once it has been played, so that errors do not add up.

        An exact end stays so if it was played as that very double.
        """
        low, high = end
        if self.logged or (low == high and (low == action or low == float(action))):
            return end
        return Interval(action - self.action, action + self.action)

    def middle(self, left: Interval, right: Interval) -> Interval:
        """The midpoint of two ends. Between exact ends it is exact, while a double can hold it."""
        low, high = (left.left + right.left) / 2, (left.right + right.right) / 2
        if low == high and self.logged == 0 and low == float(low):
            return Interval(low, high)
        return Interval(low - self.unit, high + self.unit)

    def batch_sizes(self, epoch: int) -> list[int]:
        """N, and its neighbours where (8/Δ²)·ln(4T²) is within rounding of a whole number."""
        exact = batch_size(self.horizon, epoch)
        if self.unit < ROUNDOFF:
            return [exact]
        size = 8 * 4.0**epoch * log(4 * self.horizon**2)
        error = size * float(16 * self.unit)
        others = range(ceil(size - error), ceil(size + error) + 1)
        return [exact, *(other for other in others if other != exact)]


def tolerances(horizon: int, logged: Number = ZERO) -> list[Tolerance]:
    """That of doubles and, past their reach, one that stays small beside 1/T."""
    finer = [ROUNDOFF * DOUBLE_HORIZON / horizon] if horizon > DOUBLE_HORIZON else []
    units = ROUNDOFF, *finer
    return [Tolerance(horizon, unit, 8 * unit, logged, 64 * unit + logged) for unit in units]
