"""This project's claims about `zoom-plus`, and the idea of the proof that joins them.

There is no clean event: the claims hold on any feedback. Fix a best action α*, and call the cell
that holds it its guard. A cell is near if b is less than 10w past the start of its piece. The
watched actions are 1, and the midpoints of the near cells that were halved. Z is the most by which
the guard's U fell short of μ(α*), Y the most by which L overshot the mean at a watched action, and
S = Z + Y. docs/reference/zoom-plus.md has the other symbols.

- `optimism`: the largest index is at least OPT − Z. The guard's index is.
- `far-is-cheap`: if a cell that is not near is halved, none of its actions loses more than 2S. It
  is halved only once its index is close to its reward, and the start of its piece earns more than
  that.
- `few-watched`: at most A actions are ever watched. Each piece has at most 10 near cells at each of
  D scales.
- `play-gap`: a watched action loses at most S + 5(U − L)/4 + 1/T. Its cell has the largest index,
  and was not halved.
- `bounds-narrow`: m·(U − L)² ≤ ω². This is Pinsker's inequality, with m ≤ 9M/8.
- `regret-bound`: regret ≤ 2ST + A + 1 + (25/8)·ω·√(AT). Charge each round 2S + 1/T, and sum 1/√m
  over the watched actions.
- `bounds-earned`: each bound is that of a *stream*, which is all outcomes so far at one action or
  in one window. The code sums the right samples.

The bounds are seldom far wrong. Z concerns 3(D + 1) streams and Y at most A, and the instance alone
fixes them all. That is why a window is a range of actions, and not a number of cells. Rounding
leaves so few values of M that each stream's chance of ever being far wrong is small. That gives
2T·E[S] ≤ 21·√(ADT).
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
