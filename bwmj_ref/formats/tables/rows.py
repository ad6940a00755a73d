"""The rows of data under a header. Whatever is left out is said."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass

from bwmj_ref.formats.tables.cells import UNSAVED, is_number
from bwmj_ref.formats.tables.delimited import ONE_COLUMN
from bwmj_ref.formats.tables.headers import Header, Record
from bwmj_ref.formats.tables.names import are_same, holds, named, share_other_names, width_of
from bwmj_ref.formats.tables.summaries import LABELS, label_of
from bwmj_ref.model.errors import InputError, quoted


@dataclass
class RowCount:
    """Rows that share a notice: how many, the first, and what there is to say of that one."""

    count: int = 0
    first: int = 0
    remark: str = ""

    def add(self, row: int, remark: str = "") -> None:
        self.count += 1
        self.first, self.remark = self.first or row, self.remark or remark

    def __str__(self) -> str:
        if self.count == 1:
            return f"1 row (row {self.first})"
        return f"{self.count:,} rows (the first is row {self.first})"


class Table:
    """A table's rows of data, `records`, which have the columns `names` at `places`.

    `delimiter` is "" for a workbook, and for a file of one column.
    """

    def __init__(
        self,
        header: Header,
        body: Iterator[Record],
        names: Sequence[str],
        delimiter: str,
        footer: int | None,
        notify: Callable[[str], None],
    ) -> None:
        self.names, self.places = names, list(map(header.place_of, names))
        if len(set(self.places)) < len(names):
            raise InputError(f"{', '.join(map(named, names))} must be different columns")
        self.delimiter = delimiter.replace(ONE_COLUMN, "")
        self._header, self._notify, self._is_one_column = header, notify, delimiter == ONE_COLUMN
        self._last_empty = 0
        self.records = self._data(self._without_footer(body, footer) if footer else body)

    @property
    def rows(self) -> Iterator[tuple[int, tuple[str, ...]]]:
        """Each row's number in the file, and its cells under the wanted names."""
        is_said = False
        for row, cells in self.records:
            if not is_said and (label := label_of(cells)).casefold() in LABELS:
                self._notify(f"row {row} is labelled {quoted(label)}, yet is read as data")
                is_said = True
            yield row, tuple([cells[i].strip() for i in self.places])

    def notice_mixed(self, name: str) -> None:
        """In each column whose name has this word, say where the cells first differ."""
        for place, cell in enumerate(self._header.cells):
            if name in cell.casefold():
                self.records = self._noticing_mixed(self.records, cell.strip(), place)

    def follows_empty(self, row: int) -> bool:
        return self._last_empty == row - 1

    def refuse_second_header(self, row: int, cells: list[str]) -> None:
        """For a row that is no data: the rows below it would be read under the wrong names."""
        first, names = self._header, self.names
        if not first.row or not holds(cells, names) or are_same(cells, first.cells):
            return  # Where files were joined, the same header comes again and shifts nothing.
        # A row of data may hold the name too, as the answer to "what matters most?".
        under = "".join(cells[self.places[0] :][:1]).strip()
        if (
            holds([under], names[:1])
            or share_other_names(first.cells, cells, names)
            or (under and self.follows_empty(row))
            or (len(cells) > len(first.cells) and not any(map(is_number, cells)))
        ):
            raise InputError(
                f"row {row} is a second header, unlike that in row {first.row}; "
                f"split the file, or read the second table alone with --skip-rows {row - 1}"
            )

    def _data(self, body: Iterator[Record]) -> Iterator[Record]:
        width, place = max(width_of(self._header.cells), max(self.places) + 1), self.places[0]
        # Any other header is refused where it comes again, as its name is no number.
        numeric = self._header.cells if width > 1 and is_number(self.names[0]) else None
        empty, inside, again = RowCount(), 0, RowCount()
        for row, cells in body:
            if not (len(cells) > place and cells[place].strip()) and self._is_empty(cells):
                empty.add(row)
                self._last_empty = row
                continue
            if len(cells) != width:
                if any(cells[width:]):
                    self._refuse_extra(row, cells, width)
                cells += [""] * (width - len(cells))
            if cells == numeric and self._header.row:
                again.add(row)
            inside = empty.count
            yield row, cells
        if inside:
            self._notify(f"left out as empty: {RowCount(inside, empty.first)}")
        if again.count:
            self._notify(f"read as data, though the same as the header: {again}")

    def _is_empty(self, cells: list[str]) -> bool:
        if self._is_one_column:
            return not cells
        filled = (i for i, cell in enumerate(cells) if cell.strip())
        return all(cells[i] is UNSAVED and i not in self.places for i in filled)

    def _refuse_extra(self, row: int, cells: list[str], width: int) -> None:
        """In a text file, extra cells may mean that the others have shifted."""
        extra = "".join(cells[width:]).strip() if self.delimiter or self._is_one_column else ""
        if extra and (len(cells) > len(self._header.cells) or extra[0].isdigit()):
            self.refuse_second_header(row, cells)
            raise InputError(
                f"row {row} has {len(cells)} cells, but the "
                f"{'header' if self._header.row else 'table'} has {width}; "
                "a number that contains the delimiter must be in quotes"
            )

    def _noticing_mixed(self, records: Iterator[Record], name: str, place: int) -> Iterator[Record]:
        first = ""
        for row, cells in records:
            yield row, cells
            text = "".join(cells[place : place + 1]).strip().upper()
            first = first or text
            if text not in ("", first, name.upper()):
                self._notify(
                    f"row {row}: the {name.lower()} is {quoted(text)}, and {quoted(first)} above"
                )
                break
        yield from records

    def _without_footer(self, body: Iterator[Record], size: int) -> Iterator[Record]:
        """Leaves out the last `size` records that are not empty, and the empty ones among them."""
        held: deque[Record] = deque()
        filled: deque[int] = deque()  # The rows of those held that are not empty.
        for row, cells in body:
            held.append((row, cells))
            if not self._is_empty(cells):
                filled.append(row)
            while len(filled) > size:
                if held[0][0] == filled[0]:
                    filled.popleft()
                yield held.popleft()
        if filled:
            self._notify(f"left out as the footer: {RowCount(len(filled), filled[0])}")
