"""The theorem for any constants: which it covers, and the lemmas and the bound that it gives.

Coq proves that each function here is its namesake in FamilyStatements.v.
"""

from bwmj_ref.lemmas import claims
from bwmj_ref.lemmas.claims import Factors
from bwmj_ref.model.learner import halvings
from bwmj_ref.model.numbers import Number
from bwmj_ref.rji_os.tuning import Tuning


def splits_only_jumps(tuning: Tuning) -> bool:
    """With r = 1/(2√batch), this is 2r < 1."""
    return tuning.batch > 1


def keeps_narrow_optimum(tuning: Tuning) -> bool:
    """This is narrow ≥ 2r."""
    batch, _, narrow, _ = tuning
    return narrow > 0 and batch * narrow * narrow >= 1


def keeps_wide_optimum(tuning: Tuning) -> bool:
    """This is wide ≥ 1 + 2r."""
    batch, wide, _, _ = tuning
    return wide > 1 and batch * (wide - 1) * (wide - 1) >= 1


def is_covered(tuning: Tuning) -> bool:
    return splits_only_jumps(tuning) and keeps_narrow_optimum(tuning) and keeps_wide_optimum(tuning)


def radius(tuning: Tuning) -> Number:
    """For covered constants, a rational from r up that the three conditions still allow."""
    batch, wide, narrow, _ = tuning
    return min(narrow / 2, (wide - 1) / 2, (1 + 1 / batch) / 4)


def factors(tuning: Tuning, clean_radius: Number) -> Factors:
    gap = max(tuning.wide, tuning.narrow) + 1 + 2 * clean_radius
    return Factors(tuning.batch, clean_radius, 1 + clean_radius, gap)


def expected_regret(tuning: Tuning, horizon: int, size: int, roughness: int) -> Number:
    """The bound on the clean event, and 3 for each estimate that may be the first to miss.

    `roughness` is 0 in exact arithmetic, and 1 for a learner that rounds.
    """
    clean = claims.regret_bound(horizon, size, factors(tuning, radius(tuning)), roughness)
    return clean + 6 * size * (max(halvings(horizon), 1) + 2 * roughness + 2) ** 3
