"""Every lemma can fail: a fault planted in the algorithm makes it report a violation."""

import subprocess
import sys

import pytest
from support import q, span, steps

from bwmj_ref import run
from bwmj_ref.applications.hard_pair import HardPair
from bwmj_ref.learners import zoom, zoom_plus
from bwmj_ref.learners.pool import add
from bwmj_ref.lemmas import lower_bound, statements, zoom_claims, zoom_plus_claims
from bwmj_ref.lemmas.ledger import verdicts
from bwmj_ref.lemmas.monitor import RjiOsMonitor
from bwmj_ref.lemmas.zoom_monitor import ZoomMonitor
from bwmj_ref.model.actions import EVERYTHING, ONE_MINUS_ALPHA
from bwmj_ref.rji_os import epochs, find_jumps, learner
from bwmj_ref.rji_os.epochs import EpochResult
from bwmj_ref.rji_os.find_jumps import resume
from bwmj_ref.rji_os.optimistic_shrink import optimistic_shrink as shrink


def _threshold(factor):
    return epochs, "resume", lambda call, x, delta, tick: resume(call, x, delta * factor, tick)


def _margin(factor):
    return (
        epochs,
        "optimistic_shrink",
        lambda x, best, ell, d, *rest: shrink(x, best, ell, d * factor, *rest),
    )


def _drops_near_the_optimum(leaf, *rest):
    return (
        None if leaf.interval.left <= q(0.2) <= leaf.interval.right < 0.3 else shrink(leaf, *rest)
    )


def _halved_payoff(best, leaf, ell):
    return max(best, ell(leaf.interval.left) * leaf.left_estimate / 2)


FAULTS = {
    "clean-event": (
        learner,
        "batch_size",
        lambda horizon, epoch, _: 10**4 * epoch if epoch > 9 else 9,
    ),
    "leaf-is-flat": _threshold(3),
    "no-needless-split": _threshold(q("1/50")),
    "depth-bound": (find_jumps, "is_narrow", lambda i, tick: i.right - i.left <= tick / 4),
    "optimum-survives": (epochs, "optimistic_shrink", _drops_near_the_optimum),
    "optimum-estimate": (epochs, "improve", _halved_payoff),
    "survivors-near-optimal": _margin(4),
    "call-count": _threshold(-1),
    "regret-bound": _margin(20),
}


@pytest.mark.parametrize("name", [lemma.name for lemma in statements.LEMMAS])
def test_a_planted_fault_violates_its_lemma(name, monkeypatch):
    horizon = {"clean-event": 10**4, "call-count": 10**6, "no-needless-split": 10**6}.get(
        name, 10**9
    )
    assert run("figure-1", horizon).lemmas[name].verdict == "held"
    monkeypatch.setattr(*FAULTS[name])
    report = run("figure-1", horizon)
    violation = report.lemmas[name].violation
    assert report.lemmas[name].verdict == "violated"
    assert violation.left > violation.right
    assert f"{name} fails in epoch {violation.epoch:d} on [" in str(violation)
    assert (violation in report.violations) == (name != "clean-event")


def test_after_the_clean_event_fails_only_the_depth_bound_is_checked(monkeypatch):
    monkeypatch.setattr(*FAULTS["clean-event"])
    report = run("figure-1", 10**4)
    found = {name: lemma.verdict for name, lemma in report.lemmas.items()}
    assert (found.pop("clean-event"), found.pop("depth-bound")) == ("violated", "held")
    assert set(found.values()) == {"not-applicable"}
    assert report.lemmas["depth-bound"].checks > 10 * report.lemmas["call-count"].checks


def test_the_command_reports_a_violation(bwmj, monkeypatch):
    monkeypatch.setattr(*FAULTS["leaf-is-flat"])
    ran = bwmj("run", "figure-1", "--horizon", "1e9", "--feedback", "mean")
    assert ran.code == 1
    assert "✗ leaf-is-flat fails in epoch 2 on [0, 1]" in ran.out
    assert "but 0.4 > 0.375" in ran.out


def test_the_clean_event_is_luck_only_under_random_feedback(bwmj, monkeypatch):
    advance = epochs.advance
    monkeypatch.setattr(epochs, "advance", lambda state, x, tuning: advance(state, x / 2, tuning))
    lucky, faulty = (
        bwmj("run", "figure-1", "--horizon", "1e4", "--feedback", f) for f in ("random", "mean")
    )
    assert (lucky.code, "bad luck" in lucky.out) == (0, True)
    assert (faulty.code, "✗ clean-event fails" in faulty.out) == (1, True)


def test_checks_stay_on_under_optimisation():
    code = (
        "import bwmj_ref, bwmj_ref.rji_os.epochs as e; e.improve = lambda best, *_: best;"
        "print(bwmj_ref.run('figure-1', 1e9).lemmas['optimum-estimate'].verdict)"
    )
    assert subprocess.check_output([sys.executable, "-O", "-c", code], text=True) == "violated\n"


