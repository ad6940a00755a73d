"""A function's body. What follows an `if` is copied into both its arms, so that each arm keeps its
own types. A loop is a function from the variables that it changes to their next values."""

import ast
from collections.abc import Callable, Iterator
from typing import TypeAlias

from proofs_check.theorem.translator.code import Code, Let, Raise, Return, nested, render, tupled
from proofs_check.theorem.translator.context import Globals, Scope
from proofs_check.theorem.translator.expressions import Expressions
from proofs_check.theorem.translator.sources import Module
from proofs_check.theorem.translator.types import LIST, NONE, Callee, Term, Type

# Ends a pass through the innermost loop, with `Py.Continue` or `Py.Break`.
Leave: TypeAlias = Callable[[str, Scope], Code] | None

# These change the meaning of a function even from a line that never runs.
_NEVER = (
    *(ast.Yield, ast.YieldFrom, ast.NamedExpr, ast.Global, ast.Nonlocal, ast.Delete, ast.Try),
    *(ast.TryStar, ast.Import, ast.ImportFrom, ast.FunctionDef, ast.AsyncFunctionDef),
    *(ast.ClassDef, ast.Match),
)


class Body(Expressions):
    def __init__(
        self, program: Globals, module: Module, function: ast.FunctionDef, result: Type
    ) -> None:
        super().__init__(program, module, set(_changed(function.body)))
        self.function = function
        self.result = result
        nodes = [node for statement in function.body for node in ast.walk(statement)]
        for node in nodes:
            is_mangled = isinstance(node, ast.Name) and node.id.startswith("__")
            if is_mangled or isinstance(node, _NEVER):
                self.refuse(node)
        self._forbid_shared_lists(nodes)

    def translate(self, parameters: dict[str, Term], itself: Callee | None) -> Code:
        """`itself` is what the function's own name stands for, unless it is a method."""
        name, body = self.function.name, self.function.body
        is_used = any(getattr(n, "id", None) == name for part in body for n in ast.walk(part))
        if itself is None or not is_used or name in parameters or name in self.local_names:
            return self.block(body, parameters)
        codes = [parameter.code for parameter in parameters.values()]
        again = f"(fun {' '.join(codes)} => itself {tupled(codes)})"
        code = self.block(body, {name: itself._replace(code=again, raises=True), **parameters})
        step = f"(fun itself '{tupled(codes)} =>{nested(render(code, optional=True))})"
        return Let("result", f"N.recursive {step} {tupled(codes)}", Return("result"), partial=True)

    def block(self, body: list[ast.stmt], scope: Scope, leave: Leave = None) -> Code:
        if body:
            return self.enclosed(lambda: self._statement(body[0], body[1:], scope, leave))
        if leave is None:
            self.refuse(self.function, "a path ends without a return")
        return leave("Py.Continue", scope)

    def _statement(self, node: ast.stmt, rest: list[ast.stmt], scope: Scope, leave: Leave) -> Code:
        def instead(statement: ast.stmt) -> Code:
            located = ast.fix_missing_locations(ast.copy_location(statement, node))
            return self.block([located, *rest], scope, leave)

        def assign(target: ast.expr, value: Term) -> Code:
            bound = dict(scope)
            pattern = self.pattern(target, value.type, bound)
            return Let(pattern, value.code, self.block(rest, bound, leave))

        match node:
            case ast.Expr(ast.Constant(str())):
                return self.block(rest, scope, leave)
            case ast.Raise():
                return Raise()
            case ast.Break() if leave is not None:
                return leave("Py.Break", scope)
            case ast.Return(ast.IfExp(test, yes, no)):
                return instead(ast.If(test, [ast.Return(yes)], [ast.Return(no)]))
            case ast.Return(ast.expr() as value) if leave is None:
                return Return(self.checked(value, scope, self.result))
            case ast.If(test, then, otherwise):
                return self.branch(
                    test,
                    scope,
                    lambda known: self.block(then + rest, known, leave),
                    lambda known: self.block(otherwise + rest, known, leave),
                )
            case ast.Assign(targets, ast.IfExp(test, yes, no)):
                return instead(ast.If(test, [ast.Assign(targets, yes)], [ast.Assign(targets, no)]))
            case ast.Assign([ast.Name(name)], value) if isinstance(
                function := self.named(value, scope), Callee
            ):
                return self.block(rest, {**scope, name: function}, leave)
            case ast.Assign([target], value):
                return assign(target, self.term(value, scope))
            case ast.AnnAssign(target, annotation, ast.expr() as value):
                kind = self.program.read_type(self.module, annotation)
                return assign(target, Term(self.checked(value, scope, kind), kind))
            case ast.AugAssign(ast.Name() as target, operator, value):
                return instead(ast.Assign([target], ast.BinOp(target, operator, value)))
            case ast.Expr(ast.Call(ast.Attribute(ast.Name() as target, "append"), [item], [])):
                code, kind = self.term(target, scope)
                if kind.head == LIST:
                    last = self.checked(item, scope, kind.arguments[0])
                    return assign(target, Term(f"(List.app {code} [{last}])", kind))
            case ast.For(orelse=[]) | ast.While(orelse=[]):
                return self._loop(node, rest, scope, leave)
        return self.refuse(node)

    def _loop(
        self, node: ast.For | ast.While, rest: list[ast.stmt], scope: Scope, leave: Leave
    ) -> Code:
        """Variables that are first bound inside the loop have no value after it."""
        changed = set(_changed([node]))
        carried = {name: self._variable(node, scope, name) for name in scope if name in changed}
        state = tupled([term.code for term in carried.values()])

        def end_pass(how: str, known: Scope) -> Code:
            values = [
                self.converted(node, self._variable(node, known, name), before.type)
                for name, before in carried.items()
            ]
            return Return(f"({how} {tupled(values)})")

        if isinstance(node, ast.For):
            items, kind = self.iterated(node.iter, scope)
            inner = dict(scope)
            head = f"Py.for_each {items} (fun '{state} '{self.pattern(node.target, kind, inner)}"
            body = self.block(node.body, inner, end_pass)
        else:
            head = f"N.while (fun '{state}"
            body = self.branch(
                node.test,
                scope,
                lambda known: self.block(node.body, known, end_pass),
                lambda known: end_pass("Py.Break", known),
            )
        loop = f"{head} =>{nested(render(body, optional=True))}) {state}"
        return Let(state, loop, self.block(rest, scope, leave), partial=True)

    def _variable(self, loop: ast.stmt, scope: Scope, name: str) -> Term:
        value = scope[name]
        return value if isinstance(value, Term) else self.refuse(loop, f"{name} holds a function")

    def _forbid_shared_lists(self, nodes: list[ast.AST]) -> None:
        """Appending is pure only for a list made here, which leaves by `return` or as a copy."""
        grown: set[str] = set()
        private: list[ast.expr] = []
        parameters = {parameter.arg for parameter in self.function.args.args}
        bound = {name: Term(name, NONE) for name in (*parameters, *self.local_names)}
        for node in nodes:
            match node:
                case ast.Attribute(ast.Name(name) as use, "append"):
                    grown.add(name)
                    private.append(use)
                case ast.Return(ast.Name() as use) | ast.AnnAssign(use, _, ast.List()):
                    private.append(use)
                case ast.Call(copy, [use]) if self.global_path(copy, bound) == "builtins.tuple":
                    private.append(use)
        for node in nodes:
            is_grown = isinstance(node, ast.Name) and node.id in grown
            if is_grown and (node not in private or grown & parameters):
                self.refuse(node, "a list that is appended to may not be shared")


def _changed(body: list[ast.stmt]) -> Iterator[str]:
    for statement in body:
        for node in ast.walk(statement):
            match node:
                case ast.Name(name, ast.Store()) | ast.Attribute(ast.Name(name), "append"):
                    yield name
