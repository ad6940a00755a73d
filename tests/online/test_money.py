"""`Pricer`, `Bidder` and `Principal`: what they offer, accept and refuse."""

import copy
import pickle
import runpy
import sys
from collections import Counter, deque
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from fractions import Fraction
from itertools import count
from random import Random

import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule
from support import ROOT

from bwmj_ref import Bidder, InputError, OnlineLearner, Pricer, Principal
from bwmj_ref.learners.heap import members
from bwmj_ref.online.outcomes import NOTHING


def cents(horizon=10**4):
    return Pricer(horizon, cost=8, low=10, high=40, tick="0.01")


def sells(price, dice):
    return dice.random() < (0.6 if price <= Decimal("24.5") else 0.2)


def trade(learner, rounds, outcome=sells, delay=0, seed=0):
    dice, out, offers = Random(seed), deque(), []
    for _ in range(rounds):
        offers.append(learner.ask())
        out.append(offers[-1])
        if len(out) > delay:
            offer = out.popleft()
            learner.tell(offer, outcome(offer, dice))
    return offers


# A learner; its offers, hardest first; the offer that earns nothing; and the largest outcome.
MARKETS = {
    "prices": (
        lambda t: Pricer(t, cost=8, prices=[14.99, "9.99", 30, Decimal(30)]),
        "30 14.99 9.99",
        8,
        1,
    ),
    "ladder": (lambda t: Pricer(t, low=0.99, high=4.5, tick=1), "3.99 2.99 1.99 0.99", 0, 1),
    "from cost": (lambda t: Pricer(t, cost=7.6, high=9, tick=0.5), "9 8.5 8", "7.6", 1),
    "bids": (lambda t: Bidder(t, value=1, tick="0.3"), "0 0.3 0.6 0.9", 1, 1),
    "listed bids": (lambda t: Bidder(t, value=12, bids=np.array([12, 2, 3])), "2 3 12", 12, 1),
    "shares": (lambda t: Principal(t, max_reward=500, tick=0.25), "0 .25 .5 .75 1", 1, 500),
}


@pytest.mark.parametrize("name", MARKETS)
def test_prompt_outcomes_give_the_plays_of_zoom_plus_rounded_to_the_list(name):
    make, offers, break_even, most = MARKETS[name]
    margins = {Decimal(x): abs(Fraction(x) - Fraction(break_even)) for x in offers.split()}
    stake, dice = max(margins.values()), Random(name)
    learner = make(3000)
    inner = OnlineLearner(3000, (1, min(margins.values()) / stake), learner="zoom-plus")
    seen = set()
    for _ in range(3000):
        promised = stake - inner.ask() * (stake - min(margins.values()))
        offer = min((x for x in margins if margins[x] >= promised), key=margins.get)
        assert learner.ask() == offer
        assert type(learner.ask()) is Decimal
        outcome = round(dice.random() * most * (1.5 - margins[offer] / stake) / 1.5)
        learner.tell(offer, outcome)
        inner.tell(Fraction(outcome, most))
        seen.add(offer)
    assert len(seen) >= 2


@pytest.mark.parametrize(
    ("learner", "outcome", "best", "reward"),
    [
        (cents(), sells, 24.5, 9.9),
        (Bidder(10**4, value=12, tick="0.05"), lambda bid, dice: bid >= 4, 4, 8),
        (Principal(10**4, max_reward=500, tick=0.01), lambda x, _: 320 * (x >= 0.25), 0.25, 240),
    ],
)
def test_each_learns_its_market(learner, outcome, best, reward):
    trade(learner, 10**4, outcome, delay=5)
    found = learner.best()
    assert float(found.action) == pytest.approx(best, rel=0.02)
    assert found.reward == pytest.approx(reward, rel=0.05)
    assert 0.85 * reward < found.low <= found.reward <= found.high <= found.ceiling
    assert found.ceiling >= reward


def test_a_billion_prices_are_never_listed():
    pricer = Pricer(10**9, high=10**7, tick="0.01")
    for _ in range(300):
        pricer.tell(pricer.ask(), 1000 * (pricer.ask() <= Decimal("1234567.89")), rounds=1000)
    assert 0.9999 < pricer.best().action / Decimal("1234567.89") <= 1
    assert len(pricer.to_json()) < 30_000


def test_one_price_is_always_offered():
    pricer = Pricer(10, prices=[5])
    assert set(trade(pricer, 100)) == {5}
    assert Pricer.from_json(pricer.to_json()).best().action == 5


