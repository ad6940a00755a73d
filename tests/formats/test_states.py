"""Saved learners: the stored ones open and go on, and a damaged one is refused."""

import json
import pickle
import sys
from contextlib import suppress
from fractions import Fraction
from functools import reduce
from operator import getitem
from typing import NamedTuple

import jsonschema
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ROOT

from bwmj_ref import InputError, OnlineLearner
from bwmj_ref.formats.documents import parse_json
from bwmj_ref.formats.fields import validated
from bwmj_ref.formats.schemas import schema
from bwmj_ref.formats.states import document as states
from bwmj_ref.formats.states.codec import encode
from bwmj_ref.learners.catalogue import LEARNERS
from bwmj_ref.learners.heap import Heap, heap_of
from bwmj_ref.learners.index_policy import ucb1
from bwmj_ref.model.actions import Interval
from bwmj_ref.model.numbers import ONE, ZERO, Number

# plays.json has the batches that each stored learner went on to play, in the release that saved it.
STORED = ROOT / "tests" / "fixtures" / "online"
PLAYS = json.loads((STORED / "plays.json").read_text())


def _outcome(action):
    return Fraction(9, 10) if action > Fraction(3, 10) else Fraction(1, 7)


def _open(file):
    load = pickle.loads if file.endswith(".pickle") else OnlineLearner.from_json
    return load((STORED / file).read_bytes())


@pytest.mark.parametrize("through_json", [False, True])
@pytest.mark.parametrize("file", PLAYS)
def test_a_stored_learner_goes_on_with_the_same_plays(file, through_json):
    learner = _open(file)
    if through_json:
        learner = OnlineLearner.from_json(learner.to_json())
    assert learner.remaining == PLAYS[file]["remaining"]
    for action, rounds in PLAYS[file]["plays"]:
        for part in filter(None, (rounds - 1, 1)):
            assert learner.ask() == Fraction(action)
            learner.tell(_outcome(learner.ask()) * part, rounds=part)


@pytest.mark.parametrize("name", LEARNERS)
def test_a_state_meets_its_schema_and_may_be_reprinted(name):
    learner = OnlineLearner(10**18 if name.startswith("zoom") else 3000, learner=name)
    for rounds in (1, 1, 30, 700, 700):
        learner.tell(_outcome(learner.ask()) * rounds, rounds=rounds)
    saved = learner.to_json()
    jsonschema.Draft202012Validator(schema("state")).validate(json.loads(saved))
    # As JavaScript would: every number passes through a double, and 1.0 comes back as 1.
    as_double = {"parse_int": lambda x: int(float(x)), "parse_float": _shortest}
    reprinted = json.dumps(json.loads(saved, **as_double), indent=1, sort_keys=True)
    assert OnlineLearner.from_json(reprinted.encode("utf-8-sig")).to_json() == saved


def _shortest(text):
    return int(float(text)) if float(text).is_integer() else float(text)


def test_a_saved_function_keeps_its_name_when_the_function_is_renamed(monkeypatch):
    monkeypatch.setattr(ucb1, "__name__", "renamed")
    assert json.loads(_open("grid-ucb.json").to_json())["state"]["index_of"] == {"rule": "ucb1"}


def test_a_sum_with_very_many_digits_is_kept():
    learner = OnlineLearner(100)
    learner.tell(Fraction(1, 3**30_000))
    assert OnlineLearner.from_json(learner.to_json()).to_json() == learner.to_json()


class Newcomer(NamedTuple):
    seed: int
    label: str
    spans: Heap[Interval]
    weights: tuple[float, ...]
    best: Number | None


def test_a_new_named_tuple_needs_no_code_of_its_own():
    spans = heap_of((ONE / k, Interval(ZERO, ONE / k)) for k in (3, 1, 3, 2, 3))
    learner = Newcomer(2**100, "x", spans, (0.1, 1e-300), None)
    saved = json.loads(OnlineLearner(9).to_json()) | {"learner": "new", "state": encode(learner)}
    assert validated(states._model("new", learner), parse_json(json.dumps(saved))).state == learner


def _changed(file, path, value, sealed=True):
    """With `sealed` the checksum is made anew, so that the other checks have to do the work."""
    document = json.loads(_open(file).to_json())
    reduce(getitem, path[:-1], document)[path[-1]] = value
    if sealed:
        document["checksum"] = states._checksum(json.dumps(document))
    return json.dumps(document)


