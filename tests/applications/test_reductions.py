"""Each reduction against its own market, played out directly in the user's units."""

from fractions import Fraction
from itertools import accumulate, combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import ROOT, q

from bwmj_ref import InputError, load, run
from bwmj_ref.applications.hard_pair import hard_pair
from bwmj_ref.model.numbers import as_fraction
from bwmj_ref.simulation.feedback import sampler
from bwmj_ref.testing import strategies


def _dot(xs, ys):
    return sum(x * y for x, y in zip(xs, ys, strict=True))


def _seller(market, price):
    return price * _dot([v >= price for v in market["valuations"]], market["probabilities"])


def _bidder(market, bid):
    return (market["value"] - bid) * _dot(
        [bid >= m for m in market["rival_bids"]], market["probabilities"]
    )


def _types(market):
    return market.get("types") or [{"probability": 1, "actions": market["actions"]}]


def _principal(market, share):
    utility = 0
    for agent in _types(market):
        offers = [(_dot(market["rewards"], a["outcomes"]), a["cost"]) for a in agent["actions"]]
        reward, _ = max(offers, key=lambda offer: (share * offer[0] - offer[1], offer[0]))
        utility += agent["probability"] * (1 - share) * reward
    return utility


def _indifferences(market):
    for agent in _types(market):
        for a, b in combinations(agent["actions"], 2):
            if gain := _dot(market["rewards"], a["outcomes"]) - _dot(
                market["rewards"], b["outcomes"]
            ):
                yield (a["cost"] - b["cost"]) / gain


def _plain(market, x):
    at_zero, at_one = market["payoff"]["at_zero"], market["payoff"]["at_one"]
    reached = [
        p for p in market["pieces"] if p["start"] < x or (p["start"] == x and at_zero > at_one)
    ]
    piece = (reached or market["pieces"][:1])[-1]
    mean = piece["mean"] if "mean" in piece else _dot(piece["values"], piece["probabilities"])
    return (at_zero + (at_one - at_zero) * x) * mean


MARKETS = {
    "jumps": (_plain, lambda m: [p["start"] for p in m["pieces"]], lambda m: 1),
    "posted_price": (_seller, lambda m: m["valuations"], lambda m: max(m["valuations"]) or 1),
    "first_price": (_bidder, lambda m: m["rival_bids"], lambda m: m["value"]),
    "contract": (_principal, _indifferences, lambda m: 1),
    "bayesian_contract": (_principal, _indifferences, lambda m: 1),
}


@pytest.mark.parametrize("kind", MARKETS)
@given(data=st.data())
def test_a_reduction_agrees_with_its_market(kind, data):
    market = data.draw(getattr(strategies, f"{kind}_instances")())
    problem, (earns, breaks, top) = load(market), MARKETS[kind]
    hair, first, last = Fraction(1, 10**30), problem.user_action(0), problem.user_action(1)
    assert sorted([first, last]) == [0, top(market)]
    points = {0, top(market), data.draw(st.fractions(0, 1)) * top(market)}
    points |= {x + d for x in breaks(market) for d in (-hair, 0, hair) if 0 <= x + d <= top(market)}
    for x in points:
        assert problem.reward((x - first) / (last - first)) == earns(market, x)
    assert (
        problem.optimum
        == max(earns(market, x) for x in points)
        == earns(market, problem.best_action)
    )
    for piece in problem.instance.pieces:
        if piece.values:
            assert (sum(piece.probabilities), min(piece.probabilities) >= 0) == (1, True)
            assert _dot(piece.values, piece.probabilities) == piece.mean


@given(strategies.posted_price_instances(), st.fractions(0, 1).filter(lambda x: x < 1))
def test_a_cost_comes_off_every_sale(market, share):
    top = max(market["valuations"]) or 1
    cost = share * max(market["valuations"])
    problem = load(market | {"cost": cost})
    prices = {cost, top, *(v for v in market["valuations"] if v >= cost)}
    profits = {x: _seller(market, x) * (1 - cost / x) if x else 0 for x in prices}
    assert {x: problem.reward((top - x) / (top - cost)) for x in prices} == profits
    assert problem.optimum == max(profits.values()) == profits[problem.best_action]