def test_offers_are_exact_whatever_the_decimal_context():
    price = "123456789012345678901234567890.12"
    assert str(Pricer(9, prices=[price]).ask()) == price
    assert str(cents().ask()) == "10.00"


@pytest.mark.parametrize(
    "price", [19.9, "19.90", Decimal("19.900"), Fraction(199, 10), np.float32(19.9), " 19.9"]
)
@pytest.mark.parametrize("sold", [True, np.True_, 1, 1.0, np.int8(1), "1"])
def test_any_form_of_a_price_and_a_sale(price, sold):
    pricer = cents()
    pricer.tell(price, sold)
    assert (pricer.best().action, pricer.rounds) == (Decimal("19.9"), 1)
    assert pricer.best().reward == pytest.approx(11.9)


@pytest.mark.parametrize(
    ("name", "arguments", "rounds", "message"),
    [
        ("prices", (15, 1), 1, "price: '15' is not on the list; the nearest are 14.99 and 30.00"),
        ("prices", (5, 1), 1, "the nearest is 9.99"),
        ("ladder", (4.99, 1), 1, "the nearest is 3.99"),
        ("bids", (0.1 + 0.2, 1), 1, "bid: '0.30000000000000004' .* are 0.3 and 0.6"),
        ("shares", (True, 1), 1, "share: expected a number, got true"),
        ("prices", ([30], 1), 1, "price: expected a number"),
        ("prices", (Decimal("sNaN"), 1), 1, "price: .* not a finite number"),
        ("prices", (30, 22), 1, "sold: expected True or False, got '22'; .* not what they earned"),
        ("prices", (30, 0.73), 1, "sold: expected True or False"),
        ("prices", (30, None), 1, "sold: expected True or False"),
        ("bids", (0, True), 5, "won: expected a whole number from 0 to 5"),
        ("bids", (0, -1), 5, "won: expected a whole number from 0 to 5"),
        ("bids", (0, 0), -1, "rounds: must be a whole number from 0"),
        ("bids", (0, 1), 0, "won: expected a whole number from 0 to 0"),
        ("bids", (0, "no"), 1, "won: expected True or False, got 'no'$"),
        ("bids", (0, 0), 10**18, "rounds: .* limit of 1e18"),
        ("shares", (1, 501), 1, "reward: '501' is more than max_reward, which is 500"),
        ("shares", (1, 1001), 2, "more than 2 rounds of max_reward"),
        ("shares", (1, -1), 1, "reward: -1 is negative"),
        ("shares", (1, True), 1, "reward: expected a number"),
    ],
)
def test_a_refused_outcome_changes_nothing(name, arguments, rounds, message):
    learner = MARKETS[name][0](100)
    trade(learner, 20, lambda *_: 1)
    before = learner.to_json()
    with pytest.raises(InputError, match=message):
        learner.tell(*arguments, rounds=rounds)
    assert learner.to_json() == before


@pytest.mark.parametrize(
    ("kind", "arguments", "message"),
    [
        (Pricer, {"high": 9}, "tick: give the step"),
        (Pricer, {"tick": 1}, "high: give the highest price"),
        (Pricer, {"tick": 0, "high": 9}, "tick: must be above 0"),
        (Pricer, {"tick": "1/3", "high": 9}, "tick: '1/3' has decimals that never end"),
        (Pricer, {"tick": "1e-18", "high": 9}, "tick: makes more than"),
        (Pricer, {"tick": 1, "low": 10, "high": 9}, "high: is below the lowest price, 10"),
        (Pricer, {"prices": [1], "tick": 1}, "prices: is the whole list"),
        (Pricer, {"prices": np.array(10)}, "prices: expected a list"),
        (Pricer, {"prices": np.arange(10, 11, 0.1)}, r"prices\[3\]: .* the rounding of floats"),
        (Pricer, {"tick": 0.1, "high": 0.7 - 0.4}, "high: .* the rounding of floats"),
        (Pricer, {"tick": 1, "high": 40, "cost": 50}, "high: is below the cost"),
        (Pricer, {"prices": []}, "prices: must have from 1"),
        (Pricer, {"prices": "9.99"}, "prices: expected a list"),
        (Pricer, {"prices": [1, "x"]}, r"prices\[1\]: 'x' is not"),
        (Pricer, {"prices": [5, 9], "cost": 8}, "price 5 loses money .* the cost is 8"),
        (Pricer, {"prices": [8], "cost": 8}, "earns nothing"),
        (Pricer, {"prices": [8], "cost": -1}, "cost: -1 is negative"),
        (Bidder, {"value": 0, "tick": 1}, "value: must be above 0"),
        (Bidder, {"value": 5, "tick": 1, "high": 6}, "bid 6 loses money .* the value is 5"),
        (Principal, {"max_reward": 5, "shares": [10, 20]}, "share 20 loses money"),
        (Principal, {"max_reward": "nan", "tick": 1}, "max_reward: "),
    ],
)
def test_bad_arguments(kind, arguments, message):
    with pytest.raises(InputError, match=message):
        kind(100, **arguments)


