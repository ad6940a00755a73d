"""RJI-OS with other constants, wherever they are taken."""

import json
import pickle
from fractions import Fraction
from functools import partial
from itertools import groupby
from random import Random

import faults
import naive
import numpy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bwmj_ref
from bwmj_ref import Constants, InputError, OnlineLearner, contracts, load, reference, run, verify
from bwmj_ref.lemmas import statements
from bwmj_ref.lemmas.constants import parse_tuning
from bwmj_ref.model.numbers import as_fraction, ratio
from bwmj_ref.rji_os.learner import rji_os
from bwmj_ref.testing import assert_regret
from bwmj_ref.testing.strategies import horizons, instances

TUNED = "batch=1.01,wide=2,narrow=1,shared"


def factors(least, most):
    return st.fractions(least, most, max_denominator=16)


ANY = st.builds(Constants, factors(Fraction(1, 4), 9), factors(1, 4), factors(0, 3), st.booleans())


@st.composite
def covered(draw):
    """The margins are often the least that the batch allows."""
    root = draw(factors(Fraction(17, 16), 4))
    wide, narrow = (draw(st.just(0) | factors(0, 3)) for _ in range(2))
    return Constants(root**2, 1 + 1 / root + wide, 1 / root + narrow, draw(st.booleans()))


@settings(max_examples=60)
@given(instances(), st.integers(1, 10**7), ANY, st.integers(0, 99))
def test_it_plays_as_a_naive_transcription_that_forgets_nothing(document, horizon, given, seed):
    problem, dice, count = load(document), Random(seed), 0
    learner = rji_os(horizon, problem.instance.payoff, parse_tuning(given))

    def play(action, rounds):
        nonlocal learner, count
        assert (as_fraction(learner.play.action), learner.play.rounds) == (action, rounds)
        if (count := count + 1) > 150:
            raise naive.Horizon
        mean = float(problem.mean(action)) + dice.gauss(0, 2 / rounds**0.5)
        total = round(rounds * min(max(mean, 0), 1))
        learner, _ = learner.observe(ratio(total))
        return Fraction(total, rounds)

    high, low = problem.payoff
    naive.naive_rji_os(horizon, lambda x: high + (low - high) * x, play, *vars(given).values())
    assert count == 151


@given(instances(), horizons(), covered(), st.sampled_from(["random", "edge"]))
def test_covered_constants_keep_their_lemmas(document, horizon, constants, feedback):
    assert verify(constants)
    report = run(document, horizon, feedback=feedback, constants=constants, record=True)
    assert (report.violations, report.constants) == ((), constants)
    for epoch in report.history if constants.shared else ():
        assert len({play.action for play in epoch.plays}) == len(epoch.plays)


def test_the_monitor_checks_the_lemmas_of_the_constants(monkeypatch):
    """A wide margin of 9Δ keeps its own lemmas, and breaks those of 2Δ."""
    assert run("figure-1", 10**9, constants="wide=9").violations == ()
    narrower = statements.factors_of(parse_tuning("shared"))
    monkeypatch.setattr("bwmj_ref.lemmas.monitor.factors_of", lambda _: narrower)
    report = run("figure-1", 10**9, constants="wide=9")
    assert report.lemmas["survivors-near-optimal"].verdict == "violated"


def test_the_monitor_sees_the_calls_that_play_nothing():
    plain, shared = (run("figure-1", 10**9, feedback="mean", constants=x) for x in (None, "shared"))
    assert shared.plays < plain.plays * 0.7
    assert shared.lemmas["depth-bound"].checks >= plain.lemmas["depth-bound"].checks


def test_constants_that_are_not_covered_can_lose_the_optimum(bwmj):
    flags = "--horizon", "1e9", "--feedback", "edge", "--constants", "wide=1,narrow=0"
    ran = bwmj("run", "figure-1", *flags)
    assert (ran.code, "✗ optimum-survives" in ran.out, "NOT cover" in ran.out) == (1, True, True)


def test_a_users_learner_is_held_to_the_constants_that_it_claims():
    learner = faults.faulty((faults.NEED, "best - 9 * delta - 2 / self.T"))
    assert run("figure-1", 10**9, learner=learner, constants="wide=9").violations == ()
    assert run("figure-1", 10**9, learner=learner).violations != ()


def test_the_papers_constants_are_the_default():
    assert run("figure-1", 10**9, constants=Constants()) == run("figure-1", 10**9, constants="")
    assert "constants" not in run("figure-1", 10**9).to_json()


