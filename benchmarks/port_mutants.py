"""Every Cosmic Ray mutant of the shipped `zoom-plus`, judged as if it were someone's port.

A mutant is loaded beside the package, so the oracle's own code is untouched. One that passes is
compared with the shipped learner, with no judge, on inputs that are not the suite's.
"""

import ast
import multiprocessing
import os
import resource
import sys
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from random import Random
from types import ModuleType
from typing import Any

from benchmarks.example_mutants import CAUGHT, HANGS, MISSED, SAME, mutants_of
from benchmarks.page import ROOT, table
from bwmj_ref.checks.drivers.in_process import InProcess
from bwmj_ref.checks.oracle.exchange import drive
from bwmj_ref.checks.oracle.zoom_plus.cases import suite
from bwmj_ref.learners.heap import members
from bwmj_ref.learners.zoom import index
from bwmj_ref.learners.zoom_plus import ZoomPlus, zoom_plus
from bwmj_ref.model.actions import Payoff
from bwmj_ref.model.learner import Play
from bwmj_ref.model.numbers import Number, ratio
from bwmj_ref.simulation.random_instances import random_instance

TIES = "Plays differently only where a decision is within 10⁻⁹ of a tie"
_MODULES = "confidence", "heap", "pool", "zoom", "zoom_plus"  # Each after those that it imports.
_SOURCES = {x: (ROOT / "bwmj_ref" / "learners" / f"{x}.py").read_text() for x in _MODULES}
_OF_OTHERS = {
    *("kl_border", "heap_of", "members", "flattened", "unflattened", "pool_of", "pool_of_cells"),
    *("block", "confidence_levels", "Zoom", "zoom"),
}
"""What is in those files, but is not run by `zoom-plus` as it plays."""

_TRIALS, _BLOCKS = 60, 400
_SECONDS, _BYTES = 90, 2**32


def _what_runs(code: str) -> str:
    try:
        nodes = ast.parse(code).body
    except SyntaxError:
        return code
    return "".join(ast.dump(node) for node in nodes if getattr(node, "name", "") not in _OF_OTHERS)


def _mutants() -> Iterator[tuple[str, str]]:
    for name, source in _SOURCES.items():
        codes = {_what_runs(code): code for code in mutants_of(source)}
        codes.pop(_what_runs(source), None)
        yield from ((name, code) for code in codes.values())


def _loaded(sources: dict[str, str]) -> Any:
    for name, source in sources.items():
        module = sys.modules[f"port_{name}"] = ModuleType(f"port_{name}")
        exec(source.replace("from bwmj_ref.learners.", "from port_"), module.__dict__)
    return module.zoom_plus


class _Port:
    def __init__(self, start: Any, horizon: int, ends: tuple[float, float]) -> None:
        self.learner = start(horizon, Payoff(ratio(ends[0]), ratio(ends[0]) - ratio(ends[1])))

    def ask(self) -> tuple[float, int]:
        return float(self.learner.play.action), self.learner.play.rounds

    def tell(self, total: float) -> None:
        self.learner, _ = self.learner.observe(ratio(total))


def _is_tied(learner: ZoomPlus, halved: Any) -> bool:
    """Whether the last choice, of a cell or of halving it, was within 10⁻⁹ of another."""
    payoff, (top, *others) = learner.payoff, members(learner.cells)
    rivals = [x for x in others if halved is None or x.interval.right != halved.interval.right]
    (a, b), lower, upper, _, _ = halved or top
    gaps = [index(top, payoff) - index(rival, payoff) for rival in rivals]
    gaps.append((4 * payoff.slope * (b - a) * lower - payoff(a) * (upper - lower)) / 3)
    return min(map(abs, gaps)) <= 2 * ratio(1e-9)


@cache
def _trial(seed: int) -> tuple[int, Payoff, list[tuple[Play, bool, Number]]]:
    """The shipped learner's plays on noisy feedback, each with whether it was tied, and a total."""
    dice, steps = Random(seed), list[tuple[Play, bool, Number]]()
    horizon, height = int(10 ** dice.uniform(0, 12)), ratio(dice.randint(8, 16), 16)
    payoff = Payoff(height, height / 2 ** dice.choice((0, 0, 1, 6, 14)))
    instance, scale = random_instance(dice.randint(1, 5), seed, payoff), dice.choice((1, 1, 1e-4))
    learner, remaining, is_tied = zoom_plus(horizon, payoff), horizon, False
    while remaining > 0 and len(steps) < _BLOCKS:
        action, rounds = play = learner.play
        mean = scale * float(instance.piece_at(action).mean)
        total = ratio(min(max(dice.gauss(mean * rounds, (mean * rounds) ** 0.5), 0), rounds))
        steps.append((play, is_tied, total))
        learner, look = learner.observe(total)
        remaining, is_tied = remaining - rounds, _is_tied(learner, look.split)
    return horizon, payoff, steps


def _kind(sources: dict[str, str]) -> str:
    try:
        start = _loaded(sources)
    except Exception:
        return CAUGHT  # As a crash.
    driver = InProcess(lambda horizon, ends: _Port(start, horizon, ends))
    if any(drive(driver, case, "steps").result.outcome == "fail" for case in suite("steps")):
        return CAUGHT
    kind = SAME
    for horizon, payoff, steps in map(_trial, range(_TRIALS)):
        learner = start(horizon, payoff)
        for count, (play, is_tied, total) in enumerate(steps, 1):
            if learner.play != play:
                if not is_tied:
                    return MISSED
                kind = TIES
                break
            if count < len(steps):  # What follows the last play changes none.
                learner, _ = learner.observe(total)
    return kind


_KINDS = CAUGHT, HANGS, SAME, TIES, MISSED


def _confined(mutant: tuple[str, str]) -> str:
    """In a process of its own, as a mutant may loop, or ask for any amount of memory."""
    if (child := os.fork()) == 0:
        resource.setrlimit(resource.RLIMIT_CPU, (_SECONDS, _SECONDS))
        resource.setrlimit(resource.RLIMIT_AS, (_BYTES, _BYTES))
        kind = MISSED  # An error past the suite is one that the suite did not meet.
        try:
            kind = _kind(_SOURCES | dict([mutant]))
        finally:
            os._exit(_KINDS.index(kind))
    status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    return _KINDS[status] if status >= 0 else HANGS


def port() -> tuple[str, bool]:
    """The table, and whether no mutant was missed. Those that need a look are printed."""
    assert _kind(_SOURCES) == SAME
    mutants, counts = list(_mutants()), Counter[str]()
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("fork")) as pool:
        for (name, code), kind in zip(mutants, pool.map(_confined, mutants), strict=True):
            counts[kind] += 1
            if kind != CAUGHT:
                changed = set(code.splitlines()) - set(_SOURCES[name].splitlines())
                print(f"{kind}: {name}: {' '.join(changed).strip()}", flush=True)
    header = [f"Of {len(mutants)} mutants of the shipped `zoom-plus`", "Count"]
    return table(header, [(kind, counts[kind]) for kind in _KINDS]), counts[MISSED] == 0
