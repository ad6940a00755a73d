"""Each correct form of the algorithm on 2,000 explored cases: its alarms, and the oracle's time.

The learner's own time is taken out, as some of these forms keep their calls in a slow list.
"""

import runpy
import subprocess
import sys
from functools import partial
from os import times
from time import process_time
from typing import Any, SupportsFloat

from benchmarks.page import ROOT
from bwmj_ref.checks.drivers.driver import Driver
from bwmj_ref.checks.drivers.in_process import InProcess
from bwmj_ref.checks.drivers.own_loop import OwnLoop
from bwmj_ref.checks.drivers.program import Program
from bwmj_ref.checks.oracle.cases.case import Case
from bwmj_ref.checks.oracle.cases.explored import explored
from bwmj_ref.checks.oracle.cases.suite import DEFAULT_HORIZON
from bwmj_ref.checks.oracle.exchange import drive
from bwmj_ref.checks.oracle.zoom_plus import cases as zoom_cases

_CASES = 2000


def _alarm_and_time(factory: Any, case: Case) -> tuple[bool, float]:
    began = process_time()
    exchange = drive(InProcess(factory), case, "steps")
    both = process_time() - began
    totals = [float(x) for x in exchange.events if isinstance(x, SupportsFloat)]
    began = process_time()
    payoff = case.instance.payoff
    learner = factory(case.horizon, (float(payoff.at_zero), float(payoff.at_zero - payoff.slope)))
    for total in totals:
        learner.tell(total)
    return exchange.result.outcome != "pass", both - (process_time() - began)


def oracle_forms() -> str:
    doubles = runpy.run_path(str(ROOT / "tests" / "doubles.py"))
    forms = {name: partial(doubles["Learner"], **form) for name, form in doubles["FORMS"].items()}
    alarms, seconds = dict.fromkeys(forms, 0), dict.fromkeys(forms, 0.0)
    for number in range(_CASES):  # The forms take turns, so that a busy spell slows them alike.
        case = explored(number, 0, DEFAULT_HORIZON, "steps")
        len(case.by_epoch)  # Solving it is no part of any one form's time.
        for name, factory in forms.items():
            alarm, time = _alarm_and_time(factory, case)
            alarms[name], seconds[name] = alarms[name] + alarm, seconds[name] + time
    dearest = max(seconds.values()) / seconds[next(iter(forms))]
    return (
        f"Of {_CASES:,} cases for each of {len(forms)} learners, {sum(alarms.values())} did not "
        f"pass. The dearest order of search costs the oracle {dearest:.1f} times the plainest."
    )


def _suite_seconds(algorithm: str, example: str) -> float:
    """The processor time of `bwmj conform` and its learner, from start to end."""
    command = "-m", "bwmj_ref", "conform", "--algorithm", algorithm, "--", "node", example
    began = sum(times()[2:4])
    subprocess.run(
        [sys.executable, *command], cwd=ROOT / "examples", check=True, capture_output=True
    )
    return sum(times()[2:4]) - began


def oracle_ports() -> str:
    ports = runpy.run_path(str(ROOT / "tests" / "zoom_ports.py"))
    with Program(["node", str(ROOT / "examples" / "zoom_plus.js")], 60) as program:
        drivers: dict[str, Driver] = {"examples/zoom_plus.js": program}
        drivers |= {name: InProcess(port) for name, port in ports["CLASSES"].items()}
        drivers |= {name: OwnLoop(port) for name, port in ports["LOOPS"].items()}
        alarms = dict.fromkeys(drivers, 0)
        for number in range(_CASES):
            case = zoom_cases.explored(number, 0, DEFAULT_HORIZON, "steps")
            for name, driver in drivers.items():
                alarms[name] += drive(driver, case, "steps").result.outcome != "pass"
    runs = ("zoom-plus", "zoom_plus.js"), ("rji-os", "learner.js")
    ours, theirs = map(
        min, zip(*([_suite_seconds(*x) for x in runs] for _ in range(3)), strict=True)
    )
    return (
        f"Of {_CASES:,} cases for each of {len(alarms)} ports, {sum(alarms.values())} did not "
        "pass. On the JavaScript examples, the default suite "
        f"takes {ours / theirs:.2f} times as long as RJI-OS's."
    )
