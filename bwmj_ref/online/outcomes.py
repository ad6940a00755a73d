"""Counts of outcomes by place, which is all that a learner in money keeps of them."""

from collections.abc import Mapping
from typing import NamedTuple, TypeAlias

from bwmj_ref.model.numbers import ZERO, Number, ratio
from bwmj_ref.online.draws import rounded_at_random


class Outcomes(NamedTuple):
    """So many rounds at one offer, and the trades among them.

    A reward counts as a trade with the chance of its share of the largest reward. That keeps its
    mean, but adds noise. So `exact` has the sum of those shares, wherever it is known.
    """

    rounds: int
    trades: int
    exact: Number | None


ByPlace: TypeAlias = Mapping[int, Outcomes]
Row: TypeAlias = tuple[int, int, Number | int]
"""A place, rounds and their total. An int counts trades, and any other total sums shares."""

NOTHING = Outcomes(0, 0, ZERO)


def added(before: Outcomes, place: int, rounds: int, total: Number | int) -> Outcomes:
    earlier, trades, exact = before
    if isinstance(total, int):
        return Outcomes(earlier + rounds, trades + total, None)
    assert exact is not None
    trades += rounded_at_random(total, key=place << 64 | earlier)
    return Outcomes(earlier + rounds, trades, exact + total)


def merged(first: ByPlace, second: ByPlace) -> ByPlace:
    both = dict(first)
    for place, (rounds, trades, exact) in second.items():
        before = both.get(place, NOTHING)
        exact = None if exact is None or before.exact is None else before.exact + exact
        both[place] = Outcomes(before.rounds + rounds, before.trades + trades, exact)
    return both


def rounds_of(outcomes: ByPlace) -> int:
    return sum([x.rounds for x in outcomes.values()])


def total_of(outcomes: Outcomes) -> Number:
    return ratio(outcomes.trades) if outcomes.exact is None else outcomes.exact
