"""The engine's numbers are the rationals, and it takes nothing else for a claim."""

import operator
from fractions import Fraction

import numpy
import pytest
from gmpy2 import mpq
from hypothesis import given, settings
from hypothesis import strategies as st

from bwmj_ref.symbolic.statement import World
from proofs_check.analysis import CONFIRMED, analyse

ARITHMETIC = [operator.add, operator.sub, operator.mul, operator.truediv]

COMPARISONS = [operator.lt, operator.le, operator.gt, operator.ge, operator.eq, operator.ne]


@settings(max_examples=40)
@given(
    st.fractions(-9, 9, max_denominator=7), st.fractions(-9, 9, max_denominator=7), st.booleans()
)
def test_symbolic_numbers_agree_with_fractions(a, b, equal):
    b = a if equal else b

    def outcome(operation, *operands):
        try:
            return operation(*operands)
        except ZeroDivisionError:
            return None

    def body(w):
        x, y = w.real("x"), w.real("y")
        w.assume("pinned", x == a and y == b)
        for operation in ARITHMETIC + COMPARISONS:
            for left, right, exact in (
                (x, y, (a, b)),
                (x, b, (a, b)),
                (a, y, (a, b)),
                (3, y, (Fraction(3), b)),
            ):
                found, wanted = outcome(operation, left, right), outcome(operation, *exact)
                w.require("binary", found is None if wanted is None else found == wanted)
        w.require("unary", -x == -a and abs(x) == abs(a) and bool(x) == bool(a))

    analysis = analyse(body, None, 60)
    assert analysis.verdict == CONFIRMED
    assert analysis.witnesses["unary"] == {"x": a, "y": b}


@pytest.mark.parametrize("method", [World.assume, World.require])
@pytest.mark.parametrize(
    "value", [0, 1, [], [0, 1], (), (0, 1, 2), (False, False), "", mpq(0), numpy.False_], ids=repr
)
def test_only_a_bool_or_a_claim_is_a_statement(method, value):
    with pytest.raises(TypeError, match="neither a bool nor a claim"):
        method(World(mpq), "name", value)
