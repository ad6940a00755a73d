"""What an offer earns, with bounds that hold together at every time.

A *window* is a range of places, and its samples are all the outcomes told there. Means rise with
the place. So a window that ends at a place bounds its mean from below, and one that starts at or
after it bounds it from above.

Let a window's n samples have the mean p, and let every true mean in it be at most μ; the other side
is the mirror image. The chance that n·kl(p, μ) ever passes ln(2√n/δ), with p above μ, is at most δ.
For each q, take the likelihood ratio of q against μ if q > μ, and 1 if not. Each is a
supermartingale, which the ratio itself would not be for q < μ. So their mixture under Jeffreys's
prior is one too, and by Ville's inequality it ever reaches 1/δ with a chance of at most δ. While p
is above μ, the ratios that were replaced by 1 are at most 1. So this mixture is then at least that
of all the ratios, which is at least 1/(2√n) of the largest (Krichevsky and Trofimov, 1981).

Each of the three bounds gets a third of the risk. For `low` and `high`, it is shared among windows
of every width 1, 2, 4, … at every place, since the outcomes choose the place. The `ceiling` needs
to be right only at the best place, which they do not choose, so it pays for few windows. It also
uses those of `high`.
"""

from bisect import bisect_left
from collections.abc import Callable, Iterable, Mapping
from functools import cache
from heapq import heappop, heappush
from itertools import accumulate
from math import log, sqrt
from typing import NamedTuple, TypeAlias

from bwmj_ref.applications.demand import Offers, pooled
from bwmj_ref.learners.confidence import kl_lower, kl_upper
from bwmj_ref.learners.pool import Samples
from bwmj_ref.model.numbers import ZERO, Number, ratio

Level: TypeAlias = Callable[[int], float]  # The largest n·kl that n samples allow.

CONFIDENCE = 0.95
_SPANS = (1, 4)  # The widths of the ceiling's windows, in widths of the range that they bound.


class Earnings(NamedTuple):
    """What an offer earns a round: an estimate and bounds. No offer earns more than `ceiling`.

    The outcomes have `contradicted` the rise of the means if bounds from two windows cross. The
    ceiling is then the most that one trade earns.
    """

    reward: float
    low: float
    high: float
    ceiling: float
    contradicted: bool


def out_of_order(bounds: Iterable[tuple[int, float, float]]) -> tuple[int, int] | None:
    """Two places whose means must fall, from the (place, lower, upper) of each in their order."""
    highest, where = 0.0, 0
    for place, lower, upper in bounds:
        if upper < highest:
            return where, place
        if lower > highest:
            highest, where = lower, place
    return None


class Evidence:
    """The `samples` by place, on a list of `size` offers. A trade earns its place's `margin`.

    If they are known to be `contradicted`, or if two offers show that, no window is wider than 1.
    """

    def __init__(
        self,
        samples: Mapping[int, Samples],
        size: int,
        margin: Callable[[int], Number],
        confidence: float,
        contradicted: bool = False,
    ) -> None:
        self._places, self._size, self._margin = sorted(samples), size, margin
        ordered = [samples[place] for place in self._places]
        self._rounds = list(accumulate((x.rounds for x in ordered), initial=0))
        self._totals = list(accumulate((x.total for x in ordered), initial=ZERO))
        self._widths = [2**k for k in range((size - 1).bit_length() + 1)]
        risk = (1 - confidence) / 3 / len(self._widths)
        self._at_any_place, self._at_best_place = _always(risk / size), _always(risk / len(_SPANS))
        alone = [(place, *self._alone(place)) for place in self._places]
        self._most = self._ceiling()
        self._contradicted = (
            contradicted
            or out_of_order(alone) is not None
            or any(float(margin(place)) * lower > self._most for place, lower, _ in alone)
        )
        offers = [Offers([ZERO], ratio(rounds), total) for rounds, total in ordered]
        if self._contradicted:
            self._widths = [1]
        pools = offers if self._contradicted else pooled(offers)
        rates = (pool.rate for pool in pools for _ in pool.prices)
        self._estimates = {
            place: float(margin(place) * rate)
            for place, rate in zip(self._places, rates, strict=True)
        }

    def surest(self) -> int:
        """The place with the largest lower bound, at the level that luck reaches once among them.

        At the level of `low`, the place with the most outcomes would win even when it earns less.
        One trade is left out, except to break a tie, so that no place wins by a single sale.
        """
        level = max(1, log(len(self._places)))
        best, most = self._places[-1], [0.0, 0.0]  # With no trade, it is the easiest one tried.
        for place in sorted(self._places, key=self._estimates.__getitem__, reverse=True):
            if self._estimates[place] <= most[0]:
                break
            rates = (self._least_rate(place, lambda _: level, left_out) for left_out in (1, 0))
            if (lows := [float(self._margin(place)) * rate for rate in rates]) > most:
                best, most = place, lows
        return best

    def earnings(self, place: int) -> Earnings:
        """For a place with outcomes."""
        margin, ceiling = float(self._margin(place)), self._most
        low = margin * self._least_rate(place, self._at_any_place)
        high = min(margin * self._most_rate(place), ceiling)
        if low <= high and not self._contradicted:
            return Earnings(min(max(self._estimates[place], low), high), low, high, ceiling, False)
        rate = self._bound(lambda mean, _: mean, place, place + 1, self._at_any_place)
        reward, low, high = (margin * x for x in (rate, *self._alone(place)))
        return Earnings(reward, low, high, float(self._margin(0)), True)

    def _alone(self, place: int) -> tuple[float, float]:
        window = place, place + 1, self._at_any_place
        return self._bound(kl_lower, *window), self._bound(kl_upper, *window)

    def _least_rate(self, place: int, level: Level, left_out: int = 0) -> float:
        end = place + 1
        return max(
            self._bound(kl_lower, end - width, end, level, left_out) for width in self._widths
        )

    def _most_rate(self, place: int) -> float:
        level = self._at_any_place
        return min(self._bound(kl_upper, place, place + width, level) for width in self._widths)

    def _ceiling(self) -> float:
        """Halve the range of places that may earn most, until it is a single place."""
        ranges: list[tuple[float, int, int, float]] = []
        most_rate = cache(self._most_rate)

        def add(width: int, start: int, rate: float) -> None:
            last, level = start + width - 1, self._at_best_place
            bounds = (self._bound(kl_upper, last, last + span * width, level) for span in _SPANS)
            after = bisect_left(self._places, last)
            rate = min(rate, *bounds, *map(most_rate, self._places[after : after + 1]))
            heappush(ranges, (-float(self._margin(start)) * rate, width, start, rate))

        add(self._widths[-1], 0, 1.0)
        while True:
            negated, width, start, rate = heappop(ranges)
            if width == 1:
                return -negated
            for half in range(start, min(start + width, self._size), width // 2):
                add(width // 2, half, rate)

    def _bound(
        self,
        root: Callable[[float, float], float],
        start: int,
        end: int,
        level: Level,
        left_out: int = 0,
    ) -> float:
        """From the window of the places from `start` up to, but not including, `end`."""
        first, after = bisect_left(self._places, start), bisect_left(self._places, end)
        rounds = self._rounds[after] - self._rounds[first]
        if rounds == 0:
            return 1.0 if root is kl_upper else 0.0
        mean = max(0.0, float((self._totals[after] - self._totals[first] - left_out) / rounds))
        return root(mean, level(rounds) / rounds)


def _always(risk: float) -> Level:
    """The level at which a window's bound is ever wrong with a chance of at most `risk`."""
    return lambda rounds: log(2 * sqrt(rounds) / risk)
