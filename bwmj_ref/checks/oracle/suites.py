"""The cases of each algorithm."""

from collections.abc import Callable
from typing import NamedTuple

from bwmj_ref.checks.oracle.algorithms import RJI_OS, ZOOM_PLUS
from bwmj_ref.checks.oracle.cases.case import Case
from bwmj_ref.checks.oracle.cases.explored import explored
from bwmj_ref.checks.oracle.cases.suite import suite
from bwmj_ref.checks.oracle.zoom_plus import cases as zoom_cases


class Cases(NamedTuple):
    """`suite` takes the level, the largest horizon and the seed. `explored` takes a number, the
    seed, the largest horizon and the level."""

    suite: Callable[[str, int, int], list[Case]]
    explored: Callable[[int, int, int, str], Case]


CASES = {RJI_OS: Cases(suite, explored), ZOOM_PLUS: Cases(zoom_cases.suite, zoom_cases.explored)}
