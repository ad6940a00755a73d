"""Whether a whole search, recursion and all, is a run of Algorithm 2.

The plays are followed through the shipped `resume`. Pending calls may be taken in any order, a
call may start at either end, and neighbours share an end. So a play can fit more than one call,
and each way to read the plays is kept.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple, TypeAlias

from bwmj_ref.checks.tolerance import narrowness, near
from bwmj_ref.model.actions import Interval
from bwmj_ref.model.errors import InputError
from bwmj_ref.model.numbers import ONE, ZERO, Number
from bwmj_ref.model.stack import Stack, items_of
from bwmj_ref.rji_os import find_jumps
from bwmj_ref.rji_os.find_jumps import Call, Leaf, Split
from bwmj_ref.symbolic.statement import World

MeanAt: TypeAlias = Callable[[Number], Number]

_ALL_NARROW, _ALL_WIDE = ONE, ZERO  # Resolutions that leave `resume` no choice.


class Searching(NamedTuple):
    """A finished search: its arguments, each action with its estimate, and its sorted leaves."""

    interval: Interval
    delta: Number
    resolution: Number
    plays: Sequence[tuple[Number, Number]]
    leaves: Sequence[Leaf]


def reference(search: Searching, estimate: MeanAt) -> Iterator[Leaf]:
    """The leaves that the shipped code finds with the same arguments."""
    pending = [Call(search.interval)]
    while pending:
        call = pending.pop()
        mean = estimate(find_jumps.action(call, search.resolution))
        outcome = find_jumps.resume(call, mean, search.delta, search.resolution)
        if isinstance(outcome, Leaf):
            yield outcome
        elif isinstance(outcome, Call):
            pending.append(outcome)
        elif any(half.interval == call.interval for half in outcome):
            raise InputError(f"horizon: no float lies inside {call.interval}; use Fractions")
        else:
            pending += outcome[::-1]


class _Begun(NamedTuple):
    """A wide call that has played one end: 0 for its left, and 1 for its right."""

    interval: Interval
    end: int
    estimate: Number


class _Reading(NamedTuple):
    """One way to read the plays so far. `pending` is sorted, and `outcome` is the last play's."""

    pending: tuple[Call, ...]
    leaves: Stack[Leaf] | None = None
    outcome: _Begun | Call | Leaf | Split | None = None

    def then(self, outcome: _Begun | Call | Leaf | Split) -> "_Reading":
        pending, leaves, _ = self
        if isinstance(outcome, Split):
            place = bisect_left(pending, outcome.lower.interval.right, key=_right_end)
            pending = *pending[:place], *outcome, *pending[place:]
        elif isinstance(outcome, Leaf):
            leaves = Stack(outcome, leaves)
        return _Reading(pending, leaves, outcome)


def is_pseudocode(w: World, search: Searching, error: Number) -> None:
    readings = [_Reading((Call(search.interval),))]
    for action, estimate in search.plays:
        before = readings[0]
        readings = [new for old in readings for new in _after(old, action, estimate, search, error)]
        if not readings:
            w.require(_broken_by(action, before, search, error), False)
        if error > 0 and len(readings) > 1:  # Or each close call would double them.
            readings = [r for r in readings if _agrees(r.outcome, search, error)] or readings[:1]
    readings = [reading for reading in readings if not isinstance(reading.outcome, _Begun)]
    w.require("wide-plays-both-ends", bool(readings))
    ended = [sorted(items_of(reading.leaves)) for reading in readings if not reading.pending]
    w.require("split-halves-interval" if search.plays else "estimates-match-plays", bool(ended))
    tilings = [
        list(zip(leaves, search.leaves, strict=True))
        for leaves in ended
        if len(leaves) == len(search.leaves)
    ]
    tilings = [t for t in tilings if all(_same(a.interval, b.interval, error) for a, b in t)]
    w.require("leaves-tile", bool(tilings))
    matches = any(all(_same(a[1:], b[1:], error) for a, b in tiling) for tiling in tilings)
    w.require("estimates-match-plays", matches)


def _after(
    reading: _Reading, action: Number, estimate: Number, search: Searching, error: Number
) -> Iterator[_Reading]:
    def played(interval: Interval, end: int) -> Interval | None:
        """With that end as it was played, so that errors do not add up."""
        if not near(interval[end], action, error):
            return None
        return Interval(interval.left, action) if end else Interval(action, interval.right)

    if isinstance(begun := reading.outcome, _Begun):
        if interval := played(begun.interval, 1 - begun.end):
            left, right = (estimate, begun.estimate) if begun.end else (begun.estimate, estimate)
            deltas = [search.delta + error, search.delta - error] if error > 0 else [search.delta]
            call = Call(interval, 1, left)  # At a close call it is both split and not.
            found = (find_jumps.resume(call, right, delta, _ALL_WIDE) for delta in deltas)
            yield from map(reading.then, {type(outcome): outcome for outcome in found}.values())
        return
    for place, call, narrow in _nearby(reading, action, search, error):
        for end in (1,) if narrow else (0, 1):
            if interval := played(call.interval, end):
                others = reading.pending[:place] + reading.pending[place + 1 :]
                rest = reading._replace(pending=others)
                if narrow:
                    yield rest.then(find_jumps.resume(Call(interval), estimate, ONE, _ALL_NARROW))
                else:
                    yield rest.then(_Begun(interval, end, estimate))


def _nearby(
    reading: _Reading, action: Number, search: Searching, error: Number
) -> Iterator[tuple[int, Call, bool]]:
    """The pending calls that may end at the action, each with whether it is taken as narrow."""
    first = bisect_left(reading.pending, action - error, key=_right_end)
    for place, call in enumerate(reading.pending[first : first + 2], first):
        for narrow in narrowness(call.interval, search.resolution, error):
            yield place, call, narrow


def _agrees(outcome: object, search: Searching, error: Number) -> bool:
    """Whether the outcome of a call fits the leaves that the function returned."""

    def returned(interval: Interval) -> list[Leaf]:
        place = bisect_left(search.leaves, interval.right - error, key=_right_end)
        return [x for x in search.leaves[place : place + 1] if _same(x.interval, interval, error)]

    if isinstance(outcome, Split):
        return not returned(Interval(outcome.lower.interval.left, outcome.upper.interval.right))
    if isinstance(outcome, Leaf):
        return any(_same(leaf[1:], outcome[1:], error) for leaf in returned(outcome.interval))
    return True


def _broken_by(action: Number, reading: _Reading, search: Searching, error: Number) -> str:
    if isinstance(reading.outcome, _Begun):
        return "wide-plays-both-ends"
    nearby = _nearby(reading, action, search, error)
    if any(near(call.interval.left, action, error) for _, call, _ in nearby):
        return "narrow-plays-right-end"
    searched = (leaf.interval for leaf in items_of(reading.leaves))
    if not reading.pending or any(left <= action < right for left, right in searched):
        return "leaf-is-not-split"
    return "split-halves-interval"


def _same(one: Sequence[Number], other: Sequence[Number], error: Number) -> bool:
    return all(near(a, b, error) for a, b in zip(one, other, strict=True))


def _right_end(item: Call | Leaf) -> Number:
    return item.interval.right
