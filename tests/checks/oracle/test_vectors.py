"""The suite as plain files."""

import json
from fractions import Fraction
from pathlib import Path

import jsonschema
from doubles import Learner
from faults import FAULTS, faulty

from bwmj_ref.formats.schemas import schema


def _follows(vector, learner):
    subject = learner(vector["horizon"], (vector["payoff"]["at_zero"], vector["payoff"]["at_one"]))
    for play in vector["plays"]:
        action, rounds = subject.ask()
        if abs(action - play["action"]) > vector["tolerance"] or rounds != play["rounds"]:
            return False
        if play["total"] is not None:
            try:
                subject.tell(play["total"])
            except (ValueError, ZeroDivisionError):
                return False
    return True


def test_vectors_accept_doubles_and_expose_every_fault(bwmj):
    assert bwmj("vectors", "vectors").code == 0
    vectors = [json.loads(path.read_text()) for path in Path("vectors").iterdir()]
    vectors.sort(key=lambda vector: len(vector["plays"]))
    for vector in vectors[:12]:
        jsonschema.validate(vector, schema("vector"))
        assert all(float(Fraction(p["exact_action"])) == p["action"] for p in vector["plays"])
    usable = [vector for vector in vectors if not vector["exact_only"]]
    assert 0.8 * len(vectors) < len(usable) < len(vectors)
    assert all(_follows(vector, Learner) for vector in usable)
    for name in (name for name in FAULTS if "left-over" not in name):
        wrong = faulty(FAULTS[name])
        assert not all(_follows(vector, wrong) for vector in usable), name
