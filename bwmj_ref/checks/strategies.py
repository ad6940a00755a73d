"""Hypothesis strategies for instances of every kind, and for clean feedback.

An instance is a mapping in the form of an instance file, with Fractions, ready for `load`. Uniform
draws would almost never reach a boundary, so each strategy mixes the boundaries in.
"""

from fractions import Fraction
from itertools import accumulate, pairwise
from typing import Any, TypeAlias, TypeVar

from hypothesis import strategies as st

from bwmj_ref.model.parsing import MAX_HORIZON

Document: TypeAlias = dict[str, object]
Real = TypeVar("Real", float, Fraction)

_ZERO, _ONE = Fraction(0), Fraction(1)
_DYADIC = st.integers(0, 16).map(lambda k: Fraction(k, 16))
_UNIT = _DYADIC | st.integers(0, 9973).map(lambda k: Fraction(k, 9973))
_TINY = st.integers(2, 22).map(lambda k: Fraction(1, 10**k))  # Down to well below any 1/T.
_MONEY = st.sampled_from([_ONE, Fraction(250), Fraction(1, 100)])


def horizons(max_horizon: int = MAX_HORIZON) -> st.SearchStrategy[int]:
    """Every order of magnitude from 1 up, with powers of ten, and powers of two ± 1."""
    near_power = st.builds(lambda k, off: 2**k + off, st.integers(1, 60), st.integers(-1, 1))
    anywhere = st.integers(0, 17).flatmap(lambda k: st.integers(10**k, 10 ** (k + 1)))
    round_ = st.integers(0, 18).map(lambda k: 10**k)
    return (anywhere | round_ | near_power).map(lambda horizon: min(horizon, max_horizon))


@st.composite
def _points(draw: st.DrawFn, max_size: int) -> list[Fraction]:
    """Distinct sorted points of [0, 1], some of them crowded together."""
    points = set(draw(st.lists(_UNIT, min_size=1, max_size=max_size)))
    for point in sorted(points)[: max_size - len(points)]:
        if draw(st.integers(0, 3)) == 3:
            points.add(min(point + draw(_TINY), _ONE))
    return sorted(points)


@st.composite
def _distribution(draw: st.DrawFn, size: int) -> list[Fraction]:
    cuts = sorted(draw(st.lists(_UNIT, min_size=size - 1, max_size=size - 1)))
    return [b - a for a, b in pairwise([_ZERO, *cuts, _ONE])]


@st.composite
def jumps_instances(draw: st.DrawFn, max_pieces: int = 6) -> Document:
    """Rising or falling, with ties for the optimum, tiny gaps, one piece, and all-zero means."""
    starts = sorted({_ZERO, *draw(_points(max_pieces))})[:max_pieces]
    ends = st.lists(_UNIT, min_size=2, max_size=2, unique=True).map(sorted)
    low, high = draw(st.just([_ZERO, _ONE]) | ends)
    shape = draw(st.sampled_from(["free", "free", "free", "tiny gaps", "ties", "zero"]))
    means = sorted(draw(_UNIT) for _ in starts)
    if shape == "tiny gaps":
        gaps = [draw(_TINY) for _ in starts[1:]]
        means = [min(mean, _ONE) for mean in accumulate(gaps, initial=means[0])]
    elif shape == "ties":
        payoffs = [high - (high - low) * start for start in starts]
        means = [min(high * means[0] / payoff, _ONE) if payoff else _ONE for payoff in payoffs]
    elif shape == "zero":
        means = [_ZERO for _ in starts]
    if draw(st.integers(0, 4)) == 4:  # The mirror image.
        starts = [_ZERO, *(1 - start for start in reversed(starts[1:]))]
        means, low, high = means[::-1], high, low
    pieces = [_piece(s, m, draw(st.booleans())) for s, m in zip(starts, means, strict=True)]
    return {"kind": "jumps", "payoff": {"at_zero": high, "at_one": low}, "pieces": pieces}


def _piece(start: Fraction, mean: Fraction, finite: bool) -> Document:
    if not finite:
        return {"start": start, "mean": mean}
    probabilities = [(1 - mean) / 2, Fraction(1, 2), mean / 2]
    return {"start": start, "values": [_ZERO, mean, _ONE], "probabilities": probabilities}


@st.composite
def _actions(draw: st.DrawFn, outcomes: int, money: Fraction, max_size: int) -> list[Document]:
    """Unsorted, with duplicates and with actions that are never chosen."""
    action = st.fixed_dictionaries(
        {"cost": _UNIT.map(lambda cost: cost * money / 4), "outcomes": _distribution(outcomes)}
    )
    pool = draw(st.lists(action, min_size=1, max_size=max_size))
    copies = draw(st.lists(st.sampled_from(pool), max_size=max_size - len(pool)))
    return [dict(action) for action in (*pool, *copies)]


@st.composite
def contract_instances(draw: st.DrawFn, max_actions: int = 6) -> Document:
    """A principal and one agent, with actions that are repeated or never chosen."""
    money = draw(_MONEY)
    rewards = [money * reward for reward in draw(st.lists(_UNIT, min_size=1, max_size=4))]
    actions = draw(_actions(len(rewards), money, max_actions))
    return {"kind": "contract", "rewards": rewards, "actions": actions}


@st.composite
def bayesian_contract_instances(draw: st.DrawFn, max_types: int = 3) -> Document:
    """A principal and an agent of an unknown type."""
    money = draw(_MONEY)
    rewards = [money * reward for reward in draw(st.lists(_UNIT, min_size=1, max_size=4))]
    types = [
        {"probability": probability, "actions": draw(_actions(len(rewards), money, 4))}
        for probability in draw(_distribution(draw(st.integers(1, max_types))))
    ]
    return {"kind": "bayesian-contract", "rewards": rewards, "types": types}


@st.composite
def _amounts(draw: st.DrawFn, key: str, money: Fraction, max_size: int) -> Document:
    points = draw(_points(max_size))
    repeats = draw(st.lists(st.sampled_from(points), max_size=min(1, max_size - len(points))))
    amounts = [money * point for point in draw(st.permutations(points + repeats))]
    return {key: amounts, "probabilities": draw(_distribution(len(amounts)))}


@st.composite
def posted_price_instances(draw: st.DrawFn, max_valuations: int = 6) -> Document:
    """A seller, and buyers whose valuations may be crowded together."""
    return {"kind": "posted-price", **draw(_amounts("valuations", draw(_MONEY), max_valuations))}


@st.composite
def first_price_instances(draw: st.DrawFn, max_bids: int = 6) -> Document:
    """A bidder in a first-price auction, and the highest rival bids."""
    money = draw(_MONEY)
    value = money * (draw(_UNIT) or _ONE)
    return {"kind": "first-price", "value": value, **draw(_amounts("rival_bids", money, max_bids))}


def instances() -> st.SearchStrategy[Document]:
    """An instance of any kind."""
    markets = posted_price_instances() | first_price_instances()
    return jumps_instances() | markets | contract_instances() | bayesian_contract_instances()


def clean_estimates(
    mean: Real, delta: Real, thresholds: tuple[Real, ...] = ()
) -> st.SearchStrategy[Real]:
    """Estimates in [0, 1] within Δ/4 of the mean, and often on that border.

    Each of `thresholds` that is clean is tried exactly. One might be the left estimate plus Δ.
    """
    low: Any = max(mean - delta / 4, _ZERO)
    high: Any = min(mean + delta / 4, _ONE)
    exact: list[Any] = [*(x for x in thresholds if low <= x <= high), mean, low, high]
    return st.sampled_from(exact) | _UNIT.map(lambda share: low + share * (high - low))
