"""Numbers of every order of magnitude, for the generated cases of the oracle and of one function.

A uniform draw is almost never below 10⁻⁶, or that near 1, and those are the places where an epsilon
or a number format goes wrong. So here the exponent is drawn first. Every result is exactly a
double, and is the same on every machine: no draw goes through `pow` or `log`.
"""

from math import ldexp
from random import Random

from bwmj_ref.checks.tolerance import DECISION_ERROR
from bwmj_ref.model.actions import ONE_MINUS_ALPHA, Payoff
from bwmj_ref.model.numbers import ONE, ZERO, Number, clamp, ratio

_FINEST = 46  # Much below 2⁻⁴⁶, a number is within the allowance for rounding of 0.
_LEAST = ratio(1, 2**100)  # Anything smaller becomes 0, which bounds the digits of a message.


def double(number: Number) -> Number:
    """The nearest double in [0, 1]."""
    return ZERO if number < _LEAST else ratio(float(clamp(number)))


def small(dice: Random, finest: int = _FINEST) -> Number:
    """Between 2^−finest and 1, with each exponent as likely as any other."""
    return ratio(ldexp(1 + dice.random(), -dice.randint(1, finest)))


def share(dice: Random) -> Number:
    """A point of [0, 1]: an end, one at any distance from an end, a round one, or any."""
    tiny, eighths = small(dice), ratio(dice.randint(1, 7), 8)
    kinds = ZERO, ONE, tiny, double(1 - tiny), eighths, ratio(dice.random())
    return dice.choices(kinds, (1, 1, 4, 2, 1, 3))[0]


def hair(dice: Random) -> Number:
    """A distance from a threshold, to either side. Most are only just beyond rounding."""
    size = 4 * DECISION_ERROR * (ONE if dice.random() < 0.7 else 1 / small(dice, 32))
    return dice.choice((size, -size))


def any_payoff(dice: Random) -> Payoff:
    """Its height, its slope and its value at 1 each range over every scale."""
    if dice.random() < 0.2:
        return ONE_MINUS_ALPHA
    # A payoff below 2⁻¹⁴ shrinks nothing at any horizon that doubles can hold.
    heights = ONE, ratio(1 - dice.random() / 2), small(dice, 14), small(dice)
    high = dice.choices(heights, (5, 6, 3, 1))[0]
    low = double(high * share(dice))
    return Payoff(high, high - low if low < high else high)


def any_horizon(dice: Random, most: int) -> int:
    """Often the largest; or else of any size, or a power of ten, or beside a power of two."""
    bits = dice.randint(most.bit_length() // 4, most.bit_length())
    kinds = (
        most,
        2**bits + dice.getrandbits(bits),
        10 ** (3 * bits // 10),
        2**bits + dice.choice((-1, 0, 0, 1)),
    )
    return max(1, min(dice.choices(kinds, (3, 4, 1, 2))[0], most))
