"""A learner for a live loop, where outcomes come late, from many threads and across restarts.

The pure learner inside sees an ordinary run. Outcomes queue up by action, and it takes from the
queue of the action that it is playing. The idea is that of Joulani, György and Szepesvári
(arXiv 1306.0686), and docs/guides/live.md says what it guarantees.
"""

from collections import deque
from collections.abc import Iterable, Mapping
from decimal import Decimal
from fractions import Fraction
from functools import lru_cache
from threading import Lock
from typing import Any, Self

import numpy

from bwmj_ref.learners.catalogue import LearnerName, start_learner
from bwmj_ref.learners.pool import Samples
from bwmj_ref.lemmas.constants import SomeConstants, parse_tuning
from bwmj_ref.model.actions import parse_payoff
from bwmj_ref.model.errors import InputError, located, quoted
from bwmj_ref.model.learner import Learner
from bwmj_ref.model.numbers import ZERO, Number, as_fraction
from bwmj_ref.model.parsing import Numeric, parse_count, parse_horizon, parse_number, parse_unit

_PLAIN = (int, float, numpy.bool_)
_parse_float = lru_cache(maxsize=64)(parse_unit)  # Outcomes tend to take few values.


class OnlineLearner:
    """Call `ask` for an action in [0, 1], and `tell` its outcome. Threads may share one.

    `payoff` is ℓ(0) and ℓ(1). Save it at any time with `to_json`.
    """

    def __init__(
        self,
        horizon: Numeric,
        payoff: tuple[Numeric, Numeric] = (1, 0),
        *,
        learner: LearnerName = "rji-os",
        constants: SomeConstants = None,
    ) -> None:
        self._remaining = parse_horizon(horizon)
        try:
            at_zero, at_one = payoff
        except (TypeError, ValueError):
            raise InputError(f"payoff: expected (ℓ(0), ℓ(1)), got {quoted(payoff)}") from None
        if (tuning := parse_tuning(constants)).wide < 1:
            raise InputError("constants: with wide below 1, an epoch may leave no action to play")
        first = start_learner(learner, self._remaining, parse_payoff(at_zero, at_one), tuning)
        self._resume(first, Samples(0, ZERO), {})

    @property
    def remaining(self) -> int:
        """The horizon, less the rounds whose outcomes have been told."""
        return self._remaining

    def ask(self) -> Fraction:
        """The action to play now. Asking again changes nothing."""
        with self._lock:
            self._require_rounds(1)
            return self._action

    def tell(
        self, feedback: Numeric, *, action: Numeric | None = None, rounds: Numeric = 1
    ) -> None:
        """Give the outcome x in [0, 1], not its reward, or the sum of x over so many `rounds`.

        `action` is what `ask` returned. Leave it out only if nothing was told since that `ask`.
        An error changes nothing.
        """
        count, total = _parse_outcomes(feedback, rounds)
        with self._lock:
            self._require_rounds(count)
            queue = self._queue if action is None or action is self._action else self._find(action)
            self._remaining -= count
            if queue is self._queue and count < self._left_in_play:
                self._left_in_play -= count
                self._total += total
            else:
                queue.append(Samples(count, ZERO + total))
                self._drain()

    def to_json(self) -> str:
        """The whole state, which `from_json` opens in this release and in every later one."""
        # Imported here because pydantic would be a third of the start-up time of a command.
        from bwmj_ref.formats.states.document import SavedLearner, write_state

        with self._lock:
            told = Samples(self._learner.play.rounds - self._left_in_play, self._total)
            state = SavedLearner(self._learner, self._remaining, told, self._copy_queues())
        return write_state(state)

    @classmethod
    def from_json(cls, text: str | bytes) -> Self:
        """Raises InputError for anything but a whole and consistent state."""
        from bwmj_ref.formats.states.document import read_state

        with located("saved learner"):
            state = read_state(text)
        learner = cls.__new__(cls)
        learner._remaining = state.remaining
        learner._resume(state.learner, state.told, state.surplus)
        return learner

    def __getstate__(self) -> dict[str, Any]:
        with self._lock:
            state = vars(self) | {"_queues": self._copy_queues()}
        return {k: v for k, v in state.items() if k not in ("_lock", "_queue", "_by_double")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state)
        told = Samples(self._learner.play.rounds - self._left_in_play, self._total)
        self._resume(self._learner, told, state.get("_queues", {}))  # The oldest pickles have none.

    def _resume(
        self, learner: Learner, told: Samples, surplus: Mapping[Number, Iterable[Samples]]
    ) -> None:
        self._lock = Lock()
        self._queues: dict[Number, deque[Samples]] = {}
        self._by_double: dict[float, list[Number]] = {}
        for action, waiting in surplus.items():
            self._offer(action).extend(waiting)
        self._begin(learner)
        self._left_in_play -= told.rounds
        self._total = told.total

    def _begin(self, learner: Learner) -> None:
        action, self._left_in_play = learner.play
        self._learner, self._action = learner, as_fraction(action)
        self._queue, self._total = self._offer(action), ZERO

    def _offer(self, action: Number) -> deque[Samples]:
        if action not in self._queues:
            self._queues[action] = deque()
            self._by_double.setdefault(float(action), []).append(action)
        return self._queues[action]

    def _find(self, action: Numeric) -> deque[Samples]:
        """A float, or its text, stands for the one action that rounds to it."""
        with located("action"):
            if isinstance(action, float):
                matches = self._by_double.get(action, [])
            elif (exact := parse_number(action)) in self._queues:
                matches = [exact]
            else:
                is_text = isinstance(action, str | Decimal) and "/" not in str(action)
                matches = self._by_double.get(float(exact), []) if is_text else []
            if not matches:
                raise InputError(f"{quoted(action)} was never asked; give what ask() returned")
            if len(matches) > 1:
                raise InputError(f"{len(matches)} actions round to {action}; give the Fraction")
        return self._queues[matches[0]]

    def _drain(self) -> None:
        """Feed the learner while its action has outcomes waiting. A sum is shared out pro rata."""
        while queue := self._queue:
            rounds, total = queue[0]
            needed = self._left_in_play
            if rounds < needed:
                queue.popleft()
                self._left_in_play, self._total = needed - rounds, self._total + total
                continue
            share = total * needed / rounds
            successor, _ = self._learner.observe(self._total + share)
            queue.popleft()
            if rounds > needed:
                queue.appendleft(Samples(rounds - needed, total - share))
            self._begin(successor)

    def _copy_queues(self) -> dict[Number, list[Samples]]:
        return {action: list(queue) for action, queue in self._queues.items()}

    def _require_rounds(self, rounds: int) -> None:
        if self._remaining == 0:
            raise InputError("horizon: every round has been played")
        if self._remaining < rounds:
            raise InputError(f"rounds: {rounds:,} is more than the {self._remaining:,} that remain")


def _parse_outcomes(feedback: Numeric, rounds: Numeric) -> tuple[int, Number | int]:
    if type(rounds) is not int or rounds < 1:
        with located("rounds"):
            rounds = parse_count(rounds)
    if isinstance(feedback, _PLAIN) and feedback in (0, 1):
        return rounds, int(feedback)
    try:  # Not `located`, which would double the cost of a round.
        if rounds == 1 and type(feedback) is float:
            return rounds, _parse_float(feedback)
        total = parse_unit(feedback) if rounds == 1 else parse_number(feedback)
    except InputError as error:
        raise InputError(f"feedback: {error}") from None
    if not 0 <= total <= rounds:
        raise InputError(
            f"feedback: {quoted(feedback)} is not a sum of {rounds:,} outcomes in [0, 1]"
        )
    return rounds, total
