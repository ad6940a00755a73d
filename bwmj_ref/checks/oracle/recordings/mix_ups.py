"""Signs that a recording which fails does not hold what it was taken to.

They only word the hint. A verdict never rests on them.
"""

from collections import Counter
from collections.abc import Callable
from itertools import takewhile
from math import sqrt

from bwmj_ref.checks.oracle.algorithms import RJI_OS, Algorithm
from bwmj_ref.model.actions import Payoff
from bwmj_ref.model.numbers import Number
from bwmj_ref.rji_os.batch_size import batch_size

_MAX_KINDS = 4096
_NEAR = 0.02  # How near a whole number a quotient of rounded cells must come.

_ANOTHER = (
    "this looks like another learner: RJI-OS begins with {:,} rounds at each end of [0, 1]; "
    "for zoom-plus, pass --algorithm zoom-plus"
)
_RJI_OS = "it begins with a whole batch at each end of [0, 1], so pass --algorithm rji-os"
_UNITS = "a table of prices needs --instance and --user-units"
_OTHER_UNITS = (
    f"the first batches are not at 0 and 1, so the actions may be prices or bids; {_UNITS}"
)
_NOT_AT_ONE = f"the first play is not at 1, so the actions may be prices or bids; {_UNITS}"
_PRICES = (
    f"the feedback falls as the action rises, so the actions look like prices, not α; {_UNITS}"
)
_REWARDS = "the feedback looks like rewards ℓ(α)·x; record the outcomes x themselves"
_REVENUE = f"this looks like prices for α and rewards for outcomes; record a sale as 1; {_UNITS}"
_MEANS = "the feedback looks like each batch's mean, not its total; a table of those needs --means"


class MixUps:
    def __init__(self, horizon: int, payoff: Payoff, algorithm: Algorithm) -> None:
        self.algorithm = algorithm
        self.batch, self.payoff = batch_size(horizon, 1), payoff
        self.plays: Counter[tuple[Number, int, Number]] = Counter()
        self.opening: Counter[Number] = Counter()  # The rounds of what should be the first call.
        self.to_open = 2 * self.batch

    def see_play(self, action: Number, rounds: int) -> None:
        if self.to_open > 0:
            self.opening[action] += rounds
            self.to_open -= rounds

    def see_total(self, action: Number, rounds: int, total: Number) -> None:
        if len(self.plays) < _MAX_KINDS:
            self.plays[action, rounds, total] += 1

    def cause(self) -> str:
        return self._of_the_actions() or self._of_the_feedback()

    def _of_the_actions(self) -> str:
        if self.algorithm is not RJI_OS:
            if self.opening == {0: self.batch, 1: self.batch}:
                return _RJI_OS
            return "" if next(iter(self.opening), 1) == 1 else _NOT_AT_ONE
        if not set(self.opening) - {0, 1}:
            return ""
        if set(self.opening.values()) == {self.batch}:
            return _OTHER_UNITS
        at_the_ends = takewhile(lambda played: played[0] in (0, 1), self.opening.items())
        rounds = [rounds for _, rounds in at_the_ends]
        is_hasty = len(rounds) < 2 or min(rounds) < self.batch / 8
        return _ANOTHER.format(self.batch) if is_hasty else ""

    def _of_the_feedback(self) -> str:
        has_fractions = any(total != int(float(total)) for _, _, total in self.plays)
        if has_fractions and all(total <= 1 < rounds for _, rounds, total in self.plays):
            return _MEANS
        if has_fractions and self._counts_of(self.payoff.__call__):
            return _REWARDS
        if has_fractions and self._counts_of(lambda price: price):
            return _REVENUE
        if not self._falls():
            return ""
        is_capped = all(float(x / n - self.payoff(a)) <= _NEAR for a, n, x in self.plays)
        if not is_capped:
            return _PRICES
        return _REWARDS if has_fractions else f"{_PRICES}. Or else {_REWARDS}"

    def _counts_of(self, unit: Callable[[Number], Number]) -> bool:
        """Whether each total is a count of rounds, times the unit of its action."""
        for action, rounds, total in self.plays:
            worth = float(unit(action))
            count = min(round(float(total) / worth), rounds) if worth else 0
            if abs(count * worth - float(total)) > _NEAR * worth:
                return False
        return True

    def _falls(self) -> bool:
        """Whether the mean at 1 is below that at 0, by over four standard errors."""
        ends = [[(*x, times) for x, times in self.plays.items() if x[0] == end] for end in (0, 1)]
        rounds = [sum(length * times for _, length, _, times in end) for end in ends]
        totals = [sum(float(total) * times for _, _, total, times in end) for end in ends]
        if not all(rounds):
            return False
        return totals[0] / rounds[0] - totals[1] / rounds[1] > 3 / sqrt(min(rounds))
