"""What the parts of a learner's state must satisfy for it to go on. Inner parts are checked first.

A class that is not registered here is still held to its types, a trial step and the checksum.
"""

from collections.abc import Mapping, Sequence
from functools import singledispatch
from itertools import pairwise
from typing import TypeVar

from bwmj_ref.learners import zoom
from bwmj_ref.learners.heap import Heap, flattened
from bwmj_ref.learners.index_policy import Arm, IndexPolicy
from bwmj_ref.learners.pool import Samples
from bwmj_ref.learners.search_then_ucb import Bracket, SearchThenUcb
from bwmj_ref.learners.thompson import Thompson
from bwmj_ref.learners.zoom_plus import ZoomPlus
from bwmj_ref.lemmas.constants import constants_of
from bwmj_ref.model.actions import Interval, Payoff
from bwmj_ref.model.errors import InputError
from bwmj_ref.model.learner import Learner
from bwmj_ref.model.numbers import ZERO, Number, as_fraction, ratio
from bwmj_ref.model.parsing import MAX_HORIZON, parse_horizon
from bwmj_ref.model.stack import items_of
from bwmj_ref.rji_os import find_jumps
from bwmj_ref.rji_os.batch_size import batch_size
from bwmj_ref.rji_os.epochs import Epoch, State
from bwmj_ref.rji_os.find_jumps import Call, Leaf
from bwmj_ref.rji_os.learner import RjiOs
from bwmj_ref.rji_os.sharing import Known
from bwmj_ref.rji_os.tuning import Tuning

T = TypeVar("T")

_MOST_EPOCHS = 64  # A batch of epoch j has over 4ʲ rounds.
_MOST_LEVEL = 42  # Above the logarithm of any horizon.


def require(condition: bool, otherwise: str) -> None:
    if not condition:
        raise InputError(otherwise)


def checked(part: T) -> T:
    _check(part)
    return part


def check_progress(
    learner: Learner, remaining: int, told: Samples, surplus: Mapping[Number, Sequence[Samples]]
) -> None:
    require(remaining <= MAX_HORIZON, "remaining: must be at most 1e18")
    try:
        action, rounds = learner.play
        for total in (ZERO, ratio(rounds)):
            learner.observe(total)
    except (ArithmeticError, AssertionError, LookupError, ValueError) as error:
        raise InputError(f"state: its next step fails: {error}") from None
    require(told.rounds < rounds, "told: must have fewer rounds than the batch")
    require(action in surplus, "offered: the current action is missing")
    require(_are_units(*surplus), "offered: an action is outside [0, 1]")
    waiting = [samples for queue in surplus.values() for samples in queue]
    require(all(samples.rounds for samples in waiting), "offered: a surplus has no rounds")


def _are_units(*values: Number | float | None) -> bool:
    return all(value is None or 0 <= value <= 1 for value in values)


@singledispatch
def _check(part: object) -> None:
    pass


@_check.register
def _(payoff: Payoff) -> None:
    require(0 < payoff.slope <= payoff.at_zero <= 1, "must fall, and stay within [0, 1]")


@_check.register
def _(interval: Interval) -> None:
    require(0 <= interval.left <= interval.right <= 1, "must be an interval within [0, 1]")


@_check.register(Samples)
def _check_samples(samples: Samples | zoom.Cell) -> None:
    require(0 <= samples.total <= samples.rounds, "the total must be from 0 to the rounds")
    require(samples.rounds <= MAX_HORIZON, "the rounds must be at most 1e18")


@_check.register(Heap)
def _(heap: Heap[object]) -> None:
    for child in (heap.left, heap.right):
        if child is not None:
            require(child.key <= heap.key, "the keys are not in the order of a heap")
            _check(child)


@_check.register
def _(epoch: Epoch) -> None:
    require(1 <= epoch.number <= _MOST_EPOCHS, "no run reaches this epoch")
    require(epoch.delta * 2**epoch.number == 1, "delta must be 2 to the power of minus the number")


@_check.register
def _(call: Call) -> None:
    require(_are_units(call.left_estimate), "the estimate is outside [0, 1]")


@_check.register
def _(leaf: Leaf) -> None:
    require(_are_units(leaf.left_estimate, leaf.right_estimate), "an estimate is outside [0, 1]")


