"""`bwmj stress` as a test, for a learner in the same process."""

import sys
from os import PathLike
from pathlib import Path

from bwmj_ref.api import entrant_of
from bwmj_ref.checks.drivers.in_process import Factory
from bwmj_ref.checks.stress import gate, reports
from bwmj_ref.formats.output import write_text
from bwmj_ref.learners.catalogue import LearnerName
from bwmj_ref.lemmas.constants import SomeConstants, parse_tuning
from bwmj_ref.model.errors import InputError
from bwmj_ref.model.parsing import Numeric, parse_whole
from bwmj_ref.simulation.entrants import named_in_full, tuned


def assert_regret(
    factory: Factory | LearnerName,
    horizon: Numeric,
    max_regret: Numeric,
    pieces: int = gate.PIECES,
    *,
    seed: int = 0,
    budget: Numeric = gate.BUDGET,
    worst: str | PathLike[str] | None = None,
    workers: int | None = None,
    max_plays: Numeric = gate.MAX_PLAYS,
    constants: SomeConstants = None,
) -> reports.RegretReport:
    """Search for the instance on which the learner loses most, and return the JSON report.

    Raises AssertionError, with the report as its text, if the learner breaks down or its mean
    regret is shown to exceed `max_regret`·√(`pieces`·`horizon`). For a learner within that limit,
    at most one call in 1,000 does. The instance is saved in the file `worst`, if one is given.
    """
    __tracebackhide__ = True
    if max_regret is None:
        raise InputError("max_regret: is None, so nothing would be checked")
    plan = gate.parse_plan(horizon, max_regret, pieces, seed, budget)
    count = None if workers is None else parse_whole(workers, "workers")
    if worst is not None and not Path(worst).parent.is_dir():
        raise InputError(f"worst: {worst} cannot be written: its folder does not exist")
    [entrant] = map(named_in_full, tuned([entrant_of(factory, max_plays)], parse_tuning(constants)))
    outcome = gate.stress(gate.Runner(entrant, plan, count))
    if worst is not None:
        write_text(Path(worst), reports.instance_file(outcome.candidate))
    if outcome.verdict != "pass":
        raise AssertionError(reports.as_text(outcome))
    if reports.caveat(outcome):  # Not a warning, which many test suites turn into a failure.
        print(reports.as_text(outcome), file=sys.stderr)
    return reports.as_json(outcome)
