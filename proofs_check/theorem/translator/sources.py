"""Reads the Python modules, and follows each name through imports to where it is defined."""

import ast
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple, NoReturn, TypeAlias

Definition: TypeAlias = ast.FunctionDef | ast.ClassDef | ast.Assign | ast.AnnAssign


class Refusal(Exception):
    """Python that the translator does not know. The message gives the file and the line."""


class Module(NamedTuple):
    """`names` maps a name to its definition, or to the dotted path that it is imported from."""

    path: str
    file: Path
    names: dict[str, Definition | str]

    def refuse(self, node: ast.AST, reason: str) -> NoReturn:
        code = ast.unparse(node).splitlines()[0]
        raise Refusal(f"{self.file}:{getattr(node, 'lineno', 1)}: {reason}: {code}")


class Sources:
    def __init__(self, root: Path) -> None:
        self.root = root
        self.modules: dict[str, Module] = {}
        self.followed: set[tuple[str, str, str]] = set()  # A module, a name in it, and its path.

    def module(self, path: str) -> Module | None:
        """None for a module outside the root."""
        if path not in self.modules:
            stem = Path(*path.split("."))
            for file in (stem / "__init__.py", Path(f"{stem}.py")):
                if (self.root / file).is_file():
                    module = self.modules[path] = Module(path, file, {})
                    module.names.update(bindings(module, self._parse(file)))
                    break
        return self.modules.get(path)

    def resolve(self, module: Module, node: ast.expr) -> str | None:
        """The dotted path of the definition that `name` or `module.name` stands for."""
        match node:
            case ast.Name(name):
                home = module.path if name in module.names else "builtins"
                self.followed.add((module.path, name, path := self._follow(f"{home}.{name}")))
                return path
            case ast.Attribute(value, name) if parent := self.resolve(module, value):
                return None if self.definition(parent) else self._follow(f"{parent}.{name}")
        return None

    def definition(self, path: str) -> tuple[Module, Definition] | None:
        module, found = self._lookup(path)
        return None if module is None or isinstance(found, str | None) else (module, found)

    def _follow(self, path: str) -> str:
        module, found = self._lookup(path)
        if module is None or not isinstance(found, str) or found == path:
            return path
        self.followed.add((module.path, path.rpartition(".")[2], origin := self._follow(found)))
        return origin

    def _lookup(self, path: str) -> tuple[Module | None, Definition | str | None]:
        parent, _, name = path.rpartition(".")
        module = self.module(parent) if parent else None
        return module, None if module is None else module.names.get(name)

    def _parse(self, file: Path) -> list[ast.stmt]:
        try:
            return ast.parse((self.root / file).read_bytes()).body
        except SyntaxError as error:
            raise Refusal(f"{file}:{error.lineno}: {error.msg}") from None


def bindings(module: Module, body: Iterable[ast.stmt]) -> dict[str, Definition | str]:
    """What a module or a class binds. It may do nothing else, and bind nothing twice."""
    names: dict[str, Definition | str] = {}
    for statement in body:
        for name, value in _bound_by(module, statement):
            if name in names:
                module.refuse(statement, f"{name} is bound twice")
            names[name] = value
    return names


def _bound_by(module: Module, node: ast.stmt) -> Iterator[tuple[str, Definition | str]]:
    match node:
        case ast.Expr(ast.Constant(str())):
            pass
        case ast.FunctionDef(name) | ast.ClassDef(name):
            yield name, node
        case ast.Assign([ast.Name(name)]) | ast.AnnAssign(ast.Name(name)):
            yield name, node
        case ast.ImportFrom(source, aliases, 0) if aliases[0].name != "*":
            yield from ((each.asname or each.name, f"{source}.{each.name}") for each in aliases)
        case ast.Import([ast.alias(source, name)]) if name or "." not in source:
            yield name or source, source
        case _:
            module.refuse(node, "only definitions and plain imports may stand here")
