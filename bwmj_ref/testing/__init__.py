"""For users' own tests. Hypothesis strategies are in `bwmj_ref.testing.strategies`."""

from bwmj_ref.checks.drivers.in_process import LearnerUnderTest
from bwmj_ref.checks.functions.signatures import FindJumps, FunctionReport, Shrink
from bwmj_ref.checks.oracle.reports import ConformReport
from bwmj_ref.checks.stress.reports import RegretReport
from bwmj_ref.testing.conformance import assert_conforms, assert_loop_conforms
from bwmj_ref.testing.functions import assert_find_jumps, assert_shrink
from bwmj_ref.testing.regret import assert_regret

__all__ = [
    "ConformReport",
    "FindJumps",
    "FunctionReport",
    "LearnerUnderTest",
    "RegretReport",
    "Shrink",
    "assert_conforms",
    "assert_find_jumps",
    "assert_loop_conforms",
    "assert_regret",
    "assert_shrink",
]
