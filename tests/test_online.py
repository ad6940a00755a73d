import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest

from bwmj_ref import InputError, OnlineLearner
from bwmj_ref.learners.catalogue import LEARNERS


def _play(learner, rounds):
    actions = []
    for _ in range(rounds):
        actions.append(learner.ask())
        learner.tell(0.9 if actions[-1] > 0.3 else "1/7")
    return actions


@pytest.mark.parametrize("name", LEARNERS)
def test_survives_pickling_in_mid_batch(name):
    learner = OnlineLearner(10**4, learner=name)
    _play(learner, 1001)
    twin = pickle.loads(pickle.dumps(learner))
    assert _play(twin, 8999) == _play(learner, 8999)
    assert twin.remaining == 0


@pytest.mark.parametrize(
    "bad", [float("nan"), float("inf"), -0.1, 1.5, "x", None, [1], Decimal("sNaN"), np.ones(2)]
)
def test_a_rejected_observation_changes_nothing(bad):
    learner = OnlineLearner(5000)
    _play(learner, 100)
    before = pickle.dumps(learner)
    with pytest.raises(InputError, match=r"^feedback: "):
        learner.tell(bad)
    assert pickle.dumps(learner) == before


@pytest.mark.parametrize(
    "value", [True, np.True_, np.int8(1), np.float32(0.5), Fraction(1, 3), "0"]
)
def test_takes_any_kind_of_number(value):
    learner = OnlineLearner(2)
    learner.tell(value)
    assert (learner.remaining, type(learner.ask())) == (1, Fraction)


def test_stops_at_the_horizon():
    learner = OnlineLearner(1)
    learner.tell(0)
    for call in (learner.ask, lambda: learner.tell(0)):
        with pytest.raises(InputError, match="every round has been played"):
            call()


@pytest.mark.parametrize(
    ("arguments", "field"),
    [((0,), "horizon"), ((1.5,), "horizon"), ((9, (0, 1)), "payoff"), ((9, (2, 0)), "payoff")],
)
def test_bad_arguments(arguments, field):
    with pytest.raises(InputError, match=f"^{field}: "):
        OnlineLearner(*arguments)
