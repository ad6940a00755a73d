"""`Pricer`, `Bidder` and `Principal`: live learners that speak in prices, bids and shares."""

from collections.abc import Iterable
from typing import Any

from bwmj_ref.model.errors import InputError, located, quoted
from bwmj_ref.model.numbers import ONE, Number, as_decimal, as_ratio
from bwmj_ref.model.parsing import Numeric, parse_amount
from bwmj_ref.online.in_money import InMoney, Outcome, parse_rounds
from bwmj_ref.online.menu import Market, parse_menu
from bwmj_ref.online.outcomes import Row


class Pricer(InMoney):
    """Learns what to charge. Call `ask` for a price, and `tell` whether it sold.

    The prices are `prices`, or they run from `low` to `high` in steps of `tick`. A sale earns its
    price less `cost`. `horizon` is an estimate of the number of offers. Threads may share one.
    """

    _KIND, _AMOUNT, _OUTCOME = "Pricer", "cost", "sold"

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
        self._tell_one(price, sold, rounds)


class Bidder(InMoney):
    """Learns what to bid in a first-price auction. Call `ask` for a bid, and `tell` whether it won.

    The bids are `bids`, or they run from `low` to `high` in steps of `tick`. A win earns `value`
    less its bid. `horizon` is an estimate of the number of auctions. Threads may share one.
    """

    _KIND, _AMOUNT, _OUTCOME = "Bidder", "value", "won"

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
        self._tell_one(bid, won, rounds)


class Principal(InMoney):
    """Learns what share of a reward to pay an agent. Call `ask` for a share, and `tell` the reward.

    The shares are `shares`, or they run from `low` to `high` in steps of `tick`, within [0, 1].
    A round's reward is at most `max_reward`, and the tighter that is, the faster it learns.
    `horizon` is an estimate of the number of rounds. Threads may share one.
    """

    _KIND, _AMOUNT, _OUTCOME = "Principal", "max_reward", "reward"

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
        self._tell_one(share, reward, rounds)

    def _parse_row(self, share: Any, reward: Any, rounds: Any = 1, /) -> Row:
        place, count, most = self._place(share), parse_rounds(rounds), self._max_reward or ONE
        try:  # Not `located`, which would add a third to the cost of a round.
            amount = parse_amount(reward)
        except InputError as error:
            raise InputError(f"reward: {error}") from None
        if amount > most * count:
            limit = f"{count:,} rounds of " if count != 1 else ""
            limit += f"max_reward, which is {as_decimal(most) or as_ratio(most)}"
            raise InputError(f"reward: {quoted(reward)} is more than {limit}")
        return place, count, amount / most


def _parse_positive(value: object, name: str) -> Number:
    with located(name):
        amount = parse_amount(value)
        if amount == 0:
            raise InputError("must be above 0")
        return amount
