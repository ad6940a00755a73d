"""`zoom`: this project's learner, not the paper's. `lemmas/zoom_claims.py` has its proof.

It tiles [0, 1] with cells [a, b], and keeps bounds L ≤ μ(b) ≤ U at each right end. Means rise, so
no action of a cell earns more than its index ℓ(a)·U. The cell with the largest index is played at
b, or halved once its width, and no longer the noise, is what keeps that index high.

The closest published idea is ZoomV (Lykouris et al., arXiv 2512.09513).
"""

from __future__ import annotations

from math import ceil, log, sqrt
from typing import NamedTuple

from bwmj_ref.learners.confidence import kl_lower, kl_upper
from bwmj_ref.learners.heap import Heap, push, replace_top
from bwmj_ref.model.actions import EVERYTHING, Interval, Payoff
from bwmj_ref.model.learner import Play, halvings
from bwmj_ref.model.numbers import ONE, ZERO, Number, ratio

EAGERNESS = 4  # Split once the width costs more than a quarter of what the noise does.
GROWTH = 8  # A block adds an eighth to its action's rounds.


class Cell(NamedTuple):
    """An interval, with the samples at its right end and the bounds on the mean there."""

    interval: Interval
    lower: Number
    upper: Number
    rounds: int
    total: Number


class Levels(NamedTuple):
    """The confidence levels β of the two bounds."""

    lower: float
    upper: float


class Look(NamedTuple):
    """What one block did: the played cell with its new bounds, and the cell split after it."""

    cell: Cell
    split: Cell | None


def index(cell: Cell, payoff: Payoff) -> Number:
    return payoff(cell.interval.left) * cell.upper


def should_split(cell: Cell, payoff: Payoff, resolution: Number) -> bool:
    width = cell.interval.right - cell.interval.left
    lost_to_width = payoff.slope * width * cell.lower
    lost_to_noise = payoff(cell.interval.left) * (cell.upper - cell.lower)
    return width > resolution and EAGERNESS * lost_to_width > lost_to_noise


def halves(cell: Cell) -> tuple[Cell, Cell]:
    """The upper half keeps b and its samples. The lower half inherits U, as means rise."""
    left, right = cell.interval
    middle = (left + right) / 2
    return (
        Cell(Interval(left, middle), ZERO, cell.upper, 0, ZERO),
        Cell(Interval(middle, right), cell.lower, cell.upper, cell.rounds, cell.total),
    )


def tighten(cell: Cell, lower: Number, upper: Number, rounds: int, total: Number) -> Cell:
    return Cell(cell.interval, max(cell.lower, lower), min(cell.upper, upper), rounds, total)


def settle(
    cells: Heap[Cell], cell: Cell, payoff: Payoff, resolution: Number
) -> tuple[Heap[Cell], Look]:
    """Put the played cell back. One split is enough: the lower half is then on top, with L = 0."""
    cells = replace_top(cells, index(cell, payoff), cell)
    best = cells.top
    if not should_split(best, payoff, resolution):
        return cells, Look(cell, None)
    lower, upper = halves(best)
    cells = replace_top(cells, index(upper, payoff), upper)
    return push(cells, index(lower, payoff), lower), Look(cell, best)


def block(rounds: int) -> int:
    return max(1, rounds // GROWTH)


def start(payoff: Payoff) -> Heap[Cell]:
    root = Cell(EVERYTHING, ZERO, ONE, 0, ZERO)
    return push(None, index(root, payoff), root)


def confidence_levels(horizon: int) -> Levels:
    """Each side of the clean event fails with probability at most 1/√T.

    An action's bounds are renewed once a block. Lower bounds must hold for all actions, of which
    there are at most T. Upper bounds must hold only around one optimal action: one per scale.
    """
    looks, rounds = 0, 0
    while rounds < horizon:
        looks, rounds = looks + 1, rounds + block(rounds)

    def level(actions: int) -> float:
        return ceil(16 * log(actions * looks * sqrt(horizon)) + 0.5) / 16  # Rounded up.

    return Levels(lower=level(horizon), upper=level(halvings(horizon) + 1))


class Zoom(NamedTuple):
    payoff: Payoff
    resolution: Number
    levels: Levels
    cells: Heap[Cell]

    @property
    def play(self) -> Play:
        cell = self.cells.top
        return Play(cell.interval.right, block(cell.rounds))

    def observe(self, total: Number) -> tuple[Zoom, Look]:
        payoff, resolution, levels, cells = self
        rounds, total = cells.top.rounds + block(cells.top.rounds), cells.top.total + total
        estimate = float(total / rounds)
        lower = ratio(kl_lower(estimate, levels.lower / rounds))
        upper = ratio(kl_upper(estimate, levels.upper / rounds))
        cell = tighten(cells.top, lower, upper, rounds, total)
        cells, look = settle(cells, cell, payoff, resolution)
        return Zoom(payoff, resolution, levels, cells), look


def zoom(horizon: int, payoff: Payoff) -> Zoom:
    return Zoom(payoff, ratio(1, horizon), confidence_levels(horizon), start(payoff))
