"""The `lemmas` level: the reported epochs agree with the plays, and satisfy the lemmas.

It takes any variant that reports epochs. Its recursion is rebuilt from the leaves, and an estimate
may be any weighted mean of the plays at its action, from this epoch or earlier ones.
"""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from bwmj_ref.checks.findings import Finding, Found
from bwmj_ref.checks.oracle.judges.judge import Evidence, Judge
from bwmj_ref.checks.recursion import rebuilt_calls
from bwmj_ref.checks.tolerance import LEMMA_ERROR, estimate_error
from bwmj_ref.formats.fields import validated
from bwmj_ref.formats.messages import EpochNote, Note
from bwmj_ref.lemmas import claims
from bwmj_ref.lemmas.ledger import verdicts
from bwmj_ref.lemmas.monitor import RjiOsMonitor
from bwmj_ref.lemmas.statements import in_delta
from bwmj_ref.model.actions import EVERYTHING, Interval, joined
from bwmj_ref.model.errors import InputError
from bwmj_ref.model.instance import Instance
from bwmj_ref.model.numbers import ZERO, Number, ratio, show
from bwmj_ref.rji_os.batch_size import batch_size
from bwmj_ref.rji_os.epochs import improve
from bwmj_ref.rji_os.find_jumps import Leaf, is_narrow
from bwmj_ref.rji_os.tuning import PAPER, Tuning

_NO_NOTES = "no epoch note came, so the lemmas had nothing to judge"


class _PlaysAt(NamedTuple):
    """The plays at one action, with the least and greatest of their means."""

    plays: int
    rounds: int
    least: Number
    greatest: Number


def _wrong(rule: str, expected: str) -> Found:
    return Found(Finding(rule, "sent a wrong epoch note", expected, of_play=False))


