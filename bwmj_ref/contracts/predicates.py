"""Each claim of `lemmas/claims.py`, on plain numbers. One that does not apply is true.

They are exact on ints and Fractions, and forgive rounding once any argument is a float. Their
docstrings have the paper's numbers, and with other `constants` they take those of `verify`.
"""

from collections.abc import Iterable
from itertools import chain

import numpy

from bwmj_ref.checks.functions.signatures import Plain
from bwmj_ref.checks.tolerance import DECISION_ERROR, error_of, holds
from bwmj_ref.lemmas import claims
from bwmj_ref.lemmas.claims import PRINTED, Factors
from bwmj_ref.lemmas.constants import SomeConstants, parse_tuning
from bwmj_ref.lemmas.ledger import Claim
from bwmj_ref.lemmas.statements import factors_of, proved_factors_of
from bwmj_ref.model.actions import Interval
from bwmj_ref.model.learner import halvings
from bwmj_ref.model.numbers import Number
from bwmj_ref.model.parsing import parse_parts, parse_stored, parse_stored_count
from bwmj_ref.model.traced import concretely


def _resolution(horizon: int) -> Number:
    return 1 / parse_stored(parse_stored_count(horizon, "horizon"))


def _halvings(horizon: int) -> int:
    return halvings(parse_stored_count(horizon, "horizon"))


def _factors(constants: SomeConstants) -> Factors:
    return PRINTED if constants is None else concretely(_parsed_factors, constants)


def _parsed_factors(constants: SomeConstants) -> Factors:
    return factors_of(parse_tuning(constants))


def _count(value: int, name: str) -> int:
    return 0 if value == 0 else parse_stored_count(value, name, least=0)


def _fits(claim: Claim | None) -> bool:
    """A claim about counts, which are never rounded."""
    return claim is None or bool(claim[0] <= claim[1])


def clean_event(
    estimate: Plain, mean: Plain, delta: Plain, *, constants: SomeConstants = None
) -> bool:
    """|estimate − mean| ≤ Δ/4. This is the hypothesis of all below but `depth_bound`."""
    found, true, step = map(parse_stored, (estimate, mean, delta))
    claim = claims.clean_event(found, true, step, _factors(constants))
    return holds(claim, error_of(estimate, mean, delta, allowed=DECISION_ERROR))


def leaf_is_flat(
    left: Plain,
    right: Plain,
    left_mean: Plain,
    right_mean: Plain,
    delta: Plain,
    horizon: int,
    *,
    constants: SomeConstants = None,
) -> bool:
    """The mean rises by at most 3Δ/2 over a leaf wider than 1/T."""
    numbers = left, right, left_mean, right_mean, delta
    (a, b, low, high, step), error = map(parse_stored, numbers), error_of(*numbers)
    resolution = _resolution(horizon) + error
    claim = claims.leaf_is_flat(Interval(a, b), low, high, step, resolution, _factors(constants))
    return holds(claim, error)


def no_needless_split(left_mean: Plain, right_mean: Plain, split: bool | numpy.bool_) -> bool:
    """An interval whose ends have one mean is not split."""
    low, high = parse_stored(left_mean), parse_stored(right_mean)
    return holds(claims.no_needless_split(low, high, bool(split)))


def depth_bound(depth: int, horizon: int) -> bool:
    """A call's depth, which is 1 at the top, is at most ⌈log₂T⌉ + 1. This holds on any feedback."""
    return _fits(claims.depth_bound(_count(depth, "depth"), _halvings(horizon)))


def optimum_survives(optimal_action: Plain, survivors: Iterable[tuple[Plain, Plain]]) -> bool:
    """The optimal action lies in one of the (left, right) intervals."""
    optimal = Interval(parse_stored(optimal_action), parse_stored(optimal_action))
    pairs = [parse_parts(ends, "(left, right)") for ends in survivors]
    error = error_of(optimal_action, *chain(*pairs))
    live = [Interval(*map(parse_stored, ends)) for ends in pairs]
    return any(holds(claims.optimum_survives(optimal, interval), error) for interval in live)


def optimum_estimate(
    estimate: Plain, optimum: Plain, delta: Plain, horizon: int, *, constants: SomeConstants = None
) -> bool:
    """OPT(j) ≥ OPT − 7Δ/4 − 1/T."""
    found, best, step = map(parse_stored, (estimate, optimum, delta))
    claim = claims.optimum_estimate(found, best, step, _resolution(horizon), _factors(constants))
    return holds(claim, error_of(estimate, optimum, delta))


def survivors_near_optimal(
    gap: Plain, delta: Plain, horizon: int, *, constants: SomeConstants = None
) -> bool:
    """If 1/T ≤ 3Δ/2, an action that the next epoch can play has OPT − u(α) ≤ 4Δ + 2/T."""
    step, resolution, factors = parse_stored(delta), _resolution(horizon), _factors(constants)
    claim = claims.survivors_near_optimal(parse_stored(gap), step, resolution, factors)
    applies = claims.side_condition(step, resolution, factors)
    return not applies or holds(claim, error_of(gap, delta))


def play_gap(gap: Plain, delta: Plain, horizon: int, *, constants: SomeConstants = None) -> bool:
    """An action played in the epoch of this Δ has OPT − u(α) ≤ 8Δ + 2/T."""
    claim = claims.play_gap(
        parse_stored(gap), parse_stored(delta), _resolution(horizon), _factors(constants)
    )
    return holds(claim, error_of(gap, delta))


def call_count(calls: int, epoch: int, size: int, horizon: int) -> bool:
    """Epoch j makes at most (j + 2)·n·⌈log₂T⌉ calls of Find-Jumps, where n is `size` and T ≥ 2."""
    counts = _count(calls, "calls"), _count(epoch, "epoch"), _count(size, "size")
    return _fits(claims.call_count(*counts, _halvings(horizon)))


def live_count(live: int, epoch: int, size: int, horizon: int) -> bool:
    """Epoch j starts with at most j·n·⌈log₂T⌉ live intervals, where T ≥ 2."""
    counts = _count(live, "live"), _count(epoch, "epoch"), _count(size, "size")
    return _fits(claims.live_count(*counts, _halvings(horizon)))


def regret_bound(
    regret: Plain, size: int, horizon: int, *, constants: SomeConstants = None
) -> bool:
    """The regret of a whole run is within the theorem's bound, with its constants."""
    rounds = parse_stored_count(horizon, "horizon")
    factors = concretely(lambda given: proved_factors_of(parse_tuning(given)), constants)
    bound = concretely(claims.regret_bound, rounds, _count(size, "size"), factors)
    return holds((parse_stored(regret), bound), parse_stored(rounds) * error_of(regret))