def _violation(monitor, name):
    found = verdicts(monitor.ledger)[name].violation
    return found and (found.epoch, found.interval, found.left, found.right)


@pytest.mark.parametrize(
    ("means", "survivors", "outside"),
    [
        ({0: 0}, [(0.5, 1), (0, 0.5)], None),
        ({0: 0}, [(0, 0.4), (0.5, 1)], ((0, 1), q(0.5))),
        ({0: 0.25, 0.5: 0.5}, [(0, 0.1), (0.2, 0.3), (0.5, 0.5), (0.7, 1)], None),
        ({0: 0.25, 0.5: 0.5}, [(0, 0.1), (0.2, 0.3), (0.55, 1)], ((0.5, 0.5), q(0.05))),
        ({0: 0.25, 0.5: 0.5}, [(0, 0.1), (0.2, 0.48), (0.55, 1)], ((0.5, 0.5), q(0.02))),
        ({0: 0.25, 0.5: 0.5}, [(0.1, 0.6), (0.8, 1)], ((0, 0), q(0.1))),
        ({0: 0.5}, [], ((0, 0), 1)),
    ],
)
def test_every_optimal_action_must_survive(means, survivors, outside):
    monitor = RjiOsMonitor(steps(means), 1000)
    monitor.check_epoch(EpochResult([], q(1), [span(*ends) for ends in survivors]))
    assert _violation(monitor, "optimum-survives") == (outside and (1, *outside, 0))


def test_the_count_of_live_intervals_and_the_whole_regret_are_checked():
    monitor = RjiOsMonitor(steps({0: 0.5}), 4)
    monitor.check_epoch(EpochResult([], q(1), [EVERYTHING] * 5))
    monitor.check_regret(q(99))
    assert _violation(monitor, "call-count") == (2, (0, 1), 5, 4)
    assert _violation(monitor, "regret-bound") == (2, (0, 1), 99, 4 * 4 + 2)


def test_calls_are_counted_afresh_in_each_epoch():
    monitor = RjiOsMonitor(steps({0: 0.5}), 2)
    for calls in (3, 5):
        for _ in range(calls):
            assert _violation(monitor, "call-count") is None
            monitor.check_call(span(0, 0.5), 1)
        monitor.check_epoch(EpochResult([], q(1), [EVERYTHING]))
    assert _violation(monitor, "call-count") == (2, (0, 0.5), 5, 4)


def test_survivors_are_not_judged_without_the_side_condition():
    monitor = RjiOsMonitor(steps({0: 0.5}), 1)
    monitor.check_epoch(EpochResult([], q(1), [EVERYTHING]))
    assert monitor.ledger["survivors-near-optimal"].checks == 0


def test_a_tolerance_widens_the_resolution_and_forgives_that_much():
    monitor = RjiOsMonitor(steps({0: 0.5}), 100, q(0.001))
    monitor.check_play(EVERYTHING, q(4.023))
    assert _violation(monitor, "regret-bound") is None
    monitor.check_play(EVERYTHING, q(4.0231))
    assert _violation(monitor, "regret-bound") == (1, (0, 1), q(4.0231), q(4.022))


def test_edge_totals():
    monitor = RjiOsMonitor(steps({0: 0.5}), 1000)
    totals = monitor.clean_totals(learner.rji_os(1000, ONE_MINUS_ALPHA), q(0.5))
    assert totals == (q(0.375) * 487, q(0.625) * 487)


@pytest.mark.parametrize(
    ("method", "fault"),
    [
        ("extra_cost", lambda real: lambda *a: real(*a) + q("1e-9")),
        ("success", lambda real: lambda pair, action, second: real(pair, action, False)),
    ],
)
def test_a_wrong_hard_instance_violates_the_lower_bound(method, fault, monkeypatch):
    monkeypatch.setattr(HardPair, method, fault(getattr(HardPair, method)))
    [violation] = run("lower-bound-5", 1000).violations
    assert violation.lemma == "lower-bound"
    assert violation.interval == (0, q("1/21"))


@pytest.mark.parametrize("second", [False, True])
def test_the_regions_of_both_hard_instances_are_checked(second, monkeypatch):
    real = HardPair.extra_cost
    monkeypatch.setattr(HardPair, "extra_cost", lambda pair, i, s: real(pair, i, s) + (s == second))
    assert run("lower-bound-5", 1000).lemmas["lower-bound"].verdict == "violated"


def test_a_wrong_divergence_violates_the_lower_bound(monkeypatch):
    monkeypatch.setattr(lower_bound, "divergence", lambda pair: (2, 1))
    assert run("lower-bound-5", 1000).violations[0].interval == (0, 1)


def _smallest_first(cell, payoff):
    return -payoff(cell.interval.left) * cell.upper


