"""A table with one row per round: the action, and its feedback."""

import io
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from bwmj_ref.applications.problem import Units
from bwmj_ref.formats.cells import read_cell
from bwmj_ref.formats.tables import TableOptions, open_table
from bwmj_ref.model.errors import InputError, quoted
from bwmj_ref.model.numbers import Number, show


class Round(NamedTuple):
    row: int
    action: Number
    feedback: Number


def read_rounds(
    file: io.BufferedReader, names: tuple[str, str], options: TableOptions, units: Units
) -> Iterator[Round]:
    """Actions come back as α. `units` says what the table wrote in their place."""

    @lru_cache(maxsize=1024)
    def number(text: str, column: int) -> Number:
        scale = Units() if column else units
        if column and text.casefold() in ("true", "false"):
            text = "1" if text.casefold() == "true" else "0"
        cell = read_cell(text)
        fits = {mark: x for mark, x in cell.readings.items() if 0 <= scale.to_model(x) <= 1}
        value = scale.to_model(
            cell._replace(readings=fits or cell.readings).number(options.decimal)
        )
        if not 0 <= value <= 1:
            low, high = sorted([scale.origin, scale.origin + scale.stride])
            hint = "" if column or units != Units() else "; for prices or bids, pass --user-units"
            raise InputError(f"{quoted(text)} is outside [{show(low)}, {show(high)}]{hint}")
        return value

    with open_table(file, names, options) as table:
        for row, (action, feedback) in table.rows:
            column = 0
            try:
                alpha, column = number(action, 0), 1
                outcome = number(feedback, 1)
            except InputError as error:
                raise InputError(f"row {row}, column {quoted(names[column])}: {error}") from None
            yield Round(row, alpha, outcome)
