"""Everything that touches CrossHair's internals, which is why its version is pinned.

CrossHair models floats with rounding and cannot build a Fraction, so `Real` wraps a solver term of
real sort. Each comparison forks CrossHair's tree of paths. Nothing else is symbolic, so code runs
untraced, at full speed. The loop over paths is here, because CrossHair's own passes over some.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from functools import cache, lru_cache, partial
from itertools import count
from time import process_time
from typing import TypeAlias

from gmpy2 import mpq

from bwmj_ref.model.errors import InputError
from bwmj_ref.model.numbers import Number, as_ratio
from bwmj_ref.symbolic.statement import Unmet, World

try:
    import z3
    from crosshair import smt
    from crosshair.statespace import (
        AbstractPathingOracle,
        CallAnalysis,
        NodeStem,
        RootNode,
        StateSpace,
        VerificationStatus,
    )
    from crosshair.util import ControlFlowException, NotDeterministic, UnexploredPath
except ImportError as error:
    raise InputError(
        f"proofs need the versions of CrossHair and Z3 that the 'prove' extra pins ({error}); "
        "in a clone of bwmj-ref, run pip install '.[prove]'"
    ) from None

Condition: TypeAlias = smt.ExprRef
EngineSignal = ControlFlowException  # What CrossHair raises to leave a path. It is no Exception.

OUT_OF_TIME = "the time ran out"
_UNSTEADY = "the same decisions led down different paths"
_WORK = 50_000  # Steps of the solver for a first try, which settles nearly every question.
_STALL = 2.0  # Seconds, for the rare try in which the solver stops counting its steps.


class Abandoned(BaseException):
    """The search cannot go on. No `except Exception` in the code under proof stops this."""


class _EvenOdds(AbstractPathingOracle):
    """Every path is wanted, and CrossHair's own steering takes longer than the solving."""

    def decide(self, root: object, node: object, engine_probability: float | None) -> float:
        return engine_probability or 0.5


class _Hard(UnexploredPath):
    """No tactic answered at the first try."""


@cache
def _tactics(lap: int) -> list[z3.Tactic]:
    """nlsat with its own orders of the unknowns, then the general solver, then random orders."""
    nlsat = partial(z3.With, "qfnra-nlsat")
    orders = [nlsat(variable_ordering_strategy=order) for order in (0, 2, 5, 3, 4)]
    shuffles = [nlsat(shuffle_vars=True, seed=3 * lap + k) for k in range(3 * lap)]
    return [*orders, nlsat(reorder=False), z3.Tactic("smt"), *shuffles]


class _Portfolio(smt.Solver):
    """Tries each tactic in turn, and then again with more work allowed.

    Every question is about real polynomials, which nlsat decides. But it may take a millisecond or
    an hour, by the order in which it takes the unknowns. Work is counted in the solver's own steps,
    so a slow machine makes the same tries.
    """

    def __init__(self, deadline: float) -> None:
        self.deadline, self.hurried = deadline, False
        self._solver = self.answered = _tactics(0)[0].solver()

    def is_sat(self, *conditions: Condition) -> bool:
        for lap in [0] if self.hurried else count():
            for turn, tactic in enumerate(_tactics(lap)):
                left = min(self.deadline - process_time(), _STALL * 2**lap)
                if left <= 0:
                    raise UnexploredPath
                self.answered = solver = tactic.solver() if turn > 0 else self._solver
                if turn > 0:
                    solver.add(self._solver.assertions())
                solver.set(rlimit=min(_WORK * 2**lap, 2**31), timeout=1 + int(1000 * left))
                answer = solver.check(*conditions)
                if answer != z3.unknown:
                    return answer == z3.sat
                if solver.reason_unknown() == "interrupted from keyboard":
                    raise KeyboardInterrupt
        raise _Hard

    def model(self) -> smt.Model:
        return self.answered.model()


class _Simplifier:
    """Settles what is true by algebra alone. It remembers, so that a condition has one form."""

    def __init__(self) -> None:
        self.known: dict[int, tuple[Condition, Condition | bool]] = {}

    def __call__(self, condition: Condition) -> Condition | bool:
        key = condition.get_id()  # Unique for as long as the condition is kept.
        if key not in self.known:
            simple = z3.simplify(condition, som=True, arith_lhs=True)
            settled = z3.is_true(simple) or z3.is_false(simple)
            self.known[key] = condition, z3.is_true(simple) if settled else simple
        return self.known[key][1]


