"""Learners in this process: objects with `ask` and `tell`, and functions that own their loop."""

import os
import sys
import threading
from contextlib import suppress
from decimal import getcontext, localcontext
from fractions import Fraction
from functools import partial

import numpy
import pytest
from doubles import Learner, as_loop
from faults import ADD, FAULTS, faulty

from bwmj_ref import OnlineLearner
from bwmj_ref.checks.drivers.in_process import InProcess
from bwmj_ref.checks.drivers.own_loop import OwnLoop
from bwmj_ref.model.actions import ONE_MINUS_ALPHA
from bwmj_ref.model.numbers import ZERO
from bwmj_ref.testing import assert_conforms, assert_loop_conforms

ROUNDS = partial(Learner, cut="rounds")
CHECKS = [assert_conforms, lambda factory, **k: assert_loop_conforms(as_loop(factory), **k)]
FEW = {"cases": ["horizon-3000", "cut-random"]}


def test_the_projects_own_online_learner_passes():
    assert_conforms(OnlineLearner, **({} if os.environ.get("BWMJ_SOAK") else FEW))


@pytest.mark.parametrize("check", CHECKS)
@pytest.mark.parametrize("level", ["steps", "lemmas"])
@pytest.mark.parametrize("learner", [Learner, ROUNDS])
def test_a_correct_learner_passes_and_a_wrong_one_fails(check, level, learner):
    assert check(learner, level=level, **FEW)["verdict"] == "pass"
    wrong = faulty(FAULTS["mean-over-n-minus-one"], ("/ (n - 1)", "/ (n / 1.01)"))
    with pytest.raises(AssertionError, match="FAIL"):
        check(wrong, level=level, **FEW)


@pytest.mark.parametrize("check", CHECKS)
def test_a_crash_in_mid_batch_is_placed_and_shows_its_traceback(check):
    crashing = partial(faulty((ADD, f"{ADD}; done += 1; 1 / (done - 300)")), cut="rounds")
    with pytest.raises(
        AssertionError, match=r"(?s)raised ZeroDivisionError.*in sample.*; 300 plays"
    ):
        check(crashing, cases=["horizon-3000"])


class Scripted:
    """Plays 0 for ten rounds and then 1, in a list that it changes in place."""

    def __init__(self, horizon, payoff):
        self.play, self.totals = [0.0, 1], []

    def ask(self):
        self.play[0] = float(len(self.totals) >= 10)
        return self.play

    def tell(self, total):
        self.totals.append(total)

    def notes(self):
        return []


@pytest.mark.parametrize("owns_its_loop", [False, True])
def test_repeat_answers_up_to_the_first_play_that_differs(owns_its_loop):
    learner = Scripted(0, 0)
    driver = (
        OwnLoop(as_loop(lambda *_: learner)) if owns_its_loop else InProcess(lambda *_: learner)
    )
    driver.start(100, ONE_MINUS_ALPHA)
    for _ in range(2):
        driver.receive()
        driver.feedback(ZERO)
    assert (driver.repeat([0.25] * 3), driver.repeat([0.5] * 50)) == (3, 5)
    assert driver.receive().play == (1, 1)
    assert learner.totals == [0, 0, *[0.25] * 3, *[0.5] * 5]
    driver.stop()


def test_a_learner_may_mix_the_forms_of_its_plays():
    class Mixed(Learner):
        def ask(self):
            action = self.play[0]
            self.asked = getattr(self, "asked", 0) + 1
            return [numpy.float64(action), (action, 1), Fraction(action)][self.asked // 100 % 3]

    assert_conforms(partial(Mixed, cut="rounds"), cases=["horizon-3000"])


def test_a_loop_ends_with_its_case_and_sees_the_callers_context():
    seen, threads = set(), threading.active_count()

    def learn(horizon, payoff, play):
        try:
            as_loop(Learner)(horizon, payoff, play)
        except Exception:
            seen.add("caught")
        finally:
            seen.add(getcontext().prec)

    with localcontext(prec=77):
        assert_loop_conforms(learn, max_horizon=1000)
    for thread in threading.enumerate()[threads:]:
        thread.join(60)
    assert (seen, threading.active_count()) == ({77}, threads)


def _swallows(horizon, payoff, play):
    while True:
        with suppress(BaseException):
            play(1.0)


def _fails_to_clean_up(horizon, payoff, play):
    try:
        play(1.0)
    finally:
        raise OSError("disk full")


@pytest.mark.parametrize(
    ("learn", "cause"),
    [
        (lambda horizon, payoff, play: None, "returned before its case was over"),
        (lambda horizon, payoff, play: play(1.5), "action: '1.5' is outside"),
        (lambda horizon, payoff, play: play(1, 0), "rounds: must be a whole number"),
        (lambda horizon, payoff: None, "raised TypeError"),
        (lambda horizon, payoff, play: sys.exit(), "raised SystemExit"),
        (_swallows, "plays on after its case is over"),
        (_fails_to_clean_up, "disk full"),
    ],
)
def test_a_loop_that_misbehaves_gets_a_verdict(learn, cause):
    with pytest.raises(AssertionError, match=cause):
        assert_loop_conforms(learn, cases=["horizon-1"])
