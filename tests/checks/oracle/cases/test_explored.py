"""`--explore`: its cases, their reach, and how they are selected, shrunk and replayed."""

import json
import os
import shlex
from functools import partial

import pytest
from doubles import Learner, as_loop
from faults import EXPLORED_FAULTS, SCALE_FAULTS, THRONG_FAULT, failures, faulty
from support import EXAMPLE, as_program

from benchmarks.coverage import cells_of
from bwmj_ref.checks.drivers.in_process import InProcess
from bwmj_ref.checks.oracle.branches import BRANCHES
from bwmj_ref.checks.oracle.cases.explored import deepest_epoch, explored
from bwmj_ref.checks.oracle.cases.suite import suite
from bwmj_ref.checks.oracle.conform import ConformOptions, conform, selected
from bwmj_ref.checks.oracle.exchange import drive
from bwmj_ref.formats.messages import feedback_line, start_line
from bwmj_ref.testing import assert_conforms, assert_loop_conforms

ONLY = {"only": ["explore-*"], "explore": 40}


def plays(case):
    return list(case.reference_run())


def test_a_case_depends_on_its_number_and_the_seed_alone():
    few, many = (selected(ConformOptions(only=["explore-7"], explore=n, seed=3)) for n in (8, 900))
    assert plays(*few) == plays(*many)
    assert plays(*few) != plays(explored(7, 4, 10**12, "steps"))


def test_shards_share_out_every_case_once():
    whole = [case.name for case in selected(ConformOptions(explore=50))]
    shards = [selected(ConformOptions(explore=50, shard=(i, 3))) for i in (1, 2, 3)]
    assert sorted(case.name for shard in shards for case in shard) == sorted(whole)
    assert len(whole) == len(suite("steps")) + 50


@pytest.mark.parametrize("level", ["steps", "lemmas"])
@pytest.mark.parametrize("most", [1, 2, 500, 10**5, 10**18])
def test_the_cases_keep_to_the_horizon_and_to_short_lines(most, level):
    for case in (explored(number, 0, most, level) for number in range(30)):
        assert 1 <= case.horizon <= most
        assert level == "steps" or case.style not in ("script", "noise")
        totals = (total for _, total in case.reference_run() if total is not None)
        lines = [start_line(case.horizon, case.instance.payoff), *map(feedback_line, totals)]
        assert max(map(len, lines)) < 500


def test_the_default_suite_begins_the_deepest_epoch_that_its_horizon_allows():
    [case] = [case for case in suite("steps") if case.name == "deepest-epoch"]
    assert drive(InProcess(Learner), case, "steps").result.epoch == deepest_epoch(10**12) == 16


def test_the_default_suite_takes_each_branch_at_each_scale():
    """If a change to the generator breaks this, choose the seeds again: see `coverage.py`."""
    cells = cells_of(case for case in suite("steps") if case.name.startswith("scale-"))
    reached = {cell[:3] for cell in cells}
    for branch in set(BRANCHES) - {
        "cut-to-narrow",
        "best-at-left",
        "best-at-right",
        "best-is-zero",
    }:
        for quantity in (
            "estimate",
            "reward",
            "payoff",
            "slope",
            "distance from 0",
            "distance from 1",
        ):
            tiny = {(branch, quantity, band) for band in ("< 1e-12", "< 1e-09", "< 1e-06")}
            assert tiny & reached, (branch, quantity)
    assert len(cells) > 750


@pytest.mark.parametrize("fault", EXPLORED_FAULTS)
def test_exploring_reaches_sizes_that_the_default_does_not(fault):
    assert next(failures(faulty(EXPLORED_FAULTS[fault]), [explored(62, 0, 10**12, "steps")]))


@pytest.mark.skipif(not os.environ.get("BWMJ_SOAK"), reason="400,000 plays are for `make soak`")
def test_one_explored_case_has_more_leaves_than_16_bits_count():
    throng = explored(1819, 0, 10**12, "steps")
    assert drive(InProcess(Learner), throng, "steps").result.outcome == "pass"
    assert next(failures(faulty(THRONG_FAULT), [throng]))


def test_both_assertions_explore():
    for check, subject in ((assert_conforms, Learner), (assert_loop_conforms, as_loop(Learner))):
        report = check(subject, explore=12, cases=["explore-*"], known_failures=["explore-99"])
        assert [case["outcome"] for case in report["cases"]] == ["pass"] * 12


def test_a_learner_of_single_rounds_gets_the_explored_cases_that_fit():
    options = ConformOptions(max_plays=60_000, **ONLY)
    result = conform(InProcess(partial(Learner, cut="rounds")), options)
    assert (result.verdict, 0 < result.skipped < 36) == ("pass", True)


def test_an_explored_failure_is_shrunk():
    driver = InProcess(faulty(SCALE_FAULTS["split-epsilon-1e-13"]))
    cases = selected(ConformOptions(**ONLY))
    worst = max(failures(driver.factory, cases), key=lambda failure: failure.plays)
    [shrunk] = conform(driver, ConformOptions(only=[worst.case.name], explore=40)).cases
    assert shrunk.finding.rule == worst.rule
    assert shrunk.plays < worst.plays / 2


def test_an_explored_failure_replays_and_retests(bwmj):
    program = as_program("", learner="faulty(SCALE_FAULTS['float32-payoff'])")
    flags = "--explore", 30, "--seed", 5, "--case", "explore-*", "--fail-fast", "--json"
    cases = json.loads(bwmj("conform", *flags, "--", *program).out)["cases"]
    [finding] = [case["finding"] for case in cases if case["finding"]]
    for command in ("replay", "retest"):
        again = bwmj(*shlex.split(finding[command])[1:])
        assert (again.code, f"✗ {finding['rule']}" in again.out) == (1, True)
    assert bwmj("conform", *flags, "--", *EXAMPLE).code == 0
