"""A learner is a frozen state with a pure step. It never sees the instance."""

from typing import NamedTuple, Protocol, Self

from bwmj_ref.model.numbers import Number


class Play(NamedTuple):
    action: Number
    rounds: int


class Learner(Protocol):
    @property
    def play(self) -> Play:
        """What to play next. The caller cuts it short at the horizon."""

    def observe(self, total: Number) -> tuple[Self, object]:
        """From the summed feedback of the whole play: the next state, and a record of the step."""


def halvings(horizon: int) -> int:
    """⌈log₂T⌉, the number of halvings that take [0, 1] down to a width of 1/T."""
    return (horizon - 1).bit_length()
