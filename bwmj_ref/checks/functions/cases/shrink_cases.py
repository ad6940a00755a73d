"""Calls of Optimistic-Shrink on doubles: solved to land by each threshold, and generated.

A threshold is met by solving for OPT(j). With ℓ = 1 − α, Δ = 1/16, T = 64 and estimates of 1/2,
the leaf [1/4, 3/4] is cut in half if OPT(j) = ℓ(1/2)/2 + 2Δ + 2/T = 13/32. It is tried a hair to
either side of that.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product

from hypothesis import strategies as st

from bwmj_ref.checks import scales
from bwmj_ref.checks.functions.caller import Caller, Trial
from bwmj_ref.checks.functions.cases import inputs
from bwmj_ref.checks.functions.cases.inputs import HALF, UNITS, epoch_at, hairs, span
from bwmj_ref.checks.functions.cases.tight_epochs import clean_calls, tight_calls
from bwmj_ref.checks.functions.finishing import scale_at
from bwmj_ref.checks.functions.rules import shrink_rules
from bwmj_ref.checks.functions.rules.shrink_rules import Shrinking
from bwmj_ref.checks.scales import double
from bwmj_ref.model.actions import ONE_MINUS_ALPHA, Payoff
from bwmj_ref.model.instance import Instance
from bwmj_ref.model.numbers import ONE, ZERO, Number, ratio
from bwmj_ref.rji_os.epochs import Epoch
from bwmj_ref.rji_os.find_jumps import Leaf, is_narrow
from bwmj_ref.symbolic.statement import World

_PAYOFFS = ONE_MINUS_ALPHA, Payoff(ratio(7, 8), ratio(5, 8))
_OF_ANY_SCALE = 1500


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


def _at_threshold(leaf: Leaf, epoch: Epoch, share: Number, offset: Number) -> Shrinking:
    """OPT(j) lies `offset` past the value that just keeps this share of the leaf."""
    left, right = leaf.interval
    narrow = is_narrow(leaf.interval, epoch.resolution)
    best = shrink_rules.spare(Shrinking(leaf, ZERO, epoch), narrow, left + share * (right - left))
    return Shrinking(leaf, double(best + offset), epoch)


def solved(level: str) -> Iterator[Trial]:
    if level == "lemmas":
        yield from (_Case(level, *call) for call in tight_calls())
    for fine, (horizon, delta), payoff in product((0, 1), inputs.SCALES, _PAYOFFS):
        epoch, hair = epoch_at(horizon, delta, payoff), hairs(horizon, delta)[fine]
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
    for dice, horizon, delta in inputs.any_scales(_OF_ANY_SCALE):
        epoch, estimate = epoch_at(horizon, delta, scales.any_payoff(dice)), scales.share(dice)
        interval, other = inputs.any_interval(dice, horizon, 64), scales.share(dice)
        leaf = Leaf(interval, estimate, double(min(other, estimate + delta / 2)))
        if is_narrow(interval, epoch.resolution):
            leaf = Leaf(interval, ZERO, estimate)
        yield _Case(level, _at_threshold(leaf, epoch, scales.share(dice), scales.hair(dice)))


@st.composite
def generated(draw: st.DrawFn, level: str) -> list[Trial]:
    horizon, delta = scale_at(level, *draw(inputs.ANY_SCALE))
    high = double(1 - draw(UNITS.filter(lambda drop: drop < 1)))
    low = draw(UNITS.map(lambda share: double(high * share)).filter(lambda low: low < high))
    epoch = epoch_at(horizon, delta, Payoff(high, high - low))
    interval, first = draw(inputs.intervals(horizon, delta)), draw(UNITS)
    if level == "lemmas" and draw(st.integers(0, 3)) < 3:  # A jump in a leaf, and a rival point.
        (left, right), point = interval, draw(UNITS)
        jump = left + draw(UNITS) * (right - left), first + draw(UNITS) * 3 * delta / 2
        steps, leaves = [(left, first), jump], [interval]
        if not left <= point <= right:
            close = inputs.SIGNED.map(lambda share: first + 8 * share * delta)
            steps += [(point, draw(UNITS | close))]
            leaves += [span(point, ZERO)]
        errors = [draw(inputs.SIGNED) for _ in range(4)]
        return [_Case(level, *call) for call in clean_calls(epoch, leaves, steps, errors)]
    leaf = Leaf(interval, first, draw(UNITS))
    if draw(st.booleans()):
        return [_Case(level, Shrinking(leaf, draw(UNITS), epoch))]
    share, offset = draw(UNITS), draw(inputs.offsets(horizon, delta))
    return [_Case(level, _at_threshold(leaf, epoch, share, offset))]
