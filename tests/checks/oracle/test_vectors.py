"""The suite as plain files."""

import json
from fractions import Fraction
from pathlib import Path

import jsonschema
from doubles import Learner
from faults import FAULTS, faulty
from support import follows

from bwmj_ref.formats.schemas import schema


def test_vectors_accept_doubles_and_expose_every_fault(bwmj):
    assert bwmj("vectors", "vectors").code == 0
    vectors = [json.loads(path.read_text()) for path in Path("vectors").iterdir()]
    vectors.sort(key=lambda vector: len(vector["plays"]))
    for vector in vectors[:12]:
        jsonschema.validate(vector, schema("vector"))
        assert all(float(Fraction(p["exact_action"])) == p["action"] for p in vector["plays"])
    usable = [vector for vector in vectors if not vector["exact_only"]]
    assert 0.8 * len(vectors) < len(usable) < len(vectors)
    assert all(follows(vector, Learner) for vector in usable)
    for name in (name for name in FAULTS if "left-over" not in name):
        wrong = faulty(FAULTS[name])
        crashes = ValueError, ZeroDivisionError
        assert not all(follows(vector, wrong, crashes) for vector in usable), name
