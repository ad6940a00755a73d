"""Posted prices and first-price bids.

In both, a trade happens once α reaches a random threshold, and then earns 1 − α of the stake. So
the mean is the threshold's distribution function. A tie is a trade.
"""

from collections.abc import Iterable, Sequence

from bwmj_ref.applications.problem import Problem, Units
from bwmj_ref.model.actions import ONE_MINUS_ALPHA
from bwmj_ref.model.instance import Instance, Piece
from bwmj_ref.model.numbers import ONE, ZERO, Number


def posted_price(
    valuations: Sequence[Number], probabilities: Sequence[Number], max_price: Number | None = None
) -> Problem:
    """price = max_price·(1 − α). By default the prices run up to the highest valuation."""
    top = max(valuations) if max_price is None else max_price
    top = top if top > 0 else ONE
    units = Units("price", origin=top, stride=-top, money=top)
    return Problem("posted-price", _trades(map(units.to_model, valuations), probabilities), units)


def first_price(
    value: Number, rival_bids: Sequence[Number], probabilities: Sequence[Number]
) -> Problem:
    """bid = value·α, which leaves out the bids above the value: they can only lose money."""
    units = Units("bid", stride=value, money=value)
    return Problem("first-price", _trades(map(units.to_model, rival_bids), probabilities), units)


def _trades(thresholds: Iterable[Number], probabilities: Sequence[Number]) -> Instance:
    pieces = [Piece(ZERO, ZERO)]
    for threshold, probability in sorted(zip(thresholds, probabilities, strict=True)):
        if threshold <= 1 and probability > 0:
            start, mean = max(threshold, ZERO), pieces[-1].mean + probability
            if start == pieces[-1].start:
                pieces.pop()
            pieces.append(Piece(start, mean))
    return Instance(ONE_MINUS_ALPHA, tuple(pieces))
