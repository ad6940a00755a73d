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

Mood: TypeAlias = Literal["steady", "fickle", "crowding"]
_STEPS = 30


@dataclass(frozen=True)
class Script:
    """The means of at most so many `blocks`. With the chance `solving`, one is then moved so that
    the next decision lands a `hair` from its tie, on either side.

    `steady` feedback is the instance's. `fickle` feedback now and then changes at all actions, so
    that bounds are kept and cross. `crowding` makes the bounds of each cell cross, so that it is
    halved down to 1/T in few plays.
    """

    horizon: int
    instance: Instance
    mood: Mood
    blocks: int
    solving: float = 0
    seed: int = 0
    hair: float = 2 * PRECISION

    @cached_property
    def means(self) -> list[float]:
        return list(self._run())

    def _run(self) -> Iterator[float]:
        dice, tiling = Random(self.seed), Tiling(self.horizon, self.instance.payoff)
        remaining, whim = self.horizon, None
        for _ in range(self.blocks):
            cell = tiling.take(tiling.choices()[0])
            block = RULE.block(cell.rounds)
            remaining -= block
            # Where doubles cannot tell ℓ(a) from ℓ(b), a port may not find the lower half.
            if remaining <= 0 or cell.height - tiling.payoff(cell.right) < tiling.at_zero / 2**46:
                return
            if self.mood == "fickle" and dice.random() < 0.06:
                whim = dice.choice((None, 0.0, 1.0, float(share(dice)), dice.random()))
            mean = self._mean(tiling, cell) if whim is None else whim
            if dice.random() < self.solving:
                spread = 4 * sqrt((mean * (1 - mean) + 1 / block) / block)
                spread = spread if self.mood == "steady" else 1
                mean = _solved(tiling, cell, dice, self.hair, mean, spread)
            tiling.put(tiling.after(cell, mean * block))
            yield mean

    def _mean(self, tiling: Tiling, cell: Cell) -> float:
        if self.mood == "crowding":
            return float(tiling.is_wide(cell) and cell.upper < 0.75)
        return float(self.instance.piece_at(ratio(cell.right, UNIT)).mean)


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
