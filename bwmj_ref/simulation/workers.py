"""Jobs on several cores, with results in order and no process left behind.

`multiprocessing.Pool` waits for ever on a job whose worker was killed, and `concurrent.futures`
can neither stop a running job nor fork afresh for each. Here every worker has a pipe of its own,
so its death is seen at once, as the end of that pipe. Workers are forks, so only results and errors
need to pickle. Where there is no fork, the jobs run in this process.
"""

import multiprocessing
import os
import signal
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any, TypeVar

Job = TypeVar("Job")
Result = TypeVar("Result")

_GRACE = 2.0  # Seconds for a worker to unwind, and so to end programs of its own.
_STOPS = {signal.SIGINT, signal.SIGTERM}


class WorkerLost(ChildProcessError):
    """A worker ended before its job did."""


@contextmanager
def in_workers(
    work: Callable[[Job], Result],
    jobs: Sequence[Job],
    workers: int | None = None,
    *,
    fresh: bool = False,
    describe: Callable[[Job], str] = str,
) -> Iterator[Iterator[Result]]:
    """Like `map(work, jobs)`, on one process a core. Leaving the block ends the workers.

    With `fresh`, each job gets a new fork of this process. `describe` names a job in `WorkerLost`.
    """
    count = min(workers or os.cpu_count() or 1, len(jobs))
    if not hasattr(os, "fork") or (count <= 1 and not fresh):
        yield map(work, jobs)
        return
    processes: dict[Connection, BaseProcess] = {}

    def results() -> Iterator[Result]:
        busy: dict[Connection, int] = {}
        finished: dict[int, tuple[Result, Exception | None]] = {}
        started = 0
        for due in range(len(jobs)):
            while due not in finished:
                while started < len(jobs) and len(busy) < count:
                    idle = next((pipe for pipe in processes if pipe not in busy), None)
                    pipe = idle or _start(processes, lambda index: work(jobs[index]))
                    with suppress(ConnectionError):  # A dead worker is reported below.
                        pipe.send(started)
                    busy[pipe], started = started, started + 1
                ready = wait(list(busy))
                for pipe in [pipe for pipe in busy if pipe in ready]:
                    index = busy.pop(pipe)
                    try:
                        finished[index] = pipe.recv()
                    except (EOFError, OSError):
                        raise _lost(processes[pipe], describe(jobs[index])) from None
                    if fresh:
                        _end({pipe: processes.pop(pipe)})
            result, error = finished.pop(due)
            if error is not None:
                raise error
            yield result

    try:
        yield results()
    finally:
        _end(processes)


def _start(processes: dict[Connection, BaseProcess], work: Callable[[int], Any]) -> Connection:
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()
    process = context.Process(target=_serve, args=(theirs, work), daemon=True)
    # Signals wait until the worker is on record here, and has set its own handlers.
    before = signal.pthread_sigmask(signal.SIG_BLOCK, _STOPS)
    try:
        process.start()
        processes[ours] = process
    finally:
        theirs.close()
        signal.pthread_sigmask(signal.SIG_SETMASK, before)
    return ours


def _serve(pipe: Connection, work: Callable[[int], Any]) -> None:
    # To its parent it stays a daemon. One that knows it is refuses to start processes of its own.
    multiprocessing.current_process().daemon = False
    # Ctrl-C is the parent's to handle. SIG_IGN would be inherited by programs that a job runs.
    signal.signal(signal.SIGINT, lambda *_: None)
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    threading.Thread(target=_end_with_parent, daemon=True).start()
    signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOPS)
    while True:
        index = pipe.recv()
        try:
            pipe.send((work(index), None))
        except Exception as error:
            error.add_note(f"In the worker: {traceback.format_exc()}")
            pipe.send((None, error))


def _end_with_parent() -> None:
    """A parent that is killed outright cannot end its workers."""
    parent = multiprocessing.parent_process()
    assert parent is not None
    parent.join()
    os.kill(os.getpid(), signal.SIGTERM)
    time.sleep(_GRACE)
    os._exit(1)


def _end(processes: dict[Connection, BaseProcess]) -> None:
    for process in processes.values():
        process.terminate()
    deadline = time.monotonic() + _GRACE
    for pipe, process in processes.items():
        process.join(max(0, deadline - time.monotonic()))
        process.kill()
        process.join()
        pipe.close()


def _lost(process: BaseProcess, job: str) -> WorkerLost:
    process.join(_GRACE)
    code = process.exitcode or 0
    how = f"was ended by signal {-code}" if code < 0 else f"exited with code {code}"
    hint = "; the machine may be out of memory" if code == -signal.SIGKILL else ""
    return WorkerLost(f"the worker process for {job} {how}{hint}")
