"""The running account of each lemma's checks, and the verdicts drawn from it."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NamedTuple, Protocol, TypeAlias

from bwmj_ref.model.actions import Interval
from bwmj_ref.model.learner import Learner
from bwmj_ref.model.numbers import ZERO, Number, as_fraction, show
from bwmj_ref.model.reprs import full_repr

Claim: TypeAlias = tuple[Number, Number | int] | tuple[int, int]
Verdict: TypeAlias = Literal["held", "violated", "not-applicable"]


class Lemma(NamedTuple):
    """A conditional lemma assumes the hypothesis, whose failure is bad luck and not a fault."""

    name: str
    statement: str
    role: Literal["hypothesis", "conditional", "unconditional"] = "conditional"


@dataclass(frozen=True)
class Violation:
    """A place where left ≤ right was false. The interval is in the model's actions, α."""

    lemma: str
    statement: str
    epoch: int | None
    interval: tuple[Fraction, Fraction]
    left: Fraction
    right: Fraction

    __repr__ = full_repr

    def __str__(self) -> str:
        epoch = "" if self.epoch is None else f" in epoch {self.epoch}"
        low, high = (show(end, 15) for end in self.interval)
        return (
            f"{self.lemma} fails{epoch} on [{low}, {high}]: it claims {self.statement}, "
            f"but {show(self.left, 15)} > {show(self.right, 15)}"
        )


@dataclass(frozen=True)
class LemmaReport:
    """How one lemma fared. `least_slack` is the least right − left, in the model's units."""

    verdict: Verdict
    checks: int
    least_slack: Fraction | None
    violation: Violation | None
    is_hypothesis: bool

    __repr__ = full_repr


class Tally:
    """One lemma's account. A claim may be false by `tolerance`, for a learner in doubles."""

    def __init__(self, lemma: Lemma, tolerance: Number) -> None:
        self.lemma = lemma
        self.tolerance = tolerance
        self.checks = 0
        self.least_slack: Number | int | None = None
        self.violation: Violation | None = None

    def check(self, claim: Claim | None, interval: Interval, epoch: int | None = None) -> None:
        if claim is None:
            return
        left, right = claim
        slack = right - left
        self.checks += 1
        if self.least_slack is None or slack < self.least_slack:
            self.least_slack = slack
            if self.violation is None and slack < -self.tolerance:
                ends = as_fraction(interval.left), as_fraction(interval.right)
                name, statement, _ = self.lemma
                sides = as_fraction(left), as_fraction(right)
                self.violation = Violation(name, statement, epoch, ends, *sides)


class Monitor(Protocol):
    """Watches one kind of learner. `bound` limits its regret on the clean event."""

    ledger: dict[str, Tally]
    bound: Number

    def watch(self, learner: Learner, mean: Number, gap: Number, record: object) -> None:
        """Check one play of `learner`, and its step's record unless the horizon cut it short."""

    def check_regret(self, regret: Number) -> None: ...

    def clean_totals(self, learner: Learner, mean: Number) -> tuple[Number, Number]:
        """The least and greatest totals for the next play that keep the clean event."""


def open_ledger(lemmas: Iterable[Lemma], tolerance: Number = ZERO) -> dict[str, Tally]:
    return {lemma.name: Tally(lemma, tolerance) for lemma in lemmas}


def verdicts(ledger: dict[str, Tally]) -> dict[str, LemmaReport]:
    clean = not any(t.violation for t in ledger.values() if t.lemma.role == "hypothesis")
    return {name: _report(tally, clean) for name, tally in ledger.items()}


def _report(tally: Tally, clean: bool) -> LemmaReport:
    verdict: Verdict = "held"
    if tally.violation is not None:
        verdict = "violated"
    elif tally.checks == 0 or (tally.lemma.role == "conditional" and not clean):
        verdict = "not-applicable"
    slack = None if tally.least_slack is None else as_fraction(tally.least_slack)
    is_hypothesis = tally.lemma.role == "hypothesis"
    return LemmaReport(verdict, tally.checks, slack, tally.violation, is_hypothesis)
