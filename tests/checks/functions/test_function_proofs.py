"""Each way out of the solver's numbers is exact or inconclusive: no pass, and no false alarm."""

import functools
import itertools
import os
import re
import sys
from fractions import Fraction

import numpy
import pytest
from own_functions import edited, find_jumps, shrink

from bwmj_ref import contracts
from bwmj_ref.checks.functions.failures import Failure
from bwmj_ref.checks.functions.proof import statements
from bwmj_ref.checks.functions.proof.prover import prove
from bwmj_ref.checks.functions.proof.symbolic_float import literal
from bwmj_ref.testing import assert_find_jumps, assert_shrink

HIDDEN = "0.3 < best < 0.3 + 1e-9"  # No case on doubles lands here.
START = "high, low = payoff"


SCOPE = {"cached": functools.cache(lambda number: number)}
exec("import copy, itertools, json, numbers, numpy, random, statistics, struct", SCOPE)
exec("from contextlib import suppress; from decimal import Decimal", SCOPE)


def with_line(line, **scope):
    code = line.replace("\n", "\n    ") + "\n    " + START
    return edited(shrink, START, code, **SCOPE | scope)


def outcome(function, timeout=30):
    return prove(function, statements.about_shrink("steps"), timeout)


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("best = float(best)", "float()"),
        ("math.log(horizon)", "the math module"),
        ("math.isclose(left, right)", "the math module"),
        ("'%f' % best", "float()"),
        ("struct.pack('d', best)", "float()"),
        ("best = numpy.maximum(best, 0)", "NumPy"),
        ("best = numpy.array([best])[0]", "NumPy"),
        ("best = numpy.float64(1) * best", "NumPy"),
        ("best = best * numpy.float64(1)", "NumPy"),
        ("horizon = int(horizon)", "whole number"),
        ("range(horizon)", "whole number"),
        ("round(best, 3)", "rounding"),
        ("math.ceil(best)", "rounding"),
        ("horizon // 2", "// and %"),
        ("horizon.bit_length()", ".bit_length"),
        ("horizon >> 1", "refuses"),
        ("delta**0.5", "whole powers"),
        ("2**delta", "exponent"),
        ("best + math.inf", "arithmetic on inf"),
        ("best == Decimal(1)", "arithmetic on Decimal"),
        ("best in {0.25, 0.5}", "a set"),
        ("best = cached(best)", "a cache"),
        ("str(best)", "writing"),
        ("f'{best:.3f}'", "writing"),
        ("json.dumps(best)", "refuses"),
        ("Fraction(best)", "refuses" if sys.version_info < (3, 14) else "cannot be followed"),
        ("statistics.mean([left, right])", "cannot be followed"),
        ("type(best)", "type()"),
        ("id(best)", "id()"),
        ("same = left is right", "`is`"),
        ("same = horizon is (77 if best < 2 else None)", "`is`"),
    ],
)
def test_what_cannot_be_followed_is_inconclusive_at_its_line(line, reason):
    doubt = outcome(with_line(line))
    assert reason in doubt.reason
    assert re.fullmatch(rf"edit-\d+.py:2: {re.escape(line)}", doubt.place)


@pytest.mark.parametrize(
    "line",
    [
        f"with suppress(BaseException):\n    if float(best) and {HIDDEN}: return None",
        f"try:\n    if Fraction(best) and {HIDDEN}: return None\nexcept TypeError: pass",
        f"if type(best) is float and {HIDDEN}: return None",
        f"if isinstance(best, float) and {HIDDEN}: return None",
        f"if isinstance(horizon * 2, numbers.Integral) and {HIDDEN}: return None",
        f"if not isinstance(horizon / 2, int) and {HIDDEN}: return None",
        f"if hasattr(best, 'is_integer') and {HIDDEN}: return None",
        f"match best:\n    case float() if {HIDDEN}: return None",
    ],
    ids=lambda line: line[:32],
)
def test_a_fault_behind_an_escape_is_never_proved(line):
    assert not isinstance(outcome(with_line(line)), int)


