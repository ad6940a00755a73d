"""Opening a text file however it was saved. Every reader starts here."""

import codecs
import io
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from typing import TextIO

from bwmj_ref.model.errors import InputError, quoted

MAX_LINE = 64 * 2**20  # An epoch note lists every leaf on one line.
_SAMPLE = 2**16
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _as_western(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


# A file whose sample is all ASCII may turn out, further down, not to be UTF-8.
codecs.register_error("bwmj-western", _as_western)


def detect_encoding(sample: bytes) -> str:
    """A wrong code page can garble only letters and signs, so it never changes a number."""
    for mark, encoding in _MARKS:
        if sample.startswith(mark):
            return encoding
    if sample.count(0) > len(sample) // 4:
        return "utf-16-le" if sample[1::2].count(0) > sample[::2].count(0) else "utf-16-be"
    try:
        codecs.getincrementaldecoder("utf-8")().decode(sample)
    except UnicodeDecodeError:
        return _code_page(sample)
    return "utf-8"


def _code_page(sample: bytes) -> str:
    """Lone accents and currency signs give a detector too little, and are taken as Western."""
    from charset_normalizer import from_bytes

    if re.search(rb"[\x80-\xff]{3}", sample) is None:
        return "cp1252"
    best = from_bytes(sample).best()
    return "cp1252" if best is None else best.encoding


@contextmanager
def reading(path: Path) -> Iterator[io.BufferedReader]:
    try:
        with path.open("rb", buffering=_SAMPLE) as file:
            assert isinstance(file, io.BufferedReader)
            yield file
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None


@contextmanager
def decoded(file: io.BufferedReader, encoding: str | None = None) -> Iterator[TextIO]:
    """The file as text, with any line end turned into a newline."""
    encoding = encoding or detect_encoding(file.peek(_SAMPLE))
    try:
        errors = "bwmj-western" if encoding == "utf-8" else "replace"
        text = io.TextIOWrapper(file, encoding, errors)
    except LookupError:
        raise InputError(f"--encoding: {quoted(encoding)} is not a known encoding") from None
    try:
        yield text
    except UnicodeError:
        raise InputError(f"is not {encoding} text; name its encoding with --encoding") from None
    finally:
        text.detach()


def lines(text: TextIO, progress: Callable[[int], None] | None = None) -> Iterator[str]:
    for number in count(1):
        line = text.readline(MAX_LINE + 1)
        if not line:
            return
        if len(line) > MAX_LINE:
            raise InputError(f"line {number} is longer than the limit of {MAX_LINE >> 20} MiB")
        if progress is not None and number % 50_000 == 0:
            progress(number)
        yield line.lstrip("\ufeff")
