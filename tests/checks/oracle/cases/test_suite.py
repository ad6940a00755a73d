"""The default suite catches every fault in the catalogue, however the learner paces its plays."""

import inspect
import os
import sys
from functools import partial

import pytest
from doubles import Learner
from faults import DEEP_FAULTS, FAULTS, LEMMA_FAULTS, ROUND_FAULTS, SCALE_FAULTS, failures, faulty
from support import ROOT

from bwmj_ref.checks.drivers.in_process import InProcess
from bwmj_ref.checks.drivers.program import Program
from bwmj_ref.checks.oracle.branches import BRANCHES
from bwmj_ref.checks.oracle.cases.suite import suite
from bwmj_ref.checks.oracle.exchange import drive
from bwmj_ref.testing import assert_conforms

SOAK = bool(os.environ.get("BWMJ_SOAK"))
FIXED = [case for case in suite("steps") if not case.name.startswith("generated")]
SHORT = [case for case in FIXED if case.fits(1, case.max_plays)]
FOR_LEMMAS = suite("lemmas")
SAMPLE = inspect.getsource(Learner.sample)


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_caught_by_a_case_that_no_seed_changes(fault):
    """Unless it is listed as deep, that case is short enough to be played round by round."""
    assert (next(failures(faulty(FAULTS[fault]), FIXED)).case in SHORT) == (
        fault not in DEEP_FAULTS
    )


@pytest.mark.parametrize("fault", SCALE_FAULTS)
def test_a_fault_of_scale_or_size_is_caught_by_the_default_suite(fault):
    smallest_first = sorted(FIXED, key=lambda case: (not case.name.startswith("scale-"), case.size))
    assert next(failures(faulty(SCALE_FAULTS[fault]), smallest_first))


@pytest.mark.parametrize(
    "fault", [*ROUND_FAULTS, *(name for name in FAULTS if SOAK and name not in DEEP_FAULTS)]
)
def test_a_fault_is_caught_round_by_round_in_process_and_over_pipes(fault):
    learner = partial(faulty((FAULTS | ROUND_FAULTS)[fault]), cut="rounds")
    failure = next(failures(learner, SHORT))
    if SOAK:
        place = SHORT.index(failure.case)
        cases = SHORT[: place + 1] if "left-over" in fault else [failure.case]
        with Program([sys.executable, str(ROOT / "tests" / "faults.py"), fault], 60) as program:
            assert [drive(program, case, "steps").rule for case in cases][-1] == failure.rule


@pytest.mark.parametrize("ends", ["right", "turns"])
def test_the_order_of_the_ends_hides_no_fault(ends):
    for name, edit in FAULTS.items():
        learner = partial(faulty(edit), ends=ends)
        # A learner that takes turns keeps its own sums, and so escapes the faults in `sample`.
        if name not in DEEP_FAULTS and (ends == "right" or edit[0] not in SAMPLE):
            assert (name, next(failures(learner, SHORT), None) is None) == (name, False)


@pytest.mark.parametrize(
    "fault", ["need-with-1-over-T", "keep-without-1-over-T", "keep-with-2-over-T"]
)
def test_a_wrong_resolution_term_is_caught_even_at_the_largest_horizon(fault):
    deep = [case for case in FIXED if case.horizon == 10**12 and case.style == "script"]
    assert next(failures(faulty(FAULTS[fault]), deep))


@pytest.mark.parametrize("fault", ["narrow-strictly", "narrow-strictly-in-shrink"])
def test_a_width_of_exactly_1_over_t_is_settled_even_for_a_learner_that_prints_fifteen_digits(
    fault,
):
    learner = faulty(FAULTS[fault], ("yield action, rounds", "yield f'{action:.15g}', rounds"))
    assert next(failures(learner, [case for case in SHORT if case.horizon > 1]))


@pytest.mark.parametrize("rule", LEMMA_FAULTS)
def test_the_lemmas_level_names_the_rule(rule):
    assert any(x.rule == rule for x in failures(faulty(LEMMA_FAULTS[rule]), FOR_LEMMAS, "lemmas"))


def test_the_suite_takes_a_correct_learner_through_every_branch():
    report = assert_conforms(partial(Learner, order="right"), seed=1)
    assert [branch for branch in BRANCHES if report["branches"][branch] < 3] == []
    assert {case["outcome"] for case in report["cases"]} == {"pass"}
    assert report["close_calls"] > 0


def test_feedback_beside_a_threshold_is_outside_the_tolerance():
    """Even that of a learner that adds up single rounds, where a case is short enough for one."""
    for case in FIXED:
        if "-below" in case.name or "-above" in case.name:
            is_cheap = case in SHORT and (SOAK or case.horizon < 10**5 or "cut-width" in case.name)
            driver = InProcess(partial(Learner, cut="rounds" if is_cheap else None))
            assert (case.name, drive(driver, case, "steps").result.close_calls) == (case.name, 0)


def test_every_branch_has_a_case_of_at_most_100_000_rounds():
    cases = [case for case in FIXED if case.fits(1, 100_000)]
    results = [drive(InProcess(Learner), case, "steps").result for case in cases]
    assert {branch for result in results for branch in result.branches} == set(BRANCHES)
