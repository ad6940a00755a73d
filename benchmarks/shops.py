"""Simulated shops, and what a `Pricer` or Thompson sampling loses in them.

A sale costs 8, and prices run from 10 to 40. A loss is the expected profit given up against the
best price on the list.
"""

from collections import deque
from collections.abc import Sequence
from math import exp
from random import Random
from typing import NamedTuple, TypeAlias

import numpy

from bwmj_ref import Pricer

COST = 8
KINDS = ("step", "smooth", "rare")
FOUR, THIRTY = [9.99, 19.99, 29.99, 39.99], [whole + 0.99 for whole in range(10, 40)]
CENTS = [cents / 100 for cents in range(1000, 4001)]
TWENTY = [round(10 + 30 * k / 19, 2) for k in range(20)]


class Steps(NamedTuple):
    """Buyers have one of a few valuations."""

    valuations: Sequence[float]
    shares: Sequence[float]

    def __call__(self, price: float) -> float:
        return sum(x for v, x in zip(self.valuations, self.shares, strict=True) if v >= price)


class Smooth(NamedTuple):
    """Demand falls from `most` along a logistic curve."""

    most: float
    middle: float
    spread: float

    def __call__(self, price: float) -> float:
        return self.most / (1 + exp((price - self.middle) / self.spread))


Demand: TypeAlias = Steps | Smooth


def demand(kind: str, seed: int) -> Demand:
    """Rare demand is step or smooth demand in turn, scaled to sell 2% of the offers at 10."""
    dice = Random(f"{kind} {seed}")
    most = 0.02 if kind == "rare" else dice.uniform(0.3, 0.9)
    if kind == "step" or (kind == "rare" and seed % 2):
        weights = [dice.random() for _ in range(dice.randint(2, 6))]
        valuations = [round(dice.uniform(10, 40), 2) for _ in weights]
        return Steps(valuations, [most * weight / sum(weights) for weight in weights])
    curve = Smooth(1, dice.uniform(15, 35), dice.uniform(1.5, 6))
    return curve._replace(most=most / curve(10))


def optimum(rate: Demand, prices: Sequence[float]) -> float:
    return max((price - COST) * rate(price) for price in prices)


class Shop(NamedTuple):
    """A run. The price is asked once in `day` offers.

    Beforehand, `log` offers are told. They are spread evenly over the list, or 30 of its prices.
    Outcomes are told `late` offers after their own. Nothing sells during the offers of `outage`,
    and the demand is `later` from the offer `change` on, or in every other stretch of that length
    if it `swings`.
    """

    rate: Demand
    prices: Sequence[float]
    offers: int
    seed: int
    horizon: int | None = None
    day: int = 1
    log: int = 0
    late: int = 0
    outage: range = range(0)
    change: int = 0
    later: Demand | None = None
    swings: bool = False

    def rate_at(self, offer: int) -> Demand:
        if offer in self.outage:
            return Steps([], [])
        is_later = offer // self.change % 2 if self.swings else offer >= self.change
        return self.later if self.later is not None and is_later else self.rate


class Takings(NamedTuple):
    """What was lost, the most that could be earned on average, and the learner's `changes`."""

    loss: float
    best: float
    changes: int


def pricer_takings(shop: Shop) -> Takings:
    dice, prices, now = numpy.random.default_rng(shop.seed), shop.prices, 0
    pricer = Pricer(shop.horizon or shop.offers, cost=COST, prices=prices)
    logged = FOUR if prices == FOUR else THIRTY
    for price in logged if shop.log else ():
        count = shop.log // len(logged)
        pricer.tell(price, int(dice.binomial(count, shop.rate(price))), rounds=count)
    loss, most, out = 0.0, 0.0, deque[tuple[float, int, int]]()
    changes = range(0, shop.offers, shop.change) if shop.swings else [shop.change]
    for end in sorted({shop.outage.start, shop.outage.stop, *changes, shop.offers}):
        rate = shop.rate_at(now)
        best = optimum(rate, prices)
        while now < end:
            price, engine = float(pricer.ask()), pricer._engine
            # Prompt outcomes cannot change the price before a block's end or a look, so they are
            # told in one sum.
            rounds = min(engine.missing, engine.until_look)
            rounds = min(shop.day if shop.day > 1 or shop.late else rounds, end - now)
            out.append((price, int(dice.binomial(rounds, rate(price))), rounds))
            if len(out) > shop.late:
                pricer.tell_all([out.popleft()])
            loss += rounds * (best - (price - COST) * rate(price))
            now, most = now + rounds, most + rounds * best
    return Takings(loss, most, pricer.changes)


def pricer_loss(shop: Shop) -> float:
    return pricer_takings(shop).loss


def thompson_losses(shops: Sequence[Shop]) -> list[float]:
    """Textbook Thompson sampling with uniform priors, on shops that differ only in their demand.

    On cents it takes a grid of 20 prices. Its posteriors are renewed after every offer, or day.
    """
    _, prices, offers, seed, _, day, log, *_ = shops[0]
    dice, runs = numpy.random.default_rng(seed), numpy.arange(len(shops))
    arms = TWENTY if prices == CENTS else prices
    margins = numpy.array(arms) - COST
    rates = numpy.array([[shop.rate(price) for price in arms] for shop in shops])
    gaps = numpy.array([[optimum(shop.rate, prices)] for shop in shops]) - margins * rates
    wins = 1.0 + dice.binomial(log // len(arms), rates)
    losses = 2 + log // len(arms) - wins
    lost = numpy.zeros(len(shops))
    for _ in range(offers // day):
        chosen = runs, (margins * dice.beta(wins, losses)).argmax(axis=1)
        sold = dice.binomial(day, rates[chosen])
        wins[chosen] += sold
        losses[chosen] += day - sold
        lost += day * gaps[chosen]
    return list(map(float, lost))


def steady_shop(seed: int) -> Shop:
    """Each kind of demand and list, with prompt, late or daily outcomes, or an old log, in turn."""
    kind, prices = KINDS[seed % 3], (FOUR, THIRTY, CENTS)[seed // 3 % 3]
    shop = Shop(demand(kind, seed), prices, 30_000, seed)
    ways = shop, shop._replace(late=200), shop._replace(day=300), shop._replace(log=3000)
    return ways[seed // 9 % 4]


def shifted(rate: Demand, amount: float) -> Demand:
    """Every buyer would pay so much more, and still at least 10."""
    if isinstance(rate, Smooth):
        return rate._replace(middle=rate.middle + amount)
    return rate._replace(valuations=[max(10, value + amount) for value in rate.valuations])
