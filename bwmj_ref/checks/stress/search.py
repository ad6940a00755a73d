"""The search: try the families, hide jumps from the learner, refine the worst, hold a play-off.

Runs are made in waves of a fixed size, each run has its own seed, and a wave is drawn only from the
waves before it. So the number of workers changes nothing. A general optimiser, CMA-ES, does no
better on the same budget, so none is used.
"""

from collections.abc import Callable, Iterable, Sequence
from itertools import count, islice
from random import Random
from statistics import fmean
from typing import TypeAlias

from bwmj_ref.checks.stress.candidate import Candidate, Probe
from bwmj_ref.checks.stress.families import FAMILIES, Space, starting_points
from bwmj_ref.checks.stress.moves import MOVES, Sighting, hide_jumps

Measure: TypeAlias = Callable[[Sequence[tuple[Candidate, int]]], list[Probe]]
"""Makes a run on each candidate with its seed."""

WAVE = 8
LEAST_BUDGET = 3 * len(FAMILIES)


class Search:
    """Every run so far, by candidate."""

    def __init__(self, measure: Measure, space: Space, first_seed: int) -> None:
        self.measure, self.space = measure, space
        self.dice, self.seeds = Random(first_seed), count(first_seed)
        self.probes: dict[Candidate, list[Probe]] = {}

    def run(self, candidates: Iterable[Candidate]) -> list[float]:
        jobs = list(zip(candidates, self.seeds, strict=False))
        probes = self.measure(jobs)
        for (candidate, _), probe in zip(jobs, probes, strict=True):
            self.probes.setdefault(candidate, []).append(probe)
        return [probe.regret for probe in probes]

    def regrets(self, candidate: Candidate) -> list[float]:
        return [probe.regret for probe in self.probes[candidate]]

    def ranked(self) -> list[Candidate]:
        """The worst for the learner comes first."""
        return sorted(self.probes, key=lambda candidate: -fmean(self.regrets(candidate)))

    def sighting(self, candidate: Candidate) -> Sighting:
        return Sighting(candidate, self.dice.choice(self.probes[candidate]).visits, self.space)


def evolve(search: Search, budget: int) -> None:
    """Each wave runs the two leaders again, so that luck does not last, and tries new moves."""
    for spent in range(0, budget, WAVE):
        ranked = search.ranked()
        children = [_child(search, ranked) for _ in range(WAVE)]
        lucky = [leader for leader in ranked[:2] if len(search.probes[leader]) < 3]
        search.run([*lucky, *children][: min(WAVE, budget - spent)])


def _child(search: Search, ranked: Sequence[Candidate]) -> Candidate:
    """A move from one of the first few. A small space may have nothing new to offer."""
    dice = search.dice
    for _ in range(len(MOVES)):
        parent = ranked[min(int(dice.expovariate(1 / 2)), len(ranked) - 1)]
        child = dice.choice(MOVES)(dice, search.sighting(parent))
        if child not in search.probes:
            break
    return child


def find_worst(search: Search, budget: int) -> Candidate:
    """It makes exactly `budget` runs, which is at least LEAST_BUDGET."""
    starting, hiding, final = budget // 3, budget // 16, budget // 12
    search.run(islice(starting_points(search.dice, search.space), starting))
    search.run(_best_hidden(search)[:hiding])
    evolve(search, budget - starting - hiding - 2 * final)
    for finalists in (4, 2):
        leaders = search.ranked()[:finalists]
        search.run(leaders[k % len(leaders)] for k in range(final))
    return max(leaders, key=lambda candidate: fmean(search.regrets(candidate)))


def _best_hidden(search: Search) -> list[Candidate]:
    """What a run would have lost with its jumps hidden is known without making it."""
    foreseen = []
    for candidate, probes in search.probes.items():
        for regret, visits in probes:
            hidden = hide_jumps(Sighting(candidate, visits, search.space))
            rise = max(hidden.peaks) - max(candidate.peaks)
            foreseen.append((regret + rise * search.space.horizon, hidden))
    return [hidden for _, hidden in sorted(foreseen, reverse=True)]
