"""The oracle and the function checks give one verdict on one variant."""

import math
from random import Random

import pytest
from own_functions import find_jumps, shrink

from bwmj_ref.testing import assert_find_jumps, assert_loop_conforms, assert_shrink

CASES = {
    "steps": ["*-short", "cut-random", "scale-?"],
    "lemmas": ["bisect-*", "narrow-width-*", "figure-1-edge", "explore-?"],
}


def passes(check, *arguments, **options):
    try:
        return check(*arguments, **options)["verdict"] == "pass"
    except AssertionError as error:
        assert "FAIL at level" in str(error)  # noqa: PT017
        return False


def loop(search, cut):
    def learn(horizon, payoff, play):
        def ell(action):
            return payoff[0] + (payoff[1] - payoff[0]) * action

        def estimate(action):
            return play(action, rounds) / rounds

        live = [(0.0, 1.0)]
        for epoch in range(1, 64):
            delta = 0.5**epoch
            rounds = math.ceil(8 / delta**2 * math.log(4 * horizon**2))
            leaves = [x for ends in live for x in search(*ends, delta, horizon, estimate)]
            best = max(max(ell(a) * low, ell(b) * high) for a, b, low, high in leaves)
            live = [kept for x in leaves if (kept := cut(*x, best, delta, horizon, payoff))]
            keys = "left", "right", "left_estimate", "right_estimate"
            note = {"epoch": epoch, "optimum_estimate": best}
            note["leaves"] = [dict(zip(keys, leaf, strict=True)) for leaf in leaves]
            play.note(note | {"survivors": [{"left": a, "right": b} for a, b in live]})

    return learn


def search_with(parts=2, threshold=1, is_reversed=False, extra_play=False, first_cut=None):
    def search(left, right, delta, horizon, estimate):
        if right - left <= 1 / horizon:
            return [(left, right, 0.0, estimate(right))]
        low, high = estimate(left), estimate(right)
        if high - low < threshold * delta:
            return [(left, right, low, high)]
        if extra_play:
            estimate(left + (right - left) / 4)
        ends = [left, *(left + k * (right - left) / parts for k in range(1, parts)), right]
        ends[1] = ends[1] if first_cut is None else left + first_cut * (right - left)
        order = reversed(range(parts)) if is_reversed else range(parts)
        return [x for k in order for x in search(*ends[k : k + 2], delta, horizon, estimate)]

    return search


def shrink_with(margin):
    def cut(left, right, low, high, best, delta, horizon, payoff):
        shift = (2 - margin) * delta if right - left > 1 / horizon else 0
        return shrink(left, right, low, high, best + shift, delta, horizon, payoff)

    return cut


def _variants():
    """Within a hair of a lemma's limit only the function checks are sharp, so none lies there."""
    dice = Random(0)
    yield from ({}, {"parts": 3}, {"is_reversed": True}, {"extra_play": True})
    yield from ({"first_cut": 0.1}, {"first_cut": 0.499, "extra_play": True})
    for _ in range(5):
        choices = {"parts": [2, 2, 3, 4], "threshold": [0.1, 0.6, 1, 1, 4], "is_reversed": [0, 1]}
        yield {name: dice.choice(values) for name, values in choices.items()}


@pytest.mark.parametrize("level", CASES)
@pytest.mark.parametrize("variant", list(_variants()), ids=str)
def test_on_a_variant_of_find_jumps(variant, level):
    search = search_with(**variant)
    alone = passes(assert_find_jumps, search, level, examples=1)
    options = {"level": level, "cases": CASES[level], "explore": 10, "fail_fast": True}
    assert passes(assert_loop_conforms, loop(search, shrink), **options) == alone
    if variant in ({}, {"parts": 3}):
        assert alone == (level == "lemmas" or not variant)


@pytest.mark.parametrize("level", CASES)
@pytest.mark.parametrize("margin", [0, 1.6, 2, 8])
def test_on_a_variant_of_optimistic_shrink(margin, level):
    alone = passes(assert_shrink, shrink_with(margin), level, examples=1)
    options = {"level": level, "cases": CASES[level], "explore": 10, "fail_fast": True}
    assert passes(assert_loop_conforms, loop(find_jumps, shrink_with(margin)), **options) == alone
    assert alone == (margin == 2 or (margin, level) == (1.6, "lemmas"))
