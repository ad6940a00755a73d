"""Expressions."""

import ast

from proofs_check.theorem.translator import primitives
from proofs_check.theorem.translator.calls import Calls
from proofs_check.theorem.translator.code import (
    Code,
    Return,
    nested,
    raises,
    render,
    tupled,
)
from proofs_check.theorem.translator.conditions import Conditions
from proofs_check.theorem.translator.context import Scope, local
from proofs_check.theorem.translator.types import (
    BOOL,
    INT,
    LIST,
    NONE,
    NUMBER,
    STR,
    TUPLE,
    Callee,
    Term,
    Type,
)


class Expressions(Conditions, Calls):
    def term(self, node: ast.expr, scope: Scope) -> Term:
        if isinstance(named := self.named(node, scope), Term):
            return named
        match node:
            case ast.Constant(None):
                return Term("None", NONE)
            case ast.Constant(bool(truth)):
                return Term(str(truth).lower(), BOOL)
            case ast.Constant(int(number)):
                return Term(str(number), INT)
            case ast.Constant(str()):
                return Term("tt", STR)
            case ast.Tuple([_, _, *_] as items):
                codes, kinds = zip(*(self.term(item, scope) for item in items), strict=True)
                return Term(tupled(list(codes)), Type(TUPLE, kinds))
            case ast.List([first, *others]):
                code, kind = self.term(first, scope)
                codes = (code, *(self.checked(other, scope, kind) for other in others))
                return Term(f"[{'; '.join(codes)}]", Type(LIST, (kind,)))
            case ast.Attribute(owner, name) if named is None:
                record = self.term(owner, scope)
                if field := self.program.fields(record.type).get(name):
                    return Term(f"({field.code} {record.code})", field.result)
                getter = self.program.value(f"{record.type.head}.{name}")
                if isinstance(getter, Callee) and getter.is_property:
                    return self.apply(node, getter, [record], scope)
            case ast.BinOp(left, operator, right):
                kind, codes = self.operands(node, [left, right], scope)
                return self.operate(node, type(operator), kind, codes, right, scope)
            case ast.UnaryOp(ast.USub(), operand):
                kind, [code] = self.operands(node, [operand], scope)
                return Term(f"({primitives.ORDERED[kind]}.opp {code})", kind)
            case ast.Compare(left, [comparison], [right]) if form := primitives.COMPARISONS.get(
                type(comparison)
            ):
                kind, codes = self.operands(node, [left, right], scope)
                return Term(form.format(primitives.ORDERED[kind], *codes), BOOL)
            case ast.Compare(_, [ast.Is() | ast.IsNot()], [ast.Constant(None)]):
                return self._truth(node, scope)
            case ast.Compare(_, [_, _, *_]) | ast.BoolOp() | ast.UnaryOp(ast.Not()):
                return self._truth(node, scope)
            case ast.IfExp(test, yes, no):
                return self._choose(node, test, yes, no, scope)
            case ast.Subscript(items, ast.Slice(None, None, ast.UnaryOp(ast.USub(), step))):
                if ast.unparse(step) == "1":
                    callee = primitives.ITERATORS["builtins.reversed"]
                    return self.apply(node, callee, [items], scope)
            case ast.Subscript(items, index) if not isinstance(index, ast.Slice):
                return self.apply(node, primitives.INDEX, [items, index], scope)
            case ast.ListComp(item, [ast.comprehension(target, items, tests, 0)]):
                return self._comprehend(item, target, items, tests, scope)
            case ast.Call(function, arguments, []):
                return self.call(node, function, arguments, scope)
            case ast.Call(function, [items], [ast.keyword("key", ast.Lambda() as key)]) if (
                self.global_path(function, scope) == "builtins.sorted"
            ):
                return self._sorted(items, key, scope)
            case ast.Call(function) if isinstance(make := self.named(function, scope), Callee) and (
                make.result.head == self.global_path(function, scope)
            ):
                return self.construct(node, make, node, scope)
        return self.refuse(node)

    def checked(self, node: ast.expr, scope: Scope, wanted: Type) -> str:
        """The expression as a `wanted`. A display takes its type from that."""
        match node, wanted.head:
            case ast.Tuple(), "option":
                return f"(Some {self.checked(node, scope, wanted.arguments[0])})"
            case ast.Tuple(items), "tuple" if len(items) == len(wanted.arguments):
                pairs = zip(items, wanted.arguments, strict=True)
                return tupled([self.checked(item, scope, kind) for item, kind in pairs])
            case ast.List([]) | ast.Tuple([]), "list":
                return "[]"
        return self.converted(node, self.term(node, scope), wanted)

    def iterated(self, node: ast.expr, scope: Scope) -> tuple[str, Type]:
        """The list that a loop runs over, and the type of its items."""
        match node:
            case ast.Call(function, arguments, []) if iterator := primitives.ITERATORS.get(
                self.global_path(function, scope)
            ):
                code, kind = self.apply(node, iterator, arguments, scope)
            case ast.Call(function, arguments, [ast.keyword("strict", ast.Constant(True))]) if (
                self.global_path(function, scope) == "builtins.zip"
            ):
                code, kind = self.apply(node, primitives.ZIP, arguments, scope)
            case _:
                code, kind = self.term(node, scope)
        return (code, kind.arguments[0]) if kind.head == LIST else self.refuse(node, "not a list")

    def _embedded(self, code: Code, kind: Type) -> Term:
        return self.result_of(render(code, raises(code)), kind, raises(code))

    def _truth(self, test: ast.expr, scope: Scope) -> Term:
        code = self.branch(test, scope, lambda _: Return("true"), lambda _: Return("false"))
        return self._embedded(code, BOOL)

    def _choose(
        self, node: ast.expr, test: ast.expr, yes: ast.expr, no: ast.expr, scope: Scope
    ) -> Term:
        kinds = set()

        def give(value: ast.expr, known: Scope) -> Code:
            code, kind = self.term(value, known)
            kinds.add(kind)
            return Return(code)

        code = self.branch(
            test, scope, lambda known: give(yes, known), lambda known: give(no, known)
        )
        if len(kinds) != 1:
            self.refuse(node, "the two values differ in type")
        return self._embedded(code, kinds.pop())

    def _sorted(self, items: ast.expr, key: ast.Lambda, scope: Scope) -> Term:
        source, kind = self.iterated(items, scope)
        if not (name := ast.unparse(key.args)).isidentifier():
            self.refuse(key, "a key takes one plain parameter")
        item = local(name, kind)
        body = self.enclosed(lambda: Return(self.checked(key.body, {**scope, name: item}, NUMBER)))
        if not isinstance(body, Return):
            self.refuse(key, "a key may not raise")
        code = f"(Py.sorted N.leb (fun {item.code} => {body.value}) {source})"
        return Term(code, Type(LIST, (kind,)))

    def _comprehend(
        self, item: ast.expr, target: ast.expr, items: ast.expr, tests: list[ast.expr], scope: Scope
    ) -> Term:
        source, kind = self.iterated(items, scope)
        inner, kinds = dict(scope), set()
        pattern = self.pattern(target, kind, inner)

        def keep(remaining: list[ast.expr], known: Scope) -> Code:
            if remaining:
                first, *rest = remaining
                return self.branch(first, known, lambda k: keep(rest, k), lambda _: Return("[]"))
            code, kind = self.term(item, known)
            kinds.add(kind)
            return Return(f"[{code}]")

        body = self.enclosed(lambda: keep(tests, inner))
        if len(kinds) != 1:
            self.refuse(item, "the items have no one type")
        function = f"(fun '{pattern} =>{nested(render(body, raises(body)))})"
        code = f"{'Py.collect' if raises(body) else 'List.flat_map'} {function} {source}"
        return self.result_of(code, Type(LIST, (kinds.pop(),)), raises(body))
