"""The lemmas hold on generated runs, and the generated runs reach every branch."""

from collections import Counter
from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import find, given, settings
from hypothesis import strategies as st

from bwmj_ref import load, run
from bwmj_ref.checks.oracle.branches import BRANCHES, branches_of
from bwmj_ref.lemmas.ledger import verdicts
from bwmj_ref.lemmas.monitor import RjiOsMonitor
from bwmj_ref.model.numbers import as_fraction, ratio
from bwmj_ref.rji_os.learner import rji_os
from bwmj_ref.simulation.checked_run import checked_run
from bwmj_ref.simulation.entrants import built_in_entrant
from bwmj_ref.simulation.loop import turns
from bwmj_ref.testing.strategies import clean_estimates, horizons, instances, jumps_instances


@pytest.mark.parametrize("feedback", ["random", "edge"])
def test_every_lemma_holds_and_every_branch_is_reached(feedback):
    seen = Counter()

    def count(turn):
        seen.update(branches_of(turn.record.played) if turn.record else ["cut short"])

    @settings(max_examples=max(500, settings.default.max_examples))
    @given(instances(), horizons(), st.integers(0, 2**32))
    def check(document, horizon, seed):
        report = checked_run(
            load(document), horizon, seed, feedback, built_in_entrant("rji-os"), [count]
        )
        assert report.violations == ()
        if feedback == "edge":
            assert report.lemmas["clean-event"].verdict != "violated"
        seen.update(name for name, lemma in report.lemmas.items() if lemma.verdict == "held")
        seen["15 epochs"] += report.epochs >= 15

    check()
    # Cutting a wide leaf down to 1/T takes solved feedback, which the next test has.
    wanted = {*BRANCHES, *run("figure-1", 1).lemmas, "cut short", "15 epochs"} - {"cut-to-narrow"}
    assert {name for name in wanted if seen[name] < 5} == set()


def test_every_lemma_holds_on_clean_feedback_aimed_at_the_thresholds():
    seen = Counter()

    @given(instances().filter(lambda x: load(x).size > 1), st.integers(10**6, 10**10), st.data())
    def check(document, horizon, data):
        instance = load(document).instance
        monitor, draws = RjiOsMonitor(instance, horizon), iter(range(150))

        def feedback(learner, piece, rounds):
            if next(draws, None) is None:
                return piece.mean * rounds
            (_, delta, tick, ell), (call, _), _ = learner.state
            aims = [] if call.left_estimate is None else [call.left_estimate + delta]
            if ell(call.interval.left) > 0:
                aims.append((instance.optimum - 2 * delta - 2 * tick) / ell(call.interval.left))
            clean = clean_estimates(
                *map(as_fraction, (piece.mean, delta)), tuple(map(as_fraction, aims))
            )
            estimate = ratio(data.draw(clean))
            seen["on a threshold"] += estimate in aims
            return estimate * rounds

        for turn in turns(rji_os(horizon, instance.payoff), instance, horizon, feedback):
            monitor.watch(turn.learner, turn.mean, turn.gap, turn.record)
        assert "violated" not in {lemma.verdict for lemma in verdicts(monitor.ledger).values()}

    check()
    assert seen["on a threshold"] >= 10


@given(st.integers(10**8, 10**18), st.integers(0, 2), st.booleans())
def test_every_lemma_holds_when_a_leaf_is_cut_to_a_point_or_a_sliver(horizon, ticks, high):
    top, seen = Fraction(1) if high else Fraction(7, 8), set()
    low = (top / 2 - Fraction(1, 4) - Fraction(2, horizon)) / (1 - Fraction(ticks, 2 * horizon))
    pieces = [{"start": 0, "mean": low}, {"start": 0.5, "mean": top}]
    note = [lambda turn: seen.update(branches_of(turn.record.played) if turn.record else ())]
    report = checked_run(
        load({"kind": "jumps", "pieces": pieces}),
        horizon,
        0,
        "mean",
        built_in_entrant("rji-os"),
        note,
    )
    assert {lemma.verdict for lemma in report.lemmas.values()} == {"held"}
    assert "cut-to-narrow" in seen


def _gaps(values):
    return [b - a for a, b in pairwise(values)]


@pytest.mark.parametrize(
    "corner",
    [
        lambda i: len(i.pieces) == 1,
        lambda i: len(i.pieces) > 1 and i.pieces[-1].mean == 0,
        lambda i: i.size > 1 and i.starts[-1] == 1,
        lambda i: i.size > 1 and i.starts[1] == 0.25,
        lambda i: any(gap < 1e-18 for gap in _gaps(i.starts)),
        lambda i: any(0 < gap < 1e-12 for gap in _gaps([piece.mean for piece in i.pieces])),
        lambda i: len(i.optimal) > 2,
    ],
    ids=["one piece", "all zero", "at the end", "dyadic", "crowded", "tiny gap", "ties"],
)
def test_the_strategies_reach_the_corners(corner):
    quick = settings(max_examples=5000, phases=["generate"])
    assert find(jumps_instances(), lambda document: corner(load(document).instance), settings=quick)


@pytest.mark.parametrize("horizon", [1, 10**18])
def test_the_horizons_reach_both_ends(horizon):
    quick = settings(max_examples=5000, phases=["generate"])
    assert find(horizons(), lambda t: t == horizon, settings=quick) == horizon


def test_the_same_seed_gives_the_same_run():
    for feedback in ("random", "edge"):
        first, again, other = (
            run("figure-2-contract", 1e9, seed=s, feedback=feedback) for s in (7, 7, 8)
        )
        assert first == again
        assert first.regret != other.regret


def test_edge_feedback_is_on_the_border():
    assert run("figure-1", 1e9, feedback="edge").lemmas["clean-event"].least_slack == 0


def test_a_bound_above_what_can_be_lost_is_trivial():
    assert run("figure-1", 1e6).bound_is_trivial
    assert not run("figure-1", 1e12).bound_is_trivial
