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


def follows(vector, learner, crashes=()):
    """Whether it makes the vector's plays. One of the `crashes`, in `tell`, counts as no."""
    subject = learner(vector["horizon"], (vector["payoff"]["at_zero"], vector["payoff"]["at_one"]))
    for play in vector["plays"]:
        action, rounds = subject.ask()
        if abs(action - play["action"]) > vector["tolerance"] or rounds != play["rounds"]:
            return False
        if play["total"] is not None:
            try:
                subject.tell(play["total"])
            except crashes:
                return False
    return True


def heed_ctrl_c():
    """For a child process: a background job inherits an ignored SIGINT."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def as_program(arguments, reader="lines = sys.stdin", once=False, learner="Learner"):
    """A learner of `doubles.py` as a program, which reads its input as `reader` says."""
    source = [
        "import functools, os, select, sys",
        f"sys.path.insert(0, {str(ROOT / 'tests')!r})",
        "from doubles import *; from faults import *",
        reader,
        f"serve(functools.partial({learner}, {arguments}), lines, {once})",
    ]
    return [sys.executable, "-S", "-c", "\n".join(source)]
