"""Calls of Optimistic-Shrink on doubles: solved to land by each threshold, and generated."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import product, starmap

from hypothesis import strategies as st

from bwmj_ref.checks.functions.caller import Caller, Trial
from bwmj_ref.checks.functions.cases.inputs import (
    ANY_SCALE,
    HALF,
    SCALES,
    SIGNED,
    UNITS,
    double,
    hairs,
    intervals,
    noisy,
    offsets,
    span,
)
from bwmj_ref.checks.functions.rules import shrink_rules
from bwmj_ref.checks.functions.rules.shrink_rules import Shrinking
from bwmj_ref.checks.tolerance import DECISION_ERROR
from bwmj_ref.model.actions import ONE_MINUS_ALPHA, Interval, Payoff
from bwmj_ref.model.instance import Instance, Piece
from bwmj_ref.model.numbers import ONE, ZERO, Number, ratio
from bwmj_ref.rji_os.epochs import Epoch, improve
from bwmj_ref.rji_os.find_jumps import Leaf, is_narrow
from bwmj_ref.symbolic.statement import Unmet, World

_PAYOFFS = ONE_MINUS_ALPHA, Payoff(ratio(7, 8), ratio(5, 8)), Payoff(ONE, ratio(1, 2**40))
# T, j and the exponent of a hair. Each term of a lemma outweighs the others at one of these.
_TIGHT = (64, 4, 8), (16, 10, 12), (2**38, 5, 42), (16, 40, 42), (2**21 // 3 + 1, 20, 42)


@dataclass(frozen=True)
class _Case:
    level: str
    call: Shrinking
    instance: Instance | None = None

    def __call__(self, caller: Caller, w: World) -> None:
        if self.level == "lemmas":
            shrink_rules.assume_possible(w, self.call, caller.error)
        kept = caller.shrink(1 / self.call.epoch.resolution, self.call)
        caller.record.means = [piece[:2] for piece in self.instance.pieces] if self.instance else []
        shrink_rules.check_call(w, self.call, kept, self.level, self.instance, caller.error)


def _epoch(horizon: int, delta: Number, payoff: Payoff) -> Epoch:
    return Epoch(1, delta, ratio(1, horizon), payoff)


def _at_threshold(leaf: Leaf, epoch: Epoch, share: Number, offset: Number) -> Shrinking:
    """OPT(j) lies `offset` past the value that just keeps this share of the leaf."""
    left, right = leaf.interval
    narrow = is_narrow(leaf.interval, epoch.resolution)
    best = shrink_rules.spare(Shrinking(leaf, ZERO, epoch), narrow, left + share * (right - left))
    return Shrinking(leaf, double(best + offset), epoch)


def _clean(
    epoch: Epoch,
    intervals: Sequence[Interval],
    steps: Sequence[tuple[Number, Number]],
    errors: Sequence[Number | int],
) -> Iterator[Trial]:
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
            shrink_rules.assume_possible(World(), call, DECISION_ERROR)
        yield from (_Case("lemmas", call, instance) for call in calls)


def solved(level: str) -> Iterator[Trial]:
    for (horizon, j, k), payoff in product(_TIGHT if level == "lemmas" else (), _PAYOFFS[::2]):
        epoch, hair = _epoch(horizon, ratio(1, 2**j), payoff), ratio(1, 2**k)
        yield from _tempting_to_drop(epoch, hair)
        yield from _tempting_to_keep(epoch, hair)
    for fine, (horizon, delta), payoff in product((0, 1), SCALES, _PAYOFFS[:2]):
        epoch, hair = _epoch(horizon, delta, payoff), hairs(horizon, delta)[fine]
        widths = HALF, epoch.resolution - hair, epoch.resolution + hair, epoch.resolution, ZERO
        for width, estimate in product(widths, (HALF, ZERO)):
            interval = span(min(ONE / 4, max(1 - width, ZERO)), width)
            leaf, shares = Leaf(interval, estimate, estimate + delta / 2), [ZERO, ONE]
            if is_narrow(interval, epoch.resolution):
                leaf, shares = Leaf(interval, ZERO, estimate), [ONE]
            elif estimate > 0:
                shares += [HALF, min(epoch.resolution / width / 2, ONE)]
            for share, offset in product(shares, (-hair, hair)):
                yield _Case(level, _at_threshold(leaf, epoch, share, offset))


def _tempting_to_drop(epoch: Epoch, hair: Number) -> Iterator[Trial]:
    """The optimum lies just inside a leaf that looks its worst. A point all but ties with it."""
    _, delta, resolution, payoff = epoch
    narrow, start, jump = resolution - hair / 4, hair, 2 * hair
    for width, rise in ((HALF, 3 * delta / 2 - hair), (narrow, ZERO)):
        point = double(start + width * 9 / 8)
        tie = max(HALF * payoff(jump) / payoff(point) - DECISION_ERROR, HALF)
        steps = [(ZERO, HALF - rise if rise else HALF - 4 * hair), (jump, HALF), (point, tie)]
        yield from _clean(epoch, [span(start, width), span(point, ZERO)], steps, [1, -1, 1, 1])
    steps = [(ZERO, payoff(jump) / payoff(ZERO) - DECISION_ERROR), (jump, ONE)]
    yield from _clean(epoch, [span(ZERO, ZERO), span(start, narrow)], steps, [1, 1, -1, -1])


def _tempting_to_keep(epoch: Epoch, hair: Number) -> Iterator[Trial]:
    """A leaf that is a hair too poor looks its best, and the one with the optimum its worst."""
    _, delta, resolution, payoff = epoch
    narrow, wide, start = resolution - hair / 4, 2 * resolution, 3 * resolution
    optimum = payoff(start + hair)
    others = (HALF, 3 * delta / 2 - hair), (narrow, ZERO)
    for width, (other, rise) in product((wide, narrow), others):
        poor = (optimum - 4 * delta - 2 * resolution - hair) / payoff(width)
        steps = [(ZERO, poor), (start, 1 - rise if rise else poor), (start + hair, ONE)]
        yield from _clean(epoch, [span(ZERO, width), span(start, other)], steps, [1, 1, 1, -1])


@st.composite
def generated(draw: st.DrawFn, level: str) -> list[Trial]:
    horizon, delta = draw(ANY_SCALE)
    high = double(1 - draw(UNITS.filter(lambda drop: drop < 1)))
    low = double(high * draw(UNITS.filter(lambda share: share < 1)))
    epoch = _epoch(horizon, delta, Payoff(high, high - low))
    interval, first = draw(intervals(horizon, delta)), draw(UNITS)
    if level == "lemmas" and draw(st.integers(0, 3)) < 3:
        (left, right), point = interval, draw(UNITS)
        jump = left + draw(UNITS) * (right - left), first + draw(UNITS) * 3 * delta / 2
        steps, leaves = [(left, first), jump], [interval]
        if not left <= point <= right:
            steps += [(point, draw(UNITS | SIGNED.map(lambda share: first + 8 * share * delta)))]
            leaves += [span(point, ZERO)]
        return list(_clean(epoch, leaves, steps, [draw(SIGNED) for _ in range(4)]))
    leaf = Leaf(interval, first, draw(UNITS))
    if draw(st.booleans()):
        return [_Case(level, Shrinking(leaf, draw(UNITS), epoch))]
    return [_Case(level, _at_threshold(leaf, epoch, draw(UNITS), draw(offsets(horizon, delta))))]
