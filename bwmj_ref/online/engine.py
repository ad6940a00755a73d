"""`zoom-plus` on a menu, fed from counts of outcomes by offer.

Many actions round to one offer, so an outcome belongs to its offer and not to an action. When the
learner's next block can be filled from the unused outcomes at its offer, it is drawn from them at
random. Independent outcomes are then still independent, and their order need not be kept.

Blocks are filled only when an offer is asked for. So whatever was told in between is mixed
first, even a log that lists all its sales before its refusals.
"""

from collections import defaultdict
from collections.abc import Mapping
from copy import copy
from dataclasses import dataclass

from bwmj_ref.learners.zoom_plus import ZoomPlus, zoom_plus
from bwmj_ref.model.errors import InputError
from bwmj_ref.model.numbers import ZERO, Number, ratio
from bwmj_ref.model.parsing import MAX_HORIZON
from bwmj_ref.online.draws import rounded_at_random, trades_among
from bwmj_ref.online.menu import Menu

GROWTH = 4  # Past its horizon, the learner plans for this many times the rounds told so far.


@dataclass(slots=True)
class Outcomes:
    """So many rounds, and the trades among them.

    A reward counts as a trade with the chance of its share of the largest reward. That keeps its
    mean, but adds noise. So `exact` has the sum of those shares, for as long as it is known.
    """

    rounds: int = 0
    trades: int = 0
    exact: Number | None = ZERO

    def add(self, rounds: int, trades: int, exact: Number | None) -> None:
        self.rounds += rounds
        self.trades += trades
        self.exact = None if exact is None or self.exact is None else self.exact + exact

    @property
    def total(self) -> Number:
        return ratio(self.trades) if self.exact is None else self.exact

    def take(self, rounds: int, key: int) -> Number:
        """Remove so many of the rounds at random, and return their total."""
        if rounds == self.rounds:
            total, self.rounds, self.trades, self.exact = self.total, 0, 0, ZERO
            return total
        trades = trades_among(rounds, self.rounds, self.trades, key)
        self.add(-rounds, -trades, None)
        return ratio(trades)


class Engine:
    """By place, `told` has every outcome, and `unused` those that the learner has not seen."""

    def __init__(
        self,
        menu: Menu,
        learner: ZoomPlus,
        told: Mapping[int, Outcomes],
        unused: Mapping[int, Outcomes],
    ) -> None:
        self.menu = menu
        self.told, self.unused = defaultdict(Outcomes, told), defaultdict(Outcomes, unused)
        self.rounds = sum(x.rounds for x in told.values())
        self._used = self.rounds - sum(x.rounds for x in unused.values())
        self._begin(learner)

    def add(self, place: int, rounds: int, total: Number | int) -> None:
        """An int counts trades. Any other total is a sum of rewards, in units of the largest."""
        if self.rounds + rounds > MAX_HORIZON:
            raise InputError("rounds: would take the outcomes past the limit of 1e18")
        if isinstance(total, int):
            trades, exact = total, None
        else:
            trades, exact = rounded_at_random(total, key=self.rounds), total
        self.rounds += rounds
        self.told[place].add(rounds, trades, exact)
        self.unused[place].add(rounds, trades, exact)

    @property
    def missing(self) -> int:
        """How many more outcomes the learner needs at its offer before it can go on."""
        return self._block - self._waiting.rounds

    def next_place(self) -> int:
        """The place to offer now, once the learner has had every block that can be filled."""
        while self.missing <= 0:
            total = self._waiting.take(self._block, key=self.learner.horizon << 64 | self._used)
            learner, _ = self.learner.observe(total)
            self._used += self._block
            if learner.horizon <= self._used < MAX_HORIZON:
                # A bound that was too tight by bad luck is never widened, and a longer run cannot
                # afford that. So the learner starts again, and every outcome is unused once more.
                learner = zoom_plus(min(GROWTH * self.rounds, MAX_HORIZON), learner.payoff)
                self.unused.update((place, copy(x)) for place, x in self.told.items())
                self._used = 0
            self._begin(learner)
        return self._place

    def _begin(self, learner: ZoomPlus) -> None:
        action, self._block = learner.play
        self.learner, self._place = learner, self.menu.place_for(action)
        self._waiting = self.unused[self._place]
