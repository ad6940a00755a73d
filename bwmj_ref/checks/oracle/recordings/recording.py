"""Follows one recorded case, from a trace or a table, to its first finding."""

from dataclasses import replace

from bwmj_ref.checks.findings import Finding, Found
from bwmj_ref.checks.oracle.judges.judge import Judge
from bwmj_ref.checks.oracle.recordings.mix_ups import MixUps
from bwmj_ref.checks.oracle.referee import Referee
from bwmj_ref.checks.oracle.results import CaseResult
from bwmj_ref.formats import messages
from bwmj_ref.formats.traces import BadPlay
from bwmj_ref.model.actions import Payoff
from bwmj_ref.model.errors import InputError, counted
from bwmj_ref.model.numbers import Number


class Recording:
    """Passes one case's messages to a referee. After a finding, it only looks for a mix-up.

    Its methods raise InputError where the recording cannot be one of any learner's.
    """

    def __init__(self, name: str, horizon: int, payoff: Payoff, judge: Judge) -> None:
        self.referee = Referee(name, horizon, payoff, judge)
        self.mix_ups = MixUps(horizon, payoff, judge.algorithm)
        self.finding: Finding | None = None
        self.unanswered: tuple[Number, int] | None = None
        self.stopped = False

    @property
    def has_ended(self) -> bool:
        return self.stopped or self.referee.is_over

    def follow(self, message: messages.Message, line: int) -> None:
        if isinstance(message, messages.Play):
            self.play(message.action, message.rounds, line)
        elif isinstance(message, messages.Feedback):
            self.feedback(message.total)
        elif isinstance(message, messages.Stop):
            self.stopped = True
        elif self.finding is None:
            try:
                self._follow_rarer(message, line)
            except Found as found:
                self.finding = found.finding

    def play(self, action: Number, rounds: int, line: int) -> None:
        if self.finding is None:
            self._begin_play(line)
            try:
                self.referee.play(action, rounds)
            except Found as found:
                self.finding = found.finding
        self.unanswered = action, rounds
        self.mix_ups.see_play(action, rounds)

    def feedback(self, total: Number) -> None:
        if self.unanswered is None or self.stopped:
            raise InputError("this feedback answers no play")
        (action, rounds), self.unanswered = self.unanswered, None
        if total > rounds:
            raise InputError(f"total: is above the {counted(rounds, 'round')} of its play")
        self.mix_ups.see_total(action, rounds, total)
        if self.finding is None and not self.referee.is_over:
            self.referee.judge.feedback(total, rounds)

    def result(self, finding: Finding | None, place: str) -> CaseResult:
        """`place` is a word for where a finding lies, such as "row"."""
        result = self.referee.result(finding)
        line = self.referee.moment(finding).line
        return replace(result, remark=f"{place} {line}") if finding else result

    def _follow_rarer(self, message: messages.Message, line: int) -> None:
        if isinstance(message, messages.Note):
            if self.referee.plays and not self.has_ended:
                self.referee.line = line
                self.referee.judge.note(message)
            return
        self._begin_play(line)
        if isinstance(message, BadPlay):
            hint = "actions are α, not prices or bids" if "outside" in message.cause else ""
            problem = f"sent a bad play: {message.cause}"
            raise Found(Finding("protocol", problem, hint=hint, of_play=False))
        assert isinstance(message, messages.Repeat)
        remaining = self.referee.horizon - self.referee.rounds
        if message.total > message.rounds or message.rounds * message.times >= remaining:
            raise InputError("this repeat has a total above its rounds, or reaches the horizon")
        self.referee.repeat(message.action, message.rounds, message.total, message.times)

    def _begin_play(self, line: int) -> None:
        if self.has_ended:
            raise InputError("this play comes after its case has ended")
        if self.unanswered is not None:
            raise InputError("the play before this one has no feedback")
        self.referee.line = line
