"""What several test modules share."""

import signal
import sys
from pathlib import Path

from bwmj_ref.model.actions import ONE_MINUS_ALPHA, Interval
from bwmj_ref.model.instance import Instance, Piece
from bwmj_ref.model.parsing import parse_number as q

ROOT = Path(__file__).parent.parent
BWMJ = [sys.executable, "-m", "bwmj_ref"]
EXAMPLE = [sys.executable, str(ROOT / "examples" / "learner.py")]


def span(left, right):
    return Interval(q(left), q(right))


def steps(means, payoff=ONE_MINUS_ALPHA):
    """An instance from {start: mean}."""
    return Instance(payoff, tuple(Piece(q(start), q(mean)) for start, mean in means.items()))


def heed_ctrl_c():
    """For a child process: a background job inherits an ignored SIGINT."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)
