"""Writing a file all at once or not at all."""

import io
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, TextIO

from bwmj_ref.model.errors import InputError


@contextmanager
def atomic_bytes(path: Path) -> Iterator[BinaryIO]:
    """`path` changes only when the block ends without an error."""
    try:
        if path.exists() and not path.is_file():  # A pipe or a device cannot be replaced.
            with path.open("wb") as file:
                yield file
            return
        target = path.resolve()
        draft = target.with_name(f".bwmj-{os.urandom(6).hex()}.tmp")
        try:
            with draft.open("xb") as file:
                yield file
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
        finally:
            draft.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


@contextmanager
def atomic_text(path: Path) -> Iterator[TextIO]:
    with atomic_bytes(path) as file, io.TextIOWrapper(file, "utf-8", newline="\n") as text:
        yield text


def write_text(path: Path, text: str) -> None:
    with atomic_text(path) as file:
        file.write(text)


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{path}: cannot be made a folder: {error.strerror}") from None
