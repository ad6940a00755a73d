"""`zoom-plus` against `zoom`: its spread over seeds, and late outcomes."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from random import Random
from statistics import fmean, quantiles

from benchmarks.page import figure, power, table
from benchmarks.regret import HELD_OUT
from bwmj_ref import OnlineLearner
from bwmj_ref.learners.catalogue import LearnerName
from bwmj_ref.model.instance import Instance
from bwmj_ref.model.numbers import ratio
from bwmj_ref.simulation.comparison import Job, regrets
from bwmj_ref.simulation.entrants import built_in_entrant

PAIR: tuple[LearnerName, LearnerName] = ("zoom", "zoom-plus")


def _by_instance(name: str, instances: Sequence[Instance], horizon: int) -> list[list[float]]:
    seeds = 10
    jobs = [
        Job(built_in_entrant(name), x, horizon, seeds * i + k)
        for i, x in enumerate(instances)
        for k in range(seeds)
    ]
    runs = list(regrets(jobs))
    return [runs[first : first + seeds] for first in range(0, len(runs), seeds)]


def zoom_plus_spread() -> str:
    rows = []
    for horizon in (10**5, 10**7, 10**9):
        old, new = (_by_instance(name, HELD_OUT, horizon) for name in PAIR)
        shares = [x / fmean(base) for base, runs in zip(old, new, strict=True) for x in runs]
        cuts = quantiles(shares, n=20)
        mean = fmean(map(fmean, new)) / fmean(map(fmean, old))
        rows.append([power(horizon), *(f"{x:.2f}" for x in (mean, cuts[9], cuts[18], max(shares)))])
    return table(["T", "Mean regret", "Median run", "95th percentile", "Worst run"], rows)


def _late_regret(name: LearnerName, place: int, delay: Callable[[Random], int]) -> float:
    instance, horizon, dice = HELD_OUT[place], 40_000, Random(place)
    learner, regret = OnlineLearner(horizon, learner=name), 0.0
    due = defaultdict(list)
    for now in range(horizon):
        action = ratio(asked := learner.ask())
        regret += float(instance.optimum - instance.reward(action))
        due[now + delay(dice)].append(
            (asked, dice.random() < float(instance.piece_at(action).mean))
        )
        arrivals = due.pop(now, [])
        dice.shuffle(arrivals)
        for asked, outcome in arrivals:
            learner.tell(outcome, action=asked)
    return regret


def late_outcomes() -> str:
    delays: dict[str, Callable[[Random], int]] = {
        "Prompt": lambda _: 0,
        "0 to 100 rounds late, shuffled": lambda dice: dice.randint(0, 100),
        "100 rounds late": lambda _: 100,
    }
    rows = []
    names: list[LearnerName] = ["rji-os", *PAIR]
    for name in names:
        prompt, *late = (
            fmean(_late_regret(name, place, delay) for place in range(len(HELD_OUT)))
            for delay in delays.values()
        )
        rows.append([name, figure(prompt), *(f"{figure(x)} (× {x / prompt:.2f})" for x in late)])
    return table(["", *delays], rows)


SECTIONS = (zoom_plus_spread, late_outcomes)
