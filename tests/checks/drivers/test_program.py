"""A learner that is a program: the ways that it may read and write, and how it may misbehave."""

import json
import os
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path
from xml.etree import ElementTree

import pytest
from support import BWMJ, EXAMPLE, as_program, heed_ctrl_c

from bwmj_ref.checks.drivers.program import Program
from bwmj_ref.checks.oracle.cases.suite import STYLES, generated, suite
from bwmj_ref.checks.oracle.exchange import drive

SOAK = bool(os.environ.get("BWMJ_SOAK"))

CASES = {case.name: case for case in suite("steps")}


READERS = {
    "a message a read": "lines = iter(lambda: os.read(0, 65536), b'')",
    "a new buffer a line": "lines = iter(lambda: open(0, closefd=False).readline(), '')",
    "polls, but buffers": (
        "lines = iter(lambda: select.select([0], [], []) and sys.stdin.readline(), '')"
    ),
    "drops a split line": (
        "lines = (x for b in iter(lambda: os.read(0, 4000), b'') for x in b.splitlines() "
        "if x[:1] + x[-1:] == b'{}')"
    ),
}


@pytest.mark.parametrize("reader", READERS)
def test_a_program_that_cannot_take_replies_ahead_gets_them_in_lockstep(reader):
    with Program(as_program("cut='rounds'", READERS[reader]), timeout=60) as program:
        program.patience_ahead = 0.5
        for name in ("horizon-2", "horizon-970", "horizon-100", "horizon-971"):
            assert drive(program, CASES[name], "steps").result.outcome == "pass"
        assert program.has_choked


@pytest.mark.parametrize(
    ("learner", "is_regular"),
    [
        ("Learner", True),
        ("functools.partial(Learner, ends='turns')", True),
        # It changes its pace in mid-batch, and would notice a total meant for another play.
        ("faulty(('repeat(1, n)', '[2] * 50 + [1] * (n - 100)'))", False),
        ("faulty(('repeat(1, n)', '[1] * (n - 100) + [100]'))", False),
    ],
)
def test_replies_are_written_ahead_for_as_long_as_the_plays_bear_it_out(learner, is_regular):
    with Program(as_program("cut='rounds'", learner=learner), timeout=60) as program:
        case = CASES["split-above-short" if is_regular else "split-below-short"]
        result = drive(program, case, "steps").result
        assert (result.outcome, result.branches["split"] > 0) == ("pass", is_regular)
        assert (program.lockstep, program.has_choked) == (not is_regular, False)


def test_plays_that_differ_only_in_an_unknown_key_are_still_answered_ahead():
    counting = (
        "import itertools; count, write = itertools.count(), sys.stdout.write; lines = sys.stdin\n"
        "sys.stdout.write = lambda line: write(f'{line[:-2]}, \"t\": {next(count)}}}\\n')"
    )
    with Program(as_program("cut='rounds'", counting), timeout=60) as program:
        assert drive(program, CASES["horizon-3000"], "steps").result.outcome == "pass"
        assert not program.lockstep


def test_a_fault_is_found_at_the_same_play_ahead_and_in_lockstep():
    command = as_program("cut='rounds'", learner="faulty(FAULTS['floor'])")
    for lockstep in (False, True):
        with Program(command, 60, lockstep) as program:
            result = drive(program, CASES["horizon-970"], "steps").result
            assert (result.finding.rule, result.plays) == ("batch-size", 485)
            assert program.lockstep == lockstep


def test_a_crash_in_mid_batch_is_not_taken_for_a_way_of_reading():
    crashing = "faulty((ADD, ADD + '; done += 1; assert done < 300'))"
    with Program(as_program("cut='rounds'", learner=crashing), timeout=60) as program:
        result = drive(program, CASES["horizon-970"], "steps").result
    assert (result.finding.rule, result.plays) == ("crash", 300)
    assert "AssertionError" in result.stderr


def test_a_program_may_exit_after_each_case(bwmj):
    cases = "--case=horizon-9*", "--case=leftovers-split"
    assert bwmj("conform", *cases, "--", *as_program("", once=True)).code == 0
    ran = bwmj("conform", *cases, "--", *as_program("", once="True); sys.exit(3"))
    assert (ran.code, "exited with status 3" in ran.out) == (1, True)
    assert "or exit with status 0" in ran.out


@pytest.mark.skipif(not SOAK, reason="it starts a program for each of 2,000 cases")
def test_nor_does_that_raise_an_alarm_on_generated_cases():
    with Program(as_program("", once=True), timeout=60) as program:
        for seed in range(2000):
            case = generated("", seed, int(2 ** (seed % 300 / 10)), STYLES[seed % 4])
            assert (seed, drive(program, case, "steps").result.outcome) == (seed, "pass")


@pytest.mark.parametrize("missing", ["killpg", "set_blocking"])
def test_a_system_that_cannot_run_programs_is_told_so(bwmj, monkeypatch, missing):
    monkeypatch.delattr(os, missing)
    ran = bwmj("conform", "--", *EXAMPLE)
    assert (ran.code, "needs a POSIX system" in ran.err) == (2, True)
    assert bwmj("conform", "--list").code == 0


