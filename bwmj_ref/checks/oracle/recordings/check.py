"""Judging a trace or a table, as a stream."""

import io
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path

from bwmj_ref.applications.problem import Units
from bwmj_ref.checks.findings import BAD_INPUT, Finding
from bwmj_ref.checks.oracle.algorithms import RJI_OS, Algorithm, parse_algorithm
from bwmj_ref.checks.oracle.recordings.recording import Recording
from bwmj_ref.checks.oracle.referee import judge_for
from bwmj_ref.checks.oracle.results import CaseResult, SuiteResult
from bwmj_ref.formats import messages
from bwmj_ref.formats.instances import problem_of
from bwmj_ref.formats.round_logs import Columns, Row, read_rows
from bwmj_ref.formats.sources import load
from bwmj_ref.formats.tables.reader import TableOptions
from bwmj_ref.formats.text import reading
from bwmj_ref.formats.traces import BadLine, is_trace, read_trace
from bwmj_ref.model.actions import ONE_MINUS_ALPHA, parse_payoff
from bwmj_ref.model.errors import InputError, located
from bwmj_ref.model.numbers import ZERO, Number, ratio

_LOOK_ON = 50_000  # Rows past a finding that are read for signs of its cause.


@dataclass(frozen=True)
class CheckOptions:
    """The flags of `check`."""

    level: str = "steps"
    instance: str | None = None
    horizon: int | None = None
    action_digits: int | None = None
    user_units: bool = False
    columns: Columns = field(default_factory=Columns)
    table: TableOptions = field(default_factory=TableOptions)
    algorithm: str = "rji-os"

    @property
    def judged(self) -> Algorithm:
        return parse_algorithm(self.algorithm, self.level)

    def logged(self, units: Units) -> Number:
        """The error that the log's rounding, or truncation, adds to an action α."""
        if self.action_digits is None:
            return ZERO
        return ratio(1, 10**self.action_digits) / abs(units.stride)


def check_file(path: Path, options: CheckOptions) -> SuiteResult:
    """A case of a trace that cannot be read gets the rule `bad-input`, and costs no other."""
    algorithm = options.judged
    if options.action_digits is not None and options.level != "steps":
        raise InputError("--action-digits: rounded actions can be judged only at --level steps")
    with located(path), reading(path) as file:
        cases = list(_trace(file, options)) if is_trace(file) else [_table(file, options)]
    empty = CaseResult("trace", "inconclusive", 1, remark="there is no play to check")
    return SuiteResult(options.level, tuple(cases) or (empty,), algorithm=algorithm)


def _explained(recording: Recording, finding: Finding, place: str) -> Finding:
    """The finding of a user's recording, with the likelier cause if that lies in the recording."""
    if cause := recording.mix_ups.cause():
        return replace(finding, hint=cause)
    if finding.digits is not None:
        raise InputError(
            f"{place} {recording.referee.moment(finding).line}: the action looks rounded, perhaps "
            f"to {finding.digits} decimals; pass --action-digits {finding.digits}, "
            "or --action-digits 17 if it is not rounded"
        )
    return finding


def _table(file: io.BufferedReader, options: CheckOptions) -> CaseResult:
    horizon = options.horizon
    if horizon is None:
        raise InputError("a table does not say what T the learner was given: pass --horizon")
    if options.level == "lemmas":
        raise InputError("--level lemmas reads epoch notes, which only a trace can hold")
    problem = None if options.instance is None else load(options.instance, horizon)
    if options.user_units and problem is None:
        raise InputError("--user-units needs --instance, which says what the units are")
    units = problem.units if problem and options.user_units else Units()
    payoff = ONE_MINUS_ALPHA if problem is None else problem.instance.payoff
    algorithm = options.judged
    judge = judge_for(options.level, horizon, payoff, None, True, options.logged(units), algorithm)
    recording = Recording("table", horizon, payoff, judge)
    rows = read_rows(file, options.columns, options.table, units, horizon, algorithm is not RJI_OS)
    with closing(rows):
        for row in rows:
            _follow(recording, row)
            if recording.finding is not None:
                with suppress(InputError):
                    for later in islice(rows, _LOOK_ON):
                        _follow(recording, later)
                break
    finding = recording.finding
    if finding is not None:
        finding = _explained(recording, replace(finding, hint=_table_hint(finding, options)), "row")
    return recording.result(finding, "row")


