"""Watches a user's function for whatever would make a proof of it unsound.

A SymbolicFloat reports its own misuse. That leaves what it cannot see: `type`, `id` and `is`, an
error from a library that rejects it, state that outlives the call, and a loop that never asks the
solver. Each is recorded and not only raised, because the function may catch anything.
"""

import builtins
import dis
import sys
from collections.abc import Callable
from functools import lru_cache
from inspect import unwrap
from itertools import pairwise
from time import monotonic, process_time
from traceback import walk_stack
from types import CodeType, FrameType, TracebackType
from typing import Any, NoReturn, TypeVar

from bwmj_ref.checks.functions.caller import is_users, place_of
from bwmj_ref.checks.functions.failures import Doubt
from bwmj_ref.symbolic.reachability import own_functions, snapshot

T = TypeVar("T")

# A SymbolicFloat raises these just as a double does, and no library uses them to reject one.
_ORDINARY = (ZeroDivisionError, LookupError, NameError, AssertionError, StopIteration)
_PATIENCE = 4  # The wall clock may run this many times longer than the CPU's, on a busy machine.


class Escape(BaseException):
    """The function cannot be followed further on this path."""

    def __init__(self, doubt: Doubt, final: bool = False) -> None:
        super().__init__(f"{doubt.reason}, at {doubt.place}")
        self.doubt, self.final = doubt, final


class Guard:
    """Runs a function under a tracer, and raises Escape if the proof cannot follow it.

    `line` is where the function last made a decision, which is the place that a Doubt names.
    """

    def __init__(self, function: Callable[..., object], timeout: float) -> None:
        self.function, self.timeout, self.before = function, timeout, snapshot(function)
        self.deadline, self.wall = process_time() + timeout, monotonic() + _PATIENCE * timeout
        code = next((f.__code__ for f in own_functions(unwrap(function))), None)
        self.start = "the function" if code is None else place_of(code, code.co_firstlineno)
        self.line: tuple[CodeType, int] | None = None
        self.call: object = None  # A token for the call in progress.
        self.entry: FrameType | None = None
        self.escape: Escape | None = None
        self.rounded: Doubt | None = None

    @property
    def place(self) -> str:
        return self.start if self.line is None else place_of(*self.line)

    def mark(self) -> None:
        for frame, line in walk_stack(sys._getframe()):
            if frame is self.entry:
                return
            if is_users(frame):
                self.line = frame.f_code, line
                return

    def doubt(self, reason: str) -> Doubt:
        self.mark()
        return Doubt(reason, self.place)

    def give_up(self, reason: str, final: bool = False) -> NoReturn:
        """After a `final` escape, no other path is worth trying."""
        if final or self.escape is None:
            self.escape = Escape(self.doubt(reason), final)
        raise self.escape

    def out_of_time(self) -> Escape:
        return Escape(Doubt(f"the time ran out after {self.timeout:g} s", self.place), final=True)

    def run(self, call: Callable[[], T]) -> T:
        self.call, self.escape, self.rounded, self.entry = object(), None, None, sys._getframe()
        tracer = sys.gettrace()
        sys.settrace(self._enter)
        try:
            return call()
        finally:
            sys.settrace(tracer)
            self.call = None
            if snapshot(self.function) != self.before:
                reason = "it changes state that outlives the call, such as a global or a cache"
                raise Escape(Doubt(reason, self.start), final=True)
            if self.escape is not None:
                raise self.escape

    def _enter(self, frame: FrameType, event: str, argument: Any) -> Any:
        return self._trace if is_users(frame) else None

    def _trace(self, frame: FrameType, event: str, argument: Any) -> Any:
        if process_time() > self.deadline or monotonic() > self.wall:
            self.mark()
            self.escape = self.out_of_time()
            raise self.escape
        if self.escape is None:  # An exception from here would end the tracing.
            if event == "exception" and _may_be_a_refusal(*argument[1:]):
                reason = f"something refuses the solver's numbers, with {argument[0].__name__}"
                self.escape = Escape(self.doubt(reason))
            elif event == "line" and (name := _telltale(frame)):
                self.escape = Escape(self.doubt(f"{name} can tell a proof from a run on doubles"))
        return self._trace


def _telltale(frame: FrameType) -> str | None:
    """How the line that is about to run uses `type`, `id` or `is`."""
    # The methods that `dataclass` writes use them only on its own markers and on classes.
    if frame.f_code.co_qualname.startswith("__create_fn__.<locals>.__"):
        return None
    if frame.f_lineno in _lines_with_identity(frame.f_code):
        return "`is`"
    for name in _globals_by_line(frame.f_code).get(frame.f_lineno, ()):
        value = frame.f_globals.get(name, getattr(builtins, name, None))
        if value is type or value is id:
            return f"{name}()"
    return None


def _may_be_a_refusal(error: BaseException, traceback: TracebackType | None) -> bool:
    if not isinstance(error, Exception) or isinstance(error, _ORDINARY):
        return False
    while traceback is not None and traceback.tb_next is not None:
        traceback = traceback.tb_next
    if traceback is None or not is_users(traceback.tb_frame):
        return True
    return dis.opname[traceback.tb_frame.f_code.co_code[traceback.tb_lasti]] != "RAISE_VARARGS"


@lru_cache(maxsize=256)
def _globals_by_line(code: CodeType) -> dict[int | None, list[str]]:
    found: dict[int | None, list[str]] = {}
    for step in dis.get_instructions(code):
        if step.opname == "LOAD_GLOBAL" and step.positions is not None:
            found.setdefault(step.positions.lineno, []).append(step.argval)
    return found


@lru_cache(maxsize=256)
def _lines_with_identity(code: CodeType) -> set[int | None]:
    """`is None`, `is True` and `is False` answer for a SymbolicFloat as they do for a double."""
    return {
        step.positions.lineno
        for before, step in pairwise(dis.get_instructions(code))
        if step.opname == "IS_OP" and step.positions is not None
        if step.is_jump_target or not _loads_none_or_a_bool(before)
    }


def _loads_none_or_a_bool(step: dis.Instruction) -> bool:
    loads = "LOAD_CONST", "LOAD_COMMON_CONSTANT"  # Python 3.15 uses the second for these.
    return step.opname in loads and isinstance(step.argval, bool | None)
