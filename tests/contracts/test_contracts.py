"""The contracts, inside a run in doubles: silent on a correct function, and loud on a wrong one."""

import os
import pickle
import random
import subprocess
import sys
from bisect import bisect_right
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from own_functions import (
    SEARCHES,
    SHRINKS,
    Shrinker,
    edited,
    find_jumps,
    find_jumps_from_the_right,
    find_jumps_reusing,
    shipped_shrink,
    shrink,
)

from bwmj_ref import InputError, contracts, load
from bwmj_ref.contracts import ContractViolation, check_find_jumps, check_shrink
from bwmj_ref.testing import strategies

MEANS = {0: 0.2, 0.3: 0.7, 0.6: 0.95}
LEMMAS = {"leaf-is-flat", "no-needless-split", "optimum-survives", "survivors-near-optimal"}


def run(search, cut, means=MEANS, horizon=10**6, payoff=(1.0, 0.0), noise=0.99, epochs=7):
    """RJI-OS, with each estimate off by up to `noise` times Δ/4, and often by just that."""
    starts, dice, live = sorted(means), random.Random(0), [(0.0, 1.0)]

    def ell(action):
        return payoff[0] + (payoff[1] - payoff[0]) * action

    def estimate(action):
        error = noise * dice.choice([-1, 0, 1, dice.uniform(-1, 1)]) * delta / 4
        return min(max(means[starts[bisect_right(starts, action) - 1]] + error, 0.0), 1.0)

    for epoch in range(1, epochs + 1):
        delta = 0.5**epoch
        leaves = [leaf for ends in live for leaf in search(*ends, delta, horizon, estimate)]
        best = max(max(ell(a) * low, ell(b) * high) for a, b, low, high in leaves)
        kept = (cut(*map(float, leaf), best, delta, horizon, payoff) for leaf in leaves)
        live = [ends for ends in kept if ends is not None][:20]


@settings(max_examples=1500 if os.environ.get("BWMJ_SOAK") else 40)
@given(
    strategies.jumps_instances(max_pieces=3),
    strategies.horizons(2**45),
    st.sampled_from(SEARCHES),
    st.sampled_from(SHRINKS),
    st.sampled_from(["steps", "lemmas"]),
    st.sampled_from([0, 0.99, 1, 2]),
)
def test_a_correct_run_raises_no_alarm(document, horizon, search, cut, level, noise):
    problem = load(document)
    means = {float(piece.start): float(piece.mean) for piece in problem.instance.pieces}
    search = check_find_jumps(search, level=level, means=means)
    cut = check_shrink(cut, level=level, means=problem)
    run(search, cut, means, horizon, tuple(map(float, problem.payoff)), noise, epochs=5)
    assert search.checks["leaves-tile"] >= 5


@pytest.mark.parametrize("means", [None, MEANS])
def test_the_clean_lemmas_are_checked_only_with_the_means(means):
    search = check_find_jumps(level="lemmas", means=means)(find_jumps_reusing)
    cut = check_shrink(level="lemmas", means=means)(edited(shrink, "2.0 * delta", "1.5 * delta"))
    run(search, cut)
    checked = set(search.checks + cut.checks)
    assert {"depth-bound", "survivors-within-leaves"} <= checked
    assert LEMMAS & checked == (LEMMAS if means else set())


