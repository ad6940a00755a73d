"""Bandit algorithms on a fixed grid, in the style of Kleinberg (2004)."""

from math import ceil, log

from bwmj_ref.learners.confidence import kl_upper
from bwmj_ref.learners.index_policy import GROWTH, Arm, IndexPolicy, ucb1, untried
from bwmj_ref.model.actions import Payoff
from bwmj_ref.model.numbers import Number, ratio


def grid(horizon: int) -> list[Number]:
    """K = ⌈(T/ln T)^(1/3)⌉ actions i/K. It starts at 0, as 1 often pays nothing."""
    size = ceil((horizon / log(max(horizon, 2))) ** (1 / 3))
    return [ratio(i, size) for i in range(size)]


def grid_ucb(horizon: int, payoff: Payoff, growth: float = GROWTH) -> IndexPolicy:
    return IndexPolicy(untried(grid(horizon), payoff), log(max(horizon, 2)), growth, ucb1)


def grid_kl_ucb(horizon: int, payoff: Payoff, growth: float = GROWTH) -> IndexPolicy:
    return grid_ucb(horizon, payoff, growth)._replace(index_of=_kl_index)


def _kl_index(arm: Arm, level: float) -> float:
    return arm.price * kl_upper(min(arm.total / arm.rounds, 1.0), level / arm.rounds)
