"""All that is not translated: arithmetic, lists, logarithms and KL roots. See `Runtime.v`."""

import ast
from typing import NamedTuple

from proofs_check.theorem.translator.types import BOOL, INT, LIST, NUMBER, STR, TUPLE, Callee, Type


class Operation(NamedTuple):
    """`checked` returns an option, and is used unless the right side is a positive constant."""

    total: str
    checked: str | None = None


OPERATIONS: dict[tuple[type[ast.AST], Type], Operation] = {
    (ast.Add, INT): Operation("Z.add"),
    (ast.Sub, INT): Operation("Z.sub"),
    (ast.Mult, INT): Operation("Z.mul"),
    (ast.FloorDiv, INT): Operation("Z.div", "Py.floor_divide"),
    (ast.Pow, INT): Operation("Z.pow", "Py.power"),
    (ast.LShift, INT): Operation("Z.shiftl", "Py.shift_left"),
    (ast.RShift, INT): Operation("Z.shiftr", "Py.shift_right"),
    (ast.Add, NUMBER): Operation("N.add"),
    (ast.Sub, NUMBER): Operation("N.sub"),
    (ast.Mult, NUMBER): Operation("N.mul"),
    (ast.Div, NUMBER): Operation("N.div", "N.divide"),
}

# The module of `Runtime.v` that has the comparisons, `max`, `min`, `abs` and `opp` of each type.
ORDERED = {INT: "Z", NUMBER: "N"}
COMPARISONS: dict[type[ast.cmpop], str] = {
    ast.LtE: "({0}.leb {1} {2})",
    ast.GtE: "({0}.leb {2} {1})",
    ast.Lt: "({0}.ltb {1} {2})",
    ast.Gt: "({0}.ltb {2} {1})",
    ast.Eq: "({0}.eqb {1} {2})",
    ast.NotEq: "(Py.not ({0}.eqb {1} {2}))",
}

_ITEM, _OTHER = Type("T'"), Type("U'")
_ITEMS, _OTHERS, _NUMBERS = (Type(LIST, (item,)) for item in (_ITEM, _OTHER, NUMBER))

RATIO = "bwmj_ref.model.numbers.ratio"
_BRACKET, _DOUBLES = frozenset({"Bracket"}), frozenset({"Doubles"})
_CONFIDENCE = "bwmj_ref.learners.confidence"
# These are parameters of the translation, and the theorems say what they assume of each.
ASSUMED = {
    "bwmj_ref.model.logarithm.logarithm": Callee(
        "Py.logarithm", (INT, INT), Type(TUPLE, (NUMBER, NUMBER)), raises=True, needs=_BRACKET
    ),
    **{
        f"{_CONFIDENCE}.{name}": Callee(
            f"Py.{name}", (NUMBER,) * count, NUMBER, raises=True, needs=_DOUBLES
        )
        for name, count in (("rough_log", 1), ("upper_root", 2), ("lower_root", 2))
    },
}
FUNCTIONS = {
    "bwmj_ref.model.numbers.ceiling": Callee("N.ceiling", (NUMBER,), INT),
    "math.isqrt": Callee("Py.isqrt", (INT,), INT, raises=True),
    "int.bit_length": Callee("Py.bit_length", (INT,), INT),
    "builtins.len": Callee("Py.len", (_ITEMS,), INT),
    "builtins.sum": Callee("List.fold_left N.add", (_NUMBERS, NUMBER), NUMBER),
    "builtins.tuple": Callee("Py.copy", (_ITEMS,), _ITEMS),
    "bisect.bisect_right": Callee("Py.bisect_right N.leb", (_NUMBERS, NUMBER), INT, raises=True),
    **ASSUMED,
}
INDEX = Callee("Py.index", (_ITEMS, INT), _ITEM, raises=True)
LARGEST = Callee("Py.reduce N.max", (_NUMBERS,), NUMBER, raises=True)

# These give iterators, which are used up, so they are lists only in the head of a loop.
ZIP = Callee("Py.zip", (_ITEMS, _OTHERS), Type(LIST, (Type(TUPLE, (_ITEM, _OTHER)),)), raises=True)
ITERATORS = {
    "builtins.range": Callee("Py.range", (INT, INT), Type(LIST, (INT,))),
    "builtins.reversed": Callee("List.rev", (_ITEMS,), _ITEMS),
    "itertools.pairwise": Callee(
        "Py.pairwise", (_ITEMS,), Type(LIST, (Type(TUPLE, (_ITEM,) * 2),))
    ),
}
TYPES = {
    "bwmj_ref.model.numbers.Number": NUMBER,
    "builtins.int": INT,
    "builtins.bool": BOOL,
    "builtins.str": STR,
}
# Nothing in the subset can change, so it cannot matter whether a property is cached.
PROPERTIES = (["builtins.property"], ["functools.cached_property"])

# Generated code uses these unqualified, so no Python definition may hide one.
RESERVED = {"Some", "true", "false", "tt", "unit", "list", "option", "bool", "Z", "N", "Py", "List"}
