"""Calls or leaves from left to right, in a form that is quick to copy and to compare.

A reading is copied whenever a play could mean two things, and an epoch may have thousands of calls.
So they are kept in about 64 buckets, by fences that are fixed when the epoch begins. A change
replaces one bucket, and copies share all the others.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import chain
from typing import Generic, TypeVar

from bwmj_ref.checks.oracle.readings.calls import Task, Triplet, position
from bwmj_ref.model.numbers import Number

Item = TypeVar("Item", bound=Task | Triplet)

_BUCKETS = 64


@dataclass(slots=True)
class Ordered(Generic[Item]):
    """Bucket k holds the items that begin at or after `fences[k - 1]`, and before `fences[k]`."""

    size: int
    fences: list[Number] = field(compare=False)
    buckets: list[list[Item]]

    def __len__(self) -> int:
        return self.size

    def __iter__(self) -> Iterator[Item]:
        return chain.from_iterable(self.buckets)

    def copy(self) -> "Ordered[Item]":
        return Ordered(self.size, self.fences, [*self.buckets])

    def add(self, item: Item) -> None:
        start = position(item)
        bucket = self._own(start)
        place = bisect_right(bucket, start, key=position)
        # Of two that begin at one point the shorter comes first, whichever was added first.
        while (
            place and bucket[place - 1].right > item.right and position(bucket[place - 1]) == start
        ):
            place -= 1
        bucket.insert(place, item)
        self.size += 1

    def remove(self, item: Item) -> None:
        start = position(item)
        bucket = self._own(start)
        del bucket[bucket.index(item, bisect_left(bucket, start, key=position))]
        self.size -= 1

    def leftwards(self, start: Number) -> Iterator[Item]:
        """The items that begin at or before this point, the nearest first."""
        last = bisect_right(self.fences, start)
        bucket = self.buckets[last]
        for place in range(bisect_right(bucket, start, key=position) - 1, -1, -1):
            yield bucket[place]
        for bucket in filter(None, reversed(self.buckets[:last])):
            yield from reversed(bucket)

    def unshared(self, other: "Ordered[Item]") -> Iterator[tuple[Item, Item]]:
        """The items of two equal orders, in pairs, wherever they are not one and the same."""
        for ours, theirs in zip(self.buckets, other.buckets, strict=True):
            if ours is not theirs:
                yield from (x for x in zip(ours, theirs, strict=True) if x[0] is not x[1])

    def _own(self, start: Number) -> list[Item]:
        place = bisect_right(self.fences, start)
        self.buckets[place] = bucket = [*self.buckets[place]]
        return bucket


def begun(tasks: list[Task]) -> tuple[Ordered[Task], Ordered[Triplet]]:
    """An epoch's first calls, and no leaves yet."""
    tasks = sorted(tasks, key=position)
    stride = len(tasks) // _BUCKETS + 1
    fences = [position(task) for task in tasks[stride::stride]]
    buckets: list[list[Task]] = [[] for _ in range(len(fences) + 1)]
    for task in tasks:
        buckets[bisect_right(fences, position(task))].append(task)
    return Ordered(len(tasks), fences, buckets), Ordered(0, fences, [[] for _ in buckets])
