"""Which of a table's last rows sum up the rows above them.

Values decide, so the language does not matter. They can never prove it: 10, 20, 30, 60 may be four
prices. A known label is further evidence, and is not enough by itself to refuse a category.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import accumulate
from typing import Literal, NamedTuple, TypeAlias

from bwmj_ref.model.numbers import ZERO, Number, as_decimal, ratio

MAX_SUMMARY = 5  # Rows.

Role: TypeAlias = Literal["subtotal", "total", "mean"]
_WORDS: dict[Role, list[str]] = {
    "subtotal": ["subtotal", "sub-total", "grand total"],  # These are never a category.
    "total": ["total", "sum", "summe", "gesamt"],
    "mean": ["average", "mean"],
}
LABELS = {
    word + ending: role
    for role, words in _WORDS.items()
    for word in words
    for ending in ("", ":", "s", "s:")
}


class Match(NamedTuple):
    """The column that gives a row away, and the statistic that the row holds there."""

    column: int
    statistic: str


def label_of(cells: Sequence[str]) -> str:
    return cells[0].strip() or next(filter(None, map(str.strip, cells)), "")


def may_label_a_summary(label: str) -> bool:
    """A spreadsheet marks a group's subtotal "North Total", and some exports "Total: North"."""
    folded = label.casefold()
    return folded in LABELS or folded.endswith(" total") or folded.startswith("total:")


class _Sample:
    """One column's values, in order, with how often each occurs."""

    def __init__(self, counts: Counter[Number]) -> None:
        self.values = sorted(counts)
        self.counts = [counts[value] for value in self.values]
        self.size, self.total = counts.total(), _sum(counts)

    def add(self, value: Number) -> None:
        place = bisect_right(self.values, value)
        self.values.insert(place, value)
        self.counts.insert(place, 1)
        self.size, self.total = self.size + 1, self.total + value

    def has(self, value: Number) -> bool:
        return self.values[bisect_right(self.values, value) - 1] == value

    def statistics(self) -> dict[str, Number]:
        named = {"sum": self.total, "mean": self.total / self.size}
        if all(value in (0, 1) for value in self.values):  # Then a 1 is just one more outcome.
            return named if self.total > 1 else {"mean": named["mean"]}
        ends = list(accumulate(self.counts))
        low, high = (bisect_right(ends, rank // 2) for rank in (self.size - 1, self.size))
        named["median"] = (self.values[low] + self.values[high]) / 2
        if self.size > 4:
            named["total over subtotals"] = self.total / 2
        return named


def summary_rows(above: Sequence[Counter[Number]], last: list[list[Number]]) -> dict[int, Match]:
    """The summary rows among `last`, by index. The first column is the price.

    Either every row from one on is a statistic of those above that one, or that one is too striking
    for chance, and may be followed by a maximum or a deviation. A match by chance must not hide a
    later one, so every start is tried.
    """
    samples = [_Sample(counts) for counts in above]
    prices = samples[0]
    summary: dict[int, Match] = {}
    for start, values in enumerate(last):
        if prices.size:
            statistics = [sample.statistics() for sample in samples]
            matches = {i: _match(last[i], statistics, prices) for i in range(start, len(last))}
            found = {i: match for i, match in matches.items() if match is not None}
            if start in found and (len(found) == len(matches) or _is_striking(values[0], prices)):
                summary = found | summary
        for sample, value in zip(samples, values, strict=True):
            sample.add(value)
    return summary


def sums_of_the_rest(columns: Sequence[Counter[Number]], values: list[Number]) -> list[int]:
    """The columns in which this one of the counted rows is the sum of all the others."""
    if columns[0].total() <= 3:
        return []
    # Among rates, shares and outcomes, one that equals the rest together is ordinary.
    telling = [(place, x) for place, x in enumerate(values) if place == 0 or x > 1]
    return [place for place, x in telling if is_rounding_of(x, _sum(columns[place]) - x)]


def _sum(counts: Counter[Number]) -> Number:
    return sum((value * count for value, count in counts.items()), ZERO)


def _is_striking(price: Number, prices: _Sample) -> bool:
    return prices.size > 2 and not prices.has(price)


def _match(values: list[Number], columns: list[dict[str, Number]], prices: _Sample) -> Match | None:
    held = [
        next((name for name, exact in statistics.items() if is_rounding_of(value, exact)), "")
        for value, statistics in zip(values, columns, strict=True)
    ]
    if all(held) or (held[0] == "mean" and _is_striking(values[0], prices)):
        return Match(0, held[0])
    # Beside a sum there may be a weighted mean, or a revenue. The sum of two is often chance.
    if "sum" in held and (prices.size > 2 or prices.values[0] < values[0] < prices.values[-1]):
        return Match(held.index("sum"), "sum")
    return None


def is_rounding_of(value: Number, exact: Number) -> bool:
    """At its last digit, if that is within 5%. A sum of rounded cells may be 0.1% out."""
    digits = as_decimal(value)
    last_digit = ZERO if digits is None else ratio(1, 10 ** len(digits.partition(".")[2]))
    return value > 0 and abs(value - exact) <= max(min(last_digit / 2, value / 20), value / 1000)
