"""The loop that the rivals share: play the arm with the largest index, then update that arm.

An arm is played in blocks that add `growth` times its rounds, or one round at a time when `growth`
is 0. Indices use ln T where some sources use ln t, so that only the played arm's index moves.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from math import sqrt
from typing import NamedTuple

from bwmj_ref.learners.heap import Heap, heap_of, push, replace_top
from bwmj_ref.model.actions import Payoff
from bwmj_ref.model.learner import Play
from bwmj_ref.model.numbers import Number, ratio

GROWTH = 1 / 8
UNTRIED = ratio(10**9)  # Above the index of any arm that has been played.


class Arm(NamedTuple):
    """An action, with ℓ as its `price`. Its `neighbour` is the arm with the next higher price."""

    action: Number
    price: float
    rounds: int = 0
    total: float = 0.0
    neighbour: Number | None = None


class IndexPolicy(NamedTuple):
    """A bandit over arms. `index_of` and `refine` take an arm and ln T; `refine` may add an arm."""

    arms: Heap[Arm]
    level: float
    growth: float
    index_of: Callable[[Arm, float], float]
    refine: Callable[[Arm, float], tuple[Arm, Arm | None]] | None = None

    @property
    def play(self) -> Play:
        arm = self.arms.top
        return Play(arm.action, max(1, int(arm.rounds * self.growth)))

    def observe(self, total: Number) -> tuple[IndexPolicy, None]:
        arms, level, growth, index_of, refine = self
        action, price, rounds, before, neighbour = arms.top
        arm = Arm(action, price, rounds + self.play.rounds, before + float(total), neighbour)
        arm, added = refine(arm, level) if refine else (arm, None)
        arms = replace_top(arms, ratio(index_of(arm, level)), arm)
        if added is not None:
            arms = push(arms, UNTRIED, added)
        return IndexPolicy(arms, level, growth, index_of, refine), None


def untried(actions: Iterable[Number], payoff: Payoff) -> Heap[Arm]:
    """Arms at the actions, which come in rising order."""
    arms: list[Arm] = []
    for action in actions:
        arms.append(Arm(action, float(payoff(action)), neighbour=arms[-1].action if arms else None))
    return heap_of((UNTRIED, arm) for arm in arms)


def ucb1(arm: Arm, level: float) -> float:
    return arm.price * arm.total / arm.rounds + sqrt(2 * level / arm.rounds)