@pytest.mark.parametrize("confidence", [0, 1, 95, "x", float("nan")])
def test_a_bad_confidence_is_refused(confidence):
    with pytest.raises(InputError, match=r"^confidence: "):
        cents().best(confidence)


def test_outcomes_that_were_out_at_a_crash_are_accepted():
    pricer = cents()
    trade(pricer, 100, delay=50)
    saved, out = pricer.to_json(), trade(pricer, 200, delay=50)[-50:]
    pricer = Pricer.from_json(saved)
    for price in out:
        pricer.tell(price, True)
    assert pricer.rounds == 100


@pytest.mark.parametrize(
    ("learner", "outcome"),
    [
        (cents(200_000), sells),
        (Principal(200_000, max_reward=9, tick=0.01), lambda _, dice: 9 * dice.random()),
    ],
)
def test_late_outcomes_keep_the_state_small(learner, outcome):
    trade(learner, 60_000, outcome, delay=5000)
    assert len(learner.to_json()) < 20_000


def test_past_the_horizon_it_recovers_from_bad_luck():
    """The first 30 offers at the best price all fail, which rules it out for a run of 100."""
    pricer, seen = Pricer(100, prices=[10, 20]), Counter()

    def outcome(price, dice):
        seen[price] += 1
        return dice.random() < 0.5 and not (price == 20 and seen[price] <= 30)

    assert trade(pricer, 20_000, outcome)[-1000:].count(20) > 900


def test_past_the_horizon_it_keeps_what_it_has_learnt():
    offers = trade(Pricer(5000, prices=[10, 20, 30, 40]), 5400, lambda price, _: price <= 20)
    assert offers[5000:].count(20) > 390
    assert offers[:400].count(20) < 390


def test_a_log_is_used_and_may_list_its_sales_first():
    pricer = Pricer(10**4, prices=[10, 20])
    for price, sold in ((20, 300), (10, 900)):
        pricer.tell(price, sold, rounds=sold)
        pricer.tell(price, 0, rounds=1000 - sold)
    offers = trade(pricer, 500, lambda price, dice: dice.random() < (0.9 if price == 10 else 0.3))
    assert set(offers) == {10}


def test_the_largest_sum_is_taken_whole():
    pricer = Pricer(1, prices=[10, 20])
    pricer.tell(10, 4 * 10**17, rounds=5 * 10**17)
    pricer.tell(20, 10**17, rounds=5 * 10**17)
    assert pricer.ask() == pricer.best().action == 10
    assert pricer.best().low == pytest.approx(8)


def test_a_day_with_no_offers_changes_nothing():
    for make, offers, _, _ in MARKETS.values():
        learner = make(9)
        learner.tell(offers.split()[0], 0, rounds=0)
        assert learner.to_json() == make(9).to_json()


@pytest.mark.parametrize("name", ["prices", "shares"])
def test_ctrl_c_at_any_line_leaves_a_state_that_loads(name):
    """These outcomes reach the horizon and then change, so both kinds of new start are tried."""
    easiest = MARKETS[name][1].split()[-1]
    for line in count():
        learner, lines = MARKETS[name][0](4), count()

        def interrupt(frame, event, _, line=line, lines=lines):
            if not frame.f_code.co_filename.endswith("engine.py"):
                return None
            if event == "line" and next(lines) == line:
                raise KeyboardInterrupt
            return interrupt

        tracer = sys.gettrace()
        sys.settrace(interrupt)
        try:
            trade(learner, 5, lambda *_: 1)
            for total in (90 * MARKETS[name][3], 0):
                learner.tell_all([(easiest, total, 90)])
                learner._engine.after_look() if total else learner.ask()
            assert learner.changes == 1
            break
        except KeyboardInterrupt:
            pass
        finally:
            sys.settrace(tracer)
        twin = type(learner).from_json(learner.to_json())
        assert trade(twin, 9, lambda *_: 1) == trade(learner, 9, lambda *_: 1)
    assert line > 100


