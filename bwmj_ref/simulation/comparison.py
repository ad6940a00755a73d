"""Mean regret by learner and horizon, over many seeds and on several cores.

Each run is fixed by its own seed and results are gathered in order, so the number of workers
changes nothing. Lemmas are not checked here: that is what `run` is for.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass
from math import log, sqrt
from os import PathLike
from statistics import NormalDist, fmean, linear_regression, stdev
from typing import TYPE_CHECKING, NamedTuple, cast

from bwmj_ref.applications.problem import Problem
from bwmj_ref.lemmas.claims import regret_bound
from bwmj_ref.lemmas.constants import Constants, constants_of
from bwmj_ref.lemmas.statements import factors_of
from bwmj_ref.model.instance import Instance
from bwmj_ref.model.layout import table
from bwmj_ref.model.learner import Learner
from bwmj_ref.rji_os.tuning import PAPER
from bwmj_ref.simulation.columns import Columns, columns_of
from bwmj_ref.simulation.entrants import Entrant
from bwmj_ref.simulation.feedback import random_feedback
from bwmj_ref.simulation.json_types import ComparisonJson
from bwmj_ref.simulation.loop import turns
from bwmj_ref.simulation.summary import describe_constants
from bwmj_ref.simulation.workers import in_workers

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Student's t at 97.5%, where the series in `_quantile` is too coarse.
_FEW_DEGREES = {1: 12.706, 2: 4.303, 3: 3.182, 4: 2.776}


class Job(NamedTuple):
    entrant: Entrant
    instance: Instance
    horizon: int
    seed: int


@dataclass(frozen=True)
class Estimate:
    """A mean, and the half-width of its 95% confidence interval (None from a single run)."""

    mean: float
    margin: float | None


@dataclass(frozen=True)
class Comparison:
    """Regret by learner, in lists that follow `horizons`. `bound` is RJI-OS's; `worst` is T·OPT."""

    horizons: list[int]
    seeds: int
    regret: dict[str, list[Estimate]]
    exponent: dict[str, float | None]
    bound: list[float]
    worst: list[float]
    constants: Constants = Constants()  # noqa: RUF009 (it is frozen)

    def __repr__(self) -> str:
        rows = [["T", *(f"{horizon:g}" for horizon in self.horizons), "exponent"]]
        for name, estimates in self.regret.items():
            margins = ("" if x.margin is None else f" ± {x.margin:.2g}" for x in estimates)
            cells = [f"{x.mean:.3g}{margin}" for x, margin in zip(estimates, margins, strict=True)]
            exponent = self.exponent[name]
            rows.append([name, *cells, "-" if exponent is None else f"{exponent:.2f}"])
        bounds = zip(self.bound, self.worst, strict=True)
        cells = [f"{bound:.3g}{' (trivial)' if bound > worst else ''}" for bound, worst in bounds]
        rows.append(["rji-os bound", *cells, ""])
        legend = f"Mean regret over {self.seeds} seeds ± its 95% interval."
        legend += " A trivial bound is above T·OPT."
        if self.constants != Constants():
            legend += f"\nrji-os has {describe_constants(self.constants)}."
        return f"{table(rows)}\n\n{legend}"

    def columns(self) -> Columns:
        """NumPy arrays for `pandas.DataFrame`, with a row for each learner and horizon."""
        rows = (
            (name, horizon, x.mean, x.margin)
            for name, estimates in self.regret.items()
            for horizon, x in zip(self.horizons, estimates, strict=True)
        )
        return columns_of(["learner", "horizon", "mean", "margin"], rows)

    def plot(self, path: str | PathLike[str] | None = None, title: str = "regret") -> Figure:
        """The picture of `bwmj compare --plot`, saved if there is a path."""
        from bwmj_ref.plots.regret_curves import draw_comparison

        return draw_comparison(self, title, path)

    def to_json(self) -> ComparisonJson:
        """The object that `bwmj compare --json` prints."""
        found = {"format": 1, **asdict(self), "constants": str(self.constants)}
        if self.constants == Constants():
            del found["constants"]
        return cast(ComparisonJson, found)


def regret_of(learner: Learner, instance: Instance, horizon: int, seed: int) -> float:
    played = turns(learner, instance, horizon, random_feedback(seed))
    return sum(float(turn.gap) * turn.rounds for turn in played)


def _work(job: Job) -> float:
    with job.entrant.enter(job.horizon, job.instance.payoff, job.seed) as learner:
        return regret_of(learner, job.instance, job.horizon, job.seed)


def regrets(jobs: Sequence[Job], workers: int | None = None) -> Iterator[float]:
    with in_workers(_work, jobs, workers, describe=_described) as results:
        yield from results


def _described(job: Job) -> str:
    return f"{job.entrant.name} at T = {job.horizon:g} with seed {job.seed}"


def estimate(samples: Sequence[float]) -> Estimate:
    count = len(samples)
    margin = _quantile(count - 1) * stdev(samples) / sqrt(count) if count > 1 else None
    return Estimate(fmean(samples), margin)


def _quantile(degrees: int) -> float:
    """Student's t at 97.5%, by the Cornish–Fisher series."""
    z = NormalDist().inv_cdf(0.975)
    terms = (
        z,
        (z**3 + z) / 4,
        (5 * z**5 + 16 * z**3 + 3 * z) / 96,
        (3 * z**7 + 19 * z**5 + 17 * z**3 - 15 * z) / 384,
    )
    return _FEW_DEGREES.get(degrees, sum(term / degrees**k for k, term in enumerate(terms)))


def fitted_exponent(sizes: Sequence[int], means: Sequence[float]) -> float | None:
    """The least-squares slope on log-log axes."""
    if len(sizes) < 2 or min(means) <= 0:
        return None
    return linear_regression([log(x) for x in sizes], [log(y) for y in means]).slope


def compare(
    problems: Mapping[int, Problem],
    entrants: Sequence[Entrant],
    seeds: range,
    workers: int | None = None,
    progress: Callable[[int, int], None] = lambda done, total: None,
) -> Comparison:
    """`problems` maps each horizon to its problem. Regret comes back in the user's money."""
    jobs = [
        Job(entrant, problem.instance, horizon, seed)
        for horizon, problem in problems.items()
        for seed in seeds
        for entrant in entrants
    ]
    # Outside learners and long runs come first, so that what must be refused is refused at once.
    jobs.sort(key=lambda job: (not job.entrant.is_users, -job.horizon))
    samples: dict[tuple[str, int], list[float]] = {}
    for done, (regret, job) in enumerate(zip(regrets(jobs, workers), jobs, strict=True), 1):
        money = float(problems[job.horizon].units.money)
        samples.setdefault((job.entrant.name, job.horizon), []).append(regret * money)
        progress(done, len(jobs))
    horizons, names = list(problems), [entrant.name for entrant in entrants]
    found = {name: [estimate(samples[name, horizon]) for horizon in horizons] for name in names}
    tuning = next((x.tuning for x in entrants if x.tuning != PAPER), PAPER)
    factors = factors_of(tuning)
    return Comparison(
        horizons=horizons,
        seeds=len(seeds),
        regret=found,
        exponent={k: fitted_exponent(horizons, [x.mean for x in row]) for k, row in found.items()},
        bound=[
            float(regret_bound(t, p.size, factors) * p.units.money) for t, p in problems.items()
        ],
        worst=[float(t * p.optimum) for t, p in problems.items()],
        constants=constants_of(tuning),
    )
