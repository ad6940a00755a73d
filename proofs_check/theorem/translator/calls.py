"""Operators, and calls of functions, methods and constructors."""

import ast
from collections.abc import Sequence
from functools import reduce

from proofs_check.theorem.translator import primitives
from proofs_check.theorem.translator.context import Context, Scope
from proofs_check.theorem.translator.types import (
    INT,
    NONE,
    NUMBER,
    NUMBER_OR_INT,
    OPTION,
    Callee,
    Term,
    Type,
    infer,
    substitute,
    variables,
)


class Calls(Context):
    def operands(
        self, node: ast.expr, operands: Sequence[ast.expr], scope: Scope
    ) -> tuple[Type, tuple[str, ...]]:
        """An int that meets a Number becomes one."""
        terms = [self.term(operand, scope) for operand in operands]
        kinds = {term.type for term in terms}
        if not kinds <= {INT, NUMBER}:
            self.refuse(node, "expected ints or Numbers")
        if kinds == {INT}:
            return INT, tuple(term.code for term in terms)
        return NUMBER, tuple(self.converted(node, term, NUMBER_OR_INT) for term in terms)

    def operate(
        self,
        node: ast.expr,
        operator: type[ast.AST],
        kind: Type,
        codes: Sequence[str],
        right: ast.expr,
        scope: Scope,
    ) -> Term:
        total, checked = primitives.OPERATIONS.get((operator, kind)) or self.refuse(node)
        match self.program.sources.definition(self.global_path(right, scope)):
            case _, ast.Assign(_, value):
                right = value
        if checked is None or (isinstance(right, ast.Constant) and right.value != 0):
            return self.result_of(" ".join([total, *codes]), kind, partial=False)
        return self.result_of(" ".join([checked, *codes]), kind, partial=True)

    def call(
        self, node: ast.expr, function: ast.expr, arguments: list[ast.expr], scope: Scope
    ) -> Term:
        match self.global_path(function, scope), arguments:
            case primitives.RATIO, [value]:
                return Term(self.checked(value, scope, NUMBER_OR_INT), NUMBER)
            case primitives.RATIO, [_, denominator]:
                codes = [self.checked(argument, scope, NUMBER_OR_INT) for argument in arguments]
                return self.operate(node, ast.Div, NUMBER, codes, denominator, scope)
            case "builtins.abs", [_]:
                kind, [code] = self.operands(node, arguments, scope)
                return Term(f"({primitives.ORDERED[kind]}.abs {code})", kind)
            case "builtins.max", [_]:
                return self.apply(node, primitives.LARGEST, arguments, scope)
            case "builtins.max" | "builtins.min" as path, [first, _, *_]:
                code, kind = self.term(first, scope)  # A mixed call would return either type.
                name = f"{primitives.ORDERED.get(kind) or self.refuse(node)}.{path[-3:]}"
                codes = [self.checked(other, scope, kind) for other in arguments[1:]]
                return Term(reduce(lambda a, b: f"({name} {a} {b})", codes, code), kind)
        callee, given = self.named(function, scope), list[ast.expr | Term](arguments)
        if not isinstance(callee, Callee):
            callee, receiver = self._method(function, scope)
            given.insert(0, receiver)
        if callee.is_property:
            self.refuse(node, "a property may not be called")
        return self.apply(node, callee, given, scope)

    def construct(self, node: ast.expr, make: Callee, given: ast.Call, scope: Scope) -> Term:
        """A record, with some of its fields given by name."""
        names = list(self.program.fields(make.result))
        values: dict[str | None, ast.expr | Term] = dict(zip(names, given.args, strict=False))
        values |= {keyword.arg: keyword.value for keyword in given.keywords}
        is_each_once = len(values) == len(given.args) + len(given.keywords)
        values = dict(zip(names[::-1], make.defaults[::-1], strict=False)) | values
        if not is_each_once or values.keys() != set(names):
            self.refuse(node, f"expected the fields {', '.join(names)}")
        return self.apply(node, make, [values[name] for name in names], scope)

    def _method(self, function: ast.expr, scope: Scope) -> tuple[Callee, Term]:
        """What `a.b(…)` calls, and on what: the method b of a, or else `__call__` of a.b."""
        if isinstance(function, ast.Attribute) and self.named(function, scope) is None:
            receiver, name = self.term(function.value, scope), function.attr
            if name in self.program.fields(receiver.type):
                receiver, name = self.term(function, scope), "__call__"
        else:
            receiver, name = self.term(function, scope), "__call__"
        method = self.program.value(f"{receiver.type.head}.{name}")
        if not isinstance(method, Callee):
            self.refuse(function, f"{receiver.type} has no method {name}")
        return method, receiver

    def apply(
        self, node: ast.expr, callee: Callee, arguments: Sequence[ast.expr | Term], scope: Scope
    ) -> Term:
        missing = len(callee.parameters) - len(arguments)
        if not 0 <= missing <= len(callee.defaults):
            self.refuse(node, f"expected {len(callee.parameters)} arguments")
        given = [*arguments, *callee.defaults[len(callee.defaults) - missing :]]
        codes: list[str] = []
        values: dict[str, Type] = {}
        for argument, parameter in zip(given, callee.parameters, strict=True):
            if isinstance(argument, ast.expr) and not variables(parameter):
                codes.append(self.checked(argument, scope, parameter))
                continue
            term = argument if isinstance(argument, Term) else self.term(argument, scope)
            values = infer(parameter, term.type) | values
            codes.append(self.converted(node, term, substitute(parameter, values)))
        if any(kind.head in (OPTION, NONE.head) for kind in values.values()):
            self.refuse(node, "a type variable may not stand for None, which does not nest")
        self.needs |= callee.needs
        code = " ".join([callee.code, *codes])
        return self.result_of(code, substitute(callee.result, values), callee.raises)
