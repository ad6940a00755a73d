"""Prices with outcomes give the market that they came from."""

import re
from fractions import Fraction
from itertools import pairwise, product
from pathlib import Path
from random import Random

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bwmj_ref import Bidder, Pricer, load
from bwmj_ref.formats.tables.offers import OfferColumns, fitted_document, read_offers
from bwmj_ref.formats.tables.reader import TableOptions
from bwmj_ref.model.parsing import parse_number

MARKET = {0: Fraction(2, 5), 4: Fraction(1, 5), 9: Fraction(2, 5)}


@pytest.mark.parametrize(
    ("content", "flags"),
    [
        ("price,r\n4,0.6\n9,0.4\n", "--rate-column r"),
        ("price;r\n9;40 %\n4;0,6\n", "--rate-column r"),
        ("price,r,n\n4,100%,1\n4,0.5,4\n9,0.4,7\n20,0,0\n", "--rate-column r --count-column n"),
        ("price,s,n\n4,1,1\n9,4,10\n4,2,4\n", "--sold-column s --count-column n"),
        ("price,r,n\n4,yes,3\n4,No,2\n9,TRUE,2\n9,FALSCH,3\n", "--rate-column r --count-column n"),
        ("price,s\n" + "4,1\n" * 3 + "4,0\n9,y\n" * 2 + "9,n\n" * 3, "--sold-column s"),
    ],
)
def test_forms_of_demand(imported, content, flags):
    market, said = imported(content, *flags.split())
    assert market == MARKET
    assert "the best price is 9, for 3.6 a round" in said


def test_what_is_pooled_and_assumed_is_said(imported):
    table = "price,s,n\n1,9,10\n2,1,10\n3,15,30\n5,0,10\n"
    flags = "--sold-column", "s", "--count-column", "n"
    said = imported(table, *flags).said
    assert (
        "pooled the 2 prices from 2 to 3, whose rates were out of order, at a rate of 0.4" in said
    )
    assert "sells as often as the next higher one that was, and none above 5 sells" in said
    said = imported(table, *flags, "--value", 9, kind="first-price").said
    assert "pooled the 4 bids from 1 to 5" in said
    assert "wins as often as the next lower one that was, and none below 1 wins" in said


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        ("price,r\n4,1\n9,30\n", "--rate-column r --skip-bad", "row 3, column 'r': 30 is above 1"),
        ("price,r\n4,maybe\n", "--rate-column r", "row 2, column 'r': 'maybe' is not"),
        ("price,s,n\n4,6,5\n", "--sold-column s --count-column n", "6 sold is more than the 5"),
        ("price,s,n\n4,6%,5\n", "--sold-column s --count-column n", "'6%' is not"),
        ("price,s\n4,6\n", "--sold-column s", "name the column of offers with --count-column"),
        ("price,s,n\n4,0,0\n", "--sold-column s --count-column n", "has no offer"),
        ("price,s,r\n4,1,1\n", "--sold-column s --rate-column r", "pass only one"),
        ("price\n1\n", "--rate-column price", "must be different columns"),
    ],
)
def test_impossible_outcomes(imported, content, flags, message):
    market, said = imported(content, *flags.split())
    assert market is None
    assert message in said


def test_rates_under_the_wrong_flag_are_noticed(imported):
    table, remedy = "price,r,n,w\n4,0.6,10,0.5\n9,0.3,10,0.5\n", "pass it as --rate-column"
    assert remedy in imported(table, "--count-column", "r").said
    assert remedy in imported(table, "--sold-column", "r", "--count-column", "n").said
    assert remedy not in imported(table, "--count-column", "w").said


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize(
    ("market", "flags"),
    [
        ({"kind": "posted-price", "valuations": [3, 8, 14, 19]}, []),
        ({"kind": "first-price", "rival_bids": [2, 5, 8, 30], "value": 20}, ["--value", 20]),
    ],
)
def test_a_simulated_log_gives_the_markets_best_price(bwmj, market, flags, seed):
    """The runner-up earns over 7% less. At about 2,000 offers a price, that is seldom chance."""
    random, weights = Random(seed), [2, 2, 5, 1]
    truth = load(market | {"probabilities": [Fraction(weight, 10) for weight in weights]})
    rows = []
    for hidden in random.choices(
        market.get("valuations") or market["rival_bids"], weights, k=40_000
    ):
        price = random.randint(1, 20)
        rows.append(
            f"{price},{'yes' if (price >= hidden if flags else price <= hidden) else 'no'}\n"
        )
    Path("log").write_text("price,sold\n" + "".join(rows))
    columns = "--column", "price", "--rate-column", "sold"
    assert bwmj("import", market["kind"], "log", *columns, *flags, "-o", "fit").code == 0
    assert load("fit").best_action == truth.best_action
    assert load("fit").optimum == pytest.approx(truth.optimum, rel=0.05)


