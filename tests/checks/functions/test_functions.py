"""`assert_shrink` and `assert_find_jumps` pass what is right, and refute what is wrong."""

import inspect
import os
import random
import re
import subprocess
import sys
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import count

import doubles
import numpy
import pytest
from faults import FAULTS, LEMMA_FAULTS, faulty
from hypothesis import given, settings
from hypothesis import strategies as st
from own_functions import (
    SEARCHES,
    SHRINKS,
    edited,
    find_jumps,
    find_jumps_by_levels,
    find_jumps_reusing,
    shrink,
)

from bwmj_ref import InputError, contracts
from bwmj_ref.checks.functions.cases import shrink_cases
from bwmj_ref.testing import assert_find_jumps, assert_shrink

SOAK = bool(os.environ.get("BWMJ_SOAK"))
MANY = {"examples": 1500, "seed": random.randrange(2**32)} if SOAK else {"examples": 5}
CHECKS = {shrink: assert_shrink, find_jumps: assert_find_jumps}
CORRECT = [(assert_shrink, f) for f in SHRINKS] + [(assert_find_jumps, f) for f in SEARCHES]
MARGIN = "2.0 * delta - 2 / horizon"


def _name(value):
    return getattr(value, "__qualname__", None)


def failure(check, function, **options):
    """The rule, the rows and the last line of a failure."""
    with pytest.raises(AssertionError) as raised:
        check(function, **{"examples": 1} | options)
    heading, *rows, verdict = str(raised.value).splitlines()
    assert verdict.startswith("FAIL"), raised.value
    rule = re.match(r"✗ ([a-z-]+): ", heading)[1]
    return rule, {row[4:14].strip(): row[14:] for row in rows}, verdict


def pasted(text, function=None):
    return eval(re.sub(r"^\w+\(", "function(", text), {"function": function, "Fraction": Fraction})


@pytest.mark.parametrize("level", ["steps", "lemmas"] if SOAK else ["steps"])
@pytest.mark.parametrize(("check", "function"), CORRECT, ids=_name)
def test_a_correct_function_is_proved(check, function, level):
    report = check(function, level, prove=True, **MANY)
    assert (report["verdict"], report["level"]) == ("pass", level)
    assert "real arithmetic" in report["proved"]
    assert ("depth 2" in report["proved"]) == (check is assert_find_jumps)
    assert report["paths"] > 5


def test_a_test_alone_claims_no_proof_and_applies_every_lemma():
    report = assert_shrink(shrink, "lemmas", **MANY)
    assert report["proved"] is None
    assert "exact ties" in report["not_checked"][0]
    assert min(report["checks"][x] for x in ("optimum-survives", "survivors-near-optimal")) > 40
    checks = assert_find_jumps(find_jumps, "lemmas", **MANY)["checks"]
    assert min(checks[x] for x in ("leaf-is-flat", "no-needless-split", "depth-bound")) > 40


def _in_thirds(left, right, delta, horizon, estimate):
    if right - left <= 1 / horizon:
        return [(left, right, 0, estimate(right))]
    low, high = estimate(left), estimate(right)
    if high - low < delta:
        return [(left, right, low, high)]
    ends = left, (2 * left + right) / 3, (left + 2 * right) / 3, right
    return [x for k in range(3) for x in _in_thirds(*ends[k : k + 2], delta, horizon, estimate)]


@pytest.mark.parametrize(
    "variant",
    [find_jumps_reusing, _in_thirds, edited(find_jumps, ">= delta", "> delta / 2")],
    ids=["reusing", "thirds", "half-delta"],
)
def test_a_variant_of_find_jumps_fails_steps_and_is_proved_at_lemmas(variant):
    failure(assert_find_jumps, variant)
    assert assert_find_jumps(variant, "lemmas", prove=True, depth=1 + SOAK, **MANY)["proved"]


