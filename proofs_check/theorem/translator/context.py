"""What the translation of one function keeps track of: its names, and what it has hoisted.

A part that may raise is hoisted into a `let?` in front of its statement, or of its own arm of a
conditional. The order of those parts cannot matter: nothing has side effects, and all failures are
the same `None`.
"""

import ast
from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Mapping
from itertools import count
from typing import NoReturn, Protocol, TypeAlias

from proofs_check.theorem.translator.code import Code, Let, tupled
from proofs_check.theorem.translator.sources import Module, Sources
from proofs_check.theorem.translator.types import (
    TUPLE,
    Callee,
    Term,
    Type,
    convert,
)

Scope: TypeAlias = Mapping[str, Term | Callee]


class Globals(Protocol):
    """The definitions that a function may use. Each is translated when it is first asked for."""

    sources: Sources

    def value(self, path: str) -> Term | Callee | None: ...
    def fields(self, kind: Type) -> dict[str, Callee]: ...
    def is_tuple(self, kind: Type) -> bool: ...
    def read_type(self, module: Module, node: ast.expr) -> Type: ...


def local(name: str, kind: Type) -> Term:
    """The prime keeps a Python variable apart from Gallina's keywords and from temporaries."""
    return Term(f"{name}'", kind)


class Context(ABC):
    """`local_names` are all that the function assigns. They hide globals throughout it."""

    def __init__(self, program: Globals, module: Module, local_names: Collection[str] = ()) -> None:
        self.program = program
        self.module = module
        self.local_names = local_names
        self.needs = frozenset[str]()
        self._hoisted: list[tuple[str, str]] = []
        self._temporaries = count(1)

    def refuse(self, node: ast.AST, reason: str = "outside the subset") -> NoReturn:
        self.module.refuse(node, reason)

    def enclosed(self, make: Callable[[], Code]) -> Code:
        """The code, behind what was hoisted while it was made."""
        outer, self._hoisted = self._hoisted, []
        code = make()
        for name, value in reversed(self._hoisted):
            code = Let(name, value, code, partial=True)
        self._hoisted = outer
        return code

    def converted(self, node: ast.AST, term: Term, wanted: Type) -> str:
        return convert(term, wanted) or self.refuse(node, f"expected {wanted}, got {term.type}")

    def named(self, node: ast.expr, scope: Scope) -> Term | Callee | None:
        """What a variable, or the name of a global, stands for."""
        if isinstance(node, ast.Name) and node.id in scope:
            return scope[node.id]
        return self.program.value(self.global_path(node, scope))

    def global_path(self, node: ast.expr, scope: Scope) -> str:
        """The dotted path of a global, and otherwise nothing."""
        root = node
        while isinstance(root, ast.Attribute):
            root = root.value
        if not isinstance(root, ast.Name) or root.id in scope:
            return ""
        if root.id in self.local_names:
            self.refuse(root, "this variable may have no value here")
        return self.program.sources.resolve(self.module, node) or ""

    def pattern(self, target: ast.expr, kind: Type, scope: dict[str, Term | Callee]) -> str:
        """Binds the target's names in `scope`."""
        match target:
            case ast.Name("_") if "_" not in scope:
                return "_"
            case ast.Name(name):
                variable = scope[name] = local(name, kind)
                return variable.code
            case ast.Tuple(items) if kind.head == TUPLE or self.program.is_tuple(kind):
                fields = tuple(field.result for field in self.program.fields(kind).values())
                kinds = kind.arguments if kind.head == TUPLE else fields
                if len(kinds) == len(items):
                    parts = [self.pattern(*pair, scope) for pair in zip(items, kinds, strict=True)]
                    make = self.program.value(kind.head)
                    return f"({' '.join([make.code, *parts])})" if make else tupled(parts)
        return self.refuse(target, f"cannot take a {kind}")

    def result_of(self, code: str, kind: Type, partial: bool) -> Term:
        if not partial:
            return Term(f"({code})", kind)
        name = f"value{next(self._temporaries)}"
        self._hoisted.append((name, code))
        return Term(name, kind)

    @abstractmethod
    def term(self, node: ast.expr, scope: Scope) -> Term: ...

    @abstractmethod
    def checked(self, node: ast.expr, scope: Scope, wanted: Type) -> str: ...