@pytest.mark.parametrize(
    ("line", "state"),
    [
        ("global state; state += 1", 0),
        ("state.append(best)", []),
        ("state['calls'] = state['calls'] + 1", {"calls": 1000}),
        ("state.calls = state.calls + 1", type("Counter", (), {"calls": 0})()),
        ("state[0] += 1", numpy.zeros(1)),
        ("next(state)", itertools.count()),
        ("random.random()", None),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_state_that_outlives_a_call_is_inconclusive(line, state):
    doubt = outcome(with_line(line, state=state))
    assert "state that outlives the call" in doubt.reason
    assert "def shrink" in doubt.place


@pytest.mark.parametrize(
    "line",
    [
        "delta = delta * (1 / 3) * 0.3 * 10 * 2**-40 * 2**40",
        "best = min(math.inf, +best, 1.0) ** 1.0 - -0.0",
        "best, delta = copy.deepcopy(best), sum([delta, delta]) * Fraction(1, 2)",
        "assert best != None and Fraction(1, 3) < horizon and isinstance(best, numbers.Real)",
        "if 1 < horizon < 2 or horizon**2 == 1000: return None",
    ],
)
def test_what_is_exact_is_proved(line):
    assert outcome(with_line(line)) > 5


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("delta = delta * math.sqrt(2) ** 2 / 2", "1.0000000000000002|2.0000000000000004"),
        ("if 2 * best * best == 1: return None", "irrational"),
    ],
)
def test_a_failure_that_no_real_call_shows_is_no_alarm(line, reason):
    assert re.search(reason, outcome(with_line(line)).reason)


def test_a_refutation_on_one_path_outweighs_a_doubt_on_another():
    assert isinstance(outcome(with_line(f"if {HIDDEN}: return None\nfloat(best)")), Failure)


@pytest.mark.parametrize(
    "line",
    [
        f"while {HIDDEN}: pass",
        "while horizon > 1: horizon = horizon - 1",
        f"if {HIDDEN}:\n    for _ in itertools.count():\n        with suppress(Exception): pass",
    ],
    ids=["repeating", "counting", "silent"],
)
def test_a_time_out_names_the_line(line):
    function = with_line(f"whole = horizon\n{line}\nhorizon = whole")
    doubt = outcome(function, timeout=0.3)
    assert doubt.reason == "the time ran out after 0.3 s"
    assert re.match(r"edit-\d+.py:\d+: ", doubt.place)


def test_inconclusive_is_an_assertion_error():
    with pytest.raises(AssertionError) as raised:
        assert_shrink(with_line("math.log(horizon)"), prove=True, examples=1)
    assert re.fullmatch(
        r"\? float\(\) and the math.*\n    at +edit-\d+.py:2: math.log\(horizon\)\nINCONCLUSIVE.*",
        str(raised.value),
    )


@pytest.mark.skipif(not os.environ.get("BWMJ_SOAK"), reason="only under make soak")
def test_a_step_that_fails_in_no_real_epoch_is_no_alarm():
    """With ℓ(0) < 1 the errors shrink too, which the proof's bound on OPT(j) does not know."""
    variant = edited(shrink, "2.0 * delta", "1.5 * delta * high")
    doubt = prove(variant, statements.about_shrink("lemmas")[1:2], timeout=60)
    assert "no epoch was found" in doubt.reason


def test_a_function_under_a_contract_is_still_proved():
    function = edited(
        find_jumps, "def find", "@contracts.check_find_jumps\ndef find", contracts=contracts
    )
    assert assert_find_jumps(function, prove=True, depth=1, examples=1)["proved"]


@pytest.mark.parametrize(
    ("value", "meant"),
    [(0.1, "1/10"), (2 / 3, "2/3"), (1e-30, "1e-30"), (2.0**-70, Fraction(1, 2**70)), (0.0, 0)],
)
def test_a_literal_is_what_it_says(value, meant):
    assert literal(value) == (Fraction(meant), True)
    assert literal(0.1 + 0.2) == (Fraction(0.1 + 0.2), False)


@pytest.mark.parametrize(
    ("line", "is_correct"),
    [
        ("assert right - left > 1 / horizon or left_estimate == 0", True),
        ("if best < payoff[1] * left_estimate - 1e-9: raise ValueError", True),
        ("assert (best is None) is False", True),
        ("assert left_estimate > 0 or right - left <= 1 / horizon", False),
        (f"assert not {HIDDEN}", False),
    ],
)
def test_a_function_may_refuse_only_calls_that_no_epoch_makes(line, is_correct):
    if is_correct:
        assert assert_shrink(with_line(line), prove=True, examples=20)["proved"]
    else:
        with pytest.raises(AssertionError, match="✗ crash"):
            assert_shrink(with_line(line), prove=True, examples=20)
