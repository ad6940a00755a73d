"""What `record=True` keeps of a run, in Fractions and, like the lemmas, in the model's units."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple, TypeAlias

from bwmj_ref.applications.problem import Problem
from bwmj_ref.learners.zoom import Look, Zoom
from bwmj_ref.learners.zoom_plus import ZoomPlus
from bwmj_ref.model.errors import counted
from bwmj_ref.model.numbers import as_fraction, show
from bwmj_ref.rji_os.epochs import EpochResult
from bwmj_ref.simulation.loop import Turn


class Play(NamedTuple):
    """Rounds at one action, and the sum of their outcomes, unless the horizon cut them short."""

    action: Fraction
    rounds: int
    total: Fraction | None


class Block(NamedTuple):
    """A play of `zoom` or `zoom-plus`, with its cell and the bounds on the mean after it."""

    action: Fraction
    rounds: int
    total: Fraction | None
    left: Fraction
    right: Fraction
    lower: Fraction
    upper: Fraction


@dataclass(frozen=True)
class Epoch:
    """One epoch in full. One that is cut short has only its plays.

    A leaf is (left, right, left_estimate, right_estimate), and a survivor is (left, right). Both
    are listed from left to right.
    """

    number: int
    delta: Fraction
    plays: tuple[Play, ...]
    leaves: tuple[tuple[Fraction, Fraction, Fraction, Fraction], ...] = ()
    optimum_estimate: Fraction | None = None
    survivors: tuple[tuple[Fraction, Fraction], ...] = ()

    def __repr__(self) -> str:
        found = "cut short"
        if self.optimum_estimate is not None:
            found = f"{len(self.survivors):,} of {len(self.leaves):,} leaves survive"
            found += f", OPT(j) = {show(self.optimum_estimate)}"
        plays = counted(len(self.plays), "play")
        return f"<epoch {self.number}: Δ = {show(self.delta)}, {plays}, {found}>"


History: TypeAlias = Sequence[Epoch | Block | Play]


class Record(NamedTuple):
    problem: Problem
    history: History

    def epochs(self) -> list[Epoch]:
        return [part for part in self.history if isinstance(part, Epoch)]

    def plays(self) -> Iterator[Play | Block]:
        for part in self.history:
            yield from part.plays if isinstance(part, Epoch) else [part]


class Recorder:
    """An observer of a run."""

    def __init__(self) -> None:
        self.epochs: list[Epoch] = []
        self.plays: list[Play] = []
        self.blocks: list[Block] = []

    def __call__(self, turn: Turn) -> None:
        total = None if turn.total is None else as_fraction(turn.total)
        play = Play(as_fraction(turn.action), turn.rounds, total)
        if isinstance(turn.learner, Zoom | ZoomPlus):
            cell = turn.record.cell if isinstance(turn.record, Look) else turn.learner.cells.top
            rest = map(as_fraction, (*cell.interval, cell.lower, cell.upper))
            self.blocks.append(Block(*play, *rest))
            return
        self.plays.append(play)
        for result in turn.epoch_results:
            self.epochs.append(self._epoch(result))
            self.plays = []

    def history(self, has_epochs: bool) -> History:
        if not has_epochs:
            return tuple(self.blocks or self.plays)
        return (*self.epochs, *([self._epoch(None)] if self.plays else []))

    def _epoch(self, result: EpochResult | None) -> Epoch:
        number, exact = len(self.epochs) + 1, as_fraction
        begun = number, Fraction(1, 2**number), tuple(self.plays)
        if result is None:
            return Epoch(*begun)
        return Epoch(
            *begun,
            leaves=tuple(
                (exact(left), exact(right), exact(first), exact(last))
                for (left, right), first, last in result.leaves
            ),
            optimum_estimate=exact(result.optimum_estimate),
            survivors=tuple((exact(left), exact(right)) for left, right in result.survivors),
        )
