"""A verdict as text for people."""

from collections import Counter
from collections.abc import Mapping

from bwmj_ref.checks.findings import BAD_INPUT, SINGLE_PRECISION
from bwmj_ref.checks.oracle.branches import BRANCHES
from bwmj_ref.checks.oracle.results import CaseResult, SuiteResult
from bwmj_ref.model.errors import plain

_IN_FULL = 3
_NAMED = 8


def describe(case: CaseResult) -> str:
    finding = case.finding
    if finding is None:
        return f"? {case.name}: {case.remark}"
    if finding.rule == BAD_INPUT:
        return plain(f"? {BAD_INPUT}: {case.name} cannot be read, at {finding.problem}")
    place = f"play {case.plays:,} (round {case.rounds + 1:,}, epoch {case.epoch})"
    subject = place if finding.of_play else "the learner"
    rows = {
        "played" if finding.of_play else "last play": case.played,
        "expected": finding.expected,
        "because": finding.because,
        "hint": finding.hint,
        "case": "; ".join(filter(None, [case.name, case.setting, case.remark])),
        "stderr": case.stderr.replace("\n", "\n" + " " * 14),
        "replay": case.replay,
        "retest": case.retest,
    }
    lines = [f"{'✗' if finding.conclusive else '?'} {finding.rule}: {subject} {finding.problem}"]
    lines += [f"    {label:<10}{text}" for label, text in rows.items() if text]
    return plain("\n".join(lines))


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
    lines = [describe(case) + "\n" for case in shown]
    if others := [case.name for case in troubled if case not in shown]:
        more = f" and {len(others) - _NAMED} more" * (len(others) > _NAMED)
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
    lines += [f"{label:<14}{text}" for label, text in coverage.items() if text]
    if result.verdict == "inconclusive" and result.falls_short:
        lines.append("The skipped cases leave too much unreached: raise --max-plays.")
    counts = ", ".join(f"{n} {x}" for x, n in Counter(c.outcome for c in result.cases).items())
    plays = sum(case.plays for case in result.cases)
    lines.append(
        f"{result.verdict.upper()} at level {result.level}: {counts or 'no case'}; {plays:,} plays"
    )
    return plain("\n".join(lines))


def _urgency(case: CaseResult) -> tuple[bool, bool, int, int]:
    is_root_cause = case.finding is not None and case.finding.rule == SINGLE_PRECISION
    return case.outcome != "fail", not is_root_cause, case.plays, case.horizon


def _lemma_coverage(result: SuiteResult) -> dict[str, str]:
    held: Counter[str] = Counter()
    unclean = 0
    for name, lemma in (item for case in result.cases for item in case.lemmas.items()):
        held[name] += lemma.checks if lemma.verdict == "held" else 0
        unclean += lemma.is_hypothesis and lemma.verdict == "violated"
    return {
        "checks held": _counts(+held),
        "not clean": f"{unclean} of the cases, where only depth-bound applies" if unclean else "",
    }


def _branch_coverage(result: SuiteResult) -> dict[str, str]:
    taken = result.branches
    return {
        "branches": _counts({branch: taken[branch] for branch in BRANCHES if taken[branch]}),
        "close calls": f"{result.close_calls:,} (within rounding of a threshold)",
    }


def _counts(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{name} {count:,}" for name, count in counts.items())