def test_compare_and_stress_take_them(bwmj):
    own = run("figure-1", 10**8, constants=TUNED)
    found = bwmj_ref.compare("figure-1", [10**8], ["rji-os"], seeds=1, workers=1, constants=TUNED)
    assert (found.regret["rji-os"][0].mean, found.bound[0]) == (
        float(own.regret),
        float(own.regret_bound),
    )
    assert own.regret < run("figure-1", 10**8).regret / 3
    flags = "--horizon", "1e6", "--learner", "rji-os", "--budget", "30", "--workers", "1", "--json"
    paper, tuned = (
        json.loads(bwmj("stress", *flags, *x).out) for x in ([], ["--constants", TUNED])
    )
    assert (tuned["worst"] < paper["worst"], "shared" in tuned["learner"]) == (True, True)


@pytest.mark.parametrize(
    "call",
    [
        lambda: run("figure-1", 99, learner="zoom", constants=TUNED),
        lambda: bwmj_ref.compare("figure-1", [99], ["zoom"], constants=TUNED),
        lambda: assert_regret("zoom", horizon=99, max_regret=1, constants=TUNED),
        lambda: OnlineLearner(99, learner="zoom", constants=TUNED),
        lambda: OnlineLearner(99, constants="wide=0.9"),
        lambda: reference.regret_bound(5, 99, constants="batch=1"),
        lambda: contracts.regret_bound(0, 5, 99, constants="batch=1"),
    ],
)
def test_they_are_refused_where_they_would_mean_nothing(call):
    with pytest.raises(InputError, match=r"^constants: "):
        call()


@pytest.mark.parametrize("way", ["json", "pickle"])
def test_a_live_learner_keeps_them_and_its_shared_estimates(way):
    def again(learner):
        if way == "json":
            return OnlineLearner.from_json(learner.to_json())
        return pickle.loads(pickle.dumps(learner))

    first, actions = OnlineLearner(10**6, constants=TUNED), []
    second = again(first)
    for now in range(6000):
        actions.append(first.ask())
        second = again(second) if now % 101 == 0 else second
        assert second.ask() == actions[-1]
        for learner in (first, second):
            learner.tell(int(actions[-1] >= 0.3))
    assert [action for action, _ in groupby(actions)][:5] == [0, 1, 0.5, 0.25, 0.375]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", Constants()),
        (" shared , batch = 9/8,", Constants(batch=1.125, shared=numpy.True_)),
        ("narrow=0.1,shared=False", Constants(narrow=0.1)),
    ],
)
def test_their_text(text, expected):
    assert verify(text).constants == verify(str(expected)).constants == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("bacth=2", "field"),
        ("batch", "batch: needs a value"),
        ("wide=2,wide=3", "wide: is given twice"),
        ("batch=0", "batch: must be from"),
        ("narrow=-1", "narrow: must be from"),
        ("wide=nan", "wide: "),
        ("shared=2", "shared: expected True or False"),
        ("narrow=1e-31", "more than 30 decimals"),
    ],
)
def test_bad_text_names_its_field(bwmj, text, message):
    ran = bwmj("verify", "--constants", text)
    assert (ran.code, message in ran.err) == (2, True), ran.err


def test_the_reference_and_the_contracts_take_them():
    assert reference.batch_size(1000, 1, constants="batch=2") == naive.batch(
        1000, Fraction(1, 2), 2
    )
    call = 0, 1, Fraction(1, 2), 0, 1, Fraction(1, 8), 64, (1, 0)
    assert reference.shrink(*call) is None
    assert reference.shrink(*call, constants="wide=4") == (0, Fraction(1, 16))

    def shrink(*arguments):
        return reference.shrink(*arguments, constants="wide=4")

    assert contracts.check_shrink(shrink, constants="wide=4")(*call) is not None
    with pytest.raises(contracts.ContractViolation, match="shrink-drops-interval"):
        contracts.check_shrink(shrink)(*call)
    assert contracts.clean_event(0.6, 0.5, delta=0.25, constants=TUNED)
    assert not contracts.clean_event(0.6, 0.5, delta=0.25)


@pytest.mark.parametrize("level", ["steps", "lemmas"])
@pytest.mark.parametrize("is_shared", [False, True])
@pytest.mark.parametrize("claims_to_be", [False, True])
def test_a_contract_tells_whether_a_search_shares(level, is_shared, claims_to_be):
    @contracts.check_find_jumps(level=level, constants=Constants(shared=claims_to_be))
    def search(*arguments):
        return reference.find_jumps(*arguments, constants=Constants(shared=is_shared))

    call = partial(search, 0.0, 1.0, 0.25, 64, lambda action: 0.2 + 0.5 * (action >= 0.3))
    if level == "lemmas" or is_shared == claims_to_be:
        assert len(call()) == 7
    else:
        with pytest.raises(contracts.ContractViolation) as failure:
            call()
        assert (failure.value.rule == "estimates-are-shared") == claims_to_be
