"""`Constants`, the public form of the constants of RJI-OS, and how they are read."""

from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from typing import Any, TypeAlias

import numpy

from bwmj_ref.model.errors import InputError, located, quoted
from bwmj_ref.model.numbers import ZERO, Number, as_fraction, ratio, show
from bwmj_ref.model.parsing import Numeric, parse_choice, parse_number
from bwmj_ref.rji_os.tuning import PAPER, Tuning

_RANGES: dict[str, tuple[Number, int]] = {
    "batch": (ratio(1, 1000), 10**6),
    "wide": (ZERO, 1000),
    "narrow": (ZERO, 1000),
}
_MOST_DIGITS = 30  # Of a denominator. Every cut inherits them, in every epoch.
_TRUTHS = {"true": True, "false": False}


@dataclass(frozen=True, init=False)
class Constants:
    """The constants of RJI-OS. The defaults are the paper's, and `verify` judges any others.

    A batch has ⌈(batch/Δ²)·ln(4T²)⌉ rounds. A wide leaf survives by a margin of wide·Δ + 2/T, and
    a narrow one by narrow·Δ + 1/T. If estimates are `shared`, no epoch plays an action twice.
    """

    batch: Fraction
    wide: Fraction
    narrow: Fraction
    shared: bool

    def __init__(
        self, batch: Numeric = 8, wide: Numeric = 2, narrow: Numeric = "1/2", shared: bool = False
    ) -> None:
        if not isinstance(shared, bool | numpy.bool_):
            raise InputError(f"shared: expected True or False, got {quoted(shared)}")
        numbers = map(_parse_factor, _RANGES, (batch, wide, narrow))
        vars(self).update(zip(_RANGES, numbers, strict=True), shared=bool(shared))

    def __str__(self) -> str:
        """The text that `--constants` takes."""
        return f"batch={self.batch},wide={self.wide},narrow={self.narrow}" + ",shared" * self.shared


SomeConstants: TypeAlias = Constants | str | None


def parse_tuning(constants: object, name: str = "constants") -> Tuning:
    """None stands for the paper's constants, and so does a field that a text leaves out."""
    if constants is None:
        return PAPER
    with located(name):
        if isinstance(constants, str):
            constants = Constants(**_fields(constants))
        if not isinstance(constants, Constants):
            example = 'Constants(batch=2), or text such as "batch=2,shared"'
            raise InputError(f"expected {example}, got {quoted(constants)}")
    numbers = map(ratio, (constants.batch, constants.wide, constants.narrow))
    return Tuning._make([*numbers, constants.shared])


@lru_cache
def constants_of(tuning: Tuning) -> Constants:
    batch, wide, narrow = map(as_fraction, tuning[:3])
    return Constants(batch, wide, narrow, tuning.shared)


def _fields(text: str) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for part in filter(str.strip, text.split(",")):
        key, has_value, value = map(str.strip, part.partition("="))
        if parse_choice(key, "field", Tuning._fields) in fields:
            raise InputError(f"{key}: is given twice")
        if key == "shared":
            fields[key] = _TRUTHS.get(value.lower(), value) if has_value else True
        elif value:
            fields[key] = value
        else:
            raise InputError(f"{key}: needs a value, as in {key}=2")
    return fields


def _parse_factor(name: str, value: object) -> Fraction:
    least, most = _RANGES[name]
    with located(name):
        if not least <= (number := parse_number(value)) <= most:
            raise InputError(f"must be from {show(least)} to {most:,}, got {quoted(value)}")
        if (exact := as_fraction(number)).denominator > 10**_MOST_DIGITS:
            raise InputError(f"has more than {_MOST_DIGITS} decimals")
    return exact
