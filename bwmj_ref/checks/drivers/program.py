"""A learner that is another program, and speaks protocol 1 over two pipes.

In mid-batch, waking each side for each line would cost more than the learner does. So the replies
are written ahead, and the plays that come back are compared with the expected ones as plain bytes.
"""

from collections import deque
from collections.abc import Sequence
from dataclasses import replace
from itertools import cycle
from time import sleep
from typing import Self

from bwmj_ref.checks.drivers.driver import Broken, Misled, Move, check_notes
from bwmj_ref.checks.drivers.process import Process
from bwmj_ref.checks.findings import Finding
from bwmj_ref.formats import messages
from bwmj_ref.formats.documents import parse_json
from bwmj_ref.formats.fields import tagged
from bwmj_ref.model.actions import Payoff
from bwmj_ref.model.errors import InputError, quoted
from bwmj_ref.model.learner import Play
from bwmj_ref.model.numbers import Number, ratio
from bwmj_ref.simulation.entrants import TIMEOUT

_AFTER_STOP = "after `stop` it must forget the case and wait for a `start`, or exit with status 0"
_NAP = 0.001  # Long enough for a few hundred plays to gather, and too short to fill a pipe.
_WORTH_A_NAP = 200


class Program:
    """A driver that starts its program when it is first needed, and again after `reset`.

    Leaving its `with` block ends the program. Without `reads_notes`, notes may come empty.
    """

    def __init__(
        self,
        command: Sequence[str],
        timeout: float = TIMEOUT,
        lockstep: bool = False,
        reads_notes: bool = True,
    ) -> None:
        self.command, self.timeout = command, timeout
        self.lockstep, self.reads_notes = lockstep, reads_notes
        self.running: Process | None = None
        self.recent: deque[tuple[bytes, Play]] = deque(maxlen=2)
        self.held: Move | Broken | None = None  # What ended `repeat`, for `receive` to give.
        self.reopening = b""  # A start sent after an earlier case, and not yet answered.
        self.is_ahead = False
        self.has_choked = False  # On replies written ahead, so it gets no more of them.
        self.patience_ahead = min(timeout, TIMEOUT)  # A wait that long only means lockstep.

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, *_: object) -> None:
        try:
            if kind is None and self.running is not None:
                self.running.finish()
        finally:
            self.reset()

    @property
    def process(self) -> Process:
        if self.running is None:
            self.running = Process(self.command, self.timeout)
        return self.running

    def start(self, horizon: int, payoff: Payoff) -> None:
        line = messages.start_line(horizon, payoff).encode()
        if self.running is not None:
            self.running.let_it_read()
            self.reopening = line
        self.process.send(line)

    def receive(self) -> Move:
        held, self.held = self.held, None
        if isinstance(held, Broken):
            raise held
        opening, self.reopening = self.reopening, b""
        try:
            move = held or self._move()
        except Broken as broken:
            if self.is_ahead:
                self.has_choked = True
                raise Misled from None
            if not opening or broken.finding.rule != "crash":
                raise
            if self.process.child.returncode != 0:
                raise Broken(replace(broken.finding, hint=_AFTER_STOP)) from None
            self.reset()  # It plays one case and exits.
            self.process.send(opening)
            move = self._move()
        self.is_ahead, self.process.timeout = False, self.timeout
        return move

    def feedback(self, total: Number) -> None:
        self.process.send(messages.feedback_line(total).encode())

    def repeat(self, totals: Sequence[float]) -> int:
        lines = {total: messages.feedback_line(ratio(total)).encode() for total in set(totals)}
        replies = list(map(lines.__getitem__, totals))
        if self.lockstep or self.has_choked:
            return self._in_lockstep(replies)
        self.is_ahead = True  # Until the play after these shows that no reply was lost.
        self.process.timeout = self.patience_ahead
        self.process.send(b"".join(replies))
        try:
            self._take_plays(len(replies))
        except Broken:
            self.has_choked = True
            raise Misled from None
        return len(replies)

    def stop(self) -> None:
        self.process.send(messages.STOP_LINE.encode())

    def reset(self) -> None:
        running, self.running = self.running, None
        self.held, self.reopening, self.is_ahead = None, b"", False
        if running is not None:
            running.kill()

    def stderr(self) -> str:
        return "" if self.running is None else self.running.stderr()

    def _in_lockstep(self, replies: Sequence[bytes]) -> int:
        process, plays = self.process, [play for _, play in self.recent]
        for count, (expected, reply) in enumerate(zip(cycle(plays), replies)):
            try:
                move = self._move()
            except Broken as broken:
                self.held = broken
                return count
            if move.notes or move.play != expected:
                self.held = move
                return count
            process.send(reply)
        return len(replies)

    def _take_plays(self, count: int) -> None:
        process, output = self.process, self.process.output
        while count:
            (first, expected), (second, _) = self.recent
            pair = first + second
            pairs = min(len(output) // len(pair), count // 2)
            if pairs and output.startswith(pair) and output.startswith(pair * pairs):
                del output[: len(pair) * pairs]
                count -= 2 * pairs
            else:  # Nothing has come yet, or it is written differently.
                if count > _WORTH_A_NAP and b"\n" not in output:
                    sleep(_NAP)
                move = self._move()
                if move.notes or move.play != expected:
                    raise Misled
                count -= 1
            process.renew_deadline()

    def _move(self) -> Move:
        process, notes = self.process, list[messages.Note]()
        while True:
            line = process.line()
            is_repeat = self.recent and line == self.recent[0][0]
            message = self.recent[0][1] if is_repeat else _read(line, self.reads_notes)
            if isinstance(message, Play):
                self.recent.append((line, message))
                return Move(message, notes)
            if message is None:
                process.check_deadline()
            else:
                notes.append(message)
                check_notes(len(notes))


def _read(line: bytes, reads_notes: bool) -> Play | messages.Note | None:
    """None stands for a blank line."""
    text = line.decode("utf-8", "replace").strip("\ufeff \t\r\n")
    if not text:
        return None
    if play := messages.usual_play(text):
        return play
    if not reads_notes and messages.is_usual_note(text):
        return messages.Note(type="epoch")
    try:
        message = tagged(parse_json(text), "type", messages.FROM_LEARNER)
    except InputError as error:
        hint = "" if text.startswith("{") else "anything but messages belongs on standard error"
        raise Broken(Finding("protocol", f"sent {quoted(text, 120)}: {error}", hint=hint)) from None
    if isinstance(message, messages.Play):
        return Play(message.action, message.rounds)
    assert isinstance(message, messages.Note)
    return message
