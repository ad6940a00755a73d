"""Inputs for a statement: `any_leaf(w)` draws numbers that stand for every leaf at once."""

from bwmj_ref.model.actions import Interval, Payoff
from bwmj_ref.model.numbers import ONE, Number
from bwmj_ref.rji_os.find_jumps import Leaf
from bwmj_ref.symbolic.statement import World


def any_payoff(w: World) -> Payoff:
    payoff = Payoff(w.unit("at_zero"), w.positive("slope"))
    w.assume("ℓ(1) ≥ 0", (payoff.slope, payoff.at_zero))
    return payoff


def any_scale(w: World) -> tuple[Number, Number]:
    """T and Δ, as a user's function gets them. Here T need not be whole."""
    horizon, delta = w.real("horizon"), w.positive("delta")
    w.assume("T ≥ 1", (ONE, horizon))
    w.assume("Δ ≤ 1/2", (2 * delta, 1))
    return horizon, delta


def any_interval(w: World) -> Interval:
    interval = Interval(w.unit("left"), w.unit("right"))
    w.assume("left ≤ right", (interval.left, interval.right))
    return interval


def any_leaf(w: World) -> Leaf:
    return Leaf(any_interval(w), w.unit("left_estimate"), w.unit("right_estimate"))


def any_action(w: World, name: str, interval: Interval) -> Number:
    action = w.real(name)
    for claim in ((interval.left, action), (action, interval.right)):
        w.assume(f"{name} is in the interval", claim)
    return action


class Means:
    """Any rising function into [0, 1], and so any instance with any number of pieces."""

    def __init__(self, w: World) -> None:
        self.w = w
        self.known: list[tuple[Number, Number]] = []

    def __call__(self, action: Number) -> Number:
        for point, mean in self.known:
            if point is action or point == action:
                return mean
        mean = self.w.unit("mean")
        for point, other in self.known:
            self.w.assume("means rise", (mean, other) if action < point else (other, mean))
        self.known.append((action, mean))
        return mean


def any_reward(w: World, payoff: Payoff, means: Means, interval: Interval) -> Number:
    """The reward of any action of the interval, and so the least."""
    action = any_action(w, "x", interval)
    return payoff(action) * means(action)
