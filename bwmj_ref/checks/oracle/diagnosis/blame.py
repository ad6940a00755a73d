"""Says which rule a play breaks, once no reading explains it.

One play can follow from several mistakes. The one blamed is the decision that lay nearest its
threshold, and a batch size is not blamed once a call of the same epoch has shown it to be right.
"""

from collections.abc import Collection
from dataclasses import replace

from bwmj_ref.checks.findings import Finding
from bwmj_ref.checks.oracle.diagnosis import suspects
from bwmj_ref.checks.oracle.diagnosis.suspects import Option, Suspect, left_early, likeliest, missed
from bwmj_ref.checks.oracle.readings.calls import OPPOSITE, Past, span
from bwmj_ref.checks.oracle.readings.reading import Reading
from bwmj_ref.model.errors import counted
from bwmj_ref.model.numbers import ZERO, Number, show
from bwmj_ref.rji_os.batch_size import batch_size

_REUSE = "if this learner reuses samples, it is a variant: judge it with --level lemmas"
_MERGED = "this is the end of another survivor, but survivors are never merged"
_MERGED_NARROW = "a narrow survivor begins here and touches the next, but they are never merged"


def nearest(reading: Reading, action: Number) -> Option:
    """Of the plays that were open to the learner, the one nearest to the action."""
    if reading.call is not None:
        return Option(reading.call.task, reading.call.end)
    options = [suspects.opening(reading, task) for task in reading.agenda.pending]
    if not (reading.is_regular and reading.habit):
        options += [Option(task, OPPOSITE[end]) for task, end in options if end != "only"]
    return min(options, key=lambda option: abs(option.action - action))


def diagnose(reading: Reading, action: Number, rounds: int, sampled: Collection[Number]) -> Finding:
    """`sampled` are the actions that the learner has estimated in this epoch."""
    agenda = reading.agenda
    option, tolerance = nearest(reading, action), agenda.tolerance
    task, end = option
    if task.has_end_at(end, action, tolerance):
        return _too_long(reading, option, reading.batch.rounds, rounds)
    other, size = reading.call and reading.call.other, reading.sizes[0]
    if other and other.rounds + rounds > size and task.has_end_at(OPPOSITE[end], action, tolerance):
        return _too_long(reading, Option(task, OPPOSITE[end]), other.rounds, rounds)
    first_size = batch_size(agenda.tolerance.horizon, 1)
    is_one_piece = reading.batch.pieces == 1 and reading.batch.rounds < first_size
    if is_one_piece and not (reading.is_regular or (other and other.rounds)):
        return _other_interval(reading, option, action)
    if reading.batch.rounds:
        return _too_short(reading, option)
    if reading.call is None:
        finding = _between_calls(reading, action, rounds)
    else:
        finding = likeliest(suspects.taken_for_narrow(agenda, task) if end == "left" else ())
    hint = _skip_hint(reading, option, action, sampled)
    finding = finding or replace(missed(agenda, option, action).finding, hint=hint)
    if reading.call is None and not finding.hint and suspects.looks_merged(agenda, action):
        return replace(finding, hint=_MERGED_NARROW)
    return finding


def _too_long(reading: Reading, option: Option, done: int, rounds: int) -> Finding:
    """The learner plays on at an end where it has `done` rounds already."""
    agenda = reading.agenda
    size, action = reading.sizes[0], option.action
    if done:  # Two batches at one action look like one long one.
        narrow = suspects.wrongly_kept(agenda, agenda.recent, action, only_narrow=True)
        if finding := likeliest(narrow):
            return finding
    if agenda.any_finished and reading.call is not None:
        problem = f"goes on here past N = {size:,} rounds, with its call unfinished"
        return replace(missed(agenda, nearest(reading, action), action).finding, problem=problem)
    finding = likeliest(left_early(reading, action)) if agenda.any_finished else None
    return finding or _wrong_size(reading, option, f"takes its batch to {done + rounds:,} rounds")


