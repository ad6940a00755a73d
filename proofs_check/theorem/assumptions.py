"""What the theorems assume of the functions that are not translated, in 400-bit arithmetic.

These are `Logarithm` of ShippedStatements.v and `Doubles` of ZoomPlusStatements.v, clause for
clause, and the meanings of `ratio` and `ceiling`. They are tested on many calls, and not proved.
"""

from collections.abc import Callable, Iterator
from fractions import Fraction
from math import ceil
from random import Random

import gmpy2

from bwmj_ref.learners import confidence
from bwmj_ref.model import logarithm, numbers
from bwmj_ref.model.numbers import ONE, ZERO, Number, as_fraction, ratio

SLACK = ratio(1, 2**38)
LOGARITHMS = ratio(1, 64), ratio(10**18)
BUDGETS = ratio(1, 2 * 10**18), ratio(128)
CALLS = 2000


def ln(value: Number) -> Number:
    with gmpy2.context(precision=400):
        return gmpy2.mpq(gmpy2.log(gmpy2.mpfr(value)))


def kl(p: Number, q: Number) -> Number:
    return sum((a * (ln(a) - ln(b)) for a, b in ((p, q), (1 - p, 1 - q)) if a > 0), ZERO)


def is_root(p: Number, budget: Number, q: Number) -> bool:
    is_safe = q == 1 or (p < q < 1 and budget <= kl(p, q))
    return p <= q and is_safe and (q - SLACK <= p or kl(p, q - SLACK) <= budget)


def bracket_narrows(value: int, digits: int) -> bool:
    low, high = logarithm.logarithm(value, digits)
    return low <= ln(ratio(value)) <= high and (high - low) * 10**digits <= 10_000


def log_is_close(value: Number) -> bool:
    return abs(confidence.rough_log(value) - ln(value)) <= SLACK


def roots_are_close(p: Number, budget: Number) -> bool:
    upper, lower = confidence.upper_root(p, budget), confidence.lower_root(p, budget)
    return is_root(p, budget, upper) and is_root(1 - p, budget, 1 - lower)


def arithmetic_is_exact(numerator: int, denominator: int) -> bool:
    found, exact = numbers.ratio(numerator, denominator), Fraction(numerator, denominator)
    return as_fraction(found) == exact and numbers.ceiling(found) == ceil(exact)


def problems() -> Iterator[str]:
    """The first of the seeded calls that breaks an assumption, if one does."""
    dice = Random(0)

    def of_any_scale(least: Number, most: Number) -> Number:
        scale = ratio(float(least) * float(most / least) ** dice.uniform(-0.01, 1.01))
        return numbers.clamp(scale * ratio(3**50 + 1, 3**50), least, most)

    for _ in range(CALLS):
        small, whole = (
            of_any_scale(ratio(1, 2**90), ONE),
            2 + dice.getrandbits(dice.randint(1, 122)),
        )
        mean = dice.choice([ZERO, ONE, small, 1 - small, ratio(dice.random())])
        divisor = 1 + dice.getrandbits(dice.randint(1, 200))
        near_whole = dice.choice([whole, -whole]) * divisor + dice.choice([-1, 0, 1, whole])
        calls: list[tuple[Callable[..., bool], tuple[Number | int, ...]]] = [
            (arithmetic_is_exact, (near_whole, divisor)),
            (bracket_narrows, (whole, dice.randint(1, 100))),
            (log_is_close, (of_any_scale(*LOGARITHMS),)),
            (roots_are_close, (mean, of_any_scale(*BUDGETS))),
        ]
        for assumption, arguments in calls:
            if not assumption(*arguments):
                shown = ", ".join(map(numbers.show, arguments))
                yield f"the theorems assume {assumption.__name__}, but it is false at ({shown})"
                return
