"""Where a run of the pseudocode stands between two calls: those pending, and the leaves so far.

A split that is too close to call is not guessed. Say the estimates on [0, 1] differ by Δ, to within
rounding. Then [0, 1] is noted as a leaf, and its halves become optional calls. If the learner plays
one of them, the leaf is withdrawn and the other half is required. If it does not, the leaf stands.
"""

from collections import Counter
from dataclasses import dataclass, replace
from typing import TypeAlias

from bwmj_ref.checks.oracle.branches import CLOSE_CALL
from bwmj_ref.checks.oracle.readings.calls import Batch, End, Past, Task, Triplet
from bwmj_ref.checks.oracle.readings.ordered import Ordered, begun
from bwmj_ref.checks.oracle.readings.survivors import conclude, reward_of
from bwmj_ref.checks.tolerance import Tolerance
from bwmj_ref.model.numbers import ZERO, Number
from bwmj_ref.rji_os.epochs import Epoch, following

Opening: TypeAlias = tuple[Task, End, bool]
"""A call, the end at which it begins, and whether its width is too close to call."""


@dataclass(slots=True)
class Agenda:
    """One epoch's calls. `take`, `finish` and `absorb` change it in place."""

    tolerance: Tolerance
    epoch: Epoch
    pending: Ordered[Task]
    leaves: Ordered[Triplet]
    seen: Counter[str]  # The branches and the close calls of the whole run.
    optional: int = 0  # How many of the pending calls are.
    past: tuple[Past, ...] = ()  # The last two epochs, latest first.
    most_pieces: int = 1  # The most plays that one batch has come in.
    any_finished: bool = False  # Whether a call of this epoch has been finished.
    merged_bests: frozenset[Number] = frozenset([ZERO])  # See `absorb`.

    @property
    def may_end(self) -> bool:
        return self.pending.size == self.optional and self.leaves.size > 0

    @property
    def recent(self) -> tuple[Past, ...]:
        """The epochs whose survivors a learner may be at. Until a call ends, it may be behind."""
        return self.past[: 1 if self.any_finished else 2]

    def copy(self) -> "Agenda":
        own = self.tolerance, self.epoch, self.pending.copy(), self.leaves.copy(), self.seen.copy()
        kept = self.optional, self.past, self.most_pieces, self.any_finished, self.merged_bests
        return Agenda(*(own + kept))

    def next_epoch(self) -> "Agenda":
        tolerance, seen = self.tolerance, self.seen.copy()
        known = self.epoch, [*self.leaves], self.merged_bests
        past, tasks = conclude(*known, tolerance, self.most_pieces, seen)
        optional, recent = sum(task.optional for task in tasks), (past, *self.past[:1])
        return Agenda(tolerance, following(self.epoch), *begun(tasks), seen, optional, recent)

    def absorb(self, other: "Agenda") -> bool:
        """Stands for another agenda too, with the same calls and leaves but other estimates.

        Each leaf keeps every pair of estimates that it had in either. `merged_bests` keeps the
        greatest reward of such leaves, as it was in each. A leaf that may yet be withdrawn cannot
        be counted there, so if one of those differs, nothing is merged and the answer is False.
        """
        pairs = [x for x in self.leaves.unshared(other.leaves) if x[0].estimates != x[1].estimates]
        if any(ours.is_close for ours, _ in pairs):
            return False
        bests: set[Number] = set()
        for side, agenda in enumerate((self, other)):
            new = (pair[side] for pair in pairs if not pair[side].others)
            reward = max((reward_of(leaf, self.epoch.payoff) for leaf in new), default=ZERO)
            bests.update(max(best, reward) for best in agenda.merged_bests)
        for ours, theirs in pairs:
            _, *others = dict.fromkeys(ours.estimates + theirs.estimates)
            self.leaves.remove(ours)
            self.leaves.add(replace(ours, others=tuple(others)))
        self.merged_bests = frozenset(bests)
        self.most_pieces = max(self.most_pieces, other.most_pieces)
        return True

    def ends(self, task: Task) -> tuple[End, ...]:
        """Where the call may begin. If rounding decides whether it is narrow, that is anywhere."""
        least, most = task.right.left - task.left.right, task.right.right - task.left.left
        horizon, resolution = self.tolerance.horizon, self.epoch.resolution
        if least > resolution + self.tolerance.action:  # The usual case: far beyond any rounding.
            return ("left", "right")
        is_exact = least == most and horizon > 1 and horizon.bit_count() == 1
        error = 0 if is_exact else 2 * self.tolerance.unit  # Doubles hold such a width and 1/T.
        if least > resolution + error:
            return ("left", "right")
        return ("only",) if most <= resolution - error else ("left", "right", "only")

    def openings(self, action: Number, habit: End | None) -> list[Opening]:
        """Each pending call that the action could begin, from the left, and at which end."""
        tolerance, passed = self.tolerance, False
        openings: list[Opening] = []
        # `reach` only narrows the search. It is `admits` that decides.
        reach = tolerance.reach
        lowest = action - reach
        for task in self.pending.leftwards(action + reach):
            # A narrow call counts as a point, and so may sort after the wide one that starts there.
            # So the walk to the left goes on past one call that ends before the action.
            if task.right.right < lowest:
                if passed:
                    break
                passed = True
                continue
            at_left = tolerance.admits(task.left, action)
            at_right = task.has_end_at("right", action, tolerance)
            ends = self.ends(task) if at_left or at_right else ()
            if "left" in ends:
                # A play that fits both ends is at the left one, unless rounding has blurred them.
                is_left = at_left and not (at_right and habit == "right" and tolerance.is_blurred)
                openings.append((task, "left" if is_left else "right", len(ends) > 2))
            if at_right and "only" in ends:
                openings.append((task, "only", len(ends) > 2))
        return openings[::-1]

    def take(self, task: Task, is_close: bool) -> None:
        self.pending.remove(task)
        if is_close:
            self.seen[CLOSE_CALL] += 1
        if task.optional:
            self.optional -= 1
        if task.optional and task.origin == "split" and task.parent is not None:
            self.leaves.remove(task.parent)
            self.seen.update({"split": 1, "wide-leaf": -1})
            nearby = self.pending.leftwards(task.parent.right.right + self.tolerance.action)
            other = next(half for half in nearby if half.parent is task.parent)
            self.pending.remove(other)
            self.pending.add(other._replace(optional=False))
            self.optional -= 1

    def finish(self, task: Task, left: Batch | None, right: Batch) -> None:
        """Lines 5 to 14 of Find-Jumps, on whole batches. A narrow call has none at its left."""
        self.most_pieces = max(self.most_pieces, right.pieces, left.pieces if left else 0)
        self.any_finished, high = True, right.total / right.rounds
        if left is None:
            self.seen["narrow-leaf"] += 1
            self.leaves.add(Triplet(task.right, task.right, True, high, None, task.start))
            return
        low = left.total / left.rounds
        excess = high - low - self.epoch.delta
        is_close = abs(excess) <= self.tolerance.decision(self.most_pieces)
        leaf = Triplet(task.left, task.right, False, high, low, task.left, is_close)
        splits = excess > 0 and not is_close
        self.seen["split" if splits else "wide-leaf"] += 1
        if is_close:
            self.seen[CLOSE_CALL] += 1
            self.optional += 2
        if not splits:
            self.leaves.add(leaf)
        if splits or is_close:
            middle = self.tolerance.middle(task.left, task.right)
            for half in ((task.left, middle), (middle, task.right)):
                self.pending.add(Task(*half, "split", leaf, is_close))
