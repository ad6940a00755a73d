"""The paper's claims, for use inside your own program.

The predicates say whether a claim holds of given numbers. The decorators check every call of your
Optimistic-Shrink or Find-Jumps. Nothing here uses `assert`, so `python -O` changes nothing.
"""

from bwmj_ref.checks.functions.contract import ContractViolation
from bwmj_ref.contracts.decorators import check_find_jumps, check_shrink
from bwmj_ref.contracts.predicates import (
    call_count,
    clean_event,
    depth_bound,
    leaf_is_flat,
    live_count,
    no_needless_split,
    optimum_estimate,
    optimum_survives,
    play_gap,
    regret_bound,
    survivors_near_optimal,
)

__all__ = [
    "ContractViolation",
    "call_count",
    "check_find_jumps",
    "check_shrink",
    "clean_event",
    "depth_bound",
    "leaf_is_flat",
    "live_count",
    "no_needless_split",
    "optimum_estimate",
    "optimum_survives",
    "play_gap",
    "regret_bound",
    "survivors_near_optimal",
]
