"""Which rows of a price table are observations. Another is refused, or dropped with --skip-bad."""

from collections.abc import Container, Iterator, Sequence
from operator import itemgetter
from typing import TypeAlias

from bwmj_ref.formats.tables.cells import is_number
from bwmj_ref.formats.tables.columns import Column, Texts
from bwmj_ref.formats.tables.reader import TableOptions
from bwmj_ref.formats.tables.rows import RowCount, Table
from bwmj_ref.formats.tables.summaries import LABELS, label_of, may_label_a_summary
from bwmj_ref.model.errors import InputError, quoted
from bwmj_ref.model.instance import MAX_PIECES

Screened: TypeAlias = tuple[int, Texts, str, int]
"""A row, its wanted cells, any label like a summary's, and how many rows were dropped before it."""


class Screen:
    def __init__(
        self, table: Table, columns: Sequence[Column], options: TableOptions, skip_bad: bool
    ) -> None:
        self.table, self.columns, self.options, self.skip_bad = table, columns, options, skip_bad
        self.dropped = RowCount()

    def rows(self, known: Container[Texts]) -> Iterator[Screened]:
        """The rows that pass. Cells that are `known` to have passed are not looked at again."""
        places, heeds_labels = self.table.places, self.options.skip_footer != 0
        pick = itemgetter(*places) if places[1:] else lambda cells: (cells[places[0]],)
        for row, cells in self.table.records:
            texts, label = pick(cells), label_of(cells)
            label = label if heeds_labels and may_label_a_summary(label) else ""
            role = LABELS.get(label.casefold()) if label else None
            if role == "subtotal" or (role == "total" and self.skip_bad):
                self.drop_summary(row, label)
            elif texts in known or self._has_numbers(row, cells, texts):
                yield row, texts, label, self.dropped.count

    def drop_summary(self, row: int, label: str) -> None:
        cause = f"this row is marked {quoted(label)}, so it is no observation"
        self._drop(row, f"{self.columns[0].place(row)}: {cause}")

    def _has_numbers(self, row: int, cells: list[str], texts: Texts) -> bool:
        for column, text in zip(self.columns, texts, strict=True):
            if text in column.cells:
                continue
            if len(column.cells) >= MAX_PIECES:
                limit = f"the limit of {MAX_PIECES:,} different cells"
                raise InputError(f"{column.place(row)}: is past {limit}; round them")
            try:
                column.admit(text)
            except InputError as error:
                self.table.refuse_second_header(row, cells)
                self._drop(row, f"{column.place(row)}: {error}", column.remedy(text))
                is_words = len(cells) > 1 and all(x.strip() and not is_number(x) for x in cells)
                if is_words and self.table.follows_empty(row):
                    notice = f"row {row} may head a second table, yet what follows is read"
                    self.options.notify(notice)
                return False
        return True

    def _drop(self, row: int, cause: str, remedy: str = "") -> None:
        if not self.skip_bad:
            remedy = remedy or "mend it, or drop such rows with --skip-bad"
            raise InputError(f"{cause}; {remedy}") from None
        self.dropped.add(row, f"{cause}; {remedy}" if remedy else cause)
