"""A whole stress test: the search, fresh runs on its winner, and the verdict.

The search picks lucky noise along with hard instances. So its own runs never count as evidence.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from math import sqrt
from statistics import fmean
from typing import NamedTuple

from bwmj_ref.checks.stress.candidate import Candidate, Probe, probe
from bwmj_ref.checks.stress.evidence import least_mean
from bwmj_ref.checks.stress.families import Space
from bwmj_ref.checks.stress.search import LEAST_BUDGET, Search, find_worst
from bwmj_ref.model.parsing import Numeric, parse_float, parse_horizon, parse_seed, parse_whole
from bwmj_ref.simulation.entrants import Entrant, LearnerError
from bwmj_ref.simulation.workers import in_workers

PIECES, MOST_PIECES = 5, 1000
BUDGET, MOST_BUDGET = 128, 1_000_000
FRESH_RUNS, MOST_FRESH_RUNS = 32, 256
MAX_PLAYS = 200_000  # Fewer than in a single run, as there are well over a hundred runs.


class Plan(NamedTuple):
    """What to test. `max_regret` is C, in units of √(nT), and `budget` counts the search's runs."""

    space: Space
    max_regret: float | None
    seed: int
    budget: int

    @property
    def unit(self) -> float:
        return sqrt(self.space.size * self.space.horizon)

    @property
    def search_seed(self) -> int:
        """Seeds count up from here, and from `fresh_seed`. No two plans share one."""
        return 2 * self.seed * MOST_BUDGET

    @property
    def fresh_seed(self) -> int:
        return self.search_seed + MOST_BUDGET


def parse_plan(
    horizon: Numeric,
    max_regret: Numeric | None = None,
    pieces: Numeric = PIECES,
    seed: int = 0,
    budget: Numeric = BUDGET,
) -> Plan:
    limit = None if max_regret is None else parse_float(max_regret, "max_regret")
    space = Space(parse_whole(pieces, "pieces", most=MOST_PIECES), parse_horizon(horizon))
    runs = parse_whole(budget, "budget", LEAST_BUDGET, MOST_BUDGET)
    return Plan(space, limit, parse_seed(seed), runs)


@dataclass(frozen=True)
class StressResult:
    """What was found, in units of √(nT). `by_family` has the most that each lost in the search.

    With a `diagnosis`, the learner broke down on `candidate` with `seed`, and nothing was measured.
    Otherwise `fresh` has the runs on it, whose seeds count up from `seed`.
    """

    learner: str
    plan: Plan
    candidate: Candidate
    seed: int
    fresh: Sequence[float] = ()
    by_family: dict[str, float] = field(default_factory=dict)
    diagnosis: str | None = None

    @property
    def worst(self) -> float:
        return fmean(self.fresh)

    @property
    def at_least(self) -> float:
        return least_mean(self.fresh)

    @property
    def verdict(self) -> str:
        limit = self.plan.max_regret
        return "fail" if self.diagnosis or (limit is not None and self.at_least > limit) else "pass"


class _Breakdown(Exception):
    """The learner broke down. The arguments are the candidate, the seed and the diagnosis."""


class Runner:
    """Makes runs on several cores. `expected` is the total that progress is shown against."""

    def __init__(
        self,
        entrant: Entrant,
        plan: Plan,
        workers: int | None = None,
        progress: Callable[[int, int], None] = lambda done, total: None,
    ) -> None:
        self.entrant, self.plan, self.workers, self.progress = entrant, plan, workers, progress
        self.done, self.expected = 0, plan.budget + FRESH_RUNS

    def __call__(self, jobs: Sequence[tuple[Candidate, int]]) -> list[Probe]:
        probes = []
        self.expected = max(self.expected, self.done + len(jobs))
        with in_workers(self._work, jobs, self.workers, describe=self._described) as results:
            for result in results:
                probes.append(result)
                self.done += 1
                self.progress(self.done, self.expected)
        return probes

    def fresh(self, candidate: Candidate, first: int, last: int) -> list[float]:
        jobs = [(candidate, self.plan.fresh_seed + k) for k in range(first, last)]
        return [result.regret / self.plan.unit for result in self(jobs)]

    def _work(self, job: tuple[Candidate, int]) -> Probe:
        candidate, seed = job
        try:
            return probe(self.entrant, candidate, self.plan.space.horizon, seed)
        except LearnerError as error:
            raise _Breakdown(candidate, seed, str(error)) from None

    def _described(self, job: tuple[Candidate, int]) -> str:
        return f"{self.entrant.name} with seed {job[1]}"


def stress(runner: Runner) -> StressResult:
    name, plan = runner.entrant.name, runner.plan
    search = Search(runner, plan.space, plan.search_seed)
    try:
        winner = find_worst(search, plan.budget)
        fresh = _confirm(runner, winner, [x / plan.unit for x in search.regrets(winner)])
    except _Breakdown as breakdown:
        candidate, seed, diagnosis = breakdown.args
        return StressResult(name, plan, candidate, seed, diagnosis=diagnosis)
    by_family: dict[str, float] = {}
    for candidate in search.ranked():
        by_family.setdefault(candidate.family, fmean(search.regrets(candidate)) / plan.unit)
    return StressResult(name, plan, winner, plan.fresh_seed, fresh, by_family)


def _confirm(runner: Runner, winner: Candidate, searched: Sequence[float]) -> list[float]:
    """The fresh runs are doubled while the regret looks above the limit and is not shown to be.

    For that look the search's runs do count, so that one rare, huge loss is looked for again.
    """
    limit, fresh = runner.plan.max_regret, runner.fresh(winner, 0, FRESH_RUNS)
    while (
        limit is not None
        and least_mean(fresh) <= limit < max(fmean(fresh), fmean([*searched, *fresh]))
        and len(fresh) < MOST_FRESH_RUNS
    ):
        fresh += runner.fresh(winner, len(fresh), 2 * len(fresh))
    return fresh
