"""The reference for Bandits with Monotone Jumps and RJI-OS.

The public API is `__all__` here, in `bwmj_ref.contracts`, in `bwmj_ref.testing` and in
`bwmj_ref.testing.strategies`. Every other module may change between releases.
"""

from bwmj_ref import reference as reference
from bwmj_ref.api import run
from bwmj_ref.applications.problem import Problem
from bwmj_ref.formats.sources import load
from bwmj_ref.lemmas.ledger import LemmaReport, Violation
from bwmj_ref.model.errors import InputError
from bwmj_ref.online import Best, Bidder, OnlineLearner, Pricer, Principal
from bwmj_ref.simulation.entrants import LearnerError
from bwmj_ref.simulation.report import EpochRow, Report

__all__ = [
    "Best",
    "Bidder",
    "EpochRow",
    "InputError",
    "LearnerError",
    "LemmaReport",
    "OnlineLearner",
    "Pricer",
    "Principal",
    "Problem",
    "Report",
    "Violation",
    "load",
    "run",
]