def brute_force(offers):
    """The rising rates nearest to (made, taken), over every way to cut them into runs."""
    fits = []
    for cuts in product([False, True], repeat=len(offers) - 1):
        ends = [0, *(i for i, cut in enumerate(cuts, 1) if cut), len(offers)]
        runs = [offers[start:end] for start, end in pairwise(ends)]
        rates = [
            Fraction(sum(t for _, t in run), sum(m for m, _ in run)) for run in runs for _ in run
        ]
        if rates == sorted(rates):
            error = sum(
                m * (r - Fraction(t, m)) ** 2 for (m, t), r in zip(offers, rates, strict=True)
            )
            fits.append((error, rates))
    return min(fits)[1]


OUTCOMES = st.integers(1, 9).flatmap(lambda made: st.tuples(st.just(made), st.integers(0, made)))


@given(st.dictionaries(st.integers(1, 12), OUTCOMES, min_size=1, max_size=7), st.booleans())
def test_the_fit_is_the_brute_force_one(tmp_path_factory, table, is_bidder):
    path = tmp_path_factory.getbasetemp() / "offers"
    path.write_text("p,n,s\n" + "".join(f"{p},{n},{s}\n" for p, (n, s) in table.items()))
    offers = read_offers(path, OfferColumns("p", "s", True, "n"), TableOptions(), False)
    kind, value = ("first-price", parse_number(12)) if is_bidder else ("posted-price", None)
    problem = load(fitted_document(kind, offers, value, lambda _: None))
    hardest_first = sorted(table, reverse=not is_bidder)
    fit = dict(zip(hardest_first, brute_force([table[p] for p in hardest_first]), strict=True))
    top = 12 if is_bidder else max(table)
    for price in (Fraction(k, 2) for k in range(1, 2 * top + 1)):
        harder = [rate for p, rate in fit.items() if (p <= price if is_bidder else p >= price)]
        alpha = price / top if is_bidder else 1 - price / top
        assert problem.mean(alpha) == max(harder, default=0)


BLANKS = "price,sold\n" + "10,1\n" * 3 + "10,\n20,1\n" + "20,\n" * 3 + "20\n"
STATUSES = (
    "price,sold\n" + "10,Closed Won\n" * 2 + "10, paid\n10,Lost\n20,CLOSED WON\n" + "20,Open\n" * 3
)


@pytest.mark.parametrize(
    ("content", "remedy", "labels"),
    [
        (BLANKS, "name what means sold with --sold-label", ["1"]),
        (STATUSES, 'if it means sold, pass --sold-label "Closed Won"', ["Closed Won", "Paid"]),
    ],
)
def test_labels_for_a_sale(imported, content, remedy, labels):
    market, said = imported(content, "--rate-column", "sold")
    assert market is None
    assert remedy in said
    assert "--skip-bad" not in said
    flags = [word for label in labels for word in ("--sold-label", label)]
    assert (
        "the best price is 10, for 7.5" in imported(content, "--rate-column", "sold", *flags).said
    )


def test_rows_that_are_skipped_for_a_blank_outcome_get_the_remedy_too(imported):
    assert "--sold-label" in imported(BLANKS, "--rate-column", "sold", "--skip-bad").said


def test_a_blank_number_of_sales_is_not_to_be_dropped(imported):
    said = imported("price,sold,offers\n10,50,100\n30,,100\n", *COUNTED).said
    assert "if that means no sale, write 0" in said


def test_rates_without_counts_get_no_bounds(imported):
    assert "no bounds on that" in imported("price,r\n10,50%\n20,30%\n", "--rate-column", "r").said


def test_a_mistyped_label_is_said(imported):
    flags = "--rate-column", "sold", "--sold-label", "Closed-Won"
    market, said = imported(STATUSES, *flags)
    assert market is None
    assert "is in no cell of 'sold', which has 'CLOSED WON', 'paid', 'Lost', 'Open'" in said
    said = imported(STATUSES, *flags, "--sold-label", "paid").said
    assert "no cell has the --sold-label 'Closed-Won'" in said
    assert "read as not sold: 'CLOSED WON', 'Lost', 'Open'" in said
    assert "needs --rate-column" in imported(STATUSES, "--sold-label", "paid").said


