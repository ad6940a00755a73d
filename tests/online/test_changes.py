"""The learners in money notice a market that is not steady, and only such a market."""

import logging
import os
from collections import Counter
from fractions import Fraction
from math import comb, log
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.shops import CENTS, FOUR, THIRTY, Shop, Smooth, pricer_takings, steady_shop
from bwmj_ref import Bidder, Pricer, Principal
from bwmj_ref.online import changes
from bwmj_ref.online.changes import Change, Watch
from bwmj_ref.online.outcomes import Outcomes

DEMAND = Smooth(0.6, 22, 4)


def share_lost(**keywords):
    runs = [pricer_takings(Shop(DEMAND, offers=30_000, seed=k, **keywords)) for k in range(3)]
    return sum(x.loss for x in runs) / sum(x.best for x in runs), [x.changes for x in runs]


@pytest.mark.parametrize("prices", [FOUR, THIRTY, CENTS], ids=len)
@pytest.mark.parametrize("outage", [100, 3000])
def test_it_recovers_from_an_outage_at_launch(prices, outage):
    lost, found = share_lost(prices=prices, outage=range(outage))
    assert (lost < 0.1, found) == (True, [1, 1, 1])


def test_without_the_tests_it_would_not(monkeypatch):
    monkeypatch.setattr(changes.Tests, "look", lambda *_: Watch(10**9))
    assert share_lost(prices=THIRTY, outage=range(100))[0] > 0.5


@pytest.mark.parametrize("middle", [14, 32])
def test_it_follows_a_fall_or_a_rise_in_demand(middle):
    lost, found = share_lost(prices=THIRTY, change=8000, later=DEMAND._replace(middle=middle))
    assert (lost < 0.1, found) == (True, [1, 1, 1])


@pytest.mark.parametrize(
    ("learner", "outcome", "best"),
    [
        (Bidder(10**4, value=12, tick=1), lambda bid, dice: bid >= 4 and dice.random() < 0.5, 4),
        (
            Principal(10**4, max_reward=9, tick=0.1),
            lambda x, dice: 9 * dice.random() * (x > 0.25),
            0.3,
        ),
    ],
)
def test_bidders_and_principals_recover_too(learner, outcome, best):
    dice, offers = Random(0), Counter()
    for now in range(6000):
        offer = learner.ask()
        learner.tell(offer, outcome(offer, dice) if now >= 300 else 0)
        offers[float(offer)] += 1
    assert (learner.changes, offers.most_common(1)[0][0]) == (1, best)


@pytest.mark.parametrize(
    ("days", "shown"),
    [
        ([[(10, 0, 90)], [(10, 9, 20)]], "its first 90 offers made no trade, and then 9 of 20 did"),
        (
            [[(20, 500, 1000)], [(20, 100, 1000)]],
            "the price 20 traded in 500 of 1,000 rounds, and then in 100 of 1,000",
        ),
        (
            [[(20, 100, 1000), (30, 450, 1000)]],
            "the price 30 traded in 450 of 1,000 rounds, but the price 20 in 100 of 1,000",
        ),
    ],
)
def test_each_change_is_logged_and_counted_and_loses_no_outcome(caplog, days, shown):
    pricer, seen = Pricer(10**4, prices=[10, 20, 30]), []
    handler = logging.Handler()
    handler.emit = lambda record: seen.append(record.learner.best())  # It must not deadlock.
    logging.getLogger("bwmj_ref").addHandler(handler)
    try:
        for day in days:
            pricer.tell_all(day)
            assert pricer.changes == 0
            offer = pricer.ask()
    finally:
        logging.getLogger("bwmj_ref").removeHandler(handler)
    [record] = caplog.records
    assert (record.levelname, shown in record.message) == ("WARNING", True)
    assert (offer, pricer.changes, pricer.outcomes, seen[0].contradicted) == (10, 1, [], True)
    rounds = sum(row[2] for day in days for row in day)
    assert sum(row[2] for row in pricer.set_aside) == pricer.rounds == rounds
    pricer.tell(10, True)
    assert (pricer.outcomes, pricer.best().contradicted) == ([(10, 1, 1)], False)


def test_the_tail_of_an_outage_is_not_learnt(caplog):
    """Alone, 12 refusals at the start would be too few to notice."""
    caplog.set_level("INFO")
    pricer = Pricer(10**4, prices=[10, 20])
    for row in [(20, 500, 1000), (20, 0, 200), (10, 0, 12), (10, 1, 1), (10, 0, 1), (10, 1, 1)]:
        pricer.tell_all([row])
        pricer.ask()
    assert (pricer.changes, pricer.outcomes) == (1, [(10, 1, 2)])
    assert [record.levelname for record in caplog.records] == ["WARNING", "INFO"]


