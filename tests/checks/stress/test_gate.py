"""`bwmj stress` and `assert_regret`."""

import json
import os
import random
import shlex
import sys
from math import sqrt
from statistics import fmean
from xml.etree import ElementTree

import pytest
from built_in_program import Wrapped
from zoom_faults import FAULTS, LIMIT, planted

from bwmj_ref import InputError, run
from bwmj_ref.checks.stress.search import LEAST_BUDGET
from bwmj_ref.learners.grids import grid
from bwmj_ref.testing import assert_regret

QUICK = {"budget": LEAST_BUDGET, "workers": 1}
SOAK = pytest.mark.skipif(not os.environ.get("BWMJ_SOAK"), reason="takes minutes; see make soak")


class Gambler:
    """With one piece, action 0 loses nothing. It plays action 1 instead, with some `chance`."""

    chance = 1.0

    def __init__(self, horizon, payoff):
        self.play = float(random.random() < self.chance), horizon

    def ask(self):
        return self.play


def _stress(bwmj, *flags):
    return bwmj("stress", "--horizon", "1e5", "--learner", "rji-os", "--budget", 40, *flags)


def test_the_result_does_not_depend_on_the_workers_but_on_the_seed(bwmj):
    one, three = (_stress(bwmj, "--json", "--workers", count) for count in (1, 3))
    assert one == three._replace(err=one.err)
    assert "72 of 72 runs" in three.err
    other = _stress(bwmj, "--json", "--seed", 1, "--workers", 1)
    assert json.loads(other.out)["instance"] != json.loads(one.out)["instance"]


def test_worst_is_the_saved_instances_mean_on_fresh_seeds(bwmj):
    report = json.loads(_stress(bwmj, "--json", "--pieces", 3, "--worst", "worst.json").out)
    seeds = range(report["first_seed"], report["first_seed"] + len(report["runs"]))
    runs = [run("worst.json", 10**5, seed=seed) for seed in seeds]
    assert report["worst"] == pytest.approx(fmean(x.regret for x in runs) / sqrt(3 * 10**5))
    assert (report["verdict"], runs[0].size <= 3, seeds[0] > 40) == ("pass", True, True)


@pytest.mark.parametrize(
    ("flags", "code", "said", "tag"),
    [
        (["--max-regret", 2], 1, "FAIL: the learner loses more than 2·√(nT)", "failure"),
        (["--max-regret", 141], 0, "evidence and not proof", None),
        (["--max-regret", 142], 0, "The limit is trivial", "skipped"),
        ([], 0, "No limit was set", "skipped"),
    ],
)
def test_verdicts(bwmj, flags, code, said, tag):
    ran = _stress(bwmj, *flags, "--junit", "report.xml", "--worst", "worst.json", "--workers", 1)
    assert (ran.code, said in ran.out) == (code, True)
    [case] = ElementTree.parse("report.xml").iter("testcase")
    assert [child.tag for child in case] == [tag] * bool(tag)
    replay = next(line for line in ran.out.splitlines() if line.startswith("replay"))
    assert bwmj(*shlex.split(replay)[2:]).code == 0


def test_a_breakdown_fails_and_its_instance_is_saved(bwmj):
    code = """import sys
input(); print('{"type": "play", "action": 1, "rounds": 5}', flush=True); sys.exit(input())"""
    flags = "--horizon", 100, "--program", shlex.join([sys.executable, "-S", "-c", code])
    ran = bwmj("stress", *flags, "--worst", "worst.json", "--json", "--junit", "report.xml")
    report = json.loads(ran.out)
    assert (ran.code, report["verdict"], report["worst"]) == (1, "fail", None)
    again = bwmj("run", "worst.json", *flags, "--seed", report["first_seed"])
    assert report["diagnosis"].startswith("✗ crash")
    assert report["diagnosis"] in again.err
    assert "✗ crash" in ElementTree.parse("report.xml").find(".//failure").text
    assert "--timeout=9\n" in bwmj("stress", *flags, "--worst", "worst.json", "--timeout", 9).out


