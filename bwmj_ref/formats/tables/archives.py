"""A workbook's archive, which refuses a part that would be too large to build.

openpyxl builds objects for all of a part at once, except for a sheet, where it does so by the row.
"""

import io
import re
import zipfile
from typing import IO, TYPE_CHECKING, Any

from bwmj_ref.formats.text import MAX_LINE
from bwmj_ref.model.errors import InputError, quoted

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

MAX_UNPACKED = 2**30
MAX_TAGS = 10**6
MAX_TEXT_TAGS = 10**7  # The cells' texts are one part, in which each text takes four tags.
TOO_LARGE = f"unpacks to more than the limit of {MAX_UNPACKED >> 30} GiB"

_ROW = re.compile(rb"[</:]row[\s>/]")


class Archive(zipfile.ZipFile):
    """`texts` names the part that holds the cells' texts, once that is known."""

    texts = ""

    def __init__(self, source: IO[bytes]) -> None:
        super().__init__(source)
        if sum(member.file_size for member in self.infolist()) > MAX_UNPACKED:
            raise InputError(TOO_LARGE)

    def open(self, name: Any, *arguments: Any, **keywords: Any) -> IO[bytes]:
        part = _Part(super().open(name, *arguments, **keywords), name, name == self.texts)
        if name == self.texts:
            part.check(self.getinfo(name).file_size, 0)
        return io.BufferedReader(part)


class _Part(io.RawIOBase):
    """Counts the bytes and the tags since the last row of a sheet."""

    def __init__(self, source: IO[bytes], name: str, is_texts: bool) -> None:
        self._source, self._name, self._is_texts = source, name, is_texts
        self._size = self._tags = 0

    def readable(self) -> bool:
        return True

    def close(self) -> None:
        self._source.close()
        super().close()

    def readinto(self, buffer: "WriteableBuffer") -> int:
        view = memoryview(buffer)
        data = self._source.read(len(view))
        if not self._is_texts and _ROW.search(data):
            self._size = self._tags = 0
        self._size, self._tags = self._size + len(data), self._tags + data.count(b"<")
        self.check(self._size, self._tags)
        view[: len(data)] = data
        return len(data)

    def check(self, size: int, tags: int) -> None:
        most_tags = MAX_TEXT_TAGS if self._is_texts else MAX_TAGS
        if size > MAX_LINE or tags > most_tags:
            what = "the text of its cells" if self._is_texts else "one row, or one other part,"
            limit = f"{MAX_LINE >> 20} MiB" if size > MAX_LINE else f"{most_tags:,} XML tags"
            raise InputError(
                f"{quoted(self._name)}: {what} is past the limit of {limit}; save the sheet as CSV"
            )
