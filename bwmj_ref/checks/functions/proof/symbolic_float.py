"""The number that a user's function is given in a proof, in place of a float or an int.

It wraps a solver term, or a rational when a counterexample is replayed. It does exactly what a
real number can: + − × ÷, whole powers, `abs` and comparisons, and so `min`, `max` and sorting.
Everything else that a float can do ends the path as inconclusive.
"""

from __future__ import annotations

import math
import numbers
import operator
import sys
from collections.abc import Callable
from fractions import Fraction
from traceback import walk_stack
from typing import Any, NoReturn

from bwmj_ref.checks.functions.proof.soundness_guard import Guard
from bwmj_ref.model.numbers import ONE, Number, ratio

_NUMPY = "NumPy cannot be followed"
_LARGEST_POWER = 64


def literal(value: float) -> tuple[Number, bool]:
    """The real number that a double in the code stands for, and whether that is plain to see.

    1/3, 0.1 and 2**-40 are what they say. Anything longer may be the result of a rounding, and
    counts as the binary fraction that it stores.
    """
    stored = Fraction(value)
    for meant in (stored.limit_denominator(10_000), Fraction(f"{value:.12g}")):
        if float(meant) == value:
            return ratio(meant), True
    return ratio(stored), math.frexp(value)[0] * 2**42 % 1 == 0


def unwrap(guard: Guard, value: object) -> Number | None:
    """The exact value of an operand, or None for something that is no number."""
    if type(value) is SymbolicFloat:
        return value.exact
    if type(value).__module__ == "numpy":
        guard.give_up(_NUMPY)
    if isinstance(value, numbers.Rational):
        return ratio(int(value.numerator), int(value.denominator))
    if isinstance(value, numbers.Real) and math.isfinite(value):
        number, plain = literal(float(value))
        if not plain and guard.rounded is None:
            guard.rounded = guard.doubt(f"the constant {value} may have been rounded")
        return number
    if isinstance(value, numbers.Number):
        guard.give_up(f"arithmetic on {value!r} cannot be followed")
    return None


def _arithmetic(
    operation: Callable[[Any, Any], Any],
) -> Callable[[SymbolicFloat, object], SymbolicFloat]:
    def method(self: SymbolicFloat, other: Any) -> Any:
        number = unwrap(self.guard, other)
        if number is None:
            return NotImplemented
        self.guard.mark()  # A division asks the solver.
        kind = type(operation(self.kind(1), other.__class__(1)))
        return SymbolicFloat(self.guard, operation(self.exact, number), kind)

    return method


def _comparison(operation: Callable[[Any, Any], bool]) -> Callable[[SymbolicFloat, object], bool]:
    def method(self: SymbolicFloat, other: object) -> Any:
        if type(other) is float and not math.isfinite(other):
            return operation(0.0, other)
        number = unwrap(self.guard, other)
        if number is None:
            return NotImplemented
        self.guard.mark()
        return operation(self.exact, number)

    return method


def _refusal(reason: str) -> Callable[..., NoReturn]:
    def method(self: SymbolicFloat, *arguments: object, **keywords: object) -> NoReturn:
        self.guard.give_up(reason)

    return method


class SymbolicFloat:
    """An exact number that poses as `kind`, the type that it would have in a run on doubles."""

    def __init__(self, guard: Guard, number: Number, kind: Any) -> None:
        self.guard, self.call, self.number, self.kind = guard, guard.call, number, kind

    @property
    def exact(self) -> Number:
        if self.call is not self.guard.call:
            self.guard.give_up("it uses a number that it kept from an earlier call", final=True)
        return self.number

    @property  # type: ignore[misc]
    def __class__(self) -> Any:
        """So `isinstance` answers as on doubles. Not for Fraction, which would then round."""
        askers = (frame.f_globals.get("__name__") for frame, _ in walk_stack(sys._getframe(1)))
        asker = next(name for name in askers if name != "abc")
        return SymbolicFloat if asker == "fractions" else self.kind

    __add__ = __radd__ = _arithmetic(operator.add)
    __mul__ = __rmul__ = _arithmetic(operator.mul)
    __sub__ = _arithmetic(operator.sub)
    __rsub__ = _arithmetic(lambda a, b: b - a)
    __truediv__ = _arithmetic(operator.truediv)
    __rtruediv__ = _arithmetic(lambda a, b: b / a)
    __lt__ = _comparison(operator.lt)
    __le__ = _comparison(operator.le)
    __gt__ = _comparison(operator.gt)
    __ge__ = _comparison(operator.ge)
    __eq__ = _comparison(operator.eq)

    def __pow__(self, power: Any) -> SymbolicFloat:
        if type(power) not in (int, float) or power % 1 != 0 or abs(power) > _LARGEST_POWER:
            self.guard.give_up(f"only whole powers up to {_LARGEST_POWER} can be followed")
        product = ONE
        for _ in range(abs(int(power))):
            product = product * self.exact
        kind = type(self.kind(1) ** power)
        return SymbolicFloat(self.guard, product if power >= 0 else 1 / product, kind)

    def __pos__(self) -> SymbolicFloat:
        return self

    def __neg__(self) -> SymbolicFloat:
        return SymbolicFloat(self.guard, -self.exact, self.kind)

    def __abs__(self) -> SymbolicFloat:
        return SymbolicFloat(self.guard, abs(self.exact), self.kind)

    def __bool__(self) -> bool:
        return self != 0

    def __deepcopy__(self, memo: object = None) -> SymbolicFloat:
        return self

    __copy__ = __deepcopy__

    __float__ = __complex__ = _refusal("float() and the math module round, and cannot be followed")
    __int__ = __index__ = __round__ = __trunc__ = __floor__ = __ceil__ = _refusal(
        "taking a whole number or rounding cannot be followed"
    )
    __floordiv__ = __rfloordiv__ = __mod__ = __rmod__ = __divmod__ = __rdivmod__ = _refusal(
        "// and % cannot be followed"
    )
    __rpow__ = _refusal("an input in an exponent cannot be followed")
    __hash__ = _refusal("a number in a set, a dict or a cache cannot be followed; use a list")
    __array__ = __array_ufunc__ = __array_function__ = _refusal(_NUMPY)
    __format__ = __reduce_ex__ = _refusal("writing a number out cannot be followed")

    def __repr__(self) -> str:
        return format(self) if self.call is self.guard.call else "<a number of a finished proof>"

    def __getattr__(self, name: str) -> NoReturn:
        if hasattr(self.kind, name):
            self.guard.give_up(f".{name} cannot be followed")
        raise AttributeError(f"'{self.kind.__name__}' object has no attribute '{name}'")
