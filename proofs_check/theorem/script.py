"""The calls that are replayed. Between them they must take every branch that is translated."""

from bwmj_ref.applications import listed
from bwmj_ref.applications.auctions import first_price, posted_price
from bwmj_ref.applications.hard_pair import hard_pair, hard_pieces
from bwmj_ref.applications.jumps import jumps
from bwmj_ref.applications.principal_agent import Action, AgentType, bayesian_contract, contract
from bwmj_ref.applications.problem import Units
from bwmj_ref.learners import heap, pool, zoom, zoom_plus
from bwmj_ref.lemmas import claims, family, zoom_claims, zoom_plus_claims
from bwmj_ref.model.actions import EVERYTHING, ONE_MINUS_ALPHA, Interval, Payoff
from bwmj_ref.model.instance import Instance, Piece
from bwmj_ref.model.numbers import ONE, ZERO, Number, clamp, ratio
from bwmj_ref.rji_os import epochs
from bwmj_ref.rji_os.batch_size import batch_size
from bwmj_ref.rji_os.learner import RjiOs, rji_os
from bwmj_ref.rji_os.tuning import PAPER, Tuning
from proofs_check.theorem.branches import live_function
from proofs_check.theorem.replay import Call

_TUNED = Tuning(ratio(9, 8), ratio(2), ONE, True)


def script(call: Call) -> None:
    # The horizons are small, so that intervals soon get narrow, and the runs go on past them.
    for tuning in (PAPER, _TUNED):
        one_jump = {ZERO: ratio(1, 10), ratio(3, 10): ratio(9, 10)}
        _run(call, 16, ONE_MINUS_ALPHA, one_jump, tuning)
        late_jump = {ZERO: ratio(1, 2), ratio(9, 10): ONE}
        _run(call, 12, Payoff(ratio(9, 10), ratio(4, 5)), late_jump, tuning)
    call(rji_os, 0, ONE_MINUS_ALPHA, PAPER)
    call(epochs.begin, epochs.Epoch(1, ONE, ONE, ONE_MINUS_ALPHA), [])
    call(batch_size, 1000, 3, ratio(9, 8), 1)
    for size, horizon, favoured in ((2, 99, 3), (5, 99, 3), (4, 99, 5), (5, 1000, 4)):
        pair = call(hard_pair, size, horizon, favoured)
    for second in (False, True):
        call(hard_pieces, pair, second)
    _claims(call)
    _reductions(call)
    _zoom_plus(call)


def _run(
    call: Call, horizon: int, payoff: Payoff, means: dict[Number, Number], tuning: Tuning
) -> None:
    learner = call(rji_os, horizon, payoff, tuning)
    for _ in range(25 if tuning.shared else 45):
        action, rounds = learner.play
        mean = max(mean for start, mean in means.items() if start <= action)
        learner, _ = call(RjiOs.observe, learner, mean * rounds)


def _claims(call: Call) -> None:
    low, high, delta, tick = ratio(1, 3), ratio(4, 7), ratio(1, 8), ratio(1, 50)
    factors = call(family.factors, _TUNED, call(family.radius, _TUNED))
    for interval in (EVERYTHING, Interval(low, low + tick)):
        call(claims.leaf_is_flat, interval, low, high, delta, tick, factors)
        call(claims.optimum_survives, Interval(high, high), interval)
        call(claims.playable, interval, tick)
    for left, right, split in ((low, low, True), (low, low, False), (low, high, True)):
        call(claims.no_needless_split, left, right, split)
        call(claims.clean_event, left, right, delta, factors)
    for halvings in (0, 6):
        call(claims.depth_bound, 3, halvings)
        call(claims.call_count, 7, 2, 5, halvings)
        call(claims.live_count, 7, 2, 5, halvings)
    call(claims.optimum_estimate, low, high, delta, tick, factors)
    call(claims.side_condition, delta, tick, factors)
    call(claims.survivors_near_optimal, low, delta, tick, factors)
    call(claims.play_gap, low, delta, tick, factors)
    for horizon in (1, 1024, 10**9):
        call(claims.regret_bound, horizon, 3, claims.PRINTED, 0)
        call(family.expected_regret, _TUNED, horizon, 3, 1)
    for batch, wide, narrow in (
        (1, 2, 1),
        (2, 2, 0),
        (2, 2, 0.5),
        (2, 1, 1),
        (2, 1.5, 1),
        (2, 2, 1),
    ):
        call(family.is_covered, Tuning(ratio(batch), ratio(wide), ratio(narrow), False))


