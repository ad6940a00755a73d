"""How a check can end short of a pass, as text. A counterexample is a call to paste."""

from collections.abc import Callable, Iterable, Sequence
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

from bwmj_ref.checks.functions.caller import CallRecord
from bwmj_ref.checks.functions.rules.names import describe_broken
from bwmj_ref.checks.functions.rules.search_steps import MeanAt
from bwmj_ref.checks.reports import block
from bwmj_ref.model.numbers import ZERO, Number, as_fraction
from bwmj_ref.model.parsing import parse_stored
from bwmj_ref.rji_os.find_jumps import Leaf


class Failure(NamedTuple):
    """A call that breaks a rule.

    `doubles` says that it returns the same on doubles, and `proof` that a proof found it.
    """

    rule: str
    record: CallRecord
    doubles: bool = True
    proof: bool = False


class Doubt(NamedTuple):
    """Why a function cannot be proved, and the line of it that is the cause."""

    reason: str
    place: str


def describe_failure(name: str, level: str, failure: Failure) -> str:
    rule, record, doubles, proof = failure

    def text(value: object) -> str:
        return _literal(value, doubles)

    arguments = list(map(text, record.arguments))
    if doubles:  # The horizon is an int. Among Fractions it stays one, so that 1/T is exact.
        place = -2 if record.plays is None else -1
        arguments[place] = str(record.arguments[place])
    if record.plays is None:
        expected = record.pseudocode()
    else:
        source, estimate = record.spelt or _estimate(record.plays, text)
        arguments.append(source)
        expected = record.pseudocode(estimate)
    ended = not record.error and rule != "search-ends"
    rows = {
        "played": text([action for action, _ in record.plays]) if record.plays else "",
        "returned": text(record.returned) if ended else "",
        "error": record.error,
        "expected": text(expected) if level == "steps" else "",
        "beside": f"the leaf {text(record.other_leaf)}" if record.other_leaf else "",
        "means": _means(record.means, text) if record.means else "",
    }
    arithmetic = "in real arithmetic" if proof else "on doubles"
    call = f"{name}({', '.join(arguments)})"
    return describe_broken(rule, call, rows) + f"\nFAIL at level {level}, {arithmetic}"


def describe_doubt(level: str, doubt: Doubt) -> str:
    verdict = f"INCONCLUSIVE at level {level}: no case failed, but there is no proof"
    return block(f"? {doubt.reason}", {"at": doubt.place}) + f"\n{verdict}"


def _literal(value: object, doubles: bool) -> str:
    if value is None:
        return "None"
    if isinstance(value, Leaf):
        return _literal((*value.interval, *value[1:]), doubles)
    if isinstance(value, Iterable):
        parts = ", ".join(_literal(part, doubles) for part in value)
        return f"({parts})" if isinstance(value, tuple) else f"[{parts}]"
    number = as_fraction(parse_stored(value))
    return repr(float(number)) if doubles else repr(number).replace(", 1)", ")")


def _changes(points: Iterable[tuple[Number, Number]]) -> list[tuple[Number, Number]]:
    """The points of a step function at which its value changes, and the first."""
    return [next(run) for _, run in groupby(sorted(points), key=itemgetter(1))]


def _means(means: Iterable[tuple[Number, Number]], text: Callable[[object], str]) -> str:
    steps = _changes(({ZERO: ZERO} | dict(means)).items())
    return "{" + ", ".join(f"{text(start)}: {text(mean)}" for start, mean in steps) + "}"


def _estimate(
    plays: Sequence[tuple[Number, Number]], text: Callable[[object], str]
) -> tuple[str, MeanAt]:
    """Python for an `estimate` that repeats these plays and answers any others, and the same."""
    if len(dict(plays)) < len(set(plays)):
        replies = [mean for _, mean in plays]
        source = f"lambda action, replies=iter({text(replies)}): next(replies, {text(ZERO)})"
        left = iter(replies)
        return source, lambda action: next(left, ZERO)
    (_, first), *steps = _changes(plays) or [(ZERO, ZERO)]
    steps.reverse()
    tests = "".join(f"{text(mean)} if action >= {text(start)} else " for start, mean in steps)
    return (
        f"lambda action: {tests}{text(first)}",
        lambda action: next((mean for start, mean in steps if action >= start), first),
    )
