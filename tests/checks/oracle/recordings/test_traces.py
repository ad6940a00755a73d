"""`bwmj check` on traces."""

import json
from pathlib import Path
from xml.etree import ElementTree

import jsonschema
import pytest
from hypothesis import given, settings

from bwmj_ref import load
from bwmj_ref.checks.oracle.algorithms import LEVELS
from bwmj_ref.checks.oracle.recordings.check import CheckOptions, check_file
from bwmj_ref.formats.schemas import schema
from bwmj_ref.formats.traces import TraceWriter
from bwmj_ref.simulation.checked_run import checked_run
from bwmj_ref.simulation.entrants import built_in_entrant
from bwmj_ref.testing.strategies import horizons, instances


@pytest.fixture
def trace(bwmj):
    assert bwmj("run", "figure-1", "--horizon", "1e8", "--trace", "run.jsonl").code == 0
    return Path("run.jsonl").read_text().splitlines(keepends=True)


@pytest.mark.parametrize("feedback", ["random", "mean", "edge"])
@settings(max_examples=settings.default.max_examples // 12)
@given(document=instances(), horizon=horizons())
def test_the_references_own_trace_passes_every_level(tmp_path_factory, feedback, document, horizon):
    path, problem = tmp_path_factory.getbasetemp() / "own.jsonl", load(document)
    with path.open("w") as file:
        writer = TraceWriter(file, problem.instance, horizon)
        report = checked_run(problem, horizon, 0, feedback, built_in_entrant("rji-os"), [writer])
    for level in LEVELS:
        [case] = check_file(path, CheckOptions(level)).cases
        assert (case.finding, case.plays, case.partial) == (None, report.plays, False)


@pytest.mark.parametrize("level", LEVELS)
@pytest.mark.parametrize("horizon", ["1e8", "1e18"])
def test_a_changed_play_is_found(bwmj, level, horizon):
    bwmj("run", "figure-1", "--horizon", horizon, "--trace", "run.jsonl")
    lines = Path("run.jsonl").read_text().splitlines(keepends=True)
    place = [i for i, line in enumerate(lines) if '"play"' in line][-3]
    lines[place] = json.dumps(json.loads(lines[place]) | {"action": 0.99}) + "\n"
    Path("bad.jsonl").write_text("".join(lines))
    ran = bwmj("check", "bad.jsonl", "--level", level)
    assert ran.code == 1
    assert "played    α = 0.99 " in ran.out
    assert f"line {place + 1}" in ran.out


@pytest.mark.parametrize("cut", [0, 9])
def test_a_cut_off_trace_is_partial(bwmj, trace, cut):
    Path("cut.jsonl").write_text("".join(trace[:40]) + trace[40][:cut])
    ran = bwmj("check", "cut.jsonl", "--json")
    assert (ran.code, json.loads(ran.out)["partial"]) == (0, True)
    assert "partial: " in bwmj("check", "cut.jsonl").out
    assert not json.loads(bwmj("check", "run.jsonl", "--json").out)["partial"]


@pytest.mark.parametrize("lines", [0, 1])
def test_nothing_to_check_is_inconclusive(bwmj, trace, lines):
    Path("empty.jsonl").write_text("".join(trace[:lines]))
    assert bwmj("check", "empty.jsonl").code == 3


def test_a_trace_may_hold_several_cases(bwmj, trace):
    Path("two.jsonl").write_text("".join(trace + trace[:1] + trace[3:]))
    ran = bwmj("check", "two.jsonl", "--json")
    assert [case["outcome"] for case in json.loads(ran.out)["cases"]] == ["pass", "fail"]


@pytest.mark.parametrize(
    ("place", "line"),
    [
        (4, "oops\n"),
        (2, '{"type": "feedback", "total": 1e9}\n'),
        (0, '{"type": "start", "horizon": -1}\n'),
        (0, "\x00\x00\n"),
        (-1, "oops\n"),
    ],
)
def test_one_bad_line_costs_only_its_case(bwmj, trace, place, line):
    damaged = trace.copy()
    damaged[place] = line
    Path("three.jsonl").write_text("".join(trace + damaged + trace))
    ran = bwmj("check", "three.jsonl", "--junit", "report.xml")
    assert (ran.code, "2 pass" in ran.out) == (2, True)
    assert f"three.jsonl: line {len(trace) + place % len(trace) + 1}: " in ran.err
    tests = ElementTree.parse("report.xml").findall(".//testcase")
    assert " ".join(test[0].tag if len(test) else "pass" for test in tests) == "pass error pass"


def test_a_failure_outranks_a_bad_line(bwmj, trace):
    Path("two.jsonl").write_text("".join([*trace[:3], "oops\n", *trace[:1], *trace[3:]]))
    ran = bwmj("check", "two.jsonl")
    assert (ran.code, "line 4: not valid JSON" in ran.err) == (1, True)


@pytest.mark.parametrize(
    ("edit", "code", "cause"),
    [
        (lambda t: t[1:], 2, "line 1: a trace must begin"),
        (lambda t: t[:2] + t[3:], 2, "line 3: the play before this one has no feedback"),
        (lambda t: t[:1] + t[2:], 2, "line 2: this feedback answers no play"),
        (lambda t: t + t[1:2], 2, "after its case has ended"),
        (lambda t: [*t[:4], "oops\n", *t[4:]], 2, "line 5: not valid JSON"),
        (lambda t: [*t[:2], '{"type": "feedback", "total": 1e9}\n'], 2, "line 3: total: is above"),
        (lambda t: [t[0].replace('"protocol": 1', '"protocol": 2')], 2, "protocol: this release"),
        (lambda t: [t[0], '{"type": "play", "action": 2, "rounds": 1}\n'], 1, "outside [0, 1]"),
    ],
)
def test_a_broken_trace(bwmj, trace, edit, code, cause):
    Path("bad.jsonl").write_text("".join(edit(trace)))
    ran = bwmj("check", "bad.jsonl")
    assert ran.code == code
    assert cause in ran.out + ran.err


@pytest.mark.parametrize("learner", ["zoom", "grid-ucb", "search-then-ucb"])
def test_a_trace_of_another_learner_is_called_so(bwmj, learner):
    bwmj("run", "figure-1", "--horizon", "1e4", "--learner", learner, "--trace", "run.jsonl")
    ran = bwmj("check", "run.jsonl")
    assert (ran.code, "looks like another learner" in ran.out) == (1, True)


def test_a_trace_fits_its_schema(trace):
    validator = jsonschema.Draft202012Validator(schema("trace"))
    assert all(validator.is_valid(json.loads(line)) for line in trace[:60])
    assert not validator.is_valid({"type": "play", "action": 2, "rounds": 1})
