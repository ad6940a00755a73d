"""Everything that touches CrossHair's internals, which is why its version is pinned.

CrossHair models floats with rounding and cannot build a Fraction, so `Real` wraps a solver term of
real sort. Each comparison forks CrossHair's path search. Nothing else in an obligation is
symbolic, so bodies run untraced, at full speed.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction

import z3
from crosshair import smt, smt_z3
from crosshair.core_and_libs import analyze_function, run_checkables
from crosshair.options import AnalysisKind, AnalysisOptionSet
from crosshair.statespace import MessageType, context_statespace
from crosshair.tracers import NoTracing
from gmpy2 import mpq

from bwmj_ref.model.numbers import Number, as_ratio
from proofs_check.obligation import Obligation, World

CONFIRMED = "Confirmed over all paths"
TIMEOUT = 200.0


# CrossHair's own tactic is incomplete for products of unknowns, and now and then gives up on an
# easy path. Every question here is about polynomials over the reals, which nlsat decides.
smt_z3._make_z3_solver = lambda: z3.Tactic("qfnra-nlsat").solver()


def _term(value: object) -> smt.ExprRef:
    if isinstance(value, Real):
        return value.term
    if not isinstance(value, int | mpq | Fraction):
        raise TypeError(f"not an exact number: {value!r}")
    return smt.real_val(as_ratio(mpq(value)))


def _operation(
    build: Callable[[smt.ExprRef, smt.ExprRef], smt.ExprRef],
) -> Callable[[Real, object], Real]:
    return lambda self, other: Real(build(self.term, _term(other)))


def _comparison(
    build: Callable[[smt.ExprRef, smt.ExprRef], smt.ExprRef],
) -> Callable[[Real, object], bool]:
    return lambda self, other: context_statespace().choose_possible(build(self.term, _term(other)))


def _quotient(dividend: smt.ExprRef, divisor: smt.ExprRef) -> smt.ExprRef:
    if Real(divisor) == 0:
        raise ZeroDivisionError
    return smt.real_div(dividend, divisor)


class Real:
    def __init__(self, term: smt.ExprRef) -> None:
        self.term = term

    __add__ = __radd__ = _operation(smt.add)
    __mul__ = __rmul__ = _operation(smt.mul)
    __sub__ = _operation(smt.sub)
    __rsub__ = _operation(lambda a, b: smt.sub(b, a))
    __truediv__ = _operation(_quotient)
    __rtruediv__ = _operation(lambda a, b: _quotient(b, a))
    __lt__ = _comparison(smt.lt)
    __le__ = _comparison(smt.le)
    __gt__ = _comparison(smt.gt)
    __ge__ = _comparison(smt.ge)
    __eq__ = _comparison(smt.eq)

    def __neg__(self) -> Real:
        return Real(smt.neg(self.term))

    def __abs__(self) -> Real:
        return Real(smt.abs_(self.term))

    def __bool__(self) -> bool:
        return self != 0

    def __float__(self) -> float:
        raise TypeError("a proof must not round")


@dataclass
class Analysis:
    """Numbers are "p/q" strings. `witnesses` has an input for each conclusion that was reached."""

    verdict: str = "Not analysed"
    paths: int = 0
    failed: str | None = None
    counterexample: dict[str, str] = field(default_factory=dict)
    witnesses: dict[str, dict[str, str]] = field(default_factory=dict)


def _fresh(name: str) -> Number:
    return Real(smt.const(name, smt.real_sort))


def _values(world: World) -> dict[str, str]:
    model = context_statespace().witness()
    assert model is not None
    values = {}
    for name, number in world.drawn.items():
        value = smt.model_eval(model, _term(number))
        rational = value if hasattr(value, "as_fraction") else value.approx(30)
        values[name] = str(rational.as_fraction())
    return values


def analyse(obligation: Obligation, twin: str | None = None, timeout: float = TIMEOUT) -> Analysis:
    analysis = Analysis()

    def explore() -> bool:
        """post: _"""
        with NoTracing():
            world = World(_fresh, twin)
            failed = obligation.run(world)
            analysis.paths += 1
            if failed is not None:
                analysis.failed, analysis.counterexample = failed, _values(world)
            elif news := world.reached - analysis.witnesses.keys():
                analysis.witnesses |= dict.fromkeys(news, _values(world))
            return failed is None

    options = AnalysisOptionSet(
        analysis_kind=[AnalysisKind.PEP316],
        per_condition_timeout=timeout,
        per_path_timeout=timeout,
        max_uninteresting_iterations=0,
        report_all=True,
    )
    messages = run_checkables(analyze_function(explore, options))
    if [message.state for message in messages] == [MessageType.CONFIRMED]:
        analysis.verdict = CONFIRMED
    else:
        analysis.verdict = "; ".join(message.message for message in messages) or analysis.verdict
    return analysis
