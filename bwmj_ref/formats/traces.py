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
from bwmj_ref.model.errors import InputError, located
from bwmj_ref.model.instance import Instance
from bwmj_ref.simulation.loop import Turn


class BadPlay(messages.Message):
    """A play that breaks the protocol, which is the learner's fault and not the file's."""

    cause: str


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
        if turn.epoch_result is not None:
            self.file.write(messages.note_line(self.epoch, turn.epoch_result))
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
    with decoded(file, encoding) as text:
        for number, line in enumerate(lines(text, progress), 1):
            if not line.strip():
                continue
            with located(f"line {number}"):
                try:
                    data = parse_json(line)
                except InputError:
                    if line.startswith("{") and not line.endswith("\n"):
                        return
                    raise
                try:
                    message = tagged(data, "type", messages.IN_TRACE)
                except InputError as error:
                    if not isinstance(data, dict) or data.get("type") != "play":
                        raise
                    message = BadPlay(cause=str(error))
            yield number, message
