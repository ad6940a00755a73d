"""`lower-bound`: the algebra of the two hard instances, for any n, ε, i and i*."""

from bwmj_ref.applications.hard_pair import HardPair
from bwmj_ref.lemmas import lower_bound
from bwmj_ref.symbolic.statement import TIGHTER, World
from proofs_check.obligation import obligation
from proofs_check.obligations.reductions import best_response_switch


def _pair(w: World) -> HardPair:
    pair = HardPair(w.count("n", 3), w.positive("epsilon"), w.count("favoured", 3))
    w.assume("εn ≤ 1/4", 4 * pair.epsilon * pair.size <= 1)
    w.assume("i* ≤ n", pair.favoured <= pair.size)
    return pair


def _action(w: World, pair: HardPair, least: int) -> int:
    action = w.count("action", least)
    w.assume("i ≤ n", action <= pair.size)
    w.assume("whole numbers", action in (1, 2, 3) or action >= 4)
    return action


@obligation("lower-bound", twins=["εn ≤ 1/4"], rests_on=(best_response_switch,))
def hard_regions(w: World) -> None:
    pair = _pair(w)
    action = _action(w, pair, 2)
    w.require("regions are not empty", pair.share(action - 1) < pair.share(action) < 1)
    for second in (False, True):
        for claim in lower_bound.regions(pair, action, second):
            w.require("regions", claim)


@obligation("lower-bound", twins=[TIGHTER, "εn ≤ 1/4"], rests_on=(hard_regions,))
def hard_gaps(w: World) -> None:
    pair = _pair(w)
    action = _action(w, pair, 1)
    w.require("first instance", lower_bound.gap(pair, action, False), pair.epsilon)
    w.require("second instance", lower_bound.gap(pair, action, True))


@obligation("lower-bound", twins=[TIGHTER, "εn ≤ 1/4"])
def hard_divergence(w: World) -> None:
    pair = _pair(w)
    w.require("divergence", lower_bound.divergence(pair), pair.epsilon * pair.epsilon)
