"""The instances that need no file: the paper's figures and its hard pair."""

import re

from bwmj_ref.applications.auctions import posted_price
from bwmj_ref.applications.hard_pair import hard_pair, hard_problem
from bwmj_ref.applications.jumps import jumps
from bwmj_ref.applications.principal_agent import Action, contract
from bwmj_ref.applications.problem import Problem
from bwmj_ref.model.errors import InputError, located
from bwmj_ref.model.instance import Piece
from bwmj_ref.model.numbers import ONE, ZERO, Number, ratio


def _percent(*values: int) -> list[Number]:
    return [ratio(value, 100) for value in values]


_OUTCOMES = _percent(80, 20), _percent(50, 50), _percent(20, 80)
FIGURES = {
    "figure-1": jumps(ONE, ZERO, list(map(Piece, _percent(0, 20, 50), _percent(20, 50, 60)))),
    "figure-2-contract": contract([ZERO, ONE], list(map(Action, _percent(0, 15, 39), _OUTCOMES))),
    "figure-2-price": posted_price(_percent(25, 75), _percent(70, 30), max_price=ONE),
}
NAMES = (*FIGURES, "lower-bound-N", "lower-bound-N-I")


def built_in(name: str, horizon: int | None) -> Problem | None:
    """`lower-bound-N` is the first hard instance, and `lower-bound-N-I` the second with i* = I."""
    match = re.fullmatch(r"lower-bound-([0-9]{1,18})(?:-([0-9]{1,18}))?", name)
    if match is None:
        return FIGURES.get(name)
    with located(name):
        if horizon is None:
            raise InputError("this instance depends on the horizon, so give one")
        pair = hard_pair(int(match[1]), horizon, int(match[2] or match[1]))
        return hard_problem(pair, second=match[2] is not None)
