"""`bwmj check` on tables with a row for each round or batch."""

import json
import os
import tracemalloc
from pathlib import Path
from random import Random

import pytest
from doubles import Learner
from faults import FAULTS, faulty
from numpy.random import default_rng

from bwmj_ref import load
from bwmj_ref.checks.oracle.recordings.check import CheckOptions, check_file


def write_log(path, horizon, rows, show=repr, learner=Learner, problem="figure-1", **options):
    problem, dice = load(problem), Random(1)
    subject, lines = (
        learner(horizon, tuple(map(float, problem.payoff)), **options),
        ["action,feedback"],
    )
    while len(lines) <= rows:
        action, rounds = subject.ask()
        mean, text = float(problem.mean(action)), show(action)
        outcomes = [int(dice.random() < mean) for _ in range(min(rounds, rows + 1 - len(lines)))]
        lines += [f"{text},{x}" for x in outcomes]
        subject.tell(sum(outcomes))
    Path(path).write_text("\n".join(lines) + "\n")


STEEP = {"kind": "jumps", "pieces": [{"start": 0, "mean": 0.05}, {"start": 0.3, "mean": 0.95}]}


def write_batches(path, horizon, row, header="action,rounds,feedback", problem=STEEP, **options):
    """`row` gives the line for an action, its rounds and their total."""
    problem, generator = load(problem), default_rng(1)
    learner, lines = Learner(horizon, tuple(map(float, problem.payoff)), **options), [header]
    while horizon > 0:
        action, rounds = learner.ask()
        total = int(generator.binomial(rounds, float(problem.mean(action))))
        lines.append(row(action, rounds, total))
        learner.tell(total)
        horizon -= rounds
    Path(path).write_text("\n".join(lines) + "\n")


@pytest.mark.parametrize(
    ("header", "row", "flags"),
    [
        ("action,rounds,feedback", "{0!r},{1},{2}", []),
        ("Action;Total;Rounds", "{0!r};{2};{1:,}", []),
        ("action,n,sales", "{0!r},{1},{2}", ["--rounds-column=n", "--feedback-column=sales"]),
        ("action,rounds,feedback", "{0!r},{1},{3!r}", ["--means"]),
    ],
)
def test_a_table_may_have_a_row_per_batch(bwmj, header, row, flags):
    write_batches("log.csv", 10**9, lambda a, n, x: row.format(a, n, x, x / n), header)
    report = json.loads(bwmj("check", "log.csv", "--horizon", "1e9", "--json", *flags).out)
    assert (report["verdict"], report["partial"]) == ("pass", False)
    lines = Path("log.csv").read_text().splitlines(keepends=True)
    Path("log.csv").write_text("".join(lines[:40] + lines[42:]))
    assert bwmj("check", "log.csv", "--horizon", "1e9", *flags).code == 1


@pytest.mark.parametrize("counter", ["1", "1000000"])
def test_a_column_called_rounds_need_not_mean_batches(bwmj, counter):
    Path("log.csv").write_text(f"rounds,action,feedback\n{counter},0,1\n2,0,0\n3,0,1\n")
    report = json.loads(bwmj("check", "log.csv", "--horizon", "1e6", "--json").out)
    assert (report["verdict"], report["cases"][0]["rounds"]) == ("pass", 3)


@pytest.mark.parametrize(
    ("rows", "code", "cause"),
    [
        ("0,929,400\n1,929,\n", 0, "partial"),
        ("0,929,\n1,929,400\n", 2, "row 2: only the last batch may lack its feedback"),
        ("0,929,930\n", 2, "row 2, column 'feedback': '930' is outside [0, 929]"),
        ("0,929,400\n1,9.5,4\n", 2, "row 3, column 'rounds': must be a whole number"),
    ],
)
def test_a_broken_table_of_batches(bwmj, rows, code, cause):
    Path("log.csv").write_text("action,rounds,feedback\n" + rows)
    ran = bwmj("check", "log.csv", "--horizon", "1e6")
    assert (ran.code, cause in ran.out + ran.err) == (code, True)


MIX_UPS = {
    "look like prices": lambda a, x: (1 - a, x),
    "may be prices or bids": lambda a, x: (0.8 * (1 - a), x),
    "looks like rewards": lambda a, x: (a, (1 - a) * x),
    "prices for α and rewards for outcomes": lambda a, x: (1 - a, (1 - a) * x),
}


@pytest.mark.parametrize("problem", [STEEP, "figure-1"], ids=["steep", "figure-1"])
@pytest.mark.parametrize("cause", MIX_UPS)
def test_a_mixed_up_log_is_told_the_cause(bwmj, cause, problem):
    def row(action, rounds, total):
        return "{0!r},{2},{1!r}".format(*MIX_UPS[cause](action, total), rounds)

    write_batches("log.csv", 10**7, row, problem=problem)
    ran = bwmj("check", "log.csv", "--horizon", "1e7")
    assert (ran.code, cause in ran.out) == (1, True)


