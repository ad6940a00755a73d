"""The checkers, checked: against a separate acceptor, across containers, and level against level.

Every test goes through `bwmj check`, on seeded runs. `make soak` uses forty times as many.
"""

import gzip
import io
import json
import os
from collections import Counter
from fractions import Fraction
from pathlib import Path

import openpyxl
import pytest
from acceptor import accepts, size
from runs import EDITS, Run, edited_run, valid_run

SCALE = 40 if os.environ.get("BWMJ_SOAK") else 1
SEEDS = range(60 * SCALE)


def judged(bwmj, runs, level):
    Path("runs.jsonl").write_text("".join(run.trace() for run in runs))
    cases = json.loads(bwmj("check", "runs.jsonl", "--level", level, "--json").out)["cases"]
    assert len(cases) == len(runs)
    return cases


def has_a_tie(run):
    """Whether two batches differ by exactly Δ. Level `steps` then allows either branch."""
    totals = {(rounds, total) for _, rounds, total in run.plays}
    sizes = {size(run.horizon, epoch): epoch for epoch in range(1, 16)}
    return any((n, x + Fraction(n, 2 ** sizes[n])) in totals for n, x in totals if n in sizes)


@pytest.mark.parametrize("edit", [None, *EDITS])
def test_the_judges_agree_with_the_acceptor(bwmj, edit):
    runs = [valid_run(seed) for seed in SEEDS]
    runs = (
        [edited_run(run, edit, f"{edit} {seed}") for seed, run in enumerate(runs)] if edit else runs
    )
    exact, steps = (judged(bwmj, runs, level) for level in ("exact", "steps"))
    seen = Counter()
    for seed, run in enumerate(runs):
        in_order, in_any = (accepts(run.plays, run.horizon, run.ell, x) for x in (True, False))
        verdicts = exact[seed]["outcome"], steps[seed]["outcome"]
        expected = tuple("pass" if accepted else "fail" for accepted in (in_order, in_any))
        assert verdicts == expected or (verdicts == ("fail", "pass") and has_a_tie(run)), seed
        seen[expected] += 1
    # So a pass at `exact` is one at `steps`. Each of the three other pairs must have come up.
    assert seen["pass", "pass"]
    assert seen["fail", "pass"]
    assert (seen["fail", "fail"] > len(runs) / 5) if edit else (seen["fail", "fail"] == 0)


def test_a_pass_at_steps_is_one_at_lemmas_given_true_notes(bwmj):
    runs = [valid_run(seed, longest=400) for seed in range(150 * SCALE)]
    runs = [run for run in runs if min(run.notes, default=len(run.plays)) < len(run.plays)]
    steps, lemmas = (judged(bwmj, runs, level) for level in ("steps", "lemmas"))
    assert {case["outcome"] for case in steps} == {"pass"}
    assert [case["finding"] for case in lemmas if case["outcome"] != "pass"] == []
    kinds = {case["lemmas"]["clean-event"]["verdict"] for case in lemmas}
    assert kinds == {"held", "violated"}


def containers(run):
    """The run's bytes in each kind of file, with the flags that it then needs."""
    payoff = dict(zip(("at_zero", "at_one"), map(float, run.payoff), strict=True))
    instance = {"kind": "jumps", "payoff": payoff, "pieces": [{"start": 0, "mean": 0}]}
    Path("payoff.json").write_text(json.dumps(instance))
    flags = ["--horizon", run.horizon, "--instance", "payoff.json"]
    rows = [(repr(float(action)), rounds, total) for action, rounds, total in run.plays]

    def text(header, rows, delimiter=","):
        return "".join(delimiter.join(map(str, row)) + "\n" for row in [header, *rows]).encode()

    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in [("action", "rounds", "total"), *rows]:
        book.active.append(row)
    book.save(saved)
    yield run._replace(notes={}).trace(float).encode(), []
    yield text(["action", "rounds", "total"], rows), flags
    yield text(["feedback", "rounds", "action"], [row[::-1] for row in rows], "\t"), flags
    means = [(action, rounds, total / rounds) for action, rounds, total in rows]
    yield text(["action", "rounds", "feedback"], means), [*flags, "--means"]
    yield saved.getvalue(), flags


@pytest.mark.parametrize("level", ["exact", "steps"])
def test_a_verdict_does_not_depend_on_the_container(bwmj, level):
    codes = Counter()
    for seed in range(12 * SCALE):
        run, verdicts = valid_run(seed, longest=40), set()
        run = edited_run(run, EDITS[seed % 5], seed) if seed % 2 else run
        for plain, flags in containers(run):
            if level == "exact" and "--means" in flags:  # A mean in doubles has lost its total.
                continue
            for content in (plain, gzip.compress(plain)):
                Path("log").write_bytes(content)
                for source in ("log", "-"):
                    ran = bwmj("check", source, "--level", level, "--json", *flags, stdin=content)
                    [case] = json.loads(ran.out)["cases"] if ran.code < 2 else [{}]
                    verdicts.add((ran.code, case.get("plays"), case.get("rounds")))
        assert len(verdicts) == 1, (seed, verdicts)
        codes[verdicts.pop()[0]] += 1
    assert min(codes[0], codes[1]) >= 2


def test_a_log_that_never_leaves_0_fails_where_it_passes_the_batch(bwmj):
    Path("log.csv").write_text("action,rounds,total\n" + "0,500,100\n" * 2000)
    ran = bwmj("check", "log.csv", "--horizon", "1e6", "--level", "exact")
    assert ran.code == 1
    assert "✗ exact-rounds: play 2 " in ran.out
    assert "the last 429 of 929 rounds" in ran.out


def test_a_pass_says_so_if_no_decision_was_checked(bwmj):
    """It was checked exactly when some other feedback would have made these plays wrong."""
    said = Counter()
    for seed in SEEDS:
        whole = valid_run(seed, longest=12)
        run = whole._replace(plays=whole.plays[: 1 + seed % 7], notes={})
        others = [
            [(action, rounds, rounds * (rises and action == 1)) for action, rounds, _ in run.plays]
            for rises in (False, True)
        ]
        is_checked = not all(accepts(plays, run.horizon, run.ell) for plays in others)
        Path("log").write_text(run.trace())
        last_line = bwmj("check", "log").out.splitlines()[-1]
        assert last_line.startswith("PASS")
        assert ("no decision was checked" not in last_line) == is_checked, seed
        said[is_checked] += 1
    assert min(said[False], said[True]) > 5


@pytest.mark.parametrize("pieces", [[929], [900, 29]])
def test_bad_luck_is_no_broken_lemma_however_a_batch_is_cut(bwmj, pieces):
    """On a flat instance, one unlucky batch at 1 causes a split. No leaf then reports it."""
    half, plays = Fraction(1, 2), []
    for action, mean in [(0, 0.25), (1, 1), (0, 0.25), (half, 0.25), (half, 0.25), (1, 0.25)]:
        plays += [(action, rounds, mean * rounds) for rounds in pieces]
    ends = [{"left": 0, "right": half}, {"left": half, "right": 1}]
    leaves = [{"left_estimate": 0.25, "right_estimate": 0.25, **x} for x in ends]
    note = {"type": "epoch", "epoch": 1, "optimum_estimate": 0.25, "leaves": leaves}
    notes = {len(plays): note | {"survivors": ends}}
    [case] = judged(bwmj, [Run(10**6, (1, 0), {0: 0.25}, [*plays, (0, 1, 0)], notes)], "lemmas")
    assert (case["outcome"], case["lemmas"]["clean-event"]["verdict"]) == ("pass", "violated")
