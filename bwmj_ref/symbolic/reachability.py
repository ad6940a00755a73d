"""Everything that a function can get at by name: its helpers however deep, and their data."""

import dis
import gc
import pickle
import sys
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from types import CodeType, FunctionType, ModuleType

_LIBRARIES = sys.stdlib_module_names | {"crosshair", "gmpy2", "hypothesis", "numpy", "z3"}
_CONTAINERS = {"builtins", "collections", "functools", "types"}  # These hold other people's things.


def is_library(module: str | None) -> bool:
    return (module or "").partition(".")[0] in _LIBRARIES


def reachable(root: Callable[..., object]) -> list[object]:
    """Each object once, in a fixed order. The insides of libraries are left out."""
    found: dict[int, object] = {}
    pending: list[object] = [root]
    while pending:
        value = pending.pop()
        if id(value) not in found:
            found[id(value)] = value
            pending += _held(value)
    return list(found.values())


def own_functions(root: Callable[..., object]) -> list[FunctionType]:
    return [f for f in reachable(root) if type(f) is FunctionType and _is_own(f)]


@dataclass
class Snapshot:
    """The state in a function's reach. `objects` keeps the ids in `contents` from being reused."""

    contents: list[object]
    objects: list[object] = field(compare=False)


def snapshot(root: Callable[..., object]) -> Snapshot:
    objects = reachable(root)
    return Snapshot([[*map(id, _held(value)), _bytes_of(value)] for value in objects], objects)


def _bytes_of(value: object) -> object:
    """The state of a library's object, such as an array, a counter or a source of randomness."""
    origin = type(value).__module__
    hides_state = origin not in _CONTAINERS or hasattr(type(value), "__next__")
    if not is_library(origin) or not (hides_state or type(value) is bytearray):
        return None
    with suppress(Exception), warnings.catch_warnings(action="ignore"):
        return pickle.dumps(value)
    return repr(value)


def _is_own(function: FunctionType) -> bool:
    return not is_library(function.__globals__.get("__name__"))


def _held(value: object) -> list[object]:
    if type(value) is FunctionType:
        return _used_by(value)
    if value is sys.modules:  # Any import changes it, and that is no state of the function's.
        return []
    if issubclass(type(value), type):
        assert isinstance(value, type)
        return [] if is_library(value.__module__) else [*vars(value).values(), *value.__bases__]
    origin = type(value).__module__
    if issubclass(type(value), ModuleType) or (is_library(origin) and origin not in _CONTAINERS):
        return []
    return gc.get_referents(value)


def _used_by(function: FunctionType) -> list[object]:
    """Of a module, only the parts that this function names."""
    used = [function.__defaults__, function.__kwdefaults__, vars(function)]
    cells = gc.get_referents(*function.__closure__ or ())
    if not _is_own(function):  # It may be a decorator's wrapper.
        return [*used, *(cell for cell in cells if type(cell) is FunctionType)]
    variables, attributes = _names(function.__code__)
    named = [*cells, *(function.__globals__.get(name) for name in variables)]
    for value in named:  # The list grows as it is read, for a.b.c.
        if issubclass(type(value), ModuleType):
            parts = [vars(value).get(name) for name in attributes]
            named += [part for part in parts if all(part is not other for other in named)]
    return [*used, *named]


@lru_cache(maxsize=1024)
def _names(code: CodeType) -> tuple[list[str], list[str]]:
    """The global variables and the attributes that the code mentions."""
    steps = list(_instructions(code))
    return (
        [step.argval for step in steps if step.opname.endswith(("_GLOBAL", "LOAD_NAME"))],
        [step.argval for step in steps if step.opname.endswith(("_ATTR", "_METHOD"))],
    )


def _instructions(code: CodeType) -> Iterator[dis.Instruction]:
    yield from dis.get_instructions(code)
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _instructions(constant)
