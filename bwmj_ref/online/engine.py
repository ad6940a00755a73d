"""`zoom-plus` on a menu, fed from counts of outcomes by offer.

Many actions round to one offer, so an outcome belongs to its offer and not to an action. When the
learner's next block can be filled from the unused outcomes at its offer, it is drawn from them at
random. Independent outcomes are then still independent, and their order need not be kept.

Blocks are filled only when an offer is asked for. So whatever was told in between is mixed
first, even a log that lists all its sales before its refusals.

Each change is one assignment of a finished value. So Ctrl-C, wherever it strikes, leaves a state
that can be saved and loaded.
"""

from collections.abc import Mapping
from typing import NamedTuple

from bwmj_ref.learners.zoom_plus import ZoomPlus, zoom_plus
from bwmj_ref.model.errors import InputError
from bwmj_ref.model.numbers import ZERO, Number, ratio
from bwmj_ref.model.parsing import MAX_HORIZON
from bwmj_ref.online.draws import rounded_at_random, trades_among
from bwmj_ref.online.menu import Menu

GROWTH = 4  # Past its horizon, the learner plans for this many times the rounds told so far.


class Outcomes(NamedTuple):
    """So many rounds at one offer, and the trades among them.

    A reward counts as a trade with the chance of its share of the largest reward. That keeps its
    mean, but adds noise. So `exact` has the sum of those shares, wherever it is known.
    """

    rounds: int
    trades: int
    exact: Number | None


NOTHING = Outcomes(0, 0, ZERO)


class Progress(NamedTuple):
    """The learner, the outcomes that it has `used` by place, and the block that it wants next."""

    learner: ZoomPlus
    used: Mapping[int, Outcomes]
    place: int
    rounds: int


class Engine:
    """`told` has every outcome, by place."""

    def __init__(
        self,
        menu: Menu,
        learner: ZoomPlus,
        told: Mapping[int, Outcomes],
        used: Mapping[int, Outcomes],
    ) -> None:
        self.menu, self.told = menu, dict(told)
        self.progress = self._next(learner, used)
        self._room = MAX_HORIZON - rounds_of(told)

    def add(self, place: int, rounds: int, total: Number | int) -> None:
        """An int counts trades. Any other total is a sum of rewards, in units of the largest."""
        if rounds > self._room:
            raise InputError("rounds: would take the outcomes past the limit of 1e18")
        self._room -= rounds
        before, trades, exact = self.told.get(place, NOTHING)
        if isinstance(total, int):
            self.told[place] = Outcomes(before + rounds, trades + total, None)
        else:
            assert exact is not None
            trades += rounded_at_random(total, key=place << 64 | before)
            self.told[place] = Outcomes(before + rounds, trades, exact + total)

    @property
    def missing(self) -> int:
        """How many more outcomes the learner needs at its offer before it can go on."""
        _, used, place, rounds = self.progress
        return rounds + used.get(place, NOTHING).rounds - self.told.get(place, NOTHING).rounds

    def next_place(self) -> int:
        """The place to offer now, once the learner has had every block that can be filled."""
        while self.missing <= 0:
            self.progress = self._after_block()
        return self.progress.place

    def _after_block(self) -> Progress:
        learner, used, place, rounds = self.progress
        told, before, so_far = self.told[place], used.get(place, NOTHING), rounds_of(used)
        unused = told.rounds - before.rounds
        key = learner.horizon << 64 | so_far
        trades = trades_among(rounds, unused, told.trades - before.trades, key)
        exact = told.exact if rounds == unused else None
        after = Outcomes(before.rounds + rounds, before.trades + trades, exact)
        if learner.horizon <= so_far + rounds < MAX_HORIZON:
            # A bound that was too tight by bad luck is never widened, and a longer run cannot
            # afford that. So the learner starts again, and every outcome is unused once more.
            horizon = min(GROWTH * rounds_of(self.told), MAX_HORIZON)
            return self._next(zoom_plus(horizon, learner.payoff), {})
        total = ratio(trades) if exact is None or before.exact is None else exact - before.exact
        return self._next(learner.observe(total)[0], {**used, place: after})

    def _next(self, learner: ZoomPlus, used: Mapping[int, Outcomes]) -> Progress:
        action, rounds = learner.play
        return Progress(learner, used, self.menu.place_for(action), rounds)


def rounds_of(outcomes: Mapping[int, Outcomes]) -> int:
    return sum(x.rounds for x in outcomes.values())


def total_of(outcomes: Outcomes) -> Number:
    return ratio(outcomes.trades) if outcomes.exact is None else outcomes.exact
