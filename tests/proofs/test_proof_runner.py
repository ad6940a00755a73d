"""The proof runner cannot be fooled."""

import inspect
import os
import shlex
import signal
import subprocess
import sys
from contextlib import suppress
from dataclasses import replace
from itertools import count
from types import ModuleType

import pytest
from click.testing import CliRunner
from crosshair.util import IgnoreAttempt
from support import ROOT

from bwmj_ref.lemmas import claims
from bwmj_ref.rji_os import learner
from bwmj_ref.symbolic.statement import TIGHTER
from proofs_check import manifest, obligations, probability
from proofs_check.__main__ import main
from proofs_check.analysis import analyse
from proofs_check.conclusions import conclusions
from proofs_check.obligation import REGISTRY, Obligation
from proofs_check.runner import examine


def _obligation(body, twins=(TIGHTER,)):
    return Obligation("trial", body, "", twins, (), None)


def _true(w):
    w.require("square", (w.unit("x"), 1), 1)


def _false_at_one_point(w):
    w.require("misses", 7 * w.real("x") != 22)


def _vacuous(w):
    x = w.real("x")
    w.assume("impossible", x < x)
    w.require("anything", False)


def _dead_branch(w):
    x = w.unit("x")
    w.require("live", (x, 1), 1)
    if x > 2:
        w.require("dead", False)


def _slack(w):
    w.require("loose", (w.unit("x"), 2), 1)


def _divides(w):
    w.require("inverse", 1 / w.real("x") != 0)


def _endless(w):
    x = w.positive("x")
    while x > 1:
        x = x - 1
    w.require("small", (x, 1), 1)


def _rounds(w):
    w.require("inexact", w.real("x") * 0.1 < 1e99)


def _repeats_a_name(w):
    x = w.unit("x")
    w.require("same", (x, 1), 1)
    if x > 2:
        w.require("same", False)


def _computes_a_name(w):
    x = w.unit("x")
    for limit in (0, 2):
        if x > limit:
            w.require(f"above {limit}", (x, 1), 1)


def _renames_require(w):
    _true(w)
    check = w.require
    if w.unit("y") > 2:
        check("dead", False)


def _spells_require_out(w):
    _true(w)
    getattr(w, "REQUIRE".lower())("hidden", True)


def _imports_a_helper(w):
    _true(w)
    if w.unit("y") > 2:
        from proofs_check.obligations.searching import leaves_tile

        leaves_tile(w)


class Helpers:
    def second(self, w):
        w.require("deep", False)


def first_helper(w):
    Helpers().second(w)


def _two_helpers_deep(w):
    _true(w)
    if w.unit("y") > 2:
        first_helper(w)


def _through_a_module(w):
    _true(w)
    if w.unit("y") > 2:
        obligations.searching.no_needless_split(w)


def _ignores_a_path(w):
    if w.unit("y") > 0:
        raise IgnoreAttempt
    _true(w)


def _catches_its_refutation(w):
    _true(w)
    with suppress(Exception):
        w.require("caught", w.unit("y") < 1)


def _catches_the_time_out(w):
    with suppress(BaseException):
        _endless(w)


_RUNS = count()


def _forgets_a_branch(w):
    """Each second run ends early, which CrossHair would take for the end of all that follows."""
    if next(_RUNS) % 2 == 0 and w.unit("y") > 0:
        _true(w)


@pytest.mark.parametrize(
    ("body", "problem"),
    [
        (_false_at_one_point, "'misses' is false: python -m proofs_check replay trial x=22/7"),
        (_vacuous, "its hypotheses cannot be met"),
        (_dead_branch, "no input reaches 'dead'"),
        (_slack, "the twin 'tighter' was not refuted"),
        (_divides, "'no ZeroDivisionError' is false"),
        (_endless, "Not confirmed"),
        (_rounds, "not an exact number"),
        (_repeats_a_name, "'same' is required twice"),
        (_computes_a_name, "is not a call with a literal name"),
        (_renames_require, "is not a call with a literal name"),
        (_spells_require_out, "'hidden' is required, but not in the source"),
        (_imports_a_helper, "may hide a require"),
        (_two_helpers_deep, "no input reaches 'deep'"),
        (_through_a_module, "no input reaches 'no split'"),
        (_ignores_a_path, "a path raised IgnoreAttempt"),
        (_catches_its_refutation, "'caught' is false"),
        (_catches_the_time_out, "the time ran out"),
        (_forgets_a_branch, "led down different paths"),
    ],
)
def test_only_a_real_proof_passes(body, problem):
    assert examine(_obligation(_true)).problems == []
    timeout = 0.2 if body in (_endless, _catches_the_time_out) else 60
    assert problem in examine(_obligation(body), timeout).problems[0]


