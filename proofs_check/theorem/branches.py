"""Finds the branches of the translated functions that some calls never take.

A line tracer would miss conditional expressions and the operands of `and` and `or`. So the calls
run on copies of the functions in which every condition reports its value.
"""

import ast
import copy
from collections.abc import Callable
from contextlib import ExitStack
from functools import cached_property
from pkgutil import resolve_name
from types import CodeType, FunctionType
from unittest.mock import patch

from proofs_check.theorem.translator.program import Function, Program

_REPORT = "__report__"


def live_function(path: str) -> FunctionType:
    """The function itself, also if it stands behind a property."""
    found = resolve_name(path)
    field = {property: "fget", cached_property: "func"}.get(type(found))
    function: FunctionType = getattr(found, field) if field else found
    return function


def untaken(program: Program, calls: Callable[[], object]) -> list[str]:
    sites: list[tuple[str, tuple[bool, ...]]] = []
    seen: set[tuple[int, bool]] = set()

    def report(site: int, value: bool) -> bool:
        seen.add((site, value))
        return value

    with ExitStack() as patches:
        for path, function in program.functions.items():
            live = live_function(path)
            patches.enter_context(patch.dict(live.__globals__, {_REPORT: report}))
            patches.callback(setattr, live, "__code__", live.__code__)
            live.__code__ = _instrumented(function, sites)
        calls()
    return [
        f"{place} is never {value if len(values) > 1 else 'called'}"
        for site, (place, values) in enumerate(sites)
        for value in values
        if (site, value) not in seen
    ]


def _instrumented(function: Function, sites: list[tuple[str, tuple[bool, ...]]]) -> CodeType:
    node = copy.deepcopy(function.node)
    node.decorator_list = []

    def reported(value: ast.expr, place: str, values: tuple[bool, ...]) -> ast.expr:
        sites.append((f"{function.module.file}:{place}", values))
        return ast.Call(ast.Name(_REPORT, ast.Load()), [ast.Constant(len(sites) - 1), value], [])

    def watched(test: ast.expr) -> ast.expr:
        return reported(test, f"{test.lineno}: `{ast.unparse(test)}`", (True, False))

    for part in list(ast.walk(node)):
        match part:
            case ast.If() | ast.IfExp() | ast.While():
                part.test = watched(part.test)
            case ast.BoolOp():
                part.values = list(map(watched, part.values))
            case ast.comprehension():
                part.ifs = list(map(watched, part.ifs))
    entered = reported(ast.Constant(True), f"{node.lineno}: {node.name}", (True,))
    node.body.insert(0, ast.Expr(entered))
    module = compile(
        ast.fix_missing_locations(ast.Module([node], [])), function.module.file, "exec"
    )
    return next(c for c in module.co_consts if isinstance(c, CodeType) and c.co_name == node.name)