def _catalogued(edit):
    """The one function of `doubles.Learner` that this edit changes, with its check."""
    learner = faulty(edit)(1, (1, 0))

    def shrinks(left, right, left_estimate, right_estimate, best, delta, horizon, payoff):
        leaf = left, right, left_estimate, right_estimate
        learner.T, (learner.l0, learner.l1) = horizon, payoff
        return next(iter(learner.shrink(*leaf, delta, best)), None)

    def searches(left, right, delta, horizon, estimate):
        learner.T = horizon
        plays, total = learner.search([(left, right)], delta, 1), None
        try:
            while True:
                total = estimate(plays.send(total)[0])
        except StopIteration as end:
            return end.value

    in_shrink = edit[0] in inspect.getsource(doubles.Learner.shrink)
    return (assert_shrink, shrinks) if in_shrink else (assert_find_jumps, searches)


def _of_these_functions(faults):
    source = inspect.getsource(doubles.Learner.shrink) + inspect.getsource(doubles.Learner.search)
    # One fault of OPT(j) is planted in the search, but leaves its result alone.
    return [x for x, (old, _) in faults.items() if old in source and "-of-split-" not in x]


@pytest.mark.parametrize("old", ["if ma == 0:", "mid = "])
def test_the_catalogue_starts_from_correct_functions(old):
    check, function = _catalogued((old, old))
    assert check(function, **MANY)["verdict"] == "pass"
    assert len(_of_these_functions(FAULTS)) >= 40


@pytest.mark.parametrize("name", _of_these_functions(FAULTS))
def test_each_catalogued_fault_is_refuted_on_doubles(name):
    assert failure(*_catalogued(FAULTS[name]))[2] == "FAIL at level steps, on doubles"


@pytest.mark.parametrize("name", _of_these_functions(LEMMA_FAULTS))
def test_each_catalogued_lemma_fault_is_named(name):
    assert failure(*_catalogued(LEMMA_FAULTS[name]), level="lemmas")[0] == name


SLIVER = "if 0.3 < {} < 0.3 + 1e-9: return {}\n    {}"


@pytest.mark.parametrize(
    ("function", "old", "new", "rule"),
    [
        (shrink, "hope >=", "hope >", "shrink-keeps-interval"),
        (shrink, "end >= left", "end > left", "shrink-keeps-interval"),
        (shrink, "need <= 0", "need < 0", "shrink-keeps-interval"),
        (shrink, "high, low =", SLIVER.format("best", None, "high, low ="), "shrink-keeps"),
        (shrink, "high, low =", SLIVER.format("left", "1 / 0", "high, low ="), "crash"),
        (find_jumps, ">= delta", "> delta", "split-halves-interval"),
        (find_jumps, "if high", SLIVER.format("low", [], "if high"), "leaves-tile|split-halves"),
    ],
    ids=lambda value: _name(value) or value[:24],
)
def test_only_a_proof_finds_a_tie_or_a_sliver_and_its_call_shows_it(function, old, new, rule):
    wrong = edited(function, old, new)
    found, rows, verdict = failure(CHECKS[function], wrong, prove=True)
    assert re.match(rule, found)
    assert verdict == "FAIL at level steps, in real arithmetic"
    assert "Fraction" not in rows["call"]
    if rule == "crash":
        assert "return 1 / 0" in rows["error"]
        with pytest.raises(ZeroDivisionError):
            pasted(rows["call"], wrong)
    else:
        assert pasted(rows["call"], wrong) == pasted(rows["returned"])
        assert pasted(rows["call"], function) == pasted(rows["expected"])
        assert rows["returned"] != rows["expected"] or "played" in rows


def test_a_fault_at_a_point_that_no_double_holds_is_shown_in_fractions():
    wrong = edited(shrink, "high, low =", "if 3 * best == 1: return None\n    high, low =")
    _, rows, _ = failure(assert_shrink, wrong, prove=True)
    assert "Fraction(1, 3)" in rows["call"]
    assert pasted(rows["call"], wrong) is None is not pasted(rows["call"], shrink)


