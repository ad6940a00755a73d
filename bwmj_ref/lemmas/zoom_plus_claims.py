"""This project's claims about `zoom-plus`. docs/reference/zoom-plus.md joins them up.

There is no clean event. The claims hold on any feedback, in terms of how wrong the bounds were: Z
is the most that U fell short around the best action, Y the most that L overshot at a watched
action, and S = Z + Y.
"""

from collections.abc import Iterable
from math import ceil, isqrt, sqrt

from bwmj_ref.learners.confidence import kl
from bwmj_ref.learners.pool import Samples
from bwmj_ref.learners.zoom import Cell
from bwmj_ref.learners.zoom_plus import budget
from bwmj_ref.lemmas import zoom_claims
from bwmj_ref.lemmas.ledger import Claim, Lemma
from bwmj_ref.model.actions import Interval, Payoff
from bwmj_ref.model.learner import halvings
from bwmj_ref.model.numbers import ZERO, Number, ratio

LEMMAS = tuple(
    Lemma(f"zoom-plus-{name}", statement, role="unconditional")
    for name, statement in {
        "bounds-earned": "a bound moves only as far as the samples at b, or in a window, allow",
        "bounds-narrow": "m·(U − L)² ≤ ω²",
        "optimism": "OPT − Z ≤ the largest index",
        "play-gap": "OPT − u(b) ≤ S + 5(U − L)/4 + 1/T, at a watched action",
        "far-is-cheap": "OPT − u(b) ≤ 2S, in a cell that was split 10 widths or more past a jump",
        "few-watched": "at most A = 1 + 10n·⌈log₂T⌉ actions are watched",
        "regret-bound": "regret ≤ 2ST + A + 1 + (25/8)·ω·√(AT)",
    }.items()
)

REACH = 2 * zoom_claims.REACH


def bound_is_earned(
    bound: float, is_upper: bool, evidence: Iterable[Samples], horizon: int
) -> Claim:
    """Some samples have their mean p on the right side of the bound, and kl(p, bound) ≥ β/M."""

    def share_of_budget(rounds: int, total: Number) -> float:
        estimate = float(total / rounds)
        is_on_its_side = bound > estimate if is_upper else bound < estimate
        if not (0 < bound < 1 and is_on_its_side):
            return 0.0
        return kl(estimate, bound) / float(budget(rounds, horizon))

    return ratio(1), ratio(max(share_of_budget(*samples) for samples in evidence))


def width_constant(horizon: int) -> Number:
    """ω = (3/2)·√β, at the largest level β, rounded up past the bounds' margin."""
    return ratio(ceil(96 * sqrt(float(budget(1, horizon)))) + 1, 64)


def shortfall(cell: Cell, best_action: Number, best_mean: Number) -> Number:
    """The least Z that this cell allows."""
    if not zoom_claims.guards(cell.interval, best_action):
        return ZERO
    return max(best_mean - cell.upper, ZERO)


def overshoot(cell: Cell, mean: Number) -> Number:
    """The least Y that this cell allows, if its action is watched."""
    return max(cell.lower - mean, ZERO)


def is_near(interval: Interval, piece_start: Number) -> bool:
    """`piece_start` is the start of the piece that holds the right end."""
    return interval.right - piece_start < REACH * (interval.right - interval.left)


def optimism(top: Cell, payoff: Payoff, optimum: Number, shortfall: Number) -> Claim:
    return zoom_claims.optimism(top, payoff, optimum - shortfall)


def play_gap(gap: Number, cell: Cell, resolution: Number, error: Number) -> Claim:
    """`error` is S, here and below."""
    return zoom_claims.play_gap(gap - error, cell, resolution)


def far_is_cheap(gap: Number, error: Number) -> Claim:
    return gap, 2 * error


def most_watched(size: int, scales: int) -> int:
    return 1 + REACH * size * scales


def regret_limit(actions: int, root: Number, omega: Number, error: Number, rounds: int) -> Number:
    """`root` is at least the sum of √count over the watched actions."""
    return 2 * error * rounds + zoom_claims.regret_limit(actions, root, omega)


def regret_bound(horizon: int, size: int, omega: Number, error: Number) -> Number:
    actions = most_watched(size, halvings(horizon))
    return regret_limit(actions, ratio(isqrt(actions * horizon) + 1), omega, error, horizon)
