"""Simulated shops, and what a `Pricer` or Thompson sampling loses in them.

A sale costs 8, and prices run from 10 to 40. A loss is the expected profit given up against the
best price on the list.
"""

from collections.abc import Sequence
from math import exp
from random import Random
from typing import NamedTuple, TypeAlias

import numpy

from bwmj_ref import Pricer

COST = 8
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
    """

    rate: Demand
    prices: Sequence[float]
    offers: int
    seed: int
    horizon: int | None = None
    day: int = 1
    log: int = 0


def pricer_loss(shop: Shop) -> float:
    rate, prices, offers, seed, horizon, day, log = shop
    dice, best = numpy.random.default_rng(seed), optimum(rate, prices)
    pricer = Pricer(horizon or offers, cost=COST, prices=prices)
    logged = FOUR if prices == FOUR else THIRTY
    for price in logged if log else ():
        count = log // len(logged)
        pricer.tell(price, int(dice.binomial(count, rate(price))), rounds=count)
    loss = 0.0
    while offers:
        price = float(pricer.ask())
        # Prompt outcomes cannot change the price within a block, so that is told in one sum.
        rounds = min(day if day > 1 else pricer._engine.missing, offers)
        pricer.tell(price, int(dice.binomial(rounds, rate(price))), rounds=rounds)
        loss, offers = loss + rounds * (best - (price - COST) * rate(price)), offers - rounds
    return loss


def thompson_losses(shops: Sequence[Shop]) -> list[float]:
    """Textbook Thompson sampling with uniform priors, on shops that differ only in their demand.

    On cents it takes a grid of 20 prices. Its posteriors are renewed after every offer, or day.
    """
    _, prices, offers, seed, _, day, log = shops[0]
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
