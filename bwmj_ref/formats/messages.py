"""Protocol 1: the messages between the oracle and a learner, which are also a trace's lines."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

from bwmj_ref.formats.documents import to_json
from bwmj_ref.formats.fields import Amount, Count, Horizon, Unit, Version
from bwmj_ref.formats.instances import PayoffSpec, payoff_fields
from bwmj_ref.model.actions import Payoff
from bwmj_ref.model.numbers import Number
from bwmj_ref.rji_os.epochs import EpochResult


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
    leaves: list[LeafSpec]
    optimum_estimate: Amount
    survivors: list[Span]


FROM_LEARNER: dict[str, type[Message]] = {"play": Play, "epoch": Note}
IN_TRACE: dict[str, type[Message]] = {"start": Start, "feedback": Feedback, "stop": Stop}
IN_TRACE |= FROM_LEARNER

STOP_LINE = '{"type": "stop"}\n'


def start_line(horizon: int, payoff: Payoff, **extra: object) -> str:
    fields = {"type": "start", "protocol": 1, "horizon": horizon, "payoff": payoff_fields(payoff)}
    return to_json(fields | extra) + "\n"


def play_line(action: object, rounds: object) -> str:
    return f'{{"type": "play", "action": {to_json(action)}, "rounds": {to_json(rounds)}}}\n'


def feedback_line(total: Number) -> str:
    return f'{{"type": "feedback", "total": {to_json(total)}}}\n'


def note_line(epoch: int, result: EpochResult) -> str:
    leaves = [
        {**interval._asdict(), "left_estimate": left, "right_estimate": right}
        for interval, left, right in result.leaves
    ]
    fields = {
        "type": "epoch",
        "epoch": epoch,
        "leaves": leaves,
        "optimum_estimate": result.optimum_estimate,
        "survivors": [interval._asdict() for interval in result.survivors],
    }
    return to_json(fields) + "\n"
