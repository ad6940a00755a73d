"""`bwmj import`."""

from pathlib import Path

import click

from bwmj_ref.applications.demand import Offers
from bwmj_ref.applications.problem import show_action
from bwmj_ref.cli import flags, printing
from bwmj_ref.cli.table_options import table_flags
from bwmj_ref.formats.documents import MAX_DOCUMENT, to_json_document
from bwmj_ref.formats.instances import problem_of
from bwmj_ref.formats.output import write_text
from bwmj_ref.formats.tables.offers import OfferColumns, fitted_document, read_offers
from bwmj_ref.formats.tables.prices import instance_document, read_prices
from bwmj_ref.formats.tables.reader import TableOptions
from bwmj_ref.formats.text import STANDARD_INPUT
from bwmj_ref.learners.pool import Samples
from bwmj_ref.model.errors import InputError, located
from bwmj_ref.model.layout import amount
from bwmj_ref.model.numbers import Number, ceiling, ratio, show_towards
from bwmj_ref.model.parsing import parse_amount
from bwmj_ref.online.bounds import CONFIDENCE, Evidence
from bwmj_ref.online.menu import Market


@click.command("import")
@click.argument("kind", type=click.Choice(["posted-price", "first-price"]))
@click.argument("table", type=flags.FILE)
@click.option(
    "--column",
    required=True,
    metavar="NAME",
    help="The valuations or rival bids; with an outcome, your own prices or bids.",
)
@click.option("--count-column", metavar="NAME", help="How often each row was seen, or offered.")
@click.option("--rate-column", metavar="NAME", help="The share of offers taken: 0.3, 30%, yes, no.")
@click.option("--sold-column", metavar="NAME", help="How many of the offers were taken.")
@click.option(
    "--sold-label",
    "labels",
    multiple=True,
    metavar="TEXT",
    help="A cell of the rate column that means sold. Any other then means not sold. Repeatable.",
)
@click.option("--cost", metavar="C", help="For posted-price: what one sale costs.")
@click.option("--value", metavar="V", help="For first-price: what winning is worth to the bidder.")
@click.option("-o", "--output", type=flags.FILE, help="By default, standard output.")
@click.option("--skip-bad", is_flag=True, help="Drop rows with a cell that is no number from 0 up.")
@table_flags
def import_command(
    kind: str,
    table: Path,
    column: str,
    count_column: str | None,
    rate_column: str | None,
    sold_column: str | None,
    labels: tuple[str, ...],
    cost: str | None,
    value: str | None,
    output: Path | None,
    skip_bad: bool,
    table_options: TableOptions,
) -> None:
    """Make an instance from a table of prices.

    TABLE is delimited text or a workbook, perhaps in gzip, or - for standard input.
    """
    if (value is None) == (kind == "first-price"):
        raise InputError("--value: is required for first-price, and has no use for posted-price")
    with located("--value"):
        worth = None if value is None else parse_amount(value)
    if cost is not None and kind == "first-price":
        raise InputError("--cost: has no use for first-price; take it off --value")
    with located("--cost"):
        unit_cost = parse_amount(0 if cost is None else cost)
    if labels and rate_column is None:
        raise InputError("--sold-label: needs --rate-column, the column that has the labels")
    if count_column == column:
        raise InputError("--count-column: must be another column than --column")
    if rate_column is not None and sold_column is not None:
        raise InputError("--rate-column: says the same as --sold-column; pass only one")
    if output is not None and output.suffix.lower() == ".toml":
        raise InputError(f"{output}: the instance is written as JSON, so name it .json")
    flags.check_outputs([output], [table])
    outcome = sold_column if rate_column is None else rate_column
    offers = []
    with located("standard input" if table == STANDARD_INPUT else table):
        if outcome is None:
            names = [column] if count_column is None else [column, count_column]
            prices = read_prices(table, names, table_options, skip_bad)
            document, size = instance_document(kind, prices, worth), len(prices)
        else:
            columns = OfferColumns(column, outcome, sold_column is not None, count_column, labels)
            offers = read_offers(table, columns, table_options, skip_bad)
            document, size = fitted_document(kind, offers, worth, table_options.notify), len(offers)
    if unit_cost:
        document["cost"] = unit_cost
    problem, text = problem_of(document), to_json_document(document)
    if len(text) > MAX_DOCUMENT:
        raise InputError(f"{table}: has too many different prices for an instance file; round them")
    if output is None:
        click.echo(text, nl=False)
    else:
        write_text(output, text)
    best = show_action(problem.units, problem.best_action)
    printing.notify(
        f"different prices: {size:,}; the best {problem.units.action_name} is {best}, "
        f"for {amount(problem.optimum)} a round"
    )
    if offers and count_column is None and any(x.taken != ceiling(x.taken) for x in offers):
        printing.notify(
            "there are no bounds on that; for those, count the offers with --count-column"
        )
    elif offers:
        market = Market("price", unit_cost) if worth is None else Market("bid", worth)
        printing.notify(_how_sure(market, offers, ratio(problem.best_action)))


def _how_sure(market: Market, offers: list[Offers], best: Number) -> str:
    """The bounds that `best()` gives after these offers, on the list of those that lose nothing."""
    tried = [x for x in offers[:: market.direction] if market.margin(x.prices[0]) >= 0]
    amounts = [x.prices[0] for x in tried]
    if any(x.made != ceiling(x.made) for x in tried):
        return "there are no bounds on that, as the counts are not whole numbers of offers"
    if not tried:
        return f"every {market.name} that was tried loses money"
    samples = {place: Samples(ceiling(x.made), x.taken) for place, x in enumerate(tried)}
    evidence = Evidence(samples, len(tried), lambda k: market.margin(amounts[k]), CONFIDENCE)
    surest = evidence.surest()
    places = [amounts.index(best)] if best in amounts and best != amounts[surest] else []
    lines = [f"with {CONFIDENCE:.0%} confidence:"]
    for place in (*places, surest):
        _, low, high, most, contradicted = evidence.earnings(place)
        if contradicted:
            return (
                "there are no bounds on that, as the rates are further out of order than chance "
                "explains; these offers may have been made to different markets"
            )
        lines.append(
            f"  the {market.name} {show_towards(amounts[place], market.direction)} earns from "
            f"{show_towards(low, -1, 4)} to {show_towards(high, 1, 4)} a round"
        )
    if places:
        lines[-1] += ", and is the better choice once luck is allowed for"
    limit = show_towards(most, 1, 4)
    return "\n".join([*lines, f"  no {market.name} that was tried earns more than {limit}"])