def _reductions(call: Call) -> None:
    amounts = [ratio(3, 4), ratio(1, 4), ratio(3, 4), ratio(2), ratio(1, 2)]
    chances = [ratio(1, 4), ratio(1, 8), ratio(1, 2), ratio(1, 8), ZERO]
    for cap in (None, ONE, ZERO):
        call(posted_price, amounts, chances, cap, ZERO)
    call(posted_price, amounts, chances[1:], None, ZERO)
    call(posted_price, amounts, chances, None, ONE / 3)
    discounts = [ZERO, ONE / 4, ratio(3, 2)]
    for action in (ZERO, ONE / 2, ONE):
        call(listed.place_of, discounts, action)
    call(listed.payoff_of, ratio(2), discounts)
    call(first_price, ONE, amounts, chances)

    # Among these are ties of every kind, and an action that is never best.
    rewards, lines = (
        [ZERO, ratio(2)],
        ((0, 0), (0, 1), (0, 1), (2, 2), (1, 2), (2, 2), (7, 3), (5, 4)),
    )
    actions = [Action(ratio(cost, 4), [1 - ratio(k, 4), ratio(k, 4)]) for cost, k in lines]
    call(contract, rewards, actions)
    types = [
        AgentType(ONE / 3, actions),
        AgentType(ZERO, actions),
        AgentType(2 * ONE / 3, actions[3:]),
    ]
    call(bayesian_contract, rewards, types)

    pieces = [Piece(ZERO, ONE / 4), Piece(ONE / 3, ONE / 4), Piece(ONE / 2, ONE, (ONE,), (ONE,))]
    call(jumps, ZERO, ratio(2), [Piece(ZERO, ONE), Piece(ONE / 3, ONE / 4)])
    problem = call(jumps, ONE, ONE / 4, pieces)
    for name in ("size", "optimum"):
        call(live_function(f"{Instance.__module__}.Instance.{name}"), problem.instance)
    for action in (ZERO, ONE / 2, ONE):
        call(Instance.reward, problem.instance, action)
        call(Units.to_user, problem.units, action)


def _zoom_plus(call: Call) -> None:
    learner = call(zoom_plus.zoom_plus, 50, ONE_MINUS_ALPHA)
    for _ in range(12):
        action, rounds = learner.play
        learner, _ = call(zoom_plus.ZoomPlus.observe, learner, (3 + action) / 4 * rounds)
    call(live_function(f"{zoom_plus.__name__}.ZoomPlus.play"), learner)
    call(zoom_plus.rounded, 1000)
    tree = None
    for action in (ONE / 2, ONE, ZERO, ONE):
        tree = call(pool.add, tree, action, 2, ONE)
    call(pool.beyond, tree, ONE / 4)

    # These bounds are made up, so that a few steps take the other branches.
    cells = call(zoom.start, ONE_MINUS_ALPHA)
    for _ in range(30):
        mean = (1 + 2 * cells.top.interval.right) / 3
        own = call(zoom_plus.sampled, cells, mean)
        radius = ratio(1, 5 * own.rounds)
        bounds = zoom_plus.Bounds(clamp(mean - radius), clamp(mean + radius))
        cells, _ = call(zoom_plus.advance, cells, own, bounds, ONE_MINUS_ALPHA, ratio(1, 8))
    for left, action in ((ZERO, ZERO), (ZERO, ONE / 4), (ZERO, ONE), (ONE / 4, ONE / 4)):
        call(zoom_claims.guards, Interval(left, ONE / 2), action)
    leaf = call(heap.push, None, ONE, 1)
    call(heap.push, leaf, ZERO, 2)
    call(heap.replace_top, heap.Heap(ONE, 3, None, leaf), ZERO, 4)
    call(zoom_plus_claims.is_near, EVERYTHING, ONE / 2)
    call(zoom_plus_claims.regret_bound, 1000, 3, ratio(7, 2), ratio(1, 90))