@pytest.mark.parametrize(
    ("function", "old", "new", "level", "means", "rule"),
    [
        (shrink, "2 / horizon", "1 / horizon", "steps", None, "shrink-cuts-wide-interval"),
        (shrink, "min(right, end)", "end", "lemmas", None, "survivors-within-leaves"),
        (shrink, "hope >= best", "False", "lemmas", MEANS, "optimum-survives"),
        (shrink, "2.0 * delta", "9 * delta", "lemmas", MEANS, "survivors-near-optimal"),
        (shrink, "min(right, end)", "None", "steps", None, "protocol"),
        (find_jumps, ">= delta", ">= delta / 2", "steps", None, "leaf-is-not-split"),
        (
            find_jumps,
            "(left + right) / 2",
            "(9 * left + right) / 10",
            "lemmas",
            None,
            "depth-bound",
        ),
        (find_jumps, "return lower +", "return", "lemmas", None, "leaves-tile"),
        (
            find_jumps,
            "right, low, high)",
            "right, high, low)",
            "lemmas",
            None,
            "estimates-match-plays",
        ),
        (
            find_jumps,
            "0.0, estimate(right)",
            "0, estimate(2)",
            "lemmas",
            None,
            "plays-are-playable",
        ),
        (find_jumps, ">= delta", ">= 9 * delta", "lemmas", MEANS, "leaf-is-flat"),
        (find_jumps, ">= delta", ">= delta / 3", "lemmas", MEANS, "no-needless-split"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_wrong_function_is_stopped_at_its_call(function, old, new, level, means, rule):
    contract = check_shrink if function is shrink else check_find_jumps
    wrong = contract(edited(function, old, new), level=level, means=means)
    with pytest.raises(ContractViolation, match=f"^✗ {rule}: .*\n    call") as raised:
        run(*((find_jumps, wrong) if function is shrink else (wrong, shrink)))
    assert pickle.loads(pickle.dumps(raised.value)).rule == rule


@pytest.mark.parametrize("level", ["steps", "lemmas"])
def test_a_cut_that_rounding_puts_outside_its_leaf_is_no_fault(level):
    """OPT(j) ties at the left end, and the payoff is so flat that the division errs by much."""
    checked, dice, overshoot = check_shrink(level=level)(shipped_shrink), random.Random(0), 0
    for _ in range(300):
        slope, estimate = 10 ** dice.uniform(-6, -2), dice.uniform(0.1, 0.3)
        best = (1 - slope * 0.0625) * estimate + 0.5 + 0.2
        kept = checked(0.0625, 0.8125, estimate, estimate, best, 0.25, 10, (1.0, 1 - slope))
        overshoot = max(overshoot, 0.0625 - kept[1] if kept else 0)
    assert overshoot > 1e-13


def test_nor_is_one_that_it_puts_past_the_right_end():
    checked = check_shrink(lambda a, b, c, d, e, f, g, h: (a, b + 1e-12))
    best = (1 - 1e-4 * 0.5) * 0.25 + 0.5 + 0.2
    assert checked(0.25, 0.5, 0.25, 0.25, best, 0.25, 10, (1.0, 1 - 1e-4)) == (0.25, 0.5 + 1e-12)


@pytest.mark.parametrize(("estimate", "cut"), [(0.5, 0.25 - 1e-12), (0.5, 0.5 + 1e-12), (0.0, 0.6)])
def test_a_cut_further_outside_its_leaf_is_a_fault(estimate, cut):
    checked = check_shrink(level="lemmas")(lambda a, b, c, d, e, f, g, h: (a, cut))
    with pytest.raises(ContractViolation, match="survivors-within-leaves"):
        checked(0.25, 0.5, estimate, estimate, 0.5, 0.25, 10, (1.0, 0.0))


def test_bad_luck_is_no_fault():
    cut = check_shrink(shrink, means={0: 0.9})
    assert cut(0.0, 1.0, 0.1, 0.1, 0.9, 0.125, 64, (1.0, 0.0)) is None
    assert "optimum-survives" not in cut.checks


def test_methods_keywords_fractions_and_recursion():
    class Mine(Shrinker):
        shrink = check_shrink(Shrinker.shrink)

    half = Fraction(1, 2)
    kept = Mine().shrink(0, 1, half, half, half, horizon=100, payoff=(1, 0), delta=half / 8)
    assert kept == (0, Fraction(29, 100))
    search = edited(find_jumps, "def find", "@check\ndef find", check=check_find_jumps)
    assert len(search(0, 1, 0.25, 1e3, estimate=lambda action: float(action > 0.3))) == 11
    assert search.checks["leaves-tile"] == Mine.shrink.checks["shrink-keeps-interval"] == 1


def test_a_generator_stays_an_iterator():
    leaves = check_find_jumps(find_jumps_from_the_right)(0, 1, 0.25, 2, float)
    assert next(leaves) == (0.5, 1, 0, 1)


def test_a_search_past_the_reach_of_doubles_says_that_it_is_not_checked():
    with pytest.warns(UserWarning, match="not checked past T = 2..45"):
        assert check_find_jumps(lambda *arguments: [])(0, 1, 0.5, 10**18, float) == []


CALL = 0.0, 1.0, 0.5, 0.5, 0.5, 0.25, 100, (1.0, 0.0)


@pytest.mark.parametrize(
    ("attempt", "message"),
    [
        (lambda: check_shrink(level="exact"), "level: 'exact' is not one of"),
        (lambda: check_shrink(means=abs), "means: expected {start: mean}"),
        (lambda: check_shrink(means={0.5: 1}), "means: the first piece must start at 0"),
        (lambda: check_shrink(means={0: 1, 0.5: 0}), "means: the means must not fall"),
        (lambda: check_shrink(find_jumps), "find_jumps: expected a function of"),
        (lambda: check_shrink(MEANS), "expected a function of"),
        (lambda: check_shrink(shrink)(1.0, 0.0, *CALL[2:]), "left, 1.0, is above right"),
        (lambda: check_shrink(shrink)(0, 1, 7, *CALL[3:]), "left_estimate: 7 is outside"),
        (lambda: check_shrink(shrink)(*CALL[:7], (0, 1)), "payoff: must fall"),
        (lambda: contracts.clean_event("0.5", 0.5, 0.5), "expected a number"),
        (lambda: contracts.call_count(-1, 1, 1, 9), "calls: must be a whole number"),
        (lambda: contracts.play_gap(0, 0.5, 0), "horizon: must be"),
    ],
)
def test_bad_input_is_named(attempt, message):
    with pytest.raises(InputError, match=message):
        attempt()


F, HAIR = Fraction, Fraction(1, 10**30)


@pytest.mark.parametrize(
    ("claim", "limit", "step"),
    [
        (lambda x: contracts.clean_event(x, F(1, 10), F(1, 4)), F(13, 80), HAIR),
        (lambda x: contracts.leaf_is_flat(0, 1, F(1, 10), x, F(1, 4), 10), F(19, 40), HAIR),
        (lambda x: contracts.optimum_survives(x, [(0, F(1, 10)), (F(1, 2), 1)]), F(1, 10), HAIR),
        (lambda x: contracts.optimum_estimate(F(1, 10), x, F(1, 4), 10), F(51, 80), HAIR),
        (lambda x: contracts.survivors_near_optimal(x, F(1, 8), 10), F(7, 10), HAIR),
        (lambda x: contracts.play_gap(x, F(1, 16), 10), F(7, 10), HAIR),
        (lambda x: contracts.regret_bound(x, 2, 10), F(42), HAIR),
        (lambda x: contracts.depth_bound(x, 1000), 11, 1),
        (lambda x: contracts.call_count(x, 2, 3, 1000), 120, 1),
        (lambda x: contracts.live_count(x, 2, 3, 1000), 60, 1),
        (lambda x: contracts.no_needless_split(0.5, 0.5, x), False, True),
    ],
)
def test_each_predicate_turns_at_its_limit_and_forgives_rounding(claim, limit, step):
    assert (claim(limit), claim(limit + step)) == (True, False)
    if step == HAIR:
        assert (claim(float(limit) * (1 + 2**-51)), claim(float(limit) * (1 + 1e-12))) == (
            True,
            False,
        )


def test_a_claim_that_does_not_apply_is_true():
    assert contracts.leaf_is_flat(0.1, 0.2, 0, 1, 0.25, 10)
    assert contracts.survivors_near_optimal(1, 1 / 64, 4)
    assert contracts.call_count(1, 1, 1, 1)


def test_contracts_stay_on_under_optimisation():
    script = f"from bwmj_ref.contracts import *; check_shrink(lambda *a: None)(*{CALL})"
    ran = subprocess.run([sys.executable, "-O", "-c", script], capture_output=True, text=True)
    assert "ContractViolation: ✗ shrink-keeps-interval" in ran.stderr
