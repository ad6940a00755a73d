"""Three tests of the assumption that the market is steady, and that better deals trade no less.

They look only when an offer is asked for, so the order of what was told in between means nothing.
Each holds at every look at once, and together they raise a false alarm with the chance `risk`.

**A silent start.** The learner makes its easiest offer until one trades, so an outage at launch is
a run of R refusals there. It leaves that offer after a few trades, and this test must make do with
those. Say that k + 1 trades have come in N rounds. No offer trades more often than the easiest, so
at worst all rounds are alike, and the first k trades fall at random among N − 1 of them. They all
miss the first R with the chance C(N − 1 − R, k)/C(N − 1, k). The risk is shared among a few k, as
neighbouring ones would mostly repeat one another. For rewards, R counts rewards of 0, and the
trades are the coins of `outcomes.py`. A key fixes those coins, so they count for no more than the
rewards' own sum. The other two tests use that sum alone.

**A change at one offer.** Its counts are marked each time that they have grown by a quarter, and
the outcomes before each recent mark are compared with those after it. As in `bounds.py`, each part
has a mixture of likelihood ratios against the true mean. Their product is a supermartingale, and
is at least 1/(4√(mn)) of the largest likelihood ratio of two means against one, for parts of m and
n rounds. Ville's inequality bounds its chance of ever being large, for each offer and mark.

**Two offers out of order.** Their bounds cross. These are wider than the bounds of `best()`, so
that is contradicted sooner.

A market with weekends, or with a price that sells oddly well, fails the last two again and again.
So after each change they ask for more evidence, and the runs between new starts grow longer.
"""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from math import log, log1p, sqrt
from types import MappingProxyType
from typing import Literal, NamedTuple

from bwmj_ref.learners.confidence import kl, kl_lower, kl_upper
from bwmj_ref.model.numbers import Number
from bwmj_ref.online.bounds import out_of_order
from bwmj_ref.online.outcomes import NOTHING, ByPlace, Outcomes

_SHARE_OF_SILENCE = 0.9  # Of the risk. The other two tests share the rest, as they have more data.
_SHARE_OF_K = {3: 0.3, 5: 0.2, 8: 0.3, 16: 0.15, 32: 0.05}  # Of that share.
_FIRST_MARK, _KEPT_MARKS = 8, 4
_MOST_MARKS = 180  # So many growths by a quarter lead from the first mark to over 10¹⁸ rounds.


class Count(NamedTuple):
    """The `trades` of a `Principal` are the sum of its rewards, in units of the largest."""

    rounds: int
    trades: Number | int


class Watch(NamedTuple):
    """What the tests remember: the number of outcomes at the last look, R, and the marks."""

    looked: int = 0
    silence: int = 0
    marks: Mapping[int, tuple[Count, ...]] = MappingProxyType({})

    @property
    def next_look(self) -> int:
        return self.looked + 1 + self.looked // 64


class Change(NamedTuple):
    """Two sets of outcomes that cannot both be of one market, with their places."""

    kind: Literal["silence", "time", "order"]
    first: tuple[int, Count]
    second: tuple[int, Count]


class Tests(NamedTuple):
    """The tests for a list of `size` offers, after so many `changes`."""

    size: int
    horizon: int
    changes: int

    @property
    def risk(self) -> float:
        """Its second term keeps the cost of a false alarm within √T trades."""
        return min(1 / 200, 1 / sqrt(self.horizon))

    def look(self, watch: Watch, told: ByPlace, grown: Iterable[int]) -> Watch | Change:
        """`grown` has at least the places that have had outcomes since the last look."""
        rounds, coins, exact = zip(*told.values(), strict=True)
        whole, easiest = (
            Count(sum(rounds), sum(coins if exact[0] is None else exact)),
            self.size - 1,
        )
        silence = watch.silence if whole.trades else told.get(easiest, NOTHING).rounds
        if silence and self._is_too_silent(silence, whole.rounds, min(sum(coins), whole.trades)):
            since = Count(whole.rounds - silence, whole.trades)
            return Change("silence", (easiest, Count(silence, 0)), (easiest, since))
        marks, new = watch.marks, {}
        for place in grown:
            now, earlier = count_of(told[place]), marks.get(place, ())
            for mark in earlier:
                since = Count(now.rounds - mark.rounds, now.trades - mark.trades)
                if self._differ(mark, since):
                    return Change("time", (place, mark), (place, since))
            if 4 * now.rounds >= (5 * earlier[-1].rounds if earlier else 4 * _FIRST_MARK):
                new[place] = (*earlier, now)[-_KEPT_MARKS:]
        if not new:
            return Watch(whole.rounds, silence, marks)
        marks = {**marks, **new}
        if pair := out_of_order((x, *_bounds(self, marks[x][-1])) for x in sorted(marks)):
            return Change("order", *((place, marks[place][-1]) for place in pair))
        return Watch(whole.rounds, silence, marks)

    def level(self, tests_an_offer: float) -> float:
        """What the log of a likelihood ratio must reach, in one of the last two tests."""
        risk = self.risk * (1 - _SHARE_OF_SILENCE) / 2 / self.size
        return (1 + self.changes) * log(tests_an_offer / risk)

    def _is_too_silent(self, silence: int, rounds: int, trades: Number | int) -> bool:
        """The chance is a product of k ratios, and at most the k-th power of the middle one."""
        since, risk = rounds - silence, _SHARE_OF_SILENCE * self.risk
        return any(
            k * log1p(2 * silence / (2 * since - k - 1)) > -log(share * risk)
            for k, share in _SHARE_OF_K.items()
            if k + 1 <= trades
        )

    def _differ(self, before: Count, after: Count) -> bool:
        (m, s), (n, t) = before, after
        if 2 * (s + t) > m + n:  # Doubles hold a rate near 0 more closely than one near 1.
            s, t = m - s, n - t
        rate = float((s + t) / (m + n))
        if n == 0 or rate == 0:
            return False
        surprise = m * kl(float(s / m), rate) + n * kl(float(t / n), rate)
        return surprise > _LEAST_LEVEL and surprise > self.level(_MOST_MARKS * 4 * sqrt(m * n))


_LEAST_LEVEL = log(_MOST_MARKS * 200)  # It saves working out the level in most looks.


def count_of(outcomes: Outcomes) -> Count:
    rounds, trades, exact = outcomes
    return Count(rounds, trades if exact is None else exact)


@lru_cache(maxsize=4096)
def _bounds(tests: Tests, count: Count) -> tuple[float, float]:
    rate = float(count.trades / count.rounds)
    budget = tests.level(2 * sqrt(count.rounds)) / count.rounds
    return kl_lower(rate, budget), kl_upper(rate, budget)
