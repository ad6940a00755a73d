"""Posted prices and first-price bids.

In both, a trade happens once α reaches a random threshold, and then earns 1 − α of the stake. So
the mean is the threshold's distribution function. A tie is a trade.
"""

from collections.abc import Sequence
from typing import NamedTuple

from bwmj_ref.applications.problem import Problem, Units, scale_of
from bwmj_ref.model.instance import Instance, Piece, staircase
from bwmj_ref.model.numbers import ZERO, Number


class Trader(NamedTuple):
    """A buyer or a rival, who comes with this `probability` and trades from `threshold` on."""

    threshold: Number
    probability: Number


def posted_price(
    valuations: Sequence[Number],
    probabilities: Sequence[Number],
    max_price: Number | None = None,
    cost: Number = ZERO,
) -> Problem:
    """The price falls from `max_price`, by default the highest valuation, to a sale's `cost`."""
    stake = scale_of((max(valuations) if max_price is None else max_price) - cost)
    units = Units("price", origin=cost + stake, stride=-stake, money=stake)
    return Problem("posted-price", _trades(units, valuations, probabilities), units)


def first_price(
    value: Number, rival_bids: Sequence[Number], probabilities: Sequence[Number]
) -> Problem:
    """bid = value·α, which leaves out the bids above the value: they can only lose money."""
    units = Units("bid", stride=value, money=value)
    return Problem("first-price", _trades(units, rival_bids, probabilities), units)


def _trades(units: Units, amounts: Sequence[Number], probabilities: Sequence[Number]) -> Instance:
    traders = [
        Trader(max(units.to_model(amount), ZERO), probability)
        for amount, probability in zip(amounts, probabilities, strict=True)
        if probability > 0
    ]
    mean = ZERO
    steps: list[Piece] = [Piece(ZERO, mean)]
    for threshold, probability in sorted(traders, key=lambda trader: trader.threshold):
        mean += probability
        steps.append(Piece(threshold, mean))
    return staircase(tuple(steps))
