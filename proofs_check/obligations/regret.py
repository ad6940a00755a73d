"""`regret-bound`: each play's gap. `make theorem` sums the gaps over the run."""

from bwmj_ref.lemmas import claims
from bwmj_ref.rji_os import epochs, find_jumps
from bwmj_ref.rji_os.find_jumps import Call, Split
from bwmj_ref.symbolic.inputs import any_interval
from bwmj_ref.symbolic.statement import TIGHTER, World
from proofs_check.obligation import obligation
from proofs_check.obligations.calls import any_epoch, holds, search
from proofs_check.obligations.searching import find_jumps_exact
from proofs_check.obligations.shrinking import survivors_near_optimal


@obligation("regret-bound", twins=["a narrow interval is not split"], rests_on=(find_jumps_exact,))
def plays_are_playable(w: World) -> None:
    """Every call below a live interval plays only what `survivors-near-optimal` speaks of."""
    epoch, live, interval = any_epoch(w), any_interval(w), any_interval(w)
    narrow = find_jumps.is_narrow(live, epoch.resolution)
    w.assume("the call is below the live interval", all(holds(live, end) for end in interval))
    w.assume("a narrow interval is not split", interval == live or not narrow)
    played, _, outcome = search(w, Call(interval), epoch)
    w.require("playable", all(holds(claims.playable(live, epoch.resolution), x) for x in played))
    if isinstance(outcome, Split):
        ends = [end for half in outcome for end in half.interval]
        w.require("so are its halves", not narrow and all(holds(live, end) for end in ends))


@obligation("regret-bound", twins=[TIGHTER], rests_on=(plays_are_playable, survivors_near_optimal))
def play_gap(w: World) -> None:
    epoch, gap = any_epoch(w), w.unit("gap")
    first, after = epochs.start(epoch.payoff, epoch.resolution).epoch, epochs.following(epoch)
    w.require(
        "Δⱼ = 2⁻ʲ", first.number == 1 and 2 * first.delta == 1 and 2 * after.delta == epoch.delta
    )
    w.require("j counts up", after == epoch._replace(number=epoch.number + 1, delta=after.delta))
    w.require("first epoch", claims.play_gap(gap, first.delta, first.resolution))
    w.assume("survived", claims.survivors_near_optimal(gap, epoch.delta, epoch.resolution))
    w.require("later epochs", claims.play_gap(gap, after.delta, after.resolution), epoch.delta)
