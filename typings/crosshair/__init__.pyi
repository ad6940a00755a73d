# The CrossHair internals that symbolic/solver.py and model/traced.py use, at the pinned version.
from contextlib import AbstractContextManager
from typing import TypeVar

_T = TypeVar("_T")

def NoTracing() -> AbstractContextManager[None]: ...
def deep_realize(value: _T) -> _T: ...

class IgnoreAttempt(BaseException): ...
