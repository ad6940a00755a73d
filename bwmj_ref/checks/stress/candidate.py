"""An instance in the form that the search works on, and what one run on it shows."""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from bwmj_ref.model.actions import parse_payoff
from bwmj_ref.model.instance import Instance, Piece
from bwmj_ref.model.numbers import ONE
from bwmj_ref.model.parsing import parse_number
from bwmj_ref.simulation.entrants import Entrant
from bwmj_ref.simulation.feedback import random_feedback
from bwmj_ref.simulation.loop import turns

LEAST = 1e-30  # Far below 1/T. A smaller number is taken as 0, so that every number can be read.


class FloatPiece(NamedTuple):
    start: float
    mean: float


class Candidate(NamedTuple):
    """An instance in floats. Each stands for the decimal that it prints as, as in a saved file.

    `family` is where its line of descent began. Outcomes are 0 or 1 if it is `noisy`, which is the
    most noise that a mean allows, and otherwise the mean itself.
    """

    family: str
    steps: tuple[FloatPiece, ...] = ()
    noisy: bool = True
    payoff: tuple[float, float] = (1.0, 0.0)

    def price(self, action: float) -> float:
        """ℓ(action)."""
        at_zero, at_one = self.payoff
        return at_zero + (at_one - at_zero) * action

    def mean_to_earn(self, reward: float, action: float) -> float:
        return reward / max(self.price(action), LEAST)

    @property
    def starts(self) -> list[float]:
        return [step.start for step in self.steps]

    @property
    def peaks(self) -> list[float]:
        """The reward at the start of each piece."""
        return [self.price(start) * mean for start, mean in self.steps]

    def with_steps(self, steps: Iterable[tuple[float, float]]) -> Candidate:
        """Any pairs make an instance: μ(α) is the highest mean that starts at or before α, or 0."""
        highest = {0.0: 0.0} | dict(sorted((_unit(start), _unit(mean)) for start, mean in steps))
        rising: list[FloatPiece] = []
        for start, mean in highest.items():
            if not rising or mean > rising[-1].mean:
                rising.append(FloatPiece(start, mean))
        return self._replace(steps=tuple(rising))

    def with_peaks(self, starts: Iterable[float], peaks: Iterable[float]) -> Candidate:
        pairs = zip(starts, peaks, strict=True)
        return self.with_steps((start, self.mean_to_earn(peak, start)) for start, peak in pairs)

    def instance(self) -> Instance:
        exact = [(parse_number(start), parse_number(mean)) for start, mean in self.steps]
        pieces = (Piece(x, m) if self.noisy else Piece(x, m, (m,), (ONE,)) for x, m in exact)
        return Instance(parse_payoff(*self.payoff), tuple(pieces))


def _unit(value: float) -> float:
    return 0.0 if value < LEAST else min(float(value), 1.0)


class Visits(NamedTuple):
    """The rounds spent in one piece, its most played action, and its highest played action."""

    rounds: int
    favourite: float
    last: float


class Probe(NamedTuple):
    """One run. `visits` has the pieces that were played in, by their place."""

    regret: float
    visits: dict[int, Visits]


def probe(entrant: Entrant, candidate: Candidate, horizon: int, seed: int) -> Probe:
    instance, regret = candidate.instance(), 0.0
    played: Counter[float] = Counter()
    with entrant.enter(horizon, instance.payoff, seed) as learner:
        for turn in turns(learner, instance, horizon, random_feedback(seed)):
            regret += float(turn.gap) * turn.rounds
            played[float(turn.action)] += turn.rounds
    starts = candidate.starts
    by_piece: dict[int, list[float]] = {}
    for action in sorted(played):
        by_piece.setdefault(bisect_right(starts, action) - 1, []).append(action)
    visits = {}
    for place, actions in by_piece.items():
        favourite = max(actions, key=played.__getitem__)
        visits[place] = Visits(sum(played[action] for action in actions), favourite, actions[-1])
    return Probe(regret, visits)
