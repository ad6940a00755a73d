"""Trace files: the conversation of protocol 1, both directions, one message a line."""

import io
import re
from collections.abc import Callable, Iterator
from typing import TextIO

from bwmj_ref.formats import messages
from bwmj_ref.formats.documents import parse_json
from bwmj_ref.formats.fields import tagged
from bwmj_ref.formats.instances import means_document
from bwmj_ref.formats.text import decoded, detect_encoding, lines
from bwmj_ref.model.errors import InputError
from bwmj_ref.model.instance import Instance
from bwmj_ref.simulation.loop import Heard, Turn


class BadPlay(messages.Message):
    """A play that breaks the protocol, which is the learner's fault and not the file's."""

    cause: str


class BadLine(messages.Message):
    """A line that is no message. `is_start` says that it seems to have been a start."""

    cause: str
    is_start: bool = False


class TraceWriter:
    """An observer of a run."""

    def __init__(self, file: TextIO, instance: Instance, horizon: int) -> None:
        self.file, self.remaining, self.epoch = file, horizon, 1
        file.write(messages.start_line(horizon, instance.payoff, instance=means_document(instance)))

    def __call__(self, turn: Turn) -> None:
        self.file.write(messages.play_line(*turn.learner.play))
        self.remaining -= turn.rounds
        if turn.total is None or self.remaining == 0:
            self.file.write(messages.STOP_LINE)
            return
        self.file.write(messages.feedback_line(turn.total))
        if isinstance(turn.record, Heard):  # A user's notes are kept as they came, right or wrong.
            self.file.writelines(map(messages.message_line, turn.record.notes))
            return
        for result in turn.epoch_results:
            self.file.write(messages.note_line(self.epoch, result))
            self.epoch += 1


def is_trace(file: io.BufferedReader) -> bool:
    """Whether the file is a trace, if only an empty one, and not a table."""
    sample = file.peek(1024)
    text = sample.decode(detect_encoding(sample), "ignore").lstrip("\ufeff \t\r\n")
    return not text or text.startswith("{") or re.search(r'\{\s*"type"', text) is not None


def read_trace(
    file: io.BufferedReader, encoding: str | None, progress: Callable[[int], None] | None
) -> Iterator[tuple[int, messages.Message]]:
    """Each message with its line number. A last line that was cut off midway is left out."""
    number = 0
    with decoded(file, encoding) as text:
        try:
            for number, line in enumerate(lines(text, progress), 1):
                if line.strip() and (message := _message(line)) is not None:
                    yield number, message
        except InputError as error:  # Nothing past an endless line can be read.
            yield number + 1, BadLine(cause=str(error))


def _message(line: str) -> messages.Message | None:
    data = None
    try:
        data = parse_json(line)
        return tagged(data, "type", messages.IN_TRACE)
    except InputError as error:
        if data is None and line.startswith("{") and not line.endswith("\n"):
            return None
        if isinstance(data, dict) and data.get("type") == "play":
            return BadPlay(cause=str(error))
        return BadLine(cause=str(error), is_start='"start"' in line[:100] or '"horizon"' in line)
