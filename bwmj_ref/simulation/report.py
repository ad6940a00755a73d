"""What a run returns, in Fractions and in the user's units."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, astuple, dataclass, field, fields
from fractions import Fraction
from math import inf, nextafter
from os import PathLike
from typing import TYPE_CHECKING, Any, get_args

from bwmj_ref.lemmas.constants import Constants
from bwmj_ref.lemmas.ledger import LemmaReport, Violation
from bwmj_ref.model.errors import InputError
from bwmj_ref.model.numbers import as_ratio, show_towards
from bwmj_ref.model.parsing import parse_choice
from bwmj_ref.model.reprs import full_repr
from bwmj_ref.simulation.columns import Columns, Table, columns_of, recorded_columns
from bwmj_ref.simulation.history import Epoch, Record
from bwmj_ref.simulation.json_types import LemmaJson, RunJson
from bwmj_ref.simulation.summary import summary

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class EpochRow:
    """The counts of one epoch. One that is cut short has no leaves, OPT(j) or survivors."""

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
    _action_name: str = field(default="action", repr=False, compare=False)
    _is_users: bool = field(default=False, repr=False, compare=False)  # Whose learner it is.
    _unchecked: str = field(default="", repr=False, compare=False)  # Why, for a user's learner.
    _record: Record | None = field(default=None, repr=False, compare=False)
    constants: Constants = Constants()  # noqa: RUF009 (it is frozen)

    def __repr__(self) -> str:
        best = f"{self._action_name} {show_towards(self.best_action, self._safe_side or 1)}"
        return summary(self, best, self._unchecked or "it has none", self._is_users)

    @property
    def checked(self) -> bool:
        """Whether any lemma about the learner was checked. If not, `violations` says nothing."""
        return self.regret_bound is not None

    @property
    def history(self) -> tuple[Epoch | Any, ...]:
        """With `record=True`, each `Epoch`. A learner without epochs has `Block`s or `Play`s."""
        return tuple(self._recorded("history").history)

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
        """What failed. The clean event counts only where no right learner could break it.

        Random feedback breaks it by bad luck. So does `edge`, for a variant that keeps old samples.
        """
        is_excused = self.feedback == "random" or self._is_users
        faults = (x for x in self.lemmas.values() if not (x.is_hypothesis and is_excused))
        return tuple(x.violation for x in faults if x.violation)

    def columns(self, table: Table = "epochs") -> Columns:
        """A table as NumPy arrays, for `pandas.DataFrame`. All but "epochs" need `record=True`."""
        if parse_choice(table, "table", get_args(Table)) == "epochs":
            return columns_of([x.name for x in fields(EpochRow)], map(astuple, self.epoch_rows))
        return recorded_columns(self._recorded("table"), table)

    def plot(self, path: str | PathLike[str] | None = None) -> Figure:
        """The picture of `bwmj run --plot`, saved if there is a path. It needs `record=True`."""
        record = self._recorded("plot")
        from bwmj_ref.plots.run_picture import RunPicture

        return RunPicture.of(record).draw(self, path)

    def to_json(self) -> RunJson:
        """The object that `bwmj run --json` prints."""
        headline = {"optimum": self.optimum, "best_action": self.best_action, "regret": self.regret}
        found: RunJson = {
            "format": 1,
            "kind": self.kind,
            "pieces": self.size,
            "learner": self.learner,
            "horizon": self.horizon,
            "seed": self.seed,
            "feedback": self.feedback,
            "optimum": float(self.optimum),
            "best_action": self._best_float(),
            "regret": float(self.regret),
            "exact": {name: as_ratio(value) for name, value in headline.items()},
            "regret_bound": _floats(self.regret_bound),
            "bound_is_trivial": self.bound_is_trivial,
            "plays": self.plays,
            "epochs": self.epochs,
            "epoch_rows": [_floats(asdict(row)) for row in self.epoch_rows],
            "lemmas": lemmas_json(self.lemmas),
        }
        if self.constants != Constants():
            found["constants"] = str(self.constants)
        return found

    def _recorded(self, name: str) -> Record:
        if self._record is None:
            raise InputError(f"{name}: the run was not recorded; pass record=True to run")
        return self._record

    def _best_float(self) -> float:
        """A float whose text is the best action, or lies on the safe side of its jump."""
        nearest = float(self.best_action)
        is_unsafe = (Fraction(repr(nearest)) - self.best_action) * self._safe_side < 0
        return nextafter(nearest, self._safe_side * inf) if is_unsafe else nearest


def lemmas_json(lemmas: Mapping[str, LemmaReport]) -> dict[str, LemmaJson]:
    found = {name: _floats(asdict(lemma)) for name, lemma in lemmas.items()}
    for lemma in found.values():
        if lemma["least_slack_in_delta"] is None:
            del lemma["least_slack_in_delta"]
    return found


def _floats(value: object) -> Any:
    if isinstance(value, dict):
        return {key: _floats(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return [_floats(item) for item in value]
    return float(value) if isinstance(value, Fraction) else value
