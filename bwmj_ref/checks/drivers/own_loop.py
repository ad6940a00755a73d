"""A learner that is a Python function, and owns its loop: `learn(horizon, payoff, play)`.

The function runs in a thread that serves as a coroutine: one side is always waiting for the other.
In mid-batch `play` answers from a list, and the two do not change places at all.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from contextvars import copy_context
from itertools import cycle
from queue import SimpleQueue
from threading import Event, Thread
from typing import Any, Protocol, TypeAlias

from bwmj_ref.checks.drivers.driver import Broken
from bwmj_ref.checks.drivers.in_process import CRASHES, InProcess
from bwmj_ref.checks.findings import Finding
from bwmj_ref.model.parsing import Numeric

_MAX_IGNORED = 1000


class PlayFunction(Protocol):
    """What a learner that owns its loop is handed. Totals are floats, or Fractions at `exact`."""

    def __call__(self, action: Numeric, rounds: int = 1) -> Any:
        """The sum of the feedback over those rounds. It raises to end the case."""

    def note(self, note: Mapping[str, object]) -> None:
        """Report a finished epoch, for level `lemmas`."""


Learn: TypeAlias = Callable[[int, tuple[Any, Any], PlayFunction], object]


class CaseOver(BaseException):
    """Raised by `play`. It is no Exception, so that `except Exception` lets it through."""


class _Coroutine:
    """To the function it is `play`. To the driver it is a learner with `ask` and `tell`."""

    def __init__(self, learn: Learn, horizon: int, payoff: tuple[Any, Any]) -> None:
        self.replies: SimpleQueue[object] = SimpleQueue()
        self.plays: SimpleQueue[tuple[Numeric, int] | BaseException] = SimpleQueue()
        self.reply: object = None
        self.outbox: list[Mapping[str, object]] = []
        self.ahead: Iterator[tuple[object, float]] = iter(())
        self.repeated = self.ignored = 0
        self.is_waiting = True  # In `play`, or for its first turn.
        arguments = self._run, lambda: learn(horizon, payoff, self)
        Thread(target=copy_context().run, args=arguments, daemon=True).start()

    def __call__(self, action: Numeric, rounds: int = 1) -> Any:
        for expected, total in self.ahead:
            if (action, rounds) == expected:
                self.repeated += 1
                return total
            break
        self.ahead = iter(())
        if self.reply is not CaseOver:
            self.plays.put((action, rounds))
            reply = self.replies.get()
            if self.reply is not CaseOver:
                return reply
        self.ignored += 1
        if self.ignored > _MAX_IGNORED:
            hint = "let the exception that play raises through: look for a bare `except:`"
            finding = Finding("protocol", "plays on after its case is over", hint=hint)
            self.plays.put(Broken(finding))
            Event().wait()  # Nothing can end a thread that will not end, so it sleeps for good.
        raise CaseOver

    def note(self, note: Mapping[str, object]) -> None:
        self.outbox.append(note)
        self.ahead = iter(())

    def ask(self) -> tuple[Numeric, int]:
        self.is_waiting = False
        self.replies.put(self.reply)
        play = self.plays.get()
        if isinstance(play, BaseException):
            raise play
        self.is_waiting = True
        return play

    def tell(self, total: object) -> None:
        self.reply = total

    def notes(self) -> list[Mapping[str, object]]:
        notes, self.outbox = self.outbox, []
        return notes

    def close(self) -> None:
        self.reply, self.ahead = CaseOver, iter(())
        if self.is_waiting:
            with suppress(CaseOver):
                self.ask()

    def _run(self, learn: Callable[[], object]) -> None:
        try:
            if self.replies.get() is not CaseOver:
                learn()
        except BaseException as error:
            self.plays.put(error)
        else:
            hint = "it must play until play raises, as it does at the horizon"
            early = Broken(Finding("crash", "returned before its case was over", hint=hint))
            self.plays.put(CaseOver() if self.reply is CaseOver else early)


class OwnLoop(InProcess):
    """Calls the function anew for each case."""

    learner: _Coroutine

    def __init__(self, learn: Learn, level: str = "steps") -> None:
        super().__init__(lambda horizon, payoff: _Coroutine(learn, horizon, payoff), level)

    def repeat(self, totals: Sequence[float]) -> int:
        learner, ahead, count = self.learner, zip(cycle(self.recent), totals), 0
        if self.held is not None:  # It stopped only at the play after the last stretch.
            expected, total = next(ahead)
            if self.held != (expected, []):
                return 0
            learner.tell(total)
            count = 1
        learner.ahead, learner.repeated = ahead, count
        try:
            self.held = learner.ask(), self.notes()
        except CRASHES as error:
            self.held = self.crash(error)
        self.recent.rotate(learner.repeated)
        return learner.repeated

    def stop(self) -> None:
        try:
            self.learner.close()
        except CRASHES as error:
            raise self.crash(error) from None

    def reset(self) -> None:
        if hasattr(self, "learner"):
            with suppress(Broken):
                self.stop()
        super().reset()
