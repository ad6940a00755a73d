"""The `exact` level: the reference's plays, one for one."""

from collections import Counter

from bwmj_ref.checks.findings import Finding, Found, spell_apart
from bwmj_ref.checks.oracle.branches import branches_of
from bwmj_ref.checks.oracle.judges.judge import Evidence, Judge
from bwmj_ref.model.actions import Payoff
from bwmj_ref.model.numbers import ZERO, Number, as_ratio
from bwmj_ref.rji_os.learner import rji_os

_HINT = "doubles, another search order and cut batches are judged at --level steps"


class ExactJudge(Judge):
    """Runs the reference beside the learner. With `in_pieces`, a batch may be cut up."""

    def __init__(self, horizon: int, payoff: Payoff, in_pieces: bool) -> None:
        self.reference = rji_os(horizon, payoff)
        self.in_pieces = in_pieces
        self.done, self.total = 0, ZERO
        self.branches: Counter[str] = Counter()

    def play(self, action: Number, rounds: int, last: bool) -> None:
        wanted, batch = self.reference.play
        left = batch - self.done
        fits = rounds == left or (rounds < left and (last or self.in_pieces))
        if action == wanted and fits:
            return
        interval = self.reference.state.pending.top.interval
        side, (low, high) = "right" if wanted == interval.right else "left", spell_apart(*interval)
        played, due = spell_apart(action, wanted, 17)
        rule = "exact-rounds" if action == wanted else "exact-action"
        length = f"the last {left:,} of {batch:,}" if self.done else f"{batch:,}"
        expected = f"α = {due} for {length} rounds, the {side} end of [{low}, {high}]"
        because = "" if action == wanted else f"that end is exactly {as_ratio(wanted)}"
        problem = "is not the reference's play"
        hint = "" if action == wanted and rounds > left else _HINT
        raise Found(Finding(rule, problem, expected, hint, because=because, action=played))

    def feedback(self, total: Number, rounds: int, times: int = 1) -> None:
        self.done, self.total = self.done + rounds * times, self.total + total * times
        if self.done == self.reference.play.rounds:
            self.reference, (step, _) = self.reference.observe(self.total)
            self.branches.update(branches_of(step))
            if step.result is not None:
                self.most_leaves = max(self.most_leaves, len(step.result.leaves))
            self.done, self.total, self.epoch = 0, ZERO, self.reference.state.epoch.number

    def evidence(self) -> Evidence:
        return Evidence(self.branches)
