"""A market in which only listed prices, bids or shares may be offered.

The hardest offer, such as the highest price, earns the `stake` on a trade. Each offer is known by
its discount: how much less than that it earns. So the discounts rise from 0, and trades get no
rarer along them. The action α asks for that share of the largest discount, and is rounded down to
the list. The means then still rise, and a trade earns at least stake·ℓ(α).
"""

from bisect import bisect_right
from collections.abc import Sequence

from bwmj_ref.model.actions import Payoff
from bwmj_ref.model.numbers import ONE, Number


def payoff_of(stake: Number, discounts: Sequence[Number]) -> Payoff:
    return Payoff(ONE, discounts[len(discounts) - 1] / stake)


def place_of(discounts: Sequence[Number], action: Number) -> int:
    return bisect_right(discounts, action * discounts[len(discounts) - 1]) - 1
