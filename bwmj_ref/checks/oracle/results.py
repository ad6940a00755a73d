"""What the oracle finds, for one case and for a suite."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from bwmj_ref.checks.findings import BAD_INPUT, Finding
from bwmj_ref.checks.oracle.algorithms import RJI_OS, Algorithm
from bwmj_ref.lemmas.ledger import LemmaReport
from bwmj_ref.lemmas.statements import LEMMAS
from bwmj_ref.model.errors import counted

Outcome: TypeAlias = Literal["pass", "fail", "inconclusive", "skipped", "known-failure"]

_BLIND_SPOTS = {
    "exact": [],
    "steps": ["ties that doubles cannot settle"],
    "lemmas": ["whether the steps are the pseudocode's"],
    "zoom-plus": ["ties that an error of 1e-9 in a bound could turn"],
}


@dataclass(frozen=True)
class CaseResult:
    """The result of a case. With a finding, `plays`, `rounds` and `epoch` say where it came."""

    name: str
    outcome: Outcome
    horizon: int
    plays: int = 0
    rounds: int = 0
    epoch: int = 1
    branches: Counter[str] = field(default_factory=Counter)
    close_calls: int = 0
    lemmas: Mapping[str, LemmaReport] = field(default_factory=dict)
    finding: Finding | None = None
    played: str = ""
    remark: str = ""
    stderr: str = ""
    replay: str = ""
    retest: str = ""
    setting: str = ""
    most_leaves: int = 0
    shows_decision: bool = False  # Whether any play depended on the feedback.
    stage: str = "epoch"  # What `epoch` counts.

    @property
    def is_unreadable(self) -> bool:
        return self.finding is not None and self.finding.rule == BAD_INPUT

    @property
    def partial(self) -> bool:
        return self.finding is None and self.rounds < self.horizon


_NOTHING = CaseResult("", "pass", 0)


@dataclass(frozen=True)
class SuiteResult:
    """The results of several cases. If they are the whole suite, they must reach every branch.

    `left_out` counts the cases of the suite that the user's choices left out.
    """

    level: str
    cases: tuple[CaseResult, ...]
    is_whole: bool = False
    left_out: int = 0
    algorithm: Algorithm = RJI_OS

    @property
    def verdict(self) -> str:
        """One of "pass", "fail" and "inconclusive"."""
        outcomes = {case.outcome for case in self.cases}
        if "fail" in outcomes:
            return "fail"
        undecided = any(case.outcome == "inconclusive" and case.finding for case in self.cases)
        if undecided or self.falls_short or not outcomes & {"pass", "known-failure"}:
            return "inconclusive"
        return "pass"

    @property
    def skipped(self) -> int:
        return sum(case.outcome == "skipped" for case in self.cases)

    @property
    def falls_short(self) -> bool:
        """Whether skipped cases have left out something that the user did not ask to leave out."""
        return self.is_whole and self.skipped > 0 and bool(self.unreached)

    @property
    def unreached(self) -> list[str]:
        """The branches never taken or, at level `lemmas`, the lemmas never checked."""
        if self.level != "lemmas":
            taken = self.branches
            return [branch for branch in self.algorithm.branches if not taken[branch]]
        checked = {name for case in self.cases for name, x in case.lemmas.items() if x.checks}
        return [lemma.name for lemma in LEMMAS if lemma.name not in checked]

    @property
    def untried(self) -> list[str]:
        """What this learner was not taken through. Only a case that passed counts as tried."""
        passed = [case for case in self.cases if case.outcome == "pass"] or [_NOTHING]
        finished = max(case.epoch - 1 for case in passed)
        leaves = max(case.most_leaves for case in passed)
        stage, parts = self.algorithm.stage, self.algorithm.parts
        limits = [
            f"{stage}s past {finished:,}" if finished else f"the end of any {stage}",
            f"horizons above {max(case.horizon for case in passed):,}",
        ]
        if (longest := max(case.rounds for case in passed)) < max(x.horizon for x in passed):
            limits.append(f"runs of over {counted(longest, 'round')}")
        if leaves:
            where = "epochs" if self.algorithm is RJI_OS else "runs"
            limits.append(f"{where} with over {leaves:,} {parts[leaves > 1]}")
        outcomes = Counter(case.outcome for case in self.cases)
        unjudged = {
            "skipped": outcomes["skipped"],
            "left inconclusive": outcomes["inconclusive"],
            "listed as known to fail": outcomes["known-failure"],
            "not selected": self.left_out,
        }
        for why, count in unjudged.items():
            if count:
                limits.append(f"the {counted(count, 'case')} {why}")
        return limits + _BLIND_SPOTS[self.level if self.algorithm is RJI_OS else "zoom-plus"]

    @property
    def shows_decision(self) -> bool:
        return any(case.shows_decision for case in self.cases)

    @property
    def branches(self) -> Counter[str]:
        """How often the learner was seen to take each branch of the algorithms."""
        return sum((case.branches for case in self.cases), Counter())

    @property
    def close_calls(self) -> int:
        """The decisions so near their threshold that either branch was accepted."""
        return sum(case.close_calls for case in self.cases)
