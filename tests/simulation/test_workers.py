"""The pool keeps the order, reports a lost worker, and leaves no process behind."""

import multiprocessing
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from support import ROOT, heed_ctrl_c

from bwmj_ref.model.errors import InputError
from bwmj_ref.simulation.workers import WorkerLost, in_workers


def gathered(work, jobs, workers=2, **options):
    try:
        with in_workers(work, jobs, workers, **options) as results:
            return list(results)
    finally:
        assert multiprocessing.active_children() == []


def test_results_come_in_order():
    delays = [0.1, 0, 0.02, 0]
    assert gathered(lambda delay: time.sleep(delay) or delay, delays) == delays
    assert gathered(abs, []) == gathered(abs, [], fresh=True) == []


@pytest.mark.parametrize(
    ("workers", "fresh", "processes"), [(1, False, 0), (2, False, 2), (1, True, 4), (2, True, 4)]
)
def test_how_many_processes_work(workers, fresh, processes):
    seen = gathered(lambda _: os.getpid(), range(4), workers, fresh=fresh)
    assert len(set(seen) - {os.getpid()}) == processes


@pytest.mark.parametrize("fresh", [False, True])
@pytest.mark.parametrize(
    ("end", "cause"),
    [
        (lambda: os.kill(os.getpid(), signal.SIGKILL), "was ended by signal 9"),
        (lambda: os._exit(3), "exited with code 3"),
    ],
)
def test_a_lost_worker_is_an_error_at_once(end, cause, fresh):
    with pytest.raises(WorkerLost, match=f"the worker process for second {cause}"):
        gathered(
            lambda job: end() if job == "second" else time.sleep(999),
            ["first", "second"],
            fresh=fresh,
        )


def test_an_error_in_a_job_is_raised_in_its_turn():
    def work(job):
        if job:
            raise InputError("bad job")

    with in_workers(work, [0, 1], 2) as results:
        assert next(results) is None
        with pytest.raises(InputError, match="bad job"):
            next(results)


PARENT = """
import os, time
from bwmj_ref.simulation.workers import in_workers

def work(job):
    try:
        os.write(1, b"began\\n")
        time.sleep(999)
    finally:
        os.write(1, b"unwound\\n")

with in_workers(work, [0, 1], 2) as results:
    list(results)
"""


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM, signal.SIGKILL])
def test_workers_unwind_and_end_with_their_parent(stop):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "text": True}
    command = [sys.executable, "-c", PARENT]
    with subprocess.Popen(command, cwd=ROOT, preexec_fn=heed_ctrl_c, **pipes) as parent:
        assert [parent.stdout.readline() for _ in range(2)] == ["began\n"] * 2
        parent.send_signal(stop)
        assert parent.stdout.read() == "unwound\n" * 2  # Returns once no worker holds the pipe.


FORKING = """
import multiprocessing
from bwmj_ref import OnlineLearner

def learner(horizon, payoff):
    helper = multiprocessing.get_context("fork").Process(target=int)
    helper.start()
    helper.join()
    return OnlineLearner(horizon, payoff)
"""


@pytest.mark.parametrize(
    "command",
    [
        "compare figure-1 --horizons 100,300 --seeds 2 --learners zoom",
        "stress --horizon 200 --budget 27 --max-regret 100",
    ],
)
def test_a_result_does_not_depend_on_the_workers_though_the_learner_starts_a_process(bwmj, command):
    Path("forking.py").write_text(FORKING)
    flags = "--factory", "forking.py:learner", "--json", "--workers"
    one, two = (bwmj(*command.split(), *flags, count) for count in (1, 2))
    assert one.code == 0
    assert (two.code, two.out) == (0, one.out)