ZOOM_FAULTS = {
    "zoom-clean-event": ("kl_upper", lambda p, budget: p),
    "zoom-bounds-narrow": ("kl_lower", lambda p, budget: 0.0),
    "zoom-optimism": ("index", _smallest_first),
    "zoom-play-gap": ("should_split", lambda *_: False),
    "zoom-cells-per-scale": ("EAGERNESS", 100),
    "zoom-regret-bound": ("should_split", lambda *_: False),
}


@pytest.mark.parametrize("name", [lemma.name for lemma in zoom_claims.LEMMAS])
def test_a_planted_fault_violates_its_lemma_of_zoom(name, monkeypatch):
    assert run("figure-1", 10**9, learner="zoom").lemmas[name].verdict == "held"
    monkeypatch.setattr(zoom, *ZOOM_FAULTS[name])
    lemmas = run("figure-1", 10**9, learner="zoom").lemmas
    assert lemmas[name].verdict == "violated"
    if name == "zoom-clean-event":
        assert [x.verdict for x in lemmas.values()][1:] == ["held", *["not-applicable"] * 4]


def test_zooms_splits_are_counted_by_scale():
    monitor, state = ZoomMonitor(steps({0: 0.5}), 100), zoom.zoom(100, ONE_MINUS_ALPHA)
    cell = state.cells.top
    for ends in [(0, 0.5), *[(0, 0.25), (0.25, 0.5)] * 3]:
        assert _violation(monitor, "zoom-cells-per-scale") is None
        monitor.watch(state, q(0.5), q(0), zoom.Look(cell, cell._replace(interval=span(*ends))))
    assert _violation(monitor, "zoom-cells-per-scale") == (None, (0.25, 0.5), 6, 5)


def test_zooms_lower_bound_is_part_of_its_clean_event():
    monitor, state = ZoomMonitor(steps({0: 0.5}), 100), zoom.zoom(100, ONE_MINUS_ALPHA)
    monitor.watch(state, q(0.5), q(0), zoom.Look(state.cells.top._replace(lower=q(0.6)), None))
    assert _violation(monitor, "zoom-clean-event") == (None, (0, 1), q(0.6), q(0.5))


def test_zooms_first_play_and_a_split_far_from_any_jump_are_checked():
    monitor, state = ZoomMonitor(steps({0: 0.5}), 100), zoom.zoom(100, ONE_MINUS_ALPHA)
    cell = state.cells.top
    monitor.watch(state, q(0.5), q(2), zoom.Look(cell, cell._replace(interval=span(0.7, 0.8))))
    assert _violation(monitor, "zoom-play-gap") == (None, (0, 1), 2, q(1.26))
    assert _violation(monitor, "zoom-cells-per-scale") == (None, span(0.7, 0.8), q(0.8), q(0.5))


USUAL_RUN = "figure-1", 10**4
OTHER_RUNS = {
    "few-watched": ({"kind": "jumps", "pieces": [{"start": 0, "mean": 1}]}, 100),
    "regret-bound": ("figure-1", 10**8),
}
ZOOM_PLUS_FAULTS = [
    ("bounds-earned", zoom_plus, "upper_root", lambda p, budget: p),
    ("bounds-earned", zoom_plus, "lower_root", lambda p, budget: p),
    ("bounds-earned", zoom_plus, "windows", lambda cell: [EVERYTHING]),
    ("bounds-earned", zoom_plus, "add", lambda pool, b, m, x: add(pool, b, 2 * m, 2 * x)),
    ("bounds-earned", zoom_plus, "add", lambda pool, b, m, x: add(pool, b + q(0.01), m, x)),
    ("bounds-narrow", zoom_plus, "lower_root", lambda p, budget: q(0)),
    ("optimism", zoom, "index", _smallest_first),
    ("play-gap", zoom, "should_split", lambda *_: False),
    ("far-is-cheap", zoom, "EAGERNESS", 100),
    ("few-watched", zoom, "should_split", lambda *_: True),
    ("regret-bound", zoom, "should_split", lambda *_: False),
]


def test_each_lemma_of_zoom_plus_has_a_fault_and_holds_without_it():
    names = {f"zoom-plus-{name}" for name, *_ in ZOOM_PLUS_FAULTS}
    assert names == {lemma.name for lemma in zoom_plus_claims.LEMMAS}
    for source, horizon in (USUAL_RUN, *OTHER_RUNS.values()):
        assert run(source, horizon, learner="zoom-plus").violations == ()


@pytest.mark.parametrize(("name", "module", "part", "fault"), ZOOM_PLUS_FAULTS)
def test_a_planted_fault_violates_its_lemma_of_zoom_plus(name, module, part, fault, monkeypatch):
    monkeypatch.setattr(module, part, fault)
    report = run(*OTHER_RUNS.get(name, USUAL_RUN), learner="zoom-plus")
    assert f"zoom-plus-{name}" in [violation.lemma for violation in report.violations]
