"""Correct ports of `zoom-plus` pass, and faulty ones fail with their cause."""

import os
from bisect import bisect_left, bisect_right
from functools import partial
from math import ceil, log

import pytest
import zoom_ports as ports
from doubles import Learner as RjiOs

from bwmj_ref import InputError, OnlineLearner
from bwmj_ref.checks.oracle.zoom_plus.changes import CHANGES
from bwmj_ref.checks.oracle.zoom_plus.tiling import UNIT, Tiling
from bwmj_ref.model.actions import Payoff
from bwmj_ref.testing import assert_conforms, assert_loop_conforms

SOAK = bool(os.environ.get("BWMJ_SOAK"))
SHORT = ["ties-*", "horizon-*", "narrow-*"]
SOME = [*SHORT, "*-short", "gentlest-slope", "deepest-cell", "explore-*"]
conforms = partial(assert_conforms, algorithm="zoom-plus")


def report(learner, **options):
    with pytest.raises(AssertionError) as failure:
        conforms(learner, **options)
    return str(failure.value)


@pytest.mark.parametrize("name", [*ports.CLASSES, *ports.LOOPS])
def test_a_correct_port_passes_and_takes_every_branch(name):
    check = assert_conforms if name in ports.CLASSES else assert_loop_conforms
    port, cases = (ports.CLASSES | ports.LOOPS)[name], None if SOAK or name == "sloppy" else SOME
    result = check(port, algorithm="zoom-plus", explore=2000 if SOAK else 4, cases=cases)
    assert (result["algorithm"], result["not_reached"]) == ("zoom-plus", [])
    assert {case["outcome"] for case in result["cases"]} == {"pass"}


def test_the_live_learner_passes():
    result = conforms(partial(OnlineLearner, learner="zoom-plus"), cases=SHORT)
    assert {case["outcome"] for case in result["cases"]} == {"pass"}


def test_round_by_round_takes_every_branch_and_is_told_what_was_skipped():
    result = conforms(ports.RoundByRound, max_plays=None if SOAK else 5000)
    assert result["not_reached"] == []
    assert any(limit.endswith("cases skipped") for limit in result["not_tried"])


