"""A verdict as JSON. docs/ci.md lists the keys."""

from bwmj_ref.checks.oracle.branches import BRANCHES
from bwmj_ref.checks.oracle.results import CaseResult, SuiteResult
from bwmj_ref.simulation.report import lemmas_json


def as_json(result: SuiteResult, recorded: bool = False) -> dict[str, object]:
    return {
        "format": 1,
        "verdict": result.verdict,
        "level": result.level,
        "partial": recorded and any(case.partial for case in result.cases),
        "branches": {branch: result.branches[branch] for branch in BRANCHES},
        "not_reached": result.unreached,
        "not_tried": result.untried,
        "close_calls": result.close_calls,
        "cases": [_case_json(case) for case in result.cases],
    }


def _case_json(case: CaseResult) -> dict[str, object]:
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
