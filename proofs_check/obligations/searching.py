"""Find-Jumps: one call, from any interval at any depth."""

from bwmj_ref.lemmas import claims
from bwmj_ref.model.actions import Interval
from bwmj_ref.model.numbers import ZERO
from bwmj_ref.rji_os import epochs
from bwmj_ref.rji_os.find_jumps import Call, Leaf, Split
from bwmj_ref.symbolic.inputs import Means, any_action, any_interval, any_payoff
from bwmj_ref.symbolic.statement import TIGHTER, World
from proofs_check.obligation import obligation
from proofs_check.obligations.calls import any_epoch, holds, search


@obligation("pseudocode", twins=["left ≤ right"])
def find_jumps_exact(w: World) -> None:
    """The plays and the result are those of Algorithm 2."""
    epoch, interval, depth = any_epoch(w), any_interval(w), w.count("depth", 1)
    played, estimates, outcome = search(w, Call(interval, depth), epoch)
    a, b = interval
    w.require("plays in the interval", all(holds(interval, action) for action in played))
    if b - a <= epoch.resolution:
        w.require("narrow", played == [b] and outcome == Leaf(interval, ZERO, estimates[0]))
        return
    w.require("plays both ends", played == [a, b])
    if estimates[1] - estimates[0] >= epoch.delta:
        halves = Interval(a, a + (b - a) / 2), Interval(a + (b - a) / 2, b)
        w.require("split", outcome == Split(*(Call(half, depth + 1) for half in halves)))
    else:
        w.require("wide leaf", outcome == Leaf(interval, estimates[0], estimates[1]))


@obligation("leaves-tile", twins=["x is in the interval"], rests_on=(find_jumps_exact,))
def leaves_tile(w: World) -> None:
    """A leaf is its call's interval, and two halves cover theirs and meet in one point."""
    epoch, interval = any_epoch(w), any_interval(w)
    outcome, x = search(w, Call(interval), epoch).outcome, any_action(w, "x", interval)
    if isinstance(outcome, Leaf):
        w.require("a leaf keeps its interval", outcome.interval == interval)
        return
    lower, upper = outcome.lower.interval, outcome.upper.interval
    w.require("cover", holds(lower, x) or holds(upper, x))
    w.require(
        "abut",
        interval.left == lower.left < lower.right == upper.left < upper.right == interval.right,
    )


@obligation("leaf-is-flat", twins=[TIGHTER, "clean", "means rise"])
def leaf_is_flat(w: World) -> None:
    epoch, interval, means = any_epoch(w), any_interval(w), Means(w)
    if isinstance(search(w, Call(interval), epoch, means).outcome, Leaf):
        x = any_action(w, "x", interval)
        y = any_action(w, "y", Interval(x, interval.right))
        flat = claims.leaf_is_flat(interval, means(x), means(y), epoch.delta, epoch.resolution)
        w.require("any two actions", flat, epoch.delta)


@obligation("no-needless-split", twins=["clean"])
def no_needless_split(w: World) -> None:
    epoch, interval, means = any_epoch(w), any_interval(w), Means(w)
    split = isinstance(search(w, Call(interval), epoch, means).outcome, Split)
    w.require(
        "no split", claims.no_needless_split(means(interval.left), means(interval.right), split)
    )


@obligation("depth-bound", twins=["2^halvings ≥ T"])
def depth_base(w: World) -> None:
    """An epoch's first calls meet the invariant of `depth-step`, with all halvings left."""
    epoch, interval = any_epoch(w), any_interval(w)
    halvings, power = w.count("halvings"), w.positive("two_to_halvings")
    w.assume("2^halvings ≥ T", power * epoch.resolution >= 1)
    for state in (epochs.begin(epoch, [interval]), epochs.start(any_payoff(w), epoch.resolution)):
        (left, right), depth, estimate = state.pending.top
        w.require("a fresh call at depth 1", depth == 1 and estimate is None)
        w.require("depth", claims.depth_bound(depth, halvings))
        w.require("invariant", right - left <= epoch.resolution * power)


@obligation("depth-bound", twins=[TIGHTER, "invariant"], rests_on=(depth_base,))
def depth_step(w: World) -> None:
    """With h = ⌈log₂T⌉ + 1 − depth halvings left, the width is at most 2ʰ/T. Any feedback."""
    epoch, interval = any_epoch(w), any_interval(w)
    depth, halvings, power = w.count("depth", 1), w.count("halvings"), w.positive("two_to_h")
    w.assume("2ʰ > 1 only for a whole h ≥ 1", power <= 1 or halvings + 1 - depth >= 1)
    w.assume("invariant", interval.right - interval.left <= epoch.resolution * power)
    outcome = search(w, Call(interval, depth), epoch).outcome
    for (left, right), deeper, _ in outcome if isinstance(outcome, Split) else ():
        w.require("depth", claims.depth_bound(deeper, halvings), 1)
        w.require("invariant", deeper == depth + 1 and right - left <= epoch.resolution * power / 2)
