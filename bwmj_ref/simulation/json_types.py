"""The types of the JSON reports of `run` and `compare`. The guide to simulations has more."""

from typing import NotRequired, TypedDict

from bwmj_ref.lemmas.ledger import Verdict


class ViolationJson(TypedDict):
    lemma: str
    statement: str
    epoch: int | None
    interval: list[float]
    left: float
    right: float


class LemmaJson(TypedDict):
    verdict: Verdict
    checks: int
    least_slack: float | None
    violation: ViolationJson | None
    is_hypothesis: bool
    least_slack_in_delta: NotRequired[float]


class EpochJson(TypedDict):
    epoch: int
    batch: int
    plays: int
    rounds: int
    regret: float
    leaves: int | None
    optimum_estimate: float | None
    survivors: int | None


class RunJson(TypedDict):
    """What `bwmj run --json` prints."""

    format: int
    kind: str
    pieces: int
    learner: str
    horizon: int
    seed: int
    feedback: str
    optimum: float
    best_action: float
    regret: float
    exact: dict[str, str]
    regret_bound: float | None
    bound_is_trivial: bool
    plays: int
    epochs: int
    epoch_rows: list[EpochJson]
    lemmas: dict[str, LemmaJson]
    constants: NotRequired[str]


class EstimateJson(TypedDict):
    mean: float
    margin: float | None


class ComparisonJson(TypedDict):
    """What `bwmj compare --json` prints."""

    format: int
    horizons: list[int]
    seeds: int
    regret: dict[str, list[EstimateJson]]
    exponent: dict[str, float | None]
    bound: list[float]
    worst: list[float]
    constants: NotRequired[str]
