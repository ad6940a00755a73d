"""`bwmj conform`."""

import re
import shlex
from pathlib import Path

import click

from bwmj_ref.checks.drivers.program import TIMEOUT, Program
from bwmj_ref.checks.oracle.cases.case import MAX_PLAYS
from bwmj_ref.checks.oracle.conform import ConformOptions, conform, selected
from bwmj_ref.cli import common, verdicts
from bwmj_ref.formats.documents import read_text
from bwmj_ref.model.errors import InputError, located, quoted
from bwmj_ref.model.parsing import parse_horizon

_REPLAYED = ("level", "max_horizon", "seed", "timeout", "max_plays")


@click.command("conform", context_settings={"allow_interspersed_args": False, "show_default": True})
@verdicts.LEVEL
@click.option("--max-horizon", default="1e12", metavar="T", help="Leave out longer cases.")
@common.SEED
@common.JSON
@verdicts.JUNIT
@click.option("--known-failures", type=common.FILE, help="Cases expected to fail, one name a line.")
@click.option("--shard", default="1/1", metavar="I/N", help="Run the I-th of N parts of the suite.")
@click.option(
    "--case",
    "only",
    multiple=True,
    metavar="NAME",
    help="Run only this case, or pattern; repeatable.",
)
@click.option("--list", "list_cases", is_flag=True, help="List the cases and run nothing.")
@click.option(
    "--failures", type=common.FILE, default="failures", help="Where failing cases are saved."
)
@click.option(
    "--timeout", type=click.FloatRange(0.01, 1e6), default=TIMEOUT, help="Seconds for a play."
)
@click.option(
    "--max-plays",
    type=click.IntRange(1),
    help=f"The most plays in a case.  [default: {MAX_PLAYS}, and more in one case]",
)
@click.option("--fail-fast", is_flag=True, help="Stop at the first case that fails.")
@click.option("--lockstep", is_flag=True, help="Never write a reply before its play has come.")
@click.argument("command", nargs=-1, type=click.UNPROCESSED)
def conform_command(
    level: str,
    max_horizon: str,
    seed: int,
    as_json: bool,
    junit: Path | None,
    known_failures: Path | None,
    shard: str,
    only: tuple[str, ...],
    list_cases: bool,
    failures: Path,
    timeout: float,
    max_plays: int | None,
    fail_fast: bool,
    lockstep: bool,
    command: tuple[str, ...],
) -> None:
    """Test another implementation of RJI-OS.

    COMMAND, given after --, speaks protocol 1 on its standard input and output.
    """
    options = ConformOptions(
        level=level,
        max_horizon=parse_horizon(max_horizon),
        seed=seed,
        max_plays=max_plays,
        only=only,
        shard=_shard(shard),
        fail_fast=fail_fast,
        known_failures=() if known_failures is None else _names(known_failures),
        failures=failures,
        rerun=lambda names: shlex.join(["bwmj", "conform", *_flags(names), "--", *command]),
        progress=common.progress("cases"),
    )
    if list_cases:
        rows = [[case.name, f"T = {case.horizon:,}", case.exposes] for case in selected(options)]
        click.echo(common.table(rows, 3))
        return
    if not command:
        raise InputError("name the program to test: bwmj conform -- COMMAND...")
    common.check_outputs([junit], [known_failures])
    with Program(command, timeout, lockstep, reads_notes=level == "lemmas") as program:
        result = conform(program, options)
    verdicts.conclude(result, as_json, junit)


def _flags(cases: list[str]) -> list[str]:
    """The flags that run these cases again as they were run now."""
    context = click.get_current_context()
    given = click.core.ParameterSource.COMMANDLINE
    names = [name for name in _REPLAYED if context.get_parameter_source(name) == given]
    flags = [f"--{name.replace('_', '-')}={context.params[name]}" for name in names]
    flags += ["--lockstep"] * context.params["lockstep"]
    return flags + [word for case in cases for word in ("--case", case)]


def _shard(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"([0-9]{1,6})/([0-9]{1,6})", text)
    if match is None or not 1 <= int(match[1]) <= int(match[2]):
        raise InputError(f"--shard: expected I/N with 1 ≤ I ≤ N, got {quoted(text)}")
    return int(match[1]), int(match[2])


def _names(path: Path) -> list[str]:
    with located(path):
        lines = read_text(path).splitlines()
    return [name for line in lines if (name := line.partition("#")[0].strip())]
