"""A variant's recursion, as the oracle and the function checks rebuild it."""

from itertools import pairwise

import pytest
from faults import faulty
from own_functions import edited, find_jumps
from support import q, span

from bwmj_ref.checks.recursion import rebuilt_calls
from bwmj_ref.testing import assert_conforms, assert_find_jumps


@pytest.mark.parametrize(
    ("ends", "played", "splits"),
    [
        ("0 1/4 1/2 1", "", [(0, 1), (0, "1/2")]),
        ("0 1/3 2/3 1", "", [(0, 1)]),
        ("0 0.1 0.6 1", "0 1 0.1 0.6", [(0, 1), ("0.1", 1)]),
        ("0 0.1 0.6 1", "0 1 0.6 0.1", [(0, 1), (0, "0.6")]),
        ("0 0.1 0.6 1", "0 1 0.2 0.6 0.1", [(0, 1), (0, "0.6")]),
    ],
)
def test_a_call_is_split_in_halves_or_thirds_or_at_the_end_played_first(ends, played, splits):
    ends, played = (list(map(q, numbers.split())) for numbers in (ends, played))
    calls = rebuilt_calls(ends, played, q("1e-6"), q(0))
    assert [call.interval for call in calls if call.split] == [span(*x) for x in splits]


def test_a_play_inside_an_interval_is_not_held_to_be_its_split():
    split = "yield from self.sample(a + (b - a) / 4, n); mid = a + 0.499 * (b - a)"
    learner = faulty(("mid = (a + b) / 2", split))
    assert_conforms(learner, level="lemmas", cases=["bisect-short", "narrow-width-tie"])


THIRDS = "pairwise([{0}, {0} + ({1} - {0}) / 3, {0} + 2 * ({1} - {0}) / 3, {1}])"


def test_a_variant_that_splits_in_three_passes_both_checks():
    learner = faulty(("[(a, mid), (mid, b)]", f"list({THIRDS.format('a', 'b')})"))
    assert_conforms(learner, level="lemmas", cases=["bisect-short", "figure-1-long"])
    parts = f"(find_jumps(*x, delta, horizon, estimate) for x in {THIRDS.format('left', 'right')})"
    old = "lower = find_jumps(left, middle, delta, horizon, estimate)"
    function = edited(find_jumps, old, f"return sum({parts}, [])", pairwise=pairwise)
    assert_find_jumps(function, "lemmas", examples=20)
