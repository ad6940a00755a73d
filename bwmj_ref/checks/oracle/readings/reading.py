"""One way to read a learner's plays as a run of the pseudocode.

The pseudocode leaves open which call comes next, and in what order a wide call plays its 2N rounds
at the two ends. So one play can have several readings. With [0, 1/2] and [1/2, 1] pending, a batch
at 1/2 may begin the first call at its right end, or the second at its left. If the next batch is
at 1, only the second reading explains it, and the first is dropped.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace

from bwmj_ref.checks.oracle.branches import CLOSE_CALL
from bwmj_ref.checks.oracle.readings.agenda import Agenda
from bwmj_ref.checks.oracle.readings.calls import OPPOSITE, Batch, End, Sampling, Task
from bwmj_ref.checks.oracle.readings.ordered import begun
from bwmj_ref.checks.tolerance import Tolerance
from bwmj_ref.model.actions import Interval, Payoff
from bwmj_ref.model.numbers import ONE, ZERO, Number, ratio
from bwmj_ref.rji_os import epochs

_UNPLAYED = Batch()


def first_reading(payoff: Payoff, tolerance: Tolerance) -> Reading:
    epoch = epochs.start(payoff, ratio(1, tolerance.horizon)).epoch
    whole = Task(Interval(ZERO, ZERO), Interval(ONE, ONE), "start", None)
    return Reading(Agenda(tolerance, epoch, *begun([whole]), Counter()), tolerance.batch_sizes(1))


@dataclass(slots=True)
class Reading:
    """An agenda, the call in progress, and the order in which this learner takes a call's ends.

    A reading is regular while every wide call has begun at the same end, its `habit`, and finished
    there before turning to the other. Almost all learners are, so such readings are preferred.
    """

    agenda: Agenda
    sizes: list[int]  # This epoch's N. There are several only while rounding leaves it open.
    call: Sampling | None = None
    habit: End | None = None
    is_regular: bool = True
    is_guess: bool = False  # It may have mistaken which of two blurred ends a play was at.

    @property
    def batch(self) -> Batch:
        return _UNPLAYED if self.call is None else self.call.batch

    def rounds_left(self) -> int:
        """In the batch in progress."""
        return self.sizes[0] - (0 if self.call is None else self.call.batch.rounds)

    def state(self) -> tuple[object, ...]:
        """Two readings with equal states have the same calls left, so a beam merges them."""
        call, agenda = self.call, self.agenda
        played = call and (call.task, call.end, call.batch[:2], call.other and call.other[:2])
        sizes = agenda.epoch.number, len(agenda.leaves), len(agenda.pending), self.sizes
        return sizes, played, agenda.pending, agenda.leaves

    def successors(self, action: Number, rounds: int) -> list[Reading]:
        """The readings that explain the play.

        To save a copy, one of them may be this reading, changed in place. That never happens when
        the play fails, or is the first irregular one, since a diagnosis then needs it as it was.
        """
        if len(self.sizes) > 1:
            settled = map(self._with_size, self.sizes)
            return [after for each in settled for after in each.successors(action, rounds)]
        if self.call is not None:
            return self._continued(self.call, action, rounds)
        # `_end_epoch` replaces the agenda and leaves the old one alone, so a shallow copy will do.
        later = replace(self)._end_epoch().successors(action, rounds) if self.agenda.may_end else []
        openings = self.agenda.openings(action, self.habit) if rounds <= self.sizes[0] else []
        if len(openings) == 1 and not (self.is_regular and self._breaks_habit(openings[0][1])):
            return [self._open(*openings[0], action), *later]
        return [self._copy()._open(*opening, action) for opening in openings] + later

    def feedback(self, total: Number, rounds: int, pieces: int) -> None:
        """Adds to the batch in progress, and finishes the call once it has all its rounds."""
        assert self.call is not None
        task, end, before, other, turns = self.call
        batch = Batch(before.rounds + rounds, before.total + total, before.pieces + pieces)
        if batch.rounds < self.sizes[0]:
            self.call = Sampling(task, end, batch, other, turns)
        elif other is not None and other.rounds < self.sizes[0]:
            self.call = Sampling(task, OPPOSITE[end], other, batch, turns)
        else:
            left, right = (batch, other) if end == "left" and other else (other, batch)
            self.agenda.finish(task, left, right)
            self.call = None
            if not self.agenda.pending:
                self._end_epoch()

    def room(self, action: Number) -> int:
        """The rounds that are still to play at this action, in the call in progress."""
        if self.call is not None:
            task, end, batch, other, _ = self.call
            for side, played in ((end, batch), (OPPOSITE[end], other)):
                if played is not None and task.has_end_at(side, action, self.agenda.tolerance):
                    return self.sizes[0] - played.rounds
        return 0

    def _breaks_habit(self, end: End) -> bool:
        return self.habit is not None and end not in ("only", self.habit)

    def _open(self, task: Task, end: End, is_close: bool, action: Number) -> Reading:
        self.is_regular = self.is_regular and not self._breaks_habit(end)
        if end != "only":
            self.habit = self.habit or end
        other = None if end == "only" else _UNPLAYED
        self.agenda.take(task, is_close)
        return self._played(Sampling(task, end, _UNPLAYED, other), action)

    def _continued(self, call: Sampling, action: Number, rounds: int) -> list[Reading]:
        task, end, batch, other, turns = call
        size, tolerance = self.sizes[0], self.agenda.tolerance
        if task.has_end_at(end, action, tolerance):
            return [self._played(call, action)] if batch.rounds + rounds <= size else []
        if (
            other is None
            or other.rounds + rounds > size
            or not task.has_end_at(OPPOSITE[end], action, tolerance)
        ):
            return []
        reading = self._copy() if self.is_regular else self
        reading.is_regular = False
        return [reading._played(Sampling(task, OPPOSITE[end], other, batch, turns + 1), action)]

    def _played(self, call: Sampling, action: Number) -> Reading:
        """Makes this the call in progress. The first play at an end shows where that end lies."""
        task, end, batch, other, turns = call
        left, right, origin, parent, _, cuts = task
        tolerance = self.agenda.tolerance
        if not self.is_regular and other is not None and tolerance.is_blurred:
            self.is_guess = self.is_guess or right.left - left.right <= tolerance.blur
        if batch.rounds == 0:
            if end == "left":
                left = tolerance.learn(left, action)
            else:
                for cut in cuts:
                    right = cut if tolerance.admits(cut, action) else right
                right, cuts = tolerance.learn(right, action), ()
            if left is not task.left or right is not task.right or task.optional:
                known = Task(left, right, origin, parent, False, cuts)
                call = Sampling(known, end, batch, other, turns)
        self.call = call
        return self

    def _end_epoch(self) -> Reading:
        self.agenda = self.agenda.next_epoch()
        self.sizes = self.agenda.tolerance.batch_sizes(self.agenda.epoch.number)
        return self

    def _with_size(self, size: int) -> Reading:
        reading = replace(self._copy(), sizes=[size])
        reading.agenda.seen[CLOSE_CALL] += 1
        return reading

    def _copy(self) -> Reading:
        order = self.habit, self.is_regular, self.is_guess
        return Reading(self.agenda.copy(), self.sizes, self.call, *order)
