"""`assert_shrink` and `assert_find_jumps`. Hypothesis and the solver load on first use."""

from __future__ import annotations

from collections.abc import Callable
from importlib.util import find_spec
from inspect import isasyncgenfunction, iscoroutinefunction
from typing import TYPE_CHECKING

from bwmj_ref.checks.functions.signatures import (
    FIND_JUMPS,
    LEVELS,
    SHRINK,
    FindJumps,
    FunctionReport,
    Level,
    Shrink,
    require_order,
    signature_of,
)
from bwmj_ref.model.errors import InputError, missing_extra
from bwmj_ref.model.parsing import parse_choice, parse_float, parse_seed, parse_whole

if TYPE_CHECKING:
    from bwmj_ref.checks.functions.check import FunctionCheck


def assert_shrink(
    shrink: Shrink,
    level: Level = "steps",
    prove: bool = False,
    *,
    examples: int = 200,
    seed: int = 0,
    timeout: float = 30,
) -> FunctionReport:
    """Check an Optimistic-Shrink, which returns (left, right) or None, and return the report.

    It is called with (left, right, left_estimate, right_estimate, optimum_estimate, delta, horizon,
    payoff). Raises AssertionError unless the verdict is a pass. With `prove`, a pass needs a proof
    within `timeout` seconds of CPU time.
    """
    __tracebackhide__ = True
    return _parse("shrink", shrink, level, prove, examples, seed, timeout).as_shrink()


def assert_find_jumps(
    find_jumps: FindJumps,
    level: Level = "steps",
    prove: bool = False,
    *,
    depth: int = 2,
    examples: int = 200,
    seed: int = 0,
    timeout: float = 30,
) -> FunctionReport:
    """Check a Find-Jumps, which returns its (left, right, left_estimate, right_estimate)s.

    It is called with (left, right, delta, horizon, estimate). A proof covers the intervals that
    `depth` halvings bring down to 1/T. Otherwise this is like `assert_shrink`.
    """
    __tracebackhide__ = True
    check = _parse("find_jumps", find_jumps, level, prove, examples, seed, timeout)
    return check.as_find_jumps(parse_whole(depth, "depth", most=8))


def _parse(
    role: str,
    function: Callable[..., object],
    level: str,
    prove: bool,
    examples: int,
    seed: int,
    timeout: float,
) -> FunctionCheck:
    if prove and not all(map(find_spec, ("crosshair", "z3", "hypothesis"))):
        raise missing_extra("prove", "prove=True")
    if not find_spec("hypothesis"):
        raise missing_extra("testing", f"assert_{role}")
    from bwmj_ref.checks.functions.check import FunctionCheck

    if iscoroutinefunction(function) or isasyncgenfunction(function):
        raise InputError(f"{role}: is async; pass a plain function that calls it with asyncio.run")
    parameters = SHRINK if role == "shrink" else FIND_JUMPS
    try:
        theirs = list(signature_of(function).bind(*parameters).arguments)
    except TypeError as error:
        expected = f"a function of ({', '.join(parameters)})"
        raise InputError(f"{role}: expected {expected}: {error}") from None
    except ValueError:  # A compiled function may not show its signature.
        theirs = []
    require_order(role, theirs, parameters)
    name = getattr(function, "__name__", "")
    name, level = name if name.isidentifier() else role, parse_choice(level, "level", LEVELS)
    examples, timeout = parse_whole(examples, "examples"), parse_float(timeout, "timeout")
    return FunctionCheck(name, function, level, prove, examples, parse_seed(seed), timeout)
