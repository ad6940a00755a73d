"""Samples by action, in an immutable search tree that sums them over any range of actions.

It is never rebalanced. A cell's midpoint is added after the cell's ends, so the tree is no deeper
than the halvings are.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from bwmj_ref.model.numbers import ZERO, Number


class Samples(NamedTuple):
    """A number of rounds, and the total of their outcomes."""

    rounds: int
    total: Number


class Pool(NamedTuple):
    """A node of the tree. `rounds` and `total` cover its `action` and all that is `above`."""

    action: Number
    rounds: int
    total: Number
    below: Pool | None
    above: Pool | None


def add(pool: Pool | None, action: Number, rounds: int, total: Number) -> Pool:
    if pool is None:
        return Pool(action, rounds, total, None, None)
    here, its_rounds, its_total, below, above = pool
    if action < here:
        return Pool(here, its_rounds, its_total, add(below, action, rounds, total), above)
    if action > here:
        above = add(above, action, rounds, total)
    return Pool(here, its_rounds + rounds, its_total + total, below, above)


def beyond(pool: Pool | None, action: Number) -> Samples:
    """The samples of all larger actions."""
    rounds, total = 0, ZERO
    while pool is not None:
        if pool.action > action:
            rounds, total, pool = rounds + pool.rounds, total + pool.total, pool.below
        else:
            pool = pool.above
    return Samples(rounds, total)


def pool_of(entries: Sequence[tuple[Number, Samples]]) -> Pool | None:
    """A balanced pool of actions that come in rising order."""
    if not entries:
        return None
    middle = len(entries) // 2
    rounds = sum(samples.rounds for _, samples in entries[middle:])
    total = sum((samples.total for _, samples in entries[middle:]), ZERO)
    below, above = pool_of(entries[:middle]), pool_of(entries[middle + 1 :])
    return Pool(entries[middle][0], rounds, total, below, above)
