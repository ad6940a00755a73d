import copy
import json
import pickle
import sys
from collections import Counter, defaultdict
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction
from random import Random

import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

from bwmj_ref import InputError, OnlineLearner, load
from bwmj_ref.formats.states.codec import encode
from bwmj_ref.learners.catalogue import LEARNERS
from bwmj_ref.model.actions import ONE_MINUS_ALPHA
from bwmj_ref.model.numbers import as_fraction, ratio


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
    [
        ((0,), "horizon"),
        ((1.5,), "horizon"),
        ((9, (0, 1)), "payoff"),
        ((9, (2, 0)), "payoff"),
        ((9, 1), "payoff"),
        ((9, (1, 0, 0)), "payoff"),
    ],
)
def test_bad_arguments(arguments, field):
    with pytest.raises(InputError, match=f"^{field}: "):
        OnlineLearner(*arguments)


@pytest.mark.parametrize(
    ("feedback", "keywords", "message"),
    [
        (1, {"action": Fraction(1, 3)}, "action: '1/3' was never asked"),
        (1, {"action": 0.123}, "action: '0.123' was never asked"),
        (1, {"action": float("nan")}, "action: 'nan' was never asked"),
        (1, {"action": "cheap"}, "action: 'cheap' is not a finite number"),
        (1, {"action": True}, "action: expected a number"),
        (0, {"rounds": 0}, "rounds: must be a whole number from 1 up"),
        (0, {"rounds": 1.5}, "rounds: must be a whole number from 1 up"),
        (0, {"rounds": True}, "rounds: expected a number"),
        (0, {"rounds": 4901}, "rounds: 4,901 is more than the 4,900 that remain"),
        (4, {"rounds": 3}, "feedback: '4' is not a sum of 3 outcomes"),
        (-1, {"rounds": 3}, "feedback: '-1' is not a sum of 3 outcomes"),
    ],
)
def test_a_rejected_action_or_count_changes_nothing(feedback, keywords, message):
    learner = OnlineLearner(5000, learner="zoom-plus")
    _play(learner, 100)
    before = learner.to_json()
    with pytest.raises(InputError, match=f"^{message}"):
        learner.tell(feedback, **keywords)
    assert learner.to_json() == before


@pytest.mark.parametrize("form", [float, np.float64, str, ratio])
def test_an_action_may_come_back_in_another_form(form):
    learner = OnlineLearner(1000, learner="grid-ucb")
    old = _play(learner, 3)[0]
    assert Fraction(float(old)) != old != learner.ask()
    twin = copy.copy(learner)
    twin.tell(1, action=old)
    learner.tell(1, action=form(old))
    assert learner.to_json() == twin.to_json()


def test_a_float_that_two_actions_share_is_refused():
    learner = OnlineLearner(10**18, learner="zoom-v")
    _play(learner, 200)
    with pytest.raises(InputError, match=r"^action: \d+ actions round to 1.0; give the Fraction"):
        learner.tell(1, action=1.0)


@pytest.mark.parametrize("name", LEARNERS)
def test_a_whole_horizon_may_be_told_in_one_sum(name):
    learner = OnlineLearner(10**9, learner=name)
    learner.tell(np.int64(4 * 10**8), rounds="1e9")
    assert OnlineLearner.from_json(learner.to_json()).remaining == 0


def test_surplus_outcomes_are_used_oldest_first():
    prompt, late = (OnlineLearner(200, learner="grid-ucb") for _ in range(2))
    first, outcomes = late.ask(), [1] * 4 + [0] * 3 + [1] * 5
    for total, rounds in ((4, 4), (0, 3), (5, 5)):
        late.tell(total, action=first, rounds=rounds)
    while outcomes:
        if prompt.ask() == first:
            prompt.tell(outcomes.pop(0))
        else:
            assert json.loads(late.to_json())["state"] == json.loads(prompt.to_json())["state"]
            late.tell(0)
            prompt.tell(0)
    assert late.to_json() == prompt.to_json()


