"""Where the search starts: kinds of instance that are known to break learners.

A family fills in a blank candidate, with at most `size` pieces. Scales are drawn log-uniformly,
as the one that hurts depends on the learner.
"""

from collections.abc import Callable, Iterator
from itertools import count
from random import Random
from typing import NamedTuple, TypeAlias

from bwmj_ref.applications.hard_pair import hard_pair, hard_pieces
from bwmj_ref.checks.stress.candidate import Candidate

Steps: TypeAlias = list[tuple[float, float]]


class Space(NamedTuple):
    """The instances with at most `size` pieces, for runs of `horizon` rounds."""

    size: int
    horizon: int

    @property
    def noise(self) -> float:
        """√(n/T): a gap this small is all but lost in the noise, and costs √(nT)."""
        return float(min(1, self.size / self.horizon) ** 0.5)


def between(dice: Random, low: float, high: float) -> float:
    """Log-uniform."""
    return float(low * (high / low) ** dice.random())


def other_payoff(dice: Random) -> tuple[float, float]:
    """One that starts lower, ends higher, or both."""
    at_zero = dice.choice([1.0, round(dice.uniform(0.2, 1), 2)])
    shares = [dice.uniform(0.1, 0.6), dice.uniform(0.6, 0.99), *([0.0] if at_zero < 1 else [])]
    return at_zero, round(at_zero * dice.choice(shares), 4)


def _sorted_uniform(dice: Random, size: int) -> list[float]:
    return sorted(dice.random() for _ in range(size))


def _random_steps(dice: Random, space: Space) -> Steps:
    starts = [0.0, *_sorted_uniform(dice, space.size - 1)]
    return list(zip(starts, _sorted_uniform(dice, space.size), strict=True))


def _ties(dice: Random, space: Space, blank: Candidate) -> tuple[list[float], list[float]]:
    """Starts, and equal peaks. Often the last mean is 1, so that one peak is free of noise."""
    high, low = blank.payoff
    peak = high * dice.uniform(0.3, 0.8)
    widest = min(1, (high - peak) / (high - low))  # Further out, even a mean of 1 earns less.
    width = widest * dice.choice([1, between(dice, 0.03, 1)])
    shares = [0.0, *_sorted_uniform(dice, space.size - 2), 1.0][: space.size]
    return [width * share for share in shares], [peak] * space.size


def _one_jump(space: Space, start: float, low: float, high: float) -> Steps:
    return [(0.0, low), (start if space.size > 1 else 0.0, high)]


def _random(dice: Random, space: Space, blank: Candidate) -> Candidate:
    return blank.with_steps(_random_steps(dice, space))


def _cliff(dice: Random, space: Space, blank: Candidate) -> Candidate:
    """From nothing to certainty, where an action that is slightly off costs most."""
    return blank.with_steps(_one_jump(space, dice.uniform(0, 0.9), 0, 1))


def _early_jump(dice: Random, space: Space, blank: Candidate) -> Candidate:
    """At 0 or close to it, where the payoff and so the stakes are highest."""
    start = dice.choice([0.0, between(dice, space.noise / 10, 0.3)])
    return blank.with_steps(_one_jump(space, start, *_sorted_uniform(dice, 2)))


def _late_jump(dice: Random, space: Space, blank: Candidate) -> Candidate:
    """At 1 or close to it, under a payoff that is still worth having there."""
    start = dice.choice([1, 1, 1 - between(dice, 1 / space.horizon, 0.1)])
    steps = _one_jump(space, start, dice.choice([0, dice.random() / 2]), 1)
    return blank._replace(payoff=(1.0, round(dice.uniform(0.5, 0.99), 2))).with_steps(steps)


def _crowded(dice: Random, space: Space, blank: Candidate) -> Candidate:
    place, width = dice.uniform(0, 0.7), between(dice, 0.1 / space.horizon, 0.1)
    steps = _random_steps(dice, space)
    return blank.with_steps((start and place + start * width, mean) for start, mean in steps)


def _tiny_means(dice: Random, space: Space, blank: Candidate) -> Candidate:
    scale = between(dice, space.noise / 10, 0.1)
    return blank.with_steps((start, mean * scale) for start, mean in _random_steps(dice, space))


def _tied_peaks(dice: Random, space: Space, blank: Candidate) -> Candidate:
    """No piece can be ruled out."""
    return blank.with_peaks(*_ties(dice, space, blank))


def _one_peak_higher(dice: Random, space: Space, blank: Candidate) -> Candidate:
    starts, peaks = _ties(dice, space, blank)
    best = dice.choice([starts[-1], dice.choice(starts)])
    gap = between(dice, space.noise / 2, 20 * space.noise)
    return blank.with_peaks(starts, [peaks[0] - (0 if x == best else gap) for x in starts])


def _hard_pair(dice: Random, space: Space, blank: Candidate) -> Candidate:
    """Either instance of the paper's lower bound, which needs 3 ≤ n ≤ T^(1/3)."""
    size = max(n for n in range(1, space.size + 1) if n**3 <= space.horizon)
    if size < 3:
        return _one_peak_higher(dice, space, blank._replace(family="one peak higher"))
    pieces = hard_pieces(hard_pair(size, space.horizon, dice.randint(3, size)), dice.random() < 0.5)
    return blank.with_steps((float(piece.start), float(piece.mean)) for piece in pieces)


FAMILIES: dict[str, Callable[[Random, Space, Candidate], Candidate]] = {
    "cliff": _cliff,
    "hard pair": _hard_pair,
    "tied peaks": _tied_peaks,
    "one peak higher": _one_peak_higher,
    "crowded jumps": _crowded,
    "tiny means": _tiny_means,
    "early jump": _early_jump,
    "late jump": _late_jump,
    "random": _random,
}


def starting_points(dice: Random, space: Space) -> Iterator[Candidate]:
    """The families in turn. Of every five turns, one has no noise and one has other payoffs."""
    for turn in count():
        for family, draw in FAMILIES.items():
            blank = Candidate(family, noisy=turn % 5 != 1)
            if turn % 5 == 2:
                blank = blank._replace(payoff=other_payoff(dice))
            yield draw(dice, space, blank)
