"""The saved state of an `OnlineLearner`, as JSON.

The types and `checks.py` refuse a state that could not go on. The checksum refuses the rest of
what can happen to a file, such as one changed digit.
"""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from hashlib import sha256
from typing import Any, Literal, NamedTuple

from pydantic import BaseModel, Field, create_model

from bwmj_ref.formats.documents import parse_json
from bwmj_ref.formats.fields import Strict, Version, tagged, validated
from bwmj_ref.formats.states.checks import check_progress, require
from bwmj_ref.formats.states.codec import EXAMPLES, encode, field_type, name_of
from bwmj_ref.learners.pool import Samples
from bwmj_ref.model.errors import InputError
from bwmj_ref.model.learner import Learner
from bwmj_ref.model.numbers import Number


class SavedLearner(NamedTuple):
    """A live learner. `told` is the current play so far, and `surplus` has every action asked."""

    learner: Learner
    remaining: int
    told: Samples
    surplus: Mapping[Number, Sequence[Samples]]


class Offer(NamedTuple):
    """An action that has been on offer, and its unused outcomes, oldest first."""

    action: Number
    surplus: tuple[Samples, ...]


class Versioned(BaseModel):
    """Read first, so that a later version is reported as that, and not by its first new key."""

    format: Version


CHECKSUM = str, Field(description="Of the other values, whatever their order and layout.")


def _model(name: str, learner: Learner) -> type[Strict]:
    tag: Any = Literal[name]
    return create_model(
        f"saved-{name}",
        __base__=Strict,
        format=(Version, ...),
        learner=(tag, ...),
        remaining=(field_type(int), Field(description="The rounds that have not been told.")),
        state=(field_type(type(learner)), ...),
        told=(field_type(Samples), Field(description="The outcomes so far of the current batch.")),
        offered=(field_type(tuple[Offer, ...]), ...),
        checksum=CHECKSUM,
    )


STATES = {name: _model(name, learner) for name, learner in EXAMPLES.items()}


def write_state(state: SavedLearner) -> str:
    fields = {
        "format": 1,
        "learner": name_of(state.learner),
        "remaining": encode(state.remaining),
        "state": encode(state.learner),
        "told": encode(state.told),
        "offered": [encode(Offer(a, tuple(waiting))) for a, waiting in state.surplus.items()],
    }
    return sealed(fields)


def read_state(text: str | bytes) -> SavedLearner:
    with opened(text, STATES) as saved:
        offered = dict(saved["offered"])
        state = SavedLearner(saved["state"], saved["remaining"], saved["told"], offered)
        require(name_of(state.learner) == saved["learner"], "state: it is another learner's")
        require(len(offered) == len(saved["offered"]), "offered: an action is given twice")
        check_progress(*state)
        return state


def sealed(fields: Mapping[str, object]) -> str:
    return json.dumps({**fields, "checksum": _checksum(json.dumps(fields))})


@contextmanager
def opened(text: str | bytes, models: Mapping[str, type[Strict]]) -> Iterator[dict[str, Any]]:
    """The fields of a state. Its checksum is checked last, as any other error says more."""
    if isinstance(text, bytes):
        text = text.decode(errors="replace")
    if not isinstance(text, str):
        raise InputError(f"expected the text that to_json() returned, got {type(text).__name__}")
    text = text.lstrip("\ufeff")
    document = parse_json(text, most_items=None)  # Any number of outcomes may be waiting.
    validated(Versioned, document)
    saved = dict(tagged(document, "learner", models))
    yield saved
    require(saved["checksum"] == _checksum(text), "checksum: the state changed after it was saved")


def _checksum(text: str) -> str:
    """Every number in the text is a double, so a database may store it as JSON and reprint it."""
    fields = json.loads(text, parse_int=float)
    fields.pop("checksum", None)
    return sha256(json.dumps(fields, sort_keys=True).encode()).hexdigest()
