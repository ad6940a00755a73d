"""The rivals, `zoom`, and what they share."""

from fractions import Fraction
from math import comb, exp, log, sqrt
from statistics import fmean

import gmpy2
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import q, steps

from bwmj_ref import load, run
from bwmj_ref.learners import heap
from bwmj_ref.learners.catalogue import LEARNERS
from bwmj_ref.learners.confidence import kl_lower, kl_upper
from bwmj_ref.learners.grids import grid
from bwmj_ref.learners.search_then_ucb import search_then_ucb
from bwmj_ref.learners.zoom import confidence_levels, zoom
from bwmj_ref.learners.zoom_v import zoom_v
from bwmj_ref.lemmas.zoom_monitor import ZoomMonitor
from bwmj_ref.model.actions import ONE_MINUS_ALPHA
from bwmj_ref.simulation.comparison import estimate, fitted_exponent, regret_of
from bwmj_ref.simulation.feedback import mean_feedback
from bwmj_ref.simulation.loop import turns
from bwmj_ref.testing.strategies import horizons, instances

RIVALS = ["grid-ucb", "grid-kl-ucb", "search-then-ucb", "zoom-v"]
FIGURE = load("figure-1").instance


@given(st.lists(st.tuples(st.booleans(), st.integers(0, 20))))
def test_the_heap_keeps_its_items_and_the_largest_on_top(operations):
    tree, model = heap.push(None, 5, 5), [5]
    for pushes, key in operations:
        tree = (heap.push if pushes else heap.replace_top)(tree, key, key)
        model = sorted([*(model if pushes else model[:-1]), key])
        assert (tree.top, sorted(heap.members(tree))) == (model[-1], model)


def _exact_kl(p, q):
    with gmpy2.context(precision=300):
        p, q = gmpy2.mpfr(p), gmpy2.mpfr(q)
        return sum(a * gmpy2.log(a / b) for a, b in ((p, q), (1 - p, 1 - q)) if a > 0)


@settings(max_examples=2000)
@given(
    st.floats(0, 1)
    | st.integers(1, 18).flatmap(lambda k: st.sampled_from([10.0**-k, 1 - 10.0**-k])),
    horizons(),
    st.floats(0.06, 70),
)
def test_kl_bounds_err_outwards_and_barely(p, rounds, level):
    budget = level / rounds
    for bound, end in ((kl_upper(p, budget), 1), (kl_lower(p, budget), 0)):
        assert min(p, end) <= bound <= max(p, end)
        assert bound == end or _exact_kl(p, bound) >= budget
        assert abs(bound - p) <= sqrt(budget / 2) + 1e-12
        if abs(bound - p) > 1e-9:
            assert _exact_kl(p, p + 0.999 * (bound - p)) <= budget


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


@pytest.mark.parametrize("name", RIVALS)
@settings(max_examples=25)
@given(instances(), horizons(10**6))
def test_a_rival_runs_on_any_instance(name, document, horizon):
    report = run(document, horizon, learner=name)
    assert 0 <= report.regret <= horizon * report.optimum
    assert (report.lemmas, report.regret_bound, report.epochs) == ({}, None, 0)


@pytest.mark.parametrize("name", RIVALS)
def test_a_rival_learns(name):
    early, late = (run("figure-1", t, learner=name).regret / t for t in (10**6, 10**10))
    assert late < early / 4


@pytest.mark.parametrize("name", ["grid-ucb", "grid-kl-ucb", "zoom-v"])
def test_batching_moves_regret_by_under_a_tenth(name):
    def mean_regret(**growth):
        start = LEARNERS[name](20_000, FIGURE.payoff, **growth)
        return fmean(regret_of(start, FIGURE, 20_000, seed) for seed in range(3))

    assert mean_regret() == pytest.approx(mean_regret(growth=0), rel=0.1)


def test_grid_ucb_is_ucb1_on_the_grid():
    actions, level = grid(3000), log(3000)
    assert actions == [q(i) / 8 for i in range(8)]
    counts = dict.fromkeys(actions, 0)
    for turn in turns(LEARNERS["grid-ucb"](3000, FIGURE.payoff, 0), FIGURE, 3000, mean_feedback):
        index = {
            a: float(FIGURE.reward(a)) + sqrt(2 * level / n) if n else 1e9
            for a, n in counts.items()
        }
        assert index[turn.action] == pytest.approx(max(index.values()), rel=1e-9)
        counts[turn.action] += 1


def test_the_search_locates_each_drop_in_demand():
    instance, horizon = steps({0: 0, 0.3: 0.4, 0.7: 1}), 10**12
    played = turns(search_then_ucb(horizon, instance.payoff), instance, horizon, mean_feedback)
    learner = next(turn.learner for turn in played if turn.learner.bandit)
    low, high = sorted(arm.action for arm in heap.members(learner.bandit.arms))
    assert 0 <= low - q(0.3) <= 1e-6
    assert 0 <= high - q(0.7) <= 1e-6


def test_zoom_v_starts_from_doubling_prices():
    prices = sorted(arm.price for arm in heap.members(zoom_v(10, ONE_MINUS_ALPHA).arms))
    assert prices == [0.1, 0.2, 0.4, 0.8, 1]


def test_intervals_and_exponents():
    assert estimate([1, 3]).margin == pytest.approx(12.706)
    assert estimate([0, 2] * 5).margin == pytest.approx(2.262 / 3, rel=1e-3)
    assert fitted_exponent([10, 1000], [3, 30]) == pytest.approx(0.5)
    assert fitted_exponent([10, 1000], [0, 30]) is estimate([5]).margin is None
