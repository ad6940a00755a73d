"""Any epoch, and one call of the shipped Find-Jumps in it, as the obligations share them."""

from typing import NamedTuple

from bwmj_ref.lemmas import claims
from bwmj_ref.model.actions import Interval
from bwmj_ref.model.numbers import Number
from bwmj_ref.rji_os import find_jumps
from bwmj_ref.rji_os.epochs import Epoch
from bwmj_ref.rji_os.find_jumps import Call, Leaf, Split
from bwmj_ref.symbolic.inputs import Means, any_interval, any_payoff
from bwmj_ref.symbolic.statement import Unmet, World


def any_epoch(w: World) -> Epoch:
    return Epoch(w.count("j", 1), w.positive("delta"), w.positive("resolution"), any_payoff(w))


def holds(interval: Interval | None, action: Number) -> bool:
    return interval is not None and interval.left <= action <= interval.right


class FinishedCall(NamedTuple):
    played: list[Number]
    estimates: list[Number]
    outcome: Leaf | Split


def search(w: World, call: Call, epoch: Epoch, means: Means | None = None) -> FinishedCall:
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
    return FinishedCall(played, estimates, outcome)


def clean_leaf(w: World, epoch: Epoch, means: Means) -> Leaf:
    """Any leaf that Find-Jumps can return on the clean event."""
    outcome = search(w, Call(any_interval(w)), epoch, means).outcome
    if not isinstance(outcome, Leaf):
        raise Unmet("the call returns a leaf")
    return outcome
