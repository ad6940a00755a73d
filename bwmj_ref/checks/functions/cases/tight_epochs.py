"""Clean epochs in which a lemma about Optimistic-Shrink has only a hair to spare.

Take Δ = 1/16 and a flat payoff. Just inside a leaf, the mean jumps from 0.410 to its best, 0.5. The
ends are estimated at 0.425 and 0.485, which is clean and too close to split. Another leaf ties with
the optimum, and is estimated at 0.515. So a margin below 0.515 − 0.425, which is nearly 3Δ/2, loses
the optimum.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import product, starmap
from typing import TypeAlias

from bwmj_ref.checks import scales
from bwmj_ref.checks.functions.cases.inputs import HALF, any_scales, epoch_at, noisy, span
from bwmj_ref.checks.functions.finishing import scale_at
from bwmj_ref.checks.functions.rules.shrink_rules import Shrinking, assume_possible
from bwmj_ref.checks.scales import double
from bwmj_ref.checks.tolerance import DECISION_ERROR
from bwmj_ref.model.actions import ONE_MINUS_ALPHA, Interval, Payoff
from bwmj_ref.model.instance import Instance, Piece
from bwmj_ref.model.numbers import ONE, ZERO, Number, ratio
from bwmj_ref.rji_os.epochs import Epoch, improve
from bwmj_ref.rji_os.find_jumps import Leaf, is_narrow
from bwmj_ref.symbolic.statement import Unmet, World

CleanCalls: TypeAlias = Iterator[tuple[Shrinking, Instance]]

_PAYOFFS = ONE_MINUS_ALPHA, Payoff(ONE, ratio(1, 2**40))
# T, j and the exponent of a hair. In all but the last, 1/T is as large as it can be beside Δ.
_SCALES = (2**10, 1, 14), (2**15, 3, 19), (2**17, 4, 42), (2**30, 10, 44), (2**38, 5, 42)
_OF_ANY_SCALE = 100
_HIGH, _LOW = 1, -1  # An estimate that is as far off as the clean event allows.


def clean_calls(
    epoch: Epoch,
    intervals: Sequence[Interval],
    steps: Sequence[tuple[Number, Number]],
    errors: Sequence[Number | int],
) -> CleanCalls:
    """The calls of an epoch with these leaves, or none if Find-Jumps would have split one.

    `steps` are starts and means, which are sorted apart so that they rise. `errors` are for the
    ends of the leaves, in turn.
    """
    starts, means = (sorted(map(double, column)) for column in zip(*steps, strict=True))
    pieces = {ZERO: ZERO} | dict(zip(starts, means, strict=True))
    instance, error = Instance(epoch.payoff, (*starmap(Piece, pieces.items()),)), iter(errors)
    leaves, best = [], ZERO
    for interval in intervals:
        low, high = (noisy(instance.piece_at(x).mean, next(error), epoch.delta) for x in interval)
        leaves.append(Leaf(interval, ZERO if is_narrow(interval, epoch.resolution) else low, high))
        best = improve(best, leaves[-1], epoch.payoff)
    calls = [Shrinking(leaf, double(best), epoch) for leaf in leaves]
    with suppress(Unmet):
        for call in calls:
            assume_possible(World(), call, DECISION_ERROR)
        yield from ((call, instance) for call in calls)


def tight_calls() -> CleanCalls:
    for (horizon, j, k), payoff in product(_SCALES, _PAYOFFS):
        epoch, hair = epoch_at(horizon, ratio(1, 2**j), payoff), ratio(1, 2**k)
        for place in (ZERO, HALF, ONE):
            yield from _tempting_to_drop(epoch, hair, HALF, place)
        yield from _tempting_to_keep(epoch, hair, ONE)
    for dice, horizon, delta in any_scales(_OF_ANY_SCALE):
        horizon, delta = scale_at("lemmas", horizon, delta)
        epoch = epoch_at(horizon, delta, scales.any_payoff(dice))
        hair = min(abs(scales.hair(dice)) * 16, delta / 64, epoch.resolution / 4)
        # The best mean may be so low that the leaf in question has one near 0.
        top = min(dice.choice((3, 9)) * delta / 2 + scales.share(dice), ONE)
        yield from _tempting_to_drop(epoch, hair, top, scales.share(dice))
        yield from _tempting_to_keep(epoch, hair, top)


def _tempting_to_drop(epoch: Epoch, hair: Number, top: Number, place: Number) -> CleanCalls:
    """The optimum lies at this `place` in a leaf that looks its worst. A rival all but ties."""
    _, delta, resolution, payoff = epoch
    narrow, start = resolution - hair / 4, hair
    for width, rise in ((HALF, 3 * delta / 2 - hair), (narrow, 4 * hair)):
        jump = double(start + max(place * width, hair))
        rival = double(start + width * 9 / 8)  # Just past the leaf.
        tie = max(top * payoff(jump) / (payoff(rival) or ONE) - DECISION_ERROR, top)
        steps = [(ZERO, top - rise), (jump, top), (rival, tie)]
        leaves = [span(start, width), span(rival, ZERO)]
        yield from clean_calls(epoch, leaves, steps, [_HIGH, _LOW, _HIGH, _HIGH])
    # Here the rival is α = 0, where ℓ and so the error of its estimate count most. The mean is the
    # highest that leaves room for that error.
    top = 1 - delta / 4
    steps = [(ZERO, top * payoff(2 * hair) / payoff(ZERO) - DECISION_ERROR), (2 * hair, top)]
    leaves = [span(ZERO, ZERO), span(start, narrow)]
    yield from clean_calls(epoch, leaves, steps, [_HIGH, _HIGH, _LOW, _LOW])


def _tempting_to_keep(epoch: Epoch, hair: Number, top: Number) -> CleanCalls:
    """A leaf that is a hair too poor looks its best, and the one with the optimum its worst.

    The poor one may rise at its very end, so that its right estimate looks better still.
    """
    _, delta, resolution, payoff = epoch
    narrow, wide, start = resolution - hair / 4, 2 * resolution, 3 * resolution
    if start + HALF > 1:
        return
    shapes = (wide, ZERO), (wide, delta - hair), (narrow, ZERO)
    for (poor_width, rise), best_width in product(shapes, (HALF, narrow)):
        # At its right end, the poor leaf is a hair more than 4Δ + 2/T short of the optimum.
        reward = payoff(start + hair) * top - 4 * delta - 2 * resolution - hair
        poor = reward / payoff(poor_width)
        before_jump = top - 3 * delta / 2 + hair if best_width == HALF else poor + rise
        steps = [(ZERO, poor), (poor_width, poor + rise), (start, before_jump), (start + hair, top)]
        leaves = [span(ZERO, poor_width), span(start, best_width)]
        yield from clean_calls(epoch, leaves, steps, [_HIGH, _HIGH, _HIGH, _LOW])
