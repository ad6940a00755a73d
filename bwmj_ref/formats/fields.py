"""The field types that the pydantic models share, and their errors in plain words."""

from collections.abc import Callable, Mapping
from difflib import get_close_matches
from typing import Annotated, TypeVar

from pydantic import BaseModel, ConfigDict, GetPydanticSchema, ValidationError, WithJsonSchema
from pydantic_core import ErrorDetails, core_schema

from bwmj_ref.formats.documents import Duplicate
from bwmj_ref.model import parsing
from bwmj_ref.model.errors import InputError, quoted
from bwmj_ref.model.numbers import Number

M = TypeVar("M", bound=BaseModel)


def _read_by(parse: Callable[[object], object]) -> GetPydanticSchema:
    return GetPydanticSchema(lambda *_: core_schema.no_info_plain_validator_function(parse))


def _or_text(kind: str, **limits: int) -> WithJsonSchema:
    text = {"type": "string", "description": 'An exact number, such as "1/3" or "0.1".'}
    return WithJsonSchema({"anyOf": [{"type": kind, **limits}, text]})


def _version_one(value: object) -> int:
    if parsing.parse_number(value) != 1:
        raise InputError(f"this release reads version 1, not {quoted(value)}")
    return 1


Unit = Annotated[Number, _read_by(parsing.parse_unit), _or_text("number", minimum=0, maximum=1)]
Amount = Annotated[Number, _read_by(parsing.parse_amount), _or_text("number", minimum=0)]
Count = Annotated[int, _read_by(parsing.parse_count), _or_text("integer", minimum=1)]
Horizon = Annotated[int, _read_by(parsing.parse_horizon), _or_text("integer", minimum=1)]
Version = Annotated[int, _read_by(_version_one), WithJsonSchema({"const": 1})]


class Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


def validated(model: type[M], data: object) -> M:
    try:
        return model.model_validate(data)
    except ValidationError as failure:
        errors = failure.errors()
        # A misspelt key is also a missing one, and the misspelling is the more useful to hear of.
        error = next((e for e in errors if e["type"] == "extra_forbidden"), errors[0])
        path = "".join(f"[{p}]" if isinstance(p, int) else f".{p[:60]}" for p in error["loc"])
        field, cause = path.removeprefix("."), _cause(error, model)
        named = not field or cause.startswith(f"{field}:")
        raise InputError(cause if named else f"{field}: {cause}") from None


def _cause(error: ErrorDetails, model: type[BaseModel]) -> str:
    if error["type"] == "extra_forbidden":
        schema = model.model_json_schema()
        parts = [schema, *schema.get("$defs", {}).values()]
        keys = {key for part in parts for key in part.get("properties", ())} - {error["loc"][-1]}
        near = get_close_matches(str(error["loc"][-1]).lower(), sorted(keys), 1)
        return "unknown key" + "".join(f"; did you mean '{key}'?" for key in near)
    if isinstance(error["input"], Duplicate):
        return "this key is given twice"
    plain_words = {
        "missing": "this key is required",
        "model_type": "must be an object with keys",
        "too_short": "must not be empty",
    }
    return plain_words.get(error["type"], error["msg"].removeprefix("Value error, "))


def tagged(data: object, key: str, models: Mapping[str, type[M]]) -> M:
    """Validate `data` against the model that its `key` names."""
    if not isinstance(data, Mapping):
        raise InputError(f"expected an object with a '{key}' key, got {quoted(data)}")
    tag = data.get(key)
    if isinstance(tag, Duplicate):
        raise InputError(f"{key}: this key is given twice")
    if not isinstance(tag, str) or tag not in models:
        found = "it is missing" if tag is None else f"got {quoted(tag)}"
        raise InputError(f"{key}: must be one of {', '.join(models)}, but {found}")
    return validated(models[tag], dict(data))
