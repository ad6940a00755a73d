"""The steps of docs/zoom-plus.md, on the shipped `zoom-plus`. It shares some with `zoom`.

The bounds L′ and U′, and the errors Z and Y, are arbitrary numbers.
"""

from bwmj_ref.learners import pool, zoom, zoom_plus
from bwmj_ref.learners.heap import push
from bwmj_ref.learners.pool import Samples
from bwmj_ref.learners.zoom import Cell
from bwmj_ref.lemmas import zoom_claims
from bwmj_ref.lemmas import zoom_plus_claims as claims
from bwmj_ref.model.actions import ONE_MINUS_ALPHA, Interval, Payoff
from bwmj_ref.model.numbers import ONE, ZERO, Number, ratio
from bwmj_ref.symbolic.inputs import Means, any_action, any_interval, any_payoff
from bwmj_ref.symbolic.statement import TIGHTER, World
from proofs_check.obligation import obligation
from proofs_check.obligations import zoom as shared
from proofs_check.obligations.calls import holds
from proofs_check.obligations.zoom import any_cell


def _advanced(cell: Cell, fresh: Cell) -> Cell:
    """The played cell after a step with the samples and the bounds of `fresh`."""
    own, bounds = Samples(fresh.rounds, fresh.total), zoom_plus.Bounds(fresh.lower, fresh.upper)
    return zoom_plus.advance(push(None, ONE, cell), own, bounds, ONE_MINUS_ALPHA, ONE)[1].cell


@obligation("zoom-plus-optimism", twins=["H1"], rests_on=(shared.zoom_stays_clean,))
def zoom_plus_keeps_shortfall(w: World) -> None:
    """I2 holds of the first cell. New bounds and halving keep it."""
    cell, best, mean, z = any_cell(w), w.unit("best_action"), w.unit("mean"), w.unit("z")
    fresh, first = any_cell(w, cell.interval), zoom_plus.zoom_plus(2, ONE_MINUS_ALPHA).cells.top
    w.assume("I2", claims.shortfall(cell, best, mean) <= z)
    w.assume("H1", claims.shortfall(fresh, best, mean) <= z)
    for made in (first, _advanced(cell, fresh), *zoom.halves(cell)):
        w.require("I2", claims.shortfall(made, best, mean) <= z)


@obligation("zoom-plus-play-gap", twins=["H2"])
def zoom_plus_keeps_overshoot(w: World) -> None:
    """L ≤ μ(b) + Y holds of the first cell. New bounds and halving keep it."""
    cell, means, y = any_cell(w), Means(w), w.unit("y")
    fresh, first = any_cell(w, cell.interval), zoom_plus.zoom_plus(2, ONE_MINUS_ALPHA).cells.top
    w.assume("I3", claims.overshoot(cell, means(cell.interval.right)) <= y)
    w.assume("H2", claims.overshoot(fresh, means(cell.interval.right)) <= y)
    for made in (first, _advanced(cell, fresh), *zoom.halves(cell)):
        w.require("I3", claims.overshoot(made, means(made.interval.right)) <= y)


@obligation("zoom-plus-optimism", [TIGHTER, "I2"], (zoom_plus_keeps_shortfall,))
def zoom_plus_optimism(w: World) -> None:
    """The guard's index is at least OPT − Z, and so the largest index is."""
    payoff, cell = any_payoff(w), any_cell(w)
    best, mean, z = w.unit("best_action"), w.unit("mean"), w.unit("z")
    w.assume("the cell guards the best action", zoom_claims.guards(cell.interval, best))
    w.assume("I2", claims.shortfall(cell, best, mean) <= z)
    w.require("optimism", claims.optimism(cell, payoff, payoff(best) * mean, z), 1)


def _top_cell(w: World) -> tuple[Cell, Payoff, Number, Number, Number]:
    """A watched cell with the largest index; and ℓ, μ(b), OPT and S."""
    payoff, cell, mean, optimum = any_payoff(w), any_cell(w), w.unit("mean"), w.unit("optimum")
    z, y = ONE * w.count("z"), ONE * w.count("y")
    w.assume("I3", claims.overshoot(cell, mean) <= y)
    w.assume("optimism", claims.optimism(cell, payoff, optimum, z))
    return cell, payoff, mean, optimum, z + y


_TOP = zoom_plus_optimism, zoom_plus_keeps_overshoot


@obligation("zoom-plus-play-gap", [TIGHTER, "I3", "optimism"], (*_TOP, shared.zoom_play_gap))
def zoom_plus_play_gap(w: World) -> None:
    """`zoom-play-gap`, for a mean of L and an OPT equal to the index, bounds all but S of it."""
    (cell, payoff, mean, optimum, error), resolution = _top_cell(w), w.positive("resolution")
    price = payoff(cell.interval.right)
    index_gap = zoom.index(cell, payoff) - price * cell.lower
    w.assume("zoom-play-gap", zoom_claims.play_gap(index_gap, cell, resolution))
    w.require("gap", claims.play_gap(optimum - price * mean, cell, resolution, error), 1)