def test_round_by_round_is_caught_too():
    faulty = type("Faulty", (ports.RoundByRound,), {"block": lambda _, m: max(1, m // 8)})
    assert "fit a learner that plays ⌊m/8⌋ rounds" in report(faulty, cases=SHORT)


NAMED = {
    "has its windows to the left of b": {
        "windows": lambda _, b, w: [(b, b), (b - 2 * w, b), (b - 16 * w, b)]
    },
    "pools the windows for L′ too": {
        "lower": lambda self, b, w: max(self.bound(*x, 0) for x in self.windows(b, w))
    },
    "does not round the count": {"count": lambda _, rounds: rounds},
    "leaves D out of the level": {"level": lambda self, m: max(0.5, log(self.horizon / m))},
    "takes ℓ(b) for ℓ(a) in the index": {"index": lambda self, x: self.payoff(x["b"]) * x["U"]},
    "rounds a block's length up": {"block": lambda _, rounds: max(1, ceil(rounds / 4))},
}


@pytest.mark.parametrize("cause", NAMED)
def test_one_changed_step_is_named(cause):
    said = report(ports.changed(**NAMED[cause]), cases=SHORT)
    assert f"failing cases fit a learner that {cause}\n" in said


class Variant:
    def __init__(self, rule, horizon, ends):
        self.tiling = Tiling(horizon, Payoff(ends[0], ends[0] - ends[1]), rule)

    def ask(self):
        self.cell = self.tiling.take(self.tiling.choices()[0])
        return self.cell.right / UNIT, self.tiling.rule.block(self.cell.rounds)

    def tell(self, total):
        self.tiling.put(self.tiling.after(self.cell, total))


@pytest.mark.parametrize("change", list(CHANGES)[:: 1 if SOAK else 4])
def test_the_suite_catches_each_change_that_it_can_name(change):
    assert "\nFAIL as zoom-plus" in report(partial(Variant, CHANGES[change]), fail_fast=True)


@pytest.mark.parametrize("steps", [11, 24])
def test_a_coarse_port_is_told_so(steps):
    assert "fit a learner that has imprecise bounds" in report(ports.coarse(steps), cases=SHORT)


def test_a_fault_of_large_counts_is_not_put_down_to_precision():
    faulty = ports.changed(count=lambda self, rounds: ports.Plain.count(self, min(rounds, 2**31)))
    assert "imprecise" not in report(faulty, cases=["gentle*", *SHORT])


def test_a_fault_with_no_name_gets_the_numbers_and_no_guess():
    windows = lambda _, b, w: [(b, b), (b, b + 4 * w), (b, b + 16 * w)]  # noqa: E731
    said = report(ports.changed(windows=windows), cases=SHORT)
    assert "hint" not in said
    for shown in ("has the index ℓ(a)·U = ", " samples in the window [", ", M = ", " and β = "):
        assert shown in said


def _running_sums(self, start, stop, end):
    def so_far(key, side, action):
        return sum(self.cells[b][key] for b in self.actions[: side(self.actions, action)])

    if start == stop:
        return ports.Plain.bound(self, start, stop, end)
    rounds, total = (so_far(k, bisect_right, stop) - so_far(k, bisect_left, start) for k in "mx")
    count = self.count(rounds)
    return self.root(min(total / rounds, 1), self.level(count) / count, end)


def _first_64(self, b, w):
    last = self.actions[bisect_left(self.actions, b) :][:64][-1]
    return [(b, min(stop, last)) for _, stop in ports.Plain.windows(self, b, w)]


RARE = {
    "collapse-late": {"bound": _running_sums},
    "collapse-early": {"windows": _first_64},
    "fine-neighbours": {
        "windows": lambda _, b, w: [(b, b), (b, b + 2 * w + 1e-9), (b, b + 16 * w + 1e-9)]
    },
    "gentlest-slope": {"count": lambda self, m: m if m >> 35 else ports.Plain.count(self, m)},
}


@pytest.mark.parametrize("case", RARE)
def test_a_rare_fault_has_its_case(case):
    assert "\nFAIL as zoom-plus" in report(ports.changed(**RARE[case]), cases=[case])


RULES = {
    "cell-is-halved": {"should_halve": lambda *_: False},
    "cell-stays-whole": {"should_halve": lambda _, cell: cell["m"] > 3},
    "largest-index": {"take": lambda self: self.cells[self.actions[0]]},
    "block-size": {"block": lambda _, rounds: rounds + 1},
    "plays-right-end": {"ask": lambda self: (ports.Plain.ask(self)[0] * 0.9, 1)},
}


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_can_be_broken(rule):
    assert f"✗ {rule}: play" in report(ports.changed(**RULES[rule]), cases=["ties-steady"])


def test_a_learner_of_the_other_algorithm_is_told_which_to_name():
    assert "so pass --algorithm rji-os" in report(RjiOs, fail_fast=True, cases=["ties-*"])
    said = report(ports.Plain, algorithm="rji-os", cases=["horizon-*"])
    assert "so pass --algorithm zoom-plus" in said
    assert "so pass --algorithm zoom-plus" in report(
        ports.Plain, algorithm="rji-os", fail_fast=True
    )


def test_a_faulty_port_is_not_sent_to_the_other_algorithm():
    assert "--algorithm" not in report(ports.changed(**RULES["block-size"]), cases=SHORT)


@pytest.mark.parametrize(
    ("options", "error"),
    [({"level": "exact"}, "only at level steps"), ({"algorithm": "zoom"}, "algorithm: ")],
)
def test_what_cannot_be_judged_is_refused(options, error):
    with pytest.raises(InputError, match=error):
        conforms(ports.Plain, **options)
