"""OPT(j), Optimistic-Shrink, and the three lemmas about what survives."""

from functools import partial

from bwmj_ref.checks.functions.rules import shrink_rules
from bwmj_ref.checks.functions.rules.shrink_rules import (
    Shrinking,
    greatest_estimate,
    least_estimate,
    reference,
)
from bwmj_ref.lemmas import claims
from bwmj_ref.model.actions import EVERYTHING, Interval
from bwmj_ref.model.numbers import ZERO
from bwmj_ref.rji_os import epochs
from bwmj_ref.symbolic.inputs import Means, any_action, any_leaf, any_reward
from bwmj_ref.symbolic.statement import TIGHTER, World
from proofs_check.obligation import obligation
from proofs_check.obligations.calls import any_epoch, clean_leaf
from proofs_check.obligations.searching import leaves_tile


@obligation("optimum-is-maximum", twins=[TIGHTER])
def maximum_step(w: World) -> None:
    """From 0 for no leaves, each leaf takes the running value to the maximum so far."""
    epoch, leaf, before = any_epoch(w), any_leaf(w), w.real("before")
    w.require("base", epochs.conclude(epoch, []).optimum_estimate == 0)
    after = epochs.improve(before, leaf, epoch.payoff)
    left, right = (epoch.payoff(end) for end in leaf.interval)
    candidates = [before, left * leaf.left_estimate, right * leaf.right_estimate]
    for candidate in candidates:
        w.require("bounds each", (candidate, after), 1)
    w.require("is attained", after in candidates)


@obligation("pseudocode", twins=["left ≤ right"])
def shrink_exact(w: World) -> None:
    """The result is exactly the set of Algorithm 3."""
    epoch, leaf = any_epoch(w), any_leaf(w)
    call = Shrinking(leaf, w.real("best"), epoch)
    shrink_rules.is_pseudocode(w, call, reference(call))


@obligation(
    "something-survives", twins=["a wide leaf rises by less than Δ"], rests_on=(maximum_step,)
)
def best_leaf_survives(w: World) -> None:
    """On any feedback, so the next epoch always has a call to make."""
    epoch, leaf = any_epoch(w), any_leaf(w)
    call = Shrinking(leaf, epochs.improve(ZERO, leaf, epoch.payoff), epoch)
    shrink_rules.assume_possible(w, call)
    w.require("survives", reference(call) is not None)


@obligation("optimum-survives", twins=[TIGHTER, "clean"], rests_on=(maximum_step,))
def estimate_not_too_high(w: World) -> None:
    """OPT(j) ≤ OPT + Δ/4 holds of 0, and each leaf keeps it."""
    epoch, means, optimum, before = any_epoch(w), Means(w), w.unit("optimum"), w.real("before")
    leaf = clean_leaf(w, epoch, means)
    for end in leaf.interval:
        w.assume("OPT is the maximum", epoch.payoff(end) * means(end) <= optimum)
    w.assume("so far", before <= greatest_estimate(optimum, epoch))
    after = epochs.improve(before, leaf, epoch.payoff)
    w.require("still", (after, greatest_estimate(optimum, epoch)), epoch.delta)


@obligation("optimum-survives", twins=[TIGHTER])
def optimum_survives_base(w: World) -> None:
    epoch, best = any_epoch(w), any_action(w, "best_action", EVERYTHING)
    live = epochs.start(epoch.payoff, epoch.resolution).pending.top.interval
    w.require("live at first", claims.optimum_survives(Interval(best, best), live), 1)


@obligation(
    "optimum-survives",
    twins=["clean", "OPT(j) ≤ OPT + Δ/4"],
    rests_on=(optimum_survives_base, leaves_tile, estimate_not_too_high),
)
def optimum_survives_step(w: World) -> None:
    """The leaf that holds an optimal action keeps it."""
    epoch, means = any_epoch(w), Means(w)
    call = Shrinking(clean_leaf(w, epoch, means), w.real("optimum_estimate"), epoch)
    best = any_action(w, "best_action", call.leaf.interval)
    optimum = epoch.payoff(best) * means(best)
    shrink_rules.keeps_the_optimum(w, reference, call, Interval(best, best), optimum)


@obligation(
    "optimum-estimate", twins=[TIGHTER, "clean"], rests_on=(optimum_survives_step, maximum_step)
)
def optimum_estimate(w: World) -> None:
    """The leaf that holds an optimal action lifts OPT(j) far enough by itself."""
    epoch, means = any_epoch(w), Means(w)
    leaf = clean_leaf(w, epoch, means)
    best = any_action(w, "best_action", leaf.interval)
    optimum, estimate = epoch.payoff(best) * means(best), epochs.improve(ZERO, leaf, epoch.payoff)
    w.require("sharper", (least_estimate(optimum, epoch), estimate), epoch.delta)
    w.require(
        "as stated", claims.optimum_estimate(estimate, optimum, epoch.delta, epoch.resolution)
    )


@obligation(
    "survivors-near-optimal",
    twins=[TIGHTER, "side condition"],
    rests_on=(optimum_estimate, shrink_exact),
)
def survivors_near_optimal(w: World) -> None:
    epoch, means = any_epoch(w), Means(w)
    call = Shrinking(clean_leaf(w, epoch, means), w.real("optimum_estimate"), epoch)
    reward = partial(any_reward, w, epoch.payoff, means)
    shrink_rules.keeps_only_good_actions(w, reference, call, reward, w.unit("optimum"))
