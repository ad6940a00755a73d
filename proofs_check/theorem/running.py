"""A check that the Python which runs is the Python that was translated.

The translator reads only the definitions that the theorems need. Any other line, in any module,
could replace one of those while it is imported. So once the whole package is loaded, each
definition is compared with what its own source gives. Code that sets out to deceive this check can
do so, as it runs in the same process.
"""

import ast
import sys
from collections.abc import Iterator, Mapping
from importlib import import_module
from pkgutil import resolve_name, walk_packages
from types import CodeType, FunctionType, ModuleType

from proofs_check.theorem.branches import live_function
from proofs_check.theorem.translator.program import Function, Program


def problems(program: Program, package: str) -> Iterator[str]:
    for each in walk_packages(import_module(package).__path__, f"{package}."):
        import_module(each.name)
    for home, name, path in sorted(program.sources.followed):
        if not _leads_to(import_module(home), name, path):
            yield f"once {package} is imported, {name} in {home} is no longer {path}"
    for path, (module, value) in program.constants.items():
        if not _is_value(resolve_name(path), import_module(module.path), value):
            yield f"once {package} is imported, {path} is no longer {ast.unparse(value)}"
    for path, (module, fields) in program.records.items():
        if not _is_record(path, import_module(module.path), fields):
            yield f"once {package} is imported, {path} no longer has the fields that it declares"
    for path, function in program.functions.items():
        if not _is_function(path, function, program):
            yield f"once {package} is imported, {path} is not the function that was translated"


def _leads_to(home: ModuleType, name: str, path: str) -> bool:
    found = resolve_name(path)
    if path.partition(".")[0] in sys.stdlib_module_names and not _is_pythons_own(found, path):
        return False
    return name not in vars(home) if path == f"builtins.{name}" else vars(home).get(name) is found


def _is_pythons_own(found: object, path: str) -> bool:
    return (
        found.__module__.partition(".")[0] in sys.stdlib_module_names
        and getattr(found, "__name__", None) == path.rpartition(".")[2]
        and not hasattr(found, "__wrapped__")
    )


def _is_value(value: object, home: ModuleType, source: ast.expr) -> bool:
    """The names in `source` are checked in their turn."""
    return repr(value) == repr(eval(ast.unparse(source), vars(home)))


def _is_record(path: str, home: ModuleType, defaults: Mapping[str, ast.expr | None]) -> bool:
    made = resolve_name(path)(*(name for name, default in defaults.items() if default is None))
    return all(
        _is_value(getattr(made, name), home, default or ast.Constant(name))
        for name, default in defaults.items()
    )


def _is_function(path: str, function: Function, program: Program) -> bool:
    live, home = live_function(path), import_module(function.module.path)
    file = program.sources.root / function.module.file
    compiled = _code_within(compile(file.read_bytes(), file, "exec", dont_inherit=True))
    name = path.removeprefix(f"{function.module.path}.")
    return (
        type(live) is FunctionType
        and live.__code__ in [code for code in compiled if code.co_qualname == name]
        and live.__globals__ is vars(home)
        and _is_value(live.__defaults__ or (), home, ast.Tuple(function.node.args.defaults))
    )


def _code_within(code: CodeType) -> Iterator[CodeType]:
    yield code
    for part in code.co_consts:
        if isinstance(part, CodeType):
            yield from _code_within(part)
