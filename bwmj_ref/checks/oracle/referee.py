"""Keeps the clock of one case, for any level and any source of plays."""

from dataclasses import replace
from typing import NamedTuple

from bwmj_ref.checks.findings import Finding
from bwmj_ref.checks.oracle.algorithms import LEVELS, RJI_OS, ZOOM_PLUS, Algorithm
from bwmj_ref.checks.oracle.diagnosis.patterns import NEAR_HORIZON
from bwmj_ref.checks.oracle.judges.exact import ExactJudge
from bwmj_ref.checks.oracle.judges.judge import Judge
from bwmj_ref.checks.oracle.judges.lemmas import LemmasJudge
from bwmj_ref.checks.oracle.judges.steps import StepsJudge
from bwmj_ref.checks.oracle.results import CaseResult, Outcome
from bwmj_ref.checks.oracle.zoom_plus.judge import ZoomPlusJudge
from bwmj_ref.checks.reports import describe_play, describe_setting
from bwmj_ref.model.actions import Payoff
from bwmj_ref.model.errors import InputError
from bwmj_ref.model.instance import Instance
from bwmj_ref.model.numbers import ZERO, Number
from bwmj_ref.model.parsing import parse_choice
from bwmj_ref.rji_os.batch_size import batch_size


def judge_for(
    level: str,
    horizon: int,
    payoff: Payoff,
    instance: Instance | None,
    in_pieces: bool = False,
    logged: Number = ZERO,
    algorithm: Algorithm = RJI_OS,
) -> Judge:
    if algorithm is ZOOM_PLUS:
        return ZoomPlusJudge(horizon, payoff, logged)
    if parse_choice(level, "level", LEVELS) == "steps":
        return StepsJudge(horizon, payoff, logged)
    if level == "exact":
        return ExactJudge(horizon, payoff, in_pieces)
    if instance is None:
        raise InputError("the lemmas are about the true means: name them with --instance")
    return LemmasJudge(horizon, instance)


class Moment(NamedTuple):
    """A play, and where it came: `plays` counts it and `rounds` does not. `line` is in a file."""

    plays: int
    rounds: int
    play: tuple[Number, int] | None
    line: int


class Referee:
    """Counts plays and rounds, cuts the last play at the horizon, and words the judge's result."""

    def __init__(self, name: str, horizon: int, payoff: Payoff, judge: Judge) -> None:
        self.name, self.horizon, self.judge = name, horizon, judge
        self.setting = describe_setting(horizon, payoff)
        self.plays, self.rounds, self.line = 0, 0, 0
        self.last_play: tuple[Number, int] | None = None
        self.doubted: Moment | None = None
        self.is_over = False
        self.first_batch = batch_size(horizon, 1)
        self.third_action: Number | None = None
        self.shows_decision = False

    def play(self, action: Number, rounds: int, times: int = 1) -> None:
        """Rounds past the horizon are never played, so they are not judged."""
        self.plays, self.last_play = self.plays + times, (action, rounds)
        judge, length, remaining = self.judge, rounds * times, self.horizon - self.rounds
        doubt, last = judge.doubt, length >= remaining
        judge.play(action, remaining if last else length, last)
        if judge.doubt is not doubt:
            self.doubted = self.moment()
        self.rounds += remaining if last else length
        self.is_over = last
        self.shows_decision = self.shows_decision or self._shows_decision(action)

    def repeat(self, action: Number, rounds: int, total: Number, times: int) -> None:
        """That many equal plays within one batch, each of them answered by `total`."""
        self.play(action, rounds, times)
        self.judge.feedback(total, rounds, times)

    def moment(self, finding: Finding | None = None) -> Moment:
        """Where the finding belongs: at the last play, or at an earlier one that raised a doubt."""
        if finding is not None and finding.of_play and self.judge.doubt and self.doubted:
            return self.doubted
        return Moment(self.plays, self.rounds, self.last_play, self.line)

    def result(self, finding: Finding | None = None) -> CaseResult:
        branches, close_calls, lemmas, nothing_checked = self.judge.evidence()
        plays, rounds, play, _ = self.moment(finding)
        seen = CaseResult(
            *(self.name, "pass", self.horizon, plays, rounds, self.judge.epoch),
            *(branches, close_calls, lemmas or {}),
            setting=self.setting,
            most_leaves=self.judge.most_leaves,
            shows_decision=self.shows_decision,
            stage=self.judge.algorithm.stage,
        )
        if finding is None:
            remark = nothing_checked if plays else "there is no play to check"
            return replace(seen, outcome="inconclusive", remark=remark) if remark else seen
        outcome: Outcome = "fail" if finding.conclusive else "inconclusive"
        if play and finding.of_play and not finding.hint and self._plays_out(play[1], rounds):
            finding = replace(finding, hint=f"it plays out the run at once, but {NEAR_HORIZON}")
        played = describe_play(finding.action or repr(float(play[0])), play[1]) if play else ""
        return replace(seen, outcome=outcome, finding=finding, played=played)

    def _plays_out(self, length: int, before: int) -> bool:
        """Whether a play is too long for a batch, and as long as the run or what is left of it."""
        if self.judge.algorithm is not RJI_OS:
            return False
        sizes = [batch_size(self.horizon, self.judge.epoch + ahead) for ahead in (0, 1)]
        return length in (self.horizon, self.horizon - before) and sizes[0] < length != sizes[1]

    def _shows_decision(self, action: Number) -> bool:
        """Whether the plays so far depend on the feedback.

        In RJI-OS the first two batches do not. Nor does a third at 0 or at 1, as that may begin
        either a half of [0, 1] or the next epoch.
        """
        if self.judge.algorithm is not RJI_OS:
            return self.judge.shows_decision
        if self.rounds <= 2 * self.first_batch:
            return False
        if self.third_action is None:
            self.third_action = action
        is_third = action == self.third_action and self.rounds <= 3 * self.first_batch
        return not (is_third and action in (0, 1))
