"""The lemmas of a user's learner in a simulation, judged from its epoch notes.

This gives `run` the judge of level `lemmas`, in the form of a monitor. A learner that sends no note
may be of any kind, so nothing is judged until the first one comes.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

from bwmj_ref.checks.findings import Finding, Found
from bwmj_ref.checks.oracle.judges.lemmas import LemmasJudge
from bwmj_ref.checks.tolerance import DOUBLE_HORIZON
from bwmj_ref.formats.messages import Note
from bwmj_ref.lemmas import claims
from bwmj_ref.lemmas.ledger import Lemma, Tally, Violation
from bwmj_ref.lemmas.statements import in_delta
from bwmj_ref.model.errors import InputError
from bwmj_ref.model.instance import Instance
from bwmj_ref.model.learner import Learner
from bwmj_ref.model.numbers import ZERO, Number, ratio
from bwmj_ref.rji_os.tuning import Tuning
from bwmj_ref.simulation.loop import Heard

_NEARLY = 1 - ratio(1, 2**20)  # Of the clean radius, so that rounding a sum does not cross it.


@dataclass(frozen=True, repr=False)
class BrokenRule(Violation):
    """A rule of the notes that is no inequality. It counts as 1 breach where 0 are allowed."""

    def __str__(self) -> str:
        return f"{self.lemma} fails in epoch {self.epoch}: {self.statement}"


class NotedRun:
    """`ledger` stays empty while nothing has been checked. Judging ends at the first finding."""

    def __init__(self, instance: Instance, horizon: int, tuning: Tuning) -> None:
        self.judge, self.remaining = LemmasJudge(horizon, instance, tuning), horizon
        self.ledger: dict[str, Tally] = {}
        self.bound, self.epoch = self.judge.monitor.bound, 1
        self.is_over, self.is_late = horizon > DOUBLE_HORIZON, False
        self.first_note_due = horizon - self.judge.longest_epoch()  # In rounds that remain.
        self.early: list[tuple[Number, int, Number]] = []  # The plays before the first note.
        self.batches: dict[Number, tuple[int, Number]] | None = None  # Open ones, under `edge`.

    def watch(self, learner: Learner, mean: Number, gap: Number, record: object) -> None:
        action, rounds = learner.play
        rounds = min(rounds, self.remaining)
        self.remaining -= rounds
        if not isinstance(record, Heard):
            if self.ledger:
                self._judged(self.judge.play, action, rounds, True)
            return
        if self.batches is not None:
            self._follow_batch(self.batches, action, rounds, record)
        self.is_late = self.is_late or bool(record.notes and not self.ledger)
        if self.is_over:
            return
        self.early.append((action, rounds, record.total))
        if not self.ledger:
            self.is_over = self.remaining < self.first_note_due
            if self.is_over or not record.notes:
                return
            self.ledger = self.judge.monitor.ledger
        plays, self.early = self.early, []
        for action, rounds, total in plays:
            self._judged(self.judge.play, action, rounds, self.remaining == 0)
            self._judged(self.judge.feedback, total, rounds)
        for note in record.notes:
            self._judged(self._note, note)

    def check_regret(self, regret: Number) -> None:
        if self.is_over:  # If not, the judge has done so at the last play.
            self.judge.monitor.check_regret(regret)

    def clean_totals(self, learner: Learner, mean: Number) -> tuple[Number, Number]:
        """The plays of one batch all err to the side that its first play took."""
        if self.is_over and not self.ledger:
            raise InputError(f"feedback: 'edge' follows the learner's epochs, but {self.why_not()}")
        self.batches = {} if self.batches is None else self.batches
        action, rounds = learner.play
        if action in self.batches:
            total = self.batches[action][1] * rounds
            return total, total
        radius = _NEARLY * claims.clean_radius(ratio(1, 2**self.epoch), self.judge.monitor.factors)
        return (mean - radius) * rounds, (mean + radius) * rounds

    def why_not(self) -> str:
        if self.judge.horizon > DOUBLE_HORIZON:
            return "epoch notes are not judged past T = 2**45"
        if not self.is_over:
            return "it sent no epoch note, so perhaps no epoch finished"
        longest = f"the {self.judge.longest_epoch():,} rounds that a first epoch may last"
        if self.is_late:
            return f"its first note came only after {longest}, so it may split too often"
        return f"it sent no epoch note in {longest}"

    def _note(self, note: Note) -> None:
        """Luck is no excuse for an estimate that is further off than any batch was.

        A variant that pools whole batches does that with a chance far below 1/T, but for `edge`.
        """
        monitor = self.judge.monitor
        was_clean = monitor.clean
        self.judge.note(note)
        if was_clean and not monitor.clean and self.batches is None:
            radius = in_delta(monitor.factors.radius)
            expected = f"every estimate within {radius} of its mean, as every batch was"
            raise Found(Finding("batch-size", "ignored some rounds", expected, of_play=False))

    def _follow_batch(
        self, batches: dict[Number, tuple[int, Number]], action: Number, rounds: int, heard: Heard
    ) -> None:
        done, each = batches.pop(action, (0, heard.total / rounds))
        if done + rounds < self.judge.batch:
            batches[action] = done + rounds, each
        if heard.notes:
            self.epoch += len(heard.notes)
            batches.clear()

    def _judged(self, step: Callable[..., None], *arguments: object) -> None:
        if self.is_over:
            return
        epoch = self.judge.epoch
        try:
            step(*arguments)
        except Found as found:
            self.is_over = True
            if found.finding.rule not in self.ledger:
                self._enter(found.finding, epoch)

    def _enter(self, finding: Finding, epoch: int) -> None:
        subject = "a play" if finding.of_play else "the learner"
        text = f"{subject} {finding.problem}. Expected {finding.expected}."
        tally = self.ledger[finding.rule] = Tally(Lemma(finding.rule, text, "unconditional"), ZERO)
        none, one = Fraction(0), Fraction(1)
        tally.violation = BrokenRule(finding.rule, text, epoch, (none, one), one, none)
        tally.checks = 1
