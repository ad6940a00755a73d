"""Named columns of a delimited text file or a workbook, streamed row by row."""

import io
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass
from functools import partial

from bwmj_ref.formats.tables import headers
from bwmj_ref.formats.tables.cells import is_number
from bwmj_ref.formats.tables.delimited import ONE_COLUMN, Delimited
from bwmj_ref.formats.tables.headers import Header, Record
from bwmj_ref.formats.tables.names import named, no_such_column, width_of
from bwmj_ref.formats.tables.rows import RowCount, Table
from bwmj_ref.formats.tables.workbooks import SIGNATURES, Sheet, open_sheets
from bwmj_ref.formats.text import decoded, lines
from bwmj_ref.model.errors import InputError, quoted


@dataclass(frozen=True)
class TableOptions:
    """The flags that settle what a file leaves open, and who hears of the reading."""

    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    progress: Callable[..., None] | None = None
    notify: Callable[[str], None] = lambda text: None
    delimiter: str | None = None
    no_header: bool = False
    skip_rows: int = 0
    skip_footer: int | None = None


@contextmanager
def open_table(
    file: io.BufferedReader,
    names: Sequence[str],
    options: TableOptions,
    preferred: Sequence[Sequence[str]] = (),
) -> Iterator[Table]:
    """The columns are the first of the `preferred` sets that the table has, or else `names`."""

    def first_that_fits(table_of: Callable[[Sequence[str], TableOptions], Table]) -> Table:
        for wanted in preferred:
            with suppress(InputError):
                return table_of(wanted, options)
        return table_of(names, options)

    if file.peek(4).startswith(SIGNATURES):
        with open_sheets(
            file, options.sheet, options.skip_rows, options.progress, options.notify
        ) as sheets:
            yield first_that_fits(partial(_workbook_table, sheets))
        return
    with decoded(file, options.encoding) as text, closing(lines(text, options.progress)) as source:
        delimited = Delimited(source, options.delimiter, options.skip_rows)
        yield first_that_fits(partial(_text_table, delimited))


def _text_table(text: Delimited, names: Sequence[str], options: TableOptions) -> Table:
    if options.no_header:
        delimiter = text.evident_delimiter(names, options.decimal)
        header = headers.by_position(delimiter, text.head(delimiter))
        if not header.cells:
            raise InputError("is empty")
    else:
        found = headers.find_header(text.layouts, names)
        if found is None:
            raise no_such_column((x for head in text.layouts.values() for _, x in head), names)
        header = found
        _account_for(header, text.layouts[header.layout], names, options.notify)
    start, delimiter = text.after(header.layout, header.row), header.layout
    if shifted := header.row and text.row_names_delimiter(header.row, len(header.cells)):
        notice = f"from row {start}, the first cell has no header, and is taken as a row name"
        options.notify(notice)
        header, delimiter = header._replace(cells=["", *header.cells]), shifted
    delimiter = delimiter if len(header.cells) > 1 else ONE_COLUMN
    body = text.records(delimiter, start, options.notify)
    return Table(header, body, names, delimiter, options.skip_footer, options.notify)


def _workbook_table(sheets: dict[str, Sheet], names: Sequence[str], options: TableOptions) -> Table:
    found = [
        headers.by_position(title, sheet.head)
        if options.no_header
        else headers.find_header({title: sheet.head}, names)
        for title, sheet in sheets.items()
    ]
    fitting = [header for header in found if header is not None and header.cells]
    if not fitting:
        raise no_such_column((x for sheet in sheets.values() for _, x in sheet.head), names)
    if len(fitting) > 1:
        listed = ", ".join(quoted(header.layout) for header in fitting)
        raise InputError(f"the sheets {listed} all fit; pick one with --sheet")
    [header] = fitting
    sheet = sheets[header.layout]
    if sheet.is_hidden or len(sheets) > 1:
        kind = "hidden sheet" if sheet.is_hidden else "sheet"
        options.notify(f"reading the {kind} {quoted(header.layout)}")
    if header.row:
        _account_for(header, sheet.head, names, options.notify)
    body = sheet.records(header.row + 1)
    table = Table(header, body, names, "", options.skip_footer, options.notify)
    for name, place in zip(names, table.places, strict=True):
        if any(place in span for span in sheet.hidden_columns):
            options.notify(f"column {named(name)} is hidden in the sheet, yet is read")
    table.records = _counting_hidden(table.records, sheet, options.notify)
    return table


def _account_for(
    header: Header, head: Sequence[Record], names: Sequence[str], notify: Callable[[str], None]
) -> None:
    """Say what lies above the header, and where a row of data could be mistaken for it."""
    above = [(row, cells) for row, cells in head if row < header.row and width_of(cells)]
    if numeric := next(filter(is_number, names), None):
        remedy = "to name a column by its position, pass --no-header"
        full = [record for record in above if width_of(record[1]) >= width_of(header.cells)]
        if rows := headers.rows_with_numbers(full, header.cells, numeric):
            raise InputError(
                f"row {header.row} has the name {named(numeric)}, but row {rows[0]} above it looks "
                f"like data; {remedy}, or else pass --skip-rows {header.row - 1}"
            )
        notify(f"the name {named(numeric)} makes row {header.row} the header; {remedy}")
    elif (row := headers.other_header(header, head, names)) is not None:
        notify(f"row {row} is read as data; if it is the header, pass --skip-rows {row - 1}")
    if above:
        left_out = RowCount(len(above), above[0][0])
        notify(f"left out above the header in row {header.row}: {left_out}")


def _counting_hidden(
    records: Iterator[Record], sheet: Sheet, notify: Callable[[str], None]
) -> Iterator[Record]:
    hidden = RowCount()
    for record in records:
        if record[0] in sheet.hidden_rows:
            hidden.add(record[0])
        yield record
    if hidden.count:
        notify(f"hidden or filtered out in the sheet, yet read: {hidden}")
