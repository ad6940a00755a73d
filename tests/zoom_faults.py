"""Faults of `zoom` that spoil its rate, each as a replacement for one of its parts."""

from contextlib import contextmanager
from unittest.mock import patch

from bwmj_ref.learners import zoom
from bwmj_ref.learners.catalogue import LEARNERS
from bwmj_ref.model.actions import ONE_MINUS_ALPHA
from bwmj_ref.model.numbers import ratio

LIMIT = 12  # The C that docs/guides/stress.md gives for `zoom`.

halves, kl_upper, should_split = zoom.halves, zoom.kl_upper, zoom.should_split


def _coarse(cell, payoff, resolution):
    return should_split(cell, payoff, ratio(float(resolution) ** (1 / 3)))


def _inherits_the_lower_bound_as_upper(cell):
    lower, upper = halves(cell)
    return lower._replace(upper=cell.lower), upper


FAULTS = {
    "Stops halving at a width of T^(−1/3)": ("should_split", _coarse),
    "Takes the payoff at a cell's right end": (
        "index",
        lambda cell, payoff: payoff(cell.interval.right) * cell.upper,
    ),
    "The lower half inherits L in place of U": ("halves", _inherits_the_lower_bound_as_upper),
    "Takes the estimate as the upper bound": ("kl_upper", lambda estimate, _: estimate),
    "Upper bounds narrow as m^(−1/3)": (
        "kl_upper",
        lambda estimate, budget: kl_upper(estimate, max(budget, budget ** (2 / 3))),
    ),
    "Assumes that ℓ = 1 − α": (None, lambda horizon, _: zoom.zoom(horizon, ONE_MINUS_ALPHA)),
}


@contextmanager
def planted(fault):
    """Within the block, the learner named `zoom` has the fault."""
    part, faulty = FAULTS[fault]
    with patch.object(zoom, part, faulty) if part else patch.dict(LEARNERS, zoom=faulty):
        yield
