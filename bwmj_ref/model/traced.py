"""Numbers under `crosshair check` and `crosshair diffbehavior`.

CrossHair runs code on stand-ins for ints and floats, which GMP cannot take. `Traced` wraps one as
a Number. It turns each rational that it meets into a plain Python number, so the claims and rules
run on it unchanged. CrossHair is imported here only once it is running.
"""

from __future__ import annotations

import operator
import sys
from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from traceback import walk_stack
from typing import Any, TypeVar

T = TypeVar("T")


def is_tracing() -> bool:
    tracers = sys.modules.get("crosshair.tracers")
    return tracers is not None and bool(tracers.is_tracing())


def is_symbolic(value: object) -> bool:
    """CrossHair makes a Fraction from two of its ints."""
    parts = (value.numerator, value.denominator) if isinstance(value, Fraction) else (value,)
    return any(hasattr(part, "__ch_realize__") for part in parts)


def assume(*conditions: bool) -> None:
    """Under CrossHair, leave a path that breaks a condition, as for an unmet precondition.

    `&` joins them into one question for the solver, where `and` would ask it about each.
    """
    if not is_tracing():
        return
    from crosshair import IgnoreAttempt, NoTracing
    from crosshair.statespace import prefer_true
    from crosshair.util import UnexploredPath

    joined = reduce(operator.and_, conditions)
    with NoTracing():
        if prefer_true(joined):
            return
        # `diffbehavior` would report an ignored attempt as a difference.
        callers = (frame.f_globals.get("__name__") for frame, _ in walk_stack(None))
        signal = UnexploredPath if "crosshair.diff_behavior" in callers else IgnoreAttempt
    raise signal("the arguments are outside the function's domain")


def favour(count: int, value: int) -> None:
    """Have CrossHair try this value most often. It leans to the false side of every test."""
    operator.not_(count != value)


def concretely(function: Callable[..., T], *arguments: object) -> T:
    """For what no solver can follow, such as a logarithm. CrossHair picks the arguments first."""
    if not is_tracing():
        return function(*arguments)
    from crosshair import NoTracing, deep_realize

    picked = deep_realize(arguments)
    with NoTracing():
        return function(*picked)


def _operands(one: Any, other: Any) -> tuple[Any, Any]:
    """Two floats if either is one, and otherwise two exact numbers."""
    if isinstance(other, Traced):
        other = other.value
    elif not isinstance(other, int | float):
        other = Fraction(int(other.numerator), int(other.denominator))
    if isinstance(one, float) or isinstance(other, float):
        return _as_float(one), _as_float(other)
    return one, other


def _as_float(value: Any) -> Any:
    return value if isinstance(value, float) else value.numerator / value.denominator


def _divide(one: Any, other: Any) -> Any:
    return Fraction(one, other) if isinstance(one, int) and isinstance(other, int) else one / other


def _arithmetic(operation: Callable[[Any, Any], Any]) -> Callable[[Traced, object], Traced]:
    return lambda self, other: Traced(operation(*_operands(self.value, other)))


def _comparison(operation: Callable[[Any, Any], Any]) -> Callable[[Traced, object], bool]:
    """The answer is a real bool, so CrossHair follows both answers from here."""
    return lambda self, other: not operator.not_(operation(*_operands(self.value, other)))


class Traced:
    def __init__(self, value: Any) -> None:
        self.value = value

    __add__ = __radd__ = _arithmetic(operator.add)
    __mul__ = __rmul__ = _arithmetic(operator.mul)
    __sub__ = _arithmetic(operator.sub)
    __rsub__ = _arithmetic(lambda a, b: b - a)
    __truediv__ = _arithmetic(_divide)
    __rtruediv__ = _arithmetic(lambda a, b: _divide(b, a))
    __lt__ = _comparison(operator.lt)
    __le__ = _comparison(operator.le)
    __gt__ = _comparison(operator.gt)
    __ge__ = _comparison(operator.ge)

    def __eq__(self, other: object) -> bool:
        return other is not None and _comparison(operator.eq)(self, other)

    def __neg__(self) -> Traced:
        return Traced(-self.value)

    def __abs__(self) -> Traced:
        return Traced(abs(self.value))

    def __float__(self) -> float:
        return concretely(float, self.value)

    def __hash__(self) -> int:
        return hash(self.value)
