"""`zoom-plus` on a menu, fed from counts of outcomes by offer.

Many actions round to one offer, so an outcome belongs to its offer and not to an action. When the
learner's next block can be filled from the unused outcomes at its offer, it is drawn from them at
random. Independent outcomes are then still independent, and their order need not be kept.

Blocks are filled only when an offer is asked for. So whatever was told in between is mixed
first, even a log that lists all its sales before its refusals.

Each step is one assignment of a finished value. So Ctrl-C, wherever it strikes, leaves a state
that can be saved and loaded.
"""

from collections.abc import Sequence
from types import MappingProxyType
from typing import NamedTuple

from bwmj_ref.learners.zoom_plus import ZoomPlus, zoom_plus
from bwmj_ref.model.errors import InputError
from bwmj_ref.model.numbers import Number, ratio
from bwmj_ref.model.parsing import MAX_HORIZON
from bwmj_ref.online.changes import Change, Tests, Watch
from bwmj_ref.online.draws import trades_among
from bwmj_ref.online.menu import Menu
from bwmj_ref.online.outcomes import (
    NOTHING,
    ByPlace,
    Outcomes,
    Row,
    added,
    merged,
    rounds_of,
    total_of,
)

GROWTH = 4  # Past its horizon, the learner plans for this many times the rounds told so far.
_FEW = 100  # Refusals that are one in so many outcomes, or fewer, are not worth a new start.


class Past(NamedTuple):
    """The outcomes that were `set_aside` at so many `changes` of the market.

    After a change the learner `awaits_trade`, and starts once more if refusals come before that.
    The change may be an outage that is still going on, and its tail too short for any test.
    """

    changes: int = 0
    set_aside: ByPlace = MappingProxyType({})
    awaits_trade: bool = False


class Progress(NamedTuple):
    """The learner, the outcomes that it has `used` by place, and the block that it wants next."""

    learner: ZoomPlus
    used: ByPlace
    place: int
    rounds: int


class Engine:
    """`told` has every outcome that is not set aside, by place.

    `until_look` is never more than the outcomes that are missing until the tests' next look. It
    and `_seen` only save time, and change no play.
    """

    def __init__(
        self, menu: Menu, learner: ZoomPlus, told: ByPlace, used: ByPlace, watch: Watch, past: Past
    ) -> None:
        self.menu, self.told, self.watch, self.past = menu, dict(told), watch, past
        self.progress = self._next(learner, used)
        self._room = MAX_HORIZON - self.rounds
        self.until_look = 0
        self._seen: ByPlace = {}

    @classmethod
    def start(cls, menu: Menu, horizon: int, past: Past) -> "Engine":
        return cls(menu, zoom_plus(horizon, menu.payoff), {}, {}, Watch(), past)

    @property
    def rounds(self) -> int:
        return rounds_of(self.told) + rounds_of(self.past.set_aside)

    def add(self, place: int, rounds: int, total: Number | int) -> None:
        self._count(rounds)
        self.told[place] = added(self.told.get(place, NOTHING), place, rounds, total)

    def add_all(self, rows: Sequence[Row]) -> None:
        self._count(sum(rounds for _, rounds, _ in rows))
        new: dict[int, Outcomes] = {}
        for place, rounds, total in (row for row in rows if row[1]):
            new[place] = added(
                new.get(place) or self.told.get(place, NOTHING), place, rounds, total
            )
        self.told.update(new)

    def _count(self, rounds: int) -> None:
        if rounds > self._room:
            raise InputError("rounds: would take the outcomes past the limit of 1e18")
        self._room -= rounds
        self.until_look -= rounds

    def after_look(self) -> "tuple[Engine, Change | None]":
        """This engine or, if the outcomes refute the model, a new one with none of them.

        Not even the latest outcomes are kept. They may be those of an outage, and the learner never
        returns to an offer that it has ruled out.
        """
        told, past, horizon = self.told, self.past, self.progress.learner.horizon
        rounds = rounds_of(told)
        if rounds >= self.watch.next_look:
            if past.awaits_trade and any(map(total_of, told.values())):
                if self.watch.looked * _FEW > rounds:
                    return self._anew(past.changes, awaits_trade=False), None
                self.past = past._replace(awaits_trade=False)
            grown = sorted(place for place, x in told.items() if x is not self._seen.get(place))
            found = Tests(len(self.menu), horizon, past.changes).look(self.watch, told, grown)
            if isinstance(found, Change):
                return self._anew(past.changes + 1, awaits_trade=found.kind != "silence"), found
            self.watch = found
            self._seen = dict(told)
        self.until_look = self.watch.next_look - rounds
        return self, None

    def _anew(self, changes: int, awaits_trade: bool) -> "Engine":
        past = Past(changes, merged(self.past.set_aside, self.told), awaits_trade)
        return Engine.start(self.menu, self.progress.learner.horizon, past)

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

    def _next(self, learner: ZoomPlus, used: ByPlace) -> Progress:
        action, rounds = learner.play
        return Progress(learner, used, self.menu.place_for(action), rounds)


class Saved(NamedTuple):
    """A whole learner. `horizon` is as it was given, and only a `Principal` has a `max_reward`."""

    engine: Engine
    horizon: int
    max_reward: Number | None
