"""The options that name a learner of the user's own, for `run`, `compare` and `stress`.

The drivers are imported only when one is named, as they would slow the start of every run.
"""

import os
import shlex
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from functools import reduce, wraps
from importlib import import_module
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

import click

from bwmj_ref.cli import flags
from bwmj_ref.learners.catalogue import LEARNERS
from bwmj_ref.model.actions import Payoff
from bwmj_ref.model.errors import InputError, located, quoted
from bwmj_ref.model.learner import Learner
from bwmj_ref.rji_os.tuning import PAPER, Tuning
from bwmj_ref.simulation.entrants import Entrant, built_in_entrant


class OwnLearners(NamedTuple):
    """The values of --program, --factory, --timeout and --max-plays."""

    program: tuple[str, ...]
    factory: tuple[str, ...]
    timeout: float
    max_plays: int

    @property
    def files(self) -> list[str]:
        """The user's own source, which no output may replace."""
        words = [word for text in self.program for word in _split(text)]
        named = [*words, *(text.rpartition(":")[0] for text in self.factory)]
        return list(filter(os.path.isfile, named))

    def entrants(self) -> list[Entrant]:
        programs = [_program(x, self.timeout, self.max_plays) for x in dict.fromkeys(self.program)]
        return programs + [_factory(x, self.max_plays) for x in dict.fromkeys(self.factory)]

    def the_one(
        self, name: str | None, tuning: Tuning = PAPER, default: str | None = None
    ) -> Entrant:
        """For a command that runs one learner. `name` is the value of --learner."""
        if (name is not None) + len(self.program) + len(self.factory) > 1:
            raise InputError(
                "give only one --learner, --program or --factory; compare takes several"
            )
        if named := self.entrants():
            return named[0]._replace(tuning=tuning)
        if (name := name or default) is None:
            raise InputError('name the learner: --learner NAME, --program "COMMAND" or --factory')
        return built_in_entrant(name, tuning)


def own_learners(max_plays: int) -> Callable[[flags.Command], flags.Command]:
    """Adds the four flags to a command, which gets them as one argument, `own`."""

    def decorate(command: flags.Command) -> flags.Command:
        @click.option(
            "--program",
            multiple=True,
            metavar='"COMMAND"',
            help="A learner that speaks protocol 1.",
        )
        @click.option(
            "--factory",
            multiple=True,
            metavar="FILE.py:NAME",
            help="A learner in Python, with ask and tell. MODULE:NAME works too.",
        )
        @flags.TIMEOUT
        @flags.max_plays(default=max_plays, help="The most plays in a run of your learner.")
        @wraps(command)
        def gathered(**options: Any) -> None:
            own = OwnLearners(*map(options.pop, OwnLearners._fields))
            command(own=own, **options)

        return gathered

    return decorate


def _split(text: str) -> list[str]:
    try:
        command = shlex.split(text)
    except ValueError as error:
        raise InputError(f"--program: {quoted(text)} cannot be split: {error}") from None
    if not command:
        raise InputError("--program: is empty")
    return command


def _program(text: str, timeout: float, max_plays: int) -> Entrant:
    from bwmj_ref.checks.drivers.as_learner import program_entrant

    name = f"{text} (program)" if text in LEARNERS else text  # `compare` keeps its rows by name.
    return program_entrant(name, _split(text), timeout, max_plays)


def _factory(text: str, max_plays: int) -> Entrant:
    """What the learner prints goes to standard error, where it cannot spoil a report."""
    from bwmj_ref.checks.drivers.as_learner import factory_entrant

    with located("--factory"), redirect_stdout(sys.stderr):
        entrant = factory_entrant(_imported(text), max_plays, text)

    @contextmanager
    def enter(horizon: int, payoff: Payoff, seed: int) -> Iterator[Learner]:
        with redirect_stdout(sys.stderr), entrant.enter(horizon, payoff, seed) as learner:
            yield learner

    return Entrant(text, enter)


def _imported(text: str) -> Any:
    source, _, name = text.rpartition(":")
    if not source or not name:
        raise InputError(f"expected FILE.py:NAME or MODULE:NAME, got {quoted(text)}")
    try:
        return reduce(getattr, name.split("."), _module(source))
    except (Exception, SystemExit) as error:
        cause = f"{type(error).__name__}: {error}"
        raise InputError(f"{quoted(text)} cannot be imported: {cause}") from None


def _module(source: str) -> ModuleType:
    """As when Python runs it, a file finds its neighbours, and a module the current folder's."""
    spec = spec_from_file_location(Path(source).stem, source) if source.endswith(".py") else None
    sys.path.insert(0, str(Path(source).resolve().parent if spec else Path.cwd()))
    if spec is None or spec.loader is None:
        return import_module(source)
    module = module_from_spec(spec)
    sys.modules.setdefault(spec.name, module)  # Dataclasses look themselves up there.
    spec.loader.exec_module(module)
    return module
