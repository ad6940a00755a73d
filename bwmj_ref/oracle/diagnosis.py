"""Says which rule a play breaks, once no reading explains it."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from bwmj_ref.model.actions import Interval
from bwmj_ref.model.numbers import Number, show
from bwmj_ref.oracle.reading import Reading, Task, span
from bwmj_ref.oracle.results import Finding
from bwmj_ref.rji_os.batch_size import batch_size

_REUSE = "if this learner reuses samples, it is a variant: judge it with --level lemmas"
_NOT_A_STEP = "is not a step of Find-Jumps"
_ORIGINS = {
    "start": ("starts-on-whole-range", "the first interval"),
    "split": ("split-halves-interval", "a half of {parent}, whose estimates differed by Δ or more"),
    "keep-narrow": ("shrink-keeps-interval", "which Optimistic-Shrink kept in epoch {before}"),
    "keep-wide": ("shrink-keeps-interval", "which Optimistic-Shrink kept whole in epoch {before}"),
    "cut-wide": (
        "shrink-cuts-wide-interval",
        "cut by Optimistic-Shrink from {parent} in epoch {before}",
    ),
}
_ORIGINS["cut-to-narrow"] = _ORIGINS["cut-wide"]


class Option(NamedTuple):
    """An end of a task that the learner could have played."""

    task: Task
    end: str

    @property
    def action(self) -> Number:
        return span(self.task).left if self.end == "left" else span(self.task).right


def _options(reading: Reading) -> Iterator[Option]:
    if reading.batch is not None:
        yield Option(reading.batch.task, reading.batch.end)
    else:
        yield from (Option(task, end) for task in reading.pending for end in reading.ends(task))


def nearest(reading: Reading, action: Number) -> Option:
    return min(_options(reading), key=lambda option: abs(option.action - action))


def diagnose(
    reading: Reading, action: Number, rounds: int, was_sampled: Callable[[Number], bool]
) -> Finding:
    epoch, size, admits = reading.epoch.number, reading.sizes[0], reading.tolerance.admits
    option = nearest(reading, action)
    in_place = admits(option.task.left if option.end == "left" else option.task.right, action)
    if epoch > 1 and reading.done == batch_size(reading.horizon, epoch - 1) and not in_place:
        expected = f"batches of {size:,} rounds: no call was left to make in epoch {epoch - 1}"
        return Finding("epoch-is-over", f"carries on with epoch {epoch - 1}", expected)
    if (
        reading.batch is None
        and rounds == batch_size(reading.horizon, epoch + 1)
        and reading.required
    ):
        task = next(task for task in reading.pending if not task.optional)
        problem = f"starts epoch {epoch + 1} while a call is pending"
        return _about(Option(task, reading.ends(task)[0]), reading, problem, was_sampled)
    if in_place or reading.done:
        problem = (
            "overruns its batch" if in_place else f"leaves a batch after {reading.done:,} rounds"
        )
        expected = (
            f"α = {show(option.action, 15)} for {size - reading.done:,} rounds in all: "
            f"N = ⌈(8/Δ²)·ln(4T²)⌉ = {size:,} at Δ = 1/{2**epoch}"
        )
        return Finding("batch-size", problem, expected, "" if in_place else _REUSE)
    if reading.batch is None:
        finding = _off_the_path(reading, action, was_sampled)
        if finding is not None:
            return finding
    left, right = span(option.task)
    middle = (left + right) / 2
    # Skipping a sampled end leads to the middle or to another interval, never to a wrong cut.
    is_miscut = left < action < right and not admits(Interval(middle, middle), action)
    return _about(option, reading, _NOT_A_STEP, lambda end: was_sampled(end) and not is_miscut)


def _off_the_path(
    reading: Reading, action: Number, was_sampled: Callable[[Number], bool]
) -> Finding | None:
    """The play is exactly at an end that the pseudocode does not play now."""
    admits = reading.tolerance.admits
    for task in reading.pending:
        ends = reading.ends(task)
        if ends == ("only",) and admits(task.left, action):
            expected = f"only the right end of {span(task)}, which is at most 1/T wide"
            return Finding("narrow-plays-right-end", _NOT_A_STEP, expected)
        if ends == ("left",) and admits(task.right, action):
            expected = f"the left end of {span(task)} first, as it is more than 1/T wide"
            hint = _REUSE if was_sampled(span(task).left) else ""
            return Finding("wide-plays-both-ends", _NOT_A_STEP, expected, hint)
    for leaf in reading.leaves:
        if leaf.left_estimate is not None and admits(leaf.left, action):
            rise = show(leaf.right_estimate - leaf.left_estimate, 15)
            expected = f"no split of {span(leaf)}: its estimates rise by {rise}, which is below Δ"
            return Finding("leaf-is-not-split", _NOT_A_STEP, expected)
    for interval in reading.dropped:
        if admits(interval, action):
            expected = f"nothing in {interval}, which Optimistic-Shrink dropped in the epoch before"
            return Finding("shrink-drops-interval", _NOT_A_STEP, expected)
    return None


def _about(
    option: Option, reading: Reading, problem: str, was_sampled: Callable[[Number], bool]
) -> Finding:
    task, end = option
    rule, origin = _ORIGINS[task.origin]
    place = {"only": "right end of the narrow"}.get(end, f"{end} end of")
    why = origin.format(parent=task.parent, before=reading.epoch.number - 1)
    expected = f"α = {show(option.action, 15)}, the {place} {span(task)}, {why}"
    return Finding(rule, problem, expected, _REUSE if was_sampled(option.action) else "")