@pytest.mark.parametrize(
    ("old", "new", "lemma"),
    [
        (MARGIN, "(1.5 - 1e-9) * delta", "optimum-survives"),
        ("0.5 * delta", "(0.5 - 1e-9) * delta", "optimum-survives"),
        ("+ 1 / horizon", "+ (1 - 1e-3) / horizon", "optimum-survives"),
        ("2.0 * delta", "2.51 * delta", "survivors-near-optimal"),
        ("0.5 * delta", "3 * delta", "survivors-near-optimal"),
        ("high, low =", SLIVER.format("best", None, "high, low ="), "optimum-survives"),
    ],
    ids=lambda value: value[:24],
)
def test_a_broken_lemma_comes_with_means_on_which_it_is_false(old, new, lemma):
    wrong = edited(shrink, old, new)
    rule, rows, _ = failure(assert_shrink, wrong, level="lemmas", prove=True)
    assert rule == lemma
    with pytest.raises(contracts.ContractViolation, match=lemma):
        pasted(
            rows["call"], contracts.check_shrink(wrong, level="lemmas", means=pasted(rows["means"]))
        )


@pytest.mark.parametrize(
    ("function", "old", "new", "rule", "text"),
    [
        (shrink, "else None\n    need", "else ()\n    need", "protocol", "None or (left, right)"),
        (shrink, "min(right, end)", "math.nan", "protocol", "nan is not a finite number"),
        (shrink, "min(right, end)", "'1'", "protocol", "expected a number"),
        (shrink, "min(right, end)", "np.float32(min(right, end))", "shrink-cuts", ""),
        (shrink, "high, low = payoff", "sys.exit(3)", "crash", "SystemExit: 3"),
        (find_jumps, "[(left, right, low, high)]", "None", "protocol", "a list of leaves"),
        (find_jumps, "[(left, right, low, high)]", "[(left, right)]", "protocol", "left_estimate"),
        (find_jumps, "estimate(left)", "estimate([left])", "protocol", "expected a number"),
        (find_jumps, "    low, high =", "    while True: low, high =", "search-ends", ""),
    ],
    ids=lambda value: _name(value) or value[:24],
)
def test_misbehaviour_gets_a_verdict(function, old, new, rule, text):
    found, rows, _ = failure(CHECKS[function], edited(function, old, new, np=numpy, sys=sys))
    assert found.startswith(rule)
    assert text in rows.get("error", "")


def test_hypothesis_finds_what_the_solved_cases_do_not():
    wrong = edited(shrink, "high, low =", "if horizon % 7 == 2: return None\n    high, low =")
    assert "None" in failure(assert_shrink, wrong, examples=200)[1]["returned"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"level": "exact"}, "level: 'exact' is not one of steps, lemmas"),
        ({"depth": 0}, "depth: must be a whole number"),
        ({"depth": 99}, "depth: must be at most 8"),
        ({"examples": "many"}, "examples: 'many' is not"),
        ({"timeout": -1}, "timeout: -1 is negative"),
        ({"find_jumps": shrink}, "find_jumps: expected a function of .left, right, delta"),
        ({"find_jumps": 3}, "find_jumps: expected a function"),
    ],
)
def test_bad_arguments_are_named(options, message):
    with pytest.raises(InputError, match=message):
        assert_find_jumps(**{"find_jumps": find_jumps} | options)


def test_the_solver_loads_only_for_a_proof_and_its_absence_is_explained():
    script = """
import sys, bwmj_ref, bwmj_ref.contracts, bwmj_ref.testing
assert not {"z3", "crosshair", "hypothesis"} & sys.modules.keys()
sys.modules["crosshair"] = None
bwmj_ref.testing.assert_shrink(lambda *arguments: None, prove=True)
"""
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert "InputError: prove=True needs the 'prove' extra" in ran.stderr
    assert "pip install '.[prove]'" in ran.stderr


