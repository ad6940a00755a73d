"""A run as Python sees it: its history, its tables, its text and its picture."""

import json
import math
import pickle
from fractions import Fraction
from functools import partial
from pathlib import Path

import doubles
import pandas
import pytest

import bwmj_ref
from bwmj_ref import Block, InputError, Play, compare, load, reference, run

MARKET = {"kind": "posted-price", "valuations": [20, 80], "probabilities": [0.7, 0.3]}


class Stubborn:
    def __init__(self, horizon, payoff, action=1):
        self.play = action, horizon // 4

    def ask(self):
        return self.play

    def tell(self, total):
        pass


@pytest.mark.parametrize("feedback", ["random", "edge"])
@pytest.mark.parametrize("source", ["figure-1", MARKET])
def test_the_history_replays_through_the_pure_functions(source, feedback):
    horizon, payoff = 10**9, load(source).payoff
    report = run(source, horizon, feedback=feedback, record=True)
    *finished, last = report.history
    live = [(0, 1)]
    for number, epoch in enumerate(finished, 1):
        plays = iter(epoch.plays)

        def estimate(action, plays=plays, number=number):
            play, batch = next(plays), reference.batch_size(horizon, number)
            assert (play.action, play.rounds) == (action, batch)
            return play.total / batch

        searches = (reference.find_jumps(*ends, epoch.delta, horizon, estimate) for ends in live)
        assert [leaf for leaves in searches for leaf in leaves] == list(epoch.leaves)
        assert next(plays, None) is None
        given = epoch.optimum_estimate, epoch.delta, horizon, payoff
        live = [kept for leaf in epoch.leaves if (kept := reference.shrink(*leaf, *given))]
        assert (live, epoch.delta) == (list(epoch.survivors), Fraction(1, 2**number))
    assert len(finished) == report.epochs >= 7
    assert (last.leaves, last.optimum_estimate, last.plays[-1].total) == ((), None, None)
    assert sum(play.rounds for epoch in report.history for play in epoch.plays) == horizon
    assert report == run(source, horizon, feedback=feedback)


def test_a_run_that_ends_with_an_epoch_has_no_unfinished_one():
    assert [len(epoch.leaves) for epoch in run("figure-1", 970, record=True).history] == [1]
    assert [len(epoch.leaves) for epoch in run("figure-1", 969, record=True).history] == [0]


@pytest.mark.parametrize("learner", ["zoom", "zoom-plus"])
def test_the_blocks_add_up_to_the_regret(learner):
    problem, report = load(MARKET), run(MARKET, 10**5, learner=learner, record=True)
    gaps = ((problem.optimum - problem.reward(x.action)) * x.rounds for x in report.history)
    assert sum(gaps) == report.regret
    assert all(type(x) is Block and x.left < x.right == x.action for x in report.history)
    assert report.history[0].upper - report.history[0].lower < 1  # The bounds after the block.
    assert list(report.columns("plays")) == list(Block._fields)


def test_any_other_learner_has_plays():
    report = run("figure-1", 8, learner=Stubborn, feedback="mean", record=True)
    assert report.history == (Play(1, 2, 2 * load("figure-1").mean(1)),) * 4
    assert pandas.DataFrame(report.columns("plays")).shape == (4, 3)
    assert pandas.DataFrame(report.columns("leaves")).shape == (0, 6)


def test_the_notes_of_a_users_learner_give_the_same_history():
    ours, theirs = (
        run("figure-1", 10**8, record=True, learner=x) for x in ("rji-os", doubles.Learner)
    )
    for table in ("epochs", "plays", "leaves", "survivors"):
        frames = (pandas.DataFrame(report.columns(table)) for report in (ours, theirs))
        pandas.testing.assert_frame_equal(*frames)