class Path(World):
    """One way through the code's comparisons. `trouble` outlasts a caught `Abandoned`."""

    def __init__(
        self, root: RootNode, simplify: _Simplifier, deadline: float, twin: str | None
    ) -> None:
        super().__init__(lambda name: Real(self, smt.const(name, smt.real_sort)), twin)
        self.space = StateSpace(deadline, float("inf"), root)
        self.space.solver = self.solver = _Portfolio(deadline)
        self.simplify = simplify
        self.trouble: str | None = None

    def decide(self, condition: Condition, odds: float | None = None) -> bool:
        simple = self.simplify(condition)
        try:
            return simple if isinstance(simple, bool) else self.space.choose_possible(simple, odds)
        except (UnexploredPath, NotDeterministic) as error:
            if isinstance(error, _Hard):
                raise Unmet("the solver answers at once") from None
            self.trouble = OUT_OF_TIME if isinstance(error, UnexploredPath) else _UNSTEADY
            raise Abandoned(self.trouble) from None

    def hurry(self) -> None:
        self.solver.hurried = True

    def grant(self, slack: Number | int) -> bool:
        before = len(self.space.choices_made)
        granted = self.decide(smt.ge(_term(slack), _term(0)), odds=1.0)
        for fork in self.space.choices_made[before:]:
            fork.forced_path = granted
        return granted

    def example(self, *conditions: Condition, hurried: bool = False) -> dict[str, Number] | None:
        """Numbers that take this path, if any. An irrational one is cut short, so replay them."""
        self.solver.hurried = hurried
        try:
            model = self.space.witness(*conditions)
        except _Hard:
            return None
        except UnexploredPath:
            raise Abandoned(OUT_OF_TIME) from None
        if model is None:
            return None
        return {name: _rational(model, number) for name, number in self.drawn.items()}

    def values(self) -> dict[str, Number]:
        return self.example() or {}

    def equal(self, name: str, value: Number | int) -> Condition:
        return smt.eq(_term(self.drawn[name]), _term(value))

    def outside(self, name: str, low: int, high: int) -> Condition:
        return smt.ge(_term((self.drawn[name] - low) * (self.drawn[name] - high)), _term(0))


def paths(timeout: float, twin: str | None = None) -> Iterator[Path]:
    """Run the code once on each. It ends when all are taken, or else raises `Abandoned`."""
    root, deadline, exhausted = RootNode(), process_time() + timeout, False
    root.pathing_oracle, simplify = _EvenOdds(), _Simplifier()
    while not exhausted:
        path = Path(root, simplify, deadline, twin)
        yield path
        if path.trouble is not None:
            raise Abandoned(path.trouble)
        if not isinstance(path.space._search_position, NodeStem):  # It once went on from here.
            raise Abandoned(_UNSTEADY)
        _, exhausted = path.space.bubble_status(CallAnalysis(VerificationStatus.CONFIRMED))


def _rational(model: smt.Model, number: Number) -> Number:
    value = smt.model_eval(model, _term(number))
    return mpq((value if hasattr(value, "as_fraction") else value.approx(30)).as_fraction())


_constant = lru_cache(maxsize=1024)(lambda value: smt.real_val(as_ratio(value)))


def _term(value: object) -> smt.ExprRef:
    if isinstance(value, Real):
        return value.term
    if not isinstance(value, int | mpq | Fraction):
        raise TypeError(f"not an exact number: {value!r}")
    return _constant(value)


_Build = Callable[[smt.ExprRef, smt.ExprRef], smt.ExprRef]


def _operation(build: _Build) -> Callable[[Real, object], Real]:
    return lambda self, other: Real(self.path, build(self.term, _term(other)))


def _comparison(build: _Build) -> Callable[[Real, object], bool]:
    return lambda self, other: self.path.decide(build(self.term, _term(other)))


class Real:
    def __init__(self, path: Path, term: smt.ExprRef) -> None:
        self.path, self.term = path, term

    __add__ = __radd__ = _operation(smt.add)
    __mul__ = __rmul__ = _operation(smt.mul)
    __sub__ = _operation(smt.sub)
    __rsub__ = _operation(lambda a, b: smt.sub(b, a))
    __lt__ = _comparison(smt.lt)
    __le__ = _comparison(smt.le)
    __gt__ = _comparison(smt.gt)
    __ge__ = _comparison(smt.ge)

    def __eq__(self, other: object) -> bool:
        return other is not None and self.path.decide(smt.eq(self.term, _term(other)))

    def __truediv__(self, other: object) -> Real:
        if other == 0:
            raise ZeroDivisionError("division by zero")
        return Real(self.path, smt.real_div(self.term, _term(other)))

    def __rtruediv__(self, other: object) -> Real:
        return Real(self.path, _term(other)) / self

    def __neg__(self) -> Real:
        return Real(self.path, smt.neg(self.term))

    def __abs__(self) -> Real:
        return Real(self.path, smt.abs_(self.term))

    def __bool__(self) -> bool:
        return self != 0

    def __float__(self) -> float:
        raise TypeError("a proof must not round")
