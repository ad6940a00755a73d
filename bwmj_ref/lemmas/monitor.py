"""Checks the paper's lemmas against the true instance while RJI-OS runs.

`watch` follows the reference. The oracle calls the `check_*` methods with what another
implementation reports. Nothing here keeps a history: memory is one tally per lemma.
"""

from bisect import bisect_right
from collections.abc import Sequence

from bwmj_ref.lemmas import claims
from bwmj_ref.lemmas.ledger import open_ledger
from bwmj_ref.lemmas.statements import factors_of, lemmas_of
from bwmj_ref.model.actions import EVERYTHING, Interval, joined
from bwmj_ref.model.instance import Instance
from bwmj_ref.model.learner import Learner, halvings
from bwmj_ref.model.numbers import ONE, ZERO, Number, ratio
from bwmj_ref.rji_os.epochs import EpochResult, Step
from bwmj_ref.rji_os.find_jumps import Call, Split
from bwmj_ref.rji_os.learner import RjiOs, Steps
from bwmj_ref.rji_os.tuning import PAPER, Tuning


class RjiOsMonitor:
    """A monitor with its own j, Δⱼ and 1/T, so that a learner's wrong ones cannot excuse it."""

    def __init__(
        self, instance: Instance, horizon: int, tolerance: Number = ZERO, tuning: Tuning = PAPER
    ) -> None:
        self.instance, self.factors = instance, factors_of(tuning)
        self.ledger = open_ledger(lemmas_of(self.factors), tolerance)
        self.bound = claims.regret_bound(horizon, instance.size, self.factors)
        self.halvings = halvings(horizon)
        self.resolution = ratio(1, horizon) + tolerance
        self.clean = True
        self._begin(1, ONE / 2)

    def _begin(self, epoch: int, delta: Number) -> None:
        self.epoch, self.delta, self.calls = epoch, delta, 0
        self._largest_gap = claims.play_gap(ZERO, delta, self.resolution, self.factors)[1]

    def clean_totals(self, learner: Learner, mean: Number) -> tuple[Number, Number]:
        radius, rounds = claims.clean_radius(self.delta, self.factors), learner.play.rounds
        return (mean - radius) * rounds, (mean + radius) * rounds

    def watch(self, learner: Learner, mean: Number, gap: Number, record: object) -> None:
        assert isinstance(learner, RjiOs)
        interval, depth, left_estimate = learner.state.pending.top
        self.check_play(interval, gap)
        if left_estimate is None:
            self.check_call(interval, depth)
        if not isinstance(record, Steps):
            return
        self.check_estimate(interval, record.played.estimate, mean)
        self._check_outcome(record.played, mean)
        for step in record.reused:
            interval, depth, left_estimate = step.call
            if left_estimate is None:
                self.check_call(interval, depth)
            end = interval.left if isinstance(step.outcome, Call) else interval.right
            mean = self.instance.piece_at(end).mean
            self.check_estimate(interval, step.estimate, mean)
            self._check_outcome(step, mean)

    def _check_outcome(self, step: Step, mean: Number) -> None:
        if isinstance(step.outcome, Call):
            return
        interval = step.call.interval
        left_mean = self.instance.piece_at(interval.left).mean
        self.check_return(interval, left_mean, mean, isinstance(step.outcome, Split))
        if step.result is not None:
            self.check_epoch(step.result)

    def check_play(self, interval: Interval, gap: Number) -> None:
        if self.clean:
            self.ledger["regret-bound"].check((gap, self._largest_gap), interval, self.epoch)

    def check_call(self, interval: Interval, depth: int) -> None:
        self.calls += 1
        claim = claims.depth_bound(depth, self.halvings)
        self.ledger["depth-bound"].check(claim, interval, self.epoch)
        if self.clean:
            count = claims.call_count(self.calls, self.epoch, self.instance.size, self.halvings)
            self.ledger["call-count"].check(count, interval, self.epoch)

    def check_estimate(self, interval: Interval, estimate: Number, mean: Number) -> None:
        tally = self.ledger["clean-event"]
        tally.check(
            claims.clean_event(estimate, mean, self.delta, self.factors), interval, self.epoch
        )
        self.clean = tally.violation is None

    def check_return(
        self, interval: Interval, left_mean: Number, right_mean: Number, split: bool
    ) -> None:
        if not self.clean:
            return
        needless = claims.no_needless_split(left_mean, right_mean, split)
        self.ledger["no-needless-split"].check(needless, interval, self.epoch)
        if not split:
            flat = claims.leaf_is_flat(
                interval, left_mean, right_mean, self.delta, self.resolution, self.factors
            )
            self.ledger["leaf-is-flat"].check(flat, interval, self.epoch)

    def check_epoch(self, result: EpochResult) -> None:
        if self.clean:
            self._check_optimum(result)
            self._check_survivors(result.survivors)
        self._begin(self.epoch + 1, self.delta / 2)

    def check_regret(self, regret: Number) -> None:
        if self.clean:
            self.ledger["regret-bound"].check((regret, self.bound), EVERYTHING, self.epoch)

    def _check_optimum(self, result: EpochResult) -> None:
        estimate = claims.optimum_estimate(
            result.optimum_estimate,
            self.instance.optimum,
            self.delta,
            self.resolution,
            self.factors,
        )
        self.ledger["optimum-estimate"].check(estimate, EVERYTHING, self.epoch)
        live = joined(result.survivors)
        for optimal in self.instance.optimal:
            place = bisect_right(live, (optimal.left, ONE))
            nearest = live[max(place - 1, 0) : place + 1]
            outside = min((claims.optimum_survives(optimal, i) for i in nearest), default=(ONE, 0))
            self.ledger["optimum-survives"].check(outside, optimal, self.epoch)

    def _check_survivors(self, survivors: Sequence[Interval]) -> None:
        instance, tally = self.instance, self.ledger["survivors-near-optimal"]
        applies = claims.side_condition(self.delta, self.resolution, self.factors)
        for survivor in survivors if applies else ():
            gap = instance.optimum - instance.least_reward(
                claims.playable(survivor, self.resolution)
            )
            near = claims.survivors_near_optimal(gap, self.delta, self.resolution, self.factors)
            tally.check(near, survivor, self.epoch)
        count = claims.live_count(len(survivors), self.epoch + 1, instance.size, self.halvings)
        self.ledger["call-count"].check(count, EVERYTHING, self.epoch + 1)
