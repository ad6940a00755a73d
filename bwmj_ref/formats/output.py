"""Writing a file all at once or not at all."""

import errno
import io
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, TextIO

from bwmj_ref.model.errors import InputError


@contextmanager
def atomic_bytes(path: Path, durable: bool = False) -> Iterator[BinaryIO]:
    """`path` changes only when the block ends without an error. `durable` waits for the disk."""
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
                if durable:
                    file.flush()
                    os.fsync(file.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
            if durable:
                _sync_folder(target.parent)
        finally:
            draft.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror}") from None


def _sync_folder(folder: Path) -> None:
    """A new name lasts through a power cut only once its folder is written."""
    try:
        handle = os.open(folder, os.O_RDONLY)
    except PermissionError:  # Windows cannot open a folder.
        return
    try:
        os.fsync(handle)
    except OSError as error:
        if error.errno not in (errno.EINVAL, errno.ENOTSUP):  # Some file systems have no such call.
            raise
    finally:
        os.close(handle)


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
