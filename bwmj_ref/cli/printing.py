"""How the commands print numbers, tables, notices and progress."""

import json
from collections.abc import Sequence
from typing import SupportsFloat

import click

from bwmj_ref.cli.progress import Progress
from bwmj_ref.model.numbers import show


def print_json(value: object) -> None:
    click.echo(json.dumps(value, indent=2))


def notify(text: str) -> None:
    click.echo(text, err=True)


def amount(value: SupportsFloat | None) -> str:
    if value is None:
        return "-"
    return f"{float(value):,.0f}" if 1e5 <= float(value) < 1e13 else show(value)


def table(rows: Sequence[Sequence[str]], text_columns: int = 1) -> str:
    """The first columns are aligned left, and the rest right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return "\n".join(
        "  ".join(
            cell.ljust(width) if i < text_columns else cell.rjust(width)
            for i, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    )


def progress(unit: str) -> Progress:
    """A bar that lasts until its work is done, its `with` block ends, or the command does."""
    return click.get_current_context().with_resource(Progress(unit))
