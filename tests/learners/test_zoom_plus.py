"""`zoom-plus`: its pool, its rule, and its lemmas on any feedback."""

import os
from dataclasses import astuple
from math import log
from random import Random
from statistics import fmean

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import q, span, steps

from bwmj_ref import load, run
from bwmj_ref.learners import pool
from bwmj_ref.learners.confidence import kl
from bwmj_ref.learners.heap import push
from bwmj_ref.learners.zoom import Cell, Look, zoom
from bwmj_ref.learners.zoom_plus import (
    budget,
    pool_of_cells,
    rounded,
    windows,
    zoom_plus,
)
from bwmj_ref.lemmas import zoom_plus_claims as claims
from bwmj_ref.lemmas.ledger import verdicts
from bwmj_ref.lemmas.zoom_plus_monitor import ZoomPlusMonitor
from bwmj_ref.model.actions import ONE_MINUS_ALPHA
from bwmj_ref.model.learner import halvings
from bwmj_ref.model.numbers import clamp, ratio
from bwmj_ref.simulation.comparison import regret_of
from bwmj_ref.simulation.feedback import feedback_source, random_feedback
from bwmj_ref.simulation.loop import turns
from bwmj_ref.testing.strategies import horizons, instances

FIGURE = load("figure-1").instance
LONGEST = 10**18 if os.environ.get("BWMJ_SOAK") else 10**9
FEW = settings(max_examples=settings.default.max_examples // 10)


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(1, 5), st.integers(0, 5))))
def test_the_pool_sums_what_lies_beyond_an_action(plays):
    tree = None
    for play in plays:
        tree = pool.add(tree, *play)
    for action in range(-1, 10):
        beyond = [play for play in plays if play[0] > action]
        assert pool.beyond(tree, action) == (sum(x[1] for x in beyond), sum(x[2] for x in beyond))


def test_the_pool_stays_shallow_and_can_be_rebuilt_from_the_cells():
    def depth(tree):
        return 0 if tree is None else 1 + max(depth(tree.below), depth(tree.above))

    *_, last = turns(zoom_plus(10**6, FIGURE.payoff), FIGURE, 10**6, random_feedback(0))
    grown, rebuilt = last.learner.pool, pool_of_cells(last.learner.cells)
    assert depth(grown) <= halvings(10**6) + 1
    for action in (ratio(k, 1024) for k in range(1025)):
        assert pool.beyond(grown, action) == pool.beyond(rebuilt, action)


def test_the_rule_is_the_documented_one():
    assert windows(span(0.25, 0.375)) == [span(0.375, 0.625), span(0.375, 2.375)]
    assert [rounded(m) for m in (1, 15, 17, 1000)] == [1, 15, 16, 960]
    assert float(budget(1000, 10**6)) == log(10**6 / (960 * 20)) / 960
    assert budget(2**19, 10**6) == 0.5 / 2**19


def _proved_bound(size, horizon):
    scales = halvings(horizon)
    actions, omega = 1 + 10 * size * scales, 1.5 * log(horizon / scales) ** 0.5 + 1 / 64
    return actions + 1 + (25 * omega / 8 + 21 * scales**0.5) * (actions * horizon) ** 0.5


def test_the_figures_that_the_docs_give_for_the_proved_bound():
    for size, before, after in ((1, 2_800_000, 3 * 10**6), (5, 18 * 10**6, 19 * 10**6)):
        assert _proved_bound(size, before) > before
        assert _proved_bound(size, after) < after
    assert round(_proved_bound(5, 10**9) / (5 * 10**9) ** 0.5, -2) == 2300


def test_the_two_sides_of_each_claim():
    cell, tick = Cell(span(0.2, 0.3), q(0.4), q(0.6), 50, q(25)), q(0.01)
    assert [claims.shortfall(cell, q(best), q(0.7)) for best in (0.2, 0.3)] == [0, q(0.1)]
    assert [claims.overshoot(cell, q(mean)) for mean in (0.3, 0.5)] == [q(0.1), 0]
    assert [claims.is_near(span(0.2, 0.21), q(p)) for p in (0.11, 0.111)] == [False, True]
    assert claims.optimism(cell, ONE_MINUS_ALPHA, q(0.5), q(0.1)) == (q(0.4), q(0.48))
    assert claims.play_gap(q(0.3), cell, tick, q(0.2)) == (q(0.1), q(0.26))
    assert claims.far_is_cheap(q(0.3), q(0.2)) == (q(0.3), q(0.4))
    assert claims.width_constant(10**6) == q("317/64")  # 96·√(ln 50,000) = 315.8
    assert claims.regret_bound(1000, 2, q(8), tick) == 20 + 201 + 1 + 25 * 449  # ⌈√201000⌉ = 449


