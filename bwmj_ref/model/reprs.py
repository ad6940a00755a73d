"""Python refuses to print an integer past 4,300 digits, and our numbers may be longer."""

from dataclasses import fields, is_dataclass
from fractions import Fraction

from gmpy2 import mpq


def full_repr(value: object) -> str:
    """What `repr` would give without that limit."""
    if isinstance(value, Fraction):
        return f"Fraction({mpq(value.numerator)}, {mpq(value.denominator)})"
    if type(value) is int:
        return str(mpq(value))
    if is_dataclass(value):
        parts = (f"{f.name}={full_repr(getattr(value, f.name))}" for f in fields(value) if f.repr)
        return f"{type(value).__qualname__}({', '.join(parts)})"
    if type(value) is dict:
        return "{" + ", ".join(f"{key!r}: {full_repr(item)}" for key, item in value.items()) + "}"
    if type(value) is list:
        return f"[{', '.join(map(full_repr, value))}]"
    if type(value) is tuple:
        return f"({', '.join(map(full_repr, value))}{',' if len(value) == 1 else ''})"
    return repr(value)
