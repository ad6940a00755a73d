"""Programs and Python objects as learners in the one run loop, through their drivers.

Every run gets a new process or a new object. So a run depends on its seed, and neither on the runs
before it nor on the worker that makes it.
"""

from __future__ import annotations

import random
import signal
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import NamedTuple

import numpy

from bwmj_ref.checks.drivers.driver import Broken, Driver
from bwmj_ref.checks.drivers.in_process import Factory, InProcess
from bwmj_ref.checks.drivers.program import Program
from bwmj_ref.checks.reports import describe, describe_play, describe_setting
from bwmj_ref.formats.fields import validated
from bwmj_ref.formats.messages import EpochNote, Note
from bwmj_ref.model.actions import Payoff
from bwmj_ref.model.errors import InputError, quoted
from bwmj_ref.model.learner import Learner, Play
from bwmj_ref.model.numbers import ONE, ZERO, Number, as_decimal, ratio
from bwmj_ref.rji_os.epochs import EpochResult
from bwmj_ref.simulation.entrants import Entrant, LearnerError
from bwmj_ref.simulation.loop import Heard

# Batching learners also begin with plays of one round, up to 16 at each action. A learner is taken
# never to batch after a thousand equal plays and so many for each action, or after the most.
_PATIENCE, _PATIENCE_PER_ACTION, _MOST_PATIENCE = 1000, 20, 100_000


def program_entrant(name: str, command: Sequence[str], timeout: float, max_plays: int) -> Entrant:
    @contextmanager
    def enter(horizon: int, payoff: Payoff, seed: int) -> Iterator[Learner]:
        with (
            Program(command, timeout) as driver,
            _Session(name, driver, horizon, payoff, seed, max_plays).opened() as learner,
        ):
            yield learner

    return Entrant(name, enter)


def factory_entrant(factory: Factory, max_plays: int, name: str = "") -> Entrant:
    if not callable(factory):
        raise InputError(
            "learner: expected a name, or a function or class that makes a learner from the "
            f"horizon and the payoff, got {quoted(factory)}"
        )
    name = name or getattr(getattr(factory, "func", factory), "__name__", type(factory).__name__)

    @contextmanager
    def enter(horizon: int, payoff: Payoff, seed: int) -> Iterator[Learner]:
        session = _Session(name, _Interruptible(factory), horizon, payoff, seed, max_plays)
        with _seeded_globals(seed), session.opened() as first:
            yield first

    return Entrant(name, enter)


class _Interruptible(InProcess):
    """A signal ends a command or a worker by SystemExit, which is then no crash of the learner."""

    def crash(self, error: BaseException) -> Broken:
        if isinstance(error, SystemExit) and error.code in [128 + s for s in signal.Signals]:
            raise error
        return super().crash(error)


@contextmanager
def _seeded_globals(seed: int) -> Iterator[None]:
    """Forked workers would otherwise all draw the same numbers from NumPy's global generator."""
    python_state, numpy_state = random.getstate(), numpy.random.get_state()
    random.seed(f"learner {seed}")
    numpy.random.seed([random.getrandbits(32) for _ in range(4)])
    try:
        yield
    finally:
        random.setstate(python_state)
        numpy.random.set_state(numpy_state)


class Waiting(NamedTuple):
    """A user's learner that has made a play. Unlike a built-in state, it can step only once."""

    play: Play
    session: _Session

    def observe(self, total: Number) -> tuple[Waiting, Heard | None]:
        session, total = self.session, _plain(total)
        following = session.answer(self, total)
        if not session.listens:
            return following, None
        notes, session.notes = session.notes, ()
        return following, Heard(total, notes, list(_results(notes))) if notes else Heard(total)

    def listen(self) -> bool:
        """Read epoch notes from here on. Returns False if this learner has no way to send any."""
        driver = self.session.driver
        self.session.listens = driver.listen() if isinstance(driver, InProcess) else True
        return self.session.listens


def _results(notes: Sequence[Note]) -> Iterator[EpochResult]:
    for note in notes:
        with suppress(InputError):  # It is for a judge to say what is wrong with it.
            yield validated(EpochNote, note.model_dump()).result()


class _Session:
    """One run's conversation."""

    def __init__(
        self, name: str, driver: Driver, horizon: int, payoff: Payoff, seed: int, max_plays: int
    ) -> None:
        self.name, self.driver, self.seed, self.max_plays = name, driver, seed, max_plays
        self.horizon, self.payoff = horizon, payoff
        self.plays, self.rounds = 0, 0
        self.last: Play | None = None
        self.listens = False
        self.notes: Sequence[Note] = ()  # Those that came before the last play.
        self.unbatched: set[Number] | None = set()  # Its actions, while all plays are as long.

    @contextmanager
    def opened(self) -> Iterator[Learner]:
        high, low = _plain(self.payoff(ZERO)), _plain(self.payoff(ONE))
        try:
            self.driver.start(self.horizon, Payoff(high, high - low))
            yield self._receive()
            self.driver.stop()
        except Broken as broken:
            raise LearnerError(self._diagnosis(broken)) from None

    def answer(self, waiting: Waiting, total: Number) -> Waiting:
        if self.rounds >= self.horizon:  # The protocol's reply to the last play is `stop`.
            return waiting
        if self.plays >= self.max_plays:
            raise self._too_long(f"{self.plays:,} plays took it only to round {self.rounds:,}")
        self.driver.feedback(total)
        return self._receive()

    def _receive(self) -> Waiting:
        play, self.notes = self.driver.receive()
        if self.last is not None and play.rounds != self.last.rounds:
            self.unbatched = None
        self.plays, self.rounds, self.last = self.plays + 1, self.rounds + play.rounds, play
        if self.unbatched is not None and self.horizon > self.max_plays * play.rounds:
            self.unbatched.add(play.action)
            patience = _PATIENCE + _PATIENCE_PER_ACTION * len(self.unbatched)
            if self.plays >= min(patience, _MOST_PATIENCE, self.max_plays):
                length = "one round" if play.rounds == 1 else f"{play.rounds:,} rounds"
                raise self._too_long(
                    f"it plays {length} at a time, so the largest horizon that fits "
                    f"is {self.max_plays * play.rounds:,}"
                )
        return Waiting(play, self)

    def _too_long(self, cause: str) -> InputError:
        return InputError(
            f"horizon: {self.horizon:,} is too long for {quoted(self.name)}: {cause}. A run may "
            f"take {self.max_plays:,} plays: play in growing batches, or raise --max-plays "
            "(max_plays in Python)"
        )

    def _diagnosis(self, broken: Broken) -> str:
        played = ""
        if self.last is not None:
            played = describe_play(repr(float(self.last.action)), self.last.rounds)
            played += f"; play {self.plays:,}, up to round {self.rounds:,}"
        case = f"{self.name}; {describe_setting(self.horizon, self.payoff)}; seed {self.seed}"
        return describe(broken.finding, played, {"case": case, "stderr": self.driver.stderr()})


def _plain(number: Number) -> Number:
    """The protocol promises plain JSON numbers, so one whose decimals do not end is rounded."""
    return number if as_decimal(number) else ratio(float(number))