def test_the_columns_are_floats_and_counts():
    report = run(MARKET, 10**18, record=True)
    epochs, plays = (pandas.DataFrame(report.columns(table)) for table in ("epochs", "plays"))
    assert epochs.rounds.sum() == plays.rounds.sum() == 10**18
    assert epochs.regret.sum() == pytest.approx(float(report.regret))
    assert plays.groupby("epoch").size().tolist() == epochs.plays.tolist()
    assert math.isnan(plays.total.iloc[-1])
    survivors = pandas.DataFrame(report.columns("survivors"))
    assert survivors.dtypes.astype(str).tolist() == ["int64", "float64", "float64", "float64"]
    assert tuple(survivors.iloc[-1, 2:]) == tuple(map(float, report.history[-2].survivors[-1]))


def test_what_needs_a_record_says_so():
    report = run("figure-1", 10**4)
    for needs in (lambda: report.history, report.plot, partial(report.columns, "plays")):
        with pytest.raises(InputError, match="pass record=True"):
            needs()
    with pytest.raises(InputError, match="table: 'blocks' is not one of epochs, plays, "):
        report.columns("blocks")


def test_least_slack_in_delta_is_the_least_over_the_epochs():
    report, optimum = run("figure-1", 10**9, record=True), load("figure-1").optimum
    slacks = [
        (x.optimum_estimate - optimum + 7 * x.delta / 4 + Fraction(1, 10**9), x.delta)
        for x in report.history[:-1]
    ]
    lemma = report.lemmas["optimum-estimate"]
    assert lemma.least_slack_in_delta == min(slack / delta for slack, delta in slacks)
    assert lemma.least_slack_in_delta < lemma.least_slack / min(slacks)[1]  # Of another epoch.
    assert report.lemmas["depth-bound"].least_slack_in_delta is None


def test_python_prints_and_draws_what_the_commands_do(bwmj):
    Path("market.json").write_text(json.dumps(MARKET))
    report = run(MARKET, 10**6, record=True)
    ran = bwmj("run", "market.json", "--horizon", "1e6", "--plot", "command.png")
    assert ran.out == f"{report}\n" == f"{report!r}\n" == f"{pickle.loads(pickle.dumps(report))}\n"
    figure = report.plot("python.png")
    assert Path("python.png").read_bytes() == Path("command.png").read_bytes()
    assert figure._repr_png_().startswith(b"\x89PNG")

    result = compare(MARKET, horizons=[1e6, 10**4], learners=["zoom", "rji-os"], seeds=3, seed=2)
    flags = "--horizons", "1e4,1e6", "--learners", "zoom,rji-os", "--seeds", 3, "--seed", 2
    assert bwmj("compare", "market.json", *flags, "--plot", "command.png").out == f"{result!r}\n"
    assert json.loads(bwmj("compare", "market.json", *flags, "--json").out) == result.to_json()
    result.plot("python.png", "market.json")
    assert Path("python.png").read_bytes() == Path("command.png").read_bytes()


def test_a_problem_shows_its_pieces():
    problem = load(MARKET)
    assert problem.pieces == ((0, Fraction(3, 10)), (Fraction(3, 4), 1))
    assert repr(problem).splitlines()[1] == "optimum   24 a round, at price 80"
    assert repr(problem).splitlines()[-1].split() == ["0.75", "20", "1", "20"]
    assert repr(load("lower-bound-30", 10**6)).endswith("\nand 10 more")


def test_compare_keeps_learners_of_one_name_apart():
    learners = [partial(Stubborn, action=action) for action in (1, 0.2)]
    frame = pandas.DataFrame(compare("figure-1", [8], learners, seeds=1).columns())
    assert frame[["learner", "mean"]].values.tolist() == [["Stubborn", 3.2], ["Stubborn (2)", 0]]
    assert list(compare("figure-1", [8], {"a": Stubborn, "b": "zoom"}, seeds=1).regret) == [
        "a",
        "b",
    ]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"horizons": 10**4}, "horizons: expected a list, got '10000'"),
        ({"horizons": []}, "horizons: is empty"),
        ({"learners": "zoom"}, "learners: expected a list"),
        ({"learners": ["zom"]}, "learner: 'zom' is not one of"),
        ({"seeds": 0}, "seeds: "),
    ],
)
def test_compare_names_bad_input(keywords, message):
    with pytest.raises(InputError, match=message):
        bwmj_ref.compare("figure-1", **keywords)
