"""Feedback for `zoom-plus` that is chosen while its rule runs, a mean for each block."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from math import sqrt
from random import Random
from typing import Literal, TypeAlias

from bwmj_ref.checks.oracle.zoom_plus.tiling import PRECISION, RULE, UNIT, Cell, Tiling
from bwmj_ref.checks.scales import share
from bwmj_ref.model.instance import Instance
from bwmj_ref.model.numbers import ratio

Mood: TypeAlias = Literal["steady", "fickle", "crowding", "diving", "collapsing"]
_STEPS = 30
_LOW = 0.75  # Outcomes of 1 soon raise L to a U below this.


@dataclass(frozen=True)
class Script:
    """The means of at most so many `blocks`. With the chance `solving`, one is then moved so that
    the next decision lands a `hair` from its tie, on either side.

    The first `calm` rounds have the instance's means, and nothing is solved. Then the mood holds:
    - `steady` keeps the instance's means.
    - `fickle` now and then changes them at all actions, so that bounds are kept and cross.
    - `crowding` makes the bounds of each cell cross, so that it is halved down to 1/T.
    - `diving` spends `dives` blocks on halving cells of the last piece, whose means then fall.
    - `collapsing` lets all means fall, so that cells of every size and count are played again.
    """

    horizon: int
    instance: Instance
    mood: Mood
    blocks: int
    solving: float = 0
    seed: int = 0
    hair: float = 2 * PRECISION
    calm: int = 0
    dives: int = 0

    @cached_property
    def means(self) -> list[float]:
        return list(self._run())

    def _run(self) -> Iterator[float]:
        dice, tiling = Random(self.seed), Tiling(self.horizon, self.instance.payoff)
        remaining, whim, dives = self.horizon, None, self.dives
        for _ in range(self.blocks):
            cell = tiling.take(tiling.choices()[0])
            block = RULE.block(cell.rounds)
            remaining -= block
            # Where doubles cannot tell ℓ(a) from ℓ(b), a port may not find the lower half.
            if remaining <= 0 or cell.height - tiling.payoff(cell.right) < tiling.at_zero / 2**46:
                return
            mood = self.mood if self.horizon - remaining > self.calm else "steady"
            mean = float(self.instance.piece_at(ratio(cell.right, UNIT)).mean)
            is_diving = mood == "diving" and ratio(cell.right, UNIT) > self.instance.starts[-1]
            if mood == "fickle" and dice.random() < 0.06:
                whim = dice.choice((None, 0.0, 1.0, float(share(dice)), dice.random()))
            if mood == "crowding":
                mean = float(tiling.is_wide(cell) and cell.upper < _LOW)
            if is_diving and dives and tiling.is_wide(cell):
                mean, dives = _towards_halving(tiling, cell), dives - 1
            else:
                mean /= 4 if is_diving else 50 if mood == "collapsing" else 1
                mean = mean if whim is None else whim
                spread = 4 * sqrt((mean * (1 - mean) + 1 / block) / block)
                if mood == self.mood and dice.random() < self.solving:
                    spread = spread if mood in ("steady", "diving", "collapsing") else 1
                    mean = _solved(tiling, cell, dice, self.hair, mean, spread)
            tiling.put(tiling.after(cell, mean * block))
            yield mean


def _towards_halving(tiling: Tiling, cell: Cell) -> float:
    """A mean that raises L until the cell is halved, but not so far that its upper half is too."""

    def miss(mean: float) -> float:
        to_width, to_noise = tiling.sides(tiling.after(cell, mean * RULE.block(cell.rounds)))
        return 0.75 * to_width - to_noise

    return 0.0 if cell.upper >= _LOW else _root(miss, 0, 1) or 1.0


def _solved(
    tiling: Tiling, cell: Cell, dice: Random, hair: float, near: float, spread: float
) -> float:
    """A mean after which the cell's index is near the next largest, or its test near a tie.

    It is within `spread` of `near`, and is that if there is no such mean.
    """
    rival = next((other for other in tiling.ranked() if other.right != cell.right), None)
    block, hair = RULE.block(cell.rounds), dice.choice((hair, -hair))
    margins: list[Callable[[Cell], float]] = [tiling.urge] if tiling.is_wide(cell) else []
    margins += [] if rival is None else [partial(tiling.lead, other=rival)]
    dice.shuffle(margins)
    for margin in margins:

        def miss(mean: float, margin: Callable[[Cell], float] = margin) -> float:
            return margin(tiling.after(cell, mean * block)) - hair

        mean = _root(miss, max(near - spread, 0), min(near + spread, 1))
        if mean is not None:
            stays_on_top = rival is None or tiling.lead(tiling.after(cell, mean * block), rival) > 0
            if stays_on_top or margin != tiling.urge:
                return mean
    return near


def _root(miss: Callable[[float], float], a: float, b: float) -> float | None:
    """A point of [a, b] where the miss is well within the precision, by the Illinois method."""
    at_a, at_b = miss(a), miss(b)
    for _ in range(_STEPS if at_a * at_b < 0 else 0):
        c = (a * at_b - b * at_a) / (at_b - at_a)
        if abs(at_c := miss(c)) < PRECISION / 5:
            return c
        a, at_a = (b, at_b) if at_c * at_b < 0 else (a, at_a / 2)
        b, at_b = c, at_c
    return None
