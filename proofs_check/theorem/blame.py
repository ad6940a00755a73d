"""Turns a line that Coq rejects into the lemma, its goal, and the code and theorems at stake."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from textwrap import indent, shorten

from proofs_check.theorem import coq
from proofs_check.theorem.generated import COQ, GENERATED, ROOT
from proofs_check.theorem.translator.program import Function, Program

_DECLARATION = re.compile(
    r"^ *(?:#\[.*\] )?(?:Lemma|Theorem|Corollary|Example|Definition|Fixpoint|Inductive|Record|"
    r"Instance|Let|Ltac) (\w+)",
    re.MULTILINE,
)
_COMMENT = re.compile(r"\(\*.*?\*\)", re.DOTALL)
_ENVIRONMENT = re.compile(r"In environment\n(?:(?:\S+(?:, \S+)* :| ).*\n)*")
_GOAL_LINES = 30  # The conclusion comes last, after the newest hypotheses.


def explain(error: coq.Rejected, folder: Path, program: Program) -> Iterator[str]:
    text = (folder / error.file).read_text(encoding="utf-8")
    before = _DECLARATION.findall("\n".join(text.splitlines()[: error.line]))
    if error.line is None or not before:
        yield f"{error.file} fails"
    else:
        name = before[-1]
        yield f"{name} fails, at {_path(error.file)}:{error.line}"
        functions = _by_name(program)
        specified = {name.removesuffix("_spec")} & functions.keys()
        for each in sorted(specified or _words(_declarations(text)[name]) & functions.keys()):
            _, module, node = functions[each]
            yield f"    Python    {node.name}, at {module.file}:{node.lineno}"
        if name.endswith("_spec"):
            yield from (f"    specifies {x}" for x in _specification(_declarations(text)[name]))
        if theorems := _resting_on(name, folder):
            yield f"    theorems  {', '.join(theorems)}"
    yield indent(shorten(_ENVIRONMENT.sub("", str(error)), 400), "    Coq       ")
    if goal := _goal(error, folder):
        yield "    the goal before that step:"
        yield indent("\n".join(goal.splitlines()[-_GOAL_LINES:]), "      ")


def _path(file: str) -> str:
    return str(next(COQ.rglob(file)).relative_to(ROOT))


def _specification(lemma: str) -> Iterator[str]:
    """The definitions in a lemma's conclusion, which say what its function should do."""
    names = _words(lemma.partition("Proof.")[0].rpartition("->")[2])
    for file in sorted(COQ.rglob("*.v")):
        if file.parent not in (GENERATED.parent, COQ / "mathematics"):
            text = file.read_text(encoding="utf-8")
            for found in (x for x in _DECLARATION.finditer(text) if x[1] in names):
                line = text.count("\n", 0, found.end()) + 1
                yield f"{found[1]}, at {_path(file.name)}:{line}"


def _goal(error: coq.Rejected, folder: Path) -> str:
    """Runs the file up to the sentence that failed, and has Coq show the first goal there."""
    if error.line is None:
        return ""
    *earlier, last = (folder / error.file).read_bytes().splitlines()[: error.line]
    text = b"\n".join([*earlier, last[: error.column]]).decode(errors="ignore")
    text = _COMMENT.sub("", text) + " "
    ends = [0, *(found.end() for found in re.finditer(r"(?<!\.)\.\s+(?:[-+*{}]+\s+)*", text))]
    (folder / "Goal.v").write_text(f"{text[: ends[-1]]}\nShow. Check (0 0).", encoding="utf-8")
    try:
        shown = coq.run(folder, "coqc", "Goal.v")
    except coq.Rejected as stop:  # The last sentence is there to fail, as the proof is unfinished.
        shown = stop.output
    goal = re.search(r"(?s)\n *\n(.*? =====+\n.*?)(?:\n\n|\nFile |\Z)", shown)
    return goal[1] if goal else ""


def _by_name(program: Program) -> dict[str, Function]:
    """As `claims_play_gap`, and as `play_gap` for the first function that has that name."""
    names: dict[str, Function] = {}
    for function in program.functions.values():
        *_, module, name = function.callee.code.split(".")
        names.setdefault(name, function)
        names[f"{module}_{name}"] = function
    return names


def _declarations(text: str) -> dict[str, str]:
    _, *parts = _DECLARATION.split(text)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def _words(text: str) -> set[str]:
    return {word.replace(".", "_") for word in re.findall(r"\w+(?:\.\w+)?", _COMMENT.sub("", text))}


def _resting_on(name: str, folder: Path) -> list[str]:
    """By the names that each proof mentions. It is a guide for the reader, and decides nothing."""
    uses: Mapping[str, set[str]] = {
        each: _words(body)
        for file in sorted(folder.glob("*.v"))
        for each, body in _declarations(file.read_text(encoding="utf-8")).items()
    }
    broken = {name}
    while more := {each for each, words in uses.items() if words & broken} - broken:
        broken |= more
    return sorted(each.removesuffix("_holds") for each in broken if each.endswith("_holds"))
