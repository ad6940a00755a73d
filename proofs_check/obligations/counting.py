"""The step of `call-count` that runs Find-Jumps. `make theorem` sums it over intervals and epochs.

An interval (a, b] with J jumps and h halvings left splits at most J·h times.
"""

from bwmj_ref.lemmas import claims
from bwmj_ref.rji_os.find_jumps import Call, Split
from bwmj_ref.symbolic.inputs import Means, any_interval
from bwmj_ref.symbolic.statement import TIGHTER, World
from proofs_check.obligation import obligation
from proofs_check.obligations.calls import any_epoch, search
from proofs_check.obligations.searching import depth_step, leaves_tile, no_needless_split


@obligation(
    "call-count", twins=[TIGHTER, "clean"], rests_on=(no_needless_split, depth_step, leaves_tile)
)
def splits_in_a_call(w: World) -> None:
    epoch, interval, means = any_epoch(w), any_interval(w), Means(w)
    depth, halvings = w.count("depth", 1), w.count("halvings")
    lower_jumps, upper_jumps = w.count("jumps_in_lower_half"), w.count("jumps_in_upper_half")
    jumps = lower_jumps + upper_jumps
    w.assume(
        "different means need a jump", means(interval.left) == means(interval.right) or jumps >= 1
    )
    w.assume("depth-bound", claims.depth_bound(depth, halvings))
    outcome, splits = search(w, Call(interval, depth), epoch, means).outcome, 0
    if isinstance(outcome, Split):
        splits = 1
        for half, share in zip(outcome, (lower_jumps, upper_jumps), strict=True):
            below = w.count("splits_below")
            w.assume("the halves, by induction", below <= share * (halvings + 1 - half.depth))
            splits += below
    w.require("splits ≤ J·h", (splits, jumps * (halvings + 1 - depth)), 1)
