"""The types of a function under a contract. Only a type checker looks inside them.

A function keeps its parameters and its result, and gains `checks`. A method keeps its very type,
so that it is bound as before. As at run time, a method is known by a first parameter called `self`
or `cls`.
"""

from collections import Counter
from collections.abc import Callable
from typing import Any, ParamSpec, Protocol, TypeVar, overload

Given = ParamSpec("Given")
Result = TypeVar("Result", covariant=True)


class _OfInstance(Protocol):
    def __call__(_, self: Any, *given: Any, **named: Any) -> Any: ...


class _OfClass(Protocol):
    def __call__(_, cls: Any, *given: Any, **named: Any) -> Any: ...


Method = TypeVar("Method", bound=_OfInstance | _OfClass)


class Checked(Protocol[Given, Result]):
    checks: Counter[str]
    __name__: str

    def __call__(self, *given: Given.args, **named: Given.kwargs) -> Result: ...


class Decorator(Protocol):
    @overload
    def __call__(self, function: Method, /) -> Method: ...
    @overload
    def __call__(self, function: Callable[Given, Result], /) -> Checked[Given, Result]: ...