def _play(action="0", rounds="1"):
    line = f'{{"type": "play", "action": {action}, "rounds": {rounds}}}'
    return f"print({line!r}, flush=True); input()"


MISBEHAVIOURS = {
    "crash": ("1 / 0", "crash", "exited with status 1"),
    "signal": ("os.kill(os.getpid(), 11)", "crash", "signal 11"),
    "quits": ("pass", "crash", "exited with status 0"),
    "closes its output": ("os.close(1); time.sleep(60)", "crash", "closed its standard output"),
    "hang": ("time.sleep(60)", "timeout", "it hangs"),
    "never flushes": (
        "sys.stdout = open(1, 'w'); print('{}'); sys.stdin.read()",
        "timeout",
        "flush after",
    ),
    "no newline": ("os.write(1, b'{}'); input()", "timeout", "never ended the line"),
    "blank lines": ("while True: print(flush=True)", "timeout", "sent no play"),
    "banner": ("print('Welcome!', flush=True); input()", "protocol", "belongs on standard error"),
    "broken JSON": ("print('{\"type\": ', flush=True); input()", "protocol", "not valid JSON"),
    "binary": ("os.write(1, b'\\xff\\x00\\x1b[2J]]>\\n'); input()", "protocol", "not valid JSON"),
    "NaN": (_play("NaN"), "protocol", "action: 'NaN' is not a finite number"),
    "outside": (_play("1.5"), "protocol", "action: '1.5' is outside [0, 1]"),
    "huge exponent": (_play("1e-999999999"), "protocol", "exponent past the limit"),
    "zero rounds": (_play(rounds="0"), "protocol", "rounds: must be a whole number"),
    "endless line": ("while True: os.write(1, b'x' * 2**20)", "endless-line", "on one line"),
    "endless notes": (
        'while True: print(\'{"type": "epoch"}\')',
        "endless-notes",
        "without a play",
    ),
    "flood": ("while True: os.write(2, b'last words' * 10**5)", "stderr-flood", "standard error"),
}


def _script(body):
    """It leaves a child behind, and writes escapes and markup to standard error."""
    prologue = [
        "import os, subprocess, sys, time",
        "child = subprocess.Popen(['sleep', '60'], stdin=-3, stdout=-3, stderr=-3)",
        "print(os.getpid(), child.pid, file=open('pids', 'a'), flush=True)",
        "print('\\x1b[31m<&\\x00 last words', file=sys.stderr, flush=True)",
        "input()",
    ]
    Path("program.py").write_text("\n".join([*prologue, body]))
    return [sys.executable, "-S", "program.py"]


def _wait_for(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def _is_running(pid):
    try:
        os.kill(pid, 0)
        return ") Z " not in Path(f"/proc/{pid}/stat").read_text()
    except OSError:
        return False


def _none_is_left():
    return not any(_is_running(int(pid)) for pid in Path("pids").read_text().split())


@pytest.mark.parametrize("name", MISBEHAVIOURS)
def test_misbehaviour_gets_a_verdict(bwmj, name):
    body, rule, cause = MISBEHAVIOURS[name]
    timeout = 1.5 if rule == "timeout" else 60
    ran = bwmj("conform", "--timeout", timeout, "--junit", "report.xml", "--", *_script(body))
    assert ran.code == 1
    assert ran.out.startswith(f"✗ {rule}: ")
    assert cause in ran.out
    assert "last words" in ran.out
    assert all(c.isprintable() for c in ran.out.replace("\n", ""))
    report = ElementTree.parse("report.xml")
    assert cause in report.find(".//failure").text
    assert len(report.findall(".//testcase")) == len(bwmj("conform", "--list").out.splitlines())
    _wait_for(_none_is_left)


def test_the_replay_command_of_a_crash_runs_that_case(bwmj):
    ran = bwmj("conform", "--json", "--seed", 3, "--", *_script("1 / 0"))
    first = json.loads(ran.out)["cases"][0]
    again = bwmj("conform", "--json", *shlex.split(first["finding"]["replay"])[2:])
    assert json.loads(again.out)["cases"] == [first]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_leaves_no_process_and_no_traceback(bwmj, number):
    command = [*BWMJ, "conform", "--timeout", "60", "--", *_script("time.sleep(60)")]
    with subprocess.Popen(command, stderr=subprocess.PIPE, preexec_fn=heed_ctrl_c) as process:
        _wait_for(lambda: Path("pids").exists() and Path("pids").read_text())
        process.send_signal(number)
        assert (process.stderr.read(), process.wait()) == (b"", 128 + number)
    _wait_for(_none_is_left)


def test_a_chatty_learner_passes(bwmj):
    noisy = (
        Path(EXAMPLE[1])
        .read_text()
        .replace(
            "def send(**message):", "def send(**message):\n    print('x' * 10**5, file=sys.stderr)"
        )
    )
    Path("noisy.py").write_text(noisy)
    assert bwmj("conform", "--max-horizon", "1e4", "--", sys.executable, "noisy.py").code == 0