@obligation("zoom-plus-far-is-cheap", [TIGHTER, "far", "split"], _TOP)
def zoom_plus_far_is_cheap(w: World) -> None:
    """A far cell lies in one piece. If it is split, none of its actions loses more than 2S."""
    cell, payoff, mean, optimum, error = _top_cell(w)
    start = any_action(w, "piece_start", Interval(ZERO, cell.interval.right))
    w.assume("OPT is the maximum", payoff(start) * mean <= optimum)
    w.assume("far", not claims.is_near(cell.interval, start))
    w.assume("split", zoom.should_split(cell, payoff, w.positive("resolution")))
    gap = optimum - payoff(any_action(w, "action", cell.interval)) * mean
    w.require("cheap", claims.far_is_cheap(gap, error), error)
    w.require("in one piece", start <= cell.interval.left)


@obligation("zoom-plus-few-watched", twins=["the last is near"])
def zoom_plus_near_per_piece(w: World) -> None:
    """Right ends at one scale are a width apart, so a piece has fewer than 11 near cells there."""
    last, cells = any_interval(w), w.count("cells", 1)
    start, first_end, width = w.unit("piece_start"), w.unit("first_end"), last.right - last.left
    w.assume("in one piece", width > 0 and start <= first_end <= last.right - (cells - 1) * width)
    w.assume("the last is near", claims.is_near(last, start))
    w.require("count", cells < claims.most_watched(1, 1))
    size, scales = w.count("size"), w.count("scales")
    w.require("sum", claims.most_watched(size, scales) - 1 == size * scales * claims.REACH)


@obligation("zoom-plus-bounds-narrow", twins=[TIGHTER, "Pinsker", "m < 9M/8"])
def zoom_plus_bounds_narrow(w: World) -> None:
    """The action's own bounds are within a radius of its estimate, and pooling only lowers U′."""
    cell, omega, level = any_cell(w), w.positive("omega"), w.positive("level")
    rounds, rounded, radius = w.count("m", 1), w.count("rounded", 1), w.positive("radius")
    fresh = any_cell(w, cell.interval)._replace(rounds=rounds)
    w.assume("m < 9M/8", 8 * rounds < 9 * rounded)
    w.assume("ω ≥ (3/2)·√β", 4 * omega * omega >= 9 * level)
    w.assume("Pinsker", 2 * rounded * radius * radius <= level)
    w.assume("within the radius", fresh.upper - fresh.lower <= 2 * radius)
    w.require("narrow", zoom_claims.bounds_narrow(_advanced(cell, fresh), omega), level)


@obligation("zoom-plus-bounds-earned", twins=["means rise"])
def zoom_plus_windows(w: World) -> None:
    """No action in a window of the guard has a lower mean than the best action."""
    cell, best, action, means = any_interval(w), w.unit("best_action"), w.unit("action"), Means(w)
    w.assume("the cell guards the best action", zoom_claims.guards(cell, best))
    w.assume("in a window", any(holds(window, action) for window in zoom_plus.windows(cell)))
    w.require("no lower", means(best) <= means(action))


@obligation("zoom-plus-bounds-earned", ["the pool lacks only this block"], bound="three plays")
def zoom_plus_pool(w: World) -> None:
    """A window's samples are those of the actions that it holds, each counted once."""
    cell, tree = Interval(ratio(1, 4), ratio(9, 32)), None
    plays = [(w.unit("action"), w.count("rounds"), w.real("total")) for _ in range(3)]
    for play in plays[:-1]:
        tree = pool.add(tree, *play)
    own = Samples(w.count("own_rounds"), w.real("own_total"))
    w.assume("the last play is at b", plays[-1][0] == cell.right)
    w.assume("the pool lacks only this block", own == _sum(plays, Interval(cell.right, cell.right)))
    expected = [_sum(plays, window) for window in zoom_plus.windows(cell)]
    w.require("sums", zoom_plus.pooled(cell, own, tree) == expected)


def _sum(plays: list[tuple[Number, int, Number]], window: Interval) -> Samples:
    inside = [play for play in plays if holds(window, play[0])]
    return Samples(sum(play[1] for play in inside), sum((play[2] for play in inside), ZERO))


@obligation(
    "zoom-plus-regret-bound",
    twins=[TIGHTER, "play-gap"],
    rests_on=(
        zoom_plus_play_gap,
        zoom_plus_far_is_cheap,
        zoom_plus_near_per_piece,
        zoom_plus_bounds_narrow,
        shared.zoom_regret_bound,
    ),
)
def zoom_plus_regret_bound(w: World) -> None:
    """Less 2S a round, a cheap play is free and a watched one meets `zoom`'s hypotheses."""
    cell, gap, error = any_cell(w), w.real("gap"), ONE * w.count("error")
    resolution, rounds = w.positive("resolution"), w.count("rounds")
    w.assume("play-gap", claims.play_gap(gap, cell, resolution, error))
    w.require("as for zoom", zoom_claims.play_gap(gap - 2 * error, cell, resolution), 1)
    cheap = claims.far_is_cheap(gap, error)
    w.require("free", cheap[0] - cheap[1] == gap - 2 * error)
    arguments = w.count("actions"), ONE * w.count("sum_of_roots"), w.positive("omega")
    charged = claims.regret_limit(*arguments, error, rounds) - zoom_claims.regret_limit(*arguments)
    w.require("the charge", charged == 2 * error * rounds)
