"""`assert_shrink` and `assert_find_jumps`. Hypothesis and the solver load on first use."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from importlib.util import find_spec
from inspect import signature
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from bwmj_ref.checks.functions.caller import Trial
from bwmj_ref.checks.functions.failures import Failure, describe_doubt, describe_failure
from bwmj_ref.checks.functions.proof import statements
from bwmj_ref.checks.functions.proof.soundness_guard import Doubt, Escape
from bwmj_ref.checks.functions.signatures import FIND_JUMPS, SHRINK, parse_level
from bwmj_ref.model.errors import InputError, located, missing_extra
from bwmj_ref.model.parsing import parse_amount, parse_count, parse_seed

if TYPE_CHECKING:
    from hypothesis.strategies import SearchStrategy

T = TypeVar("T")

_DEEPEST = 8


def assert_shrink(
    shrink: Callable[..., object],
    level: str = "steps",
    prove: bool = False,
    *,
    examples: int = 200,
    seed: int = 0,
    timeout: float = 30,
) -> dict[str, object]:
    """Check an Optimistic-Shrink, which returns (left, right) or None, and return the report.

    It is called with (left, right, left_estimate, right_estimate, optimum_estimate, delta, horizon,
    payoff). Raises AssertionError unless the verdict is a pass. With `prove`, a pass needs a proof
    within `timeout` seconds of CPU time.
    """
    __tracebackhide__ = True
    check = _parse("shrink", shrink, SHRINK, level, prove, examples, seed, timeout)
    from bwmj_ref.checks.functions.cases.shrink_cases import generated, solved

    scope, gaps = "every input", ["calls that it refuses, where no epoch makes them"]
    if level == "lemmas":
        scope = "every call that an epoch can make"
        gaps = ["leaves from a variant of Find-Jumps", "that a leaf survives unclean feedback"]
    return check.run(solved(level), generated(level), statements.about_shrink(level), scope, gaps)


def assert_find_jumps(
    find_jumps: Callable[..., object],
    level: str = "steps",
    prove: bool = False,
    *,
    depth: int = 2,
    examples: int = 200,
    seed: int = 0,
    timeout: float = 30,
) -> dict[str, object]:
    """Check a Find-Jumps, which returns its (left, right, left_estimate, right_estimate)s.

    It is called with (left, right, delta, horizon, estimate). A proof covers the intervals that
    `depth` halvings bring down to 1/T. Otherwise this is like `assert_shrink`.
    """
    __tracebackhide__ = True
    check = _parse("find_jumps", find_jumps, FIND_JUMPS, level, prove, examples, seed, timeout)
    from bwmj_ref.checks.functions.cases.search_cases import generated, solved

    with located("depth"):
        depth = parse_count(depth)
        if depth > _DEEPEST:
            raise InputError(f"must be at most {_DEEPEST}, got {depth}")
    scope = f"all feedback, to depth {depth}: every interval up to {2**depth}/T wide"
    gaps = [f"intervals wider than {2**depth}/T, other than by the tests"] if prove else []
    gaps += ["the number of estimates in a call"] if level == "lemmas" else []
    proof = statements.about_find_jumps(level, depth)
    return check.run(solved(level), generated(level), proof, scope, gaps)


class _Check(NamedTuple):
    name: str
    function: Callable[..., object]
    level: str
    prove: bool
    examples: int
    seed: int
    timeout: float

    def run(
        self,
        solved: Iterable[Trial],
        generated: SearchStrategy[list[Trial]],
        proof: list[Trial],
        scope: str,
        gaps: list[str],
    ) -> dict[str, object]:
        __tracebackhide__ = True
        from bwmj_ref.checks.functions.cases.sampling import sample

        try:
            checks = self._passed(
                sample(self.function, solved, generated, self.examples, self.seed)
            )
        except Escape as escape:  # The function has kept a number from some earlier proof.
            raise AssertionError(describe_doubt(self.level, escape.doubt)) from None
        paths, proved, untested = 0, None, "inputs other than the cases, and exact ties"
        if self.prove:
            from bwmj_ref.checks.functions.proof.prover import prove

            paths = self._passed(prove(self.function, proof, self.timeout))
            proved = f"in real arithmetic, for every payoff, Δ and horizon, and {scope}"
            untested = "rounding, other than by the tests"
        return {
            "format": 1,
            "verdict": "pass",
            "level": self.level,
            "checks": dict(sorted(checks.items())),
            "proved": proved,
            "paths": paths,
            "not_checked": [untested, *gaps],
        }

    def _passed(self, outcome: T | Failure | Doubt) -> T:
        __tracebackhide__ = True
        if isinstance(outcome, Failure):
            raise AssertionError(describe_failure(self.name, self.level, outcome))
        if isinstance(outcome, Doubt):
            raise AssertionError(describe_doubt(self.level, outcome))
        return outcome


def _parse(
    role: str,
    function: Callable[..., object],
    parameters: tuple[str, ...],
    level: str,
    prove: bool,
    examples: int,
    seed: int,
    timeout: float,
) -> _Check:
    if prove and not all(map(find_spec, ("crosshair", "z3", "hypothesis"))):
        raise missing_extra("prove", "prove=True")
    if not find_spec("hypothesis"):
        raise missing_extra("testing", f"assert_{role}")
    try:
        signature(function).bind(*parameters)
    except TypeError as error:
        raise InputError(
            f"{role}: expected a function of ({', '.join(parameters)}): {error}"
        ) from None
    except ValueError:  # A compiled function may not show its signature.
        pass
    with located("examples"):
        examples = parse_count(examples)
    with located("timeout"):
        timeout = float(parse_amount(timeout))
    name = getattr(function, "__name__", "")
    name = name if name.isidentifier() else role
    return _Check(name, function, parse_level(level), prove, examples, parse_seed(seed), timeout)
