"""`run` checks the lemmas of a user's learner on its epoch notes."""

import json
import sys
from functools import partial

import faults
import numpy
import pytest
from doubles import FORMS, Learner
from support import ROOT

from bwmj_ref import InputError, LearnerError, compare, run

EXAMPLE = f"{sys.executable} {ROOT / 'examples' / 'learner.py'}"
SILENT = faults.faulty(("self.outbox.append(note)", "pass"))
LATE = faults.faulty(("self.outbox.append(note)", "j > 4 and self.outbox.append(note)"))


class Mine:
    notes = "An attribute of this name is no method."

    def __init__(self, horizon, payoff):
        self.horizon = horizon

    def ask(self):
        return 1, self.horizon

    def tell(self, total):
        pass


@pytest.mark.parametrize(
    ("learner", "source", "horizon", "why"),
    [
        (Mine, "figure-1", 10**9, "it has no notes()"),
        (Mine, "lower-bound-4", 10**9, "it has no notes()"),
        (Learner, "figure-1", 900, "no epoch note, so perhaps no epoch finished."),
        (SILENT, "figure-1", 10**9, "no epoch note in the 740,340 rounds that a first epoch may"),
        (LATE, "figure-1", 10**9, "first note came only after the 740,340 rounds"),
        (Learner, "figure-2-price", 2**45 + 1, "not judged past T = 2**45"),
        ("grid-ucb", "figure-1", 10**4, "it has none"),
    ],
)
def test_a_run_says_when_it_checked_nothing(learner, source, horizon, why):
    report = run(source, horizon, learner=learner)
    assert (report.checked, report.violations, report.regret_bound) == (False, (), None)
    assert str(report).splitlines()[-1].startswith("No lemma was checked for ")
    assert why in str(report)
    assert "✓" not in str(report)


@pytest.mark.parametrize("feedback", ["random", "mean", "edge"])
@pytest.mark.parametrize(
    "form", [*FORMS.values(), {"reuse": "epoch"}, {"reuse": "always"}], ids=str
)
def test_a_right_learner_is_checked_and_raises_no_alarm(form, feedback):
    for source in ("figure-1", "figure-2-contract", "figure-2-price"):
        report = run(source, 10**8, learner=partial(Learner, **form), feedback=feedback)
        assert (report.checked, report.violations) == (True, ())
        if form.get("reuse") != "always":
            assert {lemma.verdict for lemma in report.lemmas.values()} == {"held"}


@pytest.mark.parametrize("cut", [None, "random", "rounds"])
def test_edge_puts_a_whole_batch_on_the_border(cut):
    report = run("figure-1", 6000, learner=partial(Learner, cut=cut), feedback="edge", record=True)
    [(_, _, *estimates)] = report.history[0].leaves
    errors = [abs(estimate - mean) for estimate, mean in zip(estimates, (0.2, 0.6), strict=True)]
    assert errors == pytest.approx([1 / 8, 1 / 8], abs=1e-6)
    assert 0 < report.lemmas["clean-event"].least_slack_in_delta < 1e-6


def test_old_samples_may_be_unclean_under_edge_and_that_is_no_fault():
    report = run("figure-1", 10**8, learner=partial(Learner, reuse="always"), feedback="edge")
    assert (report.lemmas["clean-event"].verdict, report.violations) == ("violated", ())
    assert "possible in a variant, and no fault" in str(report)


@pytest.mark.parametrize("learner", [Mine, SILENT])
def test_edge_is_refused_without_notes(learner):
    with pytest.raises(InputError, match=r"feedback: 'edge' .* epoch note"):
        run("figure-1", 10**9, learner=learner, feedback="edge")


@pytest.mark.parametrize("rule", faults.LEMMA_FAULTS)
def test_a_wrong_learner_is_named_and_the_run_goes_on(rule):
    learner = faults.faulty(faults.LEMMA_FAULTS[rule])
    flat = {"kind": "jumps", "pieces": [{"start": 0, "mean": 0.5}]}
    horizon = 10**4 if rule == "batch-size" else 10**8
    reports = [run(source, horizon, learner=learner) for source in ("figure-1", flat)]
    assert rule in [violation.lemma for report in reports for violation in report.violations]
    assert any(f"✗ {rule} fails in epoch " in str(report) for report in reports)
    assert json.dumps([report.to_json() for report in reports])