@pytest.mark.parametrize("feedback", ["random", "mean", "edge"])
@FEW
@given(instances(), horizons(LONGEST), st.integers(0, 2**32))
def test_the_lemmas_hold(feedback, document, horizon, seed):
    report = run(document, horizon, seed=seed, feedback=feedback, learner="zoom-plus")
    assert report.violations == ()
    assert report.regret <= report.regret_bound


@pytest.mark.parametrize("instance", [FIGURE, steps({0: "1/9973", 0.87: "1/1223"})])
def test_edge_feedback_leaves_the_bounds_right(instance):
    monitor = ZoomPlusMonitor(instance, 10**7)
    _watch(monitor, feedback_source("edge", 0, monitor))
    assert monitor.error == 0


def _watch(monitor, feedback):
    instance, horizon, regret = monitor.instance, monitor.horizon, 0
    for turn in turns(zoom_plus(horizon, instance.payoff), instance, horizon, feedback):
        monitor.watch(turn.learner, turn.mean, turn.gap, turn.record)
        regret += turn.gap * turn.rounds
    monitor.check_regret(regret)
    return monitor


def _misled(instance, horizon, bias, seed):
    """Each action's outcomes are off by its own amount, of up to `bias` either way."""

    def feedback(learner, piece, rounds):
        error = Random(f"{seed} {learner.play.action}").choice([-1, -1, 0, 1])
        return clamp(piece.mean + error * bias) * rounds

    return _watch(ZoomPlusMonitor(instance, horizon), feedback)


@FEW
@given(instances(), horizons(10**8), st.sampled_from(["1", "0.1", "0.003"]), st.integers(0, 99))
def test_the_lemmas_hold_on_false_feedback(document, horizon, bias, seed):
    monitor = _misled(load(document).instance, horizon, q(bias), seed)
    assert [tally.violation for tally in monitor.ledger.values() if tally.violation] == []


def test_false_feedback_is_measured_and_reaches_every_lemma():
    monitor = _misled(FIGURE, 10**9, q(0.01), seed=0)
    assert {lemma.verdict for lemma in verdicts(monitor.ledger).values()} == {"held"}
    assert 0 < monitor.shortfall <= q(0.01)
    assert 0 < monitor.overshoot <= q(0.01)


@pytest.mark.parametrize("is_upper", [True, False])
def test_a_bound_on_the_wrong_side_or_at_an_end_is_not_earned(is_upper):
    def share(bound):
        return claims.bound_is_earned(bound, is_upper, [pool.Samples(100, q(50))], 1000)[1]

    assert share(0.9 if is_upper else 0.1) > 1
    assert [share(x) for x in (0.1 if is_upper else 0.9, 0.5, 0.0, 1.0)] == [0, 0, 0, 0]


def _playing(cell):
    return zoom_plus(100, ONE_MINUS_ALPHA)._replace(cells=push(None, q(1), cell))


def test_edge_totals_put_the_bounds_on_the_mean():
    monitor = ZoomPlusMonitor(steps({0: 0.1, 0.5: 0.9}), 100)
    before, at_best = (_playing(Cell(span(0, b), q(0), q(1), 14, q(7))) for b in (0.25, 0.5))
    for total in monitor.clean_totals(before, q(0.5)):
        assert kl(float(total + 7) / 17, 0.5) == pytest.approx(0.5 / 17)
    low, high = monitor.clean_totals(before, q(0.5))
    assert low + 7 < 8.5 < high + 7
    assert monitor.clean_totals(before, q(0.99))[1] + 7 <= 17
    assert monitor.clean_totals(at_best, q(0.9))[0] + 7 == q(0.9) * 17


def test_the_monitor_says_where_and_by_how_much_a_cell_is_too_dear():
    def violation(name, cell, gap, split=None):
        monitor = ZoomPlusMonitor(steps({0: 0.5}), 100)
        monitor.watch(_playing(cell), q(0.5), q(gap), split and Look(cell, split))
        return astuple(verdicts(monitor.ledger)[f"zoom-plus-{name}"].violation)[-3:]

    whole = Cell(span(0, 1), q(0), q(1), 1, q(1))
    far = whole._replace(interval=span(0.75, 0.8))
    assert violation("play-gap", whole, 2) == ((0, 1), 2, q(1.26))
    assert violation("far-is-cheap", far, 0.4) == (far.interval, q(0.4), 0)
    assert violation("far-is-cheap", whole, 0, far) == (far.interval, q(0.4), 0)


def test_pieces_with_one_mean_count_as_one():
    monitor = ZoomPlusMonitor(steps({0: 0.2, 0.1: 0.5, 0.4: 0.5}), 100)
    assert monitor.piece_starts == {q(0.2): 0, q(0.5): q(0.1)}


def test_it_loses_half_of_what_zoom_does_on_figure_1():
    old, new = (
        fmean(regret_of(start(10**5, FIGURE.payoff), FIGURE, 10**5, seed) for seed in range(10))
        for start in (zoom, zoom_plus)
    )
    assert new < old / 2
