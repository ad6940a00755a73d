"""A finding leads to the bug."""

import re
from functools import partial

import pytest
from doubles import Learner
from faults import ADD, FAULTS, LIVE, NEED, ROUND_FAULTS, SCALE_FAULTS, failures, faulty, skipped_if

from bwmj_ref.checks.findings import spell_apart
from bwmj_ref.checks.oracle.cases.suite import flat, suite
from bwmj_ref.model.numbers import ratio
from bwmj_ref.testing import assert_conforms

CASES = {case.name: case for case in suite("steps")}
SOLVED = [case for case in CASES.values() if case.style == "script" or case.horizon < 10**6]


def finding(fault, case, **form):
    return next(failures(partial(faulty(FAULTS[fault]), **form), [CASES[case]])).result.finding


@pytest.mark.parametrize("form", [{}, {"cut": "random"}, {"ends": "right"}], ids=str)
@pytest.mark.parametrize(
    ("fault", "case", "rule"),
    [
        ("log2", "figure-1-short", "batch-size"),
        ("floor", "figure-1-short", "batch-size"),
        ("split-epsilon", "split-below-short", "leaf-is-not-split"),
        ("split-at-three-halves", "split-above-short", "split-halves-interval"),
        ("lower-half-only", "split-above-short", "split-halves-interval"),
        ("narrow-2-over-T", "cut-width-above-short", "wide-plays-both-ends"),
        ("narrow-plays-left", "cut-width-below-short", "narrow-plays-right-end"),
        ("need-with-1-over-T", "cut-random", "shrink-cuts-wide-interval"),
        ("keep-without-1-over-T", "keep-narrow-above-short", "shrink-keeps-interval"),
        ("keep-with-2-over-T", "keep-narrow-below-short", "shrink-drops-interval"),
        ("need-with-3-over-T", "keep-sliver-below-short", "shrink-cuts-wide-interval"),
        ("zero-estimate-kept", "keep-zero-below-short", "shrink-drops-interval"),
        ("divides-by-zero", "optimum-falls-short", "crash"),
    ],
)
def test_the_steps_level_names_the_rule(fault, case, rule, form):
    assert finding(fault, case, **form).rule == rule


@pytest.mark.parametrize("order", ["depth", "right", "breadth"])
@pytest.mark.parametrize("fault", ["narrow-always-kept", "keep-with-2-over-T"])
def test_a_wrongly_kept_narrow_leaf_is_never_blamed_on_the_batch_size(fault, order):
    failed = list(failures(partial(faulty(FAULTS[fault]), order=order), SOLVED))
    assert "batch-size" not in {x.rule for x in failed}
    # In a `scale-*` case many decisions lie by their thresholds, and another may be blamed.
    found = [x.result.finding for x in failed if not x.case.name.startswith("scale-")]
    assert {x.rule for x in found} == {"shrink-drops-interval"}
    for expected in (x.expected for x in found):
        left, right = re.search(r"\[(\S+), (\S+)\]", expected).groups()
        assert float(left) < float(right)


@pytest.mark.parametrize("cut", [None, "rounds"])
@pytest.mark.parametrize(
    ("fault", "case", "sign"),
    [("split-epsilon", "split-below-short", "<"), ("split-reversed", "split-above-short", "≥")],
)
def test_a_wrong_split_shows_both_estimates_and_delta(fault, case, sign, cut):
    pattern = rf"μ̂\(a\) = 0.125, μ̂\(b\) = 0.62\d+, so .* = 0.\d+ {sign} Δ = 0.5"
    assert re.fullmatch(pattern, finding(fault, case, cut=cut).because)


def test_a_batch_left_early_is_blamed_where_it_was_left():
    """Until the learner fails to come back, it could be taking the two ends in turn."""
    learner = partial(faulty(FAULTS["floor"]), cut="rounds")
    failure = next(failures(learner, [CASES["figure-1-short"]]))
    assert (failure.result.plays, failure.plays) == (634, 1268)
    assert failure.result.finding.problem == "leaves a batch after 633 rounds"


def test_only_a_learner_that_reuses_samples_is_told_that_it_may():
    hints = {x.result.finding.hint for x in failures(faulty(FAULTS["survivors-merged"]), SOLVED)}
    assert any("never merged" in hint for hint in hints)
    assert not any("reuses" in hint for hint in hints)
    for reuse in ("epoch", "always"):
        first = next(failures(partial(Learner, reuse=reuse), SOLVED))
        assert re.search(r"reuses samples.*--level lemmas", first.result.finding.hint)


