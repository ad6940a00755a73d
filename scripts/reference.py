"""`make docs` writes the reference of flags and of Python names from the code."""

import ast
import inspect
import re
from collections.abc import Iterator
from functools import cache
from itertools import groupby, zip_longest
from pathlib import Path
from types import ModuleType
from typing import Any

import click

import bwmj_ref
from bwmj_ref import contracts, reference, testing
from bwmj_ref.cli import bwmj
from bwmj_ref.testing import strategies

FOLDER = Path(__file__).parent.parent / "docs" / "reference"
_NOTICE = "This page is written by `make docs`, from the code."
_KEYS_IN_GUIDES = "ConformReport", "RegretReport"
_ALIASES = {
    "Numeric": "An int, a `Fraction`, a `Decimal`, a string, or a float as the decimal it prints.",
    "Plain`, `Real": "A float or a `Fraction`. A result that is `Real` has its arguments' type.",
    "Source": "A `Problem`, a built-in name, a file, or a `Document`: a dict in a file's form.",
    "Factory": "A class or function that makes a `LearnerUnderTest` from the horizon and payoff.",
    "Outcome`, `Told": "A bool or a count of trades; and a row of (offer, total, rounds).",
    "SomeConstants": "`Constants`, their text, or `None` for the paper's.",
    "Columns": "A dict of NumPy arrays.",
    "Level": '`"steps"` or `"lemmas"`, or for a whole learner `"exact"`.',
    "LearnerName`, `FeedbackName`, `AlgorithmName": "A [flag's choices](commands.md).",
}


def pages() -> dict[Path, str]:
    parts = {"commands.md": _commands(), "python.md": _python()}
    return {FOLDER / name: "\n".join(lines) + "\n" for name, lines in parts.items()}


def _commands() -> Iterator[str]:
    yield f"# Commands\n\n{_NOTICE} Counts may be written as `1000000`, `1_000_000` or `1e6`."
    yield f"\n{_paragraph((bwmj.help or '').partition(chr(10))[2])}"
    root = click.Context(bwmj, info_name="bwmj", show_default=True)
    first_use: dict[tuple[str, str], str] = {}
    for name in bwmj.list_commands(root):
        command = bwmj.get_command(root, name)
        assert command is not None
        context = click.Context(command, root, name)
        usage = " ".join(["bwmj", name, *command.collect_usage_pieces(context)])
        yield f"\n## {name}\n\n`{usage}`\n\n{_paragraph(command.help)}"
        rows, shared = [], dict[str, list[str]]()
        for option in command.params:
            if isinstance(option, click.Option) and (row := option.get_help_record(context)):
                if first_use.setdefault(row, name) == name:
                    rows.append(f"| `{_cell(row[0])}` | {_cell(row[1])} |")
                else:
                    shared.setdefault(first_use[row], []).append(f"`{option.opts[-1]}`")
        if rows:
            yield "\n".join(["", "| Flag | Meaning |", "|---|---|", *rows])
        for other, flags in shared.items():
            yield f"\nIt takes {', '.join(flags)} as `{other}` does."


def _python() -> Iterator[str]:
    yield f"# Python\n\n{_NOTICE} These names are public. Any other may change between releases."
    yield "`help(name)` says more of each. A parameter with no type has that of its default, or of"
    yield "the next. These names stand for types.\n"
    yield "| Type | Meaning |\n|---|---|"
    yield from (f"| `{name}` | {meaning} |" for name, meaning in _ALIASES.items())
    for module in (bwmj_ref, reference, contracts, testing, strategies):
        yield f"\n## {module.__name__}\n"
        yield from _names(module)