@pytest.mark.parametrize(
    ("old", "new", "conclusion"),
    [
        ("total / batch", "total / batch / 2", "the estimate is the mean"),
        ("if steps.result is not None", "if False", "a new epoch has its own N"),
        (
            "_next_play(state, batch), tuning, known",
            "_next_play(state, 1), tuning, known",
            "N stays within an epoch",
        ),
        ("state.epoch.number, tuning", "1, tuning", "a new epoch has its own N"),
        ("ratio(1, horizon)", "ratio(1000, horizon)", "the resolution is 1/T"),
        ("batch_size(horizon,", "batch_size(horizon + 1,", "the first play"),
        (
            "_beginning(horizon, state, tuning), steps",
            "_beginning(horizon, self.state, tuning), steps",
            "one step",
        ),
    ],
)
def test_a_fault_in_the_learner_is_refuted(monkeypatch, old, new, conclusion):
    source, faulty = inspect.getsource(learner), ModuleType("faulty")
    assert source.count(old) == 1
    exec(source.replace(old, new), vars(faulty))
    monkeypatch.setattr(obligations.learner, "learner", faulty)
    names = "learner-starts", "learner-steps"
    assert conclusion in [analyse(REGISTRY[name].body, None, 60).failed for name in names]


def test_the_conclusions_of_every_obligation_can_be_read():
    assert [name for name, each in REGISTRY.items() if not conclusions(each.body)] == []


def _killed(w):
    os.kill(os.getpid(), signal.SIGKILL)


def _command(monkeypatch, *registered, soak=None):
    """`python -m proofs_check`, with these obligations and nothing else to check."""
    monkeypatch.setattr(manifest, "gaps", lambda registry: [])
    monkeypatch.setattr(probability, "failures", list)
    monkeypatch.setattr("proofs_check.__main__.REGISTRY", {x.name: x for x in registered})
    return CliRunner().invoke(main, env={"BWMJ_SOAK": soak}, catch_exceptions=False)


def test_a_killed_worker_ends_the_run(monkeypatch):
    ran = _command(monkeypatch, _obligation(_killed))
    assert ran.exit_code == 1
    assert "✗ the worker process for trial was ended by signal 9" in ran.output


@pytest.mark.parametrize(("soak", "code"), [(None, 0), ("1", 1)])
def test_slow_obligations_are_left_to_the_soak(monkeypatch, soak, code):
    slow = replace(_obligation(_false_at_one_point), name="slow", slow=True)
    ran = _command(monkeypatch, _obligation(_true), slow, soak=soak)
    assert (ran.exit_code, "Left to make soak: slow" in ran.output) == (code, not soak)


def test_a_tightened_lemma_is_refuted_and_replays_without_the_solver(monkeypatch):
    real = claims.leaf_is_flat

    def tightened(*arguments):
        claim = real(*arguments)
        return claim and (claim[0], claim[1] * 149 / 150)

    refutation = examine(REGISTRY["leaf-is-flat"]).refutations[0]
    blocked = "import sys, runpy; sys.modules['z3'] = sys.modules['crosshair'] = None; "
    command = [
        sys.executable,
        "-c",
        blocked + "runpy.run_module('proofs_check', run_name='__main__')",
    ]
    ran = subprocess.run(
        command + shlex.split(refutation)[3:], cwd=ROOT, capture_output=True, text=True
    )
    assert (ran.returncode, ran.stderr) == (1, "✗ 'any two actions' is false\n")
    monkeypatch.setattr(claims, "leaf_is_flat", tightened)
    assert "is false" in examine(REGISTRY["leaf-is-flat"]).problems[0]


def _changed(name, **fields):
    return REGISTRY | {name: replace(REGISTRY[name], **fields)}


@pytest.mark.parametrize(
    ("registry", "gap"),
    [
        ({k: v for k, v in REGISTRY.items() if k != "one-trade"}, "one-trade is missing"),
        (_changed("depth-base", rests_on=("nothing",)), "rests on nothing, which is missing"),
        (_changed("depth-base", rests_on=("depth-step",)), "a cycle"),
        (_changed("depth-base", rests_on=("zoom-step",)), "rests on the bounded zoom-step"),
        (_changed("depth-base", twins=()), "has no false twin"),
        (_changed("leaf-is-flat", bound="small"), "leaf-is-flat has no unbounded obligation"),
    ],
)
def test_a_gap_in_the_argument_is_rejected(registry, gap):
    assert list(manifest.gaps(REGISTRY)) == []
    assert gap in "".join(manifest.gaps(registry))
