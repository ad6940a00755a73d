"""Every learner by name."""

from collections.abc import Callable
from functools import partial
from typing import Literal, TypeAlias

from bwmj_ref.learners.grids import grid_kl_ucb, grid_ucb
from bwmj_ref.learners.search_then_ucb import search_then_ucb
from bwmj_ref.learners.thompson import grid_thompson
from bwmj_ref.learners.zoom import zoom
from bwmj_ref.learners.zoom_plus import zoom_plus
from bwmj_ref.learners.zoom_v import zoom_v
from bwmj_ref.model.actions import Payoff
from bwmj_ref.model.errors import InputError
from bwmj_ref.model.learner import Learner
from bwmj_ref.model.parsing import parse_choice
from bwmj_ref.rji_os.learner import rji_os
from bwmj_ref.rji_os.tuning import PAPER, Tuning

LearnerName: TypeAlias = Literal[
    "rji-os",
    "zoom",
    "zoom-plus",
    "grid-ucb",
    "grid-kl-ucb",
    "grid-thompson",
    "search-then-ucb",
    "zoom-v",
]
LEARNERS: dict[str, Callable[[int, Payoff], Learner]] = {
    "rji-os": rji_os,
    "zoom": zoom,
    "zoom-plus": zoom_plus,
    "grid-ucb": grid_ucb,
    "grid-kl-ucb": grid_kl_ucb,
    "grid-thompson": grid_thompson,
    "search-then-ucb": search_then_ucb,
    "zoom-v": zoom_v,
}


def starter(name: str, tuning: Tuning = PAPER) -> Callable[[int, Payoff], Learner]:
    start = LEARNERS[parse_choice(name, "learner", LEARNERS)]
    if tuning == PAPER:
        return start
    if start is not rji_os:
        raise InputError(f"constants: {name} has none; they are those of rji-os")
    return partial(rji_os, tuning=tuning)


def start_learner(name: str, horizon: int, payoff: Payoff, tuning: Tuning = PAPER) -> Learner:
    return starter(name, tuning)(horizon, payoff)
