"""Where a run of the pseudocode stands between two calls: those pending, and the leaves so far.

A split that is too close to call is not guessed. Say the estimates on [0, 1] differ by Δ, to within
rounding. Then [0, 1] is noted as a leaf, and its halves become optional calls. If the learner plays
one of them, the leaf is withdrawn and the other half is required. If it does not, the leaf stands.
"""

from bisect import bisect_right, insort
from collections import Counter
from dataclasses import dataclass, field

from bwmj_ref.checks.oracle.branches import CLOSE_CALL
from bwmj_ref.checks.oracle.readings.calls import Batch, End, Past, Task, Triplet, position
from bwmj_ref.checks.oracle.readings.survivors import conclude
from bwmj_ref.checks.tolerance import Tolerance
from bwmj_ref.model.numbers import Number
from bwmj_ref.rji_os.epochs import Epoch, following


@dataclass(slots=True)
class Agenda:
    """One epoch's calls. `take` and `finish` change it in place."""

    tolerance: Tolerance
    epoch: Epoch
    pending: list[Task]  # From left to right, as are the leaves.
    seen: Counter[str]  # The branches and the close calls of the whole run.
    past: tuple[Past, ...] = ()  # The last two epochs, latest first.
    leaves: list[Triplet] = field(default_factory=list)
    most_pieces: int = 1  # The most plays that one batch has come in.
    any_finished: bool = False  # Whether a call of this epoch has been finished.

    @property
    def may_end(self) -> bool:
        return bool(self.leaves) and all(task.optional for task in self.pending)

    @property
    def recent(self) -> tuple[Past, ...]:
        """The epochs whose survivors a learner may be at. Until a call ends, it may be behind."""
        return self.past[: 1 if self.any_finished else 2]

    def copy(self) -> "Agenda":
        kept = self.tolerance, self.epoch, [*self.pending], self.seen.copy(), self.past
        return Agenda(*kept, [*self.leaves], self.most_pieces, self.any_finished)

    def next_epoch(self) -> "Agenda":
        tolerance, seen = self.tolerance, self.seen.copy()
        past, tasks = conclude(self.epoch, [*self.leaves], tolerance, self.most_pieces, seen)
        tasks.sort(key=position)
        return Agenda(tolerance, following(self.epoch), tasks, seen, (past, *self.past[:1]))

    def ends(self, task: Task) -> tuple[End, ...]:
        """Where the call may begin. If rounding decides whether it is narrow, that is anywhere."""
        least, most = task.right.left - task.left.right, task.right.right - task.left.left
        horizon, resolution = self.tolerance.horizon, self.epoch.resolution
        is_exact = least == most and horizon > 1 and horizon.bit_count() == 1
        error = 0 if is_exact else 2 * self.tolerance.unit  # Doubles hold such a width and 1/T.
        if least > resolution + error:
            return ("left", "right")
        return ("only",) if most <= resolution - error else ("left", "right", "only")

    def openings(self, action: Number, habit: End | None) -> list[tuple[int, End]]:
        """The place and the end of each pending call that the action could begin, from the left."""
        tolerance, admits = self.tolerance, self.tolerance.admits
        openings: list[tuple[int, End]] = []
        # `reach` only narrows the search. It is `admits` that decides.
        reach = 8 * tolerance.action + tolerance.logged
        place, passed = bisect_right(self.pending, action + reach, key=position), 0
        # A narrow call counts as a point, and so may sort after the wide one that starts there.
        # So the walk to the left goes on past one call that ends before the action.
        while place > 0 and passed < 2:
            place -= 1
            task = self.pending[place]
            if task.right.right < action - reach:
                passed += 1
                continue
            at_left, at_right = admits(task.left, action), admits(task.right, action)
            ends = self.ends(task) if at_left or at_right else ()
            if "left" in ends:
                # A play that fits both ends is at the left one, unless rounding has blurred them.
                is_left = at_left and not (at_right and habit == "right" and tolerance.is_blurred)
                openings.append((place, "left" if is_left else "right"))
            if at_right and "only" in ends:
                openings.append((place, "only"))
        return openings[::-1]

    def take(self, place: int) -> Task:
        task = self.pending.pop(place)
        if len(self.ends(task)) > 2:
            self.seen[CLOSE_CALL] += 1
        if task.optional and task.origin == "split" and task.parent is not None:
            self.leaves.remove(task.parent)
            self.seen.update({"split": 1, "wide-leaf": -1})
            place = next(i for i, half in enumerate(self.pending) if half.parent is task.parent)
            self.pending[place] = self.pending[place]._replace(optional=False)
        return task

    def finish(self, task: Task, left: Batch | None, right: Batch) -> None:
        """Lines 5 to 14 of Find-Jumps, on whole batches. A narrow call has none at its left."""
        self.most_pieces = max(self.most_pieces, right.pieces, left.pieces if left else 0)
        self.any_finished, high = True, right.total / right.rounds
        if left is None:
            self.seen["narrow-leaf"] += 1
            leaf = Triplet(task.right, task.right, high, None, task.start)
            insort(self.leaves, leaf, key=position)
            return
        low = left.total / left.rounds
        leaf = Triplet(task.left, task.right, high, low, task.left)
        excess = high - low - self.epoch.delta
        is_close = abs(excess) <= self.tolerance.decision(self.most_pieces)
        splits = excess > 0 and not is_close
        self.seen["split" if splits else "wide-leaf"] += 1
        if is_close:
            self.seen[CLOSE_CALL] += 1
        if not splits:
            insort(self.leaves, leaf, key=position)
        if splits or is_close:
            middle = self.tolerance.middle(task.left, task.right)
            for half in ((task.left, middle), (middle, task.right)):
                insort(self.pending, Task(*half, "split", leaf, is_close), key=position)
