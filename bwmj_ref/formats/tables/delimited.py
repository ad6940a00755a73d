"""The records of a delimited text file."""

import csv
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, islice

from bwmj_ref.formats.tables.cells import is_number, read_cell
from bwmj_ref.formats.tables.headers import HEAD, Record
from bwmj_ref.formats.text import MAX_LINE
from bwmj_ref.model.errors import InputError, quoted

ONE_COLUMN = "\x1f"  # A delimiter that never occurs, so that a lone "1,5" stays one cell.
_DELIMITERS = ",;\t|"
MAX_CELLS = 1_000_000
_TOO_WIDE = f"has more than the limit of {MAX_CELLS:,} cells"
_CELL_SIZE = 16  # What a cell counts for, in bytes, towards the limit on the head.
_HEAD_LINES = 10_000  # A header of long questions may run over many lines.


class Delimited:
    """A text table. `layouts` holds its first records under each delimiter that it may have."""

    def __init__(self, lines: Iterator[str], delimiter: str | None, skipped: int) -> None:
        csv.field_size_limit(max(csv.field_size_limit(), MAX_LINE))
        self._head: list[str] = []
        self._head_size, self._delimiters = 0, delimiter or _DELIMITERS + " "
        self._rest, self._first_row = islice(lines, skipped, None), skipped + 1
        first = next(self._peek(0), "")
        if declared := re.fullmatch(r'"?sep=(.)"?[,;\t ]*\s*', first, re.IGNORECASE):
            self._head[0], delimiter = "\n", delimiter or declared[1]
        if delimiter is not None and (len(delimiter) != 1 or delimiter in '"\n\r\0'):
            raise InputError(f"{quoted(delimiter)} cannot be a delimiter")
        is_from_r = re.fullmatch(r'"[^"]*"( "[^"]*")+\s*', first)  # Its default is a space.
        delimiters = delimiter or _DELIMITERS + " " * bool(is_from_r)
        self.layouts = {each: self.head(each) for each in delimiters}

    def head(self, delimiter: str) -> list[Record]:
        return list(islice(self._lenient(delimiter), HEAD))

    def records(
        self, delimiter: str, start: int, notify: Callable[[str], None]
    ) -> Iterator[Record]:
        """Every record from the row `start` on."""
        lines: Iterable[str] = chain(self._head[start - self._first_row :], self._rest)
        if delimiter == ONE_COLUMN:  # So that only a quoted "" is an empty cell.
            lines = ("\n" if line.isspace() else line for line in lines)
        row, is_said = start, False

        def within_limit(lines: Iterable[str]) -> Iterator[str]:
            counted, cells = row, 0  # Quotes may join any number of lines into one row.
            for line in lines:
                if counted != row:
                    counted, cells = row, 0
                cells += line.count(delimiter) if len(line) < MAX_CELLS else _cuts(line, delimiter)
                if cells > MAX_CELLS:
                    raise InputError(f"row {row} {_TOO_WIDE}")
                yield line

        reader = csv.reader(
            within_limit(lines), delimiter=delimiter, skipinitialspace=True, strict=True
        )
        try:
            for cells in reader:
                following = start + reader.line_num
                if following > row + 1 and not is_said and _swallows_rows(cells, delimiter):
                    notify(f"rows {row} to {following - 1} are read as one, as quotes join them")
                    is_said = True
                yield row, cells
                row = following
        except csv.Error as error:
            cause = "a quoted cell is not closed, or has text after its closing quote"
            if "limit" in str(error):
                cause = f"a cell is longer than the limit of {MAX_LINE >> 20} MiB"
            raise InputError(f"row {row}: {cause}; check the quotes") from None

    def after(self, delimiter: str, row: int) -> int:
        """The row that follows the record at `row`."""
        later = (start for start, _ in self.head(delimiter) if start > row)
        return next(later, self._first_row + len(self._head))

    def row_names_delimiter(self, row: int, width: int) -> str | None:
        """R quotes a header, and starts each row with a quoted name that the header lacks."""
        if not self._head[row - self._first_row].startswith('"'):
            return None
        for delimiter in [*self.layouts, " "]:
            records = [r for r in self.head(delimiter) if r[0] >= row and r[1]]
            rows = [cells for _, cells in records[1:]]
            if (
                all(self._head[start - self._first_row].startswith('"') for start, _ in records)
                and {len(cells) - 1 for cells in rows} == {width} == {len(records[0][1])}
                and any(cells[-1].strip() for cells in rows)
                and len({cells[0] for cells in rows}) == len(rows)
                # With commas, the extra cell may instead be half of an unquoted 1,234.
                and (delimiter != "," or all(cells[0].isdigit() for cells in rows))
            ):
                return delimiter
        return None

    def evident_delimiter(self, names: Sequence[str], decimal: str | None) -> str:
        """With no header to go by: one that splits every record. A comma is tried last."""
        for delimiter, records in reversed(self.layouts.items()):
            rows = [cells for _, cells in records if "".join(cells).strip()]
            if not rows or 2 * sum(len(cells) > 1 for cells in rows) <= len(rows):
                continue
            is_in_doubt = len(self.layouts) > 1 and delimiter == "," and list(names) == ["1"]
            if is_in_doubt and all(_fits(",".join(cells), decimal) for cells in rows):
                raise InputError(
                    f"{quoted(','.join(rows[0]))} could be one number or several columns; "
                    "pass --delimiter ';' for the first, or --delimiter , for the second"
                )
            return delimiter
        # Spaces may group a number's thousands, so they split only if a second column is wanted.
        return ONE_COLUMN if list(names) == ["1"] or len(self.layouts) == 1 else " "

    def _lenient(self, delimiter: str) -> Iterator[Record]:
        """A line with a stray quote, as a title may have, is a record by itself."""
        read = partial(csv.reader, delimiter=delimiter, skipinitialspace=True)
        index = 0
        while line := next(self._peek(index), ""):
            reader = read(self._peek(index), strict=True)
            try:
                cells, length = next(reader), reader.line_num
            except csv.Error:
                cells, length = next(read([line])), 1
            yield self._first_row + index, cells
            index += length

    def _peek(self, start: int) -> Iterator[str]:
        """Lines from this index on, which are kept to be read again."""
        for index in range(start, _HEAD_LINES):
            if index == len(self._head):
                if self._head_size > MAX_LINE or (line := next(self._rest, None)) is None:
                    return
                cuts = _cuts(line, self._delimiters)
                if cuts > MAX_CELLS:
                    raise InputError(f"row {self._first_row + index} {_TOO_WIDE}")
                self._head.append(line or "\n")
                self._head_size += len(line) + _CELL_SIZE * cuts
            yield self._head[index]


def _cuts(line: str, delimiters: str) -> int:
    """The delimiters in a line. Those in quotes are left out only where they could matter."""
    if len(line) >= MAX_CELLS > line.count('"'):
        line = "".join(line.split('"')[::2])
    return sum(map(line.count, delimiters))


def _swallows_rows(cells: list[str], delimiter: str) -> bool:
    """Two stray quotes, such as ditto marks, make one cell of all the rows between them."""
    inner = (line.split(delimiter) for cell in cells for line in cell.split("\n")[1:])
    return any(len(parts) == len(cells) and any(map(is_number, parts)) for parts in inner)


def _fits(text: str, decimal: str | None) -> bool:
    try:
        return decimal in (None, *read_cell(text.strip()).readings)
    except InputError:
        return False
