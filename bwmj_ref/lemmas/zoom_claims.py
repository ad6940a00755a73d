"""This project's claims about `zoom`, in the form of `claims`. docs/proofs/zoom.md joins them."""

from math import ceil, isqrt, sqrt

from bwmj_ref.learners.zoom import EAGERNESS, Cell, Levels, index
from bwmj_ref.lemmas.ledger import Claim, Lemma
from bwmj_ref.model.actions import Interval, Payoff
from bwmj_ref.model.learner import halvings
from bwmj_ref.model.numbers import ZERO, Number, ratio

LEMMAS = (
    Lemma("zoom-clean-event", "L ≤ μ(b), and μ(b) ≤ U around the best action", role="hypothesis"),
    Lemma("zoom-bounds-narrow", "m·(U − L)² ≤ ω²", role="unconditional"),
    Lemma("zoom-optimism", "OPT ≤ the largest index"),
    Lemma("zoom-play-gap", "OPT − u(b) ≤ 5(U − L)/4 + 1/T"),
    Lemma("zoom-cells-per-scale", "a split cell ends within 5 widths of a jump: 5n per scale"),
    Lemma("zoom-regret-bound", "regret ≤ A + 1 + (25/8)·ω·√(AT), with A = 1 + 5n·⌈log₂T⌉"),
)

STRETCH = 1 + ratio(1, EAGERNESS)
REACH = 1 + EAGERNESS


def guards(interval: Interval, action: Number) -> bool:
    """Each action has one guarding cell: (a, b] holds it, or it is 0 and so is a."""
    return interval.left < action <= interval.right or interval.left == action == 0


def lower_is_clean(cell: Cell, mean: Number) -> Claim:
    return cell.lower, mean


def upper_is_clean(cell: Cell, mean: Number, best_action: Number) -> Claim | None:
    return (mean, cell.upper) if guards(cell.interval, best_action) else None


def spread(cell: Cell) -> Number:
    """U − L. Away from the best action U may be wrong, and so below L."""
    return max(cell.upper - cell.lower, ZERO)


def width_constant(levels: Levels) -> Number:
    """ω = √(β_L/2) + √(β_U/2), from Pinsker's inequality, rounded up past the bounds' margin."""
    return ratio(ceil(64 * (sqrt(levels.lower / 2) + sqrt(levels.upper / 2))) + 1, 64)


def bounds_narrow(cell: Cell, omega: Number) -> Claim:
    return cell.rounds * spread(cell) * spread(cell), omega * omega


def optimism(top: Cell, payoff: Payoff, optimum: Number) -> Claim:
    return optimum, index(top, payoff)


def play_gap(gap: Number, cell: Cell, resolution: Number) -> Claim:
    return gap, STRETCH * spread(cell) + resolution


def split_near_jump(interval: Interval, piece_start: Number) -> Claim:
    """`piece_start` is the start of the piece that holds the right end."""
    return interval.right - piece_start, REACH * (interval.right - interval.left)


def splits_per_scale(splits: int, size: int) -> Claim:
    return splits, REACH * size


def action_cost(root_count: Number, omega: Number) -> Number:
    """The most that an action played `root_count`² times can lose, less 1/T a round."""
    return 1 + 5 * STRETCH * omega * root_count / 2


def regret_limit(actions: int, root: Number, omega: Number) -> Number:
    """`root` is at least the sum of √count over the actions."""
    return actions + action_cost(root, omega)


def regret_bound(horizon: int, size: int, omega: Number) -> Number:
    actions = 1 + REACH * size * halvings(horizon)
    return regret_limit(actions, ratio(isqrt(actions * horizon) + 1), omega)
