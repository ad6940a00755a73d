"""The rule of docs/reference/zoom-plus.md, with each choice that its precision leaves open.

This is apart from the shipped learner, whose steps cannot be changed one at a time, and whose exact
numbers would make the suite slow. Actions here are whole multiples of 1/UNIT.
"""

from bisect import bisect_left, bisect_right, insort
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from math import log
from typing import NamedTuple, TypeAlias

from bwmj_ref.learners.confidence import kl_lower, kl_upper
from bwmj_ref.learners.zoom_plus import rounded
from bwmj_ref.model.actions import Payoff
from bwmj_ref.model.learner import halvings

UNIT = 2**64
PRECISION = 1e-9  # How far a learner's L and U may be from the true roots.
COARSEST = 1e-3  # Larger errors in a bound are not put down to its precision.
_ALLOWED = 1.02 * PRECISION  # The oracle's own roots are within 2⁻³⁸.
_ROUNDING = 2.0**-49  # That of a few operations, as a share of ℓ(0).


class Source(NamedTuple):
    """The samples that a bound came from: all that there then were in [start, end]."""

    start: int
    end: int
    rounds: int
    total: float


class Cell(NamedTuple):
    """[left, right], with the bounds and the samples at `right`. `height` is ℓ(left)."""

    left: int
    right: int
    height: float
    lower: float = 0.0
    upper: float = 1.0
    rounds: int = 0
    total: float = 0.0
    lower_from: Source | None = None
    upper_from: Source | None = None


class Choice(NamedTuple):
    """A cell is taken, and perhaps halved before it is played."""

    cell: Cell
    halves: bool

    @property
    def action(self) -> int:
        return (self.cell.left + self.cell.right) // 2 if self.halves else self.cell.right


Bound: TypeAlias = Callable[[float, float], float]
Ranges: TypeAlias = Callable[[int, int], list[tuple[int, int]]]


def spanning(*spans: int) -> Ranges:
    """From b and w, the ranges of actions whose samples are pooled. A span of 0 is b alone."""
    return lambda b, w: [(b, b + span * w) for span in spans]


