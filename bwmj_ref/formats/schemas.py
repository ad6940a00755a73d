"""JSON Schemas of the files and messages, generated from the models that read them."""

from collections.abc import Sequence

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema, models_json_schema

from bwmj_ref.formats.instances import KINDS
from bwmj_ref.formats.messages import EpochNote, Feedback, Play, Repeat, Start, Stop
from bwmj_ref.formats.states.document import STATES
from bwmj_ref.formats.states.money import MONEY_STATES
from bwmj_ref.formats.vectors import Vector

_MESSAGES = Start, Play, Feedback, Stop, EpochNote
SCHEMAS: dict[str, Sequence[type[BaseModel]]] = {
    "instance": list(KINDS.values()),
    "message": _MESSAGES,
    "state": [*STATES.values(), *MONEY_STATES.values()],
    "trace": [*_MESSAGES, Repeat],
    "vector": [Vector],
}


def schema(name: str) -> dict[str, object]:
    choices, definitions = models_json_schema([(model, "validation") for model in SCHEMAS[name]])
    return {
        "$schema": GenerateJsonSchema.schema_dialect,
        "title": f"bwmj-ref {name}, version 1",
        "oneOf": list(choices.values()),
        **definitions,
    }