def test_an_estimate_from_part_of_a_batch_is_no_bad_luck():
    learner = faults.faulty(
        ("else [n]", "else [n - 10, 10]"),
        (faults.ADD, "total = (yield action, rounds) / rounds * n"),
    )
    for seed in range(5):
        report = run("figure-1", 10**12, learner=learner, seed=seed)
        assert "batch-size" in [violation.lemma for violation in report.violations]
        assert "bad luck" not in str(report)


def test_a_report_does_not_pass_our_batch_size_off_as_the_learners():
    text = str(run("figure-1", 10**7, learner=Learner))
    assert ("reference N" in text, "its batch sizes were not checked" in text) == (True, True)


def test_a_crash_names_the_lemma_that_broke_before_it():
    learner = faults.faulty((faults.NEED, "best"), ("j += 1", "j += 1\n            assert j < 7"))
    with pytest.raises(LearnerError, match="Before that, optimum-survives fails in epoch"):
        run("figure-1", 10**9, learner=learner)


def test_a_report_says_how_much_the_notes_left_unchecked():
    stuck = faults.faulty(("j += 1", "j += 1\n            if j == 3: yield 1.0, self.T"))
    assert "The last epoch, with 96% of the rounds" in str(run("figure-1", 10**7, learner=stuck))
    report = run("figure-1", 10**12, learner=stuck)
    assert [violation.lemma for violation in report.violations] == ["regret-bound", "epoch-ends"]
    assert "Checking stopped at the first fault" in str(report)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"epoch": 1}, "must return a list of dicts from notes"),
        (["epoch"], "must return a list of dicts from notes"),
        ([{"type": "Epoch"}], "gave a bad note: type"),
    ],
)
def test_notes_of_the_wrong_form_are_named(given, message):
    learner = type("Odd", (Learner,), {"notes": lambda self: Learner.notes(self) and given})
    with pytest.raises(LearnerError, match=f"✗ protocol: the learner {message}"):
        run("figure-1", 10**6, learner=learner)


def test_notes_may_hold_numpy_numbers():
    class WithNumpy(Learner):
        def notes(self):
            return [x | {"epoch": numpy.int64(x["epoch"])} for x in super().notes()] or None

        def tell(self, total):
            super().tell(numpy.float64(total))

    report = run("figure-1", 10**7, learner=WithNumpy)
    assert (report.checked, report.violations) == (True, ())


def test_compare_reads_no_notes():
    class Touchy(Learner):
        def notes(self):
            raise RuntimeError

    result = compare("figure-1", [10**5], [Touchy, "rji-os"], seeds=1, workers=1)
    assert result.regret["Touchy"][0].mean == pytest.approx(result.regret["rji-os"][0].mean)


@pytest.mark.parametrize("feedback", ["random", "edge"])
def test_a_programs_notes_are_checked_and_kept_in_its_trace(bwmj, feedback):
    flags = "--horizon", "1e8", "--feedback", feedback, "--trace", "t.jsonl", "--json"
    ran = bwmj("run", "figure-1", "--program", EXAMPLE, *flags)
    checked = bwmj("check", "t.jsonl", "--level", "lemmas", "--json")
    assert (ran.code, checked.code) == (0, 0)
    lemmas = json.loads(ran.out)["lemmas"]
    assert lemmas["optimum-estimate"]["checks"] == json.loads(ran.out)["epochs"] >= 6
    again = json.loads(checked.out)["cases"][0]["lemmas"]
    assert {k: x["checks"] for k, x in again.items()} == {k: x["checks"] for k, x in lemmas.items()}


def test_a_wrong_note_fails_the_command_and_its_trace(bwmj, tmp_path):
    (tmp_path / "wrong.py").write_text(faults.SOURCE.replace(*faults.LEMMA_FAULTS["protocol"]))
    ran = bwmj(
        "run", "figure-1", "--horizon", "1e6", "--factory", "wrong.py:Learner", "--trace", "t"
    )
    assert (ran.code, "✗ protocol fails in epoch 1" in ran.out) == (1, True)
    assert "✗ protocol" in bwmj("check", "t", "--level", "lemmas").out
