"""Calls of Find-Jumps on doubles: solved to land by each threshold, and generated."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import accumulate, cycle, pairwise, product

from hypothesis import strategies as st

from bwmj_ref.checks.functions.caller import Caller, Trial
from bwmj_ref.checks.functions.cases import inputs
from bwmj_ref.checks.functions.cases.inputs import HALF, UNITS, double, hairs, noisy, span
from bwmj_ref.checks.functions.rules.search_lemmas import check_search
from bwmj_ref.lemmas import claims
from bwmj_ref.model.actions import EVERYTHING, ONE_MINUS_ALPHA, Interval
from bwmj_ref.model.instance import Instance, Piece
from bwmj_ref.model.learner import halvings
from bwmj_ref.model.numbers import ONE, ZERO, Number, ratio
from bwmj_ref.symbolic.statement import World

_GRACE = 4  # A search is stopped at this many times the estimates that `call-count` allows.


@dataclass(frozen=True)
class _Case:
    """A search over pieces with the starts and means `steps`. Estimates take `errors` in turn."""

    level: str
    horizon: int
    delta: Number
    interval: Interval
    steps: Sequence[tuple[Number, Number]]
    errors: Sequence[Number] = (ZERO,)

    def __call__(self, caller: Caller, w: World) -> None:
        pieces = [Piece(double(start), double(mean)) for start, mean in self.steps]
        instance, errors = Instance(ONE_MINUS_ALPHA, tuple(pieces)), cycle(self.errors)

        def mean(action: Number) -> Number:
            return instance.piece_at(action).mean

        def feedback(action: Number) -> Number:
            return noisy(mean(action), next(errors), self.delta)

        most = _GRACE * claims.epoch_rounds(1, 1, len(pieces), halvings(self.horizon) + 1)
        search = caller.find_jumps(self.interval, self.delta, ratio(self.horizon), feedback, most)
        rising = all(a.mean <= b.mean for a, b in pairwise(pieces))
        means = mean if rising and self.level == "lemmas" else None
        caller.record.means = [piece[:2] for piece in pieces] if means else []
        check_search(w, search, self.level, means, caller.error)


def solved(level: str) -> Iterator[Trial]:
    for fine, (horizon, delta) in product((0, 1), sorted(inputs.SCALES)):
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
    many = 2**7  # A staircase with a leaf for each step.
    stairs = [(ratio(k, many), ratio(k, many)) for k in range(many + 1)]
    yield _Case(level, many, ratio(1, 2 * many), EVERYTHING, stairs)


@st.composite
def generated(draw: st.DrawFn, level: str) -> list[Trial]:
    horizon, delta = draw(inputs.ANY_SCALE)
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
