"""Run a learner on a problem with its lemmas checked, or compare several by their regret."""

from collections.abc import Iterable, Mapping
from itertools import count
from typing import TYPE_CHECKING, Any, TypeVar, cast

from bwmj_ref.applications.problem import Problem
from bwmj_ref.formats.sources import Source, load
from bwmj_ref.learners.catalogue import LEARNERS, LearnerName
from bwmj_ref.lemmas.constants import SomeConstants, parse_tuning
from bwmj_ref.lemmas.ledger import Monitor
from bwmj_ref.model.errors import InputError, quoted
from bwmj_ref.model.instance import Instance
from bwmj_ref.model.learner import Learner
from bwmj_ref.model.parsing import Numeric, parse_horizon, parse_seed, parse_whole
from bwmj_ref.rji_os.tuning import PAPER, Tuning
from bwmj_ref.simulation import comparison
from bwmj_ref.simulation.checked_run import built_in_monitor, checked_run
from bwmj_ref.simulation.comparison import Comparison
from bwmj_ref.simulation.entrants import MAX_PLAYS, Entrant, built_in_entrant, tuned
from bwmj_ref.simulation.feedback import FeedbackName
from bwmj_ref.simulation.report import Report

if TYPE_CHECKING:
    from bwmj_ref.checks.drivers.in_process import Factory

T = TypeVar("T")


def run(
    source: Source,
    horizon: Numeric,
    *,
    seed: int = 0,
    feedback: FeedbackName = "random",
    learner: "LearnerName | Factory" = "rji-os",
    max_plays: Numeric = MAX_PLAYS,
    record: bool = False,
    constants: SomeConstants = None,
) -> Report:
    """Simulate `horizon` rounds. The same arguments give the same report. Raises InputError.

    `learner` is a built-in name, or a factory as `assert_conforms` takes it. A factory's learner
    may take `max_plays` plays, and LearnerError is raised if it crashes or makes a bad play. Its
    lemmas are checked if it has `notes()`. With `record`, the report keeps the run's `history`.
    RJI-OS runs with the `constants`, and a factory's learner is held to the lemmas that they give.
    """
    rounds = parse_horizon(horizon)
    problem, seed = load(source, rounds), parse_seed(seed)
    entrant = entrant_of(learner, max_plays, parse_tuning(constants))
    return checked_run(problem, rounds, seed, feedback, entrant, (), monitor_for, record)


def compare(
    source: Source,
    horizons: Iterable[Numeric] = (10**4, 10**6, 10**8),
    learners: "Iterable[LearnerName | Factory] | Mapping[str, Any] | None" = None,
    *,
    seeds: int = 10,
    seed: int = 0,
    workers: int | None = None,
    max_plays: Numeric = MAX_PLAYS,
    constants: SomeConstants = None,
) -> Comparison:
    """Each learner's mean regret at each horizon, over `seeds` runs. No lemma is checked.

    `learners` are as `run` takes them, or a dict of those by name, and by default all that are
    built in. The runs share `workers` processes, by default one a core. `constants` are for
    `rji-os`.
    """
    problems = problems_by_horizon(source, _listed(horizons, "horizons"))
    entrants: dict[str, Entrant] = {}
    for learner in _listed(LEARNERS if learners is None else learners, "learners"):
        if isinstance(learners, Mapping):
            entrant = entrant_of(learners[cast(str, learner)], max_plays)._replace(
                name=str(learner)
            )
        else:
            entrant = entrant_of(learner, max_plays)
        names = (f"{entrant.name} ({copy})" if copy > 1 else entrant.name for copy in count(1))
        name = next(name for name in names if name not in entrants)
        entrants[name] = entrant._replace(name=name)
    first, runs = parse_seed(seed), parse_whole(seeds, "seeds", most=10**5)
    cores = None if workers is None else parse_whole(workers, "workers")
    field = tuned(list(entrants.values()), parse_tuning(constants))
    return comparison.compare(problems, field, range(first, first + runs), cores)


def _listed(values: Iterable[T], name: str) -> list[T]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"{name}: expected a list, got {quoted(values)}")
    if not (listed := list(values)):
        raise InputError(f"{name}: is empty, so there is nothing to compare")
    return listed


def problems_by_horizon(source: Source, horizons: Iterable[Numeric]) -> dict[int, Problem]:
    return {rounds: load(source, rounds) for rounds in sorted(set(map(parse_horizon, horizons)))}


def monitor_for(
    learner: Learner, instance: Instance, horizon: int, tuning: Tuning
) -> Monitor | None:
    """A user's learner is asked here to pass on its epoch notes."""
    if not hasattr(learner, "listen"):
        return built_in_monitor(learner, instance, horizon, tuning)
    if not learner.listen():
        return None
    from bwmj_ref.checks.oracle.judges.noted_run import NotedRun

    return NotedRun(instance, horizon, tuning)


def entrant_of(learner: "str | Factory", max_plays: Numeric, tuning: Tuning = PAPER) -> Entrant:
    most = parse_whole(max_plays, "max_plays")
    if isinstance(learner, str):
        return built_in_entrant(learner, tuning)
    from bwmj_ref.checks.drivers.as_learner import factory_entrant  # It would slow every start.

    return factory_entrant(learner, most)._replace(tuning=tuning)