def test_threads_lose_no_outcome():
    pricer, interval = cents(1000), sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(4) as pool:
            runs = [pool.submit(trade, pricer, 2000, seed=seed) for seed in range(3)]
            while not all(run.done() for run in runs):
                Pricer.from_json(pricer.to_json()).best()
    finally:
        sys.setswitchinterval(interval)
    assert Pricer.from_json(pricer.to_json()).rounds == sum(len(x.result()) for x in runs) == 6000


class LiveShop(RuleBasedStateMachine):
    """One learner is saved and loaded at any time. Its twin never is."""

    @initialize(name=st.sampled_from(list(MARKETS)), horizon=st.sampled_from([1, 7, 100, 10**6]))
    def start(self, name, horizon):
        self.make, offers, _, self.most = MARKETS[name]
        self.offers = list(map(Decimal, offers.split()))
        self.learner, self.twin = self.make(horizon), self.make(horizon)
        self.out, self.rounds, self.totals, self.aside = [], Counter(), Counter(), Counter()

    def tell(self, offer, share, rounds=1):
        total = round(share * rounds * self.most)
        self.learner.tell(offer, total, rounds=rounds)
        self.twin.tell(str(offer), total, rounds=rounds)
        self.rounds[offer] += rounds
        self.totals[offer] += total

    @rule()
    def ask(self):
        self.out.append(self.learner.ask())
        if not self.learner.outcomes:
            self.aside += self.rounds
            self.rounds, self.totals = Counter(), Counter()
        assert self.out[-1] == self.twin.ask() == self.learner.ask()
        assert self.out[-1] in self.offers
        engine = self.learner._engine
        action, block = engine.progress.learner.play
        used = engine.progress.used.get(self.offers.index(self.out[-1]), NOTHING)
        assert self.rounds[self.out[-1]] - used.rounds < block
        assert engine.menu.offer(engine.menu.place_for(action)) == self.out[-1]

    @precondition(lambda self: self.out)
    @rule(which=st.integers(0, 99), share=st.floats(0, 1))
    def answer_late(self, which, share):
        self.tell(self.out.pop(which % len(self.out)), share)

    @rule(which=st.integers(0, 99), share=st.floats(0, 1), rounds=st.integers(1, 300))
    def tell_a_sum_unasked(self, which, share, rounds):
        self.tell(self.offers[which % len(self.offers)], share, rounds)

    @rule(way=st.sampled_from(["json", "pickle", "copy"]))
    def save_and_load(self, way):
        self.learner = {
            "json": lambda x: type(x).from_json(x.to_json()),
            "pickle": lambda x: pickle.loads(pickle.dumps(x)),
            "copy": copy.deepcopy,
        }[way](self.learner)
        assert self.learner.to_json() == self.twin.to_json()

    @invariant()
    def each_outcome_is_used_once_or_waits_at_its_own_offer(self):
        engine, rounds, totals = self.learner._engine, Counter(), Counter()
        for cell in members(engine.progress.learner.cells):
            rounds[engine.menu.place_for(cell.interval.right)] += cell.rounds
            totals[engine.menu.place_for(cell.interval.right)] += cell.total
        for place, offer in enumerate(self.offers):
            assert rounds[place] == engine.progress.used.get(place, NOTHING).rounds
            unused = self.rounds[offer] - rounds[place]
            assert unused >= 0
            assert self.most > 1 or 0 <= self.totals[offer] - totals[place] <= unused
        assert self.learner.rounds == self.rounds.total() + self.aside.total()
        assert {offer: rounds for offer, _, rounds in self.learner.set_aside} == self.aside

    @invariant()
    def best_depends_on_the_sums_alone(self):
        fresh = self.make(5)
        for offer, rounds in self.rounds.items():
            fresh.tell(offer, self.totals[offer], rounds=rounds)
        is_stale = self.aside and not self.rounds
        assert self.learner.best().contradicted if is_stale else self.learner.best() == fresh.best()
        assert (fresh.best() is None) == (not self.rounds)


TestLiveShop = LiveShop.TestCase
TestLiveShop.settings = settings(max_examples=settings().max_examples // 2, stateful_step_count=40)


def test_the_example_shop_never_offers_below_its_floor(tmp_path, monkeypatch):
    offered, ask = set(), Pricer.ask
    monkeypatch.setattr(Pricer, "ask", lambda self: offered.add(ask(self)) or ask(self))
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(ROOT / "examples" / "shop.py"))
    assert min(offered) == 10
    assert Pricer.from_json((tmp_path / "pricer.json").read_text()).best().action == 19
