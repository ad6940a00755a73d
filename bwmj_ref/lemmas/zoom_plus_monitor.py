"""Checks the lemmas of `zoom-plus` against the true instance, and measures Z and Y for them."""

from bisect import bisect_left, bisect_right, insort

from bwmj_ref.learners.confidence import kl_border
from bwmj_ref.learners.pool import Samples
from bwmj_ref.learners.zoom import Cell, Look
from bwmj_ref.learners.zoom_plus import ZoomPlus, budget, rounded, windows
from bwmj_ref.lemmas import zoom_plus_claims as claims
from bwmj_ref.lemmas.ledger import Claim, open_ledger
from bwmj_ref.lemmas.zoom_claims import bounds_narrow
from bwmj_ref.model.actions import EVERYTHING, Interval
from bwmj_ref.model.instance import Instance
from bwmj_ref.model.learner import Learner, halvings
from bwmj_ref.model.numbers import ONE, ZERO, Number, ratio


class ZoomPlusMonitor:
    """A monitor with its own record of the samples, so that a fault in the pool shows."""

    def __init__(self, instance: Instance, horizon: int) -> None:
        self.instance, self.horizon = instance, horizon
        self.ledger = open_ledger(claims.LEMMAS)
        self.omega = claims.width_constant(horizon)
        self.resolution = ratio(1, horizon)
        self.best_action = instance.optimal[0].left
        self.best_mean = instance.piece_at(self.best_action).mean
        # Neighbouring pieces with one mean count once, as they do in n.
        self.piece_starts = {piece.mean: piece.start for piece in reversed(instance.pieces)}
        self.shortfall = self.overshoot = self.bound = ZERO
        self.watched = {ONE}
        self.actions: list[Number] = []
        self.samples: dict[Number, Samples] = {}

    @property
    def error(self) -> Number:
        return self.shortfall + self.overshoot

    def clean_totals(self, learner: Learner, mean: Number) -> tuple[Number, Number]:
        """Totals as far off as they can be while Z and Y stay at 0.

        Low totals add up in a window, so from the best action on they stop at its mean. And the
        budget is taken without its rounding, whose steps would carry a high total past the border.
        """
        assert isinstance(learner, ZoomPlus)
        cell = learner.cells.top
        count = cell.rounds + learner.play.rounds
        allowed = float(budget(count, self.horizon)) * rounded(count) / count
        low, high = (ratio(kl_border(float(mean), end, allowed)) for end in (0, 1))
        if cell.interval.right >= self.best_action:
            low = max(low, self.best_mean)
        return low * count - cell.total, high * count - cell.total

    def watch(self, learner: Learner, mean: Number, gap: Number, record: object) -> None:
        assert isinstance(learner, ZoomPlus)
        instance, top = self.instance, learner.cells.top
        optimism = claims.optimism(top, instance.payoff, instance.optimum, self.shortfall)
        self._check("optimism", optimism, top.interval)
        is_watched = top.interval.right in self.watched
        if is_watched:
            play_gap = claims.play_gap(gap, top, self.resolution, self.error)
            self._check("play-gap", play_gap, top.interval)
        else:
            self._check("far-is-cheap", claims.far_is_cheap(gap, self.error), top.interval)
        if not isinstance(record, Look):
            return
        self._check_bounds(top, record.cell)
        shortfall = claims.shortfall(record.cell, self.best_action, self.best_mean)
        self.shortfall = max(self.shortfall, shortfall)
        if is_watched:
            self.overshoot = max(self.overshoot, claims.overshoot(record.cell, mean))
        if record.split is not None:
            self._check_split(record.split.interval)

    def check_regret(self, regret: Number) -> None:
        self.bound = claims.regret_bound(self.horizon, self.instance.size, self.omega, self.error)
        self._check("regret-bound", (regret, self.bound), EVERYTHING)

    def _check_bounds(self, before: Cell, cell: Cell) -> None:
        interval, own = cell.interval, Samples(cell.rounds, cell.total)
        if interval.right not in self.samples:
            insort(self.actions, interval.right)
        self.samples[interval.right] = own
        self._check("bounds-narrow", bounds_narrow(cell, self.omega), interval)
        if cell.lower > before.lower:
            earned = claims.bound_is_earned(float(cell.lower), False, [own], self.horizon)
            self._check("bounds-earned", earned, interval)
        if cell.upper < before.upper:
            evidence = [own, *map(self._within, windows(interval))]
            earned = claims.bound_is_earned(float(cell.upper), True, evidence, self.horizon)
            self._check("bounds-earned", earned, interval)

    def _within(self, window: Interval) -> Samples:
        first = bisect_left(self.actions, window.left)
        inside = self.actions[first : bisect_right(self.actions, window.right)]
        rounds, totals = zip(*map(self.samples.__getitem__, inside), strict=True)
        return Samples(sum(rounds), sum(totals, ZERO))

    def _check_split(self, interval: Interval) -> None:
        instance = self.instance
        if claims.is_near(interval, self.piece_starts[instance.piece_at(interval.right).mean]):
            self.watched.add((interval.left + interval.right) / 2)
            most = claims.most_watched(instance.size, halvings(self.horizon))
            self._check("few-watched", (len(self.watched), most), interval)
        else:
            gap = instance.optimum - instance.least_reward(interval)
            self._check("far-is-cheap", claims.far_is_cheap(gap, self.error), interval)

    def _check(self, name: str, claim: Claim, interval: Interval) -> None:
        self.ledger[f"zoom-plus-{name}"].check(claim, interval)
