"""Algorithm 1 of Cesa-Bianchi, Cesari and Perchet (ALT 2019): find the drops in demand, then UCB1.

The search runs over x = 1 − α, which is the price when ℓ = 1 − α. It starts from the demand
D(0) = 1 and D(1) = 0. The printed pseudocode sets D(0) = 0, never sets D(1), has a reversed sign in
line 10, and overwrites line 11 in line 12. Here a midpoint is posted for ⌈16·√(T/k)·ln T⌉ rounds,
with k the number of brackets opened so far, and a half stays live if demand drops over it by
(k/T)^(1/4)/2. If none stays, it posts the highest price.
"""

from __future__ import annotations

from math import ceil, log, sqrt
from typing import NamedTuple

from bwmj_ref.learners.index_policy import GROWTH, IndexPolicy, ucb1, untried
from bwmj_ref.model.actions import Payoff
from bwmj_ref.model.learner import Play
from bwmj_ref.model.numbers import ONE, ZERO, Number


class Bracket(NamedTuple):
    """Prices a < b, and the sale rates last seen at them."""

    a: Number
    b: Number
    demand_a: float
    demand_b: float


class SearchThenUcb(NamedTuple):
    """The learner. `found` is the source's k. `bandit` takes over once `searching` is empty."""

    horizon: int
    payoff: Payoff
    growth: float
    searching: tuple[Bracket, ...]
    located: tuple[Number, ...] = ()
    found: int = 1
    bandit: IndexPolicy | None = None

    @property
    def play(self) -> Play:
        if self.bandit is not None:
            return self.bandit.play
        a, b, _, _ = self.searching[0]
        rounds = 8 * sqrt(self.horizon / self.found) * 2 * log(max(self.horizon, 2))
        return Play(1 - (a + b) / 2, ceil(rounds))

    def observe(self, total: Number) -> tuple[SearchThenUcb, None]:
        if self.bandit is not None:
            return self._replace(bandit=self.bandit.observe(total)[0]), None
        (a, b, demand_a, demand_b), *others = self.searching
        x, demand = (a + b) / 2, float(total) / self.play.rounds
        threshold = (self.found / self.horizon) ** 0.25 / 2
        halves = Bracket(a, x, demand_a, demand), Bracket(x, b, demand, demand_b)
        drops = [half for half in halves if half.demand_a - half.demand_b >= threshold]
        found = self.found + 1 if len(drops) == 2 else self.found
        return self._replace(found=found)._continue([*drops[:1], *others, *drops[1:]]), None

    def _continue(self, live: list[Bracket]) -> SearchThenUcb:
        wide = tuple(i for i in live if (i.b - i.a) * (i.b - i.a) * self.horizon > 1)
        located = (*self.located, *(i.a for i in live if i not in wide))
        bandit = None
        if not wide:
            # When no drop was found, demand is flat and the highest price is the best guess.
            arms = untried(sorted(1 - price for price in located or (ONE,)), self.payoff)
            bandit = IndexPolicy(arms, log(max(self.horizon, 2)), self.growth, ucb1)
        return self._replace(searching=wide, located=located, bandit=bandit)


def search_then_ucb(horizon: int, payoff: Payoff, growth: float = GROWTH) -> SearchThenUcb:
    return SearchThenUcb(horizon, payoff, growth, ())._continue([Bracket(ZERO, ONE, 1.0, 0.0)])
