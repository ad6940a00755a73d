"""Takes a learner through one case: a driver runs it, the case answers, and a referee follows.

In mid-batch nothing is decided. So once a learner's plays repeat, at one action or at two in turn,
the driver answers a long stretch of them by itself, and the referee hears only how many there were.
"""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple, TypeAlias

from bwmj_ref.checks.drivers.driver import Broken, Driver, Misled
from bwmj_ref.checks.findings import Found
from bwmj_ref.checks.oracle.cases.case import Case, Responder
from bwmj_ref.checks.oracle.judges.judge import Judge
from bwmj_ref.checks.oracle.referee import Referee, judge_for
from bwmj_ref.checks.oracle.results import CaseResult
from bwmj_ref.formats import messages
from bwmj_ref.formats.instances import means_document
from bwmj_ref.model.learner import Play
from bwmj_ref.model.numbers import Number, ratio

Event: TypeAlias = Play | Number | messages.Message
"""A play, the total that answered it, a note, or a stretch of repeated plays."""

_STREAK = 4  # Plays that repeat, before any more are expected to.
_TRUST = 64  # How many times longer than the streak so far a stretch may be.
_LONGEST = 2**16


class Exchange(NamedTuple):
    """A case as it went. `plays` counts them all, even those after the one that is blamed."""

    case: Case
    result: CaseResult
    events: list[Event]
    plays: int
    broken: bool

    @property
    def rule(self) -> str | None:
        return self.result.finding.rule if self.result.finding else None

    def has_a_long_action(self) -> bool:
        """Whether some action needs 15 significant digits or more."""
        actions = (float(event.action) for event in self.events if isinstance(event, Play))
        return any(float(f"{action:.14g}") != action for action in actions)

    def trace(self) -> str:
        case = self.case
        truth = {} if case.style == "script" else {"instance": means_document(case.instance)}
        start = messages.start_line(case.horizon, case.instance.payoff, case=case.name, **truth)
        return start + "".join(map(_line, self.events)) + messages.STOP_LINE


def _line(event: Event) -> str:
    if isinstance(event, Play):
        return messages.play_line(*event)
    if isinstance(event, messages.Message):
        return messages.message_line(event)
    return messages.feedback_line(event)


def drive(driver: Driver, case: Case, level: str, max_plays: int | None = None) -> Exchange:
    """Without `max_plays`, the case's own limit holds."""

    def attempt() -> Exchange:
        for part in filter(None, (case.prelude, case)):
            payoff, algorithm = part.instance.payoff, case.algorithm
            judge = judge_for(level, part.horizon, payoff, part.instance, algorithm=algorithm)
            exchange = drive_with(driver, part, judge, max_plays or case.max_plays)
            if exchange.result.outcome != "pass":
                break
        return exchange

    try:
        return attempt()
    except Misled:
        driver.reset()
        driver.lockstep = True
        exchange = attempt()
        driver.lockstep = exchange.rule is None  # If it was no fault, it is this learner's way.
        return exchange


def drive_with(driver: Driver, case: Case, judge: Judge, max_plays: int) -> Exchange:
    referee = Referee(case.name, case.horizon, case.instance.payoff, judge)
    talk, finding = _Conversation(driver, case, referee, max_plays), None
    try:
        driver.start(case.horizon, case.instance.payoff)
        try:
            talk.run()
        except Broken:
            raise
        except Found as found:
            finding = found.finding
        driver.stop()
    except Broken as broken:
        result = replace(referee.result(finding or broken.finding), stderr=driver.stderr())
        driver.reset()
        return Exchange(case, result, talk.events, referee.plays, broken=finding is None)
    result = replace(referee.result(finding), stderr=driver.stderr() if finding else "")
    if result.outcome == "pass" and not (referee.is_over or judge.epoch > case.end):
        result = replace(result, outcome="skipped", remark="stopped unfinished by --max-plays")
    return Exchange(case, result, talk.events, referee.plays, broken=False)


class _Conversation:
    def __init__(self, driver: Driver, case: Case, referee: Referee, max_plays: int) -> None:
        self.driver, self.referee, self.max_plays = driver, referee, max_plays
        self.responder, self.last_epoch, self.overstay = Responder(case), case.end, case.overstay
        self.events: list[Event] = []
        self.last_round = case.horizon

    def run(self) -> None:
        driver, referee, judge, events = self.driver, self.referee, self.referee.judge, self.events
        earlier = last = None  # The last two plays.
        streak = 0  # The plays in a row that were the same as the one two before.
        while True:
            play, notes = driver.receive()
            for note in notes:
                # One before the first play is a late one, from the case before.
                if judge.reads_notes and referee.plays:
                    events.append(note)
                    judge.note(note)
            events.append(play)
            referee.play(*play)
            epoch = judge.epoch
            if referee.is_over or referee.plays >= self.max_plays:
                return
            if epoch > self.last_epoch and self._has_moved_on(play):
                return
            total = self.responder.total(*play, epoch)
            events.append(total)
            driver.feedback(total)  # First, so that a program can work while the judge does.
            judge.feedback(total, play.rounds)
            streak = streak + 1 if play == earlier else 0
            if streak >= _STREAK and last is not None:
                streak = self._repeat((last, play), streak)
            earlier, last = last, play

    def _has_moved_on(self, play: Play) -> bool:
        referee = self.referee
        enough = referee.rounds - play.rounds + self.overstay + 1
        self.last_round = min(self.last_round, enough)
        return referee.rounds >= self.last_round and referee.judge.doubt is None

    def _repeat(self, pair: tuple[Play, Play], streak: int) -> int:
        """Lets the pair of plays repeat to near the end of its batch. Returns the new streak."""
        epoch = self.referee.judge.epoch
        while (pairs := min(self._room(pair), _TRUST * streak // 2)) > 0:
            totals = [0.0] * (2 * pairs)
            for side, play in enumerate(pair):
                totals[side::2] = self.responder.totals(*play, epoch, pairs)
            count = self.driver.repeat(totals)
            for side, play in enumerate(pair):
                for total, times in Counter(totals[side:count:2]).items():
                    self._record(play, ratio(total), times)
            if count < len(totals):
                return -2  # The next two plays are compared with ones that may be out of turn.
            streak += count
        return streak

    def _room(self, pair: tuple[Play, Play]) -> int:
        """How often the pair can be played without ending a batch, the horizon or the case."""
        referee, both = self.referee, pair[0].rounds + pair[1].rounds
        cost = (both, both) if pair[0].action == pair[1].action else (p.rounds for p in pair)
        return min(
            *((referee.judge.room(p.action) - 1) // n for p, n in zip(pair, cost, strict=True)),
            (self.last_round - referee.rounds - 1) // both,
            (self.max_plays - referee.plays - 1) // 2,
            _LONGEST // 2,
        )

    def _record(self, play: Play, total: Number, times: int) -> None:
        repeat = messages.Repeat(type="repeat", **play._asdict(), total=total, times=times)
        self.events.append(repeat)
        self.referee.repeat(*play, total, times)
