"""The steps of the proof in `bwmj_ref/lemmas/zoom_claims.py`, on the shipped `zoom`."""

from bwmj_ref.learners import zoom
from bwmj_ref.learners.heap import heap_of, members
from bwmj_ref.learners.zoom import Cell
from bwmj_ref.lemmas import zoom_claims as claims
from bwmj_ref.model.actions import EVERYTHING, ONE_MINUS_ALPHA, Interval
from bwmj_ref.model.numbers import ONE, ZERO, ratio
from bwmj_ref.symbolic.inputs import Means, any_action, any_interval, any_payoff
from bwmj_ref.symbolic.statement import TIGHTER, World
from proofs_check.obligation import obligation


def any_cell(w: World, interval: Interval | None = None) -> Cell:
    return Cell(interval or any_interval(w), w.unit("lower"), w.unit("upper"), 1, ZERO)


@obligation("zoom-optimism", twins=["means rise", "clean"])
def zoom_stays_clean(w: World) -> None:
    """The first cell is clean and guards the best action. Halving and new bounds keep both so."""
    cell, means, best = any_cell(w), Means(w), w.unit("best_action")
    w.assume("a cell has width", cell.interval.left < cell.interval.right)
    fresh, first = any_cell(w, cell.interval), zoom.zoom(2, ONE_MINUS_ALPHA).cells.top
    for known in (cell, fresh):
        w.assume("clean", claims.lower_is_clean(known, means(cell.interval.right)))
        w.assume("clean", claims.upper_is_clean(known, means(cell.interval.right), best))
    halves = zoom.halves(cell)
    for made in (first, *halves, zoom.tighten(cell, fresh.lower, fresh.upper, 1, ZERO)):
        w.require("lower", claims.lower_is_clean(made, means(made.interval.right)))
        w.require("upper", claims.upper_is_clean(made, means(made.interval.right), best))
    guards = sum(claims.guards(half.interval, best) for half in halves)
    w.require(
        "one guard",
        claims.guards(first.interval, best) and guards == claims.guards(cell.interval, best),
    )


@obligation("zoom-optimism", twins=[TIGHTER, "clean"], rests_on=(zoom_stays_clean,))
def zoom_optimism(w: World) -> None:
    """The guard's index is at least OPT, and so the largest index is."""
    payoff, cell, means, best = any_payoff(w), any_cell(w), Means(w), w.unit("best_action")
    w.assume("the cell guards the best action", claims.guards(cell.interval, best))
    w.assume("clean", claims.upper_is_clean(cell, means(cell.interval.right), best))
    w.require("optimism", claims.optimism(cell, payoff, payoff(best) * means(best)), 1)


@obligation("zoom-play-gap", ["the heap is in order"], bound="three cells, ℓ = 1 − α")
def zoom_step(w: World) -> None:
    """After a step the cells still tile, and the top has the largest index and needs no split."""
    payoff, resolution, half, most = ONE_MINUS_ALPHA, w.positive("resolution"), ONE / 2, ratio(3, 4)
    cells = [
        any_cell(w, i) for i in (Interval(ZERO, half), Interval(half, most), Interval(most, ONE))
    ]
    keys = [w.real("key") for _ in cells]
    w.assume("the heap is in order", keys == [zoom.index(cell, payoff) for cell in cells])
    heap = heap_of(zip(keys, cells, strict=True))
    heap, _ = zoom.settle(heap, any_cell(w, heap.top.interval), payoff, resolution)
    ends = [end for interval in sorted(cell.interval for cell in members(heap)) for end in interval]
    w.require("tile", ends[0] == 0 and ends[1:-1:2] == ends[2::2] and ends[-1] == 1)
    top = zoom.index(heap.top, payoff)
    w.require("largest", all(zoom.index(cell, payoff) <= top for cell in members(heap)))
    w.require("no split", not zoom.should_split(heap.top, payoff, resolution))


@obligation("zoom-play-gap", twins=[TIGHTER])
def zoom_lower_half_is_played(w: World) -> None:
    """A split leaves its lower half with the same index, the largest, and not to be split."""
    payoff, cell, resolution = any_payoff(w), any_cell(w), w.positive("resolution")
    lower, upper = zoom.halves(cell)
    w.require("same index", zoom.index(lower, payoff) == zoom.index(cell, payoff))
    w.require("on top", (zoom.index(upper, payoff), zoom.index(lower, payoff)), 1)
    w.require("no split", not zoom.should_split(lower, payoff, resolution))


@obligation("zoom-play-gap", [TIGHTER, "no split"], (zoom_optimism, zoom_lower_half_is_played))
def zoom_play_gap(w: World) -> None:
    payoff, cell, resolution = any_payoff(w), any_cell(w), w.positive("resolution")
    mean, optimum = w.unit("mean"), w.unit("optimum")
    w.assume("clean", claims.lower_is_clean(cell, mean))
    w.assume("optimism", claims.optimism(cell, payoff, optimum))
    w.assume("no split", not zoom.should_split(cell, payoff, resolution))
    gap = optimum - payoff(cell.interval.right) * mean
    w.require("gap", claims.play_gap(gap, cell, resolution), 1)


