"""Tables as NumPy columns, which `pandas.DataFrame` takes as they are."""

from collections.abc import Iterable, Sequence
from typing import Any, Literal, TypeAlias

import numpy
from numpy.typing import NDArray

from bwmj_ref.simulation.history import Block, Play, Record

Table: TypeAlias = Literal["epochs", "plays", "leaves", "survivors"]
Columns: TypeAlias = dict[str, NDArray[Any]]

_KINDS = dict.fromkeys(["epoch", "batch", "plays", "rounds", "horizon"], "int64") | {"learner": "U"}


def columns_of(names: Sequence[str], rows: Iterable[Sequence[object]]) -> Columns:
    """Counts that are never missing stay whole. Other numbers become floats, with NaN for None."""
    cells = list(zip(*rows, strict=True)) or [() for _ in names]
    return {
        name: numpy.array(column, _KINDS.get(name, "float64"))
        for name, column in zip(names, cells, strict=True)
    }


def recorded_columns(record: Record, table: str) -> Columns:
    epochs = record.epochs()
    if table == "plays" and not epochs:
        kind = Block if isinstance(record.history[0], Block) else Play
        return columns_of(kind._fields, record.plays())
    names = {
        "plays": Play._fields,
        "leaves": ("left", "right", "left_estimate", "right_estimate"),
        "survivors": ("left", "right"),
    }[table]
    rows = ((epoch.number, epoch.delta, *row) for epoch in epochs for row in getattr(epoch, table))
    return columns_of(["epoch", "delta", *names], rows)
