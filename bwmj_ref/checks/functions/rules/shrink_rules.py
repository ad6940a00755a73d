"""What one call of Optimistic-Shrink must do, whoever wrote it.

The project's obligations, users' tests and proofs, and the run-time contracts all run these.
A lemma's hypotheses must hold by a margin of `error`, so that rounding cannot be what breaks it.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple, TypeAlias

from bwmj_ref.checks.tolerance import narrowness, near
from bwmj_ref.lemmas import claims
from bwmj_ref.lemmas.claims import PRINTED, Factors
from bwmj_ref.model.actions import Interval
from bwmj_ref.model.instance import Instance
from bwmj_ref.model.numbers import ZERO, Number, clamp
from bwmj_ref.rji_os.epochs import Epoch
from bwmj_ref.rji_os.find_jumps import Leaf
from bwmj_ref.rji_os.optimistic_shrink import optimistic_shrink
from bwmj_ref.rji_os.tuning import PAPER, Tuning
from bwmj_ref.symbolic.statement import Unmet, World


class Shrinking(NamedTuple):
    """The arguments of a call. `best` is OPT(j), and `factors` are those of the `tuning`."""

    leaf: Leaf
    best: Number
    epoch: Epoch
    tuning: Tuning = PAPER
    factors: Factors = PRINTED


Shrink: TypeAlias = Callable[[Shrinking], Interval | None]


def reference(call: Shrinking) -> Interval | None:
    leaf, best, (_, delta, resolution, payoff), tuning, _ = call
    return optimistic_shrink(leaf, best, payoff, delta, resolution, tuning)


def spare(call: Shrinking, narrow: bool, action: Number) -> Number:
    """Algorithm 3 keeps the actions of the leaf at which this is at least 0. It never rises."""
    leaf, best, (_, delta, resolution, payoff), tuning, _ = call
    if narrow:
        margin = delta * tuning.narrow + resolution
        return payoff(leaf.interval.right) * leaf.right_estimate + margin - best
    return payoff(action) * leaf.left_estimate + delta * tuning.wide + 2 * resolution - best


def stays_within(w: World, leaf: Leaf, kept: Interval | None, error: Number = ZERO) -> None:
    left, right = leaf.interval
    is_within = kept is None or left - error <= kept.left <= kept.right + error <= right + 2 * error
    w.require("survivors-within-leaves", is_within)


def is_pseudocode(w: World, call: Shrinking, kept: Interval | None, error: Number = ZERO) -> None:
    leaf, _, epoch, *_ = call
    left, right = leaf.interval

    def judge(narrow: bool) -> tuple[bool, bool, bool]:
        """Whether it keeps what it must, drops what it must, and cuts in the right place."""
        at = partial(spare, call, narrow)
        if kept is None:
            return at(left) < error, True, True
        if at(left) < -error:
            return True, False, True
        if near(kept.right, right, error):
            ends_well = at(right) >= -error
        else:
            ends_well = at(right) < error and near(at(kept.right), ZERO, error)
        return True, True, ends_well and near(kept.left, left, error)

    stays_within(w, leaf, kept, error)
    widths = narrowness(leaf.interval, epoch.resolution, error)
    keeps, drops, cuts = max(map(judge, widths), key=all)
    w.require("shrink-keeps-interval", keeps)
    w.require("shrink-drops-interval", drops)
    w.require("shrink-cuts-wide-interval", cuts)


def greatest_estimate(optimum: Number, epoch: Epoch, factors: Factors = PRINTED) -> Number:
    """The most that OPT(j) can be on the clean event."""
    return optimum + claims.clean_radius(epoch.delta, factors)


def least_estimate(optimum: Number, epoch: Epoch, factors: Factors = PRINTED) -> Number:
    """The least, from a wide or a narrow leaf. This is sharper than `optimum-estimate` states."""
    return optimum - claims.clean_radius(epoch.delta, factors) - max(epoch.delta, epoch.resolution)


def assume_possible(w: World, call: Shrinking, error: Number = ZERO) -> None:
    """An epoch can make this call, on some feedback."""
    leaf, best, epoch, *_ = call
    (left, right), left_estimate, right_estimate = leaf
    narrow, *unsure = narrowness(leaf.interval, epoch.resolution, error)
    w.assume("the width is no close call", not unsure)
    if narrow:
        w.assume("a narrow leaf's left estimate is 0", left_estimate == 0)
    else:
        w.assume("a wide leaf rises by less than Δ", right_estimate - left_estimate < epoch.delta)
    for reward in (epoch.payoff(left) * left_estimate, epoch.payoff(right) * right_estimate):
        w.assume("OPT(j) counts this leaf", (reward - error, best))


def assume_clean(
    w: World,
    leaf: Leaf,
    epoch: Epoch,
    means: Callable[[Number], Number],
    error: Number = ZERO,
    factors: Factors = PRINTED,
) -> None:
    ends = list(zip(leaf.interval, (leaf.left_estimate, leaf.right_estimate), strict=True))
    narrow = narrowness(leaf.interval, epoch.resolution, error)[0]
    for end, estimate in ends[1:] if narrow else ends:
        miss, radius = claims.clean_event(estimate, means(end), epoch.delta, factors)
        w.assume("clean", (miss, radius - error))


def keeps_the_optimum(
    w: World,
    shrink: Shrink,
    call: Shrinking,
    optimal: Interval,
    optimum: Number,
    error: Number = ZERO,
) -> None:
    """The lemma `optimum-survives`, for a clean leaf and the optimal actions in it."""
    _, best, epoch, *_ = call
    w.assume("OPT(j) ≤ OPT + Δ/4", (best + error, greatest_estimate(optimum, epoch, call.factors)))
    kept = shrink(call)
    padded = None if kept is None else Interval(kept.left - error, kept.right + error)
    w.require("optimum-survives", padded is not None and claims.optimum_survives(optimal, padded))


def keeps_only_good_actions(
    w: World,
    shrink: Shrink,
    call: Shrinking,
    least_reward: Callable[[Interval], Number],
    optimum: Number,
    error: Number = ZERO,
) -> None:
    """The lemma `survivors-near-optimal`, for a clean leaf."""
    leaf, best, epoch, *_ = call
    _, delta, resolution, _ = epoch
    w.assume("side condition", claims.side_condition(delta, resolution, call.factors))
    w.assume("optimum-estimate", (least_estimate(optimum, epoch, call.factors), best))
    kept = shrink(call)
    if kept is None:
        raise Unmet("something of the leaf survives")
    if error > 0:  # An end that strays by a rounding may have crossed a jump.
        kept = Interval(*(clamp(end, *leaf.interval) for end in kept))
    gap = optimum - least_reward(claims.playable(kept, resolution + error))
    claim = claims.survivors_near_optimal(gap - 2 * error, delta, resolution, call.factors)
    w.require("survivors-near-optimal", claim, delta)


def _with_its_cut_in_the_leaf(call: Shrinking, kept: Interval, error: Number) -> Interval:
    """A cut is found by dividing by μ̂(a)·slope, so near a tie rounding may put it well outside."""
    leaf, _, epoch, *_ = call
    inside, divisor = clamp(kept.right, *leaf.interval), leaf.left_estimate * epoch.payoff.slope
    is_rounding = divisor > 0 and abs(kept.right - inside) * divisor <= error
    return Interval(kept.left, inside) if is_rounding else kept


def check_call(
    w: World,
    call: Shrinking,
    kept: Interval | None,
    level: str,
    instance: Instance | None,
    error: Number,
) -> None:
    """Every rule of the level that applies to a finished call. `instance` has the true means."""
    leaf, _, epoch, *_ = call
    if kept is not None and error > 0:
        kept = _with_its_cut_in_the_leaf(call, kept, error)
    if level == "steps":
        is_pseudocode(w, call, kept, error)
    else:
        stays_within(w, leaf, kept, error)
    if instance is None:
        return
    try:
        assume_possible(w, call, error)
        assume_clean(
            w, leaf, epoch, lambda action: instance.piece_at(action).mean, error, call.factors
        )
    except Unmet:
        return
    for left, right in instance.optimal:
        optimal = Interval(max(left, leaf.interval.left), min(right, leaf.interval.right))
        if optimal.left <= optimal.right:
            with suppress(Unmet):
                keeps_the_optimum(w, lambda _: kept, call, optimal, instance.optimum, error)
    with suppress(Unmet):
        keeps_only_good_actions(
            w, lambda _: kept, call, instance.least_reward, instance.optimum, error
        )
