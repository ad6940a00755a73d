"""The comparisons of the pseudocode, spelt out with the numbers of one leaf."""

from typing import NamedTuple

from bwmj_ref.checks.findings import spell_apart
from bwmj_ref.checks.oracle.readings.calls import Past, Task, Triplet, middle, span
from bwmj_ref.model.numbers import Number, show


class Inequality(NamedTuple):
    """A comparison in words, and how far its two sides lay apart."""

    distance: Number
    text: str


def width_test(task: Task, resolution: Number) -> Inequality:
    left, right = span(task)
    width, limit = spell_apart(right - left, resolution, 6)
    return Inequality(abs(right - left - resolution), f"b − a = {width}, 1/T = {limit}")


def split_test(leaf: Triplet, delta: Number) -> Inequality:
    assert leaf.left_estimate is not None
    given = f"μ̂(a) = {show(leaf.left_estimate, 15)}, μ̂(b) = {show(leaf.right_estimate, 15)}"
    return _at_least(given, "μ̂(b) − μ̂(a)", leaf.right_estimate - leaf.left_estimate, "Δ", delta)


def shrink_test(leaf: Triplet, past: Past) -> Inequality:
    """Whether anything of the leaf survives."""
    number, delta, resolution, payoff = past.epoch
    if leaf.left_estimate is None:
        end, estimate, terms, slack = "b", leaf.right_estimate, "Δ/2 + 1/T", delta / 2 + resolution
    else:
        end, estimate, terms, slack = "a", leaf.left_estimate, "2Δ + 2/T", 2 * (delta + resolution)
    given = f"μ̂({end}) = {show(estimate, 15)}, Δ = {show(delta, 15)}"
    hope = payoff(middle(leaf.left)) * estimate + slack
    return _at_least(given, f"ℓ({end})·μ̂({end}) + {terms}", hope, f"OPT({number})", past.best)


def cut_test(leaf: Triplet, past: Past) -> Inequality:
    """Where what survives of a wide leaf ends."""
    assert leaf.left_estimate is not None
    number, delta, _, _ = past.epoch
    text = (
        f"μ̂(a) = {show(leaf.left_estimate, 15)}, Δ = {show(delta, 15)}, "
        f"OPT({number}) = {show(past.best, 14)}, and α survives while "
        f"ℓ(α)·μ̂(a) + 2Δ + 2/T ≥ OPT({number})"
    )
    return Inequality(shrink_test(leaf, past).distance, text)


def spelt(item: Task | Triplet) -> str:
    """The interval, with enough digits to tell its ends apart."""
    return "[{}, {}]".format(*spell_apart(*span(item)))


def _at_least(given: str, name: str, value: Number, limit_name: str, limit: Number) -> Inequality:
    left, right = spell_apart(value, limit, 12)
    sign = "≥" if value >= limit else "<"
    text = f"{given}, so {name} = {left} {sign} {limit_name} = {right}"
    return Inequality(abs(value - limit), text)
