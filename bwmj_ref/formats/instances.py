"""Instance files: one model for each kind, with the checks that its reduction relies on."""

from abc import abstractmethod
from collections.abc import Sequence
from itertools import pairwise
from typing import Annotated, Literal, Self, TypeVar

from gmpy2 import mpq
from pydantic import AfterValidator, Field, model_validator

from bwmj_ref.applications import auctions, principal_agent
from bwmj_ref.applications.jumps import jumps
from bwmj_ref.applications.problem import Problem
from bwmj_ref.formats.fields import Amount, Strict, Unit, Version, tagged
from bwmj_ref.model.actions import Payoff
from bwmj_ref.model.errors import InputError
from bwmj_ref.model.instance import MAX_PIECES, Instance, Piece, expectation
from bwmj_ref.model.numbers import ONE, ZERO, Number, as_decimal, as_ratio, show
from bwmj_ref.model.parsing import MAX_DIGITS

T = TypeVar("T")
Several = Annotated[list[T], Field(min_length=1, max_length=MAX_PIECES, fail_fast=True)]


def _is_rounding(error: Number, terms: int) -> bool:
    """Whether doubles explain the error: each term may be rounded, and then printed, by 2⁻⁵³."""
    return abs(error) * 2**52 <= terms


def _sum_to_one(probabilities: list[Number], field: str = "") -> list[Number]:
    """Scales away the rounding of doubles, so that three times the float 1/3 gives thirds."""
    total = ZERO
    for probability in probabilities:
        total += probability
        if mpq(total).denominator.bit_length() > 4 * MAX_DIGITS:
            raise InputError(f"{field}need a denominator past the limit of {MAX_DIGITS:,} digits")
    if not _is_rounding(total - 1, len(probabilities)):
        remedy = '. If they were rounded, write exact fractions such as "1/3", or adjust one'
        written = (as_decimal(total) or as_ratio(total))[:60]
        is_close = abs(total - 1) * 20 < 1
        raise InputError(f"{field}sum to {written}, not 1{remedy if is_close else ''}")
    return probabilities if total == 1 else [p / total for p in probabilities]


Distribution = Annotated[Several[Unit], AfterValidator(lambda p: _sum_to_one(p))]


def _same_length(field: str, items: Sequence[object], other: str, others: Sequence[object]) -> None:
    if len(items) != len(others):
        raise InputError(f"{field}: has {len(items)} entries, but {other} has {len(others)}")


class PayoffSpec(Strict):
    """The linear payoff ℓ, by its values at the actions 0 and 1."""

    at_zero: Amount
    at_one: Amount


class PieceSpec(Strict):
    """Either a `mean`, for a Bernoulli outcome, or `values` with `probabilities`."""

    start: Unit
    mean: Unit | None = None
    values: Several[Unit] | None = None
    probabilities: Distribution | None = None

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        self.piece()
        return self

    def piece(self) -> Piece:
        if self.values is None and self.probabilities is None and self.mean is not None:
            return Piece(self.start, self.mean)
        if self.values is None or self.probabilities is None:
            raise InputError("needs either a mean, or both values and probabilities")
        _same_length("probabilities", self.probabilities, "values", self.values)
        mean = expectation(self.values, self.probabilities)
        if self.mean is not None and not _is_rounding(self.mean - mean, 2 * len(self.values)):
            raise InputError(f"mean: disagrees with the values, whose mean is {as_ratio(mean)}")
        return Piece(self.start, mean, tuple(self.values), tuple(self.probabilities))


class InstanceFile(Strict):
    format: Version = 1

    @abstractmethod
    def problem(self) -> Problem: ...


class Jumps(InstanceFile):
    """Rising means under a falling payoff, or falling means under a rising one."""

    kind: Literal["jumps"]
    payoff: PayoffSpec = Field(default_factory=lambda: PayoffSpec(at_zero=ONE, at_one=ZERO))
    pieces: Several[PieceSpec]

    def problem(self) -> Problem:
        pieces = [spec.piece() for spec in self.pieces]
        rising = self.payoff.at_zero > self.payoff.at_one
        if self.payoff.at_zero == self.payoff.at_one:
            raise InputError("payoff: at_zero and at_one must differ")
        if pieces[0].start != 0:
            raise InputError("pieces[0].start: must be 0")
        for i, (before, piece) in enumerate(pairwise(pieces), 1):
            # Falling pieces are (start, next], so there the single point is the first piece.
            if piece.start <= before.start and (rising or i > 1):
                raise InputError(f"pieces[{i}].start: must be above the start before it")
            if piece.start == 1 and not rising:
                raise InputError(f"pieces[{i}].start: with falling means, (1, 1] would be empty")
            if piece.mean < before.mean if rising else piece.mean > before.mean:
                rule = "rise when the payoff falls" if rising else "fall when the payoff rises"
                raise InputError(
                    f"pieces[{i}].mean: {show(piece.mean)} follows {show(before.mean)}, "
                    f"but means must be monotone: they {rule}"
                )
        return jumps(self.payoff.at_zero, self.payoff.at_one, pieces)


