"""A market from offers and their outcomes, when valuations and rival bids are never seen.

The true rate of trade is monotone in the price, and observed rates need not be. Pooling adjacent
violators gives the monotone rates nearest to them in least squares, weighted by offers. For yes/no
outcomes these are also the likeliest. Between observed prices, the rate is taken as the least that
monotony allows, so no price that was never tried can look better than one that was.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from bwmj_ref.model.numbers import ONE, ZERO, Number


class Offers(NamedTuple):
    """The offers at some prices: how many were `made`, and how many `taken`."""

    prices: list[Number]
    made: Number
    taken: Number

    @property
    def rate(self) -> Number:
        return self.taken / self.made


def pooled(observed: Iterable[Offers]) -> list[Offers]:
    """Merge neighbours until the rate never falls: list the hardest price to trade at first."""
    pools: list[Offers] = []
    for prices, made, taken in observed:
        pool = Offers(list(prices), made, taken)
        while pools and pools[-1].rate > pool.rate:
            before = pools.pop()
            before.prices.extend(pool.prices)
            pool = Offers(before.prices, before.made + pool.made, before.taken + pool.taken)
        pools.append(pool)
    return pools


def thresholds(pools: Sequence[Offers], never: Number) -> dict[Number, Number]:
    """The distribution of the valuation, or rival bid, that gives these rates, by rising price.

    Those who traded at no observed price are put at `never`.
    """
    chances, below = {never: ONE - pools[-1].rate}, ZERO
    for pool in pools:
        hardest = pool.prices[0]
        chances[hardest], below = chances.get(hardest, ZERO) + pool.rate - below, pool.rate
    return {price: chances[price] for price in sorted(chances) if chances[price] > 0}