@obligation("zoom-cells-per-scale", twins=[TIGHTER, "optimism"], rests_on=(zoom_optimism,))
def zoom_split_near_jump(w: World) -> None:
    payoff, cell, mean, optimum = any_payoff(w), any_cell(w), w.unit("mean"), w.unit("optimum")
    start = any_action(w, "piece_start", Interval(ZERO, cell.interval.right))
    w.assume("clean", claims.lower_is_clean(cell, mean))
    w.assume("OPT is the maximum", payoff(start) * mean <= optimum)
    w.assume("optimism", claims.optimism(cell, payoff, optimum))
    w.assume("split", zoom.should_split(cell, payoff, w.positive("resolution")))
    near = claims.split_near_jump(cell.interval, start)
    w.require("near", near, cell.interval.right - cell.interval.left)
    w.require("strictly", near[1] - near[0] > 0)


@obligation(
    "zoom-cells-per-scale", twins=["the last is strictly near"], rests_on=(zoom_split_near_jump,)
)
def zoom_splits_per_piece(w: World) -> None:
    """Right ends at one scale are a width apart, so a piece has fewer than 6 of them."""
    last, splits = any_interval(w), w.count("splits", 1)
    start, first_end, width = w.unit("piece_start"), w.unit("first_end"), last.right - last.left
    w.assume("in one piece", width > 0 and start <= first_end <= last.right - (splits - 1) * width)
    distance, reach = claims.split_near_jump(last, start)
    w.assume("the last is strictly near", reach - distance > 0)
    w.require("count", splits < claims.splits_per_scale(splits, 1)[1] + 1)


@obligation("zoom-bounds-narrow", twins=["Pinsker"])
def zoom_bounds_narrow(w: World) -> None:
    """A cell's bounds are no farther apart than its newest pair."""
    cell, omega, rounds = any_cell(w), w.positive("omega"), w.count("rounds", 1)
    fresh = any_cell(w, cell.interval)._replace(rounds=rounds)
    w.assume("Pinsker", claims.bounds_narrow(fresh, omega))
    tightened = zoom.tighten(cell, fresh.lower, fresh.upper, rounds, ZERO)
    w.require("narrow", claims.bounds_narrow(tightened, omega))


@obligation(
    "zoom-regret-bound", ["a block at most doubles the rounds"], (zoom_play_gap, zoom_bounds_narrow)
)
def zoom_action_cost(w: World) -> None:
    """An action's first round costs at most 1, and each block keeps it within `action_cost`."""
    omega, root, next_root = w.positive("omega"), w.count("root", 1), w.real("next_root")
    cell, gap = any_cell(w, EVERYTHING)._replace(rounds=root * root), w.real("gap_less_resolution")
    block = next_root * next_root - root * root
    w.assume("a block adds rounds", next_root >= root)
    w.assume("a block at most doubles the rounds", block <= root * root)
    w.assume("bounds-narrow", claims.bounds_narrow(cell, omega))
    w.assume("play-gap", claims.play_gap(gap, cell, ZERO))
    w.require("first round", claims.action_cost(ONE, omega) >= 1)
    cost = claims.action_cost(ONE * root, omega) + block * gap
    w.require("next block", cost <= claims.action_cost(next_root, omega))


@obligation("zoom-regret-bound", twins=["so far"])
def zoom_sum_of_roots(w: World) -> None:
    """Cauchy–Schwarz, an action at a time: (Σ√m)² ≤ actions·Σm."""
    actions, rounds = w.count("actions", 1), w.count("rounds")
    roots, root = w.count("sum_of_roots"), w.count("root")
    w.assume("so far", roots * roots <= actions * rounds)
    w.require("still", (roots + root) * (roots + root) <= (actions + 1) * (rounds + root * root))


@obligation(
    "zoom-regret-bound", [TIGHTER], (zoom_action_cost, zoom_sum_of_roots, zoom_splits_per_piece)
)
def zoom_regret_bound(w: World) -> None:
    """`regret_limit` starts at the 1 that T rounds lose to 1/T, and grows by each action's cost."""
    omega, actions = w.positive("omega"), w.count("actions")
    roots, root = ONE * w.count("sum_of_roots"), ONE * w.count("root")
    w.require("base", claims.regret_limit(0, ZERO, omega) >= 1)
    so_far = claims.regret_limit(actions, roots, omega) + claims.action_cost(root, omega)
    w.require("step", (so_far, claims.regret_limit(actions + 1, roots + root, omega)), 1)
