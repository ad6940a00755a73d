"""A running program, as lines in and lines out.

Nothing here blocks: one deadline covers writing a reply and reading the next play, while standard
error is drained. The program gets its own process group, which is killed as a whole.
"""

import os
import select
import signal
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from io import FileIO
from time import monotonic

from bwmj_ref.checks.drivers.driver import Broken
from bwmj_ref.checks.findings import Finding
from bwmj_ref.formats.text import MAX_LINE
from bwmj_ref.model.errors import InputError, plain, quoted

MAX_STDERR = 64 * 2**20  # Between two plays. A chatty learner that makes progress is fine.
_TAIL = 1500
_GRACE = 0.5
_GLANCE = 0.0002


def require_posix() -> None:
    needs = ((os, "killpg"), (os, "set_blocking"), (signal, "SIGKILL"))
    if os.name != "posix" or sys.platform.startswith("win") or not all(hasattr(*n) for n in needs):
        raise InputError(
            "running a learner as a program needs a POSIX system, such as Linux, macOS or WSL; "
            "here, use bwmj check, bwmj vectors or bwmj_ref.testing"
        )


class Process:
    """A child process. `output` holds what it has written and nobody has yet taken."""

    def __init__(self, command: Sequence[str], timeout: float) -> None:
        require_posix()
        # The end that the child reads stays open here too, as macOS can tell only from that end
        # what waits in a pipe.
        pipe, (theirs, ours) = subprocess.PIPE, os.pipe()
        self._unread, self.stdin = FileIO(theirs), FileIO(ours, "w")
        try:
            self.child = child = subprocess.Popen(
                command, bufsize=0, stdin=theirs, stdout=pipe, stderr=pipe, start_new_session=True
            )
        except OSError as error:
            self._unread.close()
            self.stdin.close()
            raise InputError(
                f"cannot run {quoted(command[0])}: {error.strerror}; give the command as you "
                "would type it: after --, unquoted, and for --program as one quoted string"
            ) from None
        assert child.stdout
        assert child.stderr
        self.stdout = child.stdout.fileno()
        self.open = [self.stdout, child.stderr.fileno()]
        os.set_blocking(self.stdin.fileno(), False)
        self.output, self.unsent, self.tail = bytearray(), bytearray(), b""
        self.timeout, self.deadline, self.noise = timeout, 0.0, 0

    def send(self, lines: bytes) -> None:
        self.unsent += lines
        self.renew_deadline()
        self._write()

    def renew_deadline(self) -> None:
        self.deadline, self.noise = monotonic() + self.timeout, 0

    def line(self) -> bytes:
        """The next line, with its end."""
        searched, overdue = 0, False
        while (end := self.output.find(b"\n", searched)) < 0:
            searched = len(self.output)
            if searched > MAX_LINE:
                raise Broken(Finding("endless-line", f"sent over {MAX_LINE >> 20} MiB on one line"))
            if self.noise > MAX_STDERR:
                problem = f"wrote over {MAX_STDERR >> 20} MiB to standard error without a play"
                raise Broken(Finding("stderr-flood", problem))
            if self.stdout not in self.open:
                raise Broken(self._death())
            if overdue:
                self.check_deadline()
            left = self.deadline - monotonic()
            overdue = left <= 0  # Look once more: the slow one may have been us.
            self._pump(min(left, _GRACE))
            # A child that it left behind may keep the pipe open after it has gone.
            if len(self.output) == searched and self.child.poll():
                raise Broken(self._death())
        line = bytes(self.output[: end + 1])
        del self.output[: end + 1]
        return line

    def check_deadline(self) -> None:
        if monotonic() < self.deadline:
            return
        hint = "if it is only slow, raise --timeout"
        if self.output.strip():
            hint = f"it never ended the line {quoted(self.output[:80].decode('utf-8', 'replace'))}"
        elif self.noise > 2**20:
            hint = "it kept flooding standard error"
        else:
            self.finish()
            if self.output.strip():
                hint = "its output came only once its input ended: flush after every line"
            else:
                hint = f"it hangs, or does not flush its output; {hint}"
        raise Broken(Finding("timeout", f"sent no play for {self.timeout:g} s", hint=hint))

    def let_it_read(self) -> None:
        """Give it a moment to take what was sent, as some programs take a read for one message."""
        from fcntl import ioctl  # These two exist only on POSIX.
        from termios import FIONREAD

        patience = monotonic() + _GRACE
        with suppress(OSError):  # Not every system can say what waits in a pipe.
            while any(ioctl(self._unread.fileno(), FIONREAD, bytes(4))):
                if monotonic() > patience or self.child.poll() is not None:
                    return
                self._pump(_GLANCE)

    def stderr(self) -> str:
        self._pump(0)
        text = self.tail.decode("utf-8", "replace")
        return plain(text.replace("\r\n", "\n").expandtabs(4).strip())

    def finish(self) -> None:
        """End its input, and give it a moment to exit by itself."""
        self.unsent.clear()
        self.stdin.close()
        self.deadline = monotonic() + _GRACE
        while self.open and monotonic() < self.deadline:
            self._pump(self.deadline - monotonic())

    def kill(self) -> None:
        self.stdin.close()
        self._unread.close()
        with self.child, suppress(ProcessLookupError, PermissionError):  # Closes and reaps it.
            os.killpg(self.child.pid, signal.SIGKILL)

    def _write(self) -> None:
        with suppress(BlockingIOError):
            del self.unsent[: os.write(self.stdin.fileno(), self.unsent)]

    def _pump(self, wait: float) -> None:
        writing = [self.stdin] if self.unsent else []
        readable, writable, _ = select.select(self.open, writing, [], max(wait, 0))
        if writable:
            self._write()
        for stream in readable:
            data = os.read(stream, 2**16)
            if not data:
                self.open.remove(stream)
            elif stream == self.stdout:
                self.output += data
            else:
                self.tail, self.noise = (self.tail + data)[-_TAIL:], self.noise + len(data)

    def _death(self) -> Finding:
        self.finish()
        try:
            status = self.child.wait(_GRACE)
        except subprocess.TimeoutExpired:
            return Finding("crash", "closed its standard output")
        if status < 0:
            return Finding("crash", f"was killed by signal {-status} ({signal.strsignal(-status)})")
        hint = "" if status else "it must play until it is sent `stop`"
        return Finding("crash", f"exited with status {status}", hint=hint)
