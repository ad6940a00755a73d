"""Feedback sources. Each gives the sum of a whole play's outcomes in one draw."""

from collections.abc import Callable, Sequence
from math import ceil
from typing import Literal, TypeAlias, get_args

from numpy.random import default_rng

from bwmj_ref.lemmas.ledger import Monitor
from bwmj_ref.model.errors import InputError
from bwmj_ref.model.instance import Piece
from bwmj_ref.model.learner import Learner
from bwmj_ref.model.numbers import ZERO, Number, clamp, ratio
from bwmj_ref.model.parsing import parse_choice

Feedback: TypeAlias = Callable[[Learner, Piece, int], Number]

FeedbackName: TypeAlias = Literal["random", "mean", "edge"]
FEEDBACKS = get_args(FeedbackName)

# NumPy's binomial, on which its multinomial is built, squares a proposed deviation in 64 bits.
# From a uniform number of 53 bits it can propose up to 18.94 standard deviations.
_MAX_VARIANCE = 2**63 / 19**2
_MOST_AT_ONCE = int(4 * _MAX_VARIANCE)


def sampler(seed: int) -> Callable[[Piece, int], Number]:
    generator = default_rng(seed)

    def draw(piece: Piece, rounds: int) -> Number:
        if not piece.values:
            mean = float(piece.mean)
            if rounds <= _MOST_AT_ONCE:  # This case is apart only because it is in every play.
                return ZERO + generator.binomial(rounds, mean)
            return ratio(sum(generator.binomial(part, mean) for part in _parts(rounds, [mean])))
        chances = [float(p) for p in piece.probabilities]
        draws = [generator.multinomial(part, chances).tolist() for part in _parts(rounds, chances)]
        counts = map(sum, zip(*draws, strict=True))
        return sum((v * count for v, count in zip(piece.values, counts, strict=True)), ZERO)

    return draw


def _parts(rounds: int, chances: Sequence[float]) -> list[int]:
    """The batch in the fewest parts that cannot overflow. Up to 10¹⁷ rounds, that is one."""
    if rounds <= _MOST_AT_ONCE:
        return [rounds]
    count = ceil(rounds * max(p * (1 - p) for p in chances) / _MAX_VARIANCE) or 1
    return [(rounds + k) // count for k in range(count)]


def random_feedback(seed: int) -> Feedback:
    draw = sampler(seed)
    return lambda _, piece, rounds: draw(piece, rounds)


def feedback_source(name: str, seed: int, monitor: Monitor | None) -> Feedback:
    """`edge` gives the least or the greatest total that keeps the clean event, by a fair coin."""
    if parse_choice(name, "feedback", FEEDBACKS) == "random":
        return random_feedback(seed)
    if name == "mean":
        return mean_feedback
    if monitor is None:
        raise InputError(
            "feedback: 'edge' needs a learner with lemmas: rji-os, zoom, zoom-plus, "
            "or one of your own that sends epoch notes"
        )
    generator = default_rng(seed)

    def push(learner: Learner, piece: Piece, rounds: int) -> Number:
        low, high = monitor.clean_totals(learner, piece.mean)
        return clamp(low if generator.random() < 0.5 else high, ZERO, ratio(rounds))

    return push


def mean_feedback(_: Learner, piece: Piece, rounds: int) -> Number:
    return piece.mean * rounds
