"""Seeded random instances, for benchmarks and for the oracle's suite."""

from random import Random

from bwmj_ref.model.actions import ONE_MINUS_ALPHA, Payoff
from bwmj_ref.model.instance import Instance, Piece
from bwmj_ref.model.numbers import ZERO, Number, ratio

_GRAIN = 10**15 + 37  # Fine, and odd, so that no jump falls on a point of a learner's grid.


def _sorted_uniform(generator: Random, count: int) -> list[Number]:
    return [ratio(k, _GRAIN) for k in sorted(generator.sample(range(1, _GRAIN), count))]


def random_instance(size: int, seed: int, payoff: Payoff = ONE_MINUS_ALPHA) -> Instance:
    """Jump positions and Bernoulli means are each uniform on (0, 1), then sorted."""
    generator = Random(seed)
    starts = [ZERO, *_sorted_uniform(generator, size - 1)]
    return Instance(payoff, tuple(map(Piece, starts, _sorted_uniform(generator, size))))


def equal_peaks(size: int, seed: int) -> Instance:
    """Every piece starts at an optimum, 1/4, so that none can ever be ruled out."""
    jitter = _sorted_uniform(Random(seed), size)
    starts = [ZERO, *((i + jitter[i] / 2) * 3 / (4 * size) for i in range(1, size))]
    return Instance(ONE_MINUS_ALPHA, tuple(Piece(start, 1 / (4 - 4 * start)) for start in starts))
