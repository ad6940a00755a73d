"""The paper's claims about RJI-OS. The monitor, the property tests and the proofs all call these.

A claim is a pair (left, right) that asserts left ≤ right. A predicate returns None where its own
hypothesis is not met. `delta` is Δⱼ, `resolution` is 1/T, `halvings` is ⌈log₂T⌉, `size` is n.
Widths are tested here and not by `is_narrow`, so that a fault there cannot excuse itself.
"""

from typing import NamedTuple

from bwmj_ref.lemmas.ledger import Claim
from bwmj_ref.model.actions import Interval
from bwmj_ref.model.learner import halvings as halvings_of
from bwmj_ref.model.numbers import ONE, ZERO, Number, ratio
from bwmj_ref.rji_os.batch_size import batch_size


class Factors(NamedTuple):
    """The numbers in the lemmas. `batch` is the factor in N, and the others multiply Δ.

    Clean estimates are within `radius`, OPT(j) is short of OPT by at most `shortfall`, and a
    survivor loses at most `gap`. `family.py` gives them for other constants than the paper's.
    """

    batch: Number
    radius: Number
    shortfall: Number
    gap: Number


PRINTED = Factors(ratio(8), ratio(1, 4), ratio(7, 4), ratio(4))


def clean_radius(delta: Number, factors: Factors = PRINTED) -> Number:
    return delta * factors.radius


def clean_event(
    estimate: Number, mean: Number, delta: Number, factors: Factors = PRINTED
) -> tuple[Number, Number]:
    """For sampled estimates only: not the 0 that a narrow leaf puts at its left end."""
    return abs(estimate - mean), clean_radius(delta, factors)


def leaf_is_flat(
    leaf: Interval,
    left_mean: Number,
    right_mean: Number,
    delta: Number,
    resolution: Number,
    factors: Factors = PRINTED,
) -> Claim | None:
    """Means rise, so the two ends bound every pair of actions between them."""
    if leaf.right - leaf.left <= resolution:
        return None
    return right_mean - left_mean, delta * (1 + 2 * factors.radius)


def no_needless_split(left_mean: Number, right_mean: Number, split: bool) -> Claim | None:
    if left_mean != right_mean:
        return None
    return 2 if split else 0, 0


def depth_bound(depth: int, halvings: int) -> Claim:
    return depth, halvings + 1


def optimum_survives(optimal: Interval, live: Interval) -> Claim:
    """How far the optimal actions stick out of the live interval; negative when well inside."""
    return max(live.left - optimal.left, optimal.right - live.right), 0


def optimum_estimate(
    estimate: Number, optimum: Number, delta: Number, resolution: Number, factors: Factors = PRINTED
) -> Claim:
    return optimum - delta * factors.shortfall - resolution, estimate


def playable(live: Interval, resolution: Number) -> Interval:
    """What the next epoch can play: all of a wide interval, the right end of a narrow one."""
    return Interval(live.right, live.right) if live.right - live.left <= resolution else live


def side_condition(delta: Number, resolution: Number, factors: Factors = PRINTED) -> bool:
    """What `survivors_near_optimal` needs and the paper omits. Every finished epoch meets it."""
    return resolution <= delta * (factors.shortfall - factors.radius)


def survivors_near_optimal(
    gap: Number, delta: Number, resolution: Number, factors: Factors = PRINTED
) -> Claim:
    """`gap` is OPT − u(α) for a playable α."""
    return gap, delta * factors.gap + 2 * resolution


def call_count(calls: int, epoch: int, size: int, halvings: int) -> Claim | None:
    """False at T = 1, where it allows no call at all."""
    if halvings < 1:
        return None
    return calls, (epoch + 2) * size * halvings


def live_count(live: int, epoch: int, size: int, halvings: int) -> Claim | None:
    if halvings < 1:
        return None
    return live, epoch * size * halvings


def play_gap(gap: Number, delta: Number, resolution: Number, factors: Factors = PRINTED) -> Claim:
    return gap, 2 * delta * factors.gap + 2 * resolution


def epoch_rounds(epoch: int, batch: int, size: int, halvings: int) -> int:
    """The longest that epoch j can last: two batches for each call that `call_count` allows."""
    return 2 * batch * (epoch + 2) * size * halvings


def epoch_cost(delta: Number, rounds: int, factors: Factors = PRINTED) -> Number:
    """The regret of `rounds` rounds in this epoch or later ones, less 2/T a round."""
    return 2 * delta * factors.gap * rounds


def regret_limit(
    early_cost: Number, next_delta: Number, horizon: int, factors: Factors = PRINTED
) -> Number:
    """The early epochs at full length, then T rounds at the next epoch's gap, and T·2/T."""
    return early_cost + epoch_cost(next_delta, horizon, factors) + 2


def regret_bound(horizon: int, size: int, factors: Factors = PRINTED, roughness: int = 0) -> Number:
    """The theorem with its constants, on the clean event: `regret_limit` at the best j*.

    With a `roughness` of 1, rounding may add two halvings, and one round to each batch.
    """
    halvings = max(halvings_of(horizon), 1) + 2 * roughness
    early_cost = ZERO
    best = regret_limit(early_cost, ONE / 2, horizon, factors)
    for epoch in range(1, halvings + 1):
        delta, batch = ratio(1, 2**epoch), batch_size(horizon, epoch, factors.batch) + roughness
        early_cost += epoch_cost(delta, epoch_rounds(epoch, batch, size, halvings), factors)
        if early_cost > best:
            break
        best = min(best, regret_limit(early_cost, delta / 2, horizon, factors))
    return best
