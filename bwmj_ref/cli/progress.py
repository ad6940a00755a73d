"""Progress on standard error: a bar on a terminal, and an occasional line in a log."""

import os
import sys
from contextlib import suppress
from time import monotonic
from typing import Self

import click

_QUIET = 0.3  # Seconds. Work that ends sooner shows no bar, and does not pay to import tqdm.
_REDRAW, _LOG_AGAIN = 0.1, 5.0


class Progress:
    """A meter. Call it with the work done and, for a time estimate, the total or the share done."""

    def __init__(self, unit: str) -> None:
        self._unit = unit
        self._on_terminal = sys.stderr.isatty()
        self._began = monotonic()
        self._due = self._began + _QUIET
        self._drawn = False

    def __call__(self, done: int, total: int | None = None, share: float | None = None) -> None:
        if done == total or share == 1:
            self.clear()
            if total and not self._on_terminal:
                click.echo(self._count(done, total), err=True)
        elif monotonic() >= self._due:
            self._due = monotonic() + (_REDRAW if self._on_terminal else _LOG_AGAIN)
            meter = self._meter(self._count(done, total), done / total if total else share)
            self._drawn = self._on_terminal
            click.echo(f"\r{meter}\x1b[K\r" if self._drawn else f"{meter}\n", nl=False, err=True)

    def clear(self) -> None:
        if self._drawn:
            click.echo("\x1b[K", nl=False, err=True)
            self._drawn = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.clear()

    def _count(self, done: int, total: int | None) -> str:
        return f"{done:,}{f' of {total:,}' if total else ''} {self._unit}"

    def _meter(self, count: str, share: float | None) -> str:
        """tqdm draws the line. Its own object would start a thread, and workers are forked."""
        from tqdm import tqdm

        bar = " {percentage:3.0f}%|{bar}|" if self._on_terminal else ","
        layout = "{desc}" + (bar + " {remaining} left" if share else " in {elapsed}")
        return tqdm.format_meter(
            share or 0,
            1,
            monotonic() - self._began,
            ncols=_width() if self._on_terminal else None,
            prefix=count,
            ascii="utf" not in sys.stderr.encoding.lower(),
            bar_format=layout,
        )


def _width() -> int:
    columns = 0
    with suppress(OSError):
        columns = os.get_terminal_size(sys.stderr.fileno()).columns
    return min(columns or 80, 100) - 1
