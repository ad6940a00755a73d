"""Coverage as branch by scale, and the choice of the suite's `scale-*` cases by it.

A cell is a branch, a quantity and its order of magnitude: "a wide leaf was dropped, with an
estimate between 10⁻⁹ and 10⁻⁶". It has a twin for decisions that lay a hair from their threshold.
A decision counts only if it lay beyond rounding, and if the next epoch was played out to show it.

`python -m benchmarks.coverage` prints the seeds for `suite.py`. Run it after changing a generator.
"""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import TypeAlias

from bwmj_ref.checks.oracle.branches import shrink_branch
from bwmj_ref.checks.oracle.cases.case import Case
from bwmj_ref.checks.oracle.cases.explored import explored, solved
from bwmj_ref.checks.oracle.cases.suite import DEFAULT_HORIZON, suite
from bwmj_ref.checks.tolerance import DECISION_ERROR
from bwmj_ref.model.numbers import ONE, ZERO, Number
from bwmj_ref.rji_os.epochs import EpochResult, Step
from bwmj_ref.rji_os.find_jumps import Call, Leaf, Split, is_narrow
from bwmj_ref.rji_os.learner import rji_os

Cell: TypeAlias = tuple[str, str, str, bool]  # A branch, a quantity, its band, and "by a hair".

_BANDS = (1e-12, 1e-9, 1e-6, 1e-3, 1e-1)
_HAIR = 1e-12
_POOL = 12_000  # The seeds to choose from.
_BUDGET, _OVERHEAD = 4_200, 20  # In plays: for all the chosen cases, and what a start costs.


def _band(value: Number) -> str:
    if value <= 0:
        return "0"
    return next((f"< {limit:g}" for limit in _BANDS if float(value) < limit), "large")


