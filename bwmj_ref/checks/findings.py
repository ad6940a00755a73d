"""What a judge or a driver says when something is wrong."""

from dataclasses import dataclass
from decimal import Context

from bwmj_ref.model.numbers import Number, as_fraction

SINGLE_PRECISION = "single-precision"
BAD_INPUT = "bad-input"
_MAX_DIGITS = 80


@dataclass(frozen=True)
class Finding:
    """The first thing that went wrong. It is no fault of the learner's unless `conclusive`.

    `problem` is said of the last play if `of_play`, and otherwise of the learner.
    """

    rule: str
    problem: str
    expected: str = ""
    hint: str = ""
    conclusive: bool = True
    of_play: bool = True
    because: str = ""
    digits: int | None = None  # Where the action looks rounded, to how many decimals.
    action: str = ""  # The played action, where a double would not show what is wrong with it.
    causes: tuple[str, ...] = ()  # The changes to the algorithm that would each explain the run.


class Found(Exception):
    """Ends a case."""

    def __init__(self, finding: Finding) -> None:
        self.finding = finding


def spell_apart(first: Number, second: Number, digits: int = 15) -> tuple[str, str]:
    """Both numbers to so many significant digits, or to as many more as will tell them apart."""
    for precision in range(digits, _MAX_DIGITS):
        context = Context(prec=precision)
        one, other = (
            context.divide(exact.numerator, exact.denominator).normalize(context)
            for exact in map(as_fraction, (first, second))
        )
        if one != other or first == second:
            break
    return f"{one:g}", f"{other:g}"
