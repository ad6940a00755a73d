"""Whether a wrong action comes from too little precision, and not from wrong logic."""

from collections.abc import Collection
from dataclasses import replace

from numpy import float32

from bwmj_ref.checks.findings import SINGLE_PRECISION, Finding
from bwmj_ref.checks.oracle.diagnosis.suspects import Option
from bwmj_ref.checks.oracle.readings.agenda import Agenda
from bwmj_ref.model.numbers import Number, as_decimal, ratio

_SINGLE_ERROR = ratio(1, 2**21)  # A few roundings of a 32-bit float.
_SUMMED_ERROR = ratio(1, 1000)  # Some thousands of them, as in a sum over single rounds.
_SINGLE_DIGITS = 7


def blame_precision(
    finding: Finding, agenda: Agenda, due: Option, action: Number, seen: Collection[Number]
) -> Finding:
    """`due` is the nearest right play, and `seen` are the learner's recent actions."""
    wanted, (task, _) = due.action, due
    short, near = wanted - action, 4 * agenda.tolerance.action
    if abs(short) <= near or agenda.tolerance.logged > 0:
        return finding
    actions, off = {*seen, action}, f"it is off by {float(abs(short)):.1g}"
    # An epsilon in a comparison moves a cut onto an end of its leaf. So does any coarse rounding.
    ends = (task.start, task.parent.right) if task.parent and task.origin != "split" else ()
    is_snapped = any(agenda.tolerance.admits(end, action) for end in ends)
    digits = _decimals(actions, action)
    place = ratio(1, 10 ** (digits or 0))  # Rounding errs by half of this, and truncation by all.
    if digits is not None and -place / 2 - near <= short < place - near:
        hint = "a difference this small could also come from printing too few digits"
        if _SINGLE_DIGITS <= digits <= _SINGLE_DIGITS + 2:
            hint += ", or from single precision"
        if is_snapped:
            hint = f"{off}: look for an epsilon in Optimistic-Shrink; {hint}"
        return replace(finding, hint=hint, digits=digits)

    # Any short decimal prints as some 32-bit float does, so that counts only with a tiny miss.
    is_tiny = abs(short) < min(_SINGLE_ERROR, agenda.epoch.resolution / 16)
    is_telling = _bits(wanted) > 45 and 16 < _bits(action) <= 24 and abs(short) < _SUMMED_ERROR
    is_rounded = _bits(wanted) > 24 and float(action) == float(float32(float(wanted)))
    is_single = (is_tiny or is_telling or is_rounded) and all(map(_prints_as_single, actions))
    if is_single and not is_snapped:
        cause = "the learner works in single precision, which is too coarse; use doubles throughout"
        hint = f"{off}, and every action is a 32-bit float: {cause}"
        return replace(finding, rule=SINGLE_PRECISION, hint=hint)
    if is_tiny:
        hint = f"{off}, far less than 1/T: look for a value in single precision, or an epsilon"
        return replace(finding, hint=hint)
    return finding


def is_no_double(action: Number) -> bool:
    """Neither a double, nor one printed to any plausible number of digits."""
    text = as_decimal(action)
    return action != ratio(float(action)) and (text is None or len(text.strip("0.")) > 45)


def _decimals(actions: Collection[Number], last: Number) -> int | None:
    """How many decimals the actions may have been rounded to, if that is too few for a double."""
    texts = [as_decimal(action) for action in actions]
    lengths = [len(text.strip("0.")) for text in texts if text is not None]
    digits = max(2, len(str(as_decimal(last))) - 2, *lengths)
    return digits if len(lengths) == len(texts) and digits < 15 else None


def _bits(value: Number) -> int:
    """The significant bits of the nearest double."""
    return float(value).as_integer_ratio()[0].bit_length()


def _prints_as_single(action: Number) -> bool:
    """Whether it is a 32-bit float: in full, at its shortest, or printed to nine digits or more."""
    single = float32(float(action))
    texts = [str(single), *(f"{float(single):.{digits}g}" for digits in range(9, 18))]
    return float(action) in map(float, texts)