def test_a_wrong_cut_is_blamed_on_neither_rounding_nor_reuse():
    cases = [CASES["keep-whole-above-short"], CASES["optimum-falls-short"], flat(10**10, 1, "", "")]
    found = [x.result.finding for x in failures(faulty(FAULTS["need-with-1-over-T"]), cases)]
    assert [(x.rule[:6], x.hint, "OPT(" in x.because) for x in found] == [("shrink", "", True)] * 3


def test_too_few_digits_get_a_hint():
    assert "too few digits" in finding("six-decimals", "cut-random").hint


@pytest.mark.parametrize("printed", ["f32(action)", "f'{f32(action):.9g}'"])
@pytest.mark.parametrize("fail_fast", [False, True])
def test_single_precision_is_named_as_the_cause(printed, fail_fast):
    edits = FAULTS["float32-estimate"], ("yield action, rounds", f"yield {printed}, rounds")
    with pytest.raises(AssertionError, match=r"\A✗ single-precision: [^✗]*\Z"):
        assert_conforms(faulty(*edits), max_horizon=1e5, fail_fast=fail_fast)


def test_so_is_a_sum_in_single_precision():
    edits = (ROUND_FAULTS["float32-sum"], ("yield action, rounds", "yield f32(action), rounds"))
    failure = next(failures(partial(faulty(*edits), cut="rounds"), [CASES["optimum-falls-short"]]))
    assert failure.rule == "single-precision"


def test_no_other_fault_is_put_down_to_single_precision():
    cases = [case for case in SOLVED if case.horizon <= 10**5]
    for name, edit in FAULTS.items():
        if not name.startswith("float32"):
            rules = {x.rule for x in failures(faulty(edit), cases)}
            assert (name, "single-precision" in rules) == (name, False)


def test_numbers_are_spelt_with_enough_digits_to_differ():
    third = ratio(1, 3)
    assert spell_apart(third, third) == ("0." + "3" * 15,) * 2
    assert spell_apart(third, third + ratio(1, 10**18)) == ("0." + "3" * 18, "0." + "3" * 17 + "4")


@pytest.mark.parametrize(
    ("fault", "case", "rule"),
    [
        ("split-epsilon", "split-below-short", "leaf-is-not-split"),
        ("need-with-1-over-T", "cut-random", "shrink-cuts-wide-interval"),
        ("floor", "figure-1-short", "batch-size"),
    ],
)
def test_taking_the_ends_in_turn_does_not_make_a_fault_one_of_batch_size(fault, case, rule):
    assert finding(fault, case, ends="turns", cut="rounds").rule == rule


def report(*edits, **options):
    with pytest.raises(AssertionError) as failure:
        assert_conforms(faulty(*edits), **options)
    return str(failure.value)


@pytest.mark.parametrize(
    "edit", [skipped_if("a > 0 and b - a < 3 / self.T"), SCALE_FAULTS["hopeless-skipped"]]
)
def test_an_interval_that_was_never_played_is_not_blamed_on_its_width(edit):
    text = report(edit, cases=["cut-width-*-short", "bisect-short", "scale-2?"])
    assert "never searched" in text
    assert "however little it could earn" in text
    assert "wide-plays-both-ends" not in text


@pytest.mark.parametrize("edit", [(NEED, f"{NEED} - 1e-9"), FAULTS["epsilon-in-division"]])
def test_an_epsilon_is_neither_too_few_digits_nor_single_precision(edit):
    text = report(edit, cases=["keep-whole-*", "cut-random", "scale-1?"])
    assert "epsilon" in text
    assert "too few digits" not in text
    assert "single-precision" not in text


def test_merging_is_named_whichever_survivor_comes_first():
    touching = "live and live[-1][1] == x[0]"
    merging = f"live[-1:] = [(live[-1][0], x[1])] if {touching} else live[-1:] + [x]"
    learner = faulty((LIVE, f"{LIVE}; old, live = live, []\n            for x in old: {merging}"))
    cases = [CASES["staircase-short"], CASES["drop-narrow-short"]]
    assert ["never merged" in x.result.finding.hint for x in failures(learner, cases)] == [True] * 2


COUNTING = ADD, f"self.used = getattr(self, 'used', 0) + rounds; {ADD}"
LEFT = "(self.T - getattr(self, 'used', 0))"


def test_a_change_of_play_near_the_horizon_is_named():
    shorter = (
        "delta, n)\n            best",
        f"delta, max(1, min(n, {LEFT} // (2 * len(live)))))\n            best",
    )
    assert "as the horizon nears" in report(COUNTING, shorter, max_horizon=1e9)
    assert "plays out the run" in report(
        SCALE_FAULTS["last-interval-played-out"], cases=["deepest-epoch"]
    )


@pytest.mark.parametrize("fault", ["log2", "never-cuts", "delta-stops-at-epoch-12"])
def test_no_other_fault_is_put_down_to_the_horizon(fault):
    assert "horizon nears" not in report(FAULTS[fault])
