"""From a table of observed valuations or rival bids to an instance file."""

from pathlib import Path

from bwmj_ref.formats.tables.cells import read_cell, read_weight
from bwmj_ref.formats.tables.columns import Column
from bwmj_ref.formats.tables.names import named
from bwmj_ref.formats.tables.observations import observations
from bwmj_ref.formats.tables.reader import TableOptions
from bwmj_ref.model.errors import InputError
from bwmj_ref.model.numbers import ONE, ZERO, Number, show


def read_prices(
    path: Path, names: list[str], options: TableOptions, skip_bad: bool
) -> dict[Number, Number]:
    """Each price's probability, by rising price. `names` is the price column, then any counts."""
    columns = [Column(names[0], read_cell), *(Column(name, read_weight) for name in names[1:])]
    weights: dict[Number, Number] = {}
    notify = options.notify
    for _, values, repeats in observations(path, columns, options, skip_bad):
        weight = values[1] if names[1:] else ONE
        weights[values[0]] = weights.get(values[0], ZERO) + weight * repeats
    total = sum(weights.values(), ZERO)
    if total == 0:
        raise InputError(f"has no observation in column {named(names[0])}")
    if names[1:] and _look_like_rates(set(columns[1].values), total):
        notify(
            f"column {named(names[1])} is read as how often each price was seen; "
            "if it is the share of offers that sold, pass it as --rate-column"
        )
    notify(f"observations: {show(total, 15)}, {'by their counts' if names[1:] else 'one a row'}")
    return {price: weights[price] / total for price in sorted(weights) if weights[price] > 0}


def _look_like_rates(counts: set[Number], total: Number) -> bool:
    return max(counts) <= 1 and counts != {ONE} and total != 1


def instance_document(
    kind: str, prices: dict[Number, Number], value: Number | None
) -> dict[str, object]:
    observed: dict[str, object] = {"valuations": list(prices)}
    if kind == "first-price":
        observed = {"value": value, "rival_bids": list(prices)}
    return {"format": 1, "kind": kind, **observed, "probabilities": list(prices.values())}
