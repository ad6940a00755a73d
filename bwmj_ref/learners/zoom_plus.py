"""`zoom-plus`: the step of `zoom`, with bolder confidence bounds.

The level of a bound falls as its samples grow, as in MOSS (Audibert and Bubeck, 2009). And means
rise, so the pooled samples of a window that starts at b also bound μ(b) from above.
docs/reference/zoom-plus.md has the rule.
"""

from __future__ import annotations

from typing import NamedTuple

from bwmj_ref.learners.confidence import lower_root, rough_log, upper_root
from bwmj_ref.learners.heap import Heap, members
from bwmj_ref.learners.pool import Pool, Samples, add, beyond, pool_of
from bwmj_ref.learners.zoom import Cell, Look, settle, start, tighten
from bwmj_ref.model.actions import Interval, Payoff
from bwmj_ref.model.learner import Play, halvings
from bwmj_ref.model.numbers import Number, ratio

GROWTH = 4  # A block adds a quarter to its action's rounds.
SHORT_SPAN = 2  # The windows' widths, in widths of the cell. Each costs a term of a union bound.
LONG_SPAN = 16
LEAST_LEVEL = ratio(1, 2)
BITS = 4  # A count keeps this many leading bits, which leaves few enough counts for a union bound.


class Bounds(NamedTuple):
    """New confidence bounds on the mean at the played action."""

    lower: Number
    upper: Number


def next_play(cells: Heap[Cell]) -> Play:
    return Play(cells.top.interval.right, max(1, cells.top.rounds // GROWTH))


def sampled(cells: Heap[Cell], total: Number) -> Samples:
    """All samples of the played action, once its block has given `total`."""
    return Samples(cells.top.rounds + next_play(cells).rounds, cells.top.total + total)


def advance(
    cells: Heap[Cell], own: Samples, bounds: Bounds, payoff: Payoff, resolution: Number
) -> tuple[Heap[Cell], Look]:
    cell = tighten(cells.top, bounds.lower, bounds.upper, own.rounds, own.total)
    return settle(cells, cell, payoff, resolution)


def windows(cell: Interval) -> list[Interval]:
    """They depend on the cell alone, and not on which actions were played. The proof needs that."""
    width = cell.right - cell.left
    return [Interval(cell.right, cell.right + span * width) for span in [SHORT_SPAN, LONG_SPAN]]


def rounded(rounds: int) -> int:
    """M, with m ≥ M > 8m/9."""
    dropped = max(0, rounds.bit_length() - BITS)
    return rounds >> dropped << dropped


def budget(rounds: int, horizon: int) -> Number:
    """β/M, with the level β = ln(T/(M·⌈log₂T⌉)), and at least 1/2."""
    count = rounded(rounds)
    return max(LEAST_LEVEL, rough_log(ratio(horizon, count * max(1, halvings(horizon))))) / count


def pooled(cell: Interval, own: Samples, pool: Pool | None) -> list[Samples]:
    """The samples in each window. `own` are those at b, and `pool` has the others."""
    right = beyond(pool, cell.right)
    outside = [beyond(pool, window.right) for window in windows(cell)]
    return [
        Samples(own.rounds + right.rounds - rounds, own.total + right.total - total)
        for rounds, total in outside
    ]


def confidence_bounds(cell: Interval, own: Samples, pool: Pool | None, horizon: int) -> Bounds:
    mean, allowed = own.total / own.rounds, budget(own.rounds, horizon)
    upper = upper_root(mean, allowed)
    for rounds, total in pooled(cell, own, pool):
        upper = min(upper, upper_root(total / rounds, budget(rounds, horizon)))
    return Bounds(lower_root(mean, allowed), upper)


class ZoomPlus(NamedTuple):
    """The learner. `pool` holds the cells' samples once more, in the order of their actions."""

    horizon: int
    payoff: Payoff
    cells: Heap[Cell]
    pool: Pool | None

    @property
    def play(self) -> Play:
        return next_play(self.cells)

    def observe(self, total: Number) -> tuple[ZoomPlus, Look]:
        horizon, payoff, cells, pool = self
        action, rounds = self.play
        own = sampled(cells, total)
        bounds = confidence_bounds(cells.top.interval, own, pool, horizon)
        cells, look = advance(cells, own, bounds, payoff, ratio(1, horizon))
        return ZoomPlus(horizon, payoff, cells, add(pool, action, rounds, total)), look


def pool_of_cells(cells: Heap[Cell]) -> Pool | None:
    return pool_of(sorted((x.interval.right, Samples(x.rounds, x.total)) for x in members(cells)))


def zoom_plus(horizon: int, payoff: Payoff) -> ZoomPlus:
    return ZoomPlus(horizon, payoff, start(payoff), None)
