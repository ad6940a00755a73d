"""Feedback that is solved while the reference runs, so that its decisions land beside thresholds.

At the start of an epoch the adversary picks OPT(j), and an end that is to attain it. Whenever the
reference plays a new action, it picks a mean that stays under that OPT(j), and aims it at one test.
Say ℓ = 1 − α, Δ = 1/16 and OPT(j) = 1/8 + 2/T + 10⁻⁹. At the left end of [1/2, 3/4] it may pick the
mean 4·10⁻⁹, and then the right end survives by a hair, or fails to.

The means are then frozen into a step function for each epoch, with the steps midway between the
actions played. So a learner gets the same feedback in any order of search, and in doubles. The aim
may miss, which costs only sharpness: the judges do not rely on it.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby, pairwise
from operator import attrgetter
from random import Random
from typing import overload

from bwmj_ref.checks.oracle.cases.case import rounded_total
from bwmj_ref.checks.scales import double, hair, share
from bwmj_ref.model.actions import Interval, Payoff
from bwmj_ref.model.instance import Instance, Piece
from bwmj_ref.model.numbers import ONE, ZERO, Number
from bwmj_ref.model.stack import items_of
from bwmj_ref.rji_os.epochs import State
from bwmj_ref.rji_os.find_jumps import action, is_narrow
from bwmj_ref.rji_os.learner import rji_os

_SEARCH_PLAYS = 60  # After this many in an epoch, no more searches are begun on purpose.


@dataclass(frozen=True)
class Solved(Sequence[Instance]):
    """The means of each epoch, which are solved when they are first read.

    The adversary acts in the epochs `active`, and in the others all means are 0.
    """

    seed: int
    horizon: int
    payoff: Payoff
    active: frozenset[int]

    def __len__(self) -> int:
        return len(_solve(self))

    @overload
    def __getitem__(self, index: int) -> Instance: ...
    @overload
    def __getitem__(self, index: slice) -> Sequence[Instance]: ...
    def __getitem__(self, index: int | slice) -> Instance | Sequence[Instance]:
        return _solve(self)[index]


@lru_cache(maxsize=64)
def _solve(plan: Solved) -> tuple[Instance, ...]:
    dice, learner, remaining = Random(plan.seed), rji_os(plan.horizon, plan.payoff), plan.horizon
    script = []
    for epoch in range(1, max(plan.active) + 1):
        is_last = epoch == max(plan.active)
        adversary = _Adversary(dice, learner.state, is_last) if epoch in plan.active else None
        while learner.state.epoch.number == epoch and remaining > 0:
            mean = ZERO if adversary is None else adversary.mean(learner.state)
            remaining -= learner.play.rounds
            learner, _ = learner.observe(rounded_total(mean, 0, learner.play.rounds))
        script.append(_steps(adversary.means if adversary else {ZERO: ZERO}, plan.payoff))
    return tuple(script)


def _steps(means: dict[Number, Number], payoff: Payoff) -> Instance:
    """Each action has the mean of the nearest of these."""
    actions = sorted(means)
    starts = [ZERO, *((a + b) / 2 for a, b in pairwise(actions))]
    pieces = (Piece(start, means[point]) for start, point in zip(starts, actions, strict=True))
    return Instance(payoff, tuple(next(run) for _, run in groupby(pieces, attrgetter("mean"))))


class _Adversary:
    """One epoch. `means` holds what it has picked, so that an action keeps its mean."""

    def __init__(self, dice: Random, state: State, is_last: bool) -> None:
        self.dice, self.plays = dice, 0
        _, self.delta, self.resolution, self.payoff = state.epoch
        live = [call.interval for call in items_of(state.pending)]
        self.eagerness = dice.choice((0, 0.2, 1, 1) if len(live) < 4 else (0, 0, 0.1, 0.5))
        self.brevity = dice.choice((0, 0.05, 0.3))  # How often a search ends, where it can.
        self.leaning = dice.choice((0, 0.5, 1))  # How often a search turns left.
        if len(live) == 1 and not is_last and dice.random() < 0.6:
            # One low jump makes several leaves for later epochs, and drops no wide one.
            self.best, self.means = ONE, {live[0].left: ZERO, live[0].right: 3 * self.delta / 2}
            self.second = ONE
            return
        # Means may fall for free, so the first end is the cheapest place for OPT(j).
        first = action(state.pending.top, self.resolution)
        anchor = first if dice.random() < 0.6 else dice.choice(live).right
        reach = self.payoff(anchor)
        aims = (self._aim(dice.choice(live), reach) for _ in range(4))
        self.best = next((aim for aim in aims if 0 < aim <= reach), reach * share(dice))
        self.means = {anchor: double(self.best / reach) if reach else share(dice)}
        # The maximum is a decision too. Other ends tie with it, or fall just short.
        self.second = self.best - dice.choice((0, 1, 1)) * min(8 * abs(hair(dice)), self.best)

    def mean(self, state: State) -> Number:
        call, following = state.pending
        point, self.plays = action(call, self.resolution), self.plays + 1
        if point not in self.means:
            low, high = call.left_estimate, self.means.get(call.interval.right)
            if call.depth > 1 and following is not None and low is not None:
                mean = self._within(low, self.means[following.top.interval.right])
            elif low is None:
                mean = self._by_shrink(call.interval)
                if high is not None and not self._splits():
                    mean = max(mean, high - self.delta + abs(hair(self.dice)))
            else:
                is_shared = following is not None and following.top.interval.left == point
                mean = self._at_right(
                    low, following.top.interval if following and is_shared else None
                )
            worth = self.payoff(point)
            self.means[point] = double(self.second / worth if mean * worth > self.best else mean)
        return self.means[point]

    def _margin(self, interval: Interval) -> Number:
        if is_narrow(interval, self.resolution):
            return self.delta / 2 + self.resolution
        return 2 * (self.delta + self.resolution)

    def _telling_point(self, interval: Interval) -> Number:
        """Where to put the threshold of Optimistic-Shrink, should this interval be a leaf."""
        left, right = interval
        if is_narrow(interval, self.resolution):
            return right
        inside = left + share(self.dice) * (right - left)
        return self.dice.choice((left, right, left + self.resolution, inside, inside))

    def _aim(self, interval: Interval, reach: Number) -> Number:
        """An OPT(j) that puts the interval on its threshold, with an estimate of any scale."""
        margin = self._margin(interval) + hair(self.dice)
        worth = self.payoff(self._telling_point(interval))
        if self.payoff(interval.left) == reach > worth and self.dice.random() < 0.7:
            return margin * reach / (reach - worth)  # It attains OPT(j) itself.
        return margin + worth * share(self.dice)

    def _by_shrink(self, interval: Interval) -> Number:
        """An estimate for the end that decides the interval's fate."""
        needed = self.best - self._margin(interval) + hair(self.dice)
        worth = self.payoff(self._telling_point(interval))
        is_aimed = 0 < needed <= worth and self.dice.random() < 0.75
        return needed / worth if is_aimed else share(self.dice)

    def _at_right(self, low: Number, neighbour: Interval | None) -> Number:
        """The right end of a live interval. A wide `neighbour` has it as its left end too."""
        threshold = low + self.delta
        if self._splits():
            far = threshold + share(self.dice) * min(1 - threshold, 3 * self.delta)
            return self.dice.choice((threshold + abs(hair(self.dice)), far, ONE))
        mean = share(self.dice) if neighbour is None else self._by_shrink(neighbour)
        return min(mean, threshold - abs(hair(self.dice)))

    def _within(self, low: Number, high: Number) -> Number:
        """The middle of an interval that was split. The search ends there, or follows one half."""
        if high - low < 2 * self.delta and self.dice.random() < self.brevity:
            return (low + high) / 2
        turns_left = self.dice.random() < self.leaning
        if high - low > self.delta and self.dice.random() < 0.1:  # That half only just splits.
            rise = self.delta + abs(hair(self.dice))
            if high - low < 2 * self.delta:
                return low + rise if turns_left else high - rise
        return high if turns_left else low

    def _splits(self) -> bool:
        return self.plays < _SEARCH_PLAYS and self.dice.random() < self.eagerness
