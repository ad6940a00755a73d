"""Run a learner on a problem, with its lemmas checked."""

from typing import TYPE_CHECKING

from bwmj_ref.formats.sources import Source, load
from bwmj_ref.model.parsing import Numeric, parse_horizon, parse_seed, parse_whole
from bwmj_ref.simulation.checked_run import checked_run
from bwmj_ref.simulation.entrants import MAX_PLAYS, Entrant, built_in_entrant
from bwmj_ref.simulation.report import Report

if TYPE_CHECKING:
    from bwmj_ref.checks.drivers.in_process import Factory


def run(
    source: Source,
    horizon: Numeric,
    *,
    seed: int = 0,
    feedback: str = "random",
    learner: "str | Factory" = "rji-os",
    max_plays: Numeric = MAX_PLAYS,
) -> Report:
    """Simulate `horizon` rounds. The same arguments give the same report. Raises InputError.

    `learner` is a built-in name, or a factory as `assert_conforms` takes it. A factory's learner
    may take `max_plays` plays, and LearnerError is raised if it crashes or makes a bad play.
    """
    rounds = parse_horizon(horizon)
    problem = load(source, rounds)
    return checked_run(problem, rounds, parse_seed(seed), feedback, entrant_of(learner, max_plays))


def entrant_of(learner: "str | Factory", max_plays: Numeric) -> Entrant:
    most = parse_whole(max_plays, "max_plays")
    if isinstance(learner, str):
        return built_in_entrant(learner)
    from bwmj_ref.checks.drivers.as_learner import factory_entrant  # It would slow every start.

    return factory_entrant(learner, most)
