"""`bwmj_ref.reference`, against versions that were written apart from the core."""

import math
from decimal import Decimal
from fractions import Fraction

import numpy
import own_functions as own
import pytest
from hypothesis import given
from hypothesis import strategies as st

import bwmj_ref
from bwmj_ref import InputError, reference
from bwmj_ref.testing import assert_find_jumps, assert_shrink

F = Fraction
UNITS = st.integers(0, 48).map(lambda k: F(k, 48))
DELTAS = st.integers(1, 8).map(lambda j: F(1, 2**j))
HORIZONS = st.sampled_from([1, 3, 48, 1000, 10**18])
exact = own.edited(own.find_jumps, "1.0 / horizon", "Fraction(1, horizon)")
CALL = 0.25, 0.75, 0.5, 0.5, 0.5, 0.125, 16, (1.0, 0.0)


@pytest.mark.parametrize("level", ["steps", "lemmas"])
def test_the_function_checks_take_it_and_prove_it(level):
    assert assert_shrink(reference.shrink, level, prove=True)["proved"]
    assert assert_find_jumps(reference.find_jumps, level, prove=True, depth=1)["proved"]


@given(st.lists(UNITS, min_size=7, max_size=7), DELTAS, HORIZONS)
def test_shrink_is_exact_on_fractions(units, delta, horizon):
    (left, right), (low, high) = sorted(units[:2]), sorted(units[2:4])
    payoff = (49 * high + 1) / 50, 49 * low / 50
    call = left, right, *units[4:], delta, horizon, payoff
    kept = reference.shrink(*call)
    assert kept == own.Shrinker().shrink(*call)
    assert all(type(end) is Fraction for end in kept or ())


@given(UNITS, UNITS, UNITS, DELTAS, HORIZONS)
def test_find_jumps_is_exact_on_fractions(jump, before, after, delta, horizon):
    def estimate(action):
        return after if action >= jump else before

    leaves = reference.find_jumps(0, 1, delta, horizon, estimate)
    assert leaves == exact(F(0), F(1), delta, horizon, estimate)
    assert all(type(number) is Fraction for leaf in leaves for number in leaf)


def test_a_float_gives_floats():
    kept = reference.shrink(*CALL)
    assert kept == (0.25, 0.75)
    assert reference.shrink(0, 1, 0.5, 0.5, F(1, 2), F(1, 8), 16, (1, 0)) == (0, 0.75)
    leaves = reference.find_jumps(0, 1, 0.25, 2, lambda action: action)
    assert leaves == [(0, 0.5, 0, 0.5), (0.5, 1, 0, 1)]
    assert {type(x) for x in (*kept, *leaves[0], *leaves[1])} == {float}


def test_other_kinds_of_number_are_taken():
    assert reference.shrink(*numpy.float32(CALL[:6]), numpy.int64(16), numpy.array([1, 0])) == (
        reference.shrink(*CALL)
    )
    kept = reference.shrink(0, 1, Decimal("0.3"), 0, Decimal("0.3"), F(1, 16), 80, (1, 0))
    assert kept == (0, F(1, 2))


def test_the_batch_size_and_the_bound_are_those_of_a_run():
    report = bwmj_ref.run("figure-1", 10**9)
    for row in report.epoch_rows:
        formula = math.ceil(8 * 4**row.epoch * math.log(4 * 10**18))
        assert reference.batch_size(10**9, row.epoch) == row.batch == formula
    assert reference.regret_bound(report.size, 10**9) == report.regret_bound
    assert reference.batch_size(1e9, 1) == report.epoch_rows[0].batch


@pytest.mark.parametrize(
    ("function", "arguments", "message"),
    [
        (reference.batch_size, (0, 1), "horizon: "),
        (reference.batch_size, (10, 0), "epoch: "),
        (reference.regret_bound, (1.5, 10), "size: "),
        (reference.shrink, (0.8, *CALL[1:]), "left, 0.8, is above right, 0.75"),
        (reference.shrink, (*CALL[:2], math.nan, *CALL[3:]), "left_estimate: "),
        (reference.shrink, (*CALL[:2], "0.5", *CALL[3:]), "left_estimate: .* of type str"),
        (reference.shrink, (*CALL[:7], (0, 1)), "payoff: must fall"),
        (reference.shrink, (*CALL[:7], 1.0), "payoff: "),
        (reference.find_jumps, (0, 1, 0, 8, abs), "delta: must be above 0"),
        (reference.find_jumps, (0, 1, 0.5, 8, 0.5), "estimate: expected a function"),
        (reference.find_jumps, (0, 1, 0.5, 8, lambda _: 485), "the result of estimate: 485 is"),
        (reference.find_jumps, (0, 1, 0.5, 10**18, lambda x: int(x > 0.7)), "use Fractions"),
    ],
)
def test_bad_input_is_named(function, arguments, message):
    with pytest.raises(InputError, match=message):
        function(*arguments)
