"""The commands that write data: `bwmj import`, `bwmj vectors` and `bwmj schema`."""

from pathlib import Path

import click

from bwmj_ref.checks.oracle.algorithms import ALGORITHMS
from bwmj_ref.checks.oracle.vectors import vectors
from bwmj_ref.cli import flags, printing, verdicts
from bwmj_ref.cli.table_options import table_flags
from bwmj_ref.formats.documents import MAX_DOCUMENT, to_json_document
from bwmj_ref.formats.instances import problem_of
from bwmj_ref.formats.output import make_folder, write_text
from bwmj_ref.formats.schemas import SCHEMAS, schema
from bwmj_ref.formats.tables.offers import OfferColumns, fitted_document, read_offers
from bwmj_ref.formats.tables.prices import instance_document, read_prices
from bwmj_ref.formats.tables.reader import TableOptions
from bwmj_ref.formats.text import STANDARD_INPUT
from bwmj_ref.model.errors import InputError, located
from bwmj_ref.model.parsing import parse_amount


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
    if count_column == column:
        raise InputError("--count-column: must be another column than --column")
    if rate_column is not None and sold_column is not None:
        raise InputError("--rate-column: says the same as --sold-column; pass only one")
    if output is not None and output.suffix.lower() == ".toml":
        raise InputError(f"{output}: the instance is written as JSON, so name it .json")
    flags.check_outputs([output], [table])
    outcome = sold_column if rate_column is None else rate_column
    with located("standard input" if table == STANDARD_INPUT else table):
        if outcome is None:
            names = [column] if count_column is None else [column, count_column]
            prices = read_prices(table, names, table_options, skip_bad)
            document, size = instance_document(kind, prices, worth), len(prices)
        else:
            columns = OfferColumns(column, outcome, sold_column is not None, count_column)
            offers = read_offers(table, columns, table_options, skip_bad)
            document, size = fitted_document(kind, offers, worth, table_options.notify), len(offers)
    problem, text = problem_of(document), to_json_document(document)
    if len(text) > MAX_DOCUMENT:
        raise InputError(f"{table}: has too many different prices for an instance file; round them")
    if output is None:
        click.echo(text, nl=False)
    else:
        write_text(output, text)
    best, optimum = printing.amount(problem.best_action), printing.amount(problem.optimum)
    printing.notify(
        f"different prices: {size:,}; the best {problem.units.action_name} is {best}, "
        f"for {optimum} a round"
    )


@click.command("vectors")
@click.argument("folder", type=flags.FILE)
@verdicts.ALGORITHM
def vectors_command(folder: Path, algorithm: str) -> None:
    """Write the JSON test vectors into FOLDER."""
    make_folder(folder)
    written = 0
    for vector in vectors(ALGORITHMS[algorithm]):
        write_text(folder / f"{vector['name']}.json", to_json_document(vector))
        written += 1
    click.echo(f"wrote {written} vectors to {folder}; `bwmj schema vector` describes them")


@click.command("schema")
@click.argument("name", type=click.Choice(list(SCHEMAS)))
def schema_command(name: str) -> None:
    """Print the JSON Schema of a format."""
    printing.print_json(schema(name))
