"""Causes that no single case can show, but the whole suite does. They change only the hints."""

from collections.abc import Sequence
from dataclasses import replace

from bwmj_ref.checks.oracle.results import CaseResult
from bwmj_ref.rji_os.batch_size import batch_size

NEAR_HORIZON = "RJI-OS plays no differently as the horizon nears, even if an epoch cannot finish"
_EPSILON = "the difference is small, so look for a wrong term in 1/T, an epsilon or a rounded value"


def with_common_cause(
    result: CaseResult, failures: Sequence[CaseResult], is_precise: bool
) -> CaseResult:
    """`failures` are all of the suite's. `is_precise` says that some action had all its digits."""
    finding = result.finding
    if finding is None or not finding.of_play:
        return result
    if finding.digits is not None and is_precise:
        finding = replace(finding, hint=_EPSILON)
    elif _goes_wrong_only_late(failures) and _is_late(result):
        finding = replace(finding, hint=f"it goes wrong near the end of a run, but {NEAR_HORIZON}")
    return replace(result, finding=finding)


def _goes_wrong_only_late(failures: Sequence[CaseResult]) -> bool:
    """A fault of the deep epochs shows late too, but never in a short run."""
    epochs = {result.epoch for result in failures if _is_late(result)}
    is_typical = sum(map(_is_late, failures)) >= 0.9 * len(failures)
    return is_typical and len(epochs) >= 4 and min(epochs) <= 4


def _is_late(result: CaseResult) -> bool:
    """Within about an epoch of the horizon. Each is some four times as long as the one before."""
    return result.horizon <= 8 * (result.rounds + batch_size(result.horizon, result.epoch))
