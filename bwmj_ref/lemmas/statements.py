"""The lemmas that some constants should give: their factors, and their words."""

from fractions import Fraction
from functools import lru_cache
from itertools import count
from math import isqrt

from bwmj_ref.lemmas import family
from bwmj_ref.lemmas.claims import PRINTED, Factors
from bwmj_ref.lemmas.ledger import Lemma
from bwmj_ref.model.errors import InputError
from bwmj_ref.model.numbers import Number, as_decimal, as_fraction, ratio, show_towards
from bwmj_ref.rji_os.tuning import PAPER, Tuning


def factors_of(tuning: Tuning) -> Factors:
    """The paper's constants are held to its lemmas as printed, so that a variant has their room."""
    if tuning == PAPER:
        return PRINTED
    radius = family.radius(tuning) if family.is_covered(tuning) else breaking_radius(tuning)
    return family.factors(tuning, radius)


def proved_factors_of(tuning: Tuning) -> Factors:
    if not family.is_covered(tuning):
        raise InputError("constants: the theorem does not cover them, so there is no bound")
    return factors_of(tuning)


def breaking_radius(tuning: Tuning) -> Number:
    """A short decimal, at most r = 1/(2√batch), that is too large for each margin that r is."""
    too_small = [
        *([] if family.keeps_narrow_optimum(tuning) else [tuning.narrow]),
        *([] if family.keeps_wide_optimum(tuning) else [tuning.wide - 1]),
    ]
    below = (
        ratio(isqrt(as_fraction(100**places / (4 * tuning.batch)) // 1), 10**places)
        for places in count(3)
    )
    return next(x for x in below if x > 0 and all(2 * x > margin for margin in too_small))


def in_delta(factor: Number, direction: int = 1) -> str:
    """As 7Δ/4 or 0.471Δ. A long fraction is rounded up in a conclusion, and else down."""
    exact, decimal = as_fraction(factor), as_decimal(factor)
    if exact.denominator < 100 or (decimal is None and exact.denominator < 1000):
        return _as_fraction_of_delta(exact)
    return f"{show_towards(factor, direction, 6)}Δ"


def _as_fraction_of_delta(factor: Fraction) -> str:
    top, bottom = factor.as_integer_ratio()
    return f"{top if top != 1 else ''}Δ" + (f"/{bottom}" if bottom > 1 else "")


@lru_cache
def lemmas_of(factors: Factors) -> tuple[Lemma, ...]:
    radius, (shortfall, gap) = in_delta(factors.radius, -1), map(in_delta, factors[2:])
    rise, play = in_delta(1 + 2 * factors.radius), in_delta(2 * factors.gap)
    return (
        Lemma("clean-event", f"|estimate − mean| ≤ {radius}", role="hypothesis", in_delta=True),
        Lemma("leaf-is-flat", f"the rise of the mean over a wide leaf ≤ {rise}", in_delta=True),
        Lemma("no-needless-split", "recursive calls between equal means ≤ 0"),
        Lemma("depth-bound", "depth ≤ ⌈log₂T⌉ + 1", role="unconditional"),
        Lemma("optimum-survives", "the distance from an optimal action to a live interval ≤ 0"),
        Lemma("optimum-estimate", f"OPT − {shortfall} − 1/T ≤ OPT(j)", in_delta=True),
        Lemma(
            "survivors-near-optimal",
            f"OPT − u(α) ≤ {gap} + 2/T for each α of a survivor that can be played",
            in_delta=True,
        ),
        Lemma("call-count", "calls ≤ (j+2)·n·⌈log₂T⌉, and live intervals ≤ j·n·⌈log₂T⌉, if T ≥ 2"),
        Lemma(
            "regret-bound",
            f"OPT − u(α) ≤ {play} + 2/T for each play, and regret ≤ its bound",
            in_delta=True,
        ),
    )


LEMMAS = lemmas_of(PRINTED)
