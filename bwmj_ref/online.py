"""A learner for a live loop: one round at a time."""

from fractions import Fraction

import numpy

from bwmj_ref.learners.catalogue import start_learner
from bwmj_ref.model.actions import parse_payoff
from bwmj_ref.model.errors import InputError
from bwmj_ref.model.learner import Learner
from bwmj_ref.model.numbers import ZERO, Number, as_fraction
from bwmj_ref.model.parsing import Numeric, parse_horizon, parse_unit

_PLAIN = (int, float, numpy.bool_)


class OnlineLearner:
    """Call `ask` for an action in [0, 1], then `tell` its outcome. It may be pickled at any time.

    `payoff` is ℓ(0) and ℓ(1).
    """

    def __init__(
        self,
        horizon: Numeric,
        payoff: tuple[Numeric, Numeric] = (1, 0),
        *,
        learner: str = "rji-os",
    ) -> None:
        self._remaining = parse_horizon(horizon)
        self._begin(start_learner(learner, self._remaining, parse_payoff(*payoff)))

    @property
    def remaining(self) -> int:
        """The rounds left before the horizon."""
        return self._remaining

    def ask(self) -> Fraction:
        """The action for this round. Asking again changes nothing."""
        self._require_a_round()
        return self._action

    def tell(self, feedback: Numeric) -> None:
        """Give the round's outcome x in [0, 1], not its reward. An error changes nothing."""
        self._require_a_round()
        if isinstance(feedback, _PLAIN) and feedback in (0, 1):
            self._total += int(feedback)
        else:
            try:  # Not `located`, which would double the cost of a round.
                self._total += parse_unit(feedback)
            except InputError as error:
                raise InputError(f"feedback: {error}") from None
        self._remaining -= 1
        self._left_in_play -= 1
        if self._left_in_play == 0:
            self._begin(self._learner.observe(self._total)[0])

    def _begin(self, learner: Learner) -> None:
        action, self._left_in_play = learner.play
        self._learner, self._action = learner, as_fraction(action)
        self._total: Number = ZERO

    def _require_a_round(self) -> None:
        if self._remaining == 0:
            raise InputError("horizon: every round has been played")
