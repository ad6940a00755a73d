"""A run of the whole suite: its verdict, what it says of itself, and what it does with failures."""

import json
import runpy
from functools import partial
from pathlib import Path

import jsonschema
import pytest
from doubles import Learner
from faults import FAULTS, faulty
from support import ROOT

from bwmj_ref.checks.drivers.in_process import InProcess
from bwmj_ref.checks.oracle.cases.suite import suite
from bwmj_ref.checks.oracle.conform import ConformOptions, conform
from bwmj_ref.checks.oracle.exchange import drive
from bwmj_ref.checks.oracle.reports import as_text
from bwmj_ref.formats.schemas import schema
from bwmj_ref.testing import assert_conforms

ROUNDS = partial(Learner, cut="rounds")


def test_a_round_by_round_learner_is_taken_through_every_branch(capsys):
    example = runpy.run_path(str(ROOT / "examples" / "round_by_round.py"))["RJIOS"]
    report = assert_conforms(example)
    assert min(report["branches"].values()) >= 3
    skipped = sum(case["outcome"] == "skipped" for case in report["cases"])
    longest = max(case["rounds"] for case in report["cases"])
    assert report["not_tried"][:5] == [
        "epochs past 4",
        "horizons above 1,000,000,000,000",
        f"runs of over {longest:,} rounds",
        "epochs with over 68 leaves",
        f"the {skipped} cases skipped",
    ]
    assert f"not tried     {'; '.join(report['not_tried'])}" in capsys.readouterr().err


def test_only_cases_that_passed_count_as_tried():
    learner, cases = faulty(FAULTS["int32-batch"]), ["figure-1-short", "all-one"]
    report = assert_conforms(learner, cases=cases, known_failures=["all-one"])
    assert report["not_tried"][:2] == ["epochs past 1", "horizons above 10,000"]
    others = f"the {len(suite('steps')) - 2} cases not selected"
    assert report["not_tried"][3:5] == ["the 1 case listed as known to fail", others]


@pytest.mark.parametrize(
    ("narrowing", "verdict"),
    [
        ({}, "inconclusive"),
        ({"only": ["horizon-*", "all-one"]}, "pass"),
        ({"shard": (1, 2)}, "pass"),
        ({"max_horizon": 10**9}, "pass"),
    ],
)
def test_skipping_a_branch_is_inconclusive_unless_asked_for(narrowing, verdict):
    result = conform(InProcess(ROUNDS), ConformOptions(max_plays=3000, **narrowing))
    assert (result.verdict, result.skipped > 0) == (verdict, True)
    assert "cut-to-narrow" in result.unreached
    assert ("raise --max-plays" in as_text(result)) == (verdict == "inconclusive")


@pytest.mark.parametrize(("error", "outcome"), [(MemoryError, "skipped"), (OverflowError, "fail")])
def test_a_learner_that_reserves_room_for_every_round_skips_huge_horizons(error, outcome):
    def factory(horizon, payoff):
        if horizon > 10**9:
            raise error
        return ROUNDS(horizon, payoff)

    result = conform(InProcess(factory), ConformOptions(only=["horizon-100", "batch-size-above"]))
    assert [case.outcome for case in result.cases] == ["pass", outcome]


def test_a_case_stopped_by_the_cap_does_not_pass():
    options = ConformOptions(only=["figure-1-long"], max_plays=5)
    assert conform(InProcess(Learner), options).verdict == "inconclusive"


def test_a_failure_is_shrunk_saved_and_replays(bwmj, tmp_path):
    driver = InProcess(faulty(FAULTS["never-cuts"]))
    before = drive(driver, next(c for c in suite("steps") if c.name == "figure-1-long"), "steps")
    [after] = conform(driver, ConformOptions(only=["figure-1-long"], failures=tmp_path)).cases
    assert after.plays < before.plays / 10
    assert after.horizon <= 10**6
    ran = bwmj(*after.replay.split()[1:])
    assert ran.code == 1
    assert f"✗ {after.finding.rule}: play {after.plays} (round {after.rounds + 1:,}" in ran.out
    assert after.finding.expected in ran.out