def _names(module: ModuleType) -> Iterator[str]:
    seen: set[object] = set()
    for name in module.__all__:
        value = getattr(module, name)
        if not inspect.isclass(value):
            signature = _signature(value)
            keywords = signature.partition("*, ")[2].partition(") ->")[0]
            is_repeated = keywords in seen and keywords.count("=") > 3
            yield _entry(
                name + (signature.replace(keywords, "…") if is_repeated else signature), value
            )
            seen.add(keywords)
            continue
        made_by = "__init__" if hasattr(value, "from_json") else "__call__"  # A learner or a shape.
        calls = [x for x in _definition(value).body if getattr(x, "name", "") == made_by]
        yield _entry(name + "".join(_signature(getattr(value, made_by), x) for x in calls), value)
        if (fields := _fields(value)) and name not in _KEYS_IN_GUIDES:
            yield f"  - `{fields}`"
        inherits = False
        for base in (x for x in value.__mro__ if x.__module__.startswith("bwmj_ref")):
            for member, kind in vars(base).items():
                function = getattr(kind, "fget", getattr(kind, "__func__", kind))
                if member.startswith("_") or not inspect.isfunction(function):
                    continue
                if kind in seen:
                    inherits = True
                    continue
                seen.add(kind)
                signature = _signature(function)
                shown = signature.replace("() ->", ":") if hasattr(kind, "fget") else signature
                yield "  " + _entry(member + shown, function)
        if inherits:
            yield "  - Its other members are as above."


def _entry(heading: str, value: object) -> str:
    summary = _paragraph((value.__doc__ or "").partition("\n\n")[0])
    assert summary, f"{heading} has no docstring"
    return f"- `{heading}` {summary}"


@cache
def _definitions() -> dict[tuple[str, str | None], Any]:
    """By name and docstring, since a decorator or an old pickle may hide where one was written."""
    files = Path(bwmj_ref.__file__).parent.rglob("*.py")
    nodes = (node for file in files for node in ast.walk(ast.parse(file.read_bytes())))
    return {
        (node.name, ast.get_docstring(node)): node
        for node in nodes
        if isinstance(node, ast.ClassDef | ast.FunctionDef)
    }


def _definition(value: Any) -> Any:
    return _definitions()[value.__name__, inspect.getdoc(value)]


def _signature(function: Any, node: Any = None) -> str:
    """Parameters that follow one another share their type. A default stands for a plain type."""
    node, parts = node or _definition(function), list[str]()
    given = [*node.args.posonlyargs, *node.args.args, *node.args.kwonlyargs]
    types = {argument.arg: _type(argument.annotation) for argument in given}
    parameters = [x for x in inspect.signature(function).parameters.values() if types[x.name]]
    for parameter, following in zip_longest(parameters, parameters[1:]):
        name, kind, default = parameter.name, types[parameter.name], parameter.default
        if parameter.kind is parameter.KEYWORD_ONLY and "*" not in parts:
            parts.append("*")
        if default is not parameter.empty:
            parts.append(
                f"{name}{'' if kind == type(default).__name__ else f': {kind}'}={default!r}"
            )
        else:
            is_shared = following and _form(following, types) == _form(parameter, types)
            parts.append(name if is_shared else f"{name}: {kind}")
    result = f"SearchStrategy[{_type(node.returns)}]" if "draw" in types else _type(node.returns)
    return f"({', '.join(parts)})" + ("" if result in ("None", "Any") else f" -> {result}")


def _form(parameter: inspect.Parameter, types: dict[str, str]) -> tuple[object, ...]:
    return types[parameter.name], parameter.default, parameter.kind


def _fields(kind: type) -> str:
    rows = [x for x in _definition(kind).body if isinstance(x, ast.AnnAssign)]
    public = [x for x in rows if "repr=False" not in ast.unparse(x)]
    pairs = [(ast.unparse(x.target), _type(x.annotation)) for x in public]
    groups = groupby(pairs, key=lambda pair: pair[1])
    return "; ".join(f"{', '.join(name for name, _ in group)}: {kind}" for kind, group in groups)


def _type(annotation: ast.expr | None) -> str:
    """As the source spells it, so that the page is the same under every Python."""
    text = "" if annotation is None else ast.unparse(annotation).strip("'")
    text = text.replace(" | ", "|").replace(", ", ",")
    return re.sub(r"\b[a-z]+\.(?=[A-Z])", "", text)


def _paragraph(text: str | None) -> str:
    return " ".join((text or "").split())


def _cell(text: str) -> str:
    return _paragraph(text).replace("|", "\\|")


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
