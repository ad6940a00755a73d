"""A statement's conclusions, read from its source, so that none can go unreached unseen.

That works only if a name stands for one place. So each `require`, in the statement or in any
helper that it can reach, must be a plain call with a literal name of its own.
"""

import ast
import linecache
from collections.abc import Iterator
from functools import cache
from types import CodeType

from bwmj_ref.symbolic.reachability import own_functions
from bwmj_ref.symbolic.statement import Statement


class Unreadable(Exception):
    """The source does not show which conclusions there are."""


def conclusions(statement: Statement) -> set[str]:
    places: dict[str, tuple[str, ast.AST]] = {}
    for function in own_functions(statement):
        for name, place, node in _requires(function.__code__):
            if places.setdefault(name, (place, node))[1] is not node:
                raise Unreadable(f"'{name}' is required twice: at {places[name][0]} and {place}")
    return set(places)


def _requires(code: CodeType) -> Iterator[tuple[str, str, ast.AST]]:
    literal: dict[ast.AST, str] = {}
    for node in (part for top in _definitions(code) for part in ast.walk(top)):
        place = f"{code.co_filename}:{getattr(node, 'lineno', 0)}"
        match node:  # The walk meets a call before its parts.
            case ast.Call(func=ast.Attribute(attr="require"), args=[ast.Constant(str(name)), *_]):
                literal[node.func] = name
            case ast.Attribute(attr="require") if node in literal:
                yield literal[node], place, node
            case ast.Attribute(attr="require") | ast.Constant("require"):
                raise Unreadable(f"the require at {place} is not a call with a literal name")
            case ast.Import() | ast.ImportFrom():
                raise Unreadable(f"the import at {place} may hide a require")


def _definitions(code: CodeType) -> list[ast.AST]:
    found = _by_first_line(code.co_filename).get(code.co_firstlineno, [])
    if not found and "require" in code.co_names:
        raise Unreadable(f"{code.co_name} has a require, but no source")
    return found


@cache
def _by_first_line(file: str) -> dict[int, list[ast.AST]]:
    found: dict[int, list[ast.AST]] = {}
    for node in ast.walk(ast.parse("".join(linecache.getlines(file)))):
        if isinstance(node, ast.FunctionDef | ast.Lambda):
            first = min(part.lineno for part in (node, *getattr(node, "decorator_list", ())))
            found.setdefault(first, []).append(node)
    return found
