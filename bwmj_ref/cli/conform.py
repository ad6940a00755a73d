"""`bwmj conform`."""

import re
import shlex
from pathlib import Path
from typing import Any

import click

from bwmj_ref.checks.drivers.program import Program
from bwmj_ref.checks.oracle.cases.case import MAX_PLAYS
from bwmj_ref.checks.oracle.conform import MAX_EXPLORE, ConformOptions, conform, selected
from bwmj_ref.cli import flags, printing, verdicts
from bwmj_ref.formats.documents import read_text
from bwmj_ref.model.errors import InputError, located, quoted
from bwmj_ref.model.instance import MAX_PIECES
from bwmj_ref.model.layout import table

_REPEATED = "--algorithm --level --max-horizon --seed --explore --timeout --max-plays --lockstep"


@click.command("conform", context_settings={"allow_interspersed_args": False})
@verdicts.ALGORITHM
@verdicts.LEVEL
@flags.horizon("--max-horizon", default="1e12", help="Leave out longer cases.")
@flags.SEED
@flags.JSON
@flags.JUNIT
@click.option("--known-failures", type=flags.FILE, help="Cases expected to fail, one name a line.")
@click.option("--shard", default="1/1", metavar="I/N", help="Run the I-th of N parts of the suite.")
@click.option(
    "--case", "only", multiple=True, metavar="NAME", help="Run only this, or a pattern; repeatable."
)
@click.option("--list", "list_cases", is_flag=True, help="List the cases and run nothing.")
@click.option(
    "--failures", type=flags.FILE, default="failures", help="Where failing cases are saved."
)
@flags.TIMEOUT
@flags.max_plays(help=f"The most plays in a case.  [default: {MAX_PLAYS}, and more in the largest]")
@click.option("--fail-fast", is_flag=True, help="Stop at the first case that fails.")
@click.option("--lockstep", is_flag=True, help="Never write a reply before its play has come.")
@flags.count(
    "--explore", 0, MAX_EXPLORE, default="0", help="Add N generated cases, fixed by --seed."
)
@click.argument("command", nargs=-1, type=click.UNPROCESSED)
def conform_command(
    as_json: bool,
    junit: Path | None,
    known_failures: Path | None,
    shard: str,
    list_cases: bool,
    timeout: float,
    lockstep: bool,
    command: tuple[str, ...],
    **choices: Any,
) -> None:
    """Test another implementation of RJI-OS or of zoom-plus.

    COMMAND, given after --, speaks protocol 1 on its standard input and output.
    """
    given = flags.as_given(*_REPEATED.split())

    def rerun(names: list[str]) -> str:
        cases = [word for name in names for word in ("--case", name)]
        return shlex.join(["bwmj", "conform", *given, *cases, "--", *command])

    options = ConformOptions(
        **choices,  # The flags that are fields of the same name.
        shard=_shard(shard),
        known_failures=() if known_failures is None else _names(known_failures),
        rerun=rerun,
        progress=printing.progress("cases"),
    )
    if list_cases:
        rows = [[case.name, f"T = {case.horizon:,}", case.exposes] for case in selected(options)]
        click.echo(table(rows, 3))
        return
    if not command:
        raise InputError("name the program to test: bwmj conform -- COMMAND...")
    flags.check_outputs([junit], [known_failures])
    with Program(command, timeout, lockstep, reads_notes=options.level == "lemmas") as program:
        result = conform(program, options)
    verdicts.conclude(result, as_json, junit)


def _shard(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"([0-9]{1,6})/([0-9]{1,6})", text)
    if match is None or not 1 <= int(match[1]) <= int(match[2]):
        raise InputError(f"--shard: expected I/N with 1 ≤ I ≤ N, got {quoted(text)}")
    return int(match[1]), int(match[2])


def _names(path: Path) -> list[str]:
    with located(path):
        text = read_text(path)
        if text.count("\n") > MAX_PIECES:
            raise InputError(f"has more than the limit of {MAX_PIECES:,} lines")
        lines = text.split("\n")
    return [name for line in lines if (name := line.partition("#")[0].strip())]
