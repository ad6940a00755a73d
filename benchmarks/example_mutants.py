"""How well the suite catches mistakes that nobody chose: every Cosmic Ray mutant of the example.

Each mutant is run as a program. One that passes is then compared with the example itself, with no
judge, on inputs that are not the suite's, to learn whether it plays any differently.
"""

import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import Any

from cosmic_ray import plugins
from cosmic_ray.mutating import mutate_code

from benchmarks.page import ROOT, table
from bwmj_ref.checks.drivers.program import Program
from bwmj_ref.checks.oracle.cases.suite import suite
from bwmj_ref.checks.oracle.exchange import drive

_SOURCE = (ROOT / "examples" / "learner.py").read_text()
_TRIALS, _MAX_PLAYS = 400, 400
_TIMEOUT = 10

CAUGHT = "Caught by a wrong play, a bad message or a crash"
HANGS = "Caught by a time-out"
NOTES = "Changes only the epoch notes, and is caught at level `lemmas`"
SAME = "Makes the same plays"
TIES = "Plays differently only where a comparison is an exact tie"
MISSED = "**Missed**: it plays differently, and passes"


def mutants_of(source: str) -> Iterator[str]:
    for name in plugins.operator_names():
        operator = plugins.get_operator(name)
        occurrence = 0
        while not operator.arguments() and (code := mutate_code(source, operator(), occurrence)):
            yield code
            occurrence += 1


def _broken_rule(program: Path, level: str) -> str | None:
    with Program([sys.executable, "-S", "-E", str(program)], _TIMEOUT) as driver:
        results = (drive(driver, case, level).result for case in suite(level))
        return next((x.finding.rule for x in results if x.finding and x.outcome == "fail"), None)


def _trial(scope: dict[str, Any], seed: int, ties: bool) -> list[tuple[float, int]]:
    """The plays on a random step function. With `ties`, all its numbers are sixteenths."""
    dice, plays = Random(seed), list[tuple[float, int]]()

    def number() -> float:
        return dice.randint(0, 16) / 16 if ties else dice.random()

    horizon = 2 ** dice.randint(0, 12) if ties else int(10 ** dice.uniform(0, 12))
    low, high = sorted([number(), number()])
    jumps = sorted(number() for _ in range(dice.randint(0, 4)))
    means = sorted(number() * (dice.random() < 0.8) for _ in [0, *jumps])

    def estimate(action: float, rounds: int) -> float:
        plays.append((action, rounds))
        if len(plays) == _MAX_PLAYS or rounds > 10**12:
            raise scope["Stop"]
        return means[sum(jump <= action for jump in jumps)]

    scope.update(estimate=estimate, send=lambda **_: None)
    with suppress(scope["Stop"], ArithmeticError):
        scope["rji_os"](horizon, *((high, low) if high > low else (1.0, 0.0)))
    return plays


def _behaviour(code: str, ties: bool) -> list[list[tuple[float, int]]]:
    scope: dict[str, Any] = {"__name__": "mutant"}
    exec(code, scope)
    return [_trial(scope, seed, ties) for seed in range(_TRIALS)]


def _kind(program: Path, original: dict[bool, list[list[tuple[float, int]]]]) -> str:
    if rule := _broken_rule(program, "steps"):
        return HANGS if rule == "timeout" else CAUGHT
    for ties, kind in ((False, MISSED), (True, TIES)):
        if _behaviour(program.read_text(), ties) != original[ties]:
            return kind
    return NOTES if _broken_rule(program, "lemmas") else SAME


def example() -> tuple[str, bool]:
    """The table, and whether no mutant was missed. Those that need a look are printed."""
    original = {ties: _behaviour(_SOURCE, ties) for ties in (False, True)}
    kinds = dict.fromkeys((CAUGHT, HANGS, NOTES, SAME, TIES, MISSED), 0)
    with TemporaryDirectory() as folder:
        program = Path(folder, "mutant.py")
        program.write_text(_SOURCE)
        assert _kind(program, original) == SAME
        for code in dict.fromkeys(mutants_of(_SOURCE)):
            program.write_text(code)
            kinds[kind := _kind(program, original)] += 1
            if kind != CAUGHT:
                changed = set(code.splitlines()) - set(_SOURCE.splitlines())
                print(f"{kind}: {' '.join(changed).strip()}", flush=True)
    header = [f"Of {sum(kinds.values())} mutants of `examples/learner.py`", "Count"]
    return table(header, kinds.items()), kinds[MISSED] == 0
