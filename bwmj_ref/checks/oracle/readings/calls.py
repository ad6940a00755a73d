"""Calls of Find-Jumps and their leaves, as the oracle knows them.

A learner in doubles knows each end of an interval only up to rounding, so here an end is itself a
small interval. It is a single point while no rounding can have touched it.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Literal, NamedTuple, TypeAlias

from bwmj_ref.checks.tolerance import Tolerance
from bwmj_ref.model.actions import Interval
from bwmj_ref.model.numbers import ZERO, Number
from bwmj_ref.rji_os.epochs import Epoch

End: TypeAlias = Literal["left", "right", "only"]  # A narrow call plays only its right end.
OPPOSITE: dict[End, End] = {"left": "right", "right": "left", "only": "only"}


@dataclass(slots=True)
class Triplet:
    """A leaf. A narrow one has no left estimate, and only its right end matters from then on.

    So its `left` is its right end too, and `start` keeps where it begins, for messages. Leaves are
    equal if they lie in the same place. `others` are the estimates that merged readings gave it.
    """

    left: Interval
    right: Interval
    is_narrow: bool
    right_estimate: Number = field(compare=False)
    left_estimate: Number | None = field(compare=False)
    start: Interval = field(compare=False)
    is_close: bool = False  # Whether it may yet turn out to have been split.
    others: tuple[tuple[Number, Number | None], ...] = field(default=(), compare=False)

    @property
    def estimates(self) -> tuple[tuple[Number, Number | None], ...]:
        """Each pair that it may have, at its right end and at its left."""
        return (self.right_estimate, self.left_estimate), *self.others


class Task(NamedTuple):
    """A pending call. `origin` is the branch that made it from `parent`.

    It is `optional` when that branch was too close to call. An optional half stands in for its
    parent, which counts as a leaf unless one of the two halves is searched. If its parent may
    have been cut in several places, `right` spans them all, and `cuts` lists them.
    """

    left: Interval
    right: Interval
    origin: str
    parent: Triplet | None
    optional: bool = False
    cuts: tuple[Interval, ...] = ()

    @property
    def start(self) -> Interval:
        return self.parent.start if self.parent and self.parent.is_narrow else self.left

    def end(self, name: End) -> Interval:
        return self.left if name == "left" else self.right

    def has_end_at(self, name: End, action: Number, tolerance: Tolerance) -> bool:
        if name != "left" and self.cuts:
            return any(tolerance.admits(cut, action) for cut in self.cuts)
        return tolerance.admits(self.left if name == "left" else self.right, action)


class Batch(NamedTuple):
    """What has been played at one end of a call, in so many `pieces`."""

    rounds: int = 0
    total: Number = ZERO
    pieces: int = 0


class Sampling(NamedTuple):
    """The call in progress. It is playing `batch` at `end`, and a wide one has an `other` end.

    `turns` counts the times that it has left a batch unfinished to play at the other end.
    """

    task: Task
    end: End
    batch: Batch
    other: Batch | None
    turns: int = 0


class Past(NamedTuple):
    """A finished epoch, kept for diagnoses."""

    epoch: Epoch
    leaves: Sequence[Triplet]
    dropped: Sequence[Triplet]
    best: Number


position = attrgetter("left.left")


def span(item: Task | Triplet) -> Interval:
    """The interval, with each end at the middle of its range."""
    right = item.cuts[0] if isinstance(item, Task) and item.cuts else item.right
    return Interval(middle(item.start), middle(right))


def middle(interval: Interval) -> Number:
    return (interval.left + interval.right) / 2