def _cells(branch: str, step: Step, leaf: Leaf, room: Number, **more: Number) -> Iterator[Cell]:
    """`room` is how far the decision lay from its threshold."""
    number, _, resolution, payoff = step.epoch
    (left, right), low, high = leaf
    point, estimate = (right, high) if is_narrow(leaf.interval, resolution) else (left, low)
    quantities = more | {
        "estimate": estimate,
        "1 − estimate": 1 - estimate,
        "reward": payoff(point) * estimate,
        "payoff": payoff(right),
        "slope": payoff.slope,
        "width": right - left,
        "distance from 0": right,
        "distance from 1": 1 - left,
    }
    bands = {name: _band(value) for name, value in quantities.items()}
    bands["epoch"] = str(number if number < 3 else number // 2 * 2)
    if abs(room) > 2 * DECISION_ERROR:
        for is_close in {False, float(abs(room)) < _HAIR}:
            yield from ((branch, name, band, is_close) for name, band in bands.items())


def _of_find_jumps(step: Step, best: Number) -> Iterator[Cell]:
    (interval, _, low), high = step.call, step.estimate
    leaf, branch, room = Leaf(interval, low or ZERO, high), "narrow-leaf", ONE
    if low is not None:
        branch = "split" if isinstance(step.outcome, Split) else "wide-leaf"
        room = high - low - step.epoch.delta
    shortfall = best - step.epoch.payoff(interval.left)  # Above 0, no mean could make it best.
    return _cells(branch, step, leaf, room, rise=high - leaf.left_estimate, shortfall=shortfall)


def _of_shrink(step: Step, result: EpochResult) -> Iterator[Cell]:
    _, delta, resolution, payoff = step.epoch
    leaves, best, survivors = result
    by_start = {survivor.left: survivor for survivor in survivors}
    with_previous = {b: b.right - a.left for a, b in pairwise(survivors) if a.right == b.left}
    rewards = [payoff(x) * m for ends, *means in leaves for x, m in zip(ends, means, strict=True)]
    place = max(range(len(rewards)), key=rewards.__getitem__)
    leads = {
        f"lead of OPT(j) over the ends {side} it": best - max(others)
        for side, others in (("before", rewards[:place]), ("after", rewards[place + 1 :]))
        if others and best - max(others) > 4 * DECISION_ERROR
    }
    for leaf in leaves:
        (left, right), low, high = leaf
        kept, narrow = by_start.get(left), is_narrow(leaf.interval, resolution)
        branch = shrink_branch(leaf.interval, kept, narrow, resolution)
        at_left, at_right = (
            payoff(x) * low + 2 * (delta + resolution) - best for x in (left, right)
        )
        room, more = min(at_left, at_right, key=abs), {"OPT(j)": best} | leads
        if kept in with_previous:
            more["width with the previous survivor, beyond 1/T"] = with_previous[kept] - resolution
        if narrow:
            room = payoff(right) * high + delta / 2 + resolution - best
        elif kept is not None and kept.right < right:
            more |= {"width kept": kept.right - left, "width cut off": right - kept.right}
        yield from _cells(branch, step, leaf, room, **more)


def _of_stale_estimates(steps: list[Step], best: Number) -> Iterator[Cell]:
    """An interval that was split has estimates too. Would they have raised OPT(j)?"""
    for (_, _, resolution, payoff), (interval, _, low), high, outcome, _ in steps:
        if isinstance(outcome, Split) and low is not None:
            halves = "narrow" if is_narrow(outcome.lower.interval, resolution) else "wide"
            for side, end, estimate in zip(("left", "right"), interval, (low, high), strict=True):
                if (excess := payoff(end) * estimate - best) > 2 * DECISION_ERROR:
                    yield (
                        "split",
                        f"excess at the {side}, over {halves} halves",
                        _band(excess),
                        False,
                    )


def covered(case: Case) -> tuple[set[Cell], int]:
    """The cells that the reference reaches in this case, and its plays."""
    learner, plays = rji_os(case.horizon, case.instance.payoff), 0
    epochs: list[list[Step]] = [[]]
    for _, total in case.reference_run():
        plays += 1
        if total is not None:
            learner, (step, _) = learner.observe(total)
            epochs[-1].append(step)
            epochs += [[]] if step.result else []
    cells = {("batch", "epoch", str(number), False) for number, _ in enumerate(epochs, 1)}
    for steps, _ in pairwise(epochs[:-1]):
        result = steps[-1].result
        assert result is not None
        cells.update(_of_shrink(steps[-1], result))
        cells.update(_of_stale_estimates(steps, result.optimum_estimate))
        for step in (step for step in steps if not isinstance(step.outcome, Call)):
            cells.update(_of_find_jumps(step, result.optimum_estimate))
    return cells, plays


def cells_of(cases: Iterable[Case]) -> set[Cell]:
    return set[Cell]().union(*(covered(case)[0] for case in cases))


def chosen_seeds() -> list[int]:
    """Greedily, the case that adds most cells for its plays, until the budget is spent."""
    fixed = (x for x in suite("steps") if not x.name.startswith(("scale-", "generated-")))
    reached, seeds, budget = cells_of(fixed), [], _BUDGET
    pool = {seed: covered(solved("", seed, DEFAULT_HORIZON)) for seed in range(_POOL)}
    while pool := {s: (c - reached, n) for s, (c, n) in pool.items() if c - reached and n < budget}:
        seeds.append(max(pool, key=lambda seed: len(pool[seed][0]) / (pool[seed][1] + _OVERHEAD)))
        cells, plays = pool[seeds[-1]]
        reached, budget = reached | cells, budget - plays - _OVERHEAD
    return seeds


def coverage() -> str:
    default = suite("steps")
    plain = cells_of(case for case in default if not case.name.startswith("scale-"))
    whole = cells_of(default)
    more = whole | cells_of(explored(k, 0, DEFAULT_HORIZON, "steps") for k in range(2000))
    return (
        f"The default suite reaches {len(whole):,} of them, and {len(plain):,} without its "
        f"`scale-*` cases. With `--explore 2000` it reaches {len(more):,}."
    )


if __name__ == "__main__":
    print(chosen_seeds())
