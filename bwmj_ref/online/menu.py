"""The prices, bids or shares that a learner in money may offer.

They are counted in whole units of their last decimal place. Evenly spaced ones are a `range`, so
10⁹ of them take no room. A *place* is an index into the menu, which starts with the offer that is
hardest to trade at: the highest price, or the lowest bid or share.
"""

from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from itertools import islice
from operator import eq
from typing import Literal, NamedTuple, TypeAlias, cast

from bwmj_ref.applications import listed
from bwmj_ref.model.actions import ONE_MINUS_ALPHA, Payoff
from bwmj_ref.model.errors import InputError, located, quoted
from bwmj_ref.model.instance import MAX_PIECES
from bwmj_ref.model.numbers import Number, as_decimal, as_ratio, ceiling, ratio
from bwmj_ref.model.parsing import MAX_HORIZON, parse_amount, parse_number

Name: TypeAlias = Literal["price", "bid", "share"]


class Market(NamedTuple):
    """What is offered. At the offer `break_even`, a trade earns nothing."""

    name: Name
    break_even: Number

    @property
    def direction(self) -> int:
        """Whether a larger offer trades more often, 1, or less often, −1."""
        return -1 if self.name == "price" else 1

    def margin(self, offer: Number) -> Number:
        return self.direction * (self.break_even - offer)


class Menu:
    """`units` are the offers times 10 to the power of `decimals`, in rising order."""

    def __init__(self, market: Market, units: Sequence[int], decimals: int) -> None:
        self.market, self.units, self.decimals = market, units, decimals
        self._discounts: Sequence[int]
        if isinstance(units, range):
            self._discounts = range(0, units[-1] - units[0] + 1, units.step)
        else:
            ordered = units[:: market.direction]
            self._discounts = [abs(unit - ordered[0]) for unit in ordered]
        for place in (len(self) - 1, 0):
            if self.margin(place) < 0:
                raise InputError(f"{self.named(place)} loses money on every trade: {self._limit}")
        if self.margin(0) == 0:
            raise InputError(f"{self.named(0)} is the only one, and earns nothing: {self._limit}")

    def __len__(self) -> int:
        return len(self.units)

    def is_like(self, other: "Menu") -> bool:
        """Whether it has the same market and offers, be they given as a list or by a tick."""
        if (self.market, self.decimals, len(self)) != (other.market, other.decimals, len(other)):
            return False
        return self.units == other.units or all(map(eq, self.units, other.units))

    def offer(self, place: int) -> Decimal:
        return Decimal(f"{ratio(self._unit(place))}e-{self.decimals}")

    def amount(self, place: int) -> Number:
        return ratio(self._unit(place), 10**self.decimals)

    def margin(self, place: int) -> Number:
        return self.market.margin(self.amount(place))

    @property
    def payoff(self) -> Payoff:
        if len(self) == 1:
            return ONE_MINUS_ALPHA  # The learner needs a payoff that falls, and has no choice.
        return listed.payoff_of(self.margin(0) * 10**self.decimals, self._as_numbers)

    def place_for(self, action: Number) -> int:
        return listed.place_of(self._as_numbers, action)

    def place_of(self, offer: object) -> int:
        """Raises InputError, with the neighbours, if the offer is not listed."""
        with located(self.market.name):
            scaled = parse_number(offer) * 10**self.decimals
            index = bisect_left(self.units, ceiling(scaled))
            places = range(len(self))[:: self.market.direction]
            if index < len(self) and scaled == self.units[index]:
                return places[index]
            near = [f"{self.offer(place):f}" for place in places[max(0, index - 1) : index + 1]]
            nearest = f"{'are' if near[1:] else 'is'} {' and '.join(near)}"
            raise InputError(f"{quoted(offer)} is not on the list; the nearest {nearest}")

    @property
    def _as_numbers(self) -> Sequence[Number]:
        """An int will do wherever it meets a `Number`."""
        return cast("Sequence[Number]", self._discounts)

    def _unit(self, place: int) -> int:
        return self.units[place if self.market.direction == 1 else -1 - place]

    def named(self, place: int) -> str:
        return f"the {self.market.name} {self.offer(place):f}"

    @property
    def _limit(self) -> str:
        name, limit = self.market
        what = {"price": "the cost is", "bid": "the value is", "share": "the whole reward is"}
        return f"{what[name]} {as_decimal(limit) or as_ratio(limit)}"


def parse_menu(market: Market, offers: object, low: object, high: object, tick: object) -> Menu:
    """From the arguments of a learner: either `offers`, or a `tick` and the ends that it needs."""
    plural = f"{market.name}s"
    if offers is not None:
        if not (low is None and high is None and tick is None):
            raise InputError(f"{plural}: is the whole list, so leave out low, high and tick")
        return _from_list(market, offers)
    if tick is None:
        raise InputError(f'tick: give the step between {plural}, such as "0.01", or {plural}=[…]')
    step, is_price = _decimal(tick, "tick"), market.name == "price"
    if step == 0:
        raise InputError("tick: must be above 0")
    if high is None and is_price:
        raise InputError("high: give the highest price")
    last = market.break_even if high is None else _decimal(high, "high")
    if is_price and last < market.break_even:
        raise InputError("high: is below the cost, so every sale would lose money")
    first = step * (ceiling(market.break_even / step) if is_price else 0)
    first = first if low is None else _decimal(low, "low")
    if last < first:
        raise InputError(f"high: is below the lowest {market.name}, {as_decimal(first)}")
    if (last - first) / step >= MAX_HORIZON:
        raise InputError(f"tick: makes more than the limit of 1e18 {plural}")
    decimals = max(map(_decimals, (first, step)))
    start, stride = (ceiling(x * 10**decimals) for x in (first, step))
    return Menu(market, range(start, 1 - ceiling(-last * 10**decimals), stride), decimals)


def _from_list(market: Market, offers: object) -> Menu:
    plural = f"{market.name}s"
    is_single = isinstance(offers, str | bytes | Mapping) or getattr(offers, "ndim", 1) == 0
    if is_single or not isinstance(offers, Iterable):
        raise InputError(f"{plural}: expected a list, got {quoted(offers)}")
    given = list(islice(offers, MAX_PIECES + 1))
    if not 1 <= len(given) <= MAX_PIECES:
        raise InputError(f"{plural}: must have from 1 to {MAX_PIECES:,} entries")
    amounts = {_decimal(offer, f"{plural}[{i}]") for i, offer in enumerate(given)}
    decimals = max(map(_decimals, amounts))
    return Menu(market, sorted(ceiling(x * 10**decimals) for x in amounts), decimals)


def _decimal(value: object, name: str) -> Number:
    with located(name):
        amount = parse_amount(value)
        if as_decimal(amount) is None:
            raise InputError(f"{quoted(value)} has decimals that never end")
        if isinstance(value, float) and float(f"{value:.15g}") != value:
            raise InputError(f"{value} shows the rounding of floats; round it, or give its text")
        return amount


def _decimals(amount: Number) -> int:
    return len((as_decimal(amount) or "").partition(".")[2])
