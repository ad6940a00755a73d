"""Which epochs can finish within their horizon. No other counts against a lemma in a check.

An epoch's batches have N = (8/Δ²)·ln(4T²) rounds, so in one that finishes, 1/T is far below Δ. A
variant may rely on that. Cases take epochs in which every epoch so far has room for two batches.
A proof cannot take the logarithm, so it covers some more epochs, and refutes in some fewer.
"""

from bwmj_ref.model.numbers import Number, ratio
from bwmj_ref.rji_os.batch_size import batch_size

# Bounds on T·Δ². The first epoch needs T ≥ 970, and there 8·ln(4T²) is over the first. The second
# is 2·(4/3)·8·ln(4T²) at the longest horizon, where 4/3 allows for the earlier epochs.
NECESSARY, SUFFICIENT = 120, 1800
_FIRST_HORIZON = 970


def last_delta(horizon: int) -> Number:
    """The least Δ of an epoch that can finish, or 1 if none can."""
    epoch, rounds = 1, 0
    while (rounds := rounds + 2 * batch_size(horizon, epoch)) <= horizon:
        epoch += 1
    return ratio(1, 2 ** (epoch - 1))


def scale_at(level: str, horizon: int, delta: Number) -> tuple[int, Number]:
    """This horizon and Δ or, for the lemmas, the nearest of an epoch that can finish."""
    if level != "lemmas":
        return horizon, delta
    horizon *= 1 if horizon >= _FIRST_HORIZON else 1024
    return horizon, max(delta, last_delta(horizon))
