"""The cells of a table's wanted columns, which must agree on a decimal mark and a unit."""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from bwmj_ref.formats.tables.cells import NumberCell, read_rate
from bwmj_ref.formats.tables.names import named
from bwmj_ref.model.errors import InputError, quoted
from bwmj_ref.model.numbers import Number, show

Texts: TypeAlias = tuple[str, ...]  # One row's cells in the wanted columns.


class Column:
    """A wanted column. `cells` holds each different text, parsed once; `values` counts numbers.

    `remedy` says what else a cell that cannot be read may be, and the flag for that.
    """

    def __init__(
        self,
        name: str,
        read: Callable[[str], NumberCell],
        remedy: Callable[[str], str] = lambda text: "",
    ) -> None:
        self.name, self._read, self.remedy = name, read, remedy
        self.cells: dict[str, NumberCell] = {}
        self.values: Counter[Number] = Counter()
        self._unit: str | None = None

    def place(self, row: int) -> str:
        return f"row {row}, column {named(self.name)}"

    def admit(self, text: str) -> None:
        cell = self._read(text.strip())
        if min(cell.readings.values()) < 0:
            raise InputError(f"{quoted(cell.text)} is negative")
        self.cells[text] = cell

    def number(self, text: str, decimal: str | None, row: int) -> Number:
        cell = self.cells[text]
        try:
            number = cell.number(decimal)
            if cell.unit != self._unit and number != 0:
                self._check_unit(cell)
        except InputError as error:
            raise InputError(f"{self.place(row)}: {error}") from None
        return number

    def doubt(self, is_mark_given: bool) -> str | None:
        """For a column of counts or rates: a cell that may not mean what it was read as."""
        cells, place = self.cells.values(), f"column {named(self.name)}"
        if self._read is not read_rate:
            unclear = (c for c in cells if c.is_ambiguous and not c.unit and not is_mark_given)
            for cell in unclear:
                if (small := min(cell.readings.values())) in self.values:
                    return f"{place}: read {quoted(cell.text)} as {show(small)}, not as thousands"
        elif "%" in self.name or any(c.unit == "%" for c in cells):
            for cell in cells:
                if not cell.unit and 0 < (rate := min(cell.readings.values())) < 1:
                    return (
                        f"{place}: read {quoted(cell.text)} as {show(100 * rate)}%; "
                        "if it is a percentage, write it with its sign"
                    )
        return None

    def _check_unit(self, cell: NumberCell) -> None:
        """A bare price is in the currency of the others. A bare count beside 50% is in doubt."""
        if self._unit is not None and self._read is not read_rate:
            if "%" in (cell.unit, self._unit):
                raise InputError(f"{quoted(cell.text)} mixes percentages with other numbers")
            if "¢" in (cell.unit, self._unit):
                raise InputError(f"{quoted(cell.text)} mixes cents with other amounts")
            if cell.unit and self._unit:
                raise InputError(f"{quoted(cell.text)} is not in {self._unit}, as earlier rows are")
        self._unit = self._unit or cell.unit


@dataclass
class DecimalMark:
    """The table's decimal mark, once it is known. All the rows here have been admitted."""

    columns: Sequence[Column]
    mark: str | None

    def numbers(self, row: int, texts: Texts) -> list[Number]:
        return [x.number(text, self.mark, row) for x, text in zip(self.columns, texts, strict=True)]

    def is_clear(self, rows: Iterable[Texts]) -> bool:
        """Whether it is known, or makes no difference. A cell with only one reading shows it."""
        cells = [] if self.mark else [cell for texts in rows for cell in self._cells(texts)]
        self.mark = next((min(x.readings) for x in cells if len(x.readings) == 1), self.mark)
        return self.mark is not None or not any(cell.is_ambiguous for cell in cells)

    def settle(self, rows: list[Texts], delimiter: str, notify: Callable[[str], None]) -> None:
        """After the last row, take a point if that is likely. If not, `numbers` will refuse."""
        cells = [] if self.is_clear(rows) else list(map(self._cells, rows))
        if cells and _is_point_likely(cells, delimiter):
            first = next(row[0].text for row in cells if row[0].is_ambiguous)
            notify(f"read {quoted(first)} with a decimal point; else pass --decimal comma")
            self.mark = "."

    def _cells(self, texts: Texts) -> list[NumberCell]:
        return [column.cells[text] for column, text in zip(self.columns, texts, strict=True)]


def _is_point_likely(rows: Sequence[Sequence[NumberCell]], delimiter: str) -> bool:
    """Where no cell shows the mark, a price of 1.234 is a decimal if nothing says otherwise."""
    unclear = [cell for row in rows for cell in row if cell.is_ambiguous]
    all_alike = all(row[0].is_ambiguous and not row[0].unit for row in rows)
    bare = not any(cell.unit for cell in unclear)
    return (
        not any("," in cell.text for cell in unclear)
        and not any(cell.is_ambiguous for row in rows for cell in row[1:])
        and ((delimiter == "," and bare) or (delimiter != ";" and all_alike))
    )
