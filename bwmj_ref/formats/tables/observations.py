"""The numbers in a table's rows: a price first, then any counts or rates.

    price,buyers
    "1,250",3     This is 1.25 or 1250. It waits as text, counted together with its repeats.
    "9,5",4       This shows that the comma is the decimal mark, when the rows become numbers.
    "10,75",7     The last rows wait longest. This one is the sum of those above, and gets a notice.

So memory follows the number of different cells, and not the number of rows.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TypeAlias

from bwmj_ref.formats.tables import summaries
from bwmj_ref.formats.tables.columns import Column, DecimalMark, Texts
from bwmj_ref.formats.tables.reader import TableOptions, open_table
from bwmj_ref.formats.tables.rows import RowCount
from bwmj_ref.formats.tables.screening import Screen, Screened
from bwmj_ref.formats.text import reading
from bwmj_ref.model.errors import InputError, quoted
from bwmj_ref.model.instance import MAX_PIECES
from bwmj_ref.model.numbers import Number

Observation: TypeAlias = tuple[int, list[Number], int]  # A row, its values, and how many are alike.

_BATCH = 2**16  # Different rows, beyond one for each price, to count before passing them on.


def observations(
    path: Path, columns: Sequence[Column], options: TableOptions, skip_bad: bool
) -> Iterator[Observation]:
    """Each column's `values` counts the observations so far. The notices come after the last."""
    with reading(path) as file, open_table(file, [x.name for x in columns], options) as table:
        table.notice_mixed("currency")
        screen, labelled, first = Screen(table, columns, options, skip_bad), RowCount(), None
        for row, values, repeats in _all_rows(screen, labelled):
            for column, value in zip(columns, values, strict=True):
                column.values[value] = column.values.get(value, 0) + repeats
            first = first or (row, values)
            yield row, values, repeats
    notify, dropped = options.notify, screen.dropped
    if dropped.count:
        notify(f"skipped {dropped.count:,} of the rows, first {dropped.remark}")
    if labelled.count:
        notify(f"read as data, though with a label such as {quoted(labelled.remark)}: {labelled}")
    if first and options.skip_footer != 0:
        for place in summaries.sums_of_the_rest([x.values for x in columns], first[1])[:1]:
            where = columns[place].place(first[0])
            notify(f"{where}: is the sum of the rows below, yet is read as data")
    for column in columns[1:]:
        if doubt := column.doubt(is_mark_given=options.decimal is not None):
            notify(doubt)


def _all_rows(screen: Screen, labelled: RowCount) -> Iterator[Observation]:
    """The caller adds each observation to its columns' `values` before it asks for the next.

    Rows that are read as data in spite of their label are added to `labelled`.
    """
    mark = DecimalMark(screen.columns, screen.options.decimal)
    counted: dict[Texts, list[int]] = {}  # The first row with these cells, and how many have them.
    last: deque[Screened] = deque()
    batch, prices = _BATCH, screen.columns[0].cells

    def flush() -> Iterator[Observation]:
        yield from ((row, mark.numbers(row, texts), n) for texts, (row, n) in counted.items())
        counted.clear()

    for screened in screen.rows(known=counted):
        last.append(screened)
        if len(last) <= summaries.MAX_SUMMARY:
            continue
        row, texts, label, _ = last.popleft()
        if label:
            labelled.add(row, label)
        if texts in counted:
            counted[texts][1] += 1
            continue
        counted[texts] = [row, 1]
        if len(counted) >= batch + len(prices):
            if mark.is_clear(counted):
                yield from flush()
            elif batch > MAX_PIECES:
                raise InputError("does not show its decimal mark; name it with --decimal")
            batch = _BATCH + 2 * len(counted)
    waiting = [*counted, *(texts for _, texts, _, _ in last)]
    mark.settle(waiting, screen.table.delimiter, screen.options.notify)
    yield from flush()
    yield from _last_rows(last, [mark.numbers(*row[:2]) for row in last], screen, labelled)


def _last_rows(
    rows: Sequence[Screened], values: list[list[Number]], screen: Screen, labelled: RowCount
) -> Iterator[Observation]:
    """docs/guides/tables.md has a table of what becomes of a row, by its label and its values."""
    above, footer = [column.values for column in screen.columns], screen.options.skip_footer
    matches = {} if footer == 0 else summaries.summary_rows(above, values)
    for index, (row, _, label, dropped_before) in enumerate(rows):
        role, match = summaries.LABELS.get(label.casefold()), matches.get(index)
        if match and (role == "total" or (role and screen.skip_bad)):
            screen.drop_summary(row, label)
            continue
        if match and above[0].total() > 1:
            # The footer from this row on includes rows dropped since, and those already skipped.
            from_here = len(rows) - index + screen.dropped.count - dropped_before + (footer or 0)
            screen.options.notify(
                f"{screen.columns[match.column].place(row)}: is the {match.statistic} of the rows "
                f"above, yet is read as data; if it is a summary, pass --skip-footer {from_here}"
            )
        elif label:
            labelled.add(row, label)
        yield row, values[index], 1
