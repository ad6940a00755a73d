"""The two principal-agent instances of the lower bound.

Action i ≥ 2 succeeds with probability about 1/2 + ε·(i − 2), and its cost makes it the best
response from the share αᵢ on. Every αᵢ earns the principal 1/k, except that α₂ earns (1 + ε)/k.
The second instance adds ε to the success of one action i*, which makes that one the best.
"""

from dataclasses import dataclass
from math import isqrt
from typing import NamedTuple

from bwmj_ref.applications.problem import Problem, Units
from bwmj_ref.model.actions import ONE_MINUS_ALPHA
from bwmj_ref.model.errors import InputError
from bwmj_ref.model.instance import Instance, Piece
from bwmj_ref.model.numbers import ONE, ZERO, Number, ratio

K = ratio(21, 10)


class HardPair(NamedTuple):
    """n, ε and i*. The theorem picks for i* the action that the learner tries least."""

    size: int
    epsilon: Number
    favoured: int

    def share(self, action: int) -> Number:
        """αᵢ."""
        return ZERO if action == 1 else 1 - 1 / ((ONE / 2 + self.epsilon * (action - 2)) * K)

    def success(self, action: int, second: bool) -> Number:
        """Fᵢ,₁ in the first instance, or F′ᵢ,₁ in the second."""
        if action == 1:
            return ZERO
        if action == 2:
            return (1 + self.epsilon) / 2
        raised = second and action == self.favoured
        return ONE / 2 + self.epsilon * (action - 1 if raised else action - 2)

    def extra_cost(self, action: int, second: bool) -> Number:
        """cᵢ − cᵢ₋₁. The costs themselves have huge denominators, so they are never summed."""
        if action == 2:
            return (1 + self.epsilon) * (ONE / 2 - 1 / K)
        gain = self.success(action, second) - self.success(action - 1, second)
        return self.share(action) * gain


@dataclass(frozen=True, repr=False)
class HardProblem(Problem):
    pair: HardPair


def hard_pair(size: int, horizon: int, favoured: int) -> HardPair:
    """ε is √(n/16T) rounded down to a multiple of 2⁻⁶⁴, which keeps εn ≤ 1/4."""
    if size < 3 or size**3 > horizon:
        raise InputError(f"the lower bound needs 3 ≤ n ≤ T^(1/3), got n = {size} and T = {horizon}")
    if not 3 <= favoured <= size:
        raise InputError(f"the favoured action must be from 3 to n = {size}, got {favoured}")
    return HardPair(size, ratio(isqrt((size << 128) // (16 * horizon)), 1 << 64), favoured)


def hard_pieces(pair: HardPair, second: bool) -> list[Piece]:
    """In the second instance i* + 1 repeats the mean of i*, and starts no piece of its own."""
    return [
        Piece(pair.share(action), pair.success(action, second))
        for action in range(1, pair.size + 1)
        if action == 1 or pair.success(action, second) != pair.success(action - 1, second)
    ]


def hard_problem(pair: HardPair, second: bool) -> HardProblem:
    instance = Instance(ONE_MINUS_ALPHA, tuple(hard_pieces(pair, second)))
    return HardProblem("contract", instance, Units("share"), pair)
