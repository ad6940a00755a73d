"""The flags that settle what a table leaves open."""

from collections.abc import Callable
from typing import TypeVar

import click

from bwmj_ref.cli.common import progress
from bwmj_ref.formats.tables import TableOptions

F = TypeVar("F", bound=Callable[..., None])
_MARKS = {"point": ".", "comma": ",", ".": ".", ",": ","}


def table_flags(command: F) -> F:
    marks = click.Choice(list(_MARKS))
    click.option("--sheet", metavar="NAME", help="The sheet of a workbook.")(command)
    click.option("--encoding", metavar="NAME", help="Such as cp1251; by default detected.")(command)
    click.option("--decimal", type=marks, metavar="point|comma", help="The decimal mark.")(command)
    return command


def table_options(decimal: str | None, encoding: str | None, sheet: str | None) -> TableOptions:
    return TableOptions(_MARKS.get(decimal or ""), encoding, sheet, progress("rows"))
