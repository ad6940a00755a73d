"""A whole check of one function: its tests, its proof if one is wanted, and the report."""

from collections.abc import Callable, Iterable
from typing import NamedTuple, TypeAlias, TypeVar

from hypothesis.strategies import SearchStrategy

from bwmj_ref.checks.functions.caller import Trial
from bwmj_ref.checks.functions.cases import search_cases, shrink_cases
from bwmj_ref.checks.functions.cases.sampling import sample
from bwmj_ref.checks.functions.failures import Doubt, Failure, describe_doubt, describe_failure
from bwmj_ref.checks.functions.proof import statements
from bwmj_ref.checks.functions.proof.soundness_guard import Escape
from bwmj_ref.checks.functions.signatures import FunctionReport

T = TypeVar("T")
_Cases: TypeAlias = tuple[Iterable[Trial], SearchStrategy[list[Trial]]]
_UNFINISHED = "the lemmas of the clean event, in epochs whose batches outlast the horizon"


class FunctionCheck(NamedTuple):
    """A function and how to check it. Anything but a pass raises AssertionError."""

    name: str
    function: Callable[..., object]
    level: str
    prove: bool
    examples: int
    seed: int
    timeout: float

    def as_shrink(self) -> FunctionReport:
        __tracebackhide__ = True
        scope, gaps = "every input", ["calls that it refuses, where no epoch makes them"]
        if self.level == "lemmas":
            scope = "every call that an epoch can make"
            gaps = ["leaves from a variant of Find-Jumps", "that a leaf survives unclean feedback"]
            gaps += [_UNFINISHED]
        cases = shrink_cases.solved(self.level), shrink_cases.generated(self.level)
        return self._run(cases, statements.about_shrink(self.level), scope, gaps)

    def as_find_jumps(self, depth: int) -> FunctionReport:
        __tracebackhide__ = True
        scope = f"all feedback, to depth {depth}: every interval up to {2**depth}/T wide"
        gaps = [f"intervals wider than {2**depth}/T, other than by the tests"] if self.prove else []
        gaps += ["the number of estimates in a call", _UNFINISHED] if self.level == "lemmas" else []
        cases = search_cases.solved(self.level), search_cases.generated(self.level)
        return self._run(cases, statements.about_find_jumps(self.level, depth), scope, gaps)

    def _run(
        self, cases: _Cases, proof: list[Trial], scope: str, gaps: list[str]
    ) -> FunctionReport:
        __tracebackhide__ = True
        try:
            tested = sample(self.function, *cases, self.examples, self.seed)
        except Escape as escape:  # The function has kept a number from some earlier proof.
            raise AssertionError(describe_doubt(self.level, escape.doubt)) from None
        checks = self._passed(tested)
        paths, proved, untested = 0, None, "inputs other than the cases, and exact ties"
        if self.prove:
            from bwmj_ref.checks.functions.proof.prover import prove  # It needs the solver.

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
