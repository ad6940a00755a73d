"""Plain jumps: rising means under a falling payoff, or the mirror image of that.

A jump's own point belongs to the piece with the higher mean, so that the optimum is attained.
Rising pieces are therefore [start, next), and falling ones (start, next].
"""

from collections.abc import Sequence

from bwmj_ref.applications.problem import Problem, Units
from bwmj_ref.model.actions import Payoff
from bwmj_ref.model.instance import Instance, Piece
from bwmj_ref.model.numbers import ONE, Number


def jumps(at_zero: Number, at_one: Number, pieces: Sequence[Piece]) -> Problem:
    """A payoff within [0, 1] is the paper's ℓ as it stands; a larger one is scaled down."""
    money = max(at_zero, at_one, ONE)
    payoff = Payoff(max(at_zero, at_one) / money, abs(at_zero - at_one) / money)
    if at_zero > at_one:
        return Problem("jumps", Instance(payoff, tuple(pieces)), Units(money=money))
    mirrored: list[Piece] = []
    end = ONE
    for start, mean, values, probabilities in reversed(pieces):
        mirrored.append(Piece(1 - end, mean, values, probabilities))
        end = start
    units = Units(origin=ONE, stride=-ONE, money=money)
    return Problem("jumps", Instance(payoff, tuple(mirrored)), units)
