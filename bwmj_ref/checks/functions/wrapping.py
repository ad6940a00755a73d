"""Puts a check around a user's function, method or coroutine, and keeps the way it is called."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from functools import wraps
from inspect import isasyncgenfunction, iscoroutinefunction
from typing import Any, NamedTuple, TypeAlias

from bwmj_ref.checks.functions.signatures import UNDER_TEST, require_order, signature_of
from bwmj_ref.model.errors import InputError, quoted

Function: TypeAlias = Callable[..., Any]

# The functions that are in a checked call. Their recursive calls are checked as part of that one.
_RUNNING: ContextVar[tuple[Function, ...]] = ContextVar("running", default=())


class Watch(NamedTuple):
    """One call: the arguments to make it with, and what raises if its result breaks a rule.

    `judge` returns the rules that it checked.
    """

    arguments: Sequence[Any]
    judge: Callable[[Any], Iterable[str]]


class _Spent(list[Any]):
    """The items of an iterator, which a check has to run to its end."""


def wrapped(
    function: Function, parameters: Sequence[str], watch: Callable[[str, list[Any]], Watch]
) -> Any:
    """`watch` gets the function's name, and its arguments for `parameters`.

    The function may be a method, and may have more parameters after those.
    """
    if isinstance(function, staticmethod | classmethod):
        return type(function)(wrapped(function.__func__, parameters, watch))
    name, checks = getattr(function, "__name__", quoted(function)), Counter[str]()
    if isasyncgenfunction(function):
        raise InputError(f"{name}: an async generator cannot be checked; return a list instead")
    try:
        form = signature_of(function)
        first = 1 if next(iter(form.parameters), "") in ("self", "cls") else 0
        last = first + len(parameters)
        form.bind_partial(*[None] * last)
    except TypeError:
        expected = f"a function of ({', '.join(parameters)})"
        raise InputError(f"{name}: expected {expected}; wrap it in one") from None
    require_order(name, list(form.parameters)[first:], parameters)

    def is_exempt() -> bool:
        return UNDER_TEST.get() or function in _RUNNING.get()

    def begin(given: Sequence[Any], named: dict[str, Any]) -> tuple[Function, Function]:
        """A way to make the call, and one to check its result and hand that back."""
        bound = form.bind(*given, **named)
        bound.apply_defaults()
        arguments, judge = watch(name, list(bound.args[first:last]))

        def call() -> Any:
            return function(*bound.args[:first], *arguments, *bound.args[last:], **bound.kwargs)

        def end(result: Any) -> Any:
            __tracebackhide__ = True
            checks.update(judge(result))
            return iter(result) if isinstance(result, _Spent) else result

        return call, end

    def checked(*given: Any, **named: Any) -> Any:
        __tracebackhide__ = True
        if is_exempt():
            return function(*given, **named)
        call, end = begin(given, named)
        with _running(function):
            result = _spent(call())
        return end(result)

    async def awaited(*given: Any, **named: Any) -> Any:
        __tracebackhide__ = True
        if is_exempt():
            return await function(*given, **named)
        call, end = begin(given, named)
        with _running(function):
            result = _spent(await call())
        return end(result)

    wrapper: Any = wraps(function)(awaited if iscoroutinefunction(function) else checked)
    wrapper.checks = checks
    return wrapper


def _spent(result: Any) -> Any:
    return _Spent(result) if isinstance(result, Iterator) else result


@contextmanager
def _running(function: Function) -> Iterator[None]:
    token = _RUNNING.set((*_RUNNING.get(), function))
    try:
        yield
    finally:
        _RUNNING.reset(token)
