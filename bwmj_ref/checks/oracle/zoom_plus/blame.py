"""Words a play that `zoom-plus` could not make, with the numbers behind the decision."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from bwmj_ref.checks.findings import Finding
from bwmj_ref.checks.oracle.results import CaseResult
from bwmj_ref.checks.oracle.zoom_plus.tiling import (
    COARSEST,
    PRECISION,
    RULE,
    UNIT,
    Cell,
    Choice,
    Source,
    Tiling,
)
from bwmj_ref.checks.reports import describe_play
from bwmj_ref.model.errors import counted
from bwmj_ref.model.numbers import Number, as_decimal, ratio

COARSE = (
    f"has imprecise bounds; L′ and U′ must be within {PRECISION:.0e} of their roots, so bisect for "
    "over 30 steps, in doubles"
)
_NO_CELL = "plays-right-end"
_ONE_RUN = "every play of this run fits"
_EARLY = 30  # Blocks. Imprecise bounds show from the start, as large counts do not.


def of_block(cell: Cell, due: int, action: int) -> Finding:
    block = RULE.block(cell.rounds)
    expected = describe_play(_at(cell.right), due)
    if due < block:
        expected += f", to finish a block of {block:,}"
    because = f"b had m = {counted(cell.rounds, 'round')} so far, and a block is max(1, ⌊m/4⌋)"
    is_elsewhere = due < block and abs(action - cell.right) * 4 > cell.right - cell.left
    problem = "leaves a block unfinished" if is_elsewhere else "runs past the end of its block"
    return Finding("block-size", problem, expected, because=because)


def of_choice(
    tiling: Tiling, choices: Sequence[Choice], action: int, reach: int
) -> tuple[Finding, float]:
    """The finding, and the least error in the bounds that would excuse it."""
    wanted = choices[0]
    top = wanted.cell
    block = 1 if wanted.halves else RULE.block(top.rounds)
    place = "the midpoint" if wanted.halves else "the right end"
    expected = f"{describe_play(_at(wanted.action), block)}, {place} of {_span(top)}"
    held = tiling.cells[min(bisect_left(tiling.rights, action - reach), len(tiling.cells) - 1)]
    fits = (Choice(held, halves) for halves in (False, True))
    made = next((choice for choice in fits if abs(choice.action - action) <= reach), None)
    if made is None:
        problem = "is neither the right end nor the midpoint of a cell"
        because = f"it lies in the cell {_span(held)}"
        return Finding(_NO_CELL, problem, expected, because=because), 1.0
    urge = tiling.urge(held) if tiling.is_wide(held) else -1.0
    error = max(tiling.lead(top, held), -urge if made.halves else urge)
    if all(choice.cell != held for choice in choices):
        problem = f"takes {_span(held)}, which does not have the largest index"
        because = "\n".join(line for cell in (top, held) for line in _index(tiling, cell))
        return Finding("largest-index", problem, expected, because=because), error
    rule, verb = ("cell-stays-whole", "halves") if made.halves else ("cell-is-halved", "keeps")
    problem = f"{verb} {_span(held)}, which should {'not ' * made.halves}be halved"
    return Finding(rule, problem, expected, because="\n".join(_test(tiling, held))), error


def as_rounded(finding: Finding, action: Number, choices: Sequence[Choice]) -> Finding | None:
    """The finding with that cause, if the action is a right one that has lost digits."""
    text = as_decimal(action)
    digits = len(str(text).partition(".")[2])
    misses = (abs(action - ratio(choice.action, UNIT)) * 10**digits for choice in choices)
    if text is None or not 2 <= digits < 15 or finding.rule != _NO_CELL or min(misses) >= 1:
        return None
    return replace(finding, digits=digits, hint="the action looks rounded; print 15 digits or more")


def with_causes(finding: Finding, changes: list[str], error: float) -> Finding:
    """`changes` are those of the rule's steps that would each explain every play."""
    causes = (*changes, COARSE) if error <= COARSEST else tuple(changes)
    return replace(finding, causes=causes, hint=_hint(causes[:3], _ONE_RUN))


def with_common_cause(result: CaseResult, failures: Sequence[CaseResult]) -> CaseResult:
    """A short run fits many changes by chance, so only one that fits nearly all runs is named."""
    findings = [x.finding for x in failures if x.finding and x.finding.of_play]
    finding = result.finding
    if finding is None or not finding.conclusive or finding.digits or not finding.of_play:
        return result
    counts = Counter(cause for each in findings for cause in each.causes)
    is_early = any(failure.epoch <= _EARLY for failure in failures)
    is_coarse = counts.pop(COARSE, None) == len(findings) and is_early
    most = max(counts.values(), default=0)
    named = [cause for cause, count in counts.items() if count == most >= 0.9 * len(findings)]
    if is_coarse and not named:
        named, most = [COARSE], len(findings)
    opening = f"{most} of the {len(findings)} failing cases fit" if most > 1 else _ONE_RUN
    hint = _hint(named[:3], opening)
    return replace(result, finding=replace(finding, hint=hint))


def _hint(causes: Sequence[str], opening: str) -> str:
    return f"{opening} a learner that {', or one that '.join(causes)}" if causes else ""


def _index(tiling: Tiling, cell: Cell) -> list[str]:
    product = f"{cell.height:.12g} × {cell.upper:.12g} = {tiling.index(cell):.12g}"
    return [
        f"{_span(cell)} has the index ℓ(a)·U = {product}",
        _origin(tiling, "U", cell.upper_from),
    ]


def _test(tiling: Tiling, cell: Cell) -> list[str]:
    width = _at(cell.right - cell.left)
    if not tiling.is_wide(cell):
        return [f"its width, {width}, is not above 1/T"]
    to_width, to_noise = tiling.sides(cell)
    sign = ">" if to_width > to_noise else "≤"
    return [
        f"4·s·w·L = {to_width:.12g} {sign} ℓ(a)·(U − L) = {to_noise:.12g}, with w = {width} > 1/T",
        _origin(tiling, f"L = {cell.lower:.12g}", cell.lower_from),
        _origin(tiling, f"U = {cell.upper:.12g}", cell.upper_from),
    ]


def _origin(tiling: Tiling, bound: str, source: Source | None) -> str:
    if source is None:
        return f"  {bound} has not moved from its first value"
    start, end, rounds, total = source
    where = f"at {_at(start)}" if start == end else f"in the window [{_at(start)}, {_at(end)}]"
    return (
        f"  {bound} was set by {counted(rounds, 'sample')} {where}, with "
        f"p = {total / rounds:.12g}, M = {RULE.count(rounds):,} and β = {tiling.level(rounds):.12g}"
    )


def _at(action: int) -> str:
    return repr(action / UNIT).removesuffix(".0")


def _span(cell: Cell) -> str:
    return f"[{_at(cell.left)}, {_at(cell.right)}]"
