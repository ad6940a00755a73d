"""The symbolic objects that statements share."""

from typing import NamedTuple

from bwmj_ref.lemmas import claims
from bwmj_ref.model.actions import Interval, Payoff
from bwmj_ref.model.numbers import ONE, Number
from bwmj_ref.rji_os import find_jumps
from bwmj_ref.rji_os.epochs import Epoch
from bwmj_ref.rji_os.find_jumps import Call, Leaf, Split
from bwmj_ref.symbolic.statement import Unmet, World


def any_payoff(w: World) -> Payoff:
    payoff = Payoff(w.unit("at_zero"), w.positive("slope"))
    w.assume("ℓ(1) ≥ 0", (payoff.slope, payoff.at_zero))
    return payoff


def any_epoch(w: World) -> Epoch:
    return Epoch(w.count("j", 1), w.positive("delta"), w.positive("resolution"), any_payoff(w))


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


def holds(interval: Interval | None, action: Number) -> bool:
    return interval is not None and interval.left <= action <= interval.right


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


class Search(NamedTuple):
    played: list[Number]
    estimates: list[Number]
    outcome: Leaf | Split


def search(w: World, call: Call, epoch: Epoch, means: Means | None = None) -> Search:
    """Run one call of the shipped Find-Jumps to its end; with `means`, on the clean event."""
    played: list[Number] = []
    estimates: list[Number] = []
    outcome: Call | Leaf | Split = call
    while isinstance(outcome, Call):
        assert len(played) < 2
        played.append(find_jumps.action(outcome, epoch.resolution))
        estimates.append(w.unit("estimate"))
        if means is not None:
            w.assume("clean", claims.clean_event(estimates[-1], means(played[-1]), epoch.delta))
        outcome = find_jumps.resume(outcome, estimates[-1], epoch.delta, epoch.resolution)
    return Search(played, estimates, outcome)


def clean_leaf(w: World, epoch: Epoch, means: Means) -> Leaf:
    """Any leaf that Find-Jumps can return on the clean event."""
    outcome = search(w, Call(any_interval(w)), epoch, means).outcome
    if not isinstance(outcome, Leaf):
        raise Unmet("the call returns a leaf")
    return outcome
