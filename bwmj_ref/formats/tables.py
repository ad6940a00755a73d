"""Named columns of a delimited text file or a workbook, streamed row by row.

The wanted column names settle the layout: the header is the widest row that holds them all, and
the delimiter is the one that makes it do so. That is surer than guessing from the data.
"""

import csv
import io
import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import chain, islice
from typing import NamedTuple

from bwmj_ref.formats.cells import SUMMARY
from bwmj_ref.formats.text import decoded, lines
from bwmj_ref.formats.workbooks import read_sheets
from bwmj_ref.model.errors import InputError, quoted

MAX_PREAMBLE = 100
_DELIMITERS = ",;\t|"
_ONE_COLUMN = "\x1f"  # A delimiter that never occurs, so that a lone "1,5" stays one cell.


@dataclass(frozen=True)
class TableOptions:
    """The flags that settle what a file leaves open."""

    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    progress: Callable[[int], None] | None = None


class Table(NamedTuple):
    """Each row is its number in the file, and its cells under the wanted names.

    `delimiter` is "" for a workbook, and for a file of one column.
    """

    delimiter: str
    rows: Iterator[tuple[int, tuple[str, ...]]]


@contextmanager
def open_table(
    file: io.BufferedReader, names: Sequence[str], options: TableOptions
) -> Iterator[Table]:
    if file.peek(4).startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        yield _workbook_table(file, names, options.sheet)
        return
    with decoded(file, options.encoding) as text:
        yield _text_table(lines(text, options.progress), names)


def _text_table(source: Iterator[str], names: Sequence[str]) -> Table:
    head = list(islice(source, MAX_PREAMBLE))
    declared = re.fullmatch(r'"?sep=(.)"?[,;\t ]*\s*', head[0], re.IGNORECASE) if head else None
    if declared and declared[1] in '"\n\r':
        raise InputError(f"row 1: {quoted(declared[1])} cannot be a delimiter")
    head[:1] = ["\n"] if declared else head[:1]
    layouts = {
        delimiter: [_cells(line, delimiter) for line in head]
        for delimiter in (declared[1] if declared else _DELIMITERS)
    }
    found = [
        (row, len(rows[row]), delimiter)
        for delimiter, rows in layouts.items()
        if (row := _header_row(rows, names)) is not None
    ]
    if not found:
        raise _no_such_column(layouts.values(), names)
    row, width, delimiter = max(found, key=lambda layout: layout[:2])
    header = layouts[delimiter][row]
    body = _records(
        chain(head[row + 1 :], source), delimiter if width > 1 else _ONE_COLUMN, row + 1
    )
    return Table(delimiter if width > 1 else "", _select(header, body, names))


def _cells(line: str, delimiter: str) -> list[str]:
    try:
        return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), [])
    except csv.Error:
        return []


def _records(source: Iterable[str], delimiter: str, before: int) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(source, delimiter=delimiter, skipinitialspace=True, strict=True)
    try:
        for cells in reader:
            yield before + reader.line_num, cells
    except csv.Error as error:
        raise InputError(f"row {before + reader.line_num}: {error}; check the quotes") from None


def _workbook_table(file: io.BufferedReader, names: Sequence[str], wanted: str | None) -> Table:
    sheets = read_sheets(file, wanted)
    headers = {title: _header_row(rows[:MAX_PREAMBLE], names) for title, rows in sheets.items()}
    found = {title: row for title, row in headers.items() if row is not None}
    if not found:
        raise _no_such_column((rows[:MAX_PREAMBLE] for rows in sheets.values()), names)
    if len(found) > 1:
        raise InputError(
            f"the sheets {', '.join(map(quoted, found))} all fit; pick one with --sheet"
        )
    [(title, row)] = found.items()
    rows = sheets[title]
    return Table("", _select(rows[row], enumerate(rows[row + 1 :], row + 2), names))


def _key(name: str) -> str:
    return re.sub(r"[\s_-]+", "", unicodedata.normalize("NFKC", name).casefold())


def _header_row(rows: Sequence[Sequence[str]], names: Sequence[str]) -> int | None:
    """A title may repeat a column's name, so a wider matching row beats it."""
    wanted = set(map(_key, names))
    matches = [i for i, row in enumerate(rows) if wanted <= set(map(_key, row))]
    return max(matches, key=lambda i: sum(map(bool, rows[i])), default=None)


def _no_such_column(layouts: Iterable[Sequence[Sequence[str]]], names: Sequence[str]) -> InputError:
    rows = [[cell.strip() for cell in row if cell.strip()] for rows in layouts for row in rows]
    header = max(rows, key=lambda row: sum(any(map(str.isalpha, c)) for c in row), default=[])
    if not header:
        return InputError("has no header row")
    missing = [name for name in names if _key(name) not in map(_key, header)] or names
    listed = ", ".join(map(quoted, header[:50]))
    return InputError(f"has no column {quoted(missing[0])}; its columns are {listed}")


def _select(
    header: Sequence[str], body: Iterable[tuple[int, Sequence[str]]], names: Sequence[str]
) -> Iterator[tuple[int, tuple[str, ...]]]:
    places = [_place(header, name) for name in names]
    width = max(i for i, name in enumerate(header) if name.strip() or i in places) + 1
    for number, cells in body:
        label = next(filter(None, map(str.strip, cells)), None)
        if label is None:
            continue
        if SUMMARY.fullmatch(label):  # Its numbers look like data, so pass on the label instead.
            yield number, (label,) * len(places)
            continue
        extra = "".join(cells[width:]).strip()
        if extra and (len(cells) > len(header) or extra[0].isdigit()):
            raise InputError(
                f"row {number} has {len(cells)} cells, but the header has {width}; "
                "a number that contains the delimiter must be in quotes"
            )
        yield number, tuple(cells[i].strip() if i < len(cells) else "" for i in places)


def _place(header: Sequence[str], name: str) -> int:
    exact = [i for i, cell in enumerate(header) if cell.strip() == name]
    places = exact or [i for i, cell in enumerate(header) if _key(cell) == _key(name)]
    if len(places) > 1:
        raise InputError(f"has {len(places)} columns named {quoted(name)}; rename all but one")
    return places[0]
