"""The single steps of the reductions. Whole markets, of every size, are left to `make theorem`."""

from bwmj_ref.applications.auctions import first_price, posted_price
from bwmj_ref.applications.principal_agent import overtakes_at
from bwmj_ref.applications.problem import Problem
from bwmj_ref.model.numbers import ONE, Number
from bwmj_ref.symbolic.statement import World
from proofs_check.obligation import obligation


def _earns(problem: Problem, alpha: Number) -> Number:
    return problem.instance.reward(alpha) * problem.units.money


def _action(w: World) -> Number:
    alpha = w.real("alpha")
    w.assume("α is an action", 0 <= alpha <= 1)
    return alpha


@obligation("reductions", twins=["α is an action"])
def one_trade(w: World) -> None:
    """For each buyer or rival by itself, at any scale. A market's mean is the sum of these."""
    alpha, scale, amount = _action(w), w.positive("scale"), w.real("amount")
    selling, bidding = posted_price([amount], [ONE], scale), first_price(scale, [amount], [ONE])
    price, bid = selling.units.to_user(alpha), bidding.units.to_user(alpha)
    w.require("posted price", _earns(selling, alpha) == (price if amount >= price else 0))
    w.require("first price", _earns(bidding, alpha) == (scale - bid if bid >= amount else 0))


@obligation("reductions", twins=["the first action is more productive"])
def best_response_switch(w: World) -> None:
    """Of any two actions, the agent takes the more productive exactly from `overtakes_at` on."""
    share, cost, other_cost = w.real("share"), w.real("cost"), w.real("cost")
    reward, other = w.real("reward"), w.real("reward")
    w.assume("the first action is more productive", reward > other)
    prefers = share * reward - cost >= share * other - other_cost
    w.require("switch", prefers == (share >= overtakes_at(reward, cost, other, other_cost)))