def test_results_scale_with_the_unit_of_money():
    def report(unit):
        market = {"valuations": [unit, 3 * unit], "probabilities": [0.6, 0.4]}
        return run({"kind": "posted-price", **market}, 1e9)

    euros, cents = report(1), report(100)
    for name in ("optimum", "best_action", "regret", "regret_bound"):
        assert getattr(cents, name) == 100 * getattr(euros, name) > 0


def test_a_payoff_above_one_is_money():
    problem = load(
        {
            "kind": "jumps",
            "payoff": {"at_zero": 50, "at_one": 10},
            "pieces": [{"start": 0, "mean": 0.5}],
        }
    )
    assert (problem.optimum, problem.reward(1), problem.payoff) == (25, 5, (1, Fraction(1, 5)))


def test_the_papers_second_figure():
    contract, price = load("figure-2-contract"), load("figure-2-price")
    assert [p[:2] for p in contract.instance.pieces] == [(0, q(0.2)), (0.5, 0.5), (q(0.8), q(0.8))]
    assert [price.reward(1 - Fraction(p, 100)) for p in (25, 75, 76)] == [0.25, q(0.225), 0]


@given(st.integers(3, 12), st.integers(0, 15), st.booleans(), st.data())
def test_the_hard_instances_are_the_contracts_of_the_theorem(size, power, second, data):
    horizon, favoured = size**3 * 10**power // 10 ** min(power, 1), data.draw(st.integers(3, size))
    pair, actions = hard_pair(size, horizon, favoured), range(1, size + 1)
    costs = accumulate((pair.extra_cost(i, second) for i in actions[1:]), initial=0)
    specs = [
        {
            "cost": as_fraction(cost),
            "outcomes": [pair.success(i, second), 1 - pair.success(i, second)],
        }
        for i, cost in zip(actions, costs, strict=True)
    ]
    contract = load({"kind": "contract", "rewards": [1, 0], "actions": specs})
    name = f"lower-bound-{size}" + f"-{favoured}" * second
    built_in = load(name, horizon)
    assert [p[:2] for p in built_in.instance.pieces] == [p[:2] for p in contract.instance.pieces]
    assert built_in.best_action == pair.share(favoured if second else 2)
    assert run(name, horizon).lemmas["lower-bound"].verdict == "held"


@pytest.mark.parametrize(
    "name", ["lower-bound-2", "lower-bound-11", "lower-bound-5-2", "lower-bound-5-6"]
)
def test_hard_instances_outside_the_theorem_are_refused(name):
    with pytest.raises(InputError, match=name):
        load(name, 1000)


@pytest.mark.parametrize("rounds", [1000, 10**18])
@pytest.mark.parametrize(
    ("piece", "variance"),
    [({"mean": 0.3}, 0.21), ({"values": [0, 0.5, 1], "probabilities": [0.25, 0.5, 0.25]}, 0.125)],
)
def test_a_batch_has_the_mean_and_variance_of_its_rounds(piece, variance, rounds):
    [piece] = load({"kind": "jumps", "pieces": [{"start": 0, **piece}]}).instance.pieces
    draw = sampler(0)
    errors = [
        float(draw(piece, rounds) - piece.mean * rounds) / (variance * rounds) ** 0.5
        for _ in range(4000)
    ]
    assert abs(sum(errors) / 4000) < 4 / 4000**0.5
    assert abs(sum(e * e for e in errors) / 4000 - 1) < 4 * (2 / 4000) ** 0.5


@pytest.mark.parametrize(
    ("file", "flags", "best", "optimum"),
    [
        ("kakadu.csv", "posted-price --column lower", 100, "40000/1827"),
        (
            "ipinyou_1458.csv",
            "first-price --column price --count-column impressions --value 100",
            51,
            "67975299/3083056",
        ),
        (
            "ipinyou_1458.csv",
            "first-price --column price --count-column impressions --value 300",
            81,
            "533590653/3083056",
        ),
    ],
)
def test_real_price_data(bwmj, file, flags, best, optimum):
    path = ROOT.parent / "shared" / "data" / file
    if not path.exists():
        pytest.skip("the public price data is not part of the project")
    assert bwmj("import", *flags.split(), path, "-o", "market.json").code == 0
    report = run("market.json", 1e12)
    assert (report.best_action, report.optimum) == (best, Fraction(optimum))
    assert {lemma.verdict for lemma in report.lemmas.values()} == {"held"}