def test_a_factory_that_plays_as_a_built_in_gets_its_result():
    ours, theirs = (assert_regret(x, 100, 4, **QUICK) for x in ("zoom", Wrapped))
    assert (theirs["worst"], theirs["instance"]) == (ours["worst"], ours["instance"])


def test_a_limit_just_below_the_mean_takes_more_runs_and_says_so(capsys):
    worst = assert_regret(Gambler, 10**4, 100, 1, **QUICK)["worst"]
    with pytest.raises(AssertionError, match="the mean of 128 fresh seeds"):
        assert_regret(Gambler, 10**4, worst / 1.1, 1, **QUICK)
    capsys.readouterr()
    assert len(assert_regret(Gambler, 10**4, worst / 1.01, 1, **QUICK)["runs"]) == 256
    assert "256 runs could not show it" in capsys.readouterr().err


def test_lucky_noise_raises_no_alarm(monkeypatch):
    """No mean is above the limit of 20, but single runs, which the search picks, reach 100."""
    monkeypatch.setattr(Gambler, "chance", 0.2)
    reports = [assert_regret(Gambler, 10**4, 20, 1, seed=seed, **QUICK) for seed in range(5)]
    assert any(max(report["families"].values()) > 20 for report in reports)


def test_a_rare_disaster_fails(monkeypatch, tmp_path):
    monkeypatch.setattr(Gambler, "chance", 0.1)
    with pytest.raises(AssertionError, match="FAIL"):
        assert_regret(Gambler, 10**9, 10, 1, worst=tmp_path / "worst.json", **QUICK)
    assert run(tmp_path / "worst.json", 10).size == 1


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ([], "name the learner"),
        (["--learner", "zoom", "--pieces", 0], "pieces: must be"),
        (["--learner", "zoom", "--budget", 3], "budget: must be a whole number from 27 up"),
        (["--learner", "zoom", "--max-regret", "nan"], "not a finite number"),
        (["--learner", "zoom", "--max-regret", -1], "is negative"),
        (["--learner", "zoom", "--worst", "absent/worst.json"], "folder does not exist"),
        (["--learner", "zoom", "--worst", "worst.toml"], "saved as JSON"),
        (["--factory", "bwmj_ref:OnlineLearner"], "the largest horizon that fits is 200,000"),
    ],
)
def test_bad_input(bwmj, flags, said):
    ran = bwmj("stress", "--horizon", "1e9", *flags)
    assert (ran.code, ran.out, said in ran.err) == (2, "", True)


def test_assert_regret_refuses_bad_input_before_it_searches(tmp_path):
    with pytest.raises(InputError, match="its folder does not exist"):
        assert_regret("zoom", 10**18, 1, worst=tmp_path / "absent" / "worst.json")
    with pytest.raises(InputError, match="nothing would be checked"):
        assert_regret("zoom", 100, None)


def test_a_planted_fault_fails_at_the_documented_limit():
    with planted("Takes the payoff at a cell's right end"), pytest.raises(AssertionError):
        assert_regret("zoom", 10**5, LIMIT, **QUICK)


@SOAK
@pytest.mark.parametrize("fault", FAULTS)
def test_every_planted_fault_fails_at_the_documented_limit(fault):
    with planted(fault), pytest.raises(AssertionError, match="loses more than"):
        assert_regret("zoom", 10**9, LIMIT)


@SOAK
def test_zoom_passes_at_the_documented_limit():
    """`make bench ONLY=gate` tries 20 seeds."""
    assert assert_regret("zoom", 10**9, LIMIT)["worst"] > LIMIT / 2


@SOAK
def test_the_grid_loses_its_spacing():
    report = assert_regret("grid-kl-ucb", 10**9, 10**6)
    least = min(report["worst"], report["families"]["cliff"])
    assert least * sqrt(5 * 10**9) >= 0.8 * 10**9 / len(grid(10**9))
