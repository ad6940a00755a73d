"""An instance, with the way back from the model's units to the user's."""

from dataclasses import dataclass, field
from fractions import Fraction

from bwmj_ref.model.instance import Instance
from bwmj_ref.model.layout import amount, table
from bwmj_ref.model.numbers import ONE, ZERO, Number, as_fraction, show_towards
from bwmj_ref.model.parsing import Numeric, parse_unit

_SHOWN_PIECES = 20


@dataclass(frozen=True)
class Units:
    """α stands for the user's action `origin + stride·α`, and a reward of 1 for `money`."""

    action_name: str = "action"
    origin: Number = ZERO
    stride: Number = ONE
    money: Number = ONE

    def to_user(self, action: Number) -> Number:
        return self.origin + self.stride * action

    def to_model(self, action: Number) -> Number:
        return (action - self.origin) / self.stride


def show_action(units: Units, action: Fraction) -> str:
    """A best action lies at a jump. So it is rounded as α rises, to the side of the higher mean."""
    return show_towards(action, 1 if units.stride > 0 else -1)


def scale_of(largest: Number) -> Number:
    """What to divide a market's amounts by: the largest of them, unless all are 0."""
    return largest if largest > 0 else ONE


@dataclass(frozen=True)
class Problem:
    """A market or other instance, reduced to a falling payoff and rising means on [0, 1]."""

    kind: str
    instance: Instance = field(repr=False)
    units: Units = field(repr=False)

    def __repr__(self) -> str:
        units, pieces = self.units, self.instance.pieces
        best = f"{units.action_name} {show_action(units, self.best_action)}"
        head = [
            ["instance", f"{self.kind}, n = {self.size:,}"],
            ["optimum", f"{amount(self.optimum)} a round, at {best}"],
            ["payoff", "ℓ falls from {} to {}".format(*map(amount, self.payoff))],
        ]
        rows = [["from α", units.action_name, "mean", "reward"]]
        for start, mean, *_ in pieces[:_SHOWN_PIECES]:
            reward = self.instance.reward(start) * units.money
            rows.append(list(map(amount, (start, units.to_user(start), mean, reward))))
        more = len(pieces) - _SHOWN_PIECES
        return f"{table(head, 2)}\n\n{table(rows, 0)}" + (f"\nand {more:,} more" * (more > 0))

    @property
    def pieces(self) -> tuple[tuple[Fraction, Fraction], ...]:
        """The (start, mean) of each step of the mean, from α = 0 up."""
        return tuple((as_fraction(x.start), as_fraction(x.mean)) for x in self.instance.pieces)

    @property
    def size(self) -> int:
        """The number of pieces, n. Neighbours with one mean count once."""
        return self.instance.size

    @property
    def payoff(self) -> tuple[Fraction, Fraction]:
        """ℓ(0) and ℓ(1) after the reduction: all that a learner is told."""
        return as_fraction(self.instance.payoff(ZERO)), as_fraction(self.instance.payoff(ONE))

    @property
    def optimum(self) -> Fraction:
        """The best expected reward of a round, in the user's money."""
        return as_fraction(self.instance.optimum * self.units.money)

    @property
    def best_action(self) -> Fraction:
        """An optimal price, bid or share. Among ties, the one with the largest payoff ℓ."""
        return as_fraction(self.units.to_user(self.instance.optimal[0].left))

    def user_action(self, alpha: Numeric) -> Fraction:
        """The price, bid or share that a learner's action α stands for."""
        return as_fraction(self.units.to_user(parse_unit(alpha)))

    def mean(self, alpha: Numeric) -> Fraction:
        """The mean feedback at a learner's action α."""
        return as_fraction(self.instance.piece_at(parse_unit(alpha)).mean)

    def reward(self, alpha: Numeric) -> Fraction:
        """The expected reward of a learner's action α, in the user's money."""
        return as_fraction(self.instance.reward(parse_unit(alpha)) * self.units.money)