@pytest.mark.parametrize("ends", ["left", "turns"])
def test_a_round_by_round_failure_is_saved_in_few_lines_and_replays(bwmj, tmp_path, ends):
    learner = partial(faulty(FAULTS["never-cuts"]), cut="rounds", ends=ends)
    options = ConformOptions(only=["cut-random"], failures=tmp_path)
    [case] = conform(InProcess(learner), options).cases
    lines = Path("cut-random.jsonl").read_text().splitlines()
    assert len(lines) < case.plays / 20
    validator = jsonschema.Draft202012Validator(schema("trace"))
    assert all(validator.is_valid(json.loads(line)) for line in lines[:30])
    [again] = json.loads(bwmj("check", "cut-random.jsonl", "--json").out)["cases"]
    assert (again["plays"], again["finding"]["expected"]) == (case.plays, case.finding.expected)


def test_fail_fast_runs_nothing_after_the_first_failure():
    shown = []
    options = ConformOptions(fail_fast=True, progress=lambda *counts: shown.append(counts))
    result = conform(InProcess(faulty(FAULTS["never-cuts"])), options)
    outcomes = [case.outcome for case in result.cases]
    assert shown[-1] == (len(outcomes) - result.skipped,) * 2
    assert outcomes[outcomes.index("fail") + 1 :] == ["skipped"] * result.skipped
    assert (result.verdict, outcomes.count("fail"), result.skipped > 100) == ("fail", 1, True)


def test_state_left_over_shows_in_a_case_run_alone():
    with pytest.raises(AssertionError, match="left over from the case before"):
        assert_conforms(faulty(FAULTS["optimum-left-over"]), cases=["leftovers-shrink"])


@pytest.mark.parametrize("reuse", ["epoch", "always"])
def test_reusing_samples_passes_lemmas(reuse):
    assert_conforms(partial(Learner, reuse=reuse), level="lemmas", max_horizon=1e7)
    assert_conforms(partial(ROUNDS, reuse=reuse), level="lemmas", cases=["cut-random"])


def test_a_learner_without_notes_does_not_pass_lemmas():
    silent = faulty(("self.outbox.append(note)", "pass"))
    with pytest.raises(AssertionError, match="INCONCLUSIVE"):
        assert_conforms(silent, level="lemmas", max_horizon=1e7)


def test_known_failures():
    learner, failing = faulty(FAULTS["split-on-absolute-gap"]), ["falling-short", "staircase-short"]
    check = partial(assert_conforms, max_horizon=20_000)
    report = check(learner, known_failures=failing)
    assert [case["name"] for case in report["cases"] if case["outcome"] != "pass"] == failing[:1]
    with pytest.raises(AssertionError, match="stale-known-failure"):
        check(Learner, known_failures=failing)
    with pytest.raises(ValueError, match="'gone' is stale"):
        check(Learner, known_failures=["gone"])


def test_cases_are_picked_by_name_or_pattern():
    report = assert_conforms(Learner, cases=["horizon-97?", "cut-random"])
    assert [case["name"] for case in report["cases"]] == [
        "horizon-970",
        "horizon-971",
        "cut-random",
    ]


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"cases": "horizon-1"}, "cases: expected a list"),
        ({"cases": []}, "cases: is empty"),
        ({"cases": ["nope*"]}, "no case 'nope"),
        ({"cases": 2}, "cases: expected a list of case names, got '2'"),
        ({"cases": [1]}, "cases: expected a list of case names"),
        ({"known_failures": None}, "known_failures: expected a list"),
        ({"failures": 1}, "failures: expected the path of a folder"),
        ({"explore": -1}, "explore: must be a whole number"),
        ({"cases": ["explore-7"], "explore": 7}, "no case 'explore-7' with --explore 7"),
        ({"max_plays": 0}, "max_plays: must be a whole number"),
    ],
)
def test_bad_keywords(keywords, cause):
    with pytest.raises(ValueError, match=cause):
        assert_conforms(Learner, **keywords)
