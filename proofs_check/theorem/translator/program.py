"""Classes, constants and functions, each translated once, and the file that holds them all."""

import ast
import re
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from textwrap import indent
from typing import NamedTuple

from proofs_check.theorem.translator import primitives
from proofs_check.theorem.translator.annotations import Annotations
from proofs_check.theorem.translator.code import Return, raises, render
from proofs_check.theorem.translator.context import local
from proofs_check.theorem.translator.expressions import Expressions
from proofs_check.theorem.translator.sources import Definition, Module, Refusal, Sources, bindings
from proofs_check.theorem.translator.statements import Body
from proofs_check.theorem.translator.types import (
    UNION,
    Callee,
    Term,
    Type,
    gallina,
    qualified,
    substitute,
    union_name,
    variables,
)

_HEADER = """(* Generated from the Python source by `make theorem`. Do not edit. *)

From Bwmj Require Import Runtime.

Module Translation (N : NUMBERS).
Local Open Scope Z_scope.
"""
# Any other special method could change what unpacking or reading a field means.
_SPECIAL_METHODS = ("__call__", "__str__", "__repr__", "__reduce__")


class Function(NamedTuple):
    """A translated function, and where it came from."""

    callee: Callee
    module: Module
    node: ast.FunctionDef


class Program:
    def __init__(self, root: Path) -> None:
        self.sources = Sources(root)
        self.read_type = Annotations(self.sources, self._declare).read
        self.functions: dict[str, Function] = {}
        self.constants: dict[str, tuple[Module, ast.expr]] = {}
        self.records: dict[str, tuple[Module, dict[str, ast.expr | None]]] = {}  # With defaults.
        self._values: dict[str, Term | Callee] = dict(primitives.FUNCTIONS)
        self._fields: dict[str, dict[str, Callee]] = {}
        self._dataclasses: set[str] = set()
        self._unions: set[Type] = set()
        self._begun: set[str] = set()
        self._sentences: dict[str, list[str]] = {}

    def include(self, path: str) -> None:
        """Translates one definition, or all the functions and classes of a module."""
        if module := self.sources.module(path):
            for name, node in module.names.items():
                if isinstance(node, ast.FunctionDef | ast.ClassDef):
                    self.include(f"{path}.{name}")
            return
        if self.value(path) is None:
            raise Refusal(f"{path} is not defined")
        for name in self._members(path):
            self.value(f"{path}.{name}")

    def value(self, path: str) -> Term | Callee | None:
        if path in self._values or (found := self._find(path)) is None:
            return self._values.get(path)
        module, node = found
        if path in self._begun:
            module.refuse(node, "this depends on itself, other than by a direct call")
        if primitives.RESERVED & set(path.split(".")):
            module.refuse(node, "this name would hide one of Gallina's")
        if module.path.count(".") != 2:  # Otherwise one Gallina module could hide another.
            module.refuse(node, "only a module directly inside a subpackage is in the subset")
        self._begun.add(path)
        try:
            self._values[path] = self._translate(module, path, node)
        except RecursionError:
            module.refuse(node, "too long to translate, or it uses a name that leads to itself")
        return self._values[path]

    def fields(self, kind: Type) -> dict[str, Callee]:
        """The projections of a record, in order. Other types have none."""
        make = self.value(kind.head) if self._is_class(kind.head) else None
        if not isinstance(make, Callee):
            return {}
        values = dict(zip(variables(make.result), kind.arguments, strict=False))
        return {
            name: field._replace(result=substitute(field.result, values))
            for name, field in self._fields[kind.head].items()
        }

    def is_tuple(self, kind: Type) -> bool:
        """Whether it is a NamedTuple. A dataclass cannot be unpacked."""
        return bool(self.fields(kind)) and kind.head not in self._dataclasses

    def text(self) -> str:
        """Python's packages and modules become Gallina's, each after those that it names."""
        packages: dict[str, dict[str, str]] = {}
        for path, sentences in self._sentences.items():
            packages.setdefault(path.split(".")[0], {})[path] = "\n\n".join(sentences)
        modules = {name: _modules(inner) for name, inner in packages.items()}
        return f"{_HEADER}\n{_modules(modules)}\n\nEnd Translation.\n"

    def _translate(self, module: Module, path: str, node: ast.stmt) -> Term | Callee:
        match node:
            case ast.FunctionDef():
                return self._function(module, path, node)
            case ast.ClassDef():
                return self._record(module, path, node)
            case ast.Assign([ast.Name(name)], value):
                code, kind = self._constant(module, module.path, value)
                self.constants[path] = module, value
                self._write(module.path, f"Definition {name} : {gallina(kind)} := {code}.")
                return Term(qualified(path), kind)
        return module.refuse(node, "outside the subset")

    def _find(self, path: str) -> tuple[Module, ast.stmt] | None:
        owner, _, name = path.rpartition(".")
        method, home = self._members(owner).get(name), self.sources.definition(owner)
        if home is None:
            return self.sources.definition(path)
        return (home[0], method) if isinstance(method, ast.FunctionDef) else None

    def _members(self, path: str) -> dict[str, Definition | str]:
        """Empty, unless the path is a class."""
        match self.sources.definition(path):
            case module, ast.ClassDef(body=body):
                return bindings(module, body)
        return {}

    def _is_class(self, path: str) -> bool:
        found = self.sources.definition(path)
        return found is not None and isinstance(found[1], ast.ClassDef)

    def _write(self, module: str, sentence: str) -> None:
        self._sentences.setdefault(qualified(module), []).append(sentence)

    def _declare(self, kind: Type) -> None:
        if kind.head != UNION:
            if kind.head not in self._begun:  # A record may name itself.
                self.value(kind.head)
        elif kind not in self._unions:
            self._unions.add(kind)
            cases = "".join(f"\n| is_{each} (_ : {gallina(each)})" for each in kind.arguments)
            home, name = kind.arguments[0].head.rpartition(".")[0], union_name(kind).split(".")[-1]
            self._write(home, f"Inductive {name} :={cases}.")

    def _constant(
        self, module: Module, owner: str, node: ast.expr, wanted: Type | None = None
    ) -> Term:
        """A value made at import, in the module or the class `owner`. It must never change."""
        for part in ast.walk(node):
            called = isinstance(part, ast.Call) and self.sources.resolve(module, part.func)
            is_function = called and called != primitives.RATIO and not self._is_class(called)
            if is_function or isinstance(part, ast.List | ast.ListComp):
                module.refuse(node, "a constant may not hold a list, or call a function")
        reader = Expressions(self, module, self._members(owner))
        kind = wanted or reader.term(node, {}).type
        code = reader.enclosed(lambda: Return(reader.checked(node, {}, kind)))
        if not isinstance(code, Return):
            module.refuse(node, "a constant may not raise")
        return Term(code.value, kind)

    def _record(self, module: Module, path: str, node: ast.ClassDef) -> Callee:
        is_dataclass = self._is_frozen_dataclass(module, node)
        own = Type(path, () if is_dataclass else self._type_parameters(module, node))
        if is_dataclass:
            self._dataclasses.add(path)
        kinds, defaults = {}, []
        _, fields = self.records[path] = module, {}
        for name, member in bindings(module, node.body).items():
            if isinstance(member, ast.AnnAssign):
                kinds[name] = self.read_type(module, member.annotation)
                fields[name] = None
                if member.value and not (is_dataclass and self._is_hidden(module, member.value)):
                    fields[name] = member.value
                    defaults.append(self._constant(module, path, member.value, kinds[name]))
            elif not isinstance(member, ast.FunctionDef) or (
                name.startswith("__") and name not in _SPECIAL_METHODS
            ):
                module.refuse(node, f"the member {name} is outside the subset")
        self._fields[path] = {
            name: Callee(f"{qualified(path)}_{name}", (own,), kind) for name, kind in kinds.items()
        }
        generics = variables(own)
        lines = [f"{node.name}_{name} : {gallina(kind)}" for name, kind in kinds.items()]
        itself = rf"(?<![\w.]){re.escape(qualified(path))}\b"
        body, recursive = re.subn(itself, node.name, indent(";\n".join(lines), "  "))
        sentence = (
            f"{'Inductive' if recursive else 'Record'} {' '.join([node.name, *generics])} := "
            f"make_{node.name} {{\n{body}\n}}."
        )
        for name in [f"make_{node.name}", *(f"{node.name}_{field}" for field in kinds)]:
            sentence += f"\nArguments {name} {{{' '.join(generics)}}}." if generics else ""
        self._write(module.path, sentence)
        make = f"{qualified(module.path)}.make_{node.name}"
        return Callee(make, tuple(kinds.values()), own, tuple(defaults))

    def _is_frozen_dataclass(self, module: Module, node: ast.ClassDef) -> bool:
        match node.bases, node.keywords, node.decorator_list:
            case [], [], [ast.Call(function, [], [ast.keyword("frozen", ast.Constant(True))])]:
                return self.sources.resolve(module, function) == "dataclasses.dataclass"
        return False

    def _is_hidden(self, module: Module, value: ast.expr) -> bool:
        """Whether it is `field(repr=False)`, which gives a field no default."""
        match value:
            case ast.Call(function, [], [ast.keyword("repr", ast.Constant(False))]):
                return self.sources.resolve(module, function) == "dataclasses.field"
        return False

    def _type_parameters(self, module: Module, node: ast.ClassDef) -> tuple[Type, ...]:
        bases = [self.sources.resolve(module, getattr(base, "value", base)) for base in node.bases]
        if not (node.decorator_list or node.keywords):
            match bases, node.bases:
                case ["typing.NamedTuple"], _:
                    return ()
                case ["typing.NamedTuple", "typing.Generic"], [_, ast.Subscript(_, parameter)]:
                    return (self.read_type(module, parameter),)
        return module.refuse(node, "not a plain NamedTuple, or a frozen dataclass")

    def _function(self, module: Module, path: str, node: ast.FunctionDef) -> Callee:
        owner = path.rpartition(".")[0]
        name = node.name if owner == module.path else f"{Type(owner)}_{node.name.strip('_')}"
        parameters, defaults = self._parameters(module, owner, node)
        result = self.read_type(module, node.returns or module.refuse(node, "no result type"))
        kinds = tuple(kind for _, kind in parameters.values())
        callee = Callee(f"{qualified(module.path)}.{name}", kinds, result, defaults)
        callee = callee._replace(is_property=bool(node.decorator_list))

        body = Body(self, module, node, result)
        code = body.translate(parameters, callee if owner == module.path else None)
        binders = [
            *(f"{{{need.lower()} : Py.{need} N.F}}" for need in sorted(body.needs)),
            *(f"{{{variable} : Type}}" for variable in variables(*kinds)),
            *(f"({variable} : {gallina(kind)})" for variable, kind in parameters.values()),
        ]
        head = f"Definition {' '.join([name, *binders])}\n    : {'option ' * raises(code)}"
        text = indent(render(code, raises(code)), "  ")
        self._write(module.path, f"{head}{gallina(result)} :=\n{text}.")
        callee = callee._replace(raises=raises(code), needs=body.needs)
        self.functions[path] = Function(callee, module, node)
        return callee

    def _parameters(
        self, module: Module, owner: str, node: ast.FunctionDef
    ) -> tuple[dict[str, Term], tuple[Term, ...]]:
        """The parameters by name, and the defaults of the last ones."""
        kinds = [make.result] if isinstance(make := self.value(owner), Callee) else []
        plain, values = node.args.args, node.args.defaults
        others = (node.args.posonlyargs, node.args.vararg, node.args.kwonlyargs, node.args.kwarg)
        decorators = [self.sources.resolve(module, each) for each in node.decorator_list]
        # A NamedTuple has nowhere to cache a property.
        allowed = primitives.PROPERTIES if owner in self._dataclasses else primitives.PROPERTIES[:1]
        is_property = bool(kinds) and decorators in allowed
        if (decorators and not is_property) or any(others):
            module.refuse(node, "only plain parameters, and no decorator but a property")
        for each in plain[len(kinds) :]:
            kinds.append(self.read_type(module, each.annotation or module.refuse(each, "no type")))
        defaults = zip(values, kinds[len(kinds) - len(values) :], strict=True)
        return (
            {each.arg: local(each.arg, kind) for each, kind in zip(plain, kinds, strict=False)},
            tuple(self._constant(module, owner, *default) for default in defaults),
        )


def _modules(bodies: dict[str, str]) -> str:
    needs = {
        path: sorted(other for other in bodies if other != path and f"{other}." in bodies[path])
        for path in sorted(bodies)
    }
    try:
        names = [(path.split(".")[-1], path) for path in TopologicalSorter(needs).static_order()]
    except CycleError as cycle:
        raise Refusal(f"{' → '.join(cycle.args[1])}: these use each other") from None
    return "\n\n".join(f"Module {name}.\n\n{bodies[path]}\n\nEnd {name}." for name, path in names)
