"""Programs and factories in `run` and `compare`."""

import json
import random
import shlex
import signal
import subprocess
import sys
from dataclasses import replace
from functools import partial

import numpy as np
import pytest
from built_in_program import Wrapped
from support import BWMJ, EXAMPLE, ROOT, heed_ctrl_c

from bwmj_ref import InputError, LearnerError, OnlineLearner, run
from bwmj_ref.learners.catalogue import LEARNERS

WRAPPER = ROOT / "tests" / "built_in_program.py"
THIRDS = {
    "kind": "jumps",
    "payoff": {"at_zero": "2/3", "at_one": "1/7"},
    "pieces": [{"start": 0, "values": ["1/3", "1/7"], "probabilities": ["1/2", "1/2"]}],
}


def python(code):
    return shlex.join([sys.executable, "-S", "-c", code])


class Steady:
    """Plays 1/2 in batches of `rounds`, and keeps what it is told."""

    def __init__(self, horizon, payoff, rounds=1, told=None):
        self.rounds, self.tell = rounds, ([] if told is None else told).append

    def ask(self):
        return 0.5, self.rounds


@pytest.mark.parametrize("name", LEARNERS)
def test_a_factory_that_plays_as_a_built_in_gets_its_regret(name):
    ours = run("figure-1", 10**4, seed=3, learner=name)
    theirs = run("figure-1", 10**4, seed=3, learner=partial(Wrapped, name=name))
    assert (theirs.regret, theirs.plays, theirs.learner) == (ours.regret, ours.plays, "Wrapped")
    assert (theirs.lemmas, theirs.regret_bound) == ({}, None)


def test_a_program_that_plays_as_a_built_in_gets_its_regret(bwmj):
    flags = "run", "figure-2-price", "--horizon", "1e7", "--seed", 5, "--json"
    program = shlex.join([sys.executable, str(WRAPPER), "zoom"])
    ours = json.loads(bwmj(*flags, "--learner", "zoom").out)
    theirs = json.loads(bwmj(*flags, "--program", program).out)
    assert (theirs["exact"], theirs["plays"]) == (ours["exact"], ours["plays"])


def test_a_program_in_doubles_is_traced_and_drawn(bwmj, tmp_path):
    program = shlex.join([*EXAMPLE, "$\\frac$"])  # Its name must not be read as a formula.
    flags = "--horizon", "1e9", "--trace", "run.jsonl", "--plot", "run.svg", "--json"
    report = json.loads(bwmj("run", "figure-1", "--program", program, *flags).out)
    assert report["regret"] == pytest.approx(float(run("figure-1", 10**9).regret), rel=1e-9)
    assert bwmj("check", "run.jsonl").code == 0
    assert (tmp_path / "run.svg").stat().st_size


