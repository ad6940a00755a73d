"""The real `mypy --strict` on a user's file. It also fails on an ignore that is not needed."""

import subprocess
import sys
from typing import get_args, get_type_hints

from doubles import Learner
from support import ROOT

import bwmj_ref
from bwmj_ref import reference, testing
from bwmj_ref.checks.oracle.algorithms import ALGORITHMS, AlgorithmName
from bwmj_ref.learners.catalogue import LEARNERS, LearnerName

USER = """
from fractions import Fraction
from typing import assert_type

import bwmj_ref
from bwmj_ref import contracts, reference
from bwmj_ref.testing import FindJumps, Shrink, assert_conforms, assert_find_jumps, assert_regret
from bwmj_ref.testing import assert_shrink

class Mine:
    def __init__(self, horizon: int, payoff: tuple[float, float]) -> None: ...
    def ask(self) -> tuple[float, int]: return 1, 1
    def tell(self, total: float) -> None: ...

@contracts.check_shrink
def shrink(
    a: float, b: float, x: float, y: float, best: float, d: float, t: int, ell: tuple[float, float]
) -> list[float] | None: return None

def text(word: str) -> str: return word

shapes: tuple[Shrink, Shrink, FindJumps] = shrink, reference.shrink, reference.find_jumps
assert_type(assert_find_jumps(reference.find_jumps, "lemmas")["checks"]["leaves-tile"], int)
assert_type(assert_shrink(shrink)["not_checked"], list[str])
assert_type(assert_conforms(Mine, level="exact")["cases"][0]["plays"], int)
assert_type(assert_regret("zoom", 10**6, 5)["worst"], float | None)
assert_type(reference.shrink(0, 1, 0.5, 0.5, 0.5, 0.5, 8, (1, 0)), tuple[float, float] | None)
half = Fraction(1, 2)
assert_type(reference.find_jumps(half, half, half, 8, lambda _: half)[0][0], Fraction)
assert_type(reference.batch_size(10**6, 1), int)

report = bwmj_ref.run("figure-1", 10**9, feedback="edge", learner=Mine, record=True)
assert_type(report.to_json()["lemmas"]["leaf-is-flat"]["checks"], int)
print([epoch.delta / 2 for epoch in report.history], report.columns("plays")["total"].sum())
print(bwmj_ref.compare("figure-1", horizons=[10**4], learners=["rji-os", Mine]).to_json()["seeds"])

assert_shrink(shrink, level="lemma")  # type: ignore[arg-type]
assert_shrink(text)  # type: ignore[arg-type]
assert_find_jumps(shrink)  # type: ignore[arg-type]
assert_shrink(shrink)["check"]  # type: ignore[typeddict-item]
assert_conforms(Mine, level="lemma")  # type: ignore[arg-type]
assert_conforms(Mine, algorithm="zoom")  # type: ignore[arg-type]
contracts.check_shrink(level="exact")  # type: ignore[call-overload]
bwmj_ref.run("figure-1", 10, feedback="egde")  # type: ignore[arg-type]
bwmj_ref.run("figure-1", 10, learner="zoom+")  # type: ignore[arg-type]
bwmj_ref.OnlineLearner(10, learner="zoom+")  # type: ignore[arg-type]
report.columns("leafs")  # type: ignore[arg-type]
"""


def test_mypy_takes_right_calls_and_refuses_wrong_ones(tmp_path):
    (tmp_path / "user.py").write_text(USER)
    command = [sys.executable, "-m", "mypy", "--strict", tmp_path / "user.py"]
    ran = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stdout + ran.stderr


def test_the_literals_list_every_choice():
    assert get_args(LearnerName) == tuple(LEARNERS)
    assert get_args(AlgorithmName) == tuple(ALGORITHMS)


def _keys(value, kind):
    """Fails unless each dict within has the keys of its TypedDict."""
    if hasattr(kind, "__required_keys__"):
        hints = get_type_hints(kind)
        assert kind.__required_keys__ <= set(value) <= set(hints)
        return 1 + sum(_keys(item, hints[key]) for key, item in value.items())
    if not isinstance(value, list | dict) or not get_args(kind):
        return 0
    items = value.values() if isinstance(value, dict) else value
    return sum(_keys(item, get_args(kind)[-1]) for item in items)


def test_the_reports_have_the_keys_of_their_types():
    report, result = bwmj_ref.run("figure-1", 10**4), bwmj_ref.compare("figure-1", [9], ["zoom"])
    assert _keys(report.to_json(), get_type_hints(report.to_json)["return"]) == 12
    assert _keys(result.to_json(), get_type_hints(result.to_json)["return"]) == 2
    assert _keys(testing.assert_shrink(reference.shrink, examples=1), testing.FunctionReport) == 1
    passed = testing.assert_conforms(Learner, level="lemmas", cases=["cut-random"])
    assert _keys(passed, testing.ConformReport) == 11