@dataclass(frozen=True)
class Rule:
    """The steps of the rule. `level` takes T, M and D."""

    block: Callable[[int], int] = lambda rounds: max(1, rounds // 4)
    payoff: Callable[[Payoff], Payoff] = lambda payoff: payoff
    index_at_right: bool = False
    test_at_right: bool = False
    eagerness: float = 4
    is_wide: Callable[[int, int], bool] = lambda width, horizon: width * horizon > UNIT
    lower_half: Callable[[Cell], tuple[float, float]] = lambda cell: (0.0, cell.upper)
    upper_half: Callable[[Cell], Cell] = lambda cell: cell
    count: Callable[[int], int] = rounded
    scales: Callable[[int], float] = halvings
    level: Callable[[int, int, float], float] = lambda t, m, d: max(0.5, log(t / (m * d)))
    lower_ranges: Ranges = spanning(0)  # noqa: RUF009
    upper_ranges: Ranges = spanning(0, 2, 16)  # noqa: RUF009
    lower_bound: Bound = kl_lower
    upper_bound: Bound = kl_upper
    keeps_lower: bool = True
    keeps_upper: bool = True


RULE = Rule()


class Tiling:
    """The cells of one run, in the order of their actions and of their indices."""

    def __init__(self, horizon: int, payoff: Payoff, rule: Rule = RULE) -> None:
        self.horizon, self.rule, self.scales = horizon, rule, max(1, rule.scales(horizon))
        self.at_zero, self.slope = map(float, rule.payoff(payoff))
        self.cells = [Cell(0, UNIT, self.at_zero)]
        self.rights, self._rounds, self._totals = [UNIT], [0], [0.0]
        self._ranking = [(self.index(self.cells[0]), UNIT)]
        self._budgets: dict[int, float] = {}

    def payoff(self, action: int) -> float:
        return self.at_zero - self.slope * (action / UNIT)

    def index(self, cell: Cell) -> float:
        return (self.payoff(cell.right) if self.rule.index_at_right else cell.height) * cell.upper

    def ranked(self) -> Iterator[Cell]:
        """From the largest index down."""
        return (self.cells[bisect_left(self.rights, b)] for _, b in reversed(self._ranking))

    def lead(self, one: Cell, other: Cell) -> float:
        """By how much one index passes the other, as the error in U that would make them tie."""
        gap = self.index(one) - self.index(other)
        return gap / (one.height + other.height + self.at_zero * _ROUNDING / _ALLOWED)

    def sides(self, cell: Cell) -> tuple[float, float]:
        """Those of the test for halving: 4·s·w·L, and ℓ(a)·(U − L)."""
        height = self.payoff(cell.right) if self.rule.test_at_right else cell.height
        return self._drop(cell) * cell.lower, height * (cell.upper - cell.lower)

    def urge(self, cell: Cell) -> float:
        """By how much the test for halving holds, as an error in L and U."""
        to_width, to_noise = self.sides(cell)
        weight = self._drop(cell) + 2 * cell.height + self.at_zero * _ROUNDING / _ALLOWED
        return (to_width - to_noise) / weight

    def is_wide(self, cell: Cell) -> bool:
        return self.rule.is_wide(cell.right - cell.left, self.horizon)

    def choices(self) -> list[Choice]:
        """All that a learner may do next, the rule's own choice first."""
        found: list[Choice] = []
        for cell in self.ranked():
            if found and self.lead(found[0].cell, cell) > _ALLOWED:
                break
            urge = self.urge(cell) if self.is_wide(cell) else -1.0
            found.append(Choice(cell, urge > 0))
            if abs(urge) <= _ALLOWED:
                found.append(Choice(cell, urge <= 0))
        return found

    def take(self, choice: Choice) -> Cell:
        """Returns the cell that is to be played."""
        cell, middle = choice.cell, choice.action
        if not choice.halves:
            return cell
        self.put(self.rule.upper_half(cell._replace(left=middle, height=self.payoff(middle))))
        bounds = self.rule.lower_half(cell)
        lower = Cell(cell.left, middle, cell.height, *bounds, upper_from=cell.upper_from)
        place = bisect_left(self.rights, middle)
        self.cells.insert(place, lower)
        self.rights.insert(place, middle)
        self._rounds.insert(place, 0)
        self._totals.insert(place, 0.0)
        insort(self._ranking, (self.index(lower), middle))
        return lower

    def after(self, cell: Cell, total: float) -> Cell:
        """The cell once its next block has given this total. It is not yet `put`."""
        left, b, height, lower, upper, rounds, so_far, lower_from, upper_from = cell
        rule, block = self.rule, self.rule.block(rounds)
        lower, upper = lower if rule.keeps_lower else 0.0, upper if rule.keeps_upper else 1.0
        for source in self._sources(rule.lower_ranges(b, b - left), b, block, total):
            if (bound := rule.lower_bound(*self._estimate(source))) > lower:
                lower, lower_from = bound, source
        for source in self._sources(rule.upper_ranges(b, b - left), b, block, total):
            if (bound := rule.upper_bound(*self._estimate(source))) < upper:
                upper, upper_from = bound, source
        samples = rounds + block, so_far + total
        return Cell(left, b, height, lower, upper, *samples, lower_from, upper_from)

    def put(self, cell: Cell) -> None:
        """In place of the cell with the same right end."""
        place, ranking = bisect_left(self.rights, cell.right), self._ranking
        del ranking[bisect_left(ranking, (self.index(self.cells[place]), cell.right))]
        insort(ranking, (self.index(cell), cell.right))
        self.cells[place], self._rounds[place], self._totals[place] = cell, cell.rounds, cell.total

    def level(self, rounds: int) -> float:
        return self.rule.level(self.horizon, self.rule.count(rounds), self.scales)

    def _drop(self, cell: Cell) -> float:
        return self.rule.eagerness * self.slope * ((cell.right - cell.left) / UNIT)

    def _sources(
        self, ranges: list[tuple[int, int]], action: int, block: int, total: float
    ) -> Iterator[Source]:
        """The samples in each range, with the block just played. One that adds none is left out."""
        before = 0
        for start, end in ranges:
            inside = slice(bisect_left(self.rights, start), bisect_right(self.rights, end))
            has_block = start <= action <= end
            rounds = sum(self._rounds[inside]) + has_block * block
            if rounds not in (0, before):
                yield Source(start, end, rounds, sum(self._totals[inside]) + has_block * total)
            before = rounds

    def _estimate(self, source: Source) -> tuple[float, float]:
        """The mean of the samples, and β(M)/M."""
        count = self.rule.count(source.rounds)
        if count not in self._budgets:
            self._budgets[count] = self.level(source.rounds) / count
        return min(source.total / source.rounds, 1.0), self._budgets[count]