def test_compare_takes_programs_and_factories(bwmj, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    program, factory = shlex.join([*EXAMPLE, "$\\frac$"]), f"{WRAPPER}:Wrapped"
    flags = "--horizons", "1e3,1e5", "--seeds", 2, "--learners", "rji-os,zoom", "--plot", "all.svg"
    ran = bwmj("compare", "figure-1", *flags, "--program", program, "--factory", factory, "--json")
    regret = json.loads(ran.out)["regret"]
    assert list(regret) == ["rji-os", "zoom", program, factory]
    assert regret[factory] == regret["zoom"]
    assert regret[program][1] == pytest.approx(regret["rji-os"][1])
    assert (tmp_path / "all.svg").stat().st_size


def test_a_program_gets_plain_numbers_and_stop_after_its_last_play(bwmj, tmp_path):
    (tmp_path / "thirds.json").write_text(json.dumps(THIRDS))
    code = """import sys
for line in sys.stdin:
    print(line, end="", file=open("heard", "a"))
    print('{"type": "play", "action": 0, "rounds": 5}', flush=True)"""
    assert bwmj("run", "thirds.json", "--horizon", 10, "--program", python(code)).code == 0
    start, feedback, stop = map(json.loads, (tmp_path / "heard").read_text().splitlines())
    assert start["payoff"] == {"at_zero": 2 / 3, "at_one": 1 / 7}
    assert (type(feedback["total"]), stop) == (float, {"type": "stop"})


@pytest.mark.parametrize("command", ["run", "compare"])
@pytest.mark.parametrize(
    ("code", "said"),
    [
        ("1/0", ["✗ crash: the learner exited with status 1", "ZeroDivisionError"]),
        ("input(); print('hello'); input()", ["✗ protocol", "belongs on standard error"]),
        ("""print('{"type": "play", "action": 2, "rounds": 1}')""", ["outside [0, 1]"]),
        ("input(); input()", ["✗ timeout", "raise --timeout"]),
    ],
)
def test_misbehaviour_gets_the_oracles_diagnosis(bwmj, command, code, said):
    flags = ["--horizon" + "s" * (command == "compare"), 100, "--program", python(code)]
    ran = bwmj(command, "figure-1", *flags, "--timeout", 0.2 if "✗ timeout" in said else 60)
    assert (ran.code, ran.out) == (1, "")
    assert [text for text in [*said, "T = 100", "seed 0"] if text not in ran.err] == []


def test_a_factory_that_crashes_raises_with_the_place():
    class Fragile(Steady):
        def ask(self):
            self.rounds += 1
            return 0.5, 12 // (4 - self.rounds)

    with pytest.raises(LearnerError, match=r"(?s)ZeroDivisionError.*play 2, up to round 18"):
        run("figure-1", 100, learner=Fragile)
    with pytest.raises(InputError, match="learner: expected a name, or a function"):
        run("figure-1", 100, learner=OnlineLearner(100))


@pytest.mark.parametrize(("rounds", "fits"), [(1, "1,000,000"), (10, "10,000,000")])
def test_a_long_run_without_batches_is_refused_at_once(rounds, fits):
    told = []
    with pytest.raises(InputError, match=f"the largest horizon that fits is {fits}\\."):
        run("figure-1", 10**9, learner=partial(Steady, rounds=rounds, told=told))
    assert len(told) < 1100


def test_the_largest_horizon_does_fit():
    assert run("figure-1", 2000, learner=Steady, max_plays=2000).plays == 2000
    with pytest.raises(InputError, match="fits is 2,000"):
        run("figure-1", 2001, learner=Steady, max_plays=2000)


def test_batches_that_start_late_are_not_refused_but_still_limited():
    factory = partial(Wrapped, name="grid-ucb")  # Its first 2,000 plays are of one round.
    with pytest.raises(InputError, match="4,000 plays took it only to round"):
        run("figure-1", 10**8, learner=factory, max_plays=4000)


def test_compare_refuses_before_it_runs_the_built_ins(bwmj):
    flags = "--horizons", "10,1e18", "--factory", "bwmj_ref:OnlineLearner", "--workers", 1
    ran = bwmj("compare", "figure-1", *flags)
    assert (ran.code, "largest horizon that fits" in ran.err) == (2, True)


def test_global_generators_follow_the_seed_and_are_put_back():
    class Gambler(Steady):
        def ask(self):
            return (random.random() + np.random.random()) / 2

    before = random.getstate(), np.random.get_state()[1].tolist()
    first, again, other = (run("figure-1", 9, seed=s, learner=Gambler) for s in (1, 1, 2))
    assert first == again != replace(other, seed=1)
    assert before == (random.getstate(), np.random.get_state()[1].tolist())


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (["--program", ""], "--program: is empty"),
        (["--program", "a 'b"], "No closing quotation"),
        (["--program", "./absent"], "cannot run './absent'"),
        (["--program", "a", "--learner", "zoom"], "give only one"),
        (["--program", "cat mine.py", "--trace", "mine.py"], "already in use"),
        (["--factory", "mine.py"], "expected FILE.py:NAME"),
        (["--factory", "mine.py:Absent"], "has no attribute 'Absent'"),
        (["--factory", "absent.py:Learner"], "No such file"),
        (["--factory", "mine.py:size"], "expected a name, or a function"),
        (["--factory", "bwmj_ref:OnlineLearner", "--feedback", "edge"], "a learner with lemmas"),
        (["--factory", "bwmj_ref:OnlineLearner", "--max-plays", 0], "--max-plays: must be"),
    ],
)
def test_bad_options(bwmj, tmp_path, monkeypatch, flags, said):
    monkeypatch.setattr(sys, "path", list(sys.path))
    (tmp_path / "mine.py").write_text("size = 3\nprint('imported')")
    ran = bwmj("run", "figure-1", "--horizon", 10, *flags)
    assert (ran.code, ran.out) == (2, "")
    assert said in ran.err


def test_ctrl_c_is_not_blamed_on_a_factory(tmp_path):
    (tmp_path / "slow.py").write_text(
        "import time\ndef make(*_):\n    print('ready', flush=True)\n    time.sleep(100)"
    )
    command = [*BWMJ, "run", "figure-1", "--horizon", "9", "--factory", "slow:make"]
    pipes = {"stderr": subprocess.PIPE, "text": True, "preexec_fn": heed_ctrl_c}
    with subprocess.Popen(command, cwd=tmp_path, **pipes) as process:
        assert process.stderr.readline() == "ready\n"
        process.send_signal(signal.SIGINT)
        assert process.stderr.read() == ""
    assert process.returncode == 130


def test_the_river_example_learns(monkeypatch):
    pytest.importorskip("river")
    monkeypatch.syspath_prepend(ROOT / "examples")
    from river_learner import RiverLearner

    early, late = (run("figure-1", t, learner=RiverLearner).regret / t for t in (100, 8000))
    assert late < early / 2
