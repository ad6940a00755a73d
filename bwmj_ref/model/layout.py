"""Amounts and tables, as the commands and the reports print them."""

from collections.abc import Sequence
from typing import SupportsFloat

from bwmj_ref.model.numbers import show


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
