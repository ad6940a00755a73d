"""A table of plays: a row for each round, or for each batch with a column for its rounds."""

import io
from collections.abc import Callable, Generator
from contextlib import AbstractContextManager, suppress
from functools import lru_cache
from itertools import chain, islice
from typing import NamedTuple

from bwmj_ref.applications.problem import Units
from bwmj_ref.formats.tables.cells import NumberCell, read_cell, read_rate
from bwmj_ref.formats.tables.reader import TableOptions, open_table
from bwmj_ref.formats.tables.rows import Table
from bwmj_ref.model.errors import InputError, quoted
from bwmj_ref.model.numbers import ONE, ZERO, Number, show_towards
from bwmj_ref.model.parsing import parse_count


class Columns(NamedTuple):
    """The names of a log's columns. Without `rounds`, a column of that name is looked for."""

    action: str = "action"
    feedback: str = "feedback"
    rounds: str | None = None
    means: bool = False  # Whether a batch's feedback is its mean, and not its total.


class Row(NamedTuple):
    """A round or a batch. Only a batch may lack its total, as the last one of a run does."""

    number: int
    action: Number
    rounds: int
    total: Number | None


def read_rows(
    file: io.BufferedReader,
    columns: Columns,
    options: TableOptions,
    units: Units,
    horizon: int,
    starts_small: bool = False,
) -> Generator[Row, None, None]:
    """Actions come back as α. `units` says what the table wrote in their place.

    `starts_small` says that the learner's first batches are single rounds.
    """

    def number(cell: NumberCell, fits: Callable[[Number], bool]) -> Number:
        """Of two ways to read the cell, the one that fits."""
        readings = {mark: x for mark, x in cell.readings.items() if fits(x)}
        return cell._replace(readings=readings or cell.readings).number(options.decimal)

    @lru_cache(maxsize=1024)
    def action_of(text: str) -> Number:
        action = units.to_model(number(read_cell(text), lambda x: 0 <= units.to_model(x) <= 1))
        if not 0 <= action <= 1:
            low, high = sorted([units.to_user(ZERO), units.to_user(ONE)])
            outside = (
                f"{quoted(text)} is outside [{show_towards(low, 1)}, {show_towards(high, -1)}]"
            )
            hint = "for prices or bids, pass --instance and --user-units"
            raise InputError(f"{outside}; {hint}" if units == Units() else outside)
        return action

    @lru_cache(maxsize=1024)
    def total_of(text: str, rounds: int) -> Number:
        most = 1 if columns.means else rounds
        value = number(read_rate(text) if most == 1 else read_cell(text), lambda x: 0 <= x <= most)
        if not 0 <= value <= most:
            outside = f"{quoted(text)} is outside [0, {most:,}]"
            hint = "give outcomes and not rewards, or name a batch's rounds with --rounds-column"
            raise InputError(f"{outside}; {hint}" if rounds == 1 else outside)
        return value * rounds if columns.means else value

    def rounds_of(text: str) -> int:
        return parse_count(number(read_cell(text), lambda x: x == int(float(x))))

    def are_batches(first_rows: list[tuple[int, tuple[str, ...]]]) -> bool:
        """A column called `rounds` may also hold a counter, or T."""
        counts: list[int] = []
        with suppress(InputError):
            for _, cells in first_rows:
                counts.append(rounds_of(cells[2]))
        if not counts or counts[0] == 1:
            return max(counts, default=1) > 2 or (starts_small and counts == [1, 1])
        return counts[0] < horizon or (counts[0] > horizon and len(first_rows) == 1)

    with _opened(file, columns, options) as table:
        rows, has_batches = table.rows, len(table.names) > 2
        if has_batches and columns.rounds is None:
            first_rows = list(islice(rows, 2))
            rows, has_batches = chain(first_rows, rows), are_batches(first_rows)
            if first_rows and not has_batches:
                options.notify("each row is read as one round; for batches, pass --rounds-column")
        for row, cells in rows:
            column = 0  # The one being read, which an error names.
            try:
                action, column = action_of(cells[0]), 2
                rounds, column = rounds_of(cells[2]) if has_batches else 1, 1
                total = None if has_batches and not cells[1] else total_of(cells[1], rounds)
            except InputError as error:
                name = quoted(table.names[column])
                raise InputError(f"row {row}, column {name}: {error}") from None
            yield Row(row, action, rounds, total)


def _opened(
    file: io.BufferedReader, columns: Columns, options: TableOptions
) -> AbstractContextManager[Table]:
    """The table, with the columns action, feedback and, if it has one, rounds."""
    action, feedback, rounds, _ = columns
    totals = [feedback, "total"] if feedback == Columns().feedback else [feedback]
    with_batches = [(action, total, rounds or "rounds") for total in totals]
    names = (action, feedback) if rounds is None else (action, feedback, rounds)
    return open_table(file, names, options, preferred=with_batches)
