"""Every reading of the plays so far, under one tolerance."""

from bwmj_ref.checks.oracle.readings.reading import Reading
from bwmj_ref.model.numbers import ZERO, Number

MAX_READINGS = 64
_BESIDE_REGULAR = 4


class Beam:
    """The readings still `alive`, regular ones first, and those from `before` the last play.

    Plays in the middle of a batch decide nothing, so they are summed here and passed on together.

    `pruned` says that some readings were given up, so that losing the rest proves nothing. While a
    regular reading lives, only a few others are kept beside it, and that is not counted: they
    multiply only where rounding blurs the ends, and a learner hardly changes its ways just there.
    """

    def __init__(self, first: Reading) -> None:
        self.alive = self.before = [first]
        self.limit, self.pruned = MAX_READINGS, False
        self.action, self.left = ZERO, 0  # The last action, and the rounds left to play there.
        self.total, self.rounds, self.pieces = ZERO, 0, 0  # Summed, and not yet passed on.

    def play(self, action: Number, rounds: int) -> bool:
        """Whether any reading explains the play. If none does, they stay as they were."""
        if rounds < self.left and action == self.action:
            return True
        if self.pieces:
            self._pass_on()
        self.before, found = self.alive, []
        for before in self.alive:
            found += before.successors(action, rounds)
        if not found:
            return False
        self.alive = found if len(found) == 1 else self._best(found)
        self.left = min(map(Reading.rounds_left, self.alive))
        if not self.alive[0].is_regular:
            self.pruned = self.pruned or any(reading.is_guess for reading in self.alive)
        self.action = action
        return True

    def feedback(self, total: Number, rounds: int, pieces: int) -> None:
        self.left -= rounds
        if self.left == self.pieces == 0:  # A whole batch at once.
            for reading in self.alive:
                reading.feedback(total, rounds, pieces)
            return
        self.total, self.rounds = self.total + total, self.rounds + rounds
        self.pieces += pieces
        if self.left == 0:
            self._pass_on()

    def room(self, action: Number) -> int:
        self._pass_on()
        return min(reading.room(action) for reading in self.alive)

    def _pass_on(self) -> None:
        if self.pieces:
            for reading in self.alive:
                reading.feedback(self.total, self.rounds, self.pieces)
            self.total, self.rounds, self.pieces = ZERO, 0, 0

    def _best(self, readings: list[Reading]) -> list[Reading]:
        readings = sorted(readings, key=lambda reading: not reading.is_regular)
        count = sum(reading.is_regular for reading in readings)
        if count == 0:
            return self._at_most(self.limit, self._merged(self._at_most(4 * self.limit, readings)))
        others = readings[count : count + MAX_READINGS]
        merged = self._merged(self._at_most(4 * self.limit, readings[:count]) + others)
        count = sum(reading.is_regular for reading in merged)
        return self._at_most(self.limit, merged[:count]) + merged[count : count + _BESIDE_REGULAR]

    def _merged(self, readings: list[Reading]) -> list[Reading]:
        """Readings that differ only in their estimates become one, or they would multiply.

        Batches at 1/2, 1 and 1/2 again may be a narrow call that ends at 1/2 and then [1/2, 1], or
        those two the other way round. Only the next epoch can show which estimate went where.
        """
        states: list[tuple[object, ...]] = []
        distinct: list[Reading] = []
        for reading in readings:
            state = reading.state()
            same = distinct[states.index(state)] if state in states else None
            if same is None or not same.agenda.absorb(reading.agenda):
                states.append(state)
                distinct.append(reading)
            elif reading.is_guess:
                same.is_guess = True
        return distinct

    def _at_most(self, count: int, readings: list[Reading]) -> list[Reading]:
        """Keeps both ends: the leftmost-first search comes first, and the rightmost-first last."""
        if len(readings) <= count:
            return readings
        self.pruned = True
        return readings[: count // 2] + readings[-count // 2 :]
