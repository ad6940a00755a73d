"""The least margins of Optimistic-Shrink that the guide gives."""

import pytest

from bwmj_ref.testing import assert_shrink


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
    for less in ({"wide": 1.5 - 1e-9}, {"narrow": 0.5 - 1e-9}, {"tick": 1 - 1e-9}):
        with pytest.raises(AssertionError, match="✗ optimum-survives"):
            assert_shrink(shrink_with(**less), level="lemmas", prove=True)
