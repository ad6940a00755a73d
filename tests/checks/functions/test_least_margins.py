"""The least margins of Optimistic-Shrink that the guide gives."""

import math
import re
from fractions import Fraction

import pytest
from own_functions import edited, find_jumps, shrink

from bwmj_ref.checks.functions.finishing import NECESSARY, SUFFICIENT, last_delta
from bwmj_ref.testing import assert_find_jumps, assert_shrink


def shrink_with(wide=1.5, narrow=0.5, tick=1.0):
    def shrink(left, right, left_estimate, right_estimate, best, delta, horizon, payoff):
        top, slope = payoff[0], payoff[0] - payoff[1]
        if right - left <= 1 / horizon:
            hope = (top - slope * right) * right_estimate + narrow * delta + tick / horizon
            return (left, right) if hope >= best else None
        need = best - wide * delta
        if (top - slope * right) * left_estimate >= need:
            return left, right
        if (top - slope * left) * left_estimate >= need:
            return left, (top - need / left_estimate) / slope
        return None

    return shrink


def test_the_least_margins():
    assert_shrink(shrink_with(), level="lemmas", prove=True)
    for less in ({"wide": 1.5 - 1e-9}, {"narrow": 0.5 - 1e-9}, {"tick": 1 - 1e-3}):
        with pytest.raises(AssertionError, match="✗ optimum-survives"):
            assert_shrink(shrink_with(**less), level="lemmas", prove=True)


def test_only_an_epoch_that_can_finish_counts_against_a_lemma():
    """With 2/T beside it, a margin of 5Δ/2 is too wide only where 1/T is near Δ."""
    generous = edited(shrink, "2.0 * delta", "2.5 * delta")
    assert assert_shrink(generous, "lemmas", prove=True)["proved"]
    lax = edited(shrink, "+ 1 / horizon", "+ delta / 16")  # It relies on 1/T ≤ Δ/16.
    assert assert_shrink(lax, "lemmas", prove=True)["proved"]
    eager = edited(find_jumps, ">= delta", ">= delta - 1 / horizon")
    assert assert_find_jumps(eager, "lemmas", prove=True, depth=1)["proved"]


@pytest.mark.parametrize("prove", [False, True])
def test_a_lemma_is_refuted_in_an_epoch_that_can_finish(prove):
    wrong = shrink_with(wide=1.5 - 1e-9) if prove else shrink_with(tick=0.99)
    with pytest.raises(AssertionError, match="✗ optimum-survives") as raised:
        assert_shrink(wrong, "lemmas", prove)
    call = re.search(r"call +shrink(.*)", str(raised.value))[1]
    *_, delta, horizon, _ = eval(call, {"Fraction": Fraction})
    assert 2 * 8 / delta**2 * math.log(4 * horizon**2) <= horizon


def test_the_bounds_on_what_can_finish():
    assert (last_delta(969), last_delta(970)) == (1, 0.5)
    for horizon in (970, *(3**k for k in range(7, 38)), 10**18):
        delta = last_delta(horizon)
        assert 8 * math.log(4 * horizon**2) > NECESSARY
        assert horizon * delta**2 > NECESSARY
        assert horizon * (delta / 2) ** 2 < SUFFICIENT
