"""One way to read a learner's plays as a run of the pseudocode.

The pseudocode leaves open which call comes next, and in what order a wide call plays its 2N rounds
at the two ends. Where a decision is too close to call, the calls that it would lead to are kept as
optional, and the learner's later plays settle it. That keeps the number of readings small.
"""

from __future__ import annotations

from bisect import bisect_right, insort
from collections import Counter
from typing import NamedTuple

from bwmj_ref.checks.oracle.branches import best_branch, shrink_branch
from bwmj_ref.checks.oracle.readings.calls import Past, Task, Triplet, position
from bwmj_ref.checks.tolerance import Tolerance
from bwmj_ref.model.actions import Interval, Payoff
from bwmj_ref.model.numbers import ONE, ZERO, Number, ratio
from bwmj_ref.rji_os import epochs
from bwmj_ref.rji_os.find_jumps import Leaf
from bwmj_ref.rji_os.optimistic_shrink import shrink_narrow, shrink_wide

OPPOSITE = {"left": "right", "right": "left"}


class Batch(NamedTuple):
    """What has been played at one end of the call in progress, in so many `pieces`."""

    rounds: int = 0
    total: Number = ZERO
    pieces: int = 0


_UNPLAYED = Batch()


class Reading:
    """`task` is the call in progress. It has played `batch` at `end`, and `other` at the other.

    A reading is regular while every wide call has begun at the same end, its `habit`, and finished
    there before turning to the other. Almost all learners are, so such readings are preferred.
    """

    def __init__(self, horizon: int, payoff: Payoff, tolerance: Tolerance) -> None:
        self.horizon, self.tolerance = horizon, tolerance
        self.epoch = epochs.start(payoff, ratio(1, horizon)).epoch
        self.sizes = tolerance.batch_sizes(1)
        self.pending = [Task(Interval(ZERO, ZERO), Interval(ONE, ONE), "start", None)]
        self.required = 1
        self.leaves: list[Triplet] = []
        self.task: Task | None = None
        self.end, self.batch = "left", _UNPLAYED
        self.other: Batch | None = None
        self.most_pieces = 1
        self.habit, self.is_regular = "", True
        self.turns = 0  # Away from an unfinished batch, in this call.
        self.is_guess = False  # It may have mistaken which of two blurred ends a play was at.
        self.calls = 0  # Those finished in this epoch.
        self.past: tuple[Past, ...] = ()  # The last two epochs, latest first.
        self.branches: Counter[str] = Counter()
        self.close_calls = 0

        resolution, error = self.epoch.resolution, 2 * tolerance.unit
        self._surely_narrow, self._surely_wide = resolution - error, resolution + error
        self._is_dyadic = horizon > 1 and horizon.bit_count() == 1
        self._blur = 4 * (tolerance.action + tolerance.logged)  # Ends this close may look alike.
        self._is_blurred = self._blur > resolution
        self._reach = 8 * tolerance.action + tolerance.logged

    def state(self) -> tuple[object, ...]:
        """Two readings with equal states accept the same plays from here on."""
        call = self.task, self.end, self.batch[:2], self.other and self.other[:2]
        return self.epoch.number, self.sizes, call, self.leaves, self.pending

    def successors(self, action: Number, rounds: int) -> list[Reading]:
        """The readings that explain the play. They may use this one up, if they are as regular."""
        if len(self.sizes) > 1:
            return [
                r for size in self.sizes for r in self._with_size(size).successors(action, rounds)
            ]
        if self.task is not None:
            return self._continued(self.task, action, rounds)
        later = []
        if self.required == 0 and self.leaves:
            later = self._copy()._conclude().successors(action, rounds)
        openings = self._openings(action) if rounds <= self.sizes[0] else []
        if len(openings) == 1 and not self._lapses(openings[0][1]):
            return [self._open(*openings[0], action), *later]
        return [self._copy()._open(*opening, action) for opening in openings[::-1]] + later

    def feedback(self, total: Number, rounds: int, pieces: int) -> None:
        done, before, earlier = self.batch
        self.batch = batch = Batch(done + rounds, before + total, earlier + pieces)
        task, other, size = self.task, self.other, self.sizes[0]
        if task is None or batch.rounds < size:
            return
        self.most_pieces = max(self.most_pieces, batch.pieces)
        if other is not None and other.rounds < size:
            self._turn(other)
            return
        if other is None:
            self.branches["narrow-leaf"] += 1
            leaf = Triplet(task.right, task.right, batch.total / size, None, task.start)
            insort(self.leaves, leaf, key=position)
        else:
            left, right = (batch, other) if self.end == "left" else (other, batch)
            self._decide(task, left.total / size, right.total / size)
        self.task, self.end, self.batch, self.other = None, "left", _UNPLAYED, None
        self.turns, self.calls = 0, self.calls + 1
        if not self.pending:
            self._conclude()

    def room(self, action: Number) -> int:
        """The rounds that are still to play at this action, in the call in progress."""
        if self.task is not None:
            for end, batch in ((self.end, self.batch), (OPPOSITE.get(self.end, ""), self.other)):
                if batch is not None and self.tolerance.admits(self.task.end(end), action):
                    return self.sizes[0] - batch.rounds
        return 0

    def ends(self, task: Task) -> tuple[str, ...]:
        """Where the call may start: a wide one at either end, a narrow one at its only end."""
        least, most = task.right.left - task.left.right, task.right.right - task.left.left
        if least == most and self._is_dyadic:  # Doubles hold the width and 1/T exactly.
            return ("left", "right") if most > self.epoch.resolution else ("only",)
        if least > self._surely_wide:
            return ("left", "right")
        return ("only",) if most <= self._surely_narrow else ("left", "right", "only")

    def _lapses(self, end: str) -> bool:
        """Whether beginning a call at that end would make this reading irregular."""
        return self.is_regular and end not in ("only", self.habit or end)

    def _continued(self, task: Task, action: Number, rounds: int) -> list[Reading]:
        size, other, admits = self.sizes[0], self.other, self.tolerance.admits
        if admits(task.end(self.end), action):
            return [self._played(task, action)] if self.batch.rounds + rounds <= size else []
        if other is None or other.rounds + rounds > size:
            return []
        if not admits(task.end(OPPOSITE[self.end]), action):
            return []
        reading = self._copy() if self.is_regular else self
        reading.is_regular, reading.turns = False, self.turns + 1
        reading._turn(other)
        return [reading._played(task, action)]

    def _turn(self, other: Batch) -> None:
        self.end, self.batch, self.other = OPPOSITE[self.end], other, self.batch

    def _played(self, task: Task, action: Number) -> Reading:
        left, right, origin, parent, _ = task
        if not self.is_regular and self._is_blurred and self.other is not None:
            self.is_guess |= right.left - left.right <= self._blur
        if self.batch.rounds == 0:
            if self.end == "left":
                left = self.tolerance.learn(left, action)
            else:
                right = self.tolerance.learn(right, action)
            self.task = Task(left, right, origin, parent)
        return self

    def _openings(self, action: Number) -> list[tuple[int, str]]:
        """The pending calls that could begin with this action, and at which end, from the right."""
        openings, admits, low = [], self.tolerance.admits, action - self._reach
        place, passed = bisect_right(self.pending, action + self._reach, key=position), 0
        # A narrow call counts as a point, and so may sort after the wide one that starts there.
        while place > 0 and passed < 2:
            place -= 1
            task = self.pending[place]
            if task.right.right < low:
                passed += 1
                continue
            at_left, at_right = admits(task.left, action), admits(task.right, action)
            ends = self.ends(task) if at_left or at_right else ()
            if "left" in ends:
                # A play that fits both ends is at the left one, unless rounding has blurred them.
                is_left = at_left and not (at_right and self._is_blurred and self.habit == "right")
                openings.append((place, "left" if is_left else "right"))
            if at_right and "only" in ends:
                openings.append((place, "only"))
        return openings

    def _open(self, place: int, end: str, action: Number) -> Reading:
        task = self.pending.pop(place)
        self.required -= not task.optional
        self.close_calls += len(self.ends(task)) > 2
        if task.optional and task.origin == "split" and task.parent is not None:
            self.leaves.remove(task.parent)
            self.branches.update({"split": 1, "wide-leaf": -1})
            place = next(i for i, t in enumerate(self.pending) if t.parent is task.parent)
            self.pending[place] = self.pending[place]._replace(optional=False)
            self.required += 1
        self.end = end
        if end != "only":
            self.habit, self.other = self.habit or end, _UNPLAYED
            self.is_regular &= end == self.habit
        return self._played(task, action)

    def _decide(self, task: Task, left_estimate: Number, right_estimate: Number) -> None:
        """Line 11 of Find-Jumps."""
        leaf = Triplet(task.left, task.right, right_estimate, left_estimate, task.left)
        excess = right_estimate - left_estimate - self.epoch.delta
        close = abs(excess) <= self.tolerance.decision(self.most_pieces)
        splits = excess > 0 and not close
        self.close_calls += close
        self.branches["split" if splits else "wide-leaf"] += 1
        if not splits:
            insort(self.leaves, leaf, key=position)
        if splits or close:
            middle = self.tolerance.middle(task.left, task.right)
            self._add(Task(task.left, middle, "split", leaf, close))
            self._add(Task(middle, task.right, "split", leaf, close))

    def _conclude(self) -> Reading:
        """Lines 6 to 12 of RJI-OS, with OPT(j) known only within a range."""
        leaves, payoff = self.leaves, self.epoch.payoff
        at_left = max(payoff(x.left.left) * (x.left_estimate or ZERO) for x in leaves)
        best = max(at_left, *(payoff(x.right.left) * x.right_estimate for x in leaves))
        widths = (end.right - end.left for x in leaves for end in (x.left, x.right))
        blur = max(2 * self.tolerance.action, *widths)
        error = self.tolerance.decision(self.most_pieces)
        self.branches[best_branch(at_left, best)] += 1
        self.pending, self.required = [], 0
        low, high = best - blur - error, best + error
        dropped = [leaf for leaf in leaves if not self._survives(leaf, low, high)]
        self.past = (Past(self.epoch, leaves, dropped, best), *self.past[:1])
        self.epoch, self.leaves, self.most_pieces = epochs.following(self.epoch), [], 1
        self.sizes, self.calls = self.tolerance.batch_sizes(self.epoch.number), 0
        return self

    def _survives(self, leaf: Triplet, low: Number, high: Number) -> bool:
        """Optimistic-Shrink, once with every error against the leaf and once in its favour."""
        _, delta, resolution, payoff = self.epoch
        narrow = leaf.left_estimate is None
        inner = Interval(leaf.left.right, leaf.right.left)
        outer = Interval(leaf.left.left, leaf.right.right)
        # A narrow leaf is judged at its right end, and fares best when that lies farthest left.
        shrink, worst, best = (
            (shrink_narrow, outer, inner) if narrow else (shrink_wide, inner, outer)
        )
        estimates = leaf.left_estimate or ZERO, leaf.right_estimate
        maybe = shrink(Leaf(best, *estimates), low, payoff, delta, resolution)
        branch = shrink_branch(best, maybe, narrow, resolution)
        self.branches[branch] += 1
        if maybe is None:
            return False
        surely = shrink(Leaf(worst, *estimates), high, payoff, delta, resolution)
        self.close_calls += surely is None
        right = Interval(leaf.left.left if surely is None else surely.right, maybe.right)
        if narrow or leaf.left_estimate == 0:  # It survives whole, or not at all.
            right = leaf.right
        self._add(Task(leaf.left, right, branch, leaf, surely is None))
        return True

    def _add(self, task: Task) -> None:
        insort(self.pending, task, key=position)
        self.required += not task.optional

    def _with_size(self, size: int) -> Reading:
        reading = self._copy()
        reading.sizes, reading.close_calls = [size], self.close_calls + 1
        return reading

    def _copy(self) -> Reading:
        twin = object.__new__(Reading)
        vars(twin).update(vars(self))
        twin.pending, twin.leaves = self.pending.copy(), self.leaves.copy()
        twin.branches = self.branches.copy()
        return twin
