"""Checks the lemmas of `zoom` against the true instance while it runs."""

from collections import Counter

from bwmj_ref.learners.confidence import kl_border
from bwmj_ref.learners.zoom import Look, Zoom, confidence_levels
from bwmj_ref.lemmas import zoom_claims as claims
from bwmj_ref.lemmas.ledger import open_ledger
from bwmj_ref.model.actions import EVERYTHING, Interval
from bwmj_ref.model.instance import Instance
from bwmj_ref.model.learner import Learner
from bwmj_ref.model.numbers import Number, ratio


class ZoomMonitor:
    def __init__(self, instance: Instance, horizon: int) -> None:
        self.instance = instance
        self.ledger = open_ledger(claims.LEMMAS)
        self.omega = claims.width_constant(confidence_levels(horizon))
        self.bound = claims.regret_bound(horizon, instance.size, self.omega)
        self.resolution = ratio(1, horizon)
        self.clean = True
        self.splits: Counter[Number] = Counter()

    def clean_totals(self, learner: Learner, mean: Number) -> tuple[Number, Number]:
        """The totals that bring U, or L, just to the mean."""
        assert isinstance(learner, Zoom)
        cell, levels = learner.cells.top, learner.levels
        count = cell.rounds + learner.play.rounds
        low = ratio(kl_border(float(mean), 0.0, levels.upper / count))
        high = ratio(kl_border(float(mean), 1.0, levels.lower / count))
        return low * count - cell.total, high * count - cell.total

    def watch(self, learner: Learner, mean: Number, gap: Number, record: object) -> None:
        assert isinstance(learner, Zoom)
        ledger, instance, top = self.ledger, self.instance, learner.cells.top
        if self.clean:
            optimism = claims.optimism(top, instance.payoff, instance.optimum)
            ledger["zoom-optimism"].check(optimism, top.interval)
            ledger["zoom-play-gap"].check(claims.play_gap(gap, top, self.resolution), top.interval)
        if not isinstance(record, Look):
            return
        cell, event = record.cell, ledger["zoom-clean-event"]
        ledger["zoom-bounds-narrow"].check(claims.bounds_narrow(cell, self.omega), cell.interval)
        event.check(claims.lower_is_clean(cell, mean), cell.interval)
        event.check(claims.upper_is_clean(cell, mean, instance.optimal[0].left), cell.interval)
        self.clean = event.violation is None
        if self.clean and record.split is not None:
            self._check_split(record.split.interval)

    def _check_split(self, interval: Interval) -> None:
        tally, width = self.ledger["zoom-cells-per-scale"], interval.right - interval.left
        self.splits[width] += 1
        start = self.instance.piece_at(interval.right).start
        tally.check(claims.split_near_jump(interval, start), interval)
        tally.check(claims.splits_per_scale(self.splits[width], self.instance.size), interval)

    def check_regret(self, regret: Number) -> None:
        if self.clean:
            self.ledger["zoom-regret-bound"].check((regret, self.bound), EVERYTHING)
