"""`zoom`: its confidence bounds, its levels and its lemmas."""

from fractions import Fraction
from math import comb, exp
from statistics import fmean

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import q

from bwmj_ref import load, run
from bwmj_ref.learners import heap
from bwmj_ref.learners.confidence import kl_lower, kl_upper
from bwmj_ref.learners.zoom import confidence_levels, zoom
from bwmj_ref.lemmas.zoom_monitor import ZoomMonitor
from bwmj_ref.model.actions import ONE_MINUS_ALPHA
from bwmj_ref.simulation.comparison import regret_of
from bwmj_ref.testing.strategies import horizons, instances

FIGURE = load("figure-1").instance


@pytest.mark.parametrize("mean", [Fraction(1, 50), Fraction(1, 2), Fraction(9, 10)])
@pytest.mark.parametrize("rounds", [1, 10, 300])
def test_a_bound_fails_no_more_often_than_chernoff_allows(mean, rounds):
    chances = [comb(rounds, k) * mean**k * (1 - mean) ** (rounds - k) for k in range(rounds + 1)]
    for level in (0.5, 3, 13):
        assert sum(
            c for k, c in enumerate(chances) if kl_upper(k / rounds, level / rounds) < mean
        ) <= exp(-level)
        assert sum(
            c for k, c in enumerate(chances) if kl_lower(k / rounds, level / rounds) > mean
        ) <= exp(-level)


@given(horizons())
def test_zooms_levels_cover_its_union_bound(horizon):
    counts = [1]
    while counts[-1] < horizon:
        counts.append(counts[-1] + max(1, counts[-1] // 8))
    levels, scales = confidence_levels(horizon), 1 + (horizon - 1).bit_length()
    assert horizon * len(counts) * exp(-levels.lower) <= horizon**-0.5
    assert scales * len(counts) * exp(-levels.upper) <= horizon**-0.5


@pytest.mark.parametrize("feedback", ["random", "mean", "edge"])
@settings(max_examples=settings.default.max_examples // 2)
@given(instances(), horizons(), st.integers(0, 2**32))
def test_zooms_lemmas_hold(feedback, document, horizon, seed):
    report = run(document, horizon, seed=seed, feedback=feedback, learner="zoom")
    assert report.violations == ()
    assert feedback == "random" or report.lemmas["zoom-clean-event"].verdict == "held"


def test_zooms_edge_feedback_brings_a_bound_to_the_mean():
    learner = zoom(10**6, ONE_MINUS_ALPHA)
    cell = learner.cells.top._replace(rounds=8000, total=q(2400))
    learner = learner._replace(cells=heap.push(None, q(1), cell))
    low, high = ZoomMonitor(FIGURE, 10**6).clean_totals(learner, q(0.3))
    assert 0 <= learner.observe(low)[1].cell.upper - q(0.3) < 1e-10
    assert 0 <= q(0.3) - learner.observe(high)[1].cell.lower < 1e-10


def test_zoom_on_figure_1():
    assert fmean(regret_of(zoom(10**5, FIGURE.payoff), FIGURE, 10**5, s) for s in range(100)) < 1100