class LemmasJudge(Judge):
    reads_notes = True

    def __init__(self, horizon: int, instance: Instance, tuning: Tuning = PAPER) -> None:
        self.horizon, self.instance = horizon, instance
        self.monitor = RjiOsMonitor(instance, horizon, LEMMA_ERROR, tuning)
        self.touch = min(LEMMA_ERROR, ratio(1, 16 * horizon))  # Ends this close are one point.
        self.batch = batch_size(horizon, 1, tuning.batch)
        self.live = self.region = [EVERYTHING]
        self.samples: dict[float, _PlaysAt] = {}
        self.this_epoch: Counter[float] = Counter()  # The rounds at each action.
        self.unfinished: dict[float, tuple[int, Number]] = {}  # A batch's rounds and total so far.
        self.action, self.regret, self.epoch_rounds = ZERO, ZERO, 0

    def play(self, action: Number, rounds: int, last: bool) -> None:
        self.action, point = action, Interval(action, action)
        if not self._is_live(point):
            expected = f"an action among the survivors reported for epoch {self.epoch - 1}"
            raise Found(Finding("plays-stay-live", "is in no live interval", expected))
        gap = self.instance.optimum - self.instance.reward(action)
        self.regret, self.epoch_rounds = self.regret + gap * rounds, self.epoch_rounds + rounds
        longest = self.longest_epoch()
        if self.epoch_rounds > longest and self.monitor.clean:
            most = f"the most that call-count allows for batches of N = {self.batch:,}"
            expected = f"an epoch note within {longest:,} rounds, {most}"
            hint = "" if self.epoch > 1 else _NO_NOTES
            raise Found(Finding("epoch-ends", "outlasts its epoch", expected, hint, self.epoch > 1))
        self.monitor.check_play(point, gap)
        if last:
            self.monitor.check_regret(self.regret)
        self._raise_violation(of_play=True)

    def longest_epoch(self) -> int:
        halvings = max(self.monitor.halvings, 1)
        return claims.epoch_rounds(self.epoch, self.batch, self.instance.size, halvings)

    def feedback(self, total: Number, rounds: int, times: int = 1) -> None:
        key, mean = float(self.action), total / rounds
        plays, count, least, greatest = self.samples.get(key, _PlaysAt(0, 0, mean, mean))
        least, greatest = min(least, mean), max(greatest, mean)
        self.samples[key] = _PlaysAt(plays + times, count + rounds * times, least, greatest)
        self.this_epoch[key] += rounds * times
        done, summed = self.unfinished.pop(key, (0, ZERO))
        done, summed = done + rounds * times, summed + total * times
        if done < self.batch:
            self.unfinished[key] = done, summed
        else:  # A batch may have decided a split, and go unreported.
            truth = self.instance.piece_at(self.action).mean
            self.monitor.check_estimate(Interval(self.action, self.action), summed / done, truth)

    def room(self, action: Number) -> int:
        """A guess, since a variant may leave a batch whenever it likes."""
        return -self.this_epoch[float(action)] % self.batch

    def note(self, note: Note) -> None:
        try:
            report = validated(EpochNote, note.model_dump())
        except InputError as error:
            raise _wrong("protocol", f"a valid note, but {error}") from None
        if report.epoch != self.epoch:
            raise _wrong("epoch-number", f"a note for epoch {self.epoch}, not {report.epoch}")
        leaves, optimum_estimate, survivors = result = report.result()
        tilings = list(self._tilings([leaf.interval for leaf in leaves]))
        self._check_estimates(leaves, optimum_estimate)
        self._check_survivors(survivors)
        self._check_calls(tilings)
        self.monitor.check_epoch(result)
        self.epoch, self.most_leaves = self.monitor.epoch, max(self.most_leaves, len(leaves))
        self._raise_violation(of_play=False)
        self.live, self.region, self.epoch_rounds = list(survivors), joined(survivors), 0
        self.batch = batch_size(self.horizon, self.epoch, self.monitor.factors.batch)
        self.this_epoch, self.unfinished = Counter(), {}
        kept = {a: Interval(ratio(a), ratio(a)) for a in self.samples}
        self.samples = {a: s for a, s in self.samples.items() if self._is_live(kept[a])}

    def evidence(self) -> Evidence:
        lemmas = verdicts(self.monitor.ledger)
        return Evidence(Counter(), 0, lemmas, "" if self.epoch > 1 else _NO_NOTES)

    def _is_live(self, interval: Interval) -> bool:
        place = bisect_right(self.region, interval.left + LEMMA_ERROR, key=lambda live: live.left)
        return place > 0 and interval.right <= self.region[place - 1].right + LEMMA_ERROR

    def _tilings(self, leaves: Sequence[Interval]) -> Iterator[list[Number]]:
        """For each live interval, the ends of the leaves that tile it."""
        remaining = iter(leaves)
        for live in self.live:
            ends = [live.left]
            while len(ends) == 1 or ends[-1] < live.right - self.touch:
                leaf = next(remaining, None)
                if leaf is None or abs(leaf.left - ends[-1]) > self.touch:
                    raise _wrong("leaves-tile", f"a leaf from {show(ends[-1], 15)}, to tile {live}")
                ends.append(leaf.right)
            if ends[-1] > live.right + self.touch:
                raise _wrong("leaves-tile", f"the leaves of {live} to end where it does")
            yield ends
        for leaf in remaining:
            raise _wrong("leaves-tile", f"no leaf {leaf}: the live intervals are tiled without it")

    def _check_estimates(self, leaves: Sequence[Leaf], optimum_estimate: Number) -> None:
        best = ZERO
        for leaf in leaves:
            interval, left_estimate, right_estimate = leaf
            if left_estimate != 0 or not is_narrow(interval, self.monitor.resolution):
                self._check_estimate(interval, interval.left, left_estimate)
            self._check_estimate(interval, interval.right, right_estimate)
            best = improve(best, leaf, self.instance.payoff)
        if abs(best - optimum_estimate) > LEMMA_ERROR:
            expected = f"OPT(j) = {show(best, 15)}, not {show(optimum_estimate, 15)}"
            raise _wrong("optimum-is-maximum", expected)

    def _check_estimate(self, interval: Interval, action: Number, estimate: Number) -> None:
        samples, where = self.samples.get(float(action)), f"α = {show(action, 15)}"
        if samples is None:
            raise _wrong("estimates-match-plays", f"no estimate at {where}, which was not played")
        error = estimate_error(samples.plays)
        if not samples.least - error <= estimate <= samples.greatest + error:
            seen = f"{Interval(samples.least, samples.greatest)} at {where}"
            expected = f"an estimate in {seen}, as its plays gave, not {show(estimate, 15)}"
            raise _wrong("estimates-match-plays", expected)
        was_clean = self.monitor.clean
        self.monitor.check_estimate(interval, estimate, self.instance.piece_at(action).mean)
        if was_clean and not self.monitor.clean and samples.rounds < self.batch:
            radius = in_delta(self.monitor.factors.radius)
            cause = f"as the mean of {samples.rounds:,} was off by over {radius}"
            expected = f"N = {self.batch:,} rounds at {where}, {cause}"
            raise Found(Finding("batch-size", "played too few rounds", expected, of_play=False))

    def _check_survivors(self, survivors: Sequence[Interval]) -> None:
        rule = "survivors-within-leaves"
        for survivor in survivors:
            if survivor.left > survivor.right + LEMMA_ERROR or not self._is_live(survivor):
                raise _wrong(rule, f"survivors inside the leaves, not {survivor}")
        for before, after in pairwise(survivors):
            if after.left < before.right - LEMMA_ERROR:
                raise _wrong(rule, f"no overlap of {before} and {after}")

    def _check_calls(self, tilings: list[list[Number]]) -> None:
        played, resolution = list(map(ratio, self.this_epoch)), ratio(1, self.horizon)
        places = sorted(range(len(played)), key=played.__getitem__)
        for ends in tilings:
            mean = {end: self.instance.piece_at(end).mean for end in ends}
            first, last = (
                bisect_right(places, x, key=played.__getitem__) for x in (ends[0], ends[-1])
            )
            within = [played[place] for place in sorted(places[first:last])]
            calls = rebuilt_calls(ends, within, resolution, LEMMA_ERROR / 2)
            for interval, depth, split in calls:
                left, right = interval
                self.monitor.check_call(interval, depth)
                self.monitor.check_return(interval, mean[left], mean[right], split)

    def _raise_violation(self, of_play: bool) -> None:
        for name, tally in self.monitor.ledger.items():
            if tally.violation is not None and tally.lemma.role != "hypothesis":
                raise Found(Finding(name, "breaks a lemma", str(tally.violation), of_play=of_play))
