"""In the style of ZoomV (Lykouris et al., arXiv 2512.09513, Algorithm 4), with price ℓ(α).

A batch gives only a sum, so the sample variance is taken as that of 0/1 feedback with the same
mean: exact for posted prices, and an upper bound otherwise.
"""

from functools import partial
from math import log, sqrt

from bwmj_ref.learners.index_policy import GROWTH, UNTRIED, Arm, IndexPolicy, untried
from bwmj_ref.model.actions import Payoff
from bwmj_ref.model.learner import halvings
from bwmj_ref.model.numbers import ZERO, ratio


def zoom_v(horizon: int, payoff: Payoff, growth: float = GROWTH) -> IndexPolicy:
    """It starts from the prices 2ⁱ/T and 1, as fractions of the payoff's range."""
    actions = [ZERO, *(1 - ratio(2**i, horizon) for i in reversed(range(halvings(horizon))))]
    level = log(max(horizon, 2))
    return IndexPolicy(untried(actions, payoff), level, growth, _index, partial(_cover, payoff))


def _radius(arm: Arm, level: float) -> float:
    if arm.rounds < 2:
        return float(UNTRIED) / 4
    rate = min(arm.total / arm.rounds, 1.0)
    variance = arm.price**2 * rate * (1 - rate) * arm.rounds / (arm.rounds - 1)
    return sqrt(10 * variance * level / arm.rounds) + 12 * level / (arm.rounds - 1)


def _index(arm: Arm, level: float) -> float:
    return arm.price * arm.total / arm.rounds + 2 * _radius(arm, level)


def _cover(payoff: Payoff, arm: Arm, level: float) -> tuple[Arm, Arm | None]:
    """Once the radius no longer reaches the next active price, add the price halfway there."""
    if arm.neighbour is None:
        return arm, None
    if _radius(arm, level) >= float(payoff.slope * (arm.action - arm.neighbour)):
        return arm, None
    middle = (arm.action + arm.neighbour) / 2
    added = Arm(middle, float(payoff(middle)), neighbour=arm.neighbour)
    return arm._replace(neighbour=middle), added
