"""`bwmj conform` as users run it: on the examples, and with its flags."""

import json
import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from support import EXAMPLE, ROOT, as_program

SOAK = bool(os.environ.get("BWMJ_SOAK"))


def _tool(name):
    """CI must have it; a developer's machine need not."""
    if shutil.which(name) is None and not os.environ.get("CI"):
        pytest.skip(f"{name} is not installed")
    return name


@pytest.mark.parametrize("language", ["python", "javascript", "c"])
def test_the_examples_pass(bwmj, language):
    command = EXAMPLE
    if language == "javascript":
        command = [_tool("node"), ROOT / "examples" / "learner.js"]
    elif language == "c":
        flags = ["-O2", "-Wall", "-Werror", "-o", "learner", "-lm"]
        subprocess.run([_tool("cc"), ROOT / "examples" / "learner.c", *flags], check=True)
        command = ["./learner"]
    solved = [] if SOAK else ["--case=[!egm]*"]  # All but the long runs on random instances.
    ran = bwmj("conform", "--json", *solved, "--", *command)
    report = json.loads(ran.out)
    assert (ran.code, {case["outcome"] for case in report["cases"]}) == (0, {"pass"})
    assert all(report["branches"].values())
    assert not Path("failures").exists()


@pytest.mark.parametrize("language", ["python", "javascript"])
def test_the_round_by_round_examples_pass(bwmj, language):
    command = [sys.executable, ROOT / "examples" / "round_by_round.py"]
    if language == "javascript":
        command = [_tool("node"), ROOT / "examples" / "learner.js", "--round-by-round"]
    some = [] if SOAK else ["--case=cut-random", "--case=split-*-short"]
    report = json.loads(bwmj("conform", "--json", *some, "--", *command).out)
    assert report["verdict"] == "pass"
    assert sum(case["plays"] for case in report["cases"]) > 60_000


def test_state_left_over_is_named_and_its_retest_brings_it_about(bwmj):
    command = as_program("", learner="faulty(FAULTS['leaves-left-over'])")
    ran = bwmj("conform", "--json", "--fail-fast", "--", *command)
    [finding] = [case["finding"] for case in json.loads(ran.out)["cases"] if case["finding"]]
    assert "left over from the case before" in finding["hint"]
    assert bwmj(*shlex.split(finding["retest"])[1:]).code == 1


def test_shards_share_out_the_suite(bwmj):
    def names(*flags):
        ran = bwmj("conform", "--json", "--max-horizon", "1e5", *flags, "--", *EXAMPLE)
        return [case["name"] for case in json.loads(ran.out)["cases"]]

    assert sorted(name for i in (1, 2, 3) for name in names("--shard", f"{i}/3")) == sorted(names())


def test_a_stale_known_failure_fails_the_run(bwmj):
    Path("known.txt").write_text("# Comments are fine.\nhorizon-2  # Here too.\n")
    ran = bwmj("conform", "--max-horizon", "100", "--known-failures", "known.txt", "--", *EXAMPLE)
    assert ran.code == 1
    assert "stale-known-failure" in ran.out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--", "./no-such-program"], "cannot run './no-such-program'"),
        ([], "name the program"),
        (["--shard", "3/2", "--", "true"], "--shard"),
        (["--case", "nope", "--", "true"], "no case 'nope'"),
        (["--junit", "no/such.xml", "--", "true"], "folder does not exist"),
    ],
)
def test_bad_usage(bwmj, arguments, cause):
    ran = bwmj("conform", *arguments)
    assert ran.code == 2
    assert cause in ran.err