def _too_short(reading: Reading, option: Option) -> Finding:
    """The learner leaves an end in mid-batch."""
    agenda = reading.agenda
    epoch, done = agenda.epoch.number, reading.batch.rounds
    earlier = [batch_size(agenda.tolerance.horizon, number) for number in range(1, epoch)]
    if not agenda.any_finished and done in earlier[-1:]:
        sign = f"by leaving a batch after {done:,} rounds"
        problem = f"shows, {sign}, that it is in epoch {epoch - 1}"
        last, *before = agenda.past
        split = suspects.wrongly_split(reading, last, option.action)
        cause = likeliest([*split, *suspects.wrongly_kept(agenda, before, option.action)])
        expected = f"batches of {reading.sizes[0]:,} rounds: no call was left to make there"
        return replace(cause or Finding("epoch-is-over", "", expected), problem=problem)
    finding = _wrong_size(reading, option, f"leaves a batch after {counted(done, 'round')}")
    return replace(finding, hint=_REUSE if reading.sizes[0] - done in earlier else "")


def _other_interval(reading: Reading, option: Option, action: Number) -> Finding:
    """A learner that takes the ends in turn shows its interval with a call's second play."""
    agenda = reading.agenda
    task, end = option
    due = missed(agenda, Option(task, OPPOSITE[end]), action)
    found = [due, *_wrong_calls(reading, action)]
    if agenda.past and not agenda.any_finished:
        found += suspects.wrongly_split(reading, agenda.past[0], action)
    return likeliest(found) or due.finding


def _wrong_calls(reading: Reading, action: Number) -> list[Suspect]:
    agenda = reading.agenda
    so_far = Past(agenda.epoch, [*agenda.leaves], (), ZERO)
    return [
        *suspects.wrong_width(agenda, action),
        *suspects.wrongly_split(reading, so_far, action),
        *suspects.wrongly_kept(agenda, agenda.recent, action),
    ]


def _wrong_size(reading: Reading, option: Option, problem: str) -> Finding:
    size = reading.sizes[0]
    expected = f"{size:,} rounds in all at α = {show(option.action, 15)}"
    because = f"N = ⌈(8/Δ²)·ln(4T²)⌉ = {size:,} at Δ = 1/{2**reading.agenda.epoch.number}"
    return Finding("batch-size", problem, expected, because=because)


def _between_calls(reading: Reading, action: Number, rounds: int) -> Finding | None:
    """The play is at a point that the pseudocode knows, but does not play now."""
    agenda = reading.agenda
    admits, leaves, size = agenda.tolerance.admits, agenda.leaves, reading.sizes[0]
    is_known = any(admits(x.start, action) or admits(x.right, action) for x in leaves)
    if rounds > size:  # A whole batch says which epoch the learner is in. A piece of one does not.
        return likeliest(left_early(reading, action) if is_known else ())
    found = _wrong_calls(reading, action)
    if rounds < size and is_known:
        found += left_early(reading, action)
    if rounds < size and agenda.past and not agenda.any_finished:
        found += suspects.wrongly_split(reading, agenda.past[0], action)
    return likeliest(found)


def _skip_hint(
    reading: Reading, option: Option, action: Number, sampled: Collection[Number]
) -> str:
    """Why the learner may have passed over the end that was due."""
    agenda = reading.agenda
    (left, right), near = span(option.task), 4 * agenda.tolerance.action
    if any(abs(option.action - other) <= near for other in sampled):
        # Skipping a sampled end leads to the middle or to another interval, never to a wrong cut.
        is_miscut = left < action < right and abs(2 * action - left - right) > near
        return "" if is_miscut else _REUSE
    survivors = (task for task in agenda.pending if task.origin != "split")
    ends = (task.end(option.end) for task in survivors if reading.call is not None)
    return _MERGED if any(agenda.tolerance.admits(end, action) for end in ends) else ""
