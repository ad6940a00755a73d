"""The reference for Bandits with Monotone Jumps and RJI-OS.

The public API is `__all__` here, and in `bwmj_ref.reference`, `bwmj_ref.contracts`,
`bwmj_ref.testing` and `bwmj_ref.testing.strategies`. Every other module may change
between releases.
"""

from bwmj_ref import reference as reference
from bwmj_ref.api import compare, run
from bwmj_ref.applications.problem import Problem
from bwmj_ref.formats.sources import load
from bwmj_ref.lemmas.constants import Constants
from bwmj_ref.lemmas.counterexamples import Counterexample
from bwmj_ref.lemmas.ledger import LemmaReport, Violation
from bwmj_ref.lemmas.verification import Verification, verify
from bwmj_ref.model.errors import InputError
from bwmj_ref.online import Best, Bidder, OnlineLearner, Pricer, Principal
from bwmj_ref.simulation.comparison import Comparison
from bwmj_ref.simulation.entrants import LearnerError
from bwmj_ref.simulation.history import Block, Epoch, Play
from bwmj_ref.simulation.report import EpochRow, Report

__all__ = [
    "Best",
    "Bidder",
    "Block",
    "Comparison",
    "Constants",
    "Counterexample",
    "Epoch",
    "EpochRow",
    "InputError",
    "LearnerError",
    "LemmaReport",
    "OnlineLearner",
    "Play",
    "Pricer",
    "Principal",
    "Problem",
    "Report",
    "Verification",
    "Violation",
    "compare",
    "load",
    "run",
    "verify",
]