@pytest.mark.parametrize(
    ("file", "path", "value", "message"),
    [
        ("zoom.json", "format", 2, "format: this release reads version 1, not '2'"),
        ("zoom.json", "learner", "os.system", "learner: must be one of rji-os, zoom, "),
        ("zoom.json", "remainder", 1, "remainder: unknown key; did you mean 'remaining'"),
        ("zoom.json", "remaining", -1, "remaining: expected a whole number from 0 up"),
        ("zoom.json", "remaining", 10**19, "remaining: must be at most 1e18"),
        ("zoom.json", "told.rounds", 10**6, "told: must have fewer rounds than the batch"),
        ("zoom.json", "told.total", "99999/1", "told: the total must be from 0 to the rounds"),
        ("zoom.json", "told.total", "1/0", "told.total: expected a ratio"),
        ("zoom.json", "offered", [], "offered: the current action is missing"),
        ("zoom.json", "offered.1.action", "1/1", "offered: an action is given twice"),
        ("zoom.json", "offered.0.action", "2/1", "offered: an action is outside"),
        ("zoom.json", "offered.0.surplus", [{"rounds": 0, "total": "0/1"}], "has no rounds"),
        ("zoom.json", "state.levels.upper", 1, "state: the levels are not those of the horizon"),
        ("zoom.json", "state.resolution", "2/3", "state: the resolution must be 1/horizon"),
        ("zoom.json", "state.payoff.slope", "0/1", "state.payoff: must fall"),
        ("zoom.json", "state.cells", [], "state.cells: must not be empty"),
        ("zoom.json", "state.cells.1.key", "1/1", "state.cells: the keys are not in the order"),
        ("zoom-plus.json", "state.horizon", 0, "state: horizon: must be a whole number"),
        ("zoom-plus.json", "state.cells.0.key", "1/1", "state: a key is not its cell's index"),
        (
            "zoom-plus.json",
            "state.cells.0.item.interval.right",
            "1/1",
            "state: the cells do not tile",
        ),
        ("zoom-plus.json", "state.cells.0.item.lower", "2/1", "item: a bound is outside"),
        ("rji-os.json", "state.play.rounds", 5, "state: the play is not that of the first"),
        ("rji-os.json", "state.state.epoch.number", 10**9, "epoch: no run reaches this epoch"),
        ("rji-os.json", "state.state.epoch.delta", "1/3", "epoch: delta must be 2 to the power"),
        ("rji-os.json", "state.state.leaves.0.right_estimate", "1/1", "does not return this leaf"),
        ("rji-os.json", "state.state.pending.0.interval.left", "0/1", "intervals are out of order"),
        ("grid-ucb.json", "learner", "grid-kl-ucb", "state: it is another learner's"),
        ("grid-ucb.json", "state.index_of.rule", "eval", "state.index_of.rule: Input should be"),
        ("grid-ucb.json", "state.level", float("nan"), "state.level: expected a finite number"),
        ("grid-ucb.json", "state.level", -1, "state: the level is not the logarithm"),
        ("grid-ucb.json", "state.arms.2.item.total", -1, "arms[2].item: the total must be"),
        ("grid-thompson.json", "state.arms.0.rounds", 10**99, "arms[0]: the rounds must be at"),
        ("zoom-v.json", "state.refine.payoff", None, "state.refine: takes a payoff"),
        ("search-then-ucb.json", "state.searching", [], "state: must search or have a bandit"),
    ],
)
def test_an_inconsistent_state_is_refused_by_name(file, path, value, message):
    path = [int(step) if step.isdigit() else step for step in path.split(".")]
    with pytest.raises(InputError, match=r"^saved learner: ") as refusal:
        OnlineLearner.from_json(_changed(file, path, value))
    assert message in str(refusal.value)


def test_a_change_that_leaves_the_state_consistent_fails_the_checksum():
    assert OnlineLearner.from_json(_changed("zoom.json", ["remaining"], 7)).remaining == 7
    with pytest.raises(InputError, match="checksum: the state changed after it was saved"):
        OnlineLearner.from_json(_changed("zoom.json", ["remaining"], 7, sealed=False))


@pytest.mark.parametrize(
    "text", ["", "[]", "null", '{"format": 1', "[" * 99, {}, None, pickle.dumps(sys.exit)]
)
def test_what_is_no_state_is_refused(text):
    with pytest.raises(InputError, match=r"^saved learner: "):
        OnlineLearner.from_json(text)


_VALUES = st.sampled_from(
    [0, 1, -1, 3, 0.5, 1e-320, 1e300, 10**18, 10**99, None, True, [], {}, "x"]
) | st.sampled_from(["0/1", "1/1", "-1/2", "1/2", "1/3", "7/1", f"1/{10**400}", f"{10**99}/1"])


@settings(max_examples=2 * settings.default.max_examples)
@given(st.sampled_from([file for file in PLAYS if file.endswith(".json")]), _VALUES, st.data())
def test_a_state_with_any_value_changed_is_refused_or_goes_on(file, value, data):
    part, path = json.loads((STORED / file).read_text())["state"], ["state"]
    while isinstance(part, dict | list) and part:
        keys = list(part) if isinstance(part, dict) else range(len(part))
        path.append(data.draw(st.sampled_from(keys)))
        part = part[path[-1]]
    learner = None
    with suppress(InputError):
        learner = OnlineLearner.from_json(_changed(file, path, value))
    while learner and learner.remaining:
        rounds = min(learner.remaining, 400)
        assert 0 <= learner.ask() <= 1
        learner.tell(_outcome(learner.ask()) * rounds, rounds=rounds)
