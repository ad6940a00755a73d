"""`make docs` writes the reference of flags and of Python names from the code."""

import dataclasses
import inspect
from collections.abc import Iterator
from pathlib import Path
from types import ModuleType

import click

import bwmj_ref
from bwmj_ref import contracts, testing
from bwmj_ref.cli import bwmj
from bwmj_ref.testing import strategies

FOLDER = Path(__file__).parent.parent / "docs" / "reference"
_NOTICE = "This page is written by `make docs`, from the code."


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
    yield "`help(name)` says more of each."
    for module in (bwmj_ref, testing, strategies, contracts):
        yield f"\n## {module.__name__}\n"
        yield from _names(module)


def _names(module: ModuleType) -> Iterator[str]:
    seen: set[object] = set()
    for name in module.__all__:
        value = getattr(module, name)
        if not inspect.isclass(value):
            yield _entry(name, value)
            continue
        yield _entry(name, value, has_signature=hasattr(value, "from_json"))  # A live learner.
        if dataclasses.is_dataclass(value):
            fields = (f"`{field.name}`" for field in dataclasses.fields(value) if field.repr)
            yield f"  - Its fields are {', '.join(fields)}."
        inherited = []
        for base in (x for x in value.__mro__ if x.__module__.startswith("bwmj_ref")):
            for member, kind in vars(base).items():
                if member.startswith("_") or not (
                    inspect.isroutine(kind) or type(kind) is property
                ):
                    continue
                if kind in seen:
                    inherited.append(f"`{member}`")
                else:
                    seen.add(kind)
                    yield "  " + _entry(member, getattr(value, member), type(kind) is not property)
        if inherited:
            yield f"  - It has {', '.join(inherited)} as above."


def _entry(name: str, value: object, has_signature: bool = True) -> str:
    if has_signature:
        assert callable(value)
        given = inspect.signature(value).parameters.values()
        bare = [x.replace(annotation=x.empty) for x in given if x.name != "self"]
        name += str(inspect.Signature(bare))
    summary = (value.__doc__ or "").partition("\n\n")[0]
    return f"- `{name}` {_paragraph(summary)}".rstrip()


def _paragraph(text: str | None) -> str:
    return " ".join((text or "").split())


def _cell(text: str) -> str:
    return _paragraph(text).replace("|", "\\|")


if __name__ == "__main__":
    for path, text in pages().items():
        path.write_text(text, encoding="utf-8")
