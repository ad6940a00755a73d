"""The lower confidence bound holds for any tails, and at any time."""

from statistics import fmean

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bwmj_ref.checks.stress.evidence import least_mean, refutes

# Each has the mean 1. On the first, a Student interval is wrong whenever no 0 has come up.
DRAWS = {
    "rarely nothing": lambda dice, size: (dice.random(size) < 0.97) / 0.97,
    "rarely huge": lambda dice, size: (dice.random(size) < 0.002) / 0.002,
    "log-normal": lambda dice, size: dice.lognormal(-0.125, 0.5, size),
    "no variance": lambda dice, size: dice.pareto(1.5, size) / 2,
}


@pytest.mark.parametrize("name", DRAWS)
def test_false_alarms_are_bounded_even_with_a_look_after_each_doubling(name):
    risk, tests = 0.1, DRAWS[name](np.random.default_rng(0), (500, 256))
    alarms = [any(refutes(runs[:n], 1, risk) for n in (32, 64, 128, 256)) for runs in tests]
    assert fmean(alarms) <= risk


def test_the_stated_rate_is_all_but_reached():
    """Runs that are x with probability 1/x, and else 0, have the mean 1. So m runs of x must not
    refute it while x^(−m) is above 1/1000, and the bound may give away little more than that."""
    assert 1 / 4000 <= (least_mean([1.0] * 32)) ** 32 <= 1 / 1000


def test_one_huge_loss_is_evidence():
    assert least_mean([1.0] * 31 + [1e6]) > 3


@settings(max_examples=30)
@given(st.lists(st.just(0.0) | st.floats(1e-40, 1e9), min_size=1, max_size=40))
def test_the_bound_is_below_the_mean_and_follows_the_units(runs):
    assert 0 <= least_mean(runs) <= fmean(runs)
    assert least_mean([8 * x for x in runs]) == pytest.approx(8 * least_mean(runs))
