"""What a run returns, in Fractions and in the user's units."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from fractions import Fraction
from math import inf, nextafter

from bwmj_ref.lemmas.ledger import LemmaReport, Violation
from bwmj_ref.model.numbers import as_ratio
from bwmj_ref.model.reprs import full_repr


@dataclass(frozen=True)
class EpochRow:
    """One epoch of a run. One that is cut short has no leaves, OPT(j) or survivors."""

    epoch: int
    batch: int
    plays: int
    rounds: int
    regret: Fraction
    leaves: int | None
    optimum_estimate: Fraction | None
    survivors: int | None

    __repr__ = full_repr


@dataclass(frozen=True)
class Report:
    """The result of a run. `regret` is its pseudo-regret: the sum of OPT − u(α) over its rounds."""

    kind: str
    size: int
    learner: str
    horizon: int
    seed: int
    feedback: str
    optimum: Fraction
    best_action: Fraction
    regret: Fraction
    regret_bound: Fraction | None
    plays: int
    epoch_rows: tuple[EpochRow, ...]
    lemmas: Mapping[str, LemmaReport]
    # 1 if the means are higher just above the best action, and −1 if they are just below it.
    _safe_side: int = field(default=0, repr=False, compare=False)

    __repr__ = full_repr

    @property
    def epochs(self) -> int:
        """The number of finished epochs."""
        return sum(row.leaves is not None for row in self.epoch_rows)

    @property
    def bound_is_trivial(self) -> bool:
        """Whether the bound allows more than playing for nothing would lose."""
        return self.regret_bound is not None and self.regret_bound > self.horizon * self.optimum

    @property
    def violations(self) -> tuple[Violation, ...]:
        """What failed, but for the clean event under random feedback, which is bad luck."""
        is_random = self.feedback == "random"
        faults = (x for x in self.lemmas.values() if not (x.is_hypothesis and is_random))
        return tuple(x.violation for x in faults if x.violation)

    def to_json(self) -> dict[str, object]:
        """The object that `bwmj run --json` prints."""
        headline = {"optimum": self.optimum, "best_action": self.best_action, "regret": self.regret}
        return {
            "format": 1,
            "kind": self.kind,
            "pieces": self.size,
            "learner": self.learner,
            "horizon": self.horizon,
            "seed": self.seed,
            "feedback": self.feedback,
            **{name: float(value) for name, value in headline.items()},
            "best_action": self._best_float(),
            "exact": {name: as_ratio(value) for name, value in headline.items()},
            "regret_bound": _floats(self.regret_bound),
            "bound_is_trivial": self.bound_is_trivial,
            "plays": self.plays,
            "epochs": self.epochs,
            "epoch_rows": [_floats(asdict(row)) for row in self.epoch_rows],
            "lemmas": lemmas_json(self.lemmas),
        }

    def _best_float(self) -> float:
        """A float whose text is the best action, or lies on the safe side of its jump."""
        nearest = float(self.best_action)
        is_unsafe = (Fraction(repr(nearest)) - self.best_action) * self._safe_side < 0
        return nextafter(nearest, self._safe_side * inf) if is_unsafe else nearest


def lemmas_json(lemmas: Mapping[str, LemmaReport]) -> object:
    return {name: _floats(asdict(lemma)) for name, lemma in lemmas.items()}


def _floats(value: object) -> object:
    if isinstance(value, dict):
        return {key: _floats(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return [_floats(item) for item in value]
    return float(value) if isinstance(value, Fraction) else value
