"""Runs in which `best()` is called throughout, on markets that invite its bounds to fail."""

from decimal import Decimal

import numpy as np

from bwmj_ref import Pricer

WHOLE = [Decimal(price) for price in range(10, 41)]
LISTS = WHOLE[:1], WHOLE[::10], WHOLE, [Decimal(cents) / 100 for cents in range(1000, 4001)]
RATES = (
    lambda price: 5 / price,  # Every price earns the same, so any may win by luck.
    lambda price: 0.5,  # No window has any slack.
    lambda price: 0.02 if price <= 30 else 0.001,
    lambda price: (41 - price) / 32,
)


def has_failed(seed, confidence, calls=40):
    """Whether a bound is wrong at any call. The offers between calls grow from 1 to about 7,000.

    Half the runs offer what `ask` says. The others offer what `best` says, or a random price.
    """
    prices, rate, dice = LISTS[seed % 4], RATES[seed // 4 % 4], np.random.default_rng(seed)
    pricer, found = Pricer(30_000, prices=prices), None
    optimum = max(float(price) * rate(float(price)) for price in prices)
    for call in range(calls):
        if seed // 16 % 2:
            price = found.action if call % 2 else prices[dice.integers(len(prices))]
        else:
            price = pricer.ask()
        rounds = int(7000 ** (call / (calls - 1)))
        pricer.tell(price, int(dice.binomial(rounds, rate(float(price)))), rounds=rounds)
        found = pricer.best(confidence)
        truth = float(found.action) * rate(float(found.action))
        if not found.low <= truth <= found.high or found.ceiling < optimum:
            return True
    return False
