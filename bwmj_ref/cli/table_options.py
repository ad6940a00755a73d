"""The flags that settle what a table leaves open."""

from functools import wraps
from typing import Any

import click

from bwmj_ref.cli import flags, printing
from bwmj_ref.formats.tables.reader import TableOptions
from bwmj_ref.model.errors import plain

_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}
_PLAIN = ("encoding", "sheet", "no_header", "skip_rows", "skip_footer")
_DELIMITERS = {"tab": "\t", "\\t": "\t", "space": " "}


def table_flags(command: flags.Command) -> flags.Command:
    """Adds the flags to a command, which gets them as one argument, `table_options`."""

    @click.option(
        "--decimal",
        type=click.Choice(list(_MARKS)),
        metavar="point|comma",
        help="The decimal mark.",
    )
    @click.option("--encoding", metavar="NAME", help="Such as cp1251; by default detected.")
    @click.option("--sheet", metavar="NAME", help="The sheet of a workbook.")
    @click.option(
        "--delimiter", metavar="C", help="A character, tab or space; by default detected."
    )
    @click.option("--no-header", is_flag=True, help="Name each column by its position, from 1.")
    @flags.count("--skip-rows", 0, 10**12, default=0, help="Rows to leave out at the start.")
    @flags.count(
        "--skip-footer", 0, 10**12, help="Rows to leave out at the end. With 0, every row is data."
    )
    @wraps(command)
    def gathered(decimal: str | None, delimiter: str | None, **given: Any) -> None:
        bar = printing.progress("rows")

        def notify(text: str) -> None:
            bar.clear()
            printing.notify(plain(text))

        fields = {name: given.pop(name) for name in _PLAIN}
        fields["decimal"] = _MARKS.get(decimal or "")
        fields["delimiter"] = _DELIMITERS.get(delimiter or "", delimiter)
        command(table_options=TableOptions(progress=bar, notify=notify, **fields), **given)

    return gathered
