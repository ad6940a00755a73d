"""JSON and TOML, with every number kept exact in both directions."""

import json
import re
import tomllib
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import lru_cache
from pathlib import Path

from gmpy2 import mpq

from bwmj_ref.formats.shapes import TOO_DEEP, check_json, check_toml
from bwmj_ref.formats.text import decoded, reading
from bwmj_ref.model.errors import InputError
from bwmj_ref.model.instance import MAX_PIECES
from bwmj_ref.model.numbers import as_decimal, as_ratio

MAX_DOCUMENT = 64 * 2**20


class Numeral(str):
    """A number as it was written. It is expanded later, where its field can be named."""

    __slots__ = ()


class Duplicate:
    """Stands for the value of a repeated key, and fails validation there."""


def _unique(pairs: list[tuple[str, object]]) -> dict[str, object]:
    fields: dict[str, object] = {}
    for key, value in pairs:
        fields[key] = Duplicate() if key in fields else value
    return fields


def _decoder(number: Callable[[str], Numeral]) -> json.JSONDecoder:
    return json.JSONDecoder(
        parse_float=number, parse_int=number, parse_constant=number, object_pairs_hook=_unique
    )


_DECODER = _decoder(Numeral)


def parse_json(text: str, most_items: int | None = MAX_PIECES) -> object:
    """`most_items` limits each list."""
    check_json(text, most_items)
    # A long text of short numbers must repeat them, and then shares their objects.
    decoder = _decoder(lru_cache(2**16)(Numeral)) if len(text) > 2**20 else _DECODER
    try:
        return decoder.decode(text)
    except json.JSONDecodeError as error:
        line = f"line {error.lineno}, " if "\n" in text.rstrip() else ""
        raise InputError(f"not valid JSON at {line}column {error.colno}: {error.msg}") from None


def parse_toml(text: str) -> object:
    check_toml(text, MAX_PIECES)
    try:
        return tomllib.loads(text, parse_float=lambda number: Numeral(number.replace("_", "")))
    except RecursionError:
        raise InputError(TOO_DEEP) from None
    except ValueError as error:
        cause = str(error).replace("Cannot overwrite a value", "a key is given twice")
        line = re.search(r"at line (\d+)", cause)
        source = text.split("\n")[int(line[1]) - 1].strip()[:60] if line else ""
        raise InputError(f"not valid TOML: {cause}{source and f': {source!r}'}") from None


def read_text(path: Path) -> str:
    with reading(path) as file, decoded(file) as stream:
        text = stream.read(MAX_DOCUMENT + 1)
    if len(text) > MAX_DOCUMENT:
        raise InputError(f"is larger than the limit of {MAX_DOCUMENT >> 20} MiB")
    return text.lstrip("\ufeff")


def read_document(path: Path) -> object:
    text = read_text(path)
    if not text.strip():
        raise InputError("is empty")
    suffix = Path(path.name.lower().removesuffix(".gz")).suffix
    if suffix in (".csv", ".tsv", ".xlsx", ".yaml", ".yml"):
        raise InputError("an instance is JSON or TOML; `bwmj import` makes one from a table")
    is_json = text.lstrip().startswith("{") or suffix == ".json"
    return parse_json(text) if is_json else parse_toml(text)


def to_json(value: object) -> str:
    """One line of JSON. A rational is a plain number when its decimals end, else a "p/q" string."""
    if isinstance(value, Numeral):
        return value
    if isinstance(value, mpq | Fraction):
        value = mpq(value)
        return as_decimal(value) or f'"{as_ratio(value)}"'
    if isinstance(value, Mapping):
        pairs = (f"{json.dumps(key)}: {to_json(item)}" for key, item in value.items())
        return "{" + ", ".join(pairs) + "}"
    if isinstance(value, list | tuple):
        return "[" + ", ".join(map(to_json, value)) + "]"
    return json.dumps(value, default=str)


def to_json_document(fields: Mapping[str, object]) -> str:
    """As `to_json`, with a line for each key and for each item of a list."""

    def spread(value: object) -> str:
        if not isinstance(value, list) or not value:
            return to_json(value)
        return "[\n    " + ",\n    ".join(map(to_json, value)) + "\n  ]"

    return "{\n" + ",\n".join(f'  "{k}": {spread(v)}' for k, v in fields.items()) + "\n}\n"
