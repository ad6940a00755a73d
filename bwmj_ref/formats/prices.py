"""From a table of observed valuations or rival bids to an instance file."""

from collections import Counter
from collections.abc import Callable
from pathlib import Path

from bwmj_ref.formats.cells import Cell, read_cell, shown_mark
from bwmj_ref.formats.tables import TableOptions, open_table
from bwmj_ref.formats.text import reading
from bwmj_ref.model.errors import InputError, located, quoted
from bwmj_ref.model.instance import MAX_PIECES
from bwmj_ref.model.numbers import ONE, ZERO, Number, show


def read_prices(
    path: Path,
    names: list[str],
    options: TableOptions,
    skip_bad: bool,
    notify: Callable[[str], None],
) -> dict[Number, Number]:
    """Each price's probability, by rising price. `names` is the price column, then any counts."""
    repeats: Counter[tuple[str, ...]] = Counter()
    first_row: dict[tuple[str, ...], int] = {}
    with reading(path) as file, open_table(file, names, options) as table:
        for number, texts in table.rows:
            repeats[texts] += 1
            first_row.setdefault(texts, number)
            if len(repeats) > MAX_PIECES:
                raise InputError(f"has more than the limit of {MAX_PIECES:,} different rows")

    def place(texts: tuple[str, ...], column: int) -> str:
        return f"row {first_row[texts]}, column {quoted(names[column])}"

    rows: dict[tuple[str, ...], list[Cell]] = {}
    skipped = []
    for texts in repeats:
        cells: list[Cell] = []
        try:
            cells.extend(map(read_cell, texts))
            rows[texts] = cells
        except InputError as error:
            cause = f"{place(texts, len(cells))}: {error}"
            if not skip_bad:
                raise InputError(f"{cause}; mend it, or drop such rows with --skip-bad") from None
            skipped.append((repeats[texts], cause))
    if skipped:
        notify(f"skipped {sum(n for n, _ in skipped):,} of the rows, first {skipped[0][1]}")

    decimal = options.decimal or _decimal_mark(list(rows.values()), table.delimiter, notify)
    weights: dict[Number, Number] = {}
    currency = ""
    for texts, cells in rows.items():
        with located(place(texts, 0)):
            price, currency = _amount(cells[0], decimal), currency or cells[0].currency
            if cells[0].currency not in ("", currency):
                raise InputError(
                    f"{quoted(cells[0].text)} is not in {currency}, as earlier rows are"
                )
        with located(place(texts, -1)):
            weight = _amount(cells[1], decimal) if len(cells) > 1 else ONE
        weights[price] = weights.get(price, ZERO) + weight * repeats[texts]
    total = sum(weights.values(), ZERO)
    if total == 0:
        raise InputError(f"has no observation in column {quoted(names[0])}")
    notify(f"observations: {show(total, 15)}, {'by their counts' if names[1:] else 'one a row'}")
    return {price: weights[price] / total for price in sorted(weights) if weights[price] > 0}


def _amount(cell: Cell, decimal: str | None) -> Number:
    number = cell.number(decimal)
    if number < 0:
        raise InputError(f"{quoted(cell.text)} is negative")
    return number


def _decimal_mark(
    rows: list[list[Cell]], delimiter: str, notify: Callable[[str], None]
) -> str | None:
    """The mark that the cells show. Failing that, 1.234 is a decimal if nothing says otherwise."""
    cells = [cell for row in rows for cell in row]
    shown = shown_mark(cells)
    unclear = [cell for cell in cells if cell.is_ambiguous]
    if shown is not None or not unclear or any("," in cell.text for cell in unclear):
        return shown
    all_alike = all(row[0].is_ambiguous and not row[0].currency for row in rows)
    bare = not any(cell.currency for cell in unclear)
    counts_clear = not any(cell.is_ambiguous for row in rows for cell in row[1:])
    if counts_clear and ((delimiter == "," and bare) or (delimiter != ";" and all_alike)):
        notify(f"read {quoted(unclear[0].text)} with a decimal point; else pass --decimal comma")
        return "."
    return None


def instance_document(
    kind: str, prices: dict[Number, Number], value: Number | None
) -> dict[str, object]:
    observed: dict[str, object] = {"valuations": list(prices)}
    if kind == "first-price":
        observed = {"value": value, "rival_bids": list(prices)}
    return {"format": 1, "kind": kind, **observed, "probabilities": list(prices.values())}
