"""Names for the branches of the three algorithms."""

from collections.abc import Iterator

from bwmj_ref.model.actions import Interval
from bwmj_ref.model.numbers import Number
from bwmj_ref.rji_os.epochs import Step
from bwmj_ref.rji_os.find_jumps import Leaf, Split, is_narrow

BRANCHES = (
    *("narrow-leaf", "wide-leaf", "split"),  # Find-Jumps.
    *("best-at-left", "best-at-right", "best-is-zero"),  # OPT(j).
    *("keep-narrow", "drop-narrow", "keep-wide", "cut-wide", "cut-to-narrow", "drop-wide"),
)
CLOSE_CALL = "close-call"  # Counted beside them: a decision that rounding could have turned.


def best_branch(at_left_ends: Number, best: Number) -> str:
    if best == 0:
        return "best-is-zero"
    return "best-at-left" if at_left_ends >= best else "best-at-right"


def shrink_branch(leaf: Interval, kept: Interval | None, narrow: bool, resolution: Number) -> str:
    if kept is None or kept == leaf:
        return f"{'drop' if kept is None else 'keep'}-{'narrow' if narrow else 'wide'}"
    return "cut-to-narrow" if is_narrow(kept, resolution) else "cut-wide"


def branches_of(step: Step) -> Iterator[str]:
    """The branches that a step of the reference took."""
    _, _, resolution, payoff = step.epoch
    if isinstance(step.outcome, Split):
        yield "split"
    elif isinstance(step.outcome, Leaf):
        yield "narrow-leaf" if is_narrow(step.outcome.interval, resolution) else "wide-leaf"
    if step.result is not None:
        leaves, best, survivors = step.result
        yield best_branch(max(payoff(x.interval.left) * x.left_estimate for x in leaves), best)
        kept = {survivor.left: survivor for survivor in survivors}
        for leaf, _, _ in leaves:
            yield shrink_branch(leaf, kept.get(leaf.left), is_narrow(leaf, resolution), resolution)
