"""What `prove=True` proves: the same rules as the cases, with every input left to the solver."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

from bwmj_ref.checks.functions.caller import Caller, Trial
from bwmj_ref.checks.functions.finishing import NECESSARY, SUFFICIENT
from bwmj_ref.checks.functions.rules import shrink_rules
from bwmj_ref.checks.functions.rules.search_lemmas import check_search
from bwmj_ref.checks.functions.rules.shrink_rules import Shrink, Shrinking
from bwmj_ref.lemmas import claims
from bwmj_ref.model.actions import Interval
from bwmj_ref.model.numbers import ONE, ZERO, Number
from bwmj_ref.model.parsing import MAX_HORIZON
from bwmj_ref.rji_os.epochs import Epoch, improve
from bwmj_ref.symbolic import inputs
from bwmj_ref.symbolic.inputs import Means
from bwmj_ref.symbolic.statement import Refuted, World

_PLAYS_A_LEAF = 64  # A search is stopped here. The pseudocode needs 3.


def about_shrink(level: str) -> list[Trial]:
    lemmas = [_keeps_the_optimum, _keeps_only_good_actions] if level == "lemmas" else []
    return [partial(_any_shrink, level), *lemmas]


def about_find_jumps(level: str, depth: int) -> list[Trial]:
    feedbacks = (False, True) if level == "lemmas" else (False,)
    depths = sorted({1, depth})  # A shallow counterexample is easier to read.
    return [partial(_any_search, level, most, clean) for most in depths for clean in feedbacks]


def _any_call(caller: Caller, w: World) -> tuple[Shrink, Shrinking]:
    horizon, delta = inputs.any_scale(w)
    epoch, leaf = Epoch(1, delta, 1 / horizon, inputs.any_payoff(w)), inputs.any_leaf(w)
    return partial(caller.shrink, horizon), Shrinking(leaf, w.unit("optimum_estimate"), epoch)


def _any_shrink(level: str, caller: Caller, w: World) -> None:
    shrink, call = _any_call(caller, w)
    if level == "lemmas":
        shrink_rules.assume_possible(w, call, caller.error)
    shrink_rules.check_call(w, call, shrink(call), level, None, caller.error)


def _any_clean_call(caller: Caller, w: World) -> tuple[Shrink, Shrinking, Means]:
    (shrink, call), means = _any_call(caller, w), Means(w)
    _assume_rounds(w, NECESSARY, 1 / call.epoch.resolution, call.epoch.delta)
    shrink_rules.assume_possible(w, call, caller.error)
    shrink_rules.assume_clean(w, call.leaf, call.epoch, means, caller.error)
    return shrink, call, means


def _keeps_the_optimum(caller: Caller, w: World) -> None:
    shrink, call, means = _any_clean_call(caller, w)
    action = inputs.any_action(w, "best_action", call.leaf.interval)
    optimal, optimum = Interval(action, action), call.epoch.payoff(action) * means(action)
    with _in_a_whole_epoch(caller, w, call, means, optimum, action):
        shrink_rules.keeps_the_optimum(w, shrink, call, optimal, optimum, caller.error)


def _keeps_only_good_actions(caller: Caller, w: World) -> None:
    shrink, call, means = _any_clean_call(caller, w)
    optimum, reward = w.unit("optimum"), partial(inputs.any_reward, w, call.epoch.payoff, means)
    with _in_a_whole_epoch(caller, w, call, means, optimum, None):
        shrink_rules.keeps_only_good_actions(w, shrink, call, reward, optimum, caller.error)


@contextmanager
def _in_a_whole_epoch(
    caller: Caller, w: World, call: Shrinking, means: Means, optimum: Number, action: Number | None
) -> Iterator[None]:
    """Lets a refutation stand only in an epoch of one or two leaves that really makes this call.

    The proof knows OPT(j) only by its two bounds, so it also covers calls that no epoch makes.
    """
    try:
        yield
    except Refuted as refuted:
        leaf, best, epoch, *_ = call
        other = leaf
        _seek_an_epoch(caller, w, refuted, 1 / epoch.resolution, epoch.delta)
        if w.real("choice") > 0:
            other = caller.record.other_leaf = inputs.any_leaf(w)
            first, second = (leaf, other) if w.real("choice") > 0 else (other, leaf)
            w.assume("the leaves are apart", first.interval.right < second.interval.left)
            shrink_rules.assume_possible(w, call._replace(leaf=other), caller.error)
            shrink_rules.assume_clean(w, other, epoch, means, caller.error)
        if action is None:
            action = inputs.any_action(w, "best_action", other.interval)
        w.assume("OPT is attained", (optimum, epoch.payoff(action) * means(action)))
        for point, mean in means.known:
            w.assume("OPT is the maximum", (epoch.payoff(point) * mean, optimum))
        estimate = improve(improve(ZERO, leaf, epoch.payoff), other, epoch.payoff)
        w.assume("OPT(j) is attained", (best, estimate))
        caller.record.means = means.known
        raise


def _assume_rounds(w: World, least: int, horizon: Number, delta: Number) -> None:
    w.assume("the epoch can finish", (ONE * least, horizon * delta * delta))


def _seek_an_epoch(
    caller: Caller, w: World, refuted: Refuted, horizon: Number, delta: Number
) -> None:
    """From here on, an unmet hypothesis leaves the lemma neither proved nor refuted."""
    caller.record.unrealised, w.failed = str(refuted), None
    w.hurry()
    w.assume("the horizon is allowed", (horizon, MAX_HORIZON))
    _assume_rounds(w, SUFFICIENT, horizon, delta)


def _any_search(level: str, depth: int, clean: bool, caller: Caller, w: World) -> None:
    (horizon, delta), means = inputs.any_scale(w), Means(w)
    # Drawn by its width, so that most comparisons of actions need no solver.
    width, left = w.unit("width"), w.unit("left")
    interval = Interval(left, left + width)
    w.assume("right ≤ 1", (interval.right, 1))
    w.assume("the depth", (width, 2**depth * (1 / horizon)))
    if clean:
        _assume_rounds(w, NECESSARY, horizon, delta)

    def feedback(action: Number) -> Number:
        estimate = w.unit("estimate")
        if clean:
            w.assume("clean", claims.clean_event(estimate, means(action), delta))
        return estimate

    search = caller.find_jumps(interval, delta, horizon, feedback, _PLAYS_A_LEAF * 2**depth)
    caller.record.means = means.known
    try:
        check_search(w, search, level, means if clean else None, caller.error)
    except Refuted as refuted:
        if clean:
            _seek_an_epoch(caller, w, refuted, horizon, delta)
        raise