def test_one_late_refusal_costs_no_day_of_good_outcomes():
    pricer = Pricer(10**4, prices=[10, 20])
    for day in [[(10, 100, 1000), (20, 900, 1000)], [(20, 0, 1)], [(10, 4000, 5000)]]:
        pricer.tell_all(day)
        pricer.ask()
    assert (pricer.changes, pricer.outcomes) == (1, [(10, 4000, 5000), (20, 0, 1)])


@pytest.mark.parametrize("rewards", [[12], [32], [10, 14], [0, 12], ["1e-400", 0]], ids=str)
def test_the_coins_of_a_principal_raise_no_alarm_of_their_own(rewards):
    """The coins at an offer are the same in every run, and some look like a change."""
    alarms, dice = 0, Random(0)
    for high in [*range(340, 350), *range(640, 650)] * 3:
        principal = Principal(10**4, max_reward=100, high=high / 1000, tick="0.001")
        for _ in range(50):
            principal.tell(principal.ask(), dice.choice(rewards))
        alarms += principal.changes
    assert alarms == 0


def test_the_order_of_what_is_told_between_asks_means_nothing():
    pricer = Pricer(10**4, prices=[10, 20])
    for _ in range(5):
        for sold in [False] * 300 + [True] * 300:
            pricer.tell(10, sold)
        pricer.ask()
    assert pricer.changes == 0


def test_a_market_that_is_never_steady_restarts_it_ever_more_seldom():
    pricer, times = Pricer(10**5, prices=[10, 11]), []
    for day in range(400):
        pricer.tell_all([(10, 20, 100), (11, 40, 100)])
        pricer.ask()
        times += [day] * (pricer.changes - len(times))
    assert times[-1] - times[-2] > 4 * (times[1] - times[0])


def test_huge_counts_raise_no_alarm_by_rounding():
    for sold in (lambda n: n // 3, lambda n: n - 1, lambda _: 1):
        pricer = Pricer(10**18, prices=[10, 20])
        for rounds in (10**17, 10**17 + 1, 2 * 10**17):
            pricer.tell(10, sold(rounds), rounds=rounds)
            pricer.ask()
        assert pricer.changes == 0


def test_steady_shops_raise_no_alarm():
    runs = 1000 if os.environ.get("BWMJ_SOAK") else 36
    assert sum(pricer_takings(steady_shop(seed)).changes > 0 for seed in range(runs)) <= runs / 200


def is_too_silent(silence, rounds, trades):
    told = {0: Outcomes(rounds, trades, None)}
    found = changes.Tests(1, 100, 0).look(Watch(silence, silence), told, [])
    return isinstance(found, Change)


SHARES = {3: 6, 5: 4, 8: 6, 16: 3, 32: 1}  # In twentieths.


@given(st.integers(1, 400), st.integers(1, 40), st.integers(0, 200))
def test_a_silent_start_is_as_unlikely_as_the_test_takes_it_to_be(silence, trades, refusals):
    rounds = silence + trades + refusals
    chances = [
        Fraction(comb(rounds - 1 - silence, k), comb(rounds - 1, k)) / Fraction(9 * x, 40_000)
        for k, x in SHARES.items()
        if k < trades
    ]
    if is_too_silent(silence, rounds, trades):
        assert min(chances) <= 1
    else:
        assert min(chances, default=1) > 1 / 2 or refusals < trades
    assert sum(SHARES.values()) == 20


@pytest.mark.parametrize("rate", [0.05 if os.environ.get("BWMJ_SOAK") else 0.15, 0.3, 0.7])
def test_the_exact_chance_of_a_false_alarm_at_launch(rate):
    """At worst every offer trades as often as the easiest, and the test looks after every round."""
    alarm = 0.0
    for silence in range(1, int(log(1e-6) / log(1 - rate))):
        alive = {1: rate * (1 - rate) ** silence}  # By the number of trades so far.
        for rounds in range(silence + 2, 5 * silence + 40):
            keys = range(1, min(max(alive), 33) + 2)
            alive = {k: alive.get(k, 0) * (1 - rate) + alive.get(k - 1, 0) * rate for k in keys}
            tests = changes.Tests(1, 100, 0)
            for k in (k for k in keys if tests._is_too_silent(silence, rounds, k)):
                alarm, alive[k] = alarm + alive[k], 0
            if rate * (rounds - silence) > 40:
                break
    assert 0 < alarm < 0.9 / 200
