"""Feedback sources. Each gives the sum of a whole play's outcomes in one draw."""

from collections.abc import Callable
from typing import TypeAlias

from numpy.random import default_rng

from bwmj_ref.model.instance import Piece
from bwmj_ref.model.learner import Learner
from bwmj_ref.model.numbers import ZERO, Number, clamp, ratio

Feedback: TypeAlias = Callable[[Learner, Piece, int], Number]

FEEDBACKS = ("random", "mean", "edge")


def sampler(seed: int) -> Callable[[Piece, int], Number]:
    generator = default_rng(seed)

    def draw(piece: Piece, rounds: int) -> Number:
        if not piece.values:
            return ratio(generator.binomial(rounds, float(piece.mean)))
        counts = generator.multinomial(rounds, [float(p) for p in piece.probabilities]).tolist()
        return sum((v * count for v, count in zip(piece.values, counts, strict=True)), ZERO)

    return draw


def random_feedback(seed: int) -> Feedback:
    draw = sampler(seed)
    return lambda _, piece, rounds: draw(piece, rounds)


def mean_feedback(_: Learner, piece: Piece, rounds: int) -> Number:
    return piece.mean * rounds


def edge_feedback(
    seed: int, clean_totals: Callable[[Learner, Number], tuple[Number, Number]]
) -> Feedback:
    """The least or the greatest total that keeps the clean event, by a fair coin."""
    generator = default_rng(seed)

    def push(learner: Learner, piece: Piece, rounds: int) -> Number:
        low, high = clean_totals(learner, piece.mean)
        return clamp(low if generator.random() < 0.5 else high, ZERO, ratio(rounds))

    return push