@pytest.mark.parametrize("cause", ["look like prices", "looks like rewards"])
def test_so_is_one_with_a_row_per_round(bwmj, cause):
    write_log("log.csv", 10**4, 6000, problem=STEEP)
    rows = (map(float, line.split(",")) for line in Path("log.csv").read_text().split()[1:])
    lines = ["{!r},{:.4g}".format(*MIX_UPS[cause](*row)) for row in rows]
    Path("log.csv").write_text("\n".join(["action,feedback", *lines]))
    assert cause in bwmj("check", "log.csv", "--horizon", "1e4").out


def test_and_one_that_holds_means_for_totals(bwmj):
    write_batches("log.csv", 10**6, lambda a, n, x: f"{a!r},{n},{x / n!r}")
    assert "needs --means" in bwmj("check", "log.csv", "--horizon", "1e6").out


@pytest.mark.parametrize("fault", ["constant-2", "floor", "lower-half-only", "split-reversed"])
def test_a_faulty_learner_is_not_excused_as_a_mix_up(bwmj, fault):
    write_log("log.csv", 10**4, 6000, learner=faulty(FAULTS[fault]), problem=STEEP)
    ran = bwmj("check", "log.csv", "--horizon", "1e4")
    assert (ran.code, "look" in ran.out or "prices" in ran.out) == (1, False)


def test_a_table_is_judged_like_a_trace(bwmj):
    write_log("log.csv", 10**4, 10**4, problem=STEEP)
    for level in ("steps", "exact"):
        assert bwmj("check", "log.csv", "--horizon", "1e4", "--level", level).code == 0
    write_log("log.csv", 10**4, 10**4, learner=faulty(FAULTS["floor"]))
    ran = bwmj("check", "log.csv", "--horizon", "1e4")
    assert ran.code == 1
    assert "batch-size" in ran.out
    assert "row 635" in ran.out
    write_log("log.csv", 10**5, 2000)
    assert "check that --horizon" in bwmj("check", "log.csv", "--horizon", "1e4").out
    assert "pass --horizon" in bwmj("check", "log.csv").err


@pytest.mark.parametrize("order", ["depth", "right", "breadth"])
@pytest.mark.parametrize("digits", [2, 4])
def test_rounded_actions_get_a_diagnosis_and_a_flag(bwmj, digits, order):
    write_batches("log.csv", 10**5, lambda a, n, x: f"{a:.{digits}f},{n},{x}", order=order)
    ran = bwmj("check", "log.csv", "--horizon", "1e5")
    assert ran.code == 2
    assert f"pass --action-digits {digits}" in ran.err
    # At two digits only the depth-first orders can be followed, and the rest is inconclusive.
    code = 3 if (digits, order) == (2, "breadth") else 0
    assert bwmj("check", "log.csv", "--horizon", "1e5", "--action-digits", digits).code == code


def test_the_flag_still_catches_a_wrong_algorithm(bwmj):
    wrong = faulty(FAULTS["lower-half-only"])
    write_log("log.csv", 10**5, 8000, "{:.3f}".format, wrong, STEEP)
    assert bwmj("check", "log.csv", "--horizon", "1e5", "--action-digits", 3).code == 1


def test_a_log_in_prices(bwmj):
    market = {"kind": "posted-price", "valuations": [20, 80], "probabilities": [0.9, 0.1]}
    Path("market.json").write_text(json.dumps(market))
    write_log("log.csv", 10**5, 15_000, lambda a: f"${80 * (1 - a):.2f}", problem=market)
    flags = ["log.csv", "--horizon", "1e5", "--instance", "market.json"]
    assert "--user-units" in bwmj("check", *flags).err
    assert bwmj("check", *flags, "--user-units", "--action-digits", 2).code == 0


@pytest.mark.parametrize("form", ["table", "trace"])
def test_more_rows_take_the_same_memory(tmp_path, form):
    def peak(rows):
        path = tmp_path / "log"
        write_log(path, 10**9, rows)
        if form == "trace":
            start = '{"type": "start", "horizon": 1e9, "payoff": {"at_zero": 1, "at_one": 0}}\n'
            turn = '{{"type": "play", "action": {}, "rounds": 1}}\n'
            turn += '{{"type": "feedback", "total": {}}}\n'
            path.write_text(
                start
                + "".join(turn.format(*row.split(",")) for row in path.read_text().split()[1:])
            )
        tracemalloc.start()
        [case] = check_file(path, CheckOptions(horizon=10**9)).cases
        used = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert (case.outcome, case.rounds) == ("pass", rows)
        return used

    peak(10)
    rows = 20_000 if form == "table" else 1000  # Enough to fill the read buffer.
    assert peak((10 if os.environ.get("BWMJ_SOAK") else 3) * rows) < 1.2 * peak(rows)