def _follow(recording: Recording, row: Row) -> None:
    if recording.referee.is_over:
        horizon = recording.referee.horizon
        raise InputError(f"row {row.number}: there are more rounds than the horizon, {horizon:,}")
    if recording.unanswered is not None:
        raise InputError(f"row {recording.referee.line}: only the last batch may lack its feedback")
    recording.play(row.action, row.rounds, row.number)
    if row.total is not None:
        recording.feedback(row.total)


def _table_hint(finding: Finding, options: CheckOptions) -> str:
    hints = [finding.hint.replace("judge it", "record a trace and judge it")]
    if finding.rule == "batch-size" and not finding.hint:
        hints.append("N depends on T: check that --horizon is the T that the learner was given")
    if is_of_bounds := finding.rule.startswith(("largest-index", "cell-")):
        hints.append("the bounds depend on T: check that --horizon is the learner's own")
    if options.instance is None and (is_of_bounds or finding.rule.startswith("shrink")):
        hints.append("the payoff was taken as 1 − α; for another, pass --instance")
    if options.user_units and options.action_digits is None:
        hints.append("if the log rounds its prices or bids, pass --action-digits")
    return "; ".join(filter(None, hints))


def _trace(file: io.BufferedReader, options: CheckOptions) -> Iterator[CaseResult]:
    case: _TracedCase | None = None
    for number, message in read_trace(file, options.table.encoding, options.table.progress):
        # A bad line after the end of a case is no part of it, and may have been the next start.
        is_new = isinstance(message, messages.Start) or (
            isinstance(message, BadLine) and (message.is_start or (case and case.is_stopped))
        )
        if case is None or is_new:
            if case is not None:
                yield case.result()
            case = _TracedCase(number, options)
        case.follow(message, number)
    if case is not None:
        yield case.result()


class _TracedCase:
    def __init__(self, line: int, options: CheckOptions) -> None:
        self.name, self.options = f"the run from line {line}", options
        self.recording: Recording | None = None
        self.horizon, self.is_from_oracle, self.is_stopped = 1, False, False
        self.error = ""

    def follow(self, message: messages.Message, line: int) -> None:
        self.is_stopped = isinstance(message, messages.Stop)
        try:
            if isinstance(message, BadLine):
                raise InputError(message.cause)
            if isinstance(message, messages.Start):
                self.recording = self._begun(message)
            elif self.recording is None:
                raise InputError("a trace must begin with a start message")
            elif not self.error:
                self.recording.follow(message, line)
        except InputError as error:
            if self.recording is None or self.recording.finding is None:
                self.error = self.error or f"line {line}: {error}"

    def result(self) -> CaseResult:
        recording = self.recording
        if recording is not None and not self.error:
            try:
                finding = recording.finding
                if finding is not None and not self.is_from_oracle:
                    finding = _explained(recording, finding, "line")
                return recording.result(finding, "at line")
            except InputError as error:
                self.error = str(error)
        unread = Finding(BAD_INPUT, self.error, conclusive=False, of_play=False)
        return CaseResult(self.name, "inconclusive", self.horizon, finding=unread)

    def _begun(self, start: messages.Start) -> Recording:
        options, horizon = self.options, start.horizon
        self.name, self.horizon = start.case or self.name, horizon
        self.is_from_oracle = start.case is not None
        payoff = parse_payoff(start.payoff.at_zero, start.payoff.at_one)
        if options.horizon not in (None, horizon):
            raise InputError(f"the trace's horizon is {horizon:,}, but --horizon says otherwise")
        instance = None
        if options.instance is not None:
            instance = load(options.instance, horizon).instance
        elif start.instance is not None:
            with located("instance"):
                instance = problem_of(start.instance).instance
        if instance and any(
            abs(a - b) * 10**15 > 1 for a, b in zip(instance.payoff, payoff, strict=True)
        ):
            raise InputError("the trace's payoff is not that of the instance")
        # A log may list a whole batch round by round. The oracle's own traces never do.
        in_pieces, logged = not self.is_from_oracle, options.logged(Units())
        judge = judge_for(
            options.level, horizon, payoff, instance, in_pieces, logged, options.judged
        )
        return Recording(self.name, horizon, payoff, judge)