class LiveLoop(RuleBasedStateMachine):
    """The model is the pure learner, fed from a list of single outcomes for each action."""

    HORIZON = 40_000
    ROUNDS = st.sampled_from([1, 2, 7, 40, 330])
    MEANS = st.sampled_from([0, 1, Fraction(1, 3), Fraction(9, 10)])

    @initialize(name=st.sampled_from(list(LEARNERS)))
    def start(self, name):
        self.live = OnlineLearner(self.HORIZON, learner=name)
        self.model = LEARNERS[name](self.HORIZON, ONE_MINUS_ALPHA)
        self.outcomes, self.in_flight, self.told = defaultdict(list), [], 0

    @rule(lots=st.lists(st.tuples(ROUNDS, MEANS), min_size=1, max_size=4), late=st.booleans())
    def play(self, lots, late):
        self.in_flight += [(self.live.ask(), rounds, mean) for rounds, mean in lots]
        for _ in [] if late else lots:
            self.arrive(-1)

    @precondition(lambda self: self.in_flight)
    @rule(place=st.integers(0, 100))
    def arrive(self, place):
        action, rounds, mean = self.in_flight.pop(place % len(self.in_flight))
        self.live.tell(mean * rounds, action=action, rounds=rounds)
        self.outcomes[action] += [ratio(mean)] * rounds
        self.told += rounds
        while len(waiting := self.outcomes[self._action()]) >= (batch := self.model.play.rounds):
            self.model, _ = self.model.observe(sum(waiting[:batch]))
            del waiting[:batch]

    @rule(as_json=st.booleans())
    def restart(self, as_json):
        saved = self.live.to_json()
        self.live = (
            OnlineLearner.from_json(saved) if as_json else pickle.loads(pickle.dumps(self.live))
        )
        assert self.live.to_json() == saved
        assert json.loads(saved)["state"] == encode(self.model)

    @invariant()
    def plays_as_the_model(self):
        assert (self.live.ask(), self.live.remaining) == (self._action(), self.HORIZON - self.told)

    def _action(self):
        return as_fraction(self.model.play.action)


TestLiveLoop = LiveLoop.TestCase
TestLiveLoop.settings = settings(
    max_examples=settings.default.max_examples // 2, stateful_step_count=20
)


def _regret(name, most_delay, named=True):
    """Every action has its own seeded outcomes, so that the delay is all that differs."""
    problem, delays, due = load("figure-1"), Random(0), defaultdict(list)
    learner, rounds, markets = OnlineLearner(40_000, learner=name), Counter(), {}
    for now in range(40_000):
        key = (action := learner.ask()).as_integer_ratio()
        if key not in markets:
            markets[key] = Random(str(action)), float(problem.mean(action))
        dice, mean = markets[key]
        rounds[key] += 1
        due[now + delays.randint(0, most_delay)].append((action, dice.random() < mean))
        for asked, outcome in reversed(due.pop(now, [])):
            learner.tell(outcome, action=asked if named else None)
    return sum((problem.optimum - problem.reward(Fraction(*x))) * n for x, n in rounds.items())


@pytest.mark.parametrize("name", ["zoom", "zoom-plus"])
def test_late_and_shuffled_outcomes_cost_little_if_they_name_their_action(name):
    limit = 2 * _regret(name, 0)
    assert _regret(name, 100) < limit
    if name == "zoom":  # Credited to the wrong action, the same outcomes do break the limit.
        assert _regret(name, 100, named=False) > limit


def test_threads_lose_no_outcome_and_credit_none_wrongly():
    learner = OnlineLearner(8000, learner="zoom-plus")

    def outcome(action):
        return int(action > Fraction(1, 3))

    def work(_):
        asked = []
        for turn in range(2000):
            asked.append(learner.ask())
            learner.tell(outcome(asked[-1]), action=asked[-1])
            if turn % 500 == 0:
                OnlineLearner.from_json(learner.to_json())
        return Counter(asked)

    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(4) as threads:
            asked = sum(threads.map(work, range(4)), Counter())
    finally:
        sys.setswitchinterval(interval)

    saved, credited = json.loads(learner.to_json()), Counter()
    cells = [entry["item"] for entry in saved["state"]["cells"]]
    for action, samples in [
        *((cell["interval"]["right"], cell) for cell in cells),
        (cells[0]["interval"]["right"], saved["told"]),
        *((offer["action"], samples) for offer in saved["offered"] for samples in offer["surplus"]),
    ]:
        assert Fraction(samples["total"]) == samples["rounds"] * outcome(Fraction(action))
        credited[Fraction(action)] += samples["rounds"]
    assert (credited, learner.remaining) == (asked, 0)


@pytest.mark.parametrize("form", [lambda x: str(float(x)), lambda x: Decimal(f"{float(x):.17g}")])
def test_an_action_may_be_the_text_of_its_float(form):
    learner, twin = (OnlineLearner(10**9, learner="zoom-plus") for _ in range(2))
    for _ in range(300):
        action = learner.ask()
        learner.tell(10**5 * (action >= 0.3), action=form(action), rounds=10**5)
        twin.tell(10**5 * (action >= 0.3), action=action, rounds=10**5)
    assert Fraction(form(action)) != action
    assert learner.to_json() == twin.to_json()
