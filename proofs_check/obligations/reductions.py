"""Each reduction earns, at every action, what its own market pays."""

from bwmj_ref.applications.auctions import first_price, posted_price
from bwmj_ref.applications.jumps import jumps
from bwmj_ref.applications.principal_agent import (
    Action,
    AgentType,
    bayesian_contract,
    contract,
    overtakes_at,
)
from bwmj_ref.applications.problem import Problem
from bwmj_ref.model.instance import Piece
from bwmj_ref.model.numbers import ONE, ZERO, Number
from bwmj_ref.symbolic.statement import World
from proofs_check.obligation import obligation


def _earns(problem: Problem, alpha: Number) -> Number:
    return problem.instance.reward(alpha) * problem.units.money


def _action(w: World) -> Number:
    alpha = w.real("alpha")
    w.assume("α is an action", 0 <= alpha <= 1)
    return alpha


def _market(w: World) -> tuple[list[Number], list[Number]]:
    amounts = [w.real("amount") for _ in range(3)]
    first, second = w.unit("probability"), w.unit("probability")
    w.assume("a market", all(amount >= 0 for amount in amounts) and first + second <= 1)
    return amounts, [first, second, 1 - first - second]


@obligation("reductions", twins=["α is an action"])
def one_trade(w: World) -> None:
    """For each buyer or rival by itself, at any scale. A market's mean is the sum of these."""
    alpha, scale, amount = _action(w), w.positive("scale"), w.real("amount")
    selling, bidding = posted_price([amount], [ONE], scale), first_price(scale, [amount], [ONE])
    price, bid = selling.units.to_user(alpha), bidding.units.to_user(alpha)
    w.require("posted price", _earns(selling, alpha) == (price if amount >= price else 0))
    w.require("first price", _earns(bidding, alpha) == (scale - bid if bid >= amount else 0))


@obligation("reductions", ["a market"], (one_trade,), bound="three valuations, prices up to 1")
def posted_price_market(w: World) -> None:
    (valuations, probabilities), alpha = _market(w), _action(w)
    problem = posted_price(valuations, probabilities, ONE)
    price = problem.units.to_user(alpha)
    sold = sum((p for v, p in zip(valuations, probabilities, strict=True) if v >= price), ZERO)
    w.require("revenue", _earns(problem, alpha) == price * sold)


@obligation("reductions", ["a market"], (one_trade,), bound="three rival bids, a value of 1")
def first_price_market(w: World) -> None:
    (bids, probabilities), alpha = _market(w), _action(w)
    problem = first_price(ONE, bids, probabilities)
    bid = problem.units.to_user(alpha)
    won = sum((p for rival, p in zip(bids, probabilities, strict=True) if bid >= rival), ZERO)
    w.require("utility", _earns(problem, alpha) == (1 - bid) * won)


@obligation("reductions", ["α is an action"], bound="two pieces")
def mirror(w: World) -> None:
    low, rise, alpha = w.unit("at_zero"), w.positive("rise"), _action(w)
    jump, before, after = w.unit("jump"), w.unit("mean"), w.unit("mean")
    w.assume("falling pieces", jump < 1 and after <= before)
    problem = jumps(low, low + rise, [Piece(ZERO, before), Piece(jump, after)])
    x = problem.units.to_user(alpha)
    w.require(
        "reward", _earns(problem, alpha) == (low + rise * x) * (before if x <= jump else after)
    )


@obligation("reductions", twins=["the first action is more productive"])
def best_response_switch(w: World) -> None:
    """Of any two actions, the agent takes the more productive exactly from `overtakes_at` on."""
    share, cost, other_cost = w.real("share"), w.real("cost"), w.real("cost")
    reward, other = w.real("reward"), w.real("reward")
    w.assume("the first action is more productive", reward > other)
    prefers = share * reward - cost >= share * other - other_cost
    w.require("switch", prefers == (share >= overtakes_at(reward, cost, other, other_cost)))


def _actions(w: World, count: int) -> list[Action]:
    successes = [w.unit("success") for _ in range(count)]
    return [Action(w.unit("cost"), [1 - success, success]) for success in successes]


def _success(actions: list[Action], share: Number) -> Number:
    return max((share * x.outcomes[1] - x.cost, x.outcomes[1]) for x in actions)[1]


@obligation(
    "reductions", ["α is an action"], (best_response_switch,), "three actions, two outcomes"
)
def contract_market(w: World) -> None:
    actions, share = _actions(w, 3), _action(w)
    problem = contract([ZERO, ONE], actions)
    w.require("mean", problem.instance.piece_at(share).mean == _success(actions, share))
    w.require("payoff", problem.instance.payoff(share) * problem.units.money == 1 - share)


@obligation("reductions", ["α is an action"], (contract_market,), "two types of two actions")
def bayesian_contract_market(w: World) -> None:
    weight, share = w.unit("weight"), _action(w)
    types = [AgentType(weight, _actions(w, 2)), AgentType(1 - weight, _actions(w, 2))]
    mean = sum((p * _success(list(actions), share) for p, actions in types), ZERO)
    w.require("mean", bayesian_contract([ZERO, ONE], types).instance.piece_at(share).mean == mean)
