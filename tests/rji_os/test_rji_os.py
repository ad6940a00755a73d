import math
import pickle
import tracemalloc
from fractions import Fraction
from itertools import groupby
from random import Random

import naive
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import q, span

from bwmj_ref import InputError, OnlineLearner, load, run
from bwmj_ref.model.actions import ONE_MINUS_ALPHA
from bwmj_ref.model.numbers import as_fraction, ratio
from bwmj_ref.model.stack import items_of, stack_of
from bwmj_ref.rji_os import epochs
from bwmj_ref.rji_os.batch_size import batch_size
from bwmj_ref.rji_os.find_jumps import Call, Leaf, Split, action, resume
from bwmj_ref.rji_os.learner import rji_os
from bwmj_ref.rji_os.optimistic_shrink import optimistic_shrink
from bwmj_ref.simulation.feedback import random_feedback
from bwmj_ref.simulation.loop import turns
from bwmj_ref.testing.strategies import horizons, instances


@pytest.mark.parametrize(
    ("horizon", "batch", "plays", "finished", "regret"),
    [
        (10**3, 487, 3, 1, 297.4),
        (10**4, 634, 6, 1, 2521.6),
        (10**6, 929, 124, 3, 138093.9148),
        (10**9, 1371, 478, 8, 4098622.329),
        (10**12, 1813, 790, 12, 42918368.87),
        (10**18, 2697, 1649, 22, 4.837316978e10),
    ],
)
def test_known_values(horizon, batch, plays, finished, regret):
    report = run("figure-1", horizon, feedback="mean")
    assert (report.epoch_rows[0].batch, report.plays, report.epochs) == (batch, plays, finished)
    assert float(f"{float(report.regret):.10g}") == regret
    assert (report.optimum, report.best_action) == (Fraction(2, 5), Fraction(1, 5))
    rows = report.epoch_rows
    assert [sum(r.plays for r in rows), sum(r.rounds for r in rows)] == [plays, horizon]
    assert sum(row.regret for row in rows) == report.regret


def _ell(problem):
    high, low = problem.payoff
    return lambda alpha: high + (low - high) * alpha


@settings(max_examples=30)
@given(instances(), st.integers(1, 3000) | st.integers(20_000, 90_000), st.integers(0, 99))
def test_agrees_round_for_round_with_the_naive_transcription(document, horizon, seed):
    problem, dice = load(document), Random(seed)
    luck = [dice.random() for _ in range(horizon)]
    last = [None, 0.0]

    def outcome(t, alpha):
        if alpha is not last[0]:
            last[:] = alpha, float(problem.mean(alpha))
        return int(luck[t] < last[1])

    learner, actions = OnlineLearner(horizon, problem.payoff), []
    for t in range(horizon):
        actions.append(learner.ask())
        learner.tell(outcome(t, actions[-1]))
    expected = naive.round_by_round(horizon, _ell(problem), outcome)
    assert _runs(actions) == _runs(expected)


def _runs(actions):
    return [(alpha, len(list(group))) for alpha, group in groupby(actions)]


@given(instances(), horizons(), st.integers(0, 99))
def test_agrees_play_for_play_at_any_horizon(document, horizon, seed):
    problem = load(document)
    learner = rji_os(horizon, problem.instance.payoff)
    played = turns(learner, problem.instance, horizon, random_feedback(seed))

    def estimate(alpha, rounds):
        turn = next(played, None)
        if turn is not None:
            assert turn.learner.play == (alpha, rounds)
        if turn is None or turn.total is None:
            raise naive.Horizon
        return as_fraction(turn.total) / rounds

    naive.naive_rji_os(horizon, _ell(problem), estimate)
    assert next(played, None) is None


@given(horizons(), st.integers(1, 32), st.sampled_from([2, 40]))
def test_batch_size_is_exact_from_any_starting_precision(horizon, epoch, digits):
    assert batch_size(horizon, epoch, digits=digits) == naive.batch(horizon, Fraction(1, 2**epoch))


