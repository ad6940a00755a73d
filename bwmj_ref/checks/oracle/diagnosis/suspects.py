"""Decisions that the learner may have got wrong, each with the finding that would say so."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from bwmj_ref.checks.findings import Finding, spell_apart
from bwmj_ref.checks.oracle.diagnosis import comparisons
from bwmj_ref.checks.oracle.diagnosis.comparisons import Inequality, spelt
from bwmj_ref.checks.oracle.readings.agenda import Agenda
from bwmj_ref.checks.oracle.readings.calls import End, Past, Task, middle, span
from bwmj_ref.checks.oracle.readings.reading import Reading
from bwmj_ref.model.actions import Interval
from bwmj_ref.model.numbers import ONE, Number

_KEPT = "shrink-keeps-interval", "which Optimistic-Shrink kept whole in epoch {before}"
_CUT = "shrink-cuts-wide-interval", "cut by Optimistic-Shrink from {parent} in epoch {before}"
_ORIGINS = {
    "start": ("starts-on-whole-range", "the first interval"),
    "split": ("split-halves-interval", "a half of {parent}"),
    "keep-narrow": _KEPT,
    "keep-wide": _KEPT,
    "cut-wide": _CUT,
    "cut-to-narrow": _CUT,
}
_SKIPPED = "every interval is searched, however little it could earn, and however many there are"


class Option(NamedTuple):
    """An end of a task that the learner could have played."""

    task: Task
    end: End

    @property
    def action(self) -> Number:
        return middle(self.task.left) if self.end == "left" else span(self.task).right


class Suspect(NamedTuple):
    """A finding that may explain the play, and how far its decision lay from the threshold."""

    distance: Number
    finding: Finding


def likeliest(suspects: Iterable[Suspect]) -> Finding | None:
    nearest = min(suspects, key=lambda suspect: suspect.distance, default=None)
    return None if nearest is None else nearest.finding


def opening(reading: Reading, task: Task) -> Option:
    """The end at which this learner would begin the call."""
    is_narrow = reading.agenda.ends(task) == ("only",)
    return Option(task, "only" if is_narrow else reading.habit or "left")


def missed(agenda: Agenda, option: Option, action: Number) -> Suspect:
    """The decision that called for this option, where the learner played `action`."""
    task, end = option
    (rule, origin), parent = _ORIGINS[task.origin], task.parent
    place = "right end of the narrow" if end == "only" else f"{end} end of"
    why = origin.format(parent=parent and spelt(parent), before=agenda.epoch.number - 1)
    expected = f"α = {spell_apart(option.action, action)[0]}, the {place} {spelt(task)}, {why}"
    if parent is None:
        return _suspect(rule, expected, Inequality(ONE, ""))
    if task.origin == "split":
        return _suspect(rule, expected, comparisons.split_test(parent, agenda.epoch.delta))
    is_cut = end == "right" and parent.left_estimate
    test = comparisons.cut_test if is_cut else comparisons.shrink_test
    return _suspect(rule, expected, test(parent, agenda.past[0]))


def left_early(reading: Reading, action: Number) -> Iterator[Suspect]:
    """The required calls that are still pending, if the action begins the next epoch."""
    agenda = reading.agenda
    problem = f"starts epoch {agenda.epoch.number + 1}, but one interval was never searched"
    tasks = [task for task in agenda.pending if not task.optional]
    if len(tasks) > 1:
        problem = problem.replace("one interval was", f"{len(tasks):,} intervals were")
    for task in tasks:
        distance, finding = missed(agenda, opening(reading, task), action)
        is_plain = distance > 4 * agenda.epoch.resolution  # No slip in a test would explain it.
        yield Suspect(
            distance, replace(finding, problem=problem, hint=_SKIPPED if is_plain else "")
        )


def looks_merged(agenda: Agenda, action: Number) -> bool:
    """Whether a narrow survivor begins at the action and touches the next, as if they were one."""
    admits = agenda.tolerance.admits
    return any(
        admits(task.start, action) and admits(following.start, middle(task.right))
        for task, following in pairwise(task for task in agenda.pending if task.origin != "split")
        if task.origin == "keep-narrow"
    )


def wrong_width(agenda: Agenda, action: Number) -> Iterator[Suspect]:
    """The pending calls that the action would begin, were narrow taken for wide or the reverse."""
    for task in agenda.pending:
        is_newly_narrow = agenda.ends(task) == ("only",) and task.origin != "keep-narrow"
        if is_newly_narrow and agenda.tolerance.admits(task.start, action):
            expected = f"only the right end of {spelt(task)}, which is at most 1/T wide"
            test = comparisons.width_test(task, agenda.epoch.resolution)
            if task.origin == "cut-to-narrow":  # It may as well have been cut too long.
                expected += f" since Optimistic-Shrink cut it in epoch {agenda.epoch.number - 1}"
            yield _suspect("narrow-plays-right-end", expected, test)
        elif agenda.tolerance.admits(task.right, action):
            yield from taken_for_narrow(agenda, task)


def wrongly_split(reading: Reading, past: Past, action: Number) -> Iterator[Suspect]:
    """The wide leaves of that epoch whose halves the action could begin to search."""
    tolerance = reading.agenda.tolerance
    for leaf in past.leaves:
        outer = leaf.right if reading.habit == "right" else leaf.left
        ends = outer, tolerance.middle(leaf.left, leaf.right)
        if not leaf.is_narrow and any(tolerance.admits(end, action) for end in ends):
            expected = f"no split of {spelt(leaf)} in epoch {past.epoch.number}"
            test = comparisons.split_test(leaf, past.epoch.delta)
            if leaf.left_estimate == leaf.right_estimate:  # Hardly any slip splits a flat leaf.
                test = test._replace(distance=ONE)
            yield _suspect("leaf-is-not-split", expected, test)


def wrongly_kept(
    agenda: Agenda, epochs: Iterable[Past], action: Number, only_narrow: bool = False
) -> Iterator[Suspect]:
    """The leaves dropped in those epochs that hold the action."""
    for past in epochs:
        for leaf in past.dropped:
            whole = Interval(leaf.left.left, leaf.right.right)
            if (leaf.is_narrow or not only_narrow) and agenda.tolerance.admits(whole, action):
                name = f"the narrow {spelt(leaf)}" if leaf.is_narrow else spelt(leaf)
                fate = f"Optimistic-Shrink dropped in epoch {past.epoch.number}"
                test = comparisons.shrink_test(leaf, past)
                yield _suspect("shrink-drops-interval", f"no call on {name}, which {fate}", test)


def taken_for_narrow(agenda: Agenda, task: Task) -> Iterator[Suspect]:
    test = comparisons.width_test(task, agenda.epoch.resolution)
    if "only" not in agenda.ends(task) and test.distance <= 3 * agenda.epoch.resolution:
        expected = f"both ends of {spelt(task)}, as it is more than 1/T wide"
        yield _suspect("wide-plays-both-ends", expected, test)


def _suspect(rule: str, expected: str, test: Inequality) -> Suspect:
    step = "Optimistic-Shrink" if rule.startswith("shrink-") else "Find-Jumps"
    finding = Finding(rule, f"does not follow from {step}", expected, because=test.text)
    return Suspect(test.distance, finding)
