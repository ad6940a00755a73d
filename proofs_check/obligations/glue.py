"""The step function that joins the procedures: one step from any state, and whole epochs."""

from bwmj_ref.lemmas import claims
from bwmj_ref.model.actions import ONE_MINUS_ALPHA
from bwmj_ref.model.instance import Instance, Piece
from bwmj_ref.model.learner import halvings
from bwmj_ref.model.numbers import ZERO, Number, ratio
from bwmj_ref.model.stack import Stack, items_of
from bwmj_ref.rji_os import epochs, find_jumps
from bwmj_ref.rji_os.epochs import State
from bwmj_ref.rji_os.find_jumps import Call, Leaf, Split
from bwmj_ref.symbolic.inputs import any_interval, any_leaf
from bwmj_ref.symbolic.statement import World
from proofs_check.obligation import obligation
from proofs_check.obligations.calls import any_epoch
from proofs_check.obligations.searching import find_jumps_exact
from proofs_check.obligations.shrinking import best_leaf_survives, maximum_step, shrink_exact


@obligation("pseudocode", twins=["left ≤ right"], rests_on=(find_jumps_exact,))
def step_is_recursion(w: World) -> None:
    """In mid-epoch, a step changes the top call alone and hands on both stacks, however long."""
    epoch, estimate = any_epoch(w), w.unit("estimate")
    call = Call(
        any_interval(w), w.count("depth", 1), w.unit("held") if w.real("choice") > 0 else None
    )
    rest, leaves = Stack(Call(any_interval(w)), None), Stack(any_leaf(w), None)
    state, step = epochs.advance(State(epoch, Stack(call, rest), leaves), estimate)
    outcome = find_jumps.resume(call, estimate, epoch.delta, epoch.resolution)
    w.require("the record", step == (epoch, call, estimate, outcome, None) and state.epoch is epoch)
    if isinstance(outcome, Leaf):
        w.require("leaf", state.pending is rest and state.leaves == Stack(outcome, leaves))
    else:
        calls = [*outcome] if isinstance(outcome, Split) else [outcome]
        w.require("calls", items_of(state.pending) == [*calls, rest.top] and state.leaves is leaves)
    w.require(
        "ordered ends", all(c.interval.left <= c.interval.right for c in items_of(state.pending))
    )


def _whole_epoch(w: World, horizon: int, delta: Number) -> None:
    jump, low, high = w.unit("jump"), w.unit("low"), w.unit("high")
    w.assume("two pieces", jump > 0 and low < high)
    instance = Instance(ONE_MINUS_ALPHA, (Piece(ZERO, low), Piece(jump, high)))
    resolution, deepest = ratio(1, horizon), halvings(horizon)
    state = epochs.start(instance.payoff, resolution)
    state = state._replace(epoch=state.epoch._replace(delta=delta))
    calls, result = 0, None
    while result is None:
        mean = instance.piece_at(find_jumps.action(state.pending.top, resolution)).mean
        estimate = w.unit("estimate")
        w.assume("clean", claims.clean_event(estimate, mean, delta))
        state, (_, (interval, depth, _), _, outcome, result) = epochs.advance(state, estimate)
        if not isinstance(outcome, Call):
            calls, left_mean = calls + 1, instance.piece_at(interval.left).mean
            w.require("depth-bound", claims.depth_bound(depth, deepest))
            split = isinstance(outcome, Split)
            w.require("no-needless-split", claims.no_needless_split(left_mean, mean, split))
            if not split:
                w.require(
                    "leaf-is-flat",
                    claims.leaf_is_flat(interval, left_mean, mean, delta, resolution),
                )

    leaves, estimate, survivors = result
    ends = [end for leaf in leaves for end in leaf.interval]
    w.require("leaves tile [0, 1]", ends[0] == 0 and ends[1:-1:2] == ends[2::2] and ends[-1] == 1)
    w.require("call-count", claims.call_count(calls, 1, 2, deepest))
    w.require("the survivors are next", items_of(state.pending) == [Call(i) for i in survivors])
    w.require(
        "optimum-estimate", claims.optimum_estimate(estimate, instance.optimum, delta, resolution)
    )
    for best in instance.optimal if instance.optimum > 0 else ():
        outside = (claims.optimum_survives(best, live)[0] for live in survivors)
        w.require("optimum-survives", any(distance <= 0 for distance in outside))
    for survivor in survivors if claims.side_condition(delta, resolution) else ():
        gap = instance.optimum - instance.least_reward(claims.playable(survivor, resolution))
        w.require("survivors-near-optimal", claims.survivors_near_optimal(gap, delta, resolution))


_STEPS = (step_is_recursion, maximum_step, shrink_exact, best_leaf_survives)


@obligation("pseudocode", ["clean"], _STEPS, bound="two pieces, ℓ = 1 − α, 1/T = 1/4, any Δ")
def whole_epoch_4(w: World) -> None:
    _whole_epoch(w, 4, w.positive("delta"))


@obligation("pseudocode", ["clean"], _STEPS, "two pieces, ℓ = 1 − α, 1/T = 1/8, Δ = 1/4", slow=True)
def whole_epoch_8(w: World) -> None:
    _whole_epoch(w, 8, ratio(1, 4))
