"""KL confidence bounds on the mean of outcomes in [0, 1].

By Chernoff's bound, the mean p of m samples has m·kl(p, μ) > β on a given side of μ with
probability at most exp(−β). So the bounds are the two solutions q of kl(p, q) = β/m.
"""

from math import log, log1p, sqrt

from bwmj_ref.model.numbers import Number, ratio

MARGIN = 2.0**-44  # Far above the rounding of these few operations, far below any 1/√m.


def kl(p: float, q: float) -> float:
    """For 0 < q < 1, in a form that stays accurate when q is close to p."""
    return _term(p, q, p - q) + _term(1 - p, 1 - q, q - p)


def _term(p: float, q: float, difference: float) -> float:
    if p <= 0:
        return 0.0
    return p * (log1p(difference / q) if 2 * p > q else log(p / q))


def kl_upper(p: float, budget: float) -> float:
    """The largest q with kl(p, q) ≤ budget, rounded up.

    kl(p, ·) is convex, so Newton's steps from a point above the root stay above it.
    """
    pinsker = p + sqrt(budget / 2)
    small_mean = p + budget + sqrt(budget * (budget + 2 * p))
    q = min(pinsker, small_mean, 1 - MARGIN)
    if q <= p or kl(p, q) < budget:
        return min(pinsker + MARGIN, small_mean + MARGIN, 1.0)
    for _ in range(50):
        step = (kl(p, q) - budget) * q * (1 - q) / (q - p)
        q -= step
        if step <= 1e-6 * min(q - p, 1 - q):
            break
    return min(q + MARGIN, 1.0)


def kl_lower(p: float, budget: float) -> float:
    return 1 - kl_upper(1 - p, budget)


# The next three are all that `zoom-plus` computes in doubles. Its theorem assumes of them only
# `Doubles`, in ZoomPlusStatements.v.


def rough_log(value: Number) -> Number:
    return ratio(log(float(value)))


def upper_root(mean: Number, budget: Number) -> Number:
    return ratio(kl_upper(float(mean), float(budget)))


def lower_root(mean: Number, budget: Number) -> Number:
    return ratio(kl_lower(float(mean), float(budget)))


def kl_border(mean: float, towards: float, budget: float) -> float:
    """The estimate nearest to `towards`, 0 or 1, whose bounds still hold the mean."""
    inside, outside = mean, towards
    for _ in range(50 if 0 < mean < 1 else 0):
        middle = (inside + outside) / 2
        inside, outside = (middle, outside) if kl(middle, mean) <= budget else (inside, middle)
    return inside
