"""`best()`: its bounds are those of their definition, and hold as often as they say."""

import os
from math import exp, lgamma, log, pi, sqrt

import pytest
from hypothesis import given
from hypothesis import strategies as st
from watched_shops import has_failed

from bwmj_ref import Pricer
from bwmj_ref.learners.confidence import kl_lower, kl_upper
from bwmj_ref.online import bounds

RUNS = 1000 if os.environ.get("BWMJ_SOAK") else 64


def test_the_bounds_fail_no_more_often_than_stated():
    assert sum(has_failed(seed, 0.95) for seed in range(RUNS)) <= 0.05 * RUNS


def test_that_test_fails_for_bounds_that_hold_for_one_price_at_one_look(monkeypatch):
    monkeypatch.setattr(bounds, "log", lambda _: log(1 / 0.05))
    assert sum(has_failed(seed, 0.95) for seed in range(64)) > 0.05 * 64


@given(st.integers(1, 10**6), st.floats(0, 1))
def test_the_mixture_is_within_its_factor_of_the_largest_likelihood(rounds, mean):
    """For any total, whole or not, as rewards need."""
    parts = rounds * mean, rounds * (1 - mean)
    mixture = sum(lgamma(x + 0.5) for x in parts) - lgamma(rounds + 1) - log(pi)
    largest = sum(x * (log(x) - log(rounds)) for x in parts if x)
    assert exp(largest - mixture) <= 2 * sqrt(rounds) * (1 + 1e-9)


@given(*[st.floats(0.01, 0.99)] * 3, st.integers(0, 12))
def test_only_the_ratios_on_one_side_are_supermartingales(q, mu, true, sold):
    def ratio(sold, rounds):
        return (q / mu) ** sold * ((1 - q) / (1 - mu)) ** (rounds - sold)

    true = min(true, mu)
    step = true * ratio(1, 1) + (1 - true) * ratio(0, 1)
    assert step <= 1 + 1e-12 if q >= mu else step >= 1 - 1e-12
    if q < mu <= sold / 12:  # So putting 1 in its place loses nothing where it counts.
        assert ratio(sold, 12) <= 1 + 1e-12


SAMPLES = st.integers(1, 2000).flatmap(lambda n: st.tuples(st.just(n), st.floats(0, 1)))


@given(st.integers(1, 20), st.dictionaries(st.integers(0, 19), SAMPLES, min_size=1))
def test_the_bounds_are_those_of_a_search_of_every_window(size, drawn):
    places = sorted({place % size for place in drawn})
    rates = sorted(rate for _, rate in drawn.values())
    told = {k: (n, int(n * rate)) for k, (n, _), rate in zip(places, drawn.values(), rates)}  # noqa: B905
    pricer = Pricer(9, low=1, high=size, tick=1)
    for place, (rounds, sold) in told.items():
        pricer.tell(size - place, sold, rounds=rounds)
    widths = [2**k for k in range(6) if 2**k < 2 * size]
    risk = 0.1 / 3 / len(widths)

    def bound(root, start, end, risk):
        n, sold = (sum(x[i] for k, x in told.items() if start <= k < end) for i in (0, 1))
        return root(sold / n, log(2 * sqrt(n) / risk) / n) if n else float(root is kl_upper)

    def low(k):
        return (size - k) * max(bound(kl_lower, k + 1 - w, k + 1, risk / size) for w in widths)

    def rate(k):
        return min(bound(kl_upper, k, k + w, risk / size) for w in widths)

    def most_rate(k):
        for w in widths:
            last = k // w * w + w - 1
            yield from (bound(kl_upper, last, last + span * w, risk / 2) for span in (1, 4))
            yield from map(rate, [place for place in places if place >= last][:1])

    found = pricer.best(0.9)
    place = size - int(found.action)
    ceiling = max((size - k) * min(most_rate(k)) for k in range(size))
    assert found.low == pytest.approx(low(place))
    assert found.ceiling == pytest.approx(ceiling)
    assert found.high == pytest.approx(min((size - place) * rate(place), ceiling))


def test_a_few_lucky_offers_do_not_win():
    pricer = Pricer(9, prices=[10, 900])
    pricer.tell(10, 700, rounds=1000)
    pricer.tell(900, 1, rounds=1)
    found = pricer.best()
    assert (found.action, found.reward) == (10, pytest.approx(7, rel=1e-3))
    assert found.ceiling > 630


def test_a_price_that_is_likely_better_wins_before_that_is_sure():
    pricer = Pricer(9, prices=[80, 100])
    pricer.tell(80, 50, rounds=100)
    pricer.tell(100, 45, rounds=100)
    assert pricer.best().action == 100


def test_neighbours_lend_their_outcomes():
    pricer = Pricer(9, low=20, high=21, tick="0.01")
    for cents in range(2000, 2101):
        pricer.tell(cents / 100, 5, rounds=10)
    assert 7 < pricer.best().low < 10  # Any one price's 10 offers would give less than 1.


def test_outcomes_against_monotony_are_flagged_and_not_pooled():
    pricer = Pricer(9, cost=8, prices=[10, 20, 30])
    pricer.tell(20, 1000, rounds=10_000)
    assert not pricer.best().contradicted
    pricer.tell(30, 1500, rounds=10_000)
    found = pricer.best()
    assert (found.action, found.contradicted, found.ceiling) == (30, True, 22)
    assert 2.8 < found.low < found.reward == pytest.approx(3.3)
    assert 3.6 < found.high < 3.8


def test_any_two_offers_can_contradict():
    pricer = Pricer(10**6, prices=[10, 20, 30])
    pricer.tell_all([(10, 90_000, 10**5), (20, 10_000, 10**5), (30, 45_000, 10**5)])
    found = pricer.best()
    assert (found.contradicted, found.action, found.reward) == (True, 30, 13.5)
    assert found.low < 13.5 < found.high < found.ceiling


@given(st.dictionaries(st.integers(1, 12), SAMPLES, min_size=1))
def test_the_ceiling_covers_what_any_offer_was_seen_to_earn(drawn):
    def best(rows):
        pricer = Pricer(9, low=1, high=12, tick=1)
        pricer.tell_all(rows)
        return pricer.best()

    rows = [(price, int(rounds * rate), rounds) for price, (rounds, rate) in drawn.items()]
    assert best(rows).ceiling >= max(best([row]).low for row in rows) - 1e-9
