"""`regret-bound`: each play's gap, each epoch's length, and their sum."""

from bwmj_ref.lemmas import claims
from bwmj_ref.rji_os import epochs, find_jumps
from bwmj_ref.rji_os.find_jumps import Call, Split
from proofs_check.obligation import TIGHTER, World, obligation
from proofs_check.obligations.counting import call_count
from proofs_check.obligations.searching import find_jumps_exact
from proofs_check.obligations.shrinking import survivors_near_optimal
from proofs_check.scene import any_epoch, any_interval, holds, search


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


@obligation("regret-bound", twins=[TIGHTER, "call-count"], rests_on=(call_count, find_jumps_exact))
def epoch_length(w: World) -> None:
    j, size, halvings = w.count("j", 1), w.count("n", 1), w.count("halvings", 1)
    calls, batch, rounds = w.count("calls"), w.count("batch"), w.count("rounds")
    w.assume("call-count", claims.call_count(calls, j, size, halvings))
    w.assume("at most two batches a call", rounds <= 2 * batch * calls)
    w.require("length", (rounds, claims.epoch_rounds(j, batch, size, halvings)), 1)


@obligation("regret-bound", twins=[TIGHTER, "epoch-length"], rests_on=(play_gap, epoch_length))
def regret_of_early_epoch(w: World) -> None:
    """Up to j*, regret ≤ cost + 2t/T, where each epoch adds its `epoch_cost` at full length."""
    delta, resolution, gap = w.positive("delta"), w.positive("resolution"), w.real("mean_gap")
    regret, cost, elapsed = w.real("regret"), w.real("cost"), w.count("elapsed")
    rounds, longest = w.count("rounds"), w.count("longest")
    w.assume("so far", regret <= cost + 2 * resolution * elapsed)
    w.assume("play-gap", claims.play_gap(gap, delta, resolution))
    w.assume("epoch-length", rounds <= longest)
    limit = cost + claims.epoch_cost(delta, longest) + 2 * resolution * (elapsed + rounds)
    w.require("still", (regret + gap * rounds, limit), 1)


@obligation(
    "regret-bound", twins=[TIGHTER, "the epochs are after j*"], rests_on=(regret_of_early_epoch,)
)
def regret_bound(w: World) -> None:
    """The rounds after j* have at most the gap of epoch j* + 1, and all rounds number T."""
    horizon, early, late = w.count("horizon", 1), w.count("early_rounds"), w.count("late_rounds")
    resolution, next_delta, delta = (
        w.positive("resolution"),
        w.positive("next"),
        w.positive("delta"),
    )
    regret, cost, gap = w.real("regret"), w.real("cost"), w.real("worst_late_gap")
    w.assume("T rounds", early + late == horizon and resolution * horizon == 1)
    w.assume("regret-of-early-epoch", regret <= cost + 2 * resolution * early)
    w.assume("the epochs are after j*", delta <= next_delta)
    w.assume("play-gap", claims.play_gap(gap, delta, resolution))
    w.require("bound", (regret + gap * late, claims.regret_limit(cost, next_delta, horizon)), 1)