class ActionSpec(Strict):
    """`outcomes` gives the probability of each reward."""

    cost: Amount
    outcomes: Distribution


class TypeSpec(Strict):
    probability: Unit
    actions: Several[ActionSpec]


def _actions(
    specs: list[ActionSpec], rewards: list[Number], field: str
) -> list[principal_agent.Action]:
    for i, spec in enumerate(specs):
        _same_length(f"{field}[{i}].outcomes", spec.outcomes, "rewards", rewards)
    return [principal_agent.Action(spec.cost, spec.outcomes) for spec in specs]


class Contract(InstanceFile):
    """A hidden-action principal-agent problem under linear contracts."""

    kind: Literal["contract"]
    rewards: Several[Amount]
    actions: Several[ActionSpec]

    def problem(self) -> Problem:
        actions = _actions(self.actions, self.rewards, "actions")
        return principal_agent.contract(self.rewards, actions)


class BayesianContract(InstanceFile):
    """As `contract`, with the agent's type drawn afresh each round."""

    kind: Literal["bayesian-contract"]
    rewards: Several[Amount]
    types: Several[TypeSpec]

    def problem(self) -> Problem:
        weights = _sum_to_one([spec.probability for spec in self.types], "types[*].probability: ")
        types = []
        for i, (weight, spec) in enumerate(zip(weights, self.types, strict=True)):
            actions = _actions(spec.actions, self.rewards, f"types[{i}].actions")
            types.append(principal_agent.AgentType(weight, actions))
        return principal_agent.bayesian_contract(self.rewards, types)


class PostedPrice(InstanceFile):
    """Prices run from the `cost` of a sale to `max_price`, by default the highest valuation."""

    kind: Literal["posted-price"]
    valuations: Several[Amount]
    probabilities: Distribution
    max_price: Amount | None = None
    cost: Amount = Field(default_factory=lambda: ZERO)

    def problem(self) -> Problem:
        _same_length("probabilities", self.probabilities, "valuations", self.valuations)
        if self.max_price == 0:
            raise InputError("max_price: must be above 0")
        if 0 < self.cost >= (highest := self.max_price or max(self.valuations)):
            raise InputError(f"cost: must be below the highest price, {show(highest, 15)}")
        return auctions.posted_price(self.valuations, self.probabilities, self.max_price, self.cost)


class FirstPrice(InstanceFile):
    """`rival_bids` are the possible values of the highest other bid."""

    kind: Literal["first-price"]
    value: Amount
    rival_bids: Several[Amount]
    probabilities: Distribution

    def problem(self) -> Problem:
        _same_length("probabilities", self.probabilities, "rival_bids", self.rival_bids)
        if self.value == 0:
            raise InputError("value: must be above 0")
        return auctions.first_price(self.value, self.rival_bids, self.probabilities)


KINDS: dict[str, type[InstanceFile]] = {
    "jumps": Jumps,
    "contract": Contract,
    "bayesian-contract": BayesianContract,
    "posted-price": PostedPrice,
    "first-price": FirstPrice,
}


def problem_of(document: object) -> Problem:
    return tagged(document, "kind", KINDS).problem()


def payoff_fields(payoff: Payoff) -> dict[str, Number]:
    return {"at_zero": payoff(ZERO), "at_one": payoff(ONE)}


def means_document(instance: Instance) -> dict[str, object]:
    """A `jumps` file with the instance's means, which is all that the lemmas read."""
    pieces = [{"start": piece.start, "mean": piece.mean} for piece in instance.pieces]
    payoff = payoff_fields(instance.payoff)
    return {"format": 1, "kind": "jumps", "payoff": payoff, "pieces": pieces}
