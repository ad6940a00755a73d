"""Each claim of `lemmas/claims.py`, on plain numbers. One that does not apply is true.

They are exact on ints and Fractions, and forgive rounding once any argument is a float.
"""

from collections.abc import Iterable
from numbers import Rational

from bwmj_ref.checks.functions.rules.rounding import DOUBLES
from bwmj_ref.checks.functions.signatures import Plain, exact, read_numbers
from bwmj_ref.lemmas import claims
from bwmj_ref.lemmas.ledger import Claim
from bwmj_ref.model.actions import Interval
from bwmj_ref.model.errors import located
from bwmj_ref.model.learner import halvings
from bwmj_ref.model.numbers import ZERO, Number, ratio
from bwmj_ref.model.parsing import parse_count, parse_horizon


class _Reader:
    """Reads numbers exactly. A lemma's `error` also covers that of the clean event behind it."""

    error = ZERO

    def __call__(self, value: object) -> Number:
        if not isinstance(value, Rational):
            self.error = 4 * DOUBLES
        return exact(value)

    def holds(self, claim: Claim | None, scale: Number | int = 1) -> bool:
        return claim is None or ratio(claim[0]) <= claim[1] + scale * self.error


def _resolution(horizon: int) -> Number:
    return ratio(1, parse_horizon(horizon))


def _count(name: str, value: int) -> int:
    with located(name):
        return 0 if value == 0 else parse_count(value)


def clean_event(estimate: Plain, mean: Plain, delta: Plain) -> bool:
    """|estimate − mean| ≤ Δ/4. This is the hypothesis of all below but `depth_bound`."""
    read = _Reader()
    return read.holds(claims.clean_event(read(estimate), read(mean), read(delta)), ratio(1, 4))


def leaf_is_flat(
    left: Plain, right: Plain, left_mean: Plain, right_mean: Plain, delta: Plain, horizon: int
) -> bool:
    """The mean rises by at most 3Δ/2 over a leaf wider than 1/T."""
    read = _Reader()
    leaf, numbers = Interval(read(left), read(right)), [*map(read, (left_mean, right_mean, delta))]
    low, high, step = numbers
    return read.holds(claims.leaf_is_flat(leaf, low, high, step, _resolution(horizon) + read.error))


def no_needless_split(left_mean: Plain, right_mean: Plain, split: bool) -> bool:
    """An interval whose ends have one mean is not split."""
    return _Reader().holds(claims.no_needless_split(exact(left_mean), exact(right_mean), split))


def depth_bound(depth: int, horizon: int) -> bool:
    """A call's depth, which is 1 at the top, is at most ⌈log₂T⌉ + 1. This holds on any feedback."""
    claim = claims.depth_bound(_count("depth", depth), halvings(parse_horizon(horizon)))
    return _Reader().holds(claim)


def optimum_survives(optimal_action: Plain, survivors: Iterable[tuple[Plain, Plain]]) -> bool:
    """The optimal action lies in one of the (left, right) intervals."""
    read = _Reader()
    optimal = Interval(read(optimal_action), read(optimal_action))
    live = [Interval(*read_numbers(ends, "(left, right)", read)) for ends in survivors]
    return any(read.holds(claims.optimum_survives(optimal, interval)) for interval in live)


def optimum_estimate(estimate: Plain, optimum: Plain, delta: Plain, horizon: int) -> bool:
    """OPT(j) ≥ OPT − 7Δ/4 − 1/T."""
    read, resolution = _Reader(), _resolution(horizon)
    return read.holds(
        claims.optimum_estimate(read(estimate), read(optimum), read(delta), resolution)
    )


def survivors_near_optimal(gap: Plain, delta: Plain, horizon: int) -> bool:
    """If 1/T ≤ 3Δ/2, an action that the next epoch can play has OPT − u(α) ≤ 4Δ + 2/T."""
    read, resolution = _Reader(), _resolution(horizon)
    claim = claims.survivors_near_optimal(read(gap), read(delta), resolution)
    return not claims.side_condition(read(delta), resolution) or read.holds(claim)


def play_gap(gap: Plain, delta: Plain, horizon: int) -> bool:
    """An action played in the epoch of this Δ has OPT − u(α) ≤ 8Δ + 2/T."""
    read = _Reader()
    return read.holds(claims.play_gap(read(gap), read(delta), _resolution(horizon)))


def call_count(calls: int, epoch: int, size: int, horizon: int) -> bool:
    """Epoch j makes at most (j + 2)·n·⌈log₂T⌉ calls of Find-Jumps, where n is `size` and T ≥ 2."""
    counts = _count("calls", calls), _count("epoch", epoch), _count("size", size)
    return _Reader().holds(claims.call_count(*counts, halvings(parse_horizon(horizon))))


def live_count(live: int, epoch: int, size: int, horizon: int) -> bool:
    """Epoch j starts with at most j·n·⌈log₂T⌉ live intervals, where T ≥ 2."""
    counts = _count("live", live), _count("epoch", epoch), _count("size", size)
    return _Reader().holds(claims.live_count(*counts, halvings(parse_horizon(horizon))))


def regret_bound(regret: Plain, size: int, horizon: int) -> bool:
    """The regret of a whole run is within the theorem's bound, with its constants."""
    read, rounds = _Reader(), parse_horizon(horizon)
    return read.holds((read(regret), claims.regret_bound(rounds, _count("size", size))), rounds)