def test_a_double_gets_the_batch_size_wrong():
    assert math.ceil(8 * 4**24 * math.log(4e36)) != batch_size(10**18, 24)


def test_find_jumps_on_its_thresholds():
    delta, tick = q("1/4"), q("1/8")
    narrow, wide = Call(span("1/4", "3/8"), 3), Call(span("1/4", "1/2"), 3)
    assert (action(narrow, tick), action(wide, tick)) == (q("3/8"), q("1/4"))
    assert resume(narrow, q(0.7), delta, tick) == Leaf(narrow.interval, 0, q(0.7))
    waiting = resume(wide, q(0.5), delta, tick)
    assert (waiting, action(waiting, tick)) == (Call(wide.interval, 3, q(0.5)), q("1/2"))
    halves = Split(Call(span("1/4", "3/8"), 4), Call(span("3/8", "1/2"), 4))
    assert resume(waiting, q(0.75), delta, tick) == halves
    assert resume(waiting, q(0.7499), delta, tick) == Leaf(wide.interval, q(0.5), q(0.7499))


@pytest.mark.parametrize(
    ("interval", "estimates", "best", "kept"),
    [
        ((0.49, 0.5), (0, 0.8), 0.46, (0.49, 0.5)),  # 0.4 + Δ/2 + 1/T
        ((0.49, 0.5), (0, 0.8), 0.4601, None),
        ((0.2, 0.5), (0.5, 0.55), 0.47, (0.2, 0.5)),  # 0.25 + 2Δ + 2/T
        ((0.2, 0.5), (0.5, 0.55), 0.52, (0.2, 0.4)),
        ((0.2, 0.5), (0.5, 0.55), 0.62, (0.2, 0.2)),
        ((0.2, 0.5), (0.5, 0.55), 0.6201, None),
        ((0.2, 0.5), (0, 0), 0.22, (0.2, 0.5)),
        ((0.2, 0.5), (0, 0), 0.2201, None),
    ],
)
def test_optimistic_shrink_on_its_thresholds(interval, estimates, best, kept):
    leaf = Leaf(span(*interval), *map(q, estimates))
    result = optimistic_shrink(leaf, q(best), ONE_MINUS_ALPHA, q(0.1), q(0.01))
    assert result == (kept and span(*kept))


def test_an_epoch_with_nothing_live_is_refused():
    epoch = epochs.start(ONE_MINUS_ALPHA, q(0.1)).epoch
    with pytest.raises(InputError, match="no interval is live in epoch 1"):
        epochs.begin(epoch, [])


def test_a_step_leaves_its_state_unchanged_and_records_itself():
    learner = rji_os(1000, ONE_MINUS_ALPHA)
    before = pickle.dumps(learner)
    after, (step, _) = learner.observe(ratio(100))
    assert (after, (step, ())) == learner.observe(ratio(100))
    assert pickle.dumps(learner) == before
    assert step[:3] == (learner.state.epoch, Call(span(0, 1), 1), ratio(100, 487))
    last = after.observe(ratio(120))[1].played
    assert last[:3] == (learner.state.epoch, step.outcome, ratio(120, 487))
    assert last.result == ([last.outcome], ratio(100, 487), [span(0, 1)])


def test_a_long_stack_survives_pickling():
    items = list(range(50_000))
    assert items_of(pickle.loads(pickle.dumps(stack_of(items)))) == items


def _peak(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


def test_memory_follows_the_live_intervals_not_the_rounds():
    flat = load({"kind": "jumps", "pieces": [{"start": 0, "mean": 0.5}]})
    run(flat, 10**18)
    assert _peak(lambda: run(flat, 10**18)) < 50_000
    assert _peak(lambda: run("figure-1", 10**18)) < 200_000

    def live(rounds):
        learner = OnlineLearner(10**9)
        for _ in range(rounds):
            learner.tell(1)

    live(200_000)
    assert _peak(lambda: live(200_000)) < 2 * _peak(lambda: live(5000)) + 2000
