"""The flags that several commands take, each defined once."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

import click

from bwmj_ref.learners.catalogue import LEARNERS
from bwmj_ref.lemmas.constants import parse_tuning
from bwmj_ref.model.errors import InputError
from bwmj_ref.model.parsing import parse_float, parse_horizon, parse_whole
from bwmj_ref.simulation import entrants

Command: TypeAlias = Callable[..., None]


def number(flag: str, parse: Callable[..., object], **more: Any) -> Callable[[Command], Command]:
    """A flag whose text is read by `parse(text, flag)`, as the same argument is in Python."""

    def read(context: click.Context, option: click.Parameter, text: str | None) -> object:
        context.meta[flag] = text  # For `as_given`.
        return None if text is None else parse(text, flag)

    more.setdefault("metavar", "N")
    return click.option(flag, type=str, callback=read, **more)


def count(flag: str, least: int, most: int, **more: Any) -> Callable[[Command], Command]:
    return number(flag, partial(parse_whole, least=least, most=most), **more)


FILE = click.Path(path_type=Path, readable=False)
SEED = click.option("--seed", type=click.IntRange(0), default=0, help="Fixes all randomness.")
JSON = click.option("--json", "as_json", is_flag=True, help="Print one JSON object.")
JUNIT = click.option("--junit", type=FILE, help="Also write a JUnit XML report.")
PLOT = click.option("--plot", type=FILE, help="Draw a picture (.png, .svg or .pdf).")
WORKERS = count("--workers", 1, 1024, help="Processes; by default one per core.")
TIMEOUT = number(
    "--timeout",
    partial(parse_float, least=0.01, most=1e6),
    default=entrants.TIMEOUT,
    metavar="S",
    help="Seconds for a program's play.",
)
CONSTANTS = number(
    "--constants",
    parse_tuning,
    default="",
    metavar="TEXT",
    show_default=False,
    help="RJI-OS's constants, such as batch=2,narrow=1,shared. Those left out are the paper's.",
)

# Each command gives these its own default or help.
horizon = partial(number, parse=lambda text, _: parse_horizon(text), metavar="T")
max_plays = partial(number, "--max-plays", parse_whole)
learner = partial(click.option, "--learner", type=click.Choice(list(LEARNERS)))

HORIZON = horizon("--horizon", required=True, help="Rounds: 1000000, 1_000_000 or 1e6.")


def as_given(*flags: str) -> list[str]:
    """Those of the flags that were on the command line, as words for a command that repeats it."""
    context, words = click.get_current_context(), []
    for flag in flags:
        name = flag[2:].replace("-", "_")
        if context.get_parameter_source(name) == click.core.ParameterSource.COMMANDLINE:
            value = context.meta.get(flag, context.params[name])
            words.append(flag if value is True else f"{flag}={value}")
    return words


def check_outputs(outputs: Sequence[Path | None], inputs: Sequence[str | Path | None]) -> None:
    """Refuse, before any work is done, an output that would be lost or would destroy an input."""
    taken = [Path(source).resolve() for source in inputs if source is not None]
    for path in filter(None, outputs):
        if path.resolve() in taken:
            raise InputError(f"{path}: is already in use by this command; name another file")
        if path.is_dir() or not path.parent.is_dir():
            cause = "it is a folder" if path.is_dir() else "its folder does not exist"
            raise InputError(f"{path}: cannot be written: {cause}")
        taken.append(path.resolve())
