"""Calls of Find-Jumps on doubles: solved to land by each threshold, and generated."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import accumulate, cycle, pairwise, product

from hypothesis import strategies as st

from bwmj_ref.checks import scales
from bwmj_ref.checks.functions.caller import Caller, Trial
from bwmj_ref.checks.functions.cases import inputs
from bwmj_ref.checks.functions.cases.inputs import HALF, UNITS, hairs, noisy, span
from bwmj_ref.checks.functions.finishing import last_delta, scale_at
from bwmj_ref.checks.functions.rules.search_lemmas import check_search
from bwmj_ref.checks.scales import double
from bwmj_ref.lemmas import claims
from bwmj_ref.model.actions import EVERYTHING, ONE_MINUS_ALPHA, Interval
from bwmj_ref.model.instance import Instance, Piece
from bwmj_ref.model.learner import halvings
from bwmj_ref.model.numbers import ONE, ZERO, Number, ratio
from bwmj_ref.symbolic.statement import World

_GRACE = 4  # A search is stopped at this many times the estimates that `call-count` allows.
_OF_ANY_SCALE = 200
# Steps, how many would fill [0, 1], and the horizon. The second makes over 2,048 leaves as it
# goes, and the third as many pending calls for a search by levels.
_STAIRCASES = (128, 128, 128), (128, 128, 2**26), (2200, 4096, 4096)


@dataclass(frozen=True)
class _Case:
    """A search over pieces with the starts and means `steps`. Estimates take `errors` in turn.

    `source` is Python for the means, where there are too many to list in a report.
    """

    level: str
    horizon: int
    delta: Number
    interval: Interval
    steps: Sequence[tuple[Number, Number]]
    errors: Sequence[Number] = (ZERO,)
    source: str = ""

    def __call__(self, caller: Caller, w: World) -> None:
        pieces = [Piece(double(start), double(mean)) for start, mean in self.steps]
        instance, errors = Instance(ONE_MINUS_ALPHA, tuple(pieces)), cycle(self.errors)

        def mean(action: Number) -> Number:
            return instance.piece_at(action).mean

        def feedback(action: Number) -> Number:
            return noisy(mean(action), next(errors), self.delta)

        most = _GRACE * claims.epoch_rounds(1, 1, len(pieces), halvings(self.horizon) + 1)
        spelt = (self.source, mean) if self.source else None
        arguments = self.interval, self.delta, ratio(self.horizon)
        search = caller.find_jumps(*arguments, feedback, most, spelt)
        rising = all(a.mean <= b.mean for a, b in pairwise(pieces))
        has_lemmas = self.level == "lemmas" and rising and self.delta >= last_delta(self.horizon)
        means = mean if has_lemmas else None
        caller.record.means = [piece[:2] for piece in pieces] if means else []
        check_search(w, search, self.level, means, caller.error)


def solved(level: str) -> Iterator[Trial]:
    sizes = {*inputs.SCALES, *(scale_at(level, *scale) for scale in inputs.SCALES)}
    for fine, (horizon, delta) in product((0, 1), sorted(sizes)):
        case, hair = partial(_Case, level, horizon, delta), hairs(horizon, delta)[fine]
        low = double(ONE / 10) if fine else ONE / 8
        rises = [(delta - hair, [ZERO]), (delta + hair, [ZERO]), (-delta - hair, [ZERO])]
        rises += [(ZERO, [-ONE, ONE]), (3 * delta / 2 + hair, [ONE, -ONE])]
        for rise, errors in rises:
            first = low - min(rise, ZERO)
            yield case(EVERYTHING, [(ZERO, first), (ratio(5, 13), first + rise)], errors)
        for parts, offset in product((1, 2), (-hair, hair, ZERO)):
            width = min(parts * (ratio(1, horizon) + offset), ONE)
            interval = span((1 - width) * (low if fine else HALF), width)
            for share in (ONE / 4, ONE):
                yield case(interval, [(ZERO, low), (interval.left + share * width, ONE)])
    for dice, horizon, delta in inputs.any_scales(_OF_ANY_SCALE):
        horizon, delta = scale_at(level, horizon, delta)
        left, right = interval = inputs.any_interval(dice, horizon, dice.choice((2, 2, 4, 64)))
        first, jump = scales.share(dice), left + scales.share(dice) * (right - left)
        rise = dice.choice((delta, delta, scales.share(dice))) + scales.hair(dice)
        steps = [(ZERO, min(first, 1 - rise)), (jump, first + rise)]
        yield _Case(level, horizon, delta, interval, steps)
    for count, grain, horizon in _STAIRCASES:
        steps = [(ratio(k, grain), ratio(k, grain)) for k in range(count + 1)]
        source = f"lambda action: min(int(action * {grain}), {count}) / {grain}"
        yield _Case(level, horizon, ratio(1, 2 * grain), EVERYTHING, steps, source=source)


@st.composite
def generated(draw: st.DrawFn, level: str) -> list[Trial]:
    horizon, delta = scale_at(level, *draw(inputs.ANY_SCALE))
    left, right = interval = draw(inputs.intervals(horizon, delta))
    shares = sorted(draw(st.lists(UNITS, max_size=3)))
    near_delta = st.builds(
        lambda times, offset: times * delta + offset,
        st.sampled_from([ONE, HALF, 3 * HALF, -ONE]),
        inputs.offsets(horizon, delta),
    )
    means = accumulate((draw(near_delta | UNITS) for _ in shares), initial=draw(UNITS))
    starts = [ZERO, *(left + share * (right - left) for share in shares)]
    errors = draw(st.lists(inputs.SIGNED, min_size=1, max_size=3))
    return [_Case(level, horizon, delta, interval, list(zip(starts, means, strict=True)), errors)]
