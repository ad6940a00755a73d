"""How far a correct learner in doubles can be from exact arithmetic. docs/oracle.md derives it."""

from math import ceil, log
from typing import NamedTuple

from bwmj_ref.model.actions import Interval
from bwmj_ref.model.numbers import ZERO, Number, ratio
from bwmj_ref.rji_os.batch_size import batch_size

ROUNDOFF = ratio(1, 2**53)
DOUBLE_HORIZON = 2**45  # Past this, the rounding of doubles is no longer small beside 1/T.


class Tolerance(NamedTuple):
    """`unit` is the error of one operation. `logged` is the extra error of actions in a log."""

    unit: Number
    action: Number
    logged: Number

    def reward(self, pieces: int) -> Number:
        """The error on a comparison of estimates, each summed from at most `pieces` totals."""
        return (32 + 4 * (pieces - 1)) * self.unit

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

    def batch_sizes(self, horizon: int, epoch: int) -> list[int]:
        """N, and its neighbours where (8/Δ²)·ln(4T²) is within rounding of a whole number."""
        exact = batch_size(horizon, epoch)
        if self.unit < ROUNDOFF:
            return [exact]
        size = 8 * 4.0**epoch * log(4 * horizon * horizon)
        error = size * float(16 * self.unit)
        return [
            exact,
            *(n for n in range(ceil(size - error), ceil(size + error) + 1) if n != exact),
        ]


def tolerances(horizon: int, logged: Number = ZERO) -> list[Tolerance]:
    """That of doubles and, past their reach, one that stays small beside 1/T."""
    units = [ROUNDOFF, ROUNDOFF * DOUBLE_HORIZON / horizon][: 1 + (horizon > DOUBLE_HORIZON)]
    return [Tolerance(unit, 8 * unit, logged) for unit in units]
