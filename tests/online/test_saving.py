"""Saved learners in money: the stored ones go on as they did, and a damaged one is refused."""

import json
from contextlib import suppress
from decimal import Decimal
from functools import reduce
from operator import getitem

import jsonschema
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import ROOT

from bwmj_ref import Bidder, InputError, OnlineLearner, Pricer, Principal
from bwmj_ref.formats.schemas import schema
from bwmj_ref.formats.states.document import sealed

STORED = ROOT / "tests" / "fixtures" / "money"
KINDS = Pricer, Bidder, Principal


def stored(kind):
    return (STORED / f"{kind.__name__}.json").read_text()


def offers_of(learner, days):
    """Seven offers a day, which leaves outcomes to be drawn from."""
    offers = []
    for _ in range(days):
        offers.append(offer := learner.ask())
        is_easy = offer <= Decimal("24.5") if isinstance(learner, Pricer) else offer >= 0.3
        learner.tell(offer, 5 if is_easy else 2, rounds=7)
    return list(map(str, offers))


@pytest.mark.parametrize("kind", KINDS)
def test_a_stored_learner_goes_on_with_the_same_offers(kind):
    offers = json.loads((STORED / "offers.json").read_text())[kind.__name__].split()
    assert offers_of(kind.from_json(stored(kind)), len(offers)) == offers


@pytest.mark.parametrize("kind", KINDS)
def test_a_state_meets_its_schema_and_may_be_reprinted(kind):
    text = kind.from_json(stored(kind).encode()).to_json()
    jsonschema.validate(json.loads(text), schema("state"))
    assert kind.from_json(json.dumps(json.loads(text), indent=1, sort_keys=True)).to_json() == text


def edited(kind, path, value):
    document = json.loads(stored(kind))
    reduce(getitem, path[:-1], document)[path[-1]] = value
    return document


@pytest.mark.parametrize(
    ("path", "value", "message"),
    [
        (["format"], 2, "format: this release reads version 1"),
        (["cost"], "7/1", "state: its payoff is not that of the offers"),
        (["cost"], "-1/1", "cost: is too low"),
        (["ladder"], None, "tick: give the step"),
        (["offers"], ["10/1"], "prices: is the whole list"),
        (["outcomes"], [], "state: it has used outcomes that were never told"),
        (["outcomes", 0, "offer"], "1/3", r"outcomes\[0\]: price: '1/3' is not on the list"),
        (["outcomes", 0, "used", "rounds"], 10**6, r"outcomes\[0\]: the learner has used"),
        (["outcomes", 0, "told", "trades"], 10**6, "a total is impossible"),
        (["outcomes", 0, "told", "exact"], "0/1", "only rewards have an exact sum"),
        (["state", "horizon"], 999, "checksum: the state changed"),
    ],
)
def test_a_damaged_state_is_refused(path, value, message):
    with pytest.raises(InputError, match=f"^saved learner: .*{message}"):
        Pricer.from_json(json.dumps(edited(Pricer, path, value)))


def test_another_class_is_named():
    for kind, text in ((Bidder, stored(Pricer)), (OnlineLearner, stored(Pricer))):
        with pytest.raises(InputError, match=r"learner: must be one of .* but got 'Pricer'"):
            kind.from_json(text)


def paths(value, above=()):
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(min(2, len(value))):
            yield (*above, key)
            yield from paths(value[key], (*above, key))


ODD = [None, 0, 1, 3, "0/1", "1/1", "-1/2", "1/3", "9" * 30, "9" * 30 + "/1", [], {}, True]


@given(st.sampled_from(KINDS), st.data(), st.sampled_from(ODD))
def test_an_edit_with_a_fresh_checksum_is_refused_or_goes_on(kind, data, value):
    path = data.draw(st.sampled_from(list(paths(json.loads(stored(kind))))))
    learner = None
    with suppress(InputError):
        learner = kind.from_json(sealed(edited(kind, path, value)))
    if learner is not None:
        learner.tell(learner.ask(), 0, rounds=50)
        assert kind.from_json(learner.to_json()).ask() == learner.ask()
        assert learner.best().low <= learner.best().ceiling
