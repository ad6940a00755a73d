"""The form of a user's function: its parameters, its results, and the names of its faults."""

from collections.abc import Callable, Iterable, Mapping
from contextvars import ContextVar
from fractions import Fraction
from numbers import Integral
from typing import TypeAlias

from gmpy2 import mpq

from bwmj_ref.lemmas import claims
from bwmj_ref.model.actions import Interval
from bwmj_ref.model.errors import InputError, plain, quoted
from bwmj_ref.model.numbers import Number
from bwmj_ref.rji_os.find_jumps import Leaf

Plain: TypeAlias = float | Fraction
Take: TypeAlias = Callable[[object], Number]

SHRINK = (
    "left",
    "right",
    "left_estimate",
    "right_estimate",
    "optimum_estimate",
    "delta",
    "horizon",
    "payoff",
)
FIND_JUMPS = ("left", "right", "delta", "horizon", "estimate")

# Set while a call is being checked. A contract then stands aside, as on a recursive call.
CHECKING = ContextVar("checking", default=False)

RULES = {
    **{lemma.name: f"the lemma claims that {lemma.statement}" for lemma in claims.LEMMAS},
    "survivors-within-leaves": "what is kept must be an interval within the leaf",
    "shrink-keeps-interval": "the leaf was dropped, but the pseudocode keeps some of it",
    "shrink-drops-interval": "the pseudocode drops this leaf",
    "shrink-cuts-wide-interval": "the pseudocode keeps another part of the leaf",
    "wide-plays-both-ends": "an interval wider than 1/T must estimate one end and then the other",
    "narrow-plays-right-end": "an interval no wider than 1/T must estimate its right end alone",
    "leaf-is-not-split": "the search went on in an interval that the pseudocode makes a leaf",
    "split-halves-interval": "where estimates rise by Δ or more, both halves must be searched",
    "leaves-tile": "the leaves must be the intervals that were not split, each once",
    "estimates-match-plays": "a leaf must hold the estimates of its ends, or 0 at a narrow left",
    "plays-are-playable": "plays must stay in the interval, and at its right end if it is narrow",
    "search-ends": "the search went on far past the number of estimates that call-count allows",
    "protocol": "the function handed back something of the wrong form",
    "crash": "the function raised",
}


_LONGEST = 600  # Characters of a result in a message.


def finding(heading: str, rows: Mapping[str, str]) -> str:
    """In the oracle's layout. The call is never cut short, since it is there to be pasted."""
    lines = [heading]
    for label, text in rows.items():
        if label != "call" and len(text) > _LONGEST:
            text = f"{text[:_LONGEST]}…"
        lines += [f"    {label:<10}{text}"] if text else []
    return plain("\n".join(lines))


def parse_level(level: object) -> str:
    if level not in ("steps", "lemmas"):
        raise InputError(f"level: expected 'steps' or 'lemmas', got {quoted(level)}")
    return str(level)


def exact(value: object) -> Number:
    """The number as it is stored, so a double counts as a binary fraction."""
    if isinstance(value, Integral) and not isinstance(value, bool):
        return mpq(int(value))
    if isinstance(value, bool) or not hasattr(value, "as_integer_ratio"):
        raise InputError(f"expected a number, got {quoted(value)}")
    try:
        return mpq(*value.as_integer_ratio())
    except (ValueError, OverflowError):
        raise InputError(f"{value} is not a finite number") from None


def read_numbers(value: object, form: str, take: Take = exact) -> list[Number]:
    """`form` names the parts, with commas between them."""
    parts = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else []
    if len(parts) != form.count(",") + 1:
        raise InputError(f"expected {form}, got {quoted(value)}")
    return [take(part) for part in parts]


def read_kept(value: object, take: Take = exact) -> Interval | None:
    return None if value is None else Interval(*read_numbers(value, "None or (left, right)", take))


def read_leaves(value: object, take: Take = exact) -> list[Leaf]:
    if not isinstance(value, Iterable):
        raise InputError(f"expected a list of leaves, got {quoted(value)}")
    rows = (read_numbers(x, "(left, right, left_estimate, right_estimate)", take) for x in value)
    return [Leaf(Interval(left, right), *estimates) for left, right, *estimates in rows]
