"""The chance that the learners in money need. A key fixes it, so saving changes no play."""

from hashlib import blake2b

from numpy.random import PCG64, RandomState

from bwmj_ref.model.numbers import Number, ceiling, ratio

# NumPy's binomial loses a chance near 2⁻⁵³, and may overflow with a variance above 2·10¹⁶.
_LEAST_CHANCE, _LARGEST_MEAN = 2.0**-20, 10**16


def rounded_at_random(value: Number, key: int) -> int:
    """One of the whole numbers on either side, with the value as its mean."""
    uniform = int.from_bytes(blake2b(key.to_bytes(16), digest_size=8).digest())
    return ceiling(value - ratio(uniform, 2**64))


def trades_among(size: int, rounds: int, trades: int, key: int) -> int:
    """How many `trades` there are in `size` of the `rounds`, drawn without replacement.

    Each round is set aside with one chance, whatever its outcome. If that sets enough aside, the
    draw goes on among those. If not, they are all taken, and it goes on among the others.
    NumPy's own hypergeometric law stops at 10⁹ rounds.
    """
    if trades in (0, rounds) or size == rounds:
        return min(size, trades)
    dice = RandomState(PCG64(key))  # Unlike Generator, it gives the same numbers in every release.
    taken = 0
    while 0 < size < rounds:
        chance = max(min(size, _LARGEST_MEAN) / rounds, _LEAST_CHANCE)
        good, bad = (int(dice.binomial(count, chance)) for count in (trades, rounds - trades))
        if good + bad >= size:
            rounds, trades = good + bad, good
        else:
            taken, size = taken + good, size - good - bad
            rounds, trades = rounds - good - bad, trades - good
    return taken + (trades if size else 0)
