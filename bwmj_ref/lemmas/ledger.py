"""The running account of each lemma's checks, and the verdicts drawn from it."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, NamedTuple, Protocol, TypeAlias, runtime_checkable

from bwmj_ref.model.actions import Interval
from bwmj_ref.model.learner import Learner
from bwmj_ref.model.numbers import ZERO, Number, as_fraction, show
from bwmj_ref.model.reprs import full_repr

Claim: TypeAlias = tuple[Number, Number | int] | tuple[int, int]
Verdict: TypeAlias = Literal["held", "violated", "not-applicable"]


class Lemma(NamedTuple):
    """A conditional lemma assumes the hypothesis, whose failure is bad luck and not a fault.

    `in_delta` says that its bound is a multiple of the epoch's Δ, but for terms in 1/T.
    """

    name: str
    statement: str
    role: Literal["hypothesis", "conditional", "unconditional"] = "conditional"
    in_delta: bool = False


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
    """How one lemma fared. Its slack is its bound less what it bounds, in the model's units.

    `least_slack_in_delta` is the least slack/Δ, for a lemma whose bound shrinks with Δ.
    """

    verdict: Verdict
    checks: int
    least_slack: Fraction | None
    violation: Violation | None
    is_hypothesis: bool
    least_slack_in_delta: Fraction | None = None

    __repr__ = full_repr


class Tally:
    """One lemma's account. A claim may be false by `tolerance`, for a learner in doubles."""

    def __init__(self, lemma: Lemma, tolerance: Number) -> None:
        self.lemma = lemma
        self.tolerance = tolerance
        self.checks = 0
        self.least_slacks: dict[int | None, Number | int] = {}  # By epoch.
        self.violation: Violation | None = None

    def check(self, claim: Claim | None, interval: Interval, epoch: int | None = None) -> None:
        if claim is None:
            return
        left, right = claim
        slack = right - left
        self.checks += 1
        least = self.least_slacks.get(epoch)
        if least is None or slack < least:
            self.least_slacks[epoch] = slack
            if self.violation is None and slack < -self.tolerance:
                ends = as_fraction(interval.left), as_fraction(interval.right)
                name, statement = self.lemma.name, self.lemma.statement
                sides = as_fraction(left), as_fraction(right)
                self.violation = Violation(name, statement, epoch, ends, *sides)


class Monitor(Protocol):
    """Watches one kind of learner. `bound` limits its regret on the clean event.

    An empty `ledger` means that it could check nothing.
    """

    ledger: dict[str, Tally]
    bound: Number

    def watch(self, learner: Learner, mean: Number, gap: Number, record: object) -> None:
        """Check one play of `learner`, and its step's record unless the horizon cut it short."""

    def check_regret(self, regret: Number) -> None: ...

    def clean_totals(self, learner: Learner, mean: Number) -> tuple[Number, Number]:
        """The least and greatest totals for the next play that keep the clean event."""


@runtime_checkable
class Listener(Protocol):
    """A monitor that depends on what a user's learner tells it."""

    def why_not(self) -> str:
        """Why it has checked nothing."""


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
    slacks = tally.least_slacks
    scaled = [x * (1 << j) for j, x in slacks.items() if tally.lemma.in_delta and j is not None]
    return LemmaReport(
        verdict=verdict,
        checks=tally.checks,
        least_slack=as_fraction(min(slacks.values())) if slacks else None,
        violation=tally.violation,
        is_hypothesis=tally.lemma.role == "hypothesis",
        least_slack_in_delta=as_fraction(min(scaled)) if scaled else None,
    )
