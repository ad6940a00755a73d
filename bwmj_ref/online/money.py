"""`Pricer`, `Bidder` and `Principal`: live learners that speak in prices, bids and shares."""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache
from threading import Lock
from typing import Self, TypeAlias

import numpy

from bwmj_ref.learners.pool import Samples
from bwmj_ref.learners.zoom_plus import zoom_plus
from bwmj_ref.model.errors import InputError, located, quoted
from bwmj_ref.model.numbers import ONE, Number, as_decimal, as_ratio
from bwmj_ref.model.parsing import (
    Numeric,
    parse_amount,
    parse_count,
    parse_float,
    parse_horizon,
)
from bwmj_ref.online.bounds import CONFIDENCE, Evidence
from bwmj_ref.online.engine import Engine, rounds_of, total_of
from bwmj_ref.online.menu import Market, Menu, parse_menu

Outcome: TypeAlias = Numeric | numpy.bool_

_TRUTH = (bool, numpy.bool_)


@dataclass(frozen=True)
class Best:
    """The offer to make if learning stopped now, and what it earns a round, in money.

    `reward` is an estimate. The truth is between `low` and `high`, and no offer on the list earns
    more than `ceiling`. If the outcomes have `contradicted` the assumption that a better deal
    trades no less often, the figures rest on the outcomes at this offer alone.
    """

    action: Decimal
    reward: float
    low: float
    high: float
    ceiling: float
    contradicted: bool


class _InMoney:
    """What the three learners share. `max_reward` is None where an outcome is yes or no."""

    _KIND: str

    def __init__(self, horizon: Numeric, menu: Menu, max_reward: Number | None = None) -> None:
        learner = zoom_plus(parse_horizon(horizon), menu.payoff)
        self._resume(Engine(menu, learner, {}, {}), max_reward)

    def _resume(self, engine: Engine, max_reward: Number | None) -> None:
        self._engine, self._max_reward, self._lock = engine, max_reward, Lock()
        self._offer = lru_cache(maxsize=1024)(engine.menu.offer)
        self._place_of = lru_cache(maxsize=1024, typed=True)(engine.menu.place_of)

    @property
    def rounds(self) -> int:
        """How many outcomes have been told."""
        with self._lock:
            return rounds_of(self._engine.told)

    def ask(self) -> Decimal:
        """What to offer now. It is on the list, and stays the same until more has been told."""
        with self._lock:
            return self._offer(self._engine.next_place())

    def best(self, confidence: Numeric = CONFIDENCE) -> Best | None:
        """The offer that earns most, allowing for luck, or None before any outcome.

        With the chance `confidence`, all three bounds hold at every call, however many are made.
        """
        chance = parse_float(confidence, "confidence", most=1)
        if chance in (0, 1):
            raise InputError(f"confidence: must be between 0 and 1, got {quoted(confidence)}")
        menu = self._engine.menu
        with self._lock:
            told = dict(self._engine.told)
        samples = {place: Samples(x.rounds, total_of(x)) for place, x in told.items()}
        if not samples:
            return None
        scale = self._max_reward or ONE
        evidence = Evidence(samples, len(menu), lambda place: scale * menu.margin(place), chance)
        place = evidence.surest()
        return Best(menu.offer(place), *evidence.earnings(place))

    def to_json(self) -> str:
        """The whole state, which `from_json` opens in this release and in every later one."""
        # Imported here because pydantic would be a third of the start-up time of a command.
        from bwmj_ref.online.saving import write_engine

        with self._lock:
            return write_engine(self._KIND, self._engine, self._max_reward)

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        """Raises InputError for anything but a whole and consistent state of this class."""
        from bwmj_ref.online.saving import read_engine

        learner = cls.__new__(cls)
        with located("saved learner"):
            learner._resume(*read_engine(cls._KIND, text))
        return learner

    def __reduce__(self) -> tuple[Callable[[str], Self], tuple[str]]:
        return type(self).from_json, (self.to_json(),)

    def _tell_count(self, offer: Numeric, outcome: Outcome, rounds: Numeric, name: str) -> None:
        place, count = self._place(offer), _parse_rounds(rounds)
        if isinstance(outcome, _TRUTH) and count == 1:
            trades = int(outcome)
        elif type(outcome) is int and 0 <= outcome <= count:
            trades = outcome
        else:
            trades = _parse_trades(outcome, count, name)
        if count:
            with self._lock:
                self._engine.add(place, count, trades)

    def _place(self, offer: Numeric) -> int:
        try:
            return self._place_of(offer)
        except TypeError:  # It cannot be hashed, so it is no number, and the menu will say so.
            return self._engine.menu.place_of(offer)


