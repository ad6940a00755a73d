"""A run's report as text, for `bwmj run` and for `print`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from bwmj_ref.lemmas import family
from bwmj_ref.lemmas.constants import Constants, parse_tuning
from bwmj_ref.model.layout import amount, table

if TYPE_CHECKING:
    from bwmj_ref.simulation.report import Report


def summary(report: Report, best: str, unchecked: str, is_users: bool) -> str:
    """`best` words the best action, and `unchecked` says why no lemma was checked, if none was."""
    parts = [_result(report, best), _epochs(report, is_users), _lemmas(report)]
    end = _conclusion(report, unchecked) + (_limits(report) if is_users and report.checked else "")
    return "\n\n".join(filter(None, [*parts, end]))


def describe_constants(constants: Constants) -> str:
    if family.is_covered(parse_tuning(constants)):
        return f"{constants}, which the theorem covers"
    return f"{constants}, which the theorem does NOT cover, so the bound is not proved"


def _result(report: Report, best: str) -> str:
    feedback = f"{report.feedback} feedback, seed {report.seed}"
    rows = [
        ["instance", f"{report.kind}, n = {report.size:,}"],
        ["run", f"{report.learner}, T = {report.horizon:,}, {feedback}"],
        ["optimum", f"{amount(report.optimum)} a round, at {best}"],
        ["regret", f"{amount(report.regret)} ({amount(report.regret / report.horizon)} a round)"],
    ]
    if report.constants != Constants():
        rows.insert(2, ["constants", describe_constants(report.constants)])
    if report.regret_bound is not None:
        bound = amount(report.regret_bound)
        trivial = f" (trivial: above T·OPT = {amount(report.horizon * report.optimum)})"
        rows.append(["bound", bound + trivial if report.bound_is_trivial else bound])
    finished = f"; finished epochs: {report.epochs}" if report.epoch_rows else ""
    return table([*rows, ["plays", f"{report.plays:,}{finished}"]], 2)


def _epochs(report: Report, is_users: bool) -> str:
    rows = [
        [
            f"{row.epoch} (cut short)" if row.leaves is None else str(row.epoch),
            *(f"{number:,}" for number in (row.batch, row.plays)),
            *map(amount, (row.leaves, row.optimum_estimate, row.survivors, row.regret)),
        ]
        for row in report.epoch_rows
    ]
    batch = "reference N" if is_users else "batch"
    header = ["epoch", batch, "plays", "leaves", "OPT(j)", "survivors", "regret"]
    return table([header, *rows]) if rows else ""


def _lemmas(report: Report) -> str:
    rows = [
        [name, x.verdict, f"{x.checks:,}", amount(x.least_slack), amount(x.least_slack_in_delta)]
        for name, x in report.lemmas.items()
    ]
    header = ["lemma", "verdict", "checks", "least slack", "least slack/Δ"]
    if all(lemma.least_slack_in_delta is None for lemma in report.lemmas.values()):
        header, *rows = (row[:-1] for row in [header, *rows])
    return table([header, *rows], 2) if rows else ""


def _conclusion(report: Report, unchecked: str) -> str:
    lines = [f"✗ {violation}" for violation in report.violations]
    for lemma in report.lemmas.values():
        if lemma.violation and not report.violations:
            cause = "rare bad luck" if report.feedback == "random" else "possible in a variant,"
            excuse = f"That is {cause} and no fault. The lemmas that assume it say nothing."
            lines.append(f"! {lemma.violation}\n  {excuse}")
    if not report.checked:
        lines.append(f"No lemma was checked for {report.learner}: {unchecked}.")
    return "\n".join(lines) or "✓ Every lemma that applied held."


def _limits(report: Report) -> str:
    """What the notes of a user's learner leave unchecked."""
    if report.violations:
        return "\nChecking stopped at the first fault, so a lemma that held may fail later."
    share = (report.epoch_rows[-1].rounds if report.epoch_rows else 0) / report.horizon
    return (
        f"\nThe last epoch, with {share:.0%} of the rounds, has no note to check."
        "\nIts steps and its batch sizes were not checked. `conform` does that."
    )
