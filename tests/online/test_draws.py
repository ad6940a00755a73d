from collections import Counter
from math import comb, sqrt
from statistics import fmean, pstdev

import pytest

from bwmj_ref.model.numbers import ratio
from bwmj_ref.online.draws import rounded_at_random, trades_among


@pytest.mark.parametrize(("size", "rounds", "trades"), [(1, 3, 1), (5, 12, 4), (9, 10, 5)])
def test_a_draw_is_hypergeometric(size, rounds, trades):
    counts = Counter(trades_among(size, rounds, trades, key) for key in range(2000))
    for k in range(-1, size + 2):
        ways = comb(trades, k) * comb(rounds - trades, size - k) if 0 <= k <= size else 0
        chance = ways / comb(rounds, size)
        assert abs(counts[k] - 2000 * chance) <= 4 * sqrt(2000 * chance * (1 - chance))


@pytest.mark.parametrize("size", [1, 10**9, 5 * 10**17, 10**18 - 1])
def test_a_draw_from_the_most_rounds_has_the_right_mean_and_spread(size):
    rounds = 10**18
    spread = sqrt(size * 3 / 16 * (rounds - size) / rounds)
    draws = (trades_among(size, rounds, rounds // 4, key) for key in range(300))
    errors = [(4 * trades - size) / 4 / spread for trades in draws]
    assert abs(fmean(errors)) < 0.25
    assert 0.8 < pstdev(errors) < 1.2


def test_rounding_at_random_keeps_the_mean():
    counts = Counter(rounded_at_random(ratio(23, 10), key) for key in range(10_000))
    assert set(counts) == {2, 3}
    assert abs(counts[3] - 3000) < 180
    assert {rounded_at_random(ratio(whole), key) for whole in (0, 1) for key in range(99)} == {0, 1}
