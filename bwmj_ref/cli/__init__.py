"""The `bwmj` command. Exit codes: 0 held, 1 a violation, 2 bad input, 3 inconclusive."""

import atexit
import gc
import os
import signal
import sys
from importlib import import_module
from typing import NoReturn

import click

from bwmj_ref.model.console import escape_what_cannot_be_printed
from bwmj_ref.model.errors import InputError, plain
from bwmj_ref.simulation.entrants import LearnerError

_MODULES = {
    "run": "run",
    "verify": "verify",
    "compare": "compare",
    "stress": "stress",
    "import": "importing",
    "conform": "conform",
    "check": "check",
    "vectors": "files",
    "schema": "files",
}


class _Commands(click.Group):
    """Imports only the command that was asked for, which keeps start-up short."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_MODULES)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _MODULES:
            return None
        module = import_module(f"bwmj_ref.cli.{_MODULES[cmd_name]}")
        command: click.Command = getattr(module, f"{cmd_name}_command")
        return command

    def invoke(self, ctx: click.Context) -> object:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:  # Left to click, this would exit with 1, which means a violation.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            sys.exit(141)
        except LearnerError as error:
            click.echo(error, err=True)
            sys.exit(1)
        except (InputError, OSError) as error:
            click.echo(f"error: {plain(str(error))}", err=True)
            sys.exit(2)
        except MemoryError:  # This too would exit with 1.
            click.echo("error: there is not enough memory for this input", err=True)
            sys.exit(2)


@click.group(
    cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "show_default": True}
)
@click.version_option(package_name="bwmj-ref")
def bwmj() -> None:
    """The checked reference for Bandits with Monotone Jumps and RJI-OS.

    Exit codes: 0 everything held, 1 a violation, 2 bad usage or input, 3 inconclusive.
    Ctrl-C, a closed pipe and SIGTERM give 130, 141 and 143, and leave no half-written file.
    """


def _exit_cleanly(number: int, _: object) -> NoReturn:
    """Unwind, so that child processes are ended and unfinished files removed."""
    sys.exit(128 + number)


def main() -> None:
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) != signal.SIG_IGN:
            signal.signal(getattr(signal, name), _exit_cleanly)
    escape_what_cannot_be_printed()
    atexit.register(gc.freeze)  # Collecting at exit would take as long as a run at T = 10¹⁸.
    bwmj(prog_name="bwmj")
