"""Column names, which match whatever their case, spaces, hyphens and underscores."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from bwmj_ref.formats.tables.cells import is_number
from bwmj_ref.model.errors import InputError, quoted

_LISTED = 50


def holds(cells: Sequence[str], names: Sequence[str]) -> bool:
    return _keys(names) <= _keys(cells)


def are_same(one: Sequence[str], other: Sequence[str]) -> bool:
    return list(map(_key, one[: width_of(one)])) == list(map(_key, other[: width_of(other)]))


def share_other_names(one: Sequence[str], other: Sequence[str], names: Sequence[str]) -> bool:
    return bool(_keys(one) & _keys(other) - _keys([*names, ""]))


def width_of(cells: Sequence[str]) -> int:
    """The number of cells up to the last that is filled."""
    return max((i for i, cell in enumerate(cells, 1) if cell.strip()), default=0)


def named(name: str) -> str:
    """Survey questions are long, and often differ only at the end."""
    return quoted(name, 1000)


def no_such_column(rows: Iterable[Sequence[str]], names: Sequence[str]) -> InputError:
    """Lists the columns of the row that looks most like a header."""

    def likeness(cells: list[str]) -> tuple[int, int]:
        return len(_keys(cells) & _keys(names)), sum(any(map(str.isalpha, c)) for c in cells)

    filled = ([cell.strip() for cell in cells if cell.strip()] for cells in rows)
    header = max(filter(None, filled), key=likeness, default=[])
    if not header:
        return InputError("has no header row")
    missing = next((name for name in names if not holds(header, [name])), names[0])
    listed = ", ".join(map(named, header[:_LISTED]))
    if len(header) > _LISTED:
        near = get_close_matches(missing, [name[:1000] for name in header[_LISTED:]])
        listed += f", and {len(header) - _LISTED:,} more"
        listed += f", such as {', '.join(map(named, near))}" if near else ""
    if missing.isdigit() or any(map(is_number, header)):
        listed += "; to name a column by its position, pass --no-header"
    return InputError(f"has no column {named(missing)}; its columns are {listed}")


def places_of(header: Sequence[str], name: str) -> list[int]:
    exact = [i for i, cell in enumerate(header) if cell.strip() == name]
    return exact or [i for i, cell in enumerate(header) if _key(cell) == _key(name)]


def _keys(names: Iterable[str]) -> set[str]:
    return set(map(_key, set(names)))


def _key(name: str) -> str:
    return re.sub(r"[\s_-]+", "", unicodedata.normalize("NFKC", name).casefold())
