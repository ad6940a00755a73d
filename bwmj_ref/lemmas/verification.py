"""What the theorem says of some constants. `family.py` decides, and this file words its answer."""

from dataclasses import asdict, dataclass
from fractions import Fraction
from math import sqrt
from typing import Any, TypedDict

from bwmj_ref.lemmas import family
from bwmj_ref.lemmas.constants import Constants, SomeConstants, constants_of, parse_tuning
from bwmj_ref.lemmas.counterexamples import Counterexample, counterexamples
from bwmj_ref.lemmas.statements import breaking_radius, in_delta, lemmas_of
from bwmj_ref.model.errors import InputError
from bwmj_ref.model.layout import table
from bwmj_ref.model.numbers import as_fraction, as_ratio, show, show_towards
from bwmj_ref.model.parsing import DOUBLE_HORIZON, Numeric, parse_horizon, parse_whole

HORIZONS, SIZE = (10**9, 10**12, 10**15), 5


class BoundJson(TypedDict):
    horizon: int
    pieces: int
    exact: float
    doubles: float | None


class VerificationJson(TypedDict):
    """What `bwmj verify --json` prints. Exact numbers are written as "p/q"."""

    format: int
    constants: str
    covered: bool
    lemmas: dict[str, str]
    bounds: list[BoundJson]
    counterexamples: list[dict[str, Any]]


@dataclass(frozen=True)
class Verification:
    """Whether the theorem covers the constants. It is true if so, and `lemmas` has their words."""

    constants: Constants
    covered: bool
    lemmas: dict[str, str]
    counterexamples: tuple[Counterexample, ...]

    def __bool__(self) -> bool:
        return self.covered

    def __repr__(self) -> str:
        return describe(self, HORIZONS, SIZE)

    def bound(self, size: Numeric, horizon: Numeric, *, doubles: bool = False) -> Fraction:
        """The most that RJI-OS loses in expectation with n = `size`, exactly or in `doubles`."""
        rounds, pieces = parse_horizon(horizon), parse_whole(size, "size")
        if not self.covered:
            raise InputError(f"the theorem does not cover {self.constants}, so there is no bound")
        if doubles and rounds > DOUBLE_HORIZON:
            raise InputError("horizon: the theorem covers doubles only up to 2**45")
        tuning = parse_tuning(self.constants)
        return as_fraction(family.expected_regret(tuning, rounds, pieces, 1 if doubles else 0))

    def to_json(self) -> VerificationJson:
        """The object that `bwmj verify --json` prints."""
        return as_json(self, HORIZONS, SIZE)


def verify(constants: SomeConstants = None) -> Verification:
    """Say whether the regret theorem covers these constants, with no need of Coq."""
    tuning = parse_tuning(constants)
    if not family.is_covered(tuning):
        return Verification(constants_of(tuning), False, {}, counterexamples(tuning))
    lemmas = lemmas_of(family.factors(tuning, family.radius(tuning)))
    return Verification(constants_of(tuning), True, {x.name: x.statement for x in lemmas}, ())


def as_json(found: Verification, horizons: tuple[int, ...], size: int) -> VerificationJson:
    def exactly(value: object) -> Any:
        if isinstance(value, tuple):
            return list(map(exactly, value))
        return as_ratio(value) if isinstance(value, Fraction) else value

    examples = map(asdict, found.counterexamples)
    return {
        "format": 1,
        "constants": str(found.constants),
        "covered": found.covered,
        "lemmas": found.lemmas,
        "bounds": [_bounds(found, size, horizon) for horizon in horizons if found.covered],
        "counterexamples": [{key: exactly(x) for key, x in each.items()} for each in examples],
    }


def describe(found: Verification, horizons: tuple[int, ...], size: int) -> str:
    if not found.covered:
        return _uncovered(found)
    tuning = parse_tuning(found.constants)
    gap = family.factors(tuning, family.radius(tuning)).gap
    rate = show_towards(12 * float(gap) * sqrt(tuning.batch), 1, 3)
    rows = [["T", "n", "exactly", "in doubles"]]
    for each in (_bounds(found, size, horizon) for horizon in horizons):
        bounds = (_amount(x, each["horizon"]) for x in (each["exact"], each["doubles"]))
        rows.append([f"{each['horizon']:,}", f"{size:,}", *bounds])
    return (
        f"✓ The theorem covers {found.constants}, in any order of search.\n\n"
        f"{table(list(found.lemmas.items()), 2)}\n\n"
        f"Expected regret is at most {rate}·√(nT)·(log₂T + 3)^(3/2), and at most these amounts.\n"
        "In doubles, log₂T grows by 2 there and in the lemmas, the clean event's radius shrinks\n"
        "by the rounding error, and T must be at most 2**45.\n\n"
        f"{table(rows, 0)}"
    )


def _bounds(found: Verification, size: int, horizon: int) -> BoundJson:
    rounded = found.bound(size, horizon, doubles=True) if horizon <= DOUBLE_HORIZON else None
    exact, doubles = float(found.bound(size, horizon)), None if rounded is None else float(rounded)
    return {"horizon": horizon, "pieces": size, "exact": exact, "doubles": doubles}


def _amount(bound: float | None, horizon: int) -> str:
    if bound is None:
        return "-"
    return show_towards(bound, 1, 3) + " (trivial: above T)" * (bound > horizon)


def _uncovered(found: Verification) -> str:
    radius = in_delta(breaking_radius(parse_tuning(found.constants)))
    return "\n\n".join(
        [
            f"✗ The theorem does not cover {found.constants}.\n"
            f"With batches of that length, the proof must allow for errors of {radius}.",
            *map(_example, found.counterexamples),
            "This is a gap in the proof, and not a measured loss. `bwmj stress` measures that.",
        ]
    )


def _example(example: Counterexample) -> str:
    def place(action: Fraction) -> str:
        is_tiny = 0 < action < 1
        return f"{show(action * example.horizon)}/T" if is_tiny else str(action)

    def mean_at(action: Fraction) -> Fraction:
        return max(mean for start, mean in example.pieces if start <= action)

    steps = (f"{show(mean, 15)} from α = {place(start)}" for start, mean in example.pieces)
    rows = [["   interval", "α", "mean", "estimate"]]
    for left, right, *estimates in example.intervals:
        is_narrow = (right - left) * example.horizon <= 1
        for end, estimate in list(zip((left, right), estimates, strict=True))[is_narrow:]:
            numbers = (show(x, 15) for x in (mean_at(end), estimate))
            rows.append([f"   [{place(left)}, {place(right)}]", place(end), *numbers])
    return (
        f"✗ {example.lemma} needs {example.clause}.\n"
        f"   Take T = 2**{example.horizon.bit_length() - 1}, Δ = {example.delta} and ℓ = 1 − α. "
        f"The mean is {', and '.join(steps)}.\n{table(rows, 2)}\n   {example.outcome}"
    )
