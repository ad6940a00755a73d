"""Level `exact` takes the reference, and nothing else."""

import inspect
import re
from fractions import Fraction
from functools import partial

import pytest
from doubles import Learner

from bwmj_ref.checks.drivers.in_process import InProcess
from bwmj_ref.checks.oracle.cases.suite import suite
from bwmj_ref.checks.oracle.exchange import drive
from bwmj_ref.model.actions import Payoff
from bwmj_ref.model.numbers import as_fraction, ratio
from bwmj_ref.rji_os import find_jumps, optimistic_shrink
from bwmj_ref.rji_os.learner import rji_os
from bwmj_ref.testing import assert_conforms


class Exact:
    def __init__(self, horizon, payoff):
        high, low = map(ratio, payoff)
        assert type(payoff[0]) is Fraction
        self.state = rji_os(horizon, Payoff(high, high - low))

    def ask(self):
        return as_fraction(self.state.play.action), self.state.play.rounds

    def tell(self, total):
        self.state, _ = self.state.observe(ratio(total))


def test_level_exact_takes_the_reference_alone():
    cases = ["*-short", "*-dyadic", "*-deep", "*-longest"]
    assert assert_conforms(Exact, level="exact", max_horizon=1e18, cases=cases)["close_calls"] == 0
    for options in ({"order": "breadth"}, {"cut": "random"}):
        with pytest.raises(AssertionError, match="is not the reference's play"):
            assert_conforms(partial(Learner, **options), level="exact", cases=["bisect-short"])


@pytest.mark.parametrize(
    ("name", "comparison"),
    [
        ("resume", "estimate - left_estimate >= delta"),
        ("shrink_narrow", "optimistic >= best"),
        ("shrink_wide", "payoff(interval.left) * estimate >= needed"),
        ("is_narrow", "<= resolution"),
    ],
)
def test_level_exact_catches_a_wrong_tie(name, comparison, monkeypatch):
    function = getattr(find_jumps, name, None) or getattr(optimistic_shrink, name)
    scope = dict(function.__globals__)
    exec(inspect.getsource(function).replace(comparison, comparison.replace("=", "")), scope)

    class WrongTie(Exact):
        def tell(self, total):
            with monkeypatch.context() as patch:
                patch.setattr(function, "__code__", scope[name].__code__)
                super().tell(total)

    ties = [case for case in suite("exact") if "-tie" in case.name]
    assert any(drive(InProcess(WrongTie, "exact"), case, "exact").rule for case in ties)


def test_the_played_and_the_expected_action_never_print_alike():
    class OffByAHair(Exact):
        def ask(self):
            action, rounds = super().ask()
            return action - Fraction(action == 1, 10**30), rounds

    with pytest.raises(AssertionError) as failure:
        assert_conforms(OffByAHair, level="exact", cases=["figure-1-short"])
    assert re.findall(r"(?:played|expected) +α = (\S+)", str(failure.value)) == [
        "0." + "9" * 30,
        "1",
    ]
