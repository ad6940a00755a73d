"""Speed, as ratios: the two sides are timed in turn, in one run, and the best time counts."""

import os
import platform
import subprocess
import sys
from bisect import bisect_right
from collections.abc import Callable, Sequence
from fractions import Fraction
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from time import perf_counter

from numpy.random import default_rng
from river import bandit

from benchmarks.coverage import coverage
from benchmarks.oracle_forms import oracle_forms, oracle_ports
from benchmarks.page import ROOT, table
from bwmj_ref import OnlineLearner, Problem, run
from bwmj_ref.applications.problem import Units
from bwmj_ref.checks.oracle.recordings.check import CheckOptions, check_file
from bwmj_ref.model.numbers import as_fraction
from bwmj_ref.simulation.random_instances import random_instance
from tests import naive

Work = Callable[[], object]
BWMJ = str(Path(sys.executable).with_name("bwmj"))


def best_times(*works: Work, repeats: int = 9) -> list[float]:
    times = [float("inf")] * len(works)
    for _ in range(repeats):
        for i, work in enumerate(works):
            began = perf_counter()
            work()
            times[i] = min(times[i], perf_counter() - began)
    return times


def _problems(size: int) -> list[Problem]:
    return [Problem("jumps", random_instance(size, seed), Units()) for seed in range(5)]


def _checked(problems: Sequence[Problem], horizon: int) -> int:
    return sum(run(problem, horizon).plays for problem in problems)


def _unchecked(problem: Problem, horizon: int) -> Callable[[], int]:
    """The plain transcription, on the same draws. It does not even add up its regret."""
    starts = [as_fraction(start) for start in problem.instance.starts]
    means = [float(piece.mean) for piece in problem.instance.pieces]

    def work() -> int:
        generator, remaining, plays = default_rng(0), horizon, 0

        def estimate(action: Fraction, rounds: int) -> Fraction:
            nonlocal remaining, plays
            remaining, plays = remaining - rounds, plays + 1
            if remaining <= 0:
                raise naive.Horizon
            return Fraction(
                generator.binomial(rounds, means[bisect_right(starts, action) - 1]), rounds
            )

        naive.naive_rji_os(horizon, lambda action: 1 - action, estimate)
        return plays

    return work


def _against_fractions() -> list[float]:
    problems = _problems(100)
    plain = [_unchecked(problem, 10**18) for problem in problems]
    assert _checked(problems, 10**18) == sum(work() for work in plain)
    return best_times(lambda: _checked(problems, 10**18), lambda: [work() for work in plain])


def _per_play(first: tuple[int, int], second: tuple[int, int]) -> list[float]:
    (some, horizon), (others, other) = ((_problems(n), t) for n, t in (first, second))
    works: tuple[Callable[[], int], ...]
    works = lambda: _checked(some, horizon), lambda: _checked(others, other)
    return [time / work() for time, work in zip(best_times(*works), works, strict=True)]


def _process(*command: str) -> Work:
    return lambda: subprocess.run(command, check=True, capture_output=True)


def _start_up() -> list[float]:
    # An installed package has its bytecode, whether or not this shell lets Python write any.
    _process(sys.executable, "-m", "compileall", str(ROOT / "bwmj_ref"))()
    whole = _process(BWMJ, "run", "figure-1", "--horizon", "1e18")
    return best_times(
        whole, _process(sys.executable, "-c", "import click, gmpy2, numpy.random"), repeats=25
    )


def _against_river(rounds: int = 20_000) -> list[float]:
    dice = Random(0)
    outcomes, arms = [int(dice.random() < 0.4) for _ in range(rounds)], list(range(47))

    def ours() -> None:
        learner = OnlineLearner(10**6)
        for outcome in outcomes:
            learner.ask()
            learner.tell(outcome)

    def theirs() -> None:
        policy = bandit.UCB(delta=1, seed=0)
        for outcome in outcomes:
            arm = policy.pull(arms)
            policy.update(arm, (1 - arm / 47) * outcome)

    return [time / rounds for time in best_times(theirs, ours, repeats=3)]


def _streaming() -> list[float]:
    learner, rows = OnlineLearner(10**6), ["action,feedback"]
    while learner.remaining:
        rows.append(f"{float(learner.ask())!r},{int(learner.ask() > 0.3)}")
        learner.tell(int(learner.ask() > 0.3))
    with TemporaryDirectory() as folder:
        long, short, options = (
            Path(folder, "long"),
            Path(folder, "short"),
            CheckOptions(horizon=10**6),
        )
        long.write_text("\n".join(rows))
        short.write_text("\n".join(rows[: 10**5 + 1]))
        assert check_file(long, options).verdict == "pass"
        return best_times(
            lambda: check_file(long, options), lambda: check_file(short, options), repeats=3
        )


def _time(seconds: float) -> str:
    unit, scale = ("s", 1) if seconds >= 1 else ("ms", 1e3) if seconds >= 1e-3 else ("µs", 1e6)
    return f"{seconds * scale:.3g} {unit}"


def speed() -> str:
    pairs = {
        "A checked run ÷ a plain transcription; n = 100, T = 10¹⁸": _against_fractions(),
        "Time per play, n = 1,000 ÷ n = 10; T = 10¹⁸": _per_play((1000, 10**18), (10, 10**18)),
        "Time per play, T = 10¹⁸ ÷ T = 10⁹; n = 10": _per_play((10, 10**18), (10, 10**9)),
        "`bwmj run figure-1 --horizon 1e18` ÷ importing its libraries": _start_up(),
        "A round of `river.bandit.UCB` on 47 actions ÷ one of `OnlineLearner`": _against_river(),
        "`bwmj check` on 10⁶ rows ÷ on 10⁵ rows": _streaming(),
    }
    rows = [[what, f"{_time(a)} ÷ {_time(b)}", f"{a / b:.2f}"] for what, (a, b) in pairs.items()]
    return (
        f"{table(['', 'Times', 'Ratio'], rows)}\n\n"
        f"Measured on {os.cpu_count()} {platform.machine()} cores, "
        f"with Python {platform.python_version()}."
    )


SECTIONS = (speed, oracle_forms, oracle_ports, coverage)