class Pricer(_InMoney):
    """Learns what to charge. Call `ask` for a price, and `tell` whether it sold.

    The prices are `prices`, or they run from `low` to `high` in steps of `tick`. A sale earns its
    price less `cost`. `horizon` is an estimate of the number of offers. Threads may share one.
    """

    _KIND = "Pricer"

    def __init__(
        self,
        horizon: Numeric,
        *,
        cost: Numeric = 0,
        low: Numeric | None = None,
        high: Numeric | None = None,
        tick: Numeric | None = None,
        prices: Iterable[Numeric] | None = None,
    ) -> None:
        with located("cost"):
            market = Market("price", parse_amount(cost))
        super().__init__(horizon, parse_menu(market, prices, low, high, tick))

    def tell(self, price: Numeric, sold: Outcome, *, rounds: Numeric = 1) -> None:
        """Whether an offer at any listed price sold, or how many of so many `rounds` did."""
        self._tell_count(price, sold, rounds, "sold")


class Bidder(_InMoney):
    """Learns what to bid in a first-price auction. Call `ask` for a bid, and `tell` whether it won.

    The bids are `bids`, or they run from `low` to `high` in steps of `tick`. A win earns `value`
    less its bid. `horizon` is an estimate of the number of auctions. Threads may share one.
    """

    _KIND = "Bidder"

    def __init__(
        self,
        horizon: Numeric,
        *,
        value: Numeric,
        low: Numeric | None = None,
        high: Numeric | None = None,
        tick: Numeric | None = None,
        bids: Iterable[Numeric] | None = None,
    ) -> None:
        market = Market("bid", _parse_positive(value, "value"))
        super().__init__(horizon, parse_menu(market, bids, low, high, tick))

    def tell(self, bid: Numeric, won: Outcome, *, rounds: Numeric = 1) -> None:
        """Whether any listed bid won, or in how many of so many `rounds` it did."""
        self._tell_count(bid, won, rounds, "won")


class Principal(_InMoney):
    """Learns what share of a reward to pay an agent. Call `ask` for a share, and `tell` the reward.

    The shares are `shares`, or they run from `low` to `high` in steps of `tick`, within [0, 1].
    A round's reward is at most `max_reward`, and the tighter that is, the faster it learns.
    `horizon` is an estimate of the number of rounds. Threads may share one.
    """

    _KIND = "Principal"

    def __init__(
        self,
        horizon: Numeric,
        *,
        max_reward: Numeric,
        low: Numeric | None = None,
        high: Numeric | None = None,
        tick: Numeric | None = None,
        shares: Iterable[Numeric] | None = None,
    ) -> None:
        most = _parse_positive(max_reward, "max_reward")
        super().__init__(horizon, parse_menu(Market("share", ONE), shares, low, high, tick), most)

    def tell(self, share: Numeric, reward: Numeric, *, rounds: Numeric = 1) -> None:
        """The reward at any listed share, before the agent is paid, or its sum over `rounds`."""
        place, count, most = self._place(share), _parse_rounds(rounds), self._max_reward or ONE
        try:  # Not `located`, which would add a third to the cost of a round.
            amount = parse_amount(reward)
        except InputError as error:
            raise InputError(f"reward: {error}") from None
        if amount > most * count:
            limit = f"{count:,} rounds of " if count != 1 else ""
            limit += f"max_reward, which is {as_decimal(most) or as_ratio(most)}"
            raise InputError(f"reward: {quoted(reward)} is more than {limit}")
        if count:
            with self._lock:
                self._engine.add(place, count, amount / most)


def _parse_positive(value: object, name: str) -> Number:
    with located(name):
        amount = parse_amount(value)
        if amount == 0:
            raise InputError("must be above 0")
        return amount


def _parse_rounds(rounds: Numeric) -> int:
    if type(rounds) is int and rounds >= 0:
        return rounds
    with located("rounds"):
        return parse_count(rounds, least=0)


def _parse_trades(outcome: Outcome, rounds: int, name: str) -> int:
    """True is refused for many rounds, where it could mean one trade or all of them."""
    trades, is_amount = None, False
    with suppress(InputError):
        is_amount = parse_amount(outcome) > 0
        trades = parse_count(outcome, least=0)
    if trades is None or trades > rounds:
        wanted = "True or False" if rounds == 1 else f"a whole number from 0 to {rounds:,}"
        hint = "; tell how many offers were taken, and not what they earned" if is_amount else ""
        raise InputError(f"{name}: expected {wanted}, got {quoted(outcome)}{hint}")
    return trades
