"""Judges `zoom-plus`. A play's action says which cell was taken and whether it was halved, so
there is only ever one reading of the plays, even where several choices tie."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from math import exp

from bwmj_ref.checks.findings import Finding, Found
from bwmj_ref.checks.oracle.algorithms import ZOOM_PLUS
from bwmj_ref.checks.oracle.judges.judge import Evidence, Judge
from bwmj_ref.checks.oracle.zoom_plus import blame
from bwmj_ref.checks.oracle.zoom_plus.changes import CHANGES
from bwmj_ref.checks.oracle.zoom_plus.tiling import RULE, UNIT, Cell, Choice, Rule, Tiling
from bwmj_ref.checks.tolerance import tolerances
from bwmj_ref.model.actions import Payoff
from bwmj_ref.model.numbers import ZERO, Number, ceiling

_BLURRED = "cells are as narrow as the rounding of the actions; use more digits or a lower horizon"
_PIECES = 5000  # Past so many plays, the log holds a block as one.


class Follower:
    """Follows plays under one rule. `reach` is the error that an action may have."""

    def __init__(self, horizon: int, payoff: Payoff, reach: int, rule: Rule = RULE) -> None:
        self.tiling, self.reach = Tiling(horizon, payoff, rule), reach
        self.cell: Cell | None = None  # The one in play, which has `due` rounds to come.
        self.due, self.total = 0, ZERO
        self.choices: list[Choice] = []
        self.choice: Choice | None = None

    def play(self, action: int, rounds: int) -> bool:
        """Whether the rule allows it."""
        if self.cell is None:
            self.choices = self.tiling.choices()
            self.choice = min(self.choices, key=lambda choice: abs(choice.action - action))
            if abs(self.choice.action - action) > self.reach:
                return False
            self.cell = self.tiling.take(self.choice)
            self.due, self.total = self.tiling.rule.block(self.cell.rounds), ZERO
        return abs(self.cell.right - action) <= self.reach and rounds <= self.due

    def feedback(self, total: Number, rounds: int) -> Cell | None:
        """The cell with its new bounds, if that ends its block."""
        self.due, self.total = self.due - rounds, self.total + total
        if self.due or self.cell is None:
            return None
        cell, self.cell = self.tiling.after(self.cell, float(self.total)), None
        self.tiling.put(cell)
        return cell


class ZoomPlusJudge(Judge):
    """Its `epoch` is the number of the block. `logged` is what a log's rounding adds to actions."""

    algorithm = ZOOM_PLUS

    def __init__(self, horizon: int, payoff: Payoff, logged: Number = ZERO) -> None:
        of_doubles = tolerances(horizon, logged)[0]
        self.setting = horizon, payoff, ceiling((of_doubles.action + logged) * UNIT)
        self.follower = Follower(*self.setting)
        self.branches: Counter[str] = Counter()
        self.close_calls, self.is_blurred = 0, False
        self.action, self.previous = 0, UNIT
        self.log: list[tuple[int, int, Number]] = []

    def play(self, action: Number, rounds: int, last: bool) -> None:
        follower, self.action = self.follower, ceiling(action * UNIT)
        begins = follower.cell is None
        is_allowed = follower.play(self.action, rounds)
        if begins:
            self._see_choice(is_allowed)
        if not is_allowed:
            raise Found(self._finding(action, rounds))

    def feedback(self, total: Number, rounds: int, times: int = 1) -> None:
        follower, before, log = self.follower, self.follower.cell, self.log
        assert before is not None
        total, rounds = total * times, rounds * times
        if len(log) > _PIECES and follower.due < RULE.block(before.rounds):
            log[-1] = self.action, log[-1][1] + rounds, log[-1][2] + total
        else:
            log.append((self.action, rounds, total))
        if cell := follower.feedback(total, rounds):
            self.epoch += 1
            for branch in self._branches_of_bounds(before, cell):
                self.branches[branch] += 1

    def room(self, action: Number) -> int:
        cell, reach = self.follower.cell, self.follower.reach
        is_in_play = cell is not None and abs(cell.right - action * UNIT) <= reach
        return self.follower.due if is_in_play else 0

    def evidence(self) -> Evidence:
        return Evidence(self.branches, self.close_calls)

    def _see_choice(self, is_allowed: bool) -> None:
        tiling, choices, choice = self.follower.tiling, self.follower.choices, self.follower.choice
        assert choice is not None
        cell, reach = choice.cell, self.follower.reach
        alike = sum(abs(other.action - self.action) <= reach for other in choices)
        self.is_blurred |= alike > 1 or (cell.right - cell.left <= reach and tiling.is_wide(cell))
        if not is_allowed:
            return
        self.close_calls += len(choices) > 1
        self.most_leaves = len(tiling.cells)
        if choice.halves:
            outcome = "halve-crossed" if cell.lower > cell.upper else "halve"
        else:
            is_held_back = tiling.urge(cell) > 0 and not tiling.is_wide(cell)
            outcome = "too-narrow" if is_held_back else "too-noisy"
        self.branches[outcome] += 1
        self.branches["same-cell" if cell.right == self.previous else "other-cell"] += 1
        self.previous = choice.action
        if not self.shows_decision and cell.rounds:
            # The first cell is played until it is halved. Could any feedback have done that yet?
            luckiest = exp(-tiling.level(cell.rounds) / RULE.count(cell.rounds))
            could = tiling.urge(cell._replace(lower=luckiest, upper=1.0)) > 0
            self.shows_decision = could or choice.halves

    def _branches_of_bounds(self, before: Cell, cell: Cell) -> Iterator[str]:
        yield "lower-raised" if cell.lower > before.lower else "lower-kept"
        if cell.upper_from is None or cell.upper == before.upper:
            yield "upper-kept"
        else:
            span = (cell.upper_from.end - cell.right) // (cell.right - cell.left)
            yield f"upper-from-{'own' if span == 0 else 'short' if span == 2 else 'long'}"
        if self.follower.tiling.level(cell.rounds) == 0.5:
            yield "least-level"

    def _finding(self, action: Number, rounds: int) -> Finding:
        follower = self.follower
        if follower.cell is None:
            finding, error = blame.of_choice(
                follower.tiling, follower.choices, self.action, follower.reach
            )
        else:
            finding, error = blame.of_block(follower.cell, follower.due, self.action), 1.0
        if self.is_blurred:
            return replace(finding, hint=_BLURRED, conclusive=False)
        if rounded := blame.as_rounded(finding, action, follower.choices):
            return rounded
        changes = [name for name, rule in CHANGES.items() if self._explains(rule, rounds)]
        return blame.with_causes(finding, changes, error)

    def _explains(self, rule: Rule, last_rounds: int) -> bool:
        follower = Follower(*self.setting, rule)
        for action, rounds, total in self.log:
            if not follower.play(action, rounds):
                return False
            follower.feedback(total, rounds)
        return follower.play(self.action, last_rounds)
