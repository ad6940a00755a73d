"""The paper's claims about RJI-OS. The monitor, the property tests and the proofs all call these.

A claim is a pair (left, right) that asserts left ≤ right. A predicate returns None where its own
hypothesis is not met. `delta` is Δⱼ, `resolution` is 1/T, `halvings` is ⌈log₂T⌉, `size` is n.
Widths are tested here and not by `is_narrow`, so that a fault there cannot excuse itself.
"""

from bwmj_ref.lemmas.ledger import Claim, Lemma
from bwmj_ref.model.actions import Interval
from bwmj_ref.model.learner import halvings as halvings_of
from bwmj_ref.model.numbers import ONE, ZERO, Number, ratio
from bwmj_ref.rji_os.batch_size import batch_size

LEMMAS = (
    Lemma("clean-event", "|estimate − mean| ≤ Δ/4", role="hypothesis", in_delta=True),
    Lemma("leaf-is-flat", "the rise of the mean over a wide leaf ≤ 3Δ/2", in_delta=True),
    Lemma("no-needless-split", "recursive calls between equal means ≤ 0"),
    Lemma("depth-bound", "depth ≤ ⌈log₂T⌉ + 1", role="unconditional"),
    Lemma("optimum-survives", "the distance from an optimal action to a live interval ≤ 0"),
    Lemma("optimum-estimate", "OPT − 7Δ/4 − 1/T ≤ OPT(j)", in_delta=True),
    Lemma("survivors-near-optimal", "OPT − u(α) ≤ 4Δ + 2/T for a survivor α", in_delta=True),
    Lemma("call-count", "calls ≤ (j+2)·n·⌈log₂T⌉, and live intervals ≤ j·n·⌈log₂T⌉"),
    Lemma(
        "regret-bound", "OPT − u(α) ≤ 8Δ + 2/T for each play, and regret ≤ its bound", in_delta=True
    ),
)


def clean_radius(delta: Number) -> Number:
    return delta / 4


def clean_event(estimate: Number, mean: Number, delta: Number) -> Claim:
    """For sampled estimates only: not the 0 that a narrow leaf puts at its left end."""
    return abs(estimate - mean), clean_radius(delta)


def leaf_is_flat(
    leaf: Interval, left_mean: Number, right_mean: Number, delta: Number, resolution: Number
) -> Claim | None:
    """Means rise, so the two ends bound every pair of actions between them."""
    if leaf.right - leaf.left <= resolution:
        return None
    return right_mean - left_mean, 3 * delta / 2


def no_needless_split(left_mean: Number, right_mean: Number, split: bool) -> Claim | None:
    if left_mean != right_mean:
        return None
    return 2 if split else 0, 0


def depth_bound(depth: int, halvings: int) -> Claim:
    return depth, halvings + 1


def optimum_survives(optimal: Interval, live: Interval) -> Claim:
    """How far the optimal actions stick out of the live interval; negative when well inside."""
    return max(live.left - optimal.left, optimal.right - live.right), 0


def optimum_estimate(estimate: Number, optimum: Number, delta: Number, resolution: Number) -> Claim:
    return optimum - 7 * delta / 4 - resolution, estimate


def playable(live: Interval, resolution: Number) -> Interval:
    """What the next epoch can play: all of a wide interval, the right end of a narrow one."""
    return Interval(live.right, live.right) if live.right - live.left <= resolution else live


def side_condition(delta: Number, resolution: Number) -> bool:
    """What `survivors_near_optimal` needs and the paper omits. Every finished epoch meets it."""
    return resolution <= 3 * delta / 2


def survivors_near_optimal(gap: Number, delta: Number, resolution: Number) -> Claim:
    """`gap` is OPT − u(α) for a playable α."""
    return gap, 4 * delta + 2 * resolution


def call_count(calls: int, epoch: int, size: int, halvings: int) -> Claim | None:
    """False at T = 1, where it allows no call at all."""
    if halvings < 1:
        return None
    return calls, (epoch + 2) * size * halvings


def live_count(live: int, epoch: int, size: int, halvings: int) -> Claim | None:
    if halvings < 1:
        return None
    return live, epoch * size * halvings


def play_gap(gap: Number, delta: Number, resolution: Number) -> Claim:
    return gap, 8 * delta + 2 * resolution


def epoch_rounds(epoch: int, batch: int, size: int, halvings: int) -> int:
    """The longest that epoch j can last: two batches for each call that `call_count` allows."""
    return 2 * batch * (epoch + 2) * size * halvings


def epoch_cost(delta: Number, rounds: int) -> Number:
    """The regret of `rounds` rounds in this epoch or later ones, less 2/T a round."""
    return 8 * delta * rounds


def regret_limit(early_cost: Number, next_delta: Number, horizon: int) -> Number:
    """The early epochs at full length, then T rounds at the next epoch's gap, and T·2/T."""
    return early_cost + epoch_cost(next_delta, horizon) + 2


def regret_bound(horizon: int, size: int) -> Number:
    """The theorem with its constants, on the clean event: `regret_limit` at the best j*."""
    halvings = max(halvings_of(horizon), 1)
    early_cost = ZERO
    best = regret_limit(early_cost, ONE / 2, horizon)
    for epoch in range(1, halvings + 1):
        delta = ratio(1, 2**epoch)
        rounds = epoch_rounds(epoch, batch_size(horizon, epoch), size, halvings)
        early_cost += epoch_cost(delta, rounds)
        if early_cost > best:
            break
        best = min(best, regret_limit(early_cost, delta / 2, horizon))
    return best
