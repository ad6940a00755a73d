"""From a table of prices or bids, and how often they were taken, to an instance file."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from bwmj_ref.applications.demand import Offers, pooled, thresholds
from bwmj_ref.formats.tables.cells import UNSAVED, NumberCell, read_cell, read_rate, read_weight
from bwmj_ref.formats.tables.columns import Column
from bwmj_ref.formats.tables.names import named
from bwmj_ref.formats.tables.observations import observations
from bwmj_ref.formats.tables.prices import instance_document
from bwmj_ref.formats.tables.reader import TableOptions
from bwmj_ref.model.errors import InputError, quoted
from bwmj_ref.model.numbers import ONE, ZERO, Number, show

_LISTED = 20


class OfferColumns(NamedTuple):
    """Column names. `offers` counts offers.

    `outcome` holds sales if `is_sold`, text if there are `labels` for a sale, or else a rate.
    """

    price: str
    outcome: str
    is_sold: bool
    offers: str | None
    labels: tuple[str, ...] = ()


def read_offers(
    path: Path, names: OfferColumns, options: TableOptions, skip_bad: bool
) -> list[Offers]:
    """By rising price."""
    is_number_sold = names.is_sold and names.offers is not None
    outcome = _outcome_column(names)
    columns = [Column(names.price, read_cell), outcome]
    if names.offers is not None:
        columns.append(Column(names.offers, read_cell if is_number_sold else read_weight))
    totals: dict[Number, tuple[Number, Number]] = {}
    for row, (price, result, *count), repeats in observations(path, columns, options, skip_bad):
        made = count[0] if count else ONE
        if result > (made if is_number_sold else 1):
            raise InputError(f"{outcome.place(row)}: {_too_many(result, made, names)}")
        if made > 0:
            taken = result if is_number_sold else result * made
            all_made, all_taken = totals.get(price, (ZERO, ZERO))
            totals[price] = all_made + made * repeats, all_taken + taken * repeats
    if not totals:
        raise InputError(f"has no offer in column {named(names.price)}")
    if names.labels:
        _account_for_labels(outcome, names.labels, options.notify)
    if is_number_sold and set(outcome.values) - {ZERO} == {ONE} and max(columns[2].values) > 1:
        options.notify(
            f"column {named(names.outcome)} is read as numbers of sales, though it has only 0 and "
            "1; if it says whether all of a row's offers were taken, pass it as --rate-column"
        )
    elif is_number_sold and any(0 < sold < 1 for sold in outcome.values):
        options.notify(
            f"column {named(names.outcome)} is read as numbers of sales, though it has fractions; "
            "if it is the share of offers taken, pass it as --rate-column"
        )
    all_made, all_taken = (sum(column, ZERO) for column in zip(*totals.values(), strict=True))
    basis = "one a row" if names.offers is None else "by their counts"
    options.notify(f"offers: {show(all_made, 15)}, {basis}; taken: {show(all_taken, 15)}")
    return [Offers([price], *totals[price]) for price in sorted(totals)]


def _outcome_column(names: OfferColumns) -> Column:
    labels = {label.strip().casefold() for label in names.labels}

    def read_label(text: str) -> NumberCell:
        if text is UNSAVED:
            return read_cell(text)
        return NumberCell(text, "", dict.fromkeys(".,", ONE if text.casefold() in labels else ZERO))

    def remedy(text: str) -> str:
        flag = "--rate-column and --sold-label" if names.is_sold else "--sold-label"
        if not text.strip():
            return f"if that means not sold, name what means sold with {flag}, such as 1 or yes"
        if text.strip()[0].isdigit() or len(text) > 60:
            return ""
        return f'if it means sold, pass {flag} "{text.strip()}"; if not, name what does'

    if labels:
        return Column(names.outcome, read_label)
    if names.is_sold and names.offers is not None:
        zero = "if that means no sale, write 0, as dropping the row would overstate the rate"
        return Column(names.outcome, read_cell, lambda text: "" if text.strip() else zero)
    return Column(names.outcome, read_rate, remedy)


def _account_for_labels(
    column: Column, labels: tuple[str, ...], notify: Callable[[str], None]
) -> None:
    """A mistyped label would turn sales into refusals in silence."""
    seen = {cell.text.casefold(): cell for cell in column.cells.values()}
    others = [quoted(cell.text) for cell in seen.values() if cell.readings["."] == 0]
    listed = ", ".join(others[:_LISTED]) + (" and more" if others[_LISTED:] else "")
    if len(others) == len(seen):
        raise InputError(f"--sold-label: is in no cell of {named(column.name)}, which has {listed}")
    for label in labels:
        if label.strip().casefold() not in seen:
            notify(f"no cell has the --sold-label {quoted(label)}")
    if others:
        notify(f"read as not sold: {listed}")


def _too_many(result: Number, made: Number, names: OfferColumns) -> str:
    if not names.is_sold:
        return (
            f"{show(result)} is above 1; write a percentage with its sign, "
            "or pass a number of sales as --sold-column"
        )
    remedy = "; name the column of offers with --count-column" if names.offers is None else ""
    return f"{show(result, 15)} sold is more than the {show(made, 15)} offered{remedy}"


def fitted_document(
    kind: str, offers: list[Offers], value: Number | None, notify: Callable[[str], None]
) -> dict[str, object]:
    """`value` is the bidder's, and None for a seller."""
    low, high = offers[0].prices[0], offers[-1].prices[0]
    pools = pooled(reversed(offers) if value is None else offers)
    _say_pools(pools, "prices" if value is None else "bids", notify)
    if value is None:
        notify(
            "assumed: a price that was not tried sells as often as the next higher one that was, "
            f"and none above {show(high, 15)} sells"
        )
        document = instance_document(kind, thresholds(pools, ZERO), None)
        return document | {"max_price": high} if high > 0 else document
    notify(
        "assumed: a bid that was not tried wins as often as the next lower one that was"
        + (f", and none below {show(low, 15)} wins" if low > 0 else "")
    )
    return instance_document(kind, thresholds(pools, 2 * max(value, high)), value)


def _say_pools(pools: list[Offers], what: str, notify: Callable[[str], None]) -> None:
    merged = sorted((pool for pool in pools if pool.prices[1:]), key=lambda pool: pool.prices[0])
    for pool in merged[:_LISTED]:
        low, high = (show(end(pool.prices), 15) for end in (min, max))
        notify(
            f"pooled the {len(pool.prices):,} {what} from {low} to {high}, whose rates were out of "
            f"order, at a rate of {show(pool.rate)}"
        )
    if merged[_LISTED:]:
        notify(f"pooled {len(merged) - _LISTED:,} more groups of higher {what}")
    if not merged:
        notify(f"pooled no {what}: their rates were in order")
