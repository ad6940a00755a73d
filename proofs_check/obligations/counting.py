"""`call-count`, by three nested inductions: over a call's tree, an epoch's intervals, the epochs.

An interval (a, b] with J jumps and h halvings left splits at most J·h times. Each split adds two
calls and one leaf.
"""

from bwmj_ref.lemmas import claims
from bwmj_ref.rji_os.find_jumps import Call, Split
from proofs_check.obligation import TIGHTER, World, obligation
from proofs_check.obligations.searching import depth_step, leaves_tile, no_needless_split
from proofs_check.obligations.shrinking import shrink_exact
from proofs_check.scene import Means, any_epoch, any_interval, search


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


@obligation(
    "call-count", twins=["live intervals do not overlap"], rests_on=(splits_in_a_call, shrink_exact)
)
def splits_in_an_epoch(w: World) -> None:
    """Left to right, the splits so far are at most ⌈log₂T⌉ for each jump passed."""
    halvings, passed = w.count("halvings"), w.count("jumps_passed")
    to_left, to_right = w.count("jumps_to_left_end"), w.count("jumps_to_right_end")
    so_far, more = w.count("splits_so_far"), w.count("splits_here")
    w.assume("live intervals do not overlap", passed <= to_left <= to_right)
    w.assume("so far", so_far <= passed * halvings)
    w.assume("splits-in-a-call", more <= (to_right - to_left) * halvings)
    w.require("still", so_far + more <= to_right * halvings)


@obligation("call-count", twins=["invariant", "splits-in-an-epoch"], rests_on=(splits_in_an_epoch,))
def call_count(w: World) -> None:
    """The invariant is live ≤ 1 + (j − 1)·(n − 1)·⌈log₂T⌉, which is 1 in the first epoch."""
    j, size, halvings = w.count("j", 1), w.count("n", 1), w.count("halvings")
    live, splits = w.count("live"), w.count("splits")
    w.assume("invariant", live <= 1 + (j - 1) * (size - 1) * halvings)
    w.assume("splits-in-an-epoch", splits <= (size - 1) * halvings)
    w.require("live intervals", claims.live_count(live, j, size, halvings))
    w.require("calls", claims.call_count(live + 2 * splits, j, size, halvings))
    w.require("invariant", live + splits <= 1 + j * (size - 1) * halvings)
