"""Protocol 1: the messages between the oracle and a learner, which are also a trace's lines."""

import json
import re
from functools import lru_cache
from typing import Annotated, Literal

from gmpy2 import mpq
from pydantic import BaseModel, ConfigDict, FailFast

from bwmj_ref.formats.documents import to_json
from bwmj_ref.formats.fields import Amount, Count, Horizon, Unit, Version, validated
from bwmj_ref.formats.instances import PayoffSpec, payoff_fields
from bwmj_ref.formats.shapes import check_json
from bwmj_ref.model import learner
from bwmj_ref.model.actions import Interval, Payoff
from bwmj_ref.model.instance import MAX_PIECES
from bwmj_ref.model.numbers import Number, as_decimal
from bwmj_ref.rji_os.epochs import EpochResult
from bwmj_ref.rji_os.find_jumps import Leaf


class Message(BaseModel):
    """Other keys are ignored, so that a learner may add its own."""

    model_config = ConfigDict(frozen=True, defer_build=True)


class Start(Message):
    """A case begins. Only traces carry `instance` and `case`: a learner never sees them."""

    type: Literal["start"]
    protocol: Version = 1
    horizon: Horizon
    payoff: PayoffSpec
    instance: dict[str, object] | None = None
    case: str | None = None


class Play(Message):
    """The learner plays `action` for `rounds` rounds."""

    type: Literal["play"]
    action: Unit
    rounds: Count


class Feedback(Message):
    """The sum of the outcomes x over the rounds of the last play."""

    type: Literal["feedback"]
    total: Amount


class Repeat(Message):
    """Only in traces: `times` equal plays within one batch, each of them answered by `total`."""

    type: Literal["repeat"]
    action: Unit
    rounds: Count
    total: Amount
    times: Count


class Stop(Message):
    """The case is over."""

    type: Literal["stop"]


class Note(Message):
    """An epoch note as the `steps` and `exact` levels take it: unread."""

    model_config = ConfigDict(extra="allow")
    type: Literal["epoch"]


class Span(Message):
    left: Unit
    right: Unit


class LeafSpec(Span):
    """A narrow leaf's `left_estimate` is 0."""

    left_estimate: Amount
    right_estimate: Amount


class EpochNote(Message):
    """Sent when an epoch finishes, before the next epoch's first play."""

    type: Literal["epoch"]
    epoch: Count
    leaves: Annotated[list[LeafSpec], FailFast()]
    optimum_estimate: Amount
    survivors: Annotated[list[Span], FailFast()]

    def result(self) -> EpochResult:
        leaves = (
            Leaf(Interval(x.left, x.right), x.left_estimate, x.right_estimate) for x in self.leaves
        )
        survivors = (Interval(x.left, x.right) for x in self.survivors)
        return EpochResult(sorted(leaves), self.optimum_estimate, sorted(survivors))


FROM_LEARNER: dict[str, type[Message]] = {"play": Play, "epoch": Note}
IN_TRACE: dict[str, type[Message]] = {"start": Start, "feedback": Feedback, "stop": Stop}
IN_TRACE |= FROM_LEARNER | {"repeat": Repeat}

STOP_LINE = '{"type": "stop"}\n'

# Whatever this matches is a valid play, so reading it needs neither JSON nor a model.
_USUAL_PLAY = re.compile(
    r'\{"type": ?"play", ?"action": ?'
    r"(0(?:\.\d{1,60})?|1(?:\.0)?|[1-9](?:\.\d{1,60})?e-0?[1-9]\d?)"
    r', ?"rounds": ?([1-9]\d{0,30})\}',
    re.ASCII,
)


def usual_play(line: str) -> learner.Play | None:
    """The play, if the line is one written in the usual way."""
    match = _USUAL_PLAY.fullmatch(line)
    return None if match is None else learner.Play(mpq(match[1]), int(match[2]))


def is_usual_note(line: str) -> bool:
    """Whether the line is a note, and valid JSON. That is far quicker to tell than to read it."""
    try:
        if len(line) > 2**20:  # A shorter one cannot fill memory.
            check_json(line, MAX_PIECES)
        return bool(re.match(r'\{"type": ?"epoch",', line) and json.loads(line, parse_float=len))
    except (ValueError, RecursionError):
        return False


def play_of(action: object, rounds: object) -> learner.Play:
    """A play from Python's values. A float counts as the decimal that it prints as."""
    if type(action) is float and type(rounds) is int and 0 <= action <= 1 <= rounds < 10**30:
        return _play_of_float(action, rounds)
    message = validated(Play, {"type": "play", "action": action, "rounds": rounds})
    return learner.Play(message.action, message.rounds)


@lru_cache(maxsize=256)  # A search plays each end several times, and soon after one another.
def _play_of_float(action: float, rounds: int) -> learner.Play:
    return learner.Play(mpq(repr(action)), rounds)


def start_line(horizon: int, payoff: Payoff, **extra: object) -> str:
    fields = {"type": "start", "protocol": 1, "horizon": horizon, "payoff": payoff_fields(payoff)}
    return to_json(fields | extra) + "\n"


def play_line(action: object, rounds: object) -> str:
    return f'{{"type": "play", "action": {to_json(action)}, "rounds": {to_json(rounds)}}}\n'


@lru_cache(maxsize=256)
def feedback_line(total: Number) -> str:
    return f'{{"type": "feedback", "total": {as_decimal(total) or to_json(total)}}}\n'


def message_line(message: Message) -> str:
    return to_json(dict(message)) + "\n"


def note_line(epoch: int, result: EpochResult) -> str:
    leaves = [
        {**interval._asdict(), "left_estimate": left, "right_estimate": right}
        for interval, left, right in result.leaves
    ]
    survivors = [interval._asdict() for interval in result.survivors]
    found = {"leaves": leaves, "optimum_estimate": result.optimum_estimate, "survivors": survivors}
    return to_json({"type": "epoch", "epoch": epoch, **found}) + "\n"