@_check.register
def _(state: State) -> None:
    _, delta, resolution, _ = state.epoch
    leaves = items_of(state.leaves)[::-1]
    for leaf in leaves:
        call = Call(leaf.interval, left_estimate=leaf.left_estimate)
        found = find_jumps.resume(call, leaf.right_estimate, delta, resolution)
        require(found == leaf, f"Find-Jumps does not return this leaf on {leaf.interval}")
    live = [leaf.interval for leaf in leaves] + [call.interval for call in items_of(state.pending)]
    require(all(a.right <= b.left for a, b in pairwise(live)), "the intervals are out of order")


@_check.register
def _(tuning: Tuning) -> None:
    require(constants_of(tuning).wide >= 1, "wide: must be at least 1")


@_check.register
def _(known: Known) -> None:
    require(_are_units(*known), "an action or an estimate is outside [0, 1]")


@_check.register
def _(learner: RjiOs) -> None:
    horizon, (epoch, pending, _) = parse_horizon(learner.horizon), learner.state
    require(epoch.resolution * horizon == 1, "the resolution must be 1/horizon")
    require(learner.tuning.shared or learner.known is None, "known: only shared estimates are kept")
    batch = batch_size(horizon, epoch.number, learner.tuning.batch)
    play = find_jumps.action(pending.top, epoch.resolution), batch
    require(learner.play == play, "the play is not that of the first pending call")


@_check.register
def _(cell: zoom.Cell) -> None:
    _check_samples(cell)
    require(_are_units(cell.lower, cell.upper), "a bound is outside [0, 1]")


def _check_cells(cells: Heap[zoom.Cell], payoff: Payoff) -> None:
    entries = flattened(cells)
    tiles = sorted(cell.interval for _, cell in entries)
    ends = [ZERO, *(tile.right for tile in tiles)]
    require(tiles == list(pairwise(ends)) and ends[-1] == 1, "the cells do not tile [0, 1]")
    require(all(tile.left < tile.right for tile in tiles), "a cell has no width")
    for key, cell in entries:
        require(key == zoom.index(cell, payoff), "a key is not its cell's index")


@_check.register
def _(learner: zoom.Zoom) -> None:
    ticks, horizon = as_fraction(learner.resolution).as_integer_ratio()
    require(ticks == 1, "the resolution must be 1/horizon")
    expected = zoom.confidence_levels(parse_horizon(horizon))
    require(learner.levels == expected, "the levels are not those of the horizon")
    _check_cells(learner.cells, learner.payoff)


@_check.register
def _(learner: ZoomPlus) -> None:
    parse_horizon(learner.horizon)
    _check_cells(learner.cells, learner.payoff)


@_check.register
def _(arm: Arm) -> None:
    require(_are_units(arm.action, arm.price, arm.neighbour), "a value is outside [0, 1]")
    require(arm.rounds <= MAX_HORIZON, "the rounds must be at most 1e18")
    # The total is a sum of doubles, which may have been rounded up.
    require(0 <= arm.total <= arm.rounds * (1 + 1e-9), "the total must be from 0 to the rounds")


@_check.register
def _(policy: IndexPolicy) -> None:
    require(0 < policy.level < _MOST_LEVEL, "the level is not the logarithm of a horizon")
    require(_are_units(policy.growth), "the growth is outside [0, 1]")


@_check.register
def _(sampler: Thompson) -> None:
    require(_are_units(sampler.growth), "the growth is outside [0, 1]")
    for place, rounds, total in (*items_of(sampler.waiting), *items_of(sampler.played)):
        require(place < len(sampler.arms), "a share has no arm")
        require(1 <= rounds <= MAX_HORIZON, "a share must have from 1 to 1e18 rounds")
        require(0 <= total <= float(rounds), "the total must be from 0 to the rounds")


@_check.register
def _(bracket: Bracket) -> None:
    require(_are_units(*bracket) and bracket.a < bracket.b, "must have a < b, and all in [0, 1]")


@_check.register
def _(learner: SearchThenUcb) -> None:
    parse_horizon(learner.horizon)
    require(_are_units(learner.growth, *learner.located), "a value is outside [0, 1]")
    require(learner.found >= 1, "found must be at least 1")
    require(bool(learner.searching) == (learner.bandit is None), "must search or have a bandit")
