"""This project's claims about `zoom`, in the form of `claims`, and the proof that joins them.

docs/proofs/zoom.md has the rule, the theorem and their symbols.

`zoom-clean-event`. Fix the leftmost optimal action α*. The cell with a < α* ≤ b, or with a = α* =
0, is its *guard*. The event says that L ≤ μ(b) in every cell, and μ(b) ≤ U in the guard. By
Chernoff's inequality one bound fails with probability at most e^(−β). An action's bounds are
computed at B fixed counts at most. There are at most T actions, and the guards' right ends are at
most D + 1 points fixed in advance. So each side fails with probability at most 1/√T. Asking no more
of U is what keeps β_U low. It is also why U is passed only from a cell to its half, and never from
other cells on the right.

`zoom-optimism`. In the guard, OPT = ℓ(α*)·μ(α*) ≤ ℓ(a)·U. So the largest index is at least OPT.

`zoom-play-gap`. In the played cell, OPT − u(b) ≤ ℓ(a)·U − ℓ(b)·L = ℓ(a)·(U − L) + s·w·L. The cell
was not halved, so the last term is at most (U − L)/4 or 1/T. The gap is at most 5(U − L)/4 + 1/T,
counting U − L as 0 where it is negative.

`zoom-bounds-narrow`. By Pinsker's inequality, U − L ≤ ω/√m, whatever the feedback.

`zoom-cells-per-scale`. Let a halved cell end in the piece that starts at p and has mean μ. Then

    ℓ(p)·μ ≤ OPT ≤ ℓ(a)·U < (ℓ(a) + 4·s·w)·L ≤ (ℓ(a) + 4·s·w)·μ,

so b − p < 5w. Right ends at one scale are multiples of w, so at most 5 cells are halved for each
piece at each of the D scales. Each halving adds one action, which makes at most A.

`zoom-regret-bound`. An action's first round costs at most 1. A block from m to m′ ≤ 2m rounds costs
at most (5/4)·ω·(m′ − m)/√m ≤ (25/8)·ω·(√m′ − √m), besides 1/T a round. So an action played M times
costs at most 1 + (25/8)·ω·√M. By Cauchy–Schwarz the roots sum to at most √(AT).
"""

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
