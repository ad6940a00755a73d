"""The oracle's results as text, JUnit XML and JSON. docs/guides/ci.md lists the JSON keys."""

from collections import Counter
from collections.abc import Mapping
from typing import TypedDict

from bwmj_ref.checks.findings import BAD_INPUT, SINGLE_PRECISION
from bwmj_ref.checks.oracle.algorithms import RJI_OS
from bwmj_ref.checks.oracle.results import CaseResult, Outcome, SuiteResult
from bwmj_ref.checks.reports import JunitTest, describe, junit_xml, labelled
from bwmj_ref.model.errors import counted, plain
from bwmj_ref.simulation.json_types import LemmaJson
from bwmj_ref.simulation.report import lemmas_json

_IN_FULL = 3  # The rules whose first failure is described.
_NAMED = 8  # The other failing cases that are named.


class CaseJson(TypedDict):
    name: str
    outcome: Outcome
    horizon: int
    plays: int
    rounds: int
    epoch: int
    remark: str
    finding: dict[str, str] | None
    lemmas: dict[str, LemmaJson]


class ConformReport(TypedDict):
    """What `assert_conforms` returns, and `bwmj conform --json` prints."""

    format: int
    verdict: str
    algorithm: str
    level: str
    partial: bool
    decision_checked: bool
    branches: dict[str, int]
    not_reached: list[str]
    not_tried: list[str]
    close_calls: int
    cases: list[CaseJson]


def _described(case: CaseResult) -> str:
    finding = case.finding
    if finding is None:
        return f"? {case.name}: {case.remark}"
    if finding.rule == BAD_INPUT:
        return plain(f"? {BAD_INPUT}: {case.name} cannot be read, at {finding.problem}")
    place = f"play {case.plays:,} (round {case.rounds + 1:,}, {case.stage} {case.epoch:,})"
    rows = {
        "case": "; ".join(filter(None, [case.name, case.setting, case.remark])),
        "stderr": case.stderr,
        "replay": case.replay,
        "retest": case.retest,
    }
    return describe(finding, case.played, rows, place)


def as_text(result: SuiteResult, recorded: bool = False) -> str:
    """A `recorded` run that ends before its horizon is called partial."""
    troubled = [case for case in result.cases if case.finding and case.outcome != "known-failure"]
    troubled.sort(key=_urgency)
    by_rule: dict[str, CaseResult] = {}
    for case in troubled:
        by_rule.setdefault(case.finding.rule if case.finding else "", case)
    shown = list(by_rule.values())[:_IN_FULL]
    if SINGLE_PRECISION in by_rule:  # It would account for the others, too.
        shown = shown[:1]
    lines = [_described(case) + "\n" for case in shown]
    if others := [case.name for case in troubled if case not in shown]:
        more = f" and {len(others) - _NAMED} more" if len(others) > _NAMED else ""
        lines.append(f"Findings also in: {', '.join(others[:_NAMED])}{more}\n")

    idle = Counter((c.outcome, c.remark) for c in result.cases if c.remark and not c.finding)
    lines += [f"{count} {outcome}: {remark}" for (outcome, remark), count in idle.items()]
    lines += [
        f"partial: {case.name} ends after {case.rounds:,} of {case.horizon:,} rounds"
        for case in result.cases
        if recorded and case.partial and case.plays
    ]
    coverage = _lemma_coverage(result) if result.level == "lemmas" else _branch_coverage(result)
    coverage["not reached"] = ", ".join(result.unreached)
    if result.verdict == "pass" and not recorded:
        coverage["not tried"] = "; ".join(result.untried)
    lines += labelled(coverage.items(), 14)
    if result.verdict == "inconclusive" and result.falls_short:
        lines.append("The skipped cases leave too much unreached: raise --max-plays.")
    counts = ", ".join(f"{n} {x}" for x, n in Counter(c.outcome for c in result.cases).items())
    plays = sum(case.plays for case in result.cases)
    judged = (
        f"at level {result.level}" if result.algorithm is RJI_OS else f"as {result.algorithm.name}"
    )
    verdict = f"{result.verdict.upper()} {judged}"
    last = f"{verdict}: {counts or 'no case'}; {counted(plays, 'play')}"
    if result.verdict == "pass" and not result.shows_decision:
        last += "; no decision was checked, as no play yet depends on the feedback"
    return plain("\n".join([*lines, last]))


def as_junit(result: SuiteResult) -> str:
    def test(case: CaseResult) -> JunitTest:
        if case.outcome == "pass":
            return JunitTest(case.name)
        if case.outcome == "fail":
            return JunitTest(case.name, "failure", _described(case))
        return JunitTest(case.name, "error" if case.is_unreadable else "skipped", _described(case))

    name = result.level if result.algorithm is RJI_OS else result.algorithm.name
    return junit_xml(name, list(map(test, result.cases)))


def as_json(result: SuiteResult, recorded: bool = False) -> ConformReport:
    return {
        "format": 1,
        "verdict": result.verdict,
        "algorithm": result.algorithm.name,
        "level": result.level,
        "partial": recorded and any(case.partial for case in result.cases),
        "decision_checked": result.shows_decision,
        "branches": {branch: result.branches[branch] for branch in result.algorithm.branches},
        "not_reached": result.unreached,
        "not_tried": result.untried,
        "close_calls": result.close_calls,
        "cases": [_case_json(case) for case in result.cases],
    }


def _case_json(case: CaseResult) -> CaseJson:
    finding = None
    if case.finding is not None:
        said = ("rule", "problem", "expected", "hint", "because")
        finding = {key: getattr(case.finding, key) for key in said}
        finding |= {"played": case.played, "stderr": case.stderr}
        finding |= {"replay": case.replay, "retest": case.retest}
    return {
        "name": case.name,
        "outcome": case.outcome,
        "horizon": case.horizon,
        "plays": case.plays,
        "rounds": case.rounds,
        "epoch": case.epoch,
        "remark": case.remark,
        "finding": finding,
        "lemmas": lemmas_json(case.lemmas),
    }


def _urgency(case: CaseResult) -> tuple[bool, bool, int, int]:
    is_root_cause = case.finding is not None and case.finding.rule == SINGLE_PRECISION
    return case.outcome != "fail", not is_root_cause, case.plays, case.horizon


def _lemma_coverage(result: SuiteResult) -> dict[str, str]:
    held: Counter[str] = Counter()
    unclean = 0
    for name, lemma in (item for case in result.cases for item in case.lemmas.items()):
        held[name] += lemma.checks if lemma.verdict == "held" else 0
        if lemma.is_hypothesis and lemma.verdict == "violated":
            unclean += 1
    return {
        "checks held": _counts(+held),
        "not clean": f"{unclean} of the cases, where only depth-bound applies" if unclean else "",
    }


def _branch_coverage(result: SuiteResult) -> dict[str, str]:
    taken, branches = result.branches, result.algorithm.branches
    return {
        "branches": _counts({branch: taken[branch] for branch in branches if taken[branch]}),
        "close calls": f"{result.close_calls:,} (within rounding of a threshold)",
    }


def _counts(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{name} {count:,}" for name, count in counts.items())
