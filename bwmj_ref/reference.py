"""The paper's algorithms as pure functions, with the signatures that the function checks take.

Each calls the code that Coq's theorems are about. On ints and Fractions it is exact, and returns
Fractions. Once an argument is a float, it makes the same steps in floats.
"""

import sys
from collections.abc import Callable
from fractions import Fraction
from inspect import signature
from typing import TYPE_CHECKING, Any, TypeVar

from bwmj_ref.checks.functions import arguments
from bwmj_ref.checks.functions.rules import search_steps
from bwmj_ref.lemmas import claims
from bwmj_ref.lemmas.constants import SomeConstants, parse_tuning
from bwmj_ref.lemmas.statements import proved_factors_of
from bwmj_ref.model.actions import Interval, Payoff
from bwmj_ref.model.errors import InputError, quoted
from bwmj_ref.model.numbers import as_fraction, clamp
from bwmj_ref.model.parsing import parse_stored_count
from bwmj_ref.model.traced import assume, concretely, is_tracing
from bwmj_ref.rji_os import batch_size as batches
from bwmj_ref.rji_os.find_jumps import Leaf, is_narrow
from bwmj_ref.rji_os.optimistic_shrink import optimistic_shrink
from bwmj_ref.rji_os.tuning import Tuning

__all__ = ["batch_size", "find_jumps", "regret_bound", "shrink"]

if TYPE_CHECKING:
    Real = TypeVar("Real", float, Fraction, float | Fraction)
else:
    Real = float  # CrossHair makes its inputs from the annotations, and cannot from that TypeVar.


def batch_size(horizon: int, epoch: int, *, constants: SomeConstants = None) -> int:
    """N = ⌈(8/Δ²)·ln(4T²)⌉, the number of rounds behind each estimate of epoch j, where Δ = 2⁻ʲ."""
    return concretely(
        batches.batch_size, *_counts(horizon=horizon, epoch=epoch), _tuning(constants).batch
    )


def find_jumps(
    left: Real,
    right: Real,
    delta: Real,
    horizon: int,
    estimate: Callable[[Real], Real],
    *,
    constants: SomeConstants = None,
) -> list[tuple[Real, Real, Real, Real]]:
    """Algorithm 2: the leaves from left to right, as (left, right, left_estimate, right_estimate).

    `estimate(action)` gives the mean of a new batch. The search is depth first, and plays the left
    end of an interval before its right end.
    """
    given = arguments.of_find_jumps([left, right, delta, horizon])
    low, high, step, resolution = _alike(given)
    if step <= 0:
        raise InputError(f"delta: must be above 0, got {delta}")
    if not callable(estimate):
        raise InputError(f"estimate: expected a function of the action, got {quoted(estimate)}")

    is_shared, known = _tuning(constants).shared, dict[Any, Any]()

    def mean_at(action: Any) -> Any:
        if is_shared and action in known:
            return known[action]
        arguments.assume_feedback(given := estimate(action))
        mean = arguments.unit(given, "the result of estimate")
        return known.setdefault(action, mean) if is_shared else mean

    def as_tuple(leaf: Any) -> Any:
        """At a narrow leaf's left end the core puts a 0 of its own type, which must not get out."""
        first = 0 * step if is_narrow(leaf.interval, resolution) else leaf.left_estimate
        return *leaf.interval, first, leaf.right_estimate

    search = search_steps.Searching(Interval(low, high), step, resolution, [], [])
    return [as_tuple(leaf) for leaf in search_steps.reference(search, mean_at)]


def shrink(
    left: Real,
    right: Real,
    left_estimate: Real,
    right_estimate: Real,
    optimum_estimate: Real,
    delta: Real,
    horizon: int,
    payoff: tuple[Real, Real],
    *,
    constants: SomeConstants = None,
) -> tuple[Real, Real] | None:
    """Algorithm 3: the (left, right) of a leaf that survives, or None. `payoff` is (ℓ(0), ℓ(1))."""
    given = arguments.of_shrink(
        [left, right, left_estimate, right_estimate, optimum_estimate, delta, horizon, payoff]
    )
    low, high, first, last, best, step, at_zero, at_one, resolution = _alike(given)
    line = Payoff(at_zero, at_zero - at_one)
    leaf, tuning = Leaf(Interval(low, high), first, last), _tuning(constants)
    margins: Any = concretely(_margins, tuning, isinstance(step, float))
    kept = optimistic_shrink(leaf, best, line, step, resolution, tuning._replace(**margins))
    if kept is None:
        return None
    end: Any = clamp(kept.right, low, high)  # In floats, a cut may be rounded out of its leaf.
    return low, end


def regret_bound(size: int, horizon: int, *, constants: SomeConstants = None) -> Fraction:
    """The most that RJI-OS loses on the clean event, over T rounds with n = `size` pieces.

    The paper's constants get its bound as printed, which `verify` sharpens. It raises InputError
    for constants that the theorem does not cover.
    """

    def bound(horizon: int, size: int) -> Fraction:
        factors = proved_factors_of(parse_tuning(constants))
        return as_fraction(claims.regret_bound(horizon, size, factors))

    return concretely(bound, *_counts(horizon=horizon, size=size))


def _tuning(constants: SomeConstants) -> Tuning:
    return concretely(parse_tuning, constants)


def _margins(tuning: Tuning, in_floats: bool) -> dict[str, float | Fraction]:
    margins = {"wide": as_fraction(tuning.wide), "narrow": as_fraction(tuning.narrow)}
    return {name: float(x) if in_floats else x for name, x in margins.items()}


def _counts(**counts: int) -> list[int]:
    if is_tracing():
        assume(*(count >= 1 for count in counts.values()))
    return [parse_stored_count(count, name) for name, count in counts.items()]


def _alike(given: arguments.Arguments) -> list[Any]:
    """The numbers and then 1/T, all as floats or all as Fractions."""
    units, horizon = given
    if any(isinstance(x, float) for x in units):
        return [*(x if isinstance(x, float) else float(x) for x in units), 1 / horizon]
    return [*(Fraction(x) for x in units), Fraction(1, horizon)]


# `crosshair diffbehavior` gives each function the other's arguments, and a user's has no constants.
if "crosshair.main" in sys.modules:
    for _step in (batch_size, find_jumps, regret_bound, shrink):
        _whole = signature(_step)
        _plain = [x for x in _whole.parameters.values() if x.name != "constants"]
        vars(_step)["__signature__"] = _whole.replace(parameters=_plain)
