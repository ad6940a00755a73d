"""The cells of a spreadsheet workbook, as text."""

import io
import zipfile

from bwmj_ref.formats.cells import STORED
from bwmj_ref.model.errors import InputError, missing_extra, quoted

MAX_UNPACKED = 2**30


def read_sheets(file: io.BufferedReader, wanted: str | None) -> dict[str, list[list[str]]]:
    try:
        import openpyxl
    except ImportError:
        raise missing_extra("xlsx", "reading a workbook") from None
    try:
        with zipfile.ZipFile(file) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED:
                raise InputError(f"unpacks to more than the limit of {MAX_UNPACKED >> 30} GiB")
        book = openpyxl.load_workbook(file, read_only=True, data_only=True)
        if wanted is not None and wanted not in book.sheetnames:
            listed = ", ".join(map(quoted, book.sheetnames))
            raise InputError(f"has no sheet {quoted(wanted)}; its sheets are {listed}")
        sheets = {}
        for sheet in book.worksheets:
            if wanted in (None, sheet.title):
                sheet.reset_dimensions()  # Some writers state a wrong size, which would drop rows.
                sheets[sheet.title] = [list(map(_text, row)) for row in sheet.values]
        return sheets
    except InputError:
        raise
    except Exception as error:  # A damaged archive fails in many ways, deep inside the libraries.
        raise InputError(f"is not a readable .xlsx workbook ({quoted(error)})") from None


def _text(value: object) -> str:
    if isinstance(value, int | float) and not isinstance(value, bool):
        return STORED + repr(value)
    return "" if value is None else str(value)
