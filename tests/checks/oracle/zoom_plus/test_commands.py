"""`conform`, `check` and `vectors`, with `--algorithm zoom-plus`."""

import json
import shlex
import shutil
from pathlib import Path

import jsonschema
import pytest
import zoom_ports as ports
from doubles import Learner as RjiOs
from support import ROOT, follows

from bwmj_ref.formats.schemas import schema

ZOOM = "--algorithm", "zoom-plus"
PORT = ROOT / "examples" / "zoom_plus.js"
needs_node = pytest.mark.skipif(not shutil.which("node"), reason="node is not installed")


@needs_node
def test_the_example_passes(bwmj):
    ran = bwmj("conform", *ZOOM, "--", "node", PORT)
    assert (ran.code, "not reached" in ran.out) == (0, False)
    few = "--case", "ties-*", "--case", "figure-1-short"
    assert bwmj("conform", *ZOOM, *few, "--", "node", PORT, "--round-by-round").code == 0


@needs_node
@pytest.mark.parametrize("pace", [[], ["--round-by-round"]])
def test_a_failure_is_saved_and_its_commands_repeat_it(bwmj, pace):
    Path("port.js").write_text(PORT.read_text().replace("[0, 2, 16]", "[0, 2]"))
    ran = bwmj("conform", *ZOOM, "--json", "--case", "ties-*", "--", "node", "port.js", *pace)
    findings = [case["finding"] for case in json.loads(ran.out)["cases"] if case["finding"]]
    assert (ran.code, "lacks the window of 16 widths" in findings[0]["hint"]) == (1, True)
    for command in ("replay", "retest"):
        again = bwmj(*shlex.split(findings[0][command])[1:])
        assert (again.code, f"✗ {findings[0]['rule']}" in again.out) == (1, True)


@pytest.mark.parametrize("horizon", ["1", "2", "1e6", "1e12"])
def test_a_run_of_the_shipped_learner_passes(bwmj, horizon):
    bwmj("run", "figure-1", "--horizon", horizon, "--learner", "zoom-plus", "--trace", "t.jsonl")
    assert bwmj("check", "t.jsonl", *ZOOM).code == 0
    if horizon == "1e6":
        assert "pass --algorithm zoom-plus" in bwmj("check", "t.jsonl").out


def write_log(learner, plays, row="{0},{1},{2}", header="action,rounds,total"):
    learner, lines = learner(10**6, (1.0, 0.0)), [header]
    for _ in range(plays):
        action, rounds = asked if isinstance(asked := learner.ask(), tuple) else (asked, 1)
        total = rounds * (0.25 if action < 0.3 else 0.75)
        learner.tell(total)
        lines.append(row.format(action, rounds, total))
    Path("log.csv").write_text("\n".join(lines))


def checked(bwmj, *flags):
    return bwmj("check", "log.csv", *ZOOM, "--horizon", "1e6", *flags)


@pytest.mark.parametrize(
    ("learner", "layout"), [(ports.Plain, ()), (ports.RoundByRound, ("{0},{2}", "action,feedback"))]
)
def test_a_table_of_blocks_or_of_rounds_passes(bwmj, learner, layout):
    write_log(learner, 600, *layout)
    ran = checked(bwmj)
    assert (ran.code, ran.err, "no decision" in ran.out) == (0, "", False)
    wrong = bwmj("check", "log.csv", *ZOOM, "--horizon", "1e9")
    assert (wrong.code, "check that --horizon" in wrong.out) == (1, True)


def test_a_log_too_short_for_any_decision_says_so(bwmj):
    write_log(ports.Plain, 4)
    assert "no decision was checked" in checked(bwmj).out


def test_rounded_actions_are_named_and_then_judged(bwmj):
    write_log(ports.Plain, 400, "{0:.4f},{1},{2}")
    ran = checked(bwmj)
    assert (ran.code, "pass --action-digits 4" in ran.err) == (2, True)
    assert checked(bwmj, "--action-digits", 4).code == 0


def test_actions_too_coarse_to_tell_cells_apart_are_no_failure(bwmj):
    write_log(ports.Plain, 500, "{0:.1f},{1},{2}")
    assert checked(bwmj, "--action-digits", 1).code in (0, 3)


def test_a_log_of_rji_os_is_told_so(bwmj):
    write_log(RjiOs, 6)
    ran = checked(bwmj)
    assert (ran.code, "pass --algorithm rji-os" in ran.out) == (1, True)


def test_every_vector_fits_a_port_of_the_stated_precision(bwmj):
    assert bwmj("vectors", "vectors", *ZOOM).code == 0
    vectors = [json.loads(path.read_text()) for path in Path("vectors").iterdir()]
    jsonschema.validate(json.loads(Path("vectors/ties-steady.json").read_text()), schema("vector"))
    assert not any(vector["exact_only"] for vector in vectors)
    assert all(follows(vector, ports.Sloppy) for vector in vectors)
    assert not all(follows(vector, ports.coarse(24)) for vector in vectors)
