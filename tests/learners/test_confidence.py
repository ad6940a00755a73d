"""The doubles meet `Doubles` of ZoomPlusStatements.v, clause for clause, in 400-bit arithmetic."""

import re

import gmpy2
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bwmj_ref.learners import confidence
from bwmj_ref.learners.confidence import upper_root
from bwmj_ref.model.numbers import ONE, ZERO, ratio
from proofs_check.theorem import assumptions
from proofs_check.theorem.assumptions import is_root
from proofs_check.theorem.generated import COQ

MANY = settings(max_examples=5 * settings.default.max_examples)


def of_any_scale(least, most):
    """Rationals that are no doubles, with each exponent as likely as any other."""
    drawn = st.builds(
        lambda digits, exponent: ratio(3**50 + digits, 3**50) * ratio(2) ** exponent,
        st.integers(0, 3**50),
        st.integers(int(gmpy2.log2(least)) - 1, int(gmpy2.log2(most))),
    )
    return drawn.map(lambda x: min(max(x, least), most))


TINY = of_any_scale(ratio(1, 2**90), ONE)
MEANS = st.sampled_from([ZERO, ONE]) | TINY | TINY.map(lambda x: 1 - x) | st.floats(0, 1).map(ratio)
BUDGETS = of_any_scale(*assumptions.BUDGETS)


def test_the_figures_here_are_those_of_the_statement():
    files = (COQ / "statements" / f"ZoomPlus{name}.v" for name in ("Rule", "Statements"))
    text = "".join(file.read_text(encoding="utf-8") for file in files)
    figures = "slack := / 2 ^ 38.", "/ 64 <= x <= 10 ^ 18 ->", "/ (2 * 10 ^ 18) <= budget <= 128 ->"
    assert re.search(".*".join(map(re.escape, figures)), text, re.DOTALL)


@MANY
@given(of_any_scale(*assumptions.LOGARITHMS))
def test_the_logarithm_is_close(x):
    assert assumptions.log_is_close(x)


@MANY
@given(MEANS, BUDGETS)
def test_the_roots_are_close_and_err_outwards(p, budget):
    assert assumptions.roots_are_close(p, budget)


@pytest.mark.parametrize("margin", [-(2.0**-44), 2.0**-37])
def test_a_root_that_is_too_low_or_too_high_is_noticed(margin, monkeypatch):
    p, budget = ratio(1, 3), ratio(1, 10**12)
    assert is_root(p, budget, upper_root(p, budget))
    monkeypatch.setattr(confidence, "MARGIN", margin)
    assert not is_root(p, budget, upper_root(p, budget))