@pytest.mark.parametrize("level", ["steps", "lemmas"])
@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("if narrow or", "if len(leaves) >= 2048 or narrow or"),
        ("deque([(left, right)])", "deque([(left, right)], 2048)"),
    ],
    ids=["leaves", "pending"],
)
def test_a_fixed_capacity_fails_with_a_call_that_is_short_enough_to_paste(old, new, level):
    wrong = edited(find_jumps_by_levels, old, new)
    _, rows, _ = failure(assert_find_jumps, wrong, level=level)
    assert len(rows["call"]) < 150
    assert pasted(rows["call"], wrong) != pasted(rows["call"], find_jumps_by_levels)


@pytest.mark.parametrize(
    ("function", "old", "new"),
    [
        (shrink, "left_estimate == 0.0", "left_estimate < 1e-12"),
        (shrink, "/ (high - low)", "/ max(high - low, 1e-9)"),
        (shrink, "min(right, end)", "right if end > right - 1e-12 else end"),
        (shrink, "high, low = payoff", "high, low = (x * (x > 1e-9) for x in payoff)"),
        (shrink, "hope >= best", "hope >= best - 1e-13"),
        (find_jumps, ">= delta", ">= delta - 1e-13"),
        (find_jumps, ">= delta", ">= delta and left < 1 - 1e-11"),
        (find_jumps, "(left, right, low, high)", "(left, right, low * (low > 1e-11), high)"),
    ],
    ids=lambda value: _name(value) or value[:24],
)
def test_a_fault_at_a_tiny_scale_is_found_on_doubles(function, old, new):
    assert failure(CHECKS[function], edited(function, old, new))[2].endswith("on doubles")


WIDE = "need = best - 2.0 * delta - 2 / horizon"
WHOLE = f"{WIDE}\n    if {{}} >= need: return left, right"


@pytest.mark.parametrize(
    ("old", "new", "lemma"),
    [
        (WIDE, WHOLE.format("(high + (low - high) * right) * right_estimate"), "survivors-near"),
        (WIDE, WHOLE.format("(high + (low - high) * left) * left_estimate"), "survivors-near"),
        (
            WIDE,
            f"{WIDE}; left_estimate = left_estimate * 0.4 + right_estimate * 0.6",
            "survivors-near",
        ),
        ("min(right, end)", "min((left + 3 * right) / 4, end)", "optimum-survives"),
    ],
    ids=lambda value: value[-24:],
)
def test_the_tests_alone_find_a_slip_that_only_a_tight_epoch_shows(old, new, lemma):
    wrong = edited(shrink, old, new)
    assert failure(assert_shrink, wrong, level="lemmas")[0].startswith(lemma)


def test_estimate_may_be_given_its_action_by_name():
    named = edited(find_jumps, "estimate(left)", "estimate(alpha=left)")
    assert assert_find_jumps(named, prove=True, depth=1, examples=1)["proved"]


@dataclass(frozen=True, order=True)
class _Found:
    ends: tuple
    estimates: list = field(default_factory=list, compare=False)


def _with_a_dataclass(left, right, delta, horizon, estimate):
    found = []
    for a, b, low, high in find_jumps(left, right, delta, horizon, estimate):
        found.append(_Found((a, b)))
        found[-1].estimates.extend((low, high))
    return [(*leaf.ends, *leaf.estimates) for leaf in sorted(found)]


def test_a_function_that_uses_a_dataclass_is_proved():
    assert assert_find_jumps(_with_a_dataclass, prove=True, depth=1, examples=1)["proved"]


@settings(max_examples=2)
@given(st.integers(0, 100))
def test_a_check_may_run_inside_a_property_test(seed):
    assert assert_shrink(shrink, seed=seed, examples=2)["verdict"] == "pass"
    calls = count()  # It goes wrong only once the fixed cases are over.
    late = f"if next(calls) > {len(list(shrink_cases.solved('steps')))}: 1 / 0\n    high, low ="
    wrong = edited(shrink, "high, low =", late, calls=calls)
    assert failure(assert_shrink, wrong, examples=5)[0] == "crash"


def test_an_async_function_is_refused_with_a_remedy():
    async def search(left, right, delta, horizon, estimate):
        return []

    with pytest.raises(InputError, match=r"find_jumps: is async; .* asyncio.run"):
        assert_find_jumps(search)
