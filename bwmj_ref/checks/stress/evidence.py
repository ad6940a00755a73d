"""What fresh runs show about a learner's expected regret, whatever its distribution.

Regret is heavy-tailed, so a normal or Student interval has no known error rate. It is never
negative, though, and that is enough. Suppose that its mean is at most c. Start with a wealth of 1,
and on each run x stake a share λ of it:

    wealth ← wealth · (1 − λ + λ·x/c).

The wealth is then a non-negative supermartingale, and so is its average over several λ. By Ville's
inequality the chance that it *ever* reaches 1/α is at most α. So runs may be added for as long as
the answer is open. This is testing by betting, as in Waudby-Smith and Ramdas (arXiv 2010.09686).
"""

from collections.abc import Sequence
from statistics import fmean

import numpy

FALSE_ALARMS = 1 / 1000  # α.

# The whole wealth is the best stake on steady runs, and a small one on rare, huge losses.
_STAKES = numpy.array([1, 1 / 2, 1 / 8, 1 / 32])


def refutes(runs: Sequence[float], mean: float, risk: float = FALSE_ALARMS) -> bool:
    """Whether the runs show that the expected regret is above `mean`, which is positive."""
    factors = 1 - _STAKES + numpy.outer(runs, _STAKES) / mean
    with numpy.errstate(divide="ignore"):  # A run with no regret loses the whole stake.
        log_wealths = numpy.log(factors).sum(axis=0)
    return bool(numpy.logaddexp.reduce(log_wealths) >= numpy.log(len(_STAKES) / risk))


def least_mean(runs: Sequence[float]) -> float:
    """A lower confidence bound: the largest c that the runs refute. It is below their mean."""
    refuted, possible = 0.0, fmean(runs)
    for _ in range(60 if possible > 0 else 0):
        middle = (refuted + possible) / 2
        refuted, possible = (middle, possible) if refutes(runs, middle) else (refuted, middle)
    return refuted
