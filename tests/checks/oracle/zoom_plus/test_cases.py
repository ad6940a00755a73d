"""The cases of `zoom-plus` keep to the protocol, and reach what the docs say."""

import pytest
import zoom_ports as ports

from bwmj_ref.checks.drivers.in_process import InProcess
from bwmj_ref.checks.oracle.exchange import drive
from bwmj_ref.checks.oracle.zoom_plus.cases import explored, suite


def driven(case, port=ports.Sloppy):
    return drive(InProcess(port), case, "steps")


@pytest.mark.parametrize("most", [1, 2, 500, 10**18])
def test_explored_cases_keep_to_the_horizon_and_to_short_lines(most):
    for case in (explored(number, 1, most, "steps") for number in range(12)):
        exchange = driven(case)
        assert (1 <= case.horizon <= most, exchange.result.outcome) == (True, "pass")
        assert max(map(len, exchange.trace().splitlines()[1:])) < 500


def test_the_suite_reaches_large_counts_narrow_cells_and_many_cells():
    cases = {case.name: case for case in suite("steps")}
    assert driven(cases["all-zero"], ports.Plain).result.rounds > 2**39
    assert min(play.action for play, _ in cases["deepest-cell"].reference_run()) * 2**40 == 1
    assert driven(cases["fine-neighbours"]).result.most_leaves > 512
