"""Limits on the shape of JSON and TOML, checked on the text before any of it is built.

Two bytes of text can become a hundred bytes of objects, so a limit on size is not enough.
"""

import re
from itertools import count

from bwmj_ref.model.errors import InputError

MAX_NESTING = 32
MAX_KEYS = 10_000
MAX_CONTAINERS = 6_000_000  # No valid instance within the limit on size has so many.
TOO_DEEP = f"is nested deeper than the limit of {MAX_NESTING}"

# A match runs up to the next bracket, or to a string or comment whose commas must not be counted.
_JSON = re.compile(
    r'(?:[^"\[\]{}]++|"[^"\\,]*+")*+(?P<mark>[\[\]{}]|"(?:[^"\\]++|\\.?)*+"?|\Z)', re.DOTALL
)
_TOML = re.compile(
    r"""[^"'#\[\]{}]*+(?P<mark>[\[\]{}]|"(?:[^"\\\n]++|\\.?)*+"?|'[^'\n]*+'?|#[^\n]*+|\Z)"""
)
_TOML_KEY = re.compile(r"""(?m)^[ \t\[]*+([\w"'. \t-]++)[=\]]""")
_KEY_BEFORE = re.compile(r"""(\w{1,60})["']?\s*[:=]\s*\Z""")


def check_json(text: str, most_items: int | None) -> None:
    if text.count("[") + text.count("{") > MAX_NESTING or text.count(",") >= MAX_KEYS:
        _check_brackets(text, _JSON, most_items)


def check_toml(text: str, most_items: int) -> None:
    if re.search(rf"(?m)^[ \t\[]*+(?:[\w\"' \t-]++\.){{{MAX_NESTING}}}", text):
        raise InputError(TOO_DEEP)
    _check_brackets(text, _TOML, most_items)
    keys = set()
    for match in _TOML_KEY.finditer(text):
        keys.add(match[1])
        if len(keys) > MAX_KEYS:
            raise InputError(f"has more than the limit of {MAX_KEYS:,} different keys")


def _check_brackets(text: str, pattern: re.Pattern[str], most_items: int | None) -> None:
    # A saved learner has no limit on size, and each of its lists and objects takes over 12 bytes.
    most_containers, containers = max(MAX_CONTAINERS, len(text) // 12), count(1)
    opened: list[list[int]] = []  # For each open bracket: its place, and its commas so far.
    for match in pattern.finditer(text):
        mark, end = match["mark"], match.start("mark")
        if opened:
            opened[-1][1] += text.count(",", match.start(), end)
            place, commas = opened[-1]
            most, what = (most_items, "items") if text[place] == "[" else (MAX_KEYS, "keys")
            if most is not None and commas > most:
                raise InputError(f"{_name(text, place)}has more than the limit of {most:,} {what}")
        if mark in ("[", "{"):
            opened.append([end, 0])
            if len(opened) > MAX_NESTING:
                raise InputError(TOO_DEEP)
            if next(containers) > most_containers:
                raise InputError(
                    f"has more than the limit of {most_containers:,} lists and objects"
                )
        elif mark in ("]", "}") and opened:
            opened.pop()


def _name(text: str, place: int) -> str:
    key = _KEY_BEFORE.search(text, max(0, place - 200), place)
    return f"{key[1]}: " if key else ""
