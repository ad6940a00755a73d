"""The rule that stands for Algorithm 3 admits exactly its set."""

from bwmj_ref.checks.functions.rules import shrink_rules
from bwmj_ref.model.actions import Interval
from bwmj_ref.symbolic.inputs import any_action, any_leaf
from bwmj_ref.symbolic.statement import Refuted, World
from proofs_check.analysis import CONFIRMED, analyse
from proofs_check.obligations.calls import any_epoch, holds


def test_whatever_passes_the_rule_is_the_papers_set():
    def statement(w):
        epoch, leaf, best = any_epoch(w), any_leaf(w), w.real("best")
        kept = Interval(w.real("from"), w.real("to")) if w.real("choice") > 0 else None
        try:
            shrink_rules.is_pseudocode(World(), shrink_rules.Shrinking(leaf, best, epoch), kept)
        except Refuted:
            return
        _, delta, resolution, payoff = epoch
        (a, b), left_estimate, right_estimate = leaf
        x = any_action(w, "x", leaf.interval)
        if b - a <= resolution:
            wanted = payoff(b) * right_estimate + delta / 2 + resolution >= best
        else:
            wanted = payoff(x) * left_estimate + 2 * delta + 2 * resolution >= best
        w.require("dropped" if kept is None else "kept", holds(kept, x) == wanted)

    analysis = analyse(statement, None, 60)
    assert (analysis.verdict, set(analysis.witnesses)) == (CONFIRMED, {"dropped", "kept"})
