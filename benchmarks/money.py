"""`Pricer` against Thompson sampling, and its bounds, speed and size."""

import logging
from collections import deque
from collections.abc import Callable, Sequence
from functools import partial
from math import sqrt
from random import Random
from statistics import fmean, stdev
from typing import Any

from benchmarks.page import figure, power, table
from benchmarks.shops import (
    CENTS,
    FOUR,
    KINDS,
    THIRTY,
    Shop,
    demand,
    pricer_loss,
    pricer_takings,
    shifted,
    steady_shop,
    thompson_losses,
)
from benchmarks.speed import best_times
from bwmj_ref import OnlineLearner, Pricer
from bwmj_ref.simulation.workers import in_workers
from tests.watched_shops import has_failed

LISTS = {"4 prices": FOUR, "30 prices": THIRTY, "Cents": CENTS}
HELD_OUT = 1000  # The engine was tried on lower seeds.


def _shops(kinds: Sequence[str], count: int, prices: Sequence[float], offers: int) -> list[Shop]:
    seeds = range(HELD_OUT, HELD_OUT + count)
    return [Shop(demand(kinds[k % len(kinds)], k), prices, offers, k) for k in seeds]


def _against_thompson(shops: Sequence[Shop]) -> str:
    ours, theirs = list(map(pricer_loss, shops)), thompson_losses(shops)
    share = fmean(ours) / fmean(theirs)
    residues = [a - share * b for a, b in zip(ours, theirs, strict=True)]
    error = stdev(residues) / sqrt(len(shops)) / fmean(theirs)
    return f"{figure(fmean(ours))} ÷ {figure(fmean(theirs))} = {share:.2f} ± {error:.2f}"


def _by_list(title: str, rows: dict[str, list[list[Shop]]]) -> str:
    with in_workers(_against_thompson, [shops for row in rows.values() for shops in row]) as cells:
        return table([title, *LISTS], [[label, *(next(cells) for _ in LISTS)] for label in rows])


def pricer() -> str:
    rows = {
        f"{kind.capitalize()}, {power(offers)}": [
            _shops([kind], count, prices, offers) for prices in LISTS.values()
        ]
        for offers, count in ((10**4, 200), (10**6, 50))
        for kind in KINDS
    }
    return _by_list("Demand and offers", rows)


def pricer_in_practice() -> str:
    changes: dict[str, dict[str, Any]] = {
        "Prompt outcomes": {},
        "One price a day, for 100 days": {"day": 300},
        "An old log of 3,000 offers": {"log": 3000},
        "An old log of 30,000 offers": {"log": 30_000},
        "A horizon of 300 was given": {"horizon": 300},
        "A horizon of 3,000,000 was given": {"horizon": 3 * 10**6},
    }
    lists = [_shops(KINDS, 150, prices, 30_000) for prices in LISTS.values()]
    rows = {
        label: [[shop._replace(**change) for shop in shops] for shops in lists]
        for label, change in changes.items()
    }
    return _by_list("", rows)


def _share_lost(shops: Sequence[Shop]) -> str:
    logging.getLogger("bwmj_ref").disabled = True
    runs = list(map(pricer_takings, shops))
    return f"{fmean(x.loss / x.best if x.best else 0 for x in runs):.0%}"


def pricer_changes() -> str:
    def moving(amount: int, at: int, swings: bool = False) -> Callable[[Shop], Shop]:
        return lambda x: x._replace(change=at, later=shifted(x.rate, amount), swings=swings)

    def outage(start: int, length: int) -> Callable[[Shop], Shop]:
        return lambda shop: shop._replace(outage=range(start, start + length))

    mishaps = {
        "None": outage(0, 0),
        **{f"Launch outage, {n:,}": outage(0, n) for n in (20, 50, 100, 300, 1000, 3000)},
        "Later outage, 1,000": outage(10_000, 1000),
        "Demand falls": moving(-6, 10_000),
        "Demand rises": moving(6, 10_000),
        "Demand swings": moving(-6, 2000, swings=True),
    }
    groups = [_shops(KINDS[:2], 100, prices, 30_000) for prices in LISTS.values()]
    groups += [[x for prices in LISTS.values() for x in _shops(KINDS[2:], 50, prices, 30_000)]]
    jobs = [list(map(mishap, shops)) for mishap in mishaps.values() for shops in groups]
    with in_workers(_share_lost, jobs) as cells:
        rows = [[label, *(next(cells) for _ in groups)] for label in mishaps]
    steady = [steady_shop(seed) for seed in range(HELD_OUT, HELD_OUT + 1000)]
    with in_workers(pricer_takings, steady) as runs:
        alarms = sum(run.changes > 0 for run in runs)
    summary = (
        f"Of 1,000 steady shops, some with late outcomes or an old log, {alarms} started again."
    )
    return f"{table(['Mishap', *LISTS, 'Rare demand'], rows)}\n\n{summary}"


def pricer_bounds() -> str:
    counts = []
    for confidence in (0.95, 0.5):
        with in_workers(partial(has_failed, confidence=confidence), range(1000)) as failures:
            counts.append(sum(failures))
    return (
        f"In 1,000 runs that each call `best()` 40 times, a bound was ever wrong in {counts[0]} at "
        f"a confidence of 0.95, which allows 50. At 0.5, which allows 500, it was in {counts[1]}."
    )


def pricer_speed() -> str:
    rounds, dice = 100_000, Random(0)
    lucks = [dice.random() for _ in range(rounds)]

    def shop(learner: Any, tell: Callable[[Any, bool], None], delay: int) -> Any:
        out: deque[tuple[Any, float]] = deque()
        last, chance = None, 0.0
        for luck in lucks:
            if (asked := learner.ask()) is not last:
                price = float(asked if isinstance(learner, Pricer) else 40 - 30 * asked)
                last, chance = asked, 0.6 if price <= 24.5 else 0.2
            out.append((asked, chance))
            if len(out) > delay:
                offer, its_chance = out.popleft()
                tell(offer, luck < its_chance)
        return learner

    def in_money(delay: int) -> Any:
        learner = Pricer(2 * rounds, cost=8, low=10, high=40, tick="0.01")
        return shop(learner, learner.tell, delay)

    def in_actions(delay: int) -> Any:
        learner = OnlineLearner(2 * rounds, (1, "1/16"), learner="zoom-plus")
        return shop(learner, lambda action, sold: learner.tell(sold, action=action), delay)

    rows = []
    for label, delay in (("Prompt", 0), ("5,000 rounds late", 5000)):
        works = partial(in_money, delay), partial(in_actions, delay)
        ours, theirs = (time / rounds * 1e6 for time in best_times(*works, repeats=5))
        sizes = (f"{len(work().to_json()) / 1000:,.0f} kB" for work in works)
        rows.append([label, f"{ours:.2f} µs ÷ {theirs:.2f} µs = {ours / theirs:.2f}", *sizes])
    header = [
        "Outcomes",
        "A round, `Pricer` ÷ `OnlineLearner`",
        "Saved `Pricer`",
        "`OnlineLearner`",
    ]
    return table(header, rows)


SECTIONS = (pricer, pricer_in_practice, pricer_changes, pricer_bounds, pricer_speed)
