"""Each threshold again, in a case short enough for a learner that plays one round at a time.

A batch of epoch 3 has over 12,000 rounds, and a search down to 1/T takes some 70 batches. So a wide
leaf is tested in epoch 2, the first that can cut one, on a staircase whose steps are too small to
search. A narrow leaf needs that search, and gets it in epoch 1, where batches are shortest.
"""

from collections.abc import Iterator
from dataclasses import replace

from bwmj_ref.checks.oracle.cases import boundaries
from bwmj_ref.checks.oracle.cases.boundaries import HALF, Corner, Setting, both_sides
from bwmj_ref.checks.oracle.cases.case import Case, MeansByStart, stairs
from bwmj_ref.model.actions import ONE_MINUS_ALPHA, Payoff
from bwmj_ref.model.numbers import ONE, ZERO, Number, ratio

QUARTER, _SLIVER_MEAN = ratio(1, 4), ratio(13, 16)
STAIRS_HORIZON = 120_000  # Holds a staircase, which takes about 100,000 rounds.
SEARCH_HORIZON = 250_000  # Holds a search in epoch 1, and the epoch that shows its result.


def keep_sliver(s: Setting, offset: Number) -> MeansByStart:
    """a wide leaf whose left end only just survives"""
    return _three_leaves(s, s.payoff(3 * QUARTER) * _SLIVER_MEAN + s.margin - offset)


def cut_width(s: Setting, offset: Number) -> MeansByStart:
    """a wide leaf cut down to a width of about 1/T"""
    return _three_leaves(s, s.payoff(3 * QUARTER + s.resolution + offset) * _SLIVER_MEAN + s.margin)


def _three_leaves(s: Setting, best: Number) -> MeansByStart:
    """The leaves are [0, ½], [½, ¾] and [¾, 1], and OPT(2) = `best` lies at 0."""
    at_zero = best / s.payoff(ZERO)
    return {ZERO: at_zero, HALF: ratio(11, 16), 3 * QUARTER: _SLIVER_MEAN, ONE: ONE}


def keep_zero(s: Setting, offset: Number) -> MeansByStart:
    """a wide leaf with an estimate of 0 at its left end only, and OPT(j) at α = 1"""
    top = (s.margin - offset) / s.payoff(ONE)
    return {ZERO: ZERO, QUARTER: ratio(7, 32), HALF: ratio(7, 16), ONE: top}


def keep_narrow_zero(s: Setting, offset: Number) -> MeansByStart:
    """a narrow leaf with an estimate of 0 that only just survives"""
    jump = ratio(5, 8)
    return {ZERO: ZERO, jump: (s.delta / 2 + s.resolution - offset) / s.payoff(jump)}


def keep_narrow_again(s: Setting, offset: Number) -> MeansByStart:
    """a narrow leaf from the epoch before that only just survives"""
    best = s.payoff(QUARTER) * ratio(7, 8) + s.delta / 2 + s.resolution - offset
    spike = s.resolution / 4  # Every other end has an estimate of 0, so that nothing is split.
    return {ZERO: best / s.payoff(ZERO), spike: ZERO, QUARTER: ratio(7, 8), QUARTER + spike: ZERO}


def short_boundaries() -> Iterator[Case]:
    wide: list[tuple[str, Payoff, Corner]] = [
        ("short", ONE_MINUS_ALPHA, keep_sliver),
        ("short", ONE_MINUS_ALPHA, cut_width),
        ("short-payoff", Payoff(ratio(31, 32), ratio(15, 16)), keep_sliver),
        ("short", Payoff(ONE, QUARTER), keep_zero),
    ]
    for label, payoff, corner in wide:
        yield from both_sides(Setting(label, STAIRS_HORIZON, 2, payoff), corner)

    low_jump = stairs({ZERO: ZERO, ratio(3, 2**17): ONE})
    yield Case("drop-narrow-short", "a narrow leaf that is dropped", 60_000, low_jump, "mean")

    search = Setting("short", SEARCH_HORIZON, 1, ONE_MINUS_ALPHA)
    yield from both_sides(search, boundaries.keep_narrow)
    yield from both_sides(search, keep_narrow_zero)
    payoff = Payoff(ratio(7, 8), HALF)
    jump = stairs({ZERO: ZERO, QUARTER: ONE}, payoff)
    for case in both_sides(Setting("short", 2**18 + 10**5, 2, payoff), keep_narrow_again):
        yield replace(case, by_epoch=(jump,))
