"""The records of a workbook's sheets, as text.

openpyxl's streaming interface hides which rows are hidden and which formulas have no value, so
its sheet parser is used directly.
"""

import io
import re
import unicodedata
import warnings
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from functools import cache
from importlib.util import find_spec
from itertools import islice
from typing import IO, Any

from bwmj_ref.formats.tables.archives import MAX_UNPACKED, TOO_LARGE, Archive
from bwmj_ref.formats.tables.cells import UNSAVED, Stored, currency_in
from bwmj_ref.formats.tables.headers import HEAD, Record
from bwmj_ref.formats.text import MAX_LINE
from bwmj_ref.model.errors import InputError, missing_extra, quoted

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # .xlsx, and .xls or an encrypted workbook.
_MAX_ROW = 2**24
_SLOW_TEXTS = 2**23  # Bytes of text that take some seconds to read.


class Sheet:
    """One sheet. `head` holds its first records, and `hidden_rows` grows as more are read."""

    def __init__(self, sheet: Any, skipped: int, progress: Callable[..., None] | None) -> None:
        self.is_hidden = sheet.sheet_state != "visible"
        self.hidden_rows: set[int] = set()
        self.hidden_columns: list[range] = []
        self._rest = islice(self._records(sheet, progress), skipped, None)
        self.head = list(islice(self._rest, HEAD))

    def records(self, start: int) -> Iterator[Record]:
        yield from (record for record in self.head if record[0] >= start)
        yield from self._rest

    def _records(self, sheet: Any, progress: Callable[..., None] | None) -> Iterator[Record]:
        from openpyxl.cell.read_only import ReadOnlyCell

        @cache
        def currency(style: int) -> str:
            return _currency(ReadOnlyCell(sheet, 1, 1, None, "n", style).number_format or "")

        last = 0
        with _refusing_damage(), sheet._get_source() as source:
            parser = _parser(source, sheet.parent, sheet._shared_strings)
            for row, stored in parser.parse():
                if not last < row <= _MAX_ROW:
                    raise ValueError(f"row {row} follows row {last}")
                if last == 0:
                    spans = filter(_is_hidden, parser.column_dimensions.values())
                    self.hidden_columns = [range(int(x["min"]) - 1, int(x["max"])) for x in spans]
                if parser.row_dimensions and _is_hidden(parser.row_dimensions.pop(str(row), {})):
                    self.hidden_rows.add(row)
                if progress is not None and row % 5000 == 0:
                    progress(row, share=min(row / (sheet.max_row or _MAX_ROW), 1))
                cells = [""] * max((cell["column"] for cell in stored), default=0)
                for cell in stored:
                    unit = currency(cell["style_id"] or 0)
                    cells[cell["column"] - 1] = _text(cell["value"], unit)
                for missing in range(last + 1, row):
                    yield missing, []
                yield (last := row), cells
        if progress is not None:
            progress(last, share=1)


@contextmanager
def open_sheets(
    file: io.BufferedReader,
    wanted: str | None,
    skipped: int,
    progress: Callable[..., None] | None,
    notify: Callable[[str], None],
) -> Iterator[dict[str, Sheet]]:
    if file.peek(4).startswith(SIGNATURES[1]):
        raise InputError("is an old .xls workbook or an encrypted one; save it as .xlsx or CSV")
    if not find_spec("openpyxl"):
        raise missing_extra("xlsx", "reading a workbook")
    source = file if file.seekable() else io.BytesIO(file.read(MAX_UNPACKED + 1))
    if source.seek(0, io.SEEK_END) > MAX_UNPACKED:
        raise InputError(TOO_LARGE)
    with ExitStack() as stack:
        stack.enter_context(warnings.catch_warnings())
        warnings.filterwarnings("ignore", module="openpyxl")  # Of parts that it could not save.
        with _refusing_damage():
            book = stack.enter_context(closing(_workbook(source, notify)))
        if wanted is not None and wanted not in book.sheetnames:
            listed = ", ".join(map(quoted, book.sheetnames))
            raise InputError(f"has no sheet {quoted(wanted)}; its sheets are {listed}")
        sheets = [sheet for sheet in book.worksheets if wanted in (None, sheet.title)]
        yield {sheet.title: Sheet(sheet, skipped, progress) for sheet in sheets}


def _workbook(source: IO[bytes], notify: Callable[[str], None]) -> Any:
    from openpyxl.reader.excel import ExcelReader
    from openpyxl.xml.constants import SHARED_STRINGS

    # Links to other workbooks hold copies of their cells, and no number here depends on them.
    reader: Any = ExcelReader(source, read_only=True, keep_links=False)
    reader.archive = archive = Archive(source)
    reader.read_manifest()
    if (texts := reader.package.find(SHARED_STRINGS)) is not None:
        archive.texts = texts.PartName[1:]
        if _SLOW_TEXTS < (size := archive.getinfo(archive.texts).file_size) <= MAX_LINE:
            notify(f"first reading the {size >> 20} MiB of text that its cells share")
    reader.read()
    return reader.wb


@contextmanager
def _refusing_damage() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:  # A damaged archive fails in many ways, deep inside the libraries.
        if isinstance(error.__cause__, InputError):
            raise error.__cause__ from None
        raise InputError(f"is not a readable .xlsx workbook ({quoted(error)})") from None


def _parser(source: Any, book: Any, strings: Any) -> Any:
    from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

    class Parser(WorkSheetParser):
        def parse_row(self, row: Any) -> Any:
            number, cells = super().parse_row(row)
            for cell, element in zip(cells, row, strict=True):
                # A formula whose value is the empty text has the type "s" or "str".
                if cell["value"] is None and cell["data_type"] == "n":
                    cell["value"] = None if element.find(FORMULA_TAG) is None else UNSAVED
            return number, cells

    return Parser(source, strings, True, book.epoch, book._date_formats)


def _is_hidden(attributes: dict[str, str]) -> bool:
    return attributes.get("hidden") in ("1", "true") or attributes.get("ht") == "0"


def _currency(number_format: str) -> str:
    """The format names it as [$€-407], or as literal text. _€ is only a space as wide as €."""
    if re.search(r'"\s*%"|\\%', number_format):
        return "%"  # A sign that is only text does not scale the value.
    shown = re.sub(r'\[\$([^\]-]*)[^\]]*\]|\[[^\]]*\]|[_*].|["\\]', r"\1", number_format)
    return currency_in(unicodedata.normalize("NFKC", shown))


def _text(value: object, currency: str) -> str:
    if type(value) in (int, float):
        return Stored(f"{currency} {value}" if currency else value)
    return value if isinstance(value, str) else "" if value is None else str(value)