def test_a_flag_under_the_column_of_sales_is_noticed(imported):
    table = "price,win,events\n1,0,70\n1,1,30\n2,0,20\n2,1,80\n"
    flags = "win", "--count-column", "events", "--value", 5
    assert "as --rate-column" in imported(table, "--sold-column", *flags, kind="first-price").said
    said = imported(table, "--rate-column", *flags, kind="first-price").said
    assert "the best bid is 2, for 2.4" in said


@pytest.mark.parametrize("end", ["\n", "  \r\n"])
def test_columns_that_are_aligned_by_spaces(imported, end):
    table = end.join(["   4.0  100.0   20.0", "   8.0  100.0   60.0", "  12.0  100.0   70.0", ""])
    flags = "--no-header", "--column", 1, "--count-column", 2, "--sold-column", 3, "--value", 20
    assert "the best bid is 8, for 7.2" in imported(table, *flags, kind="first-price").said
    assert imported("1 234\n5 678\n", "--no-header", "--column", 1).prices == [1234, 5678]


COUNTED = "--sold-column", "sold", "--count-column", "offers"


def test_a_cost_changes_the_best_price(imported, bwmj):
    table = "price,offers,sold\n5,100,90\n10,100,60\n20,100,25\n"
    assert "the best price is 10, for 6 a round" in imported(table, *COUNTED).said
    assert "the best price is 20, for 3 a round" in imported(table, *COUNTED, "--cost", 8).said
    bwmj("import", "posted-price", "table", "--column", "price", *COUNTED, "--cost", 8, "-o", "m")
    market = load("m")
    assert (market.best_action, market.optimum, market.user_action(1)) == (20, 3, 8)
    assert "must be below the highest price, 20" in imported(table, *COUNTED, "--cost", 20).said
    assert "--cost: '' is not" in imported(table, "--cost", "").said
    assert (
        "--cost: has no use" in imported(table, "--cost", 1, "--value", 9, kind="first-price").said
    )


@pytest.mark.parametrize("is_bidder", [False, True])
def test_the_bounds_are_those_of_best(imported, is_bidder):
    """The first row of each table loses money, so no learner may list it."""
    rows = [(5, 400, 390), (10, 1000, 700), (14, 300, 200)]
    learner, kind, flags = Pricer(9, cost=6, prices=[10, 14]), "posted-price", ["--cost", 6]
    if is_bidder:
        rows = [(40, 3, 3), (5, 400, 90), (10, 1000, 700)]
        learner, kind, flags = Bidder(9, value=30, bids=[5, 10]), "first-price", ["--value", 30]
    for price, offers, sold in rows[1:]:
        learner.tell(price, sold, rounds=offers)
    table = "price,offers,sold\n" + "".join("{},{},{}\n".format(*row) for row in rows)
    said, found = imported(table, *COUNTED, *flags, kind=kind).said, learner.best()
    figures = re.search(rf" {found.action} earns from (\S+) to (\S+) .*\n.* than (\S+)", said)
    low, high, ceiling = map(float, figures.groups())
    assert [low, high, ceiling] == pytest.approx([found.low, found.high, found.ceiling], rel=1e-3)
    assert (low <= found.low, high >= found.high, ceiling >= found.ceiling) == (True, True, True)


def test_a_price_that_wins_by_luck_is_shown_up(imported):
    said = imported("price,offers,sold\n5,400,390\n10,1000,700\n40,1,1\n", *COUNTED).said
    assert "the best price is 40" in said
    assert re.search(r"the price 10 earns from 6\.\d+ to 7\.\d+ a round, and is the better", said)


@pytest.mark.parametrize(
    ("table", "value", "words"),
    [
        ("price,r,n\n4,0.5,40%\n9,0.6,60%\n", 20, "the counts are not whole numbers"),
        ("price,r,n\n4,0.5,40\n9,0.6,60\n", 3, "every bid that was tried loses money"),
        ("price,r,n\n4,0.9,100\n9,0.1,100\n", 20, "further out of order than chance explains"),
    ],
)
def test_where_there_are_no_bounds_that_is_said(imported, table, value, words):
    flags = "--rate-column", "r", "--count-column", "n", "--value", value
    assert words in imported(table, *flags, kind="first-price").said
