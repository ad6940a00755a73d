"""The types of the subset, and the conversions that Python makes between them unseen."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple


class Type(NamedTuple):
    """`head` is one of the names below, a class's dotted path, or a type variable such as T'."""

    head: str
    arguments: tuple[Type, ...] = ()

    def __str__(self) -> str:
        inner = ", ".join(map(str, self.arguments))
        return self.head.rpartition(".")[2] + (f"[{inner}]" if inner else "")


NUMBER, INT, BOOL, NONE = Type("Number"), Type("int"), Type("bool"), Type("None")
STR = Type("str")  # A label. Nothing can be done with one, so all are translated alike.
# A side of a claim. It allows no arithmetic, since Python would divide two ints in floating point.
NUMBER_OR_INT = Type("Number | int")
LIST, OPTION, TUPLE, UNION = "list", "option", "tuple", "union"

_GALLINA = {NUMBER: "N.F", NUMBER_OR_INT: "N.F", INT: "Z", BOOL: "bool", STR: "unit"}


class Term(NamedTuple):
    """Gallina that neither raises nor loops."""

    code: str
    type: Type


class Callee(NamedTuple):
    """A function or a constructor. `defaults` belong to the last parameters.

    `needs` names the classes of `Runtime.v` whose untranslated functions it may call.
    """

    code: str
    parameters: tuple[Type, ...]
    result: Type
    defaults: tuple[Term, ...] = ()
    raises: bool = False
    needs: frozenset[str] = frozenset()
    is_property: bool = False


def qualified(path: str) -> str:
    """The Gallina name of a dotted path, which leaves out the top package."""
    return path.partition(".")[2]


def union_name(union: Type) -> str:
    """A union is declared in the module of its members."""
    module = qualified(union.arguments[0].head).rpartition(".")[0]
    return f"{module}.{'_or_'.join(map(str, union.arguments))}"


def injection(union: Type, member: Type) -> str:
    return f"{union_name(union).rpartition('.')[0]}.is_{member}"


def gallina(kind: Type) -> str:
    arguments = [gallina(argument) for argument in kind.arguments]
    if kind.head == UNION:
        return union_name(kind)
    if kind.head == TUPLE:
        return f"({' * '.join(arguments)})"
    head = _GALLINA.get(kind) or qualified(kind.head) or kind.head
    return f"({' '.join([head, *arguments])})" if arguments else head


def variables(*kinds: Type) -> list[str]:
    found = [name for kind in kinds for name in (kind.head, *variables(*kind.arguments))]
    return list(dict.fromkeys(name for name in found if name.endswith("'")))


def substitute(kind: Type, values: Mapping[str, Type]) -> Type:
    inner = tuple(substitute(argument, values) for argument in kind.arguments)
    return values.get(kind.head, Type(kind.head, inner))


def infer(pattern: Type, actual: Type) -> dict[str, Type]:
    """Values for the pattern's variables. Only a guess: `convert` checks it."""
    if pattern.head.endswith("'"):
        return {pattern.head: actual}
    if pattern.head == OPTION != actual.head:
        return infer(pattern.arguments[0], actual)
    pairs = zip(pattern.arguments, actual.arguments, strict=False)
    return {name: kind for pair in pairs for name, kind in infer(*pair).items()}


def convert(term: Term, wanted: Type) -> str | None:
    """The term as a `wanted`, if it is one. An int is not a Number."""
    if term.type == wanted or (term.type, wanted) == (NUMBER, NUMBER_OR_INT):
        return term.code
    if (term.type, wanted) == (INT, NUMBER_OR_INT):
        return f"(N.of_int {term.code})"
    if wanted.head == UNION and term.type in wanted.arguments:
        return f"({injection(wanted, term.type)} {term.code})"
    if wanted.head == OPTION and term.type == NONE:
        return "None"
    if wanted.head == OPTION and (inner := convert(term, wanted.arguments[0])):
        return f"(Some {inner})"
    return None
