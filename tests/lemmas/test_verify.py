"""`bwmj verify`: its verdict, its lemmas, its bound and its counterexamples."""

import json
from fractions import Fraction
from math import log2, sqrt

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from bwmj_ref import Constants, InputError, reference, verify

HAIR = Fraction(1, 10**12)
FACTORS = st.fractions(Fraction(1, 8), 5, max_denominator=12)


@pytest.mark.parametrize(
    ("constants", "lemmas"),
    [
        (Constants(), []),
        (Constants(4, "3/2", "1/2"), []),
        (Constants(1 + HAIR, 2, 1), []),
        (Constants(1, 9, 9), ["no-needless-split"]),
        (Constants(4, Fraction(3, 2) - HAIR, "1/2"), ["optimum-survives"]),
        (Constants(4, "3/2", Fraction(1, 2) - HAIR), ["optimum-survives"]),
        (Constants(4, 0, 0), ["optimum-survives"] * 2),
    ],
    ids=str,
)
def test_the_verdict_turns_at_each_clause(bwmj, constants, lemmas):
    found, ran = verify(constants), bwmj("verify", "--constants", constants)
    assert [each.lemma for each in found.counterexamples] == lemmas
    assert (bool(found), ran.code, ran.out) == (not lemmas, bool(lemmas), f"{found}\n")
    assert ("gap in the proof, and not a measured loss" in ran.out) == bool(lemmas)
    assert json.loads(bwmj("verify", "--constants", constants, "--json").out) == found.to_json()


@given(st.builds(Constants, FACTORS, FACTORS, FACTORS).filter(lambda x: not verify(x)))
@example(Constants(4, Fraction(3, 2) - HAIR, Fraction(1, 2) - HAIR))
def test_each_counterexample_is_clean_and_breaks_its_lemma(constants):
    """Nothing here runs the algorithm's code: the pseudocode's tests are written out again."""
    found = verify(constants).counterexamples
    assert found
    for each in found:
        delta, tick = each.delta, Fraction(1, each.horizon)
        best = max(max((1 - a) * low, (1 - b) * high) for a, b, low, high in each.intervals)
        optimal, _ = max(each.pieces, key=lambda piece: (1 - piece[0]) * piece[1])
        for left, right, low, high in each.intervals:
            is_narrow = right - left <= tick
            means = [max(m for start, m in each.pieces if start <= x) for x in (left, right)]
            for estimate, mean in list(zip((low, high), means, strict=True))[is_narrow:]:
                assert 0 <= estimate <= 1
                assert 4 * constants.batch * (estimate - mean) ** 2 <= delta**2
            if each.lemma == "no-needless-split":
                assert (means[0], is_narrow, high - low >= delta) == (means[1], False, True)
                continue
            assert is_narrow or high - low < delta
            hope = (1 - optimal) * low + constants.wide * delta + 2 * tick
            if is_narrow:
                hope = (1 - right) * high + constants.narrow * delta + tick
            assert hope < best or not left <= optimal <= right
        assert any(left <= optimal <= right for left, right, _, _ in each.intervals)


def test_the_papers_constants_get_the_sharper_lemmas():
    lemmas = verify().lemmas
    assert ("5Δ/4" in lemmas["optimum-estimate"], "7Δ + " in lemmas["regret-bound"]) == (True, True)
    assert "7Δ/2" in lemmas["survivors-near-optimal"]
    assert verify().bound(5, 10**12) < reference.regret_bound(5, 10**12)


def test_the_hypothesis_is_rounded_down_and_the_conclusions_up():
    lemmas = verify("batch=1.0000001,wide=3,narrow=2").lemmas
    assert (lemmas["clean-event"][-9:], lemmas["leaf-is-flat"][-4:]) == ("0.499999Δ", "≤ 2Δ")


@pytest.mark.parametrize("horizon", [1, 10**4, 2**45])
def test_doubles_cost_something(horizon):
    found = verify("batch=9/8,wide=2,narrow=1")
    exact, doubles = found.bound(5, horizon), found.bound(5, horizon, doubles=True)
    assert exact < doubles
    if horizon == 2**45:
        assert doubles < min(1.1 * exact, 50.3 * sqrt(5 * horizon * (log2(horizon) + 5) ** 3))


def test_no_bound_is_given_that_is_not_proved():
    with pytest.raises(InputError, match="does not cover batch=1,"):
        verify("batch=1").bound(5, 10**9)
    with pytest.raises(InputError, match=r"doubles only up to 2\*\*45"):
        verify().bound(5, 2**45 + 1, doubles=True)
    assert verify().to_json()["bounds"][-1]["doubles"] is None
