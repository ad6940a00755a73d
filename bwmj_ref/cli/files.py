"""The commands that write data: `bwmj vectors` and `bwmj schema`."""

from pathlib import Path

import click

from bwmj_ref.checks.oracle.algorithms import ALGORITHMS
from bwmj_ref.checks.oracle.vectors import vectors
from bwmj_ref.cli import flags, printing, verdicts
from bwmj_ref.formats.documents import to_json_document
from bwmj_ref.formats.output import make_folder, write_text
from bwmj_ref.formats.schemas import SCHEMAS, schema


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
