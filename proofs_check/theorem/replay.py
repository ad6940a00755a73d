"""A check on the translator: Coq evaluates the generated code on calls that Python really made."""

from collections.abc import Callable, Iterator
from contextlib import ExitStack
from pathlib import Path
from pkgutil import resolve_name
from typing import Any, NamedTuple, TypeAlias
from unittest.mock import patch

from bwmj_ref.model.numbers import Number, as_fraction
from proofs_check.theorem import coq
from proofs_check.theorem.branches import live_function, untaken
from proofs_check.theorem.translator import primitives, types
from proofs_check.theorem.translator.program import Program
from proofs_check.theorem.translator.types import Callee, Type

# Makes a call, and returns its result, or None if it raised. The values are of any translated type.
Call: TypeAlias = Callable[..., Any]
Script: TypeAlias = Callable[[Call], None]


class Made(NamedTuple):
    path: str
    arguments: tuple[object, ...]
    result: object
    raised: bool


class Replay:
    def __init__(self, program: Program, script: Script) -> None:
        self.program, self.script = program, script
        self.calls: list[Made] = []
        self._assumed: dict[str, dict[tuple[object, ...], object]] = {}
        spies = {id(resolve_name(path)): self._spy(path) for path in primitives.ASSUMED}
        with ExitStack() as patches:
            for path in program.functions:
                scope = live_function(path).__globals__
                found = {name: spies[id(x)] for name, x in scope.items() if id(x) in spies}
                patches.enter_context(patch.dict(scope, found))
            script(lambda function, *arguments: _make(self.calls, function, arguments))

    def problems(self, folder: Path) -> Iterator[str]:
        """`folder` holds the compiled `Rationals.v`."""
        for branch in untaken(self.program, lambda: self.script(lambda f, *a: _make([], f, a))):
            yield f"in the replay, {branch}"
        bracket, *doubles = (self._table(*each) for each in primitives.ASSUMED.items())
        opening = (
            "From Bwmj Require Import Rationals. Local Open Scope Z_scope. "
            f"Local Instance bracket : Py.Bracket Q := {bracket}. "
            f"Local Instance doubles : Py.Doubles Q := Py.make_doubles Q {' '.join(doubles)}."
        )
        goals = [
            f"Goal {self._equation(made)}. vm_compute. reflexivity. Qed." for made in self.calls
        ]
        (folder / "Replay.v").write_text("\n".join([opening, *goals]), encoding="utf-8")
        try:
            coq.run(folder, "coqc", "Replay.v")
        except coq.Rejected as error:
            if error.line is None or error.line < 2:
                yield f"the replay does not run: {error}"
            else:
                path, arguments, _, _ = self.calls[error.line - 2]
                yield f"Python and its translation differ on {path}{arguments!r:.300}"

    def _spy(self, path: str) -> Call:
        function, seen = resolve_name(path), self._assumed.setdefault(path, {})
        return lambda *arguments: seen.setdefault(arguments, function(*arguments))

    def _table(self, path: str, callee: Callee) -> str:
        """An untranslated function, as the results that Python gave."""
        names = [f"x{place}" for place in range(len(callee.parameters))]
        equal = ["Z.eqb" if kind == types.INT else "Qeq_bool" for kind in callee.parameters]
        cases = ""
        for arguments, result in self._assumed[path].items():
            values = map(self._literal, arguments, callee.parameters)
            test = " && ".join(map(" ".join, zip(equal, names, values, strict=True)))
            cases += f"if ({test})%bool then Some {self._literal(result, callee.result)} else "
        return f"(fun {' '.join(names)} => {cases}None)"

    def _equation(self, made: Made) -> str:
        callee = self.program.functions[made.path].callee
        pairs = zip(made.arguments, callee.parameters, strict=True)
        call = " ".join([callee.code, *(self._literal(*pair) for pair in pairs)])
        if made.raised:
            return f"{call} = None"
        return f"{call} = {'Some ' * callee.raises}{self._literal(made.result, callee.result)}"

    def _literal(self, value: Any, kind: Type) -> str:
        """A generic function is replayed on ints."""
        head, parts = kind = types.substitute(kind, dict.fromkeys(types.variables(kind), types.INT))
        if kind in (types.NUMBER, types.NUMBER_OR_INT):
            return _rational(value)
        if kind in (types.INT, types.BOOL):
            return f"({str(value).lower()})"
        if kind == types.STR:
            return "tt"
        if head == types.OPTION:
            return "None" if value is None else f"(Some {self._literal(value, parts[0])})"
        if head == types.LIST:
            return f"[{'; '.join(self._literal(item, parts[0]) for item in value)}]"
        if head == types.TUPLE:
            return f"({', '.join(map(self._literal, value, parts))})"
        if head == types.UNION:
            member = Type(_path(type(value)))
            return f"({types.injection(kind, member)} {self._literal(value, member)})"
        fields = self.program.fields(kind).items()
        codes = [self._literal(getattr(value, name), field.result) for name, field in fields]
        make = self.program.value(head)
        assert make is not None
        return f"({' '.join([make.code, *codes])})"


def _make(calls: list[Made], function: Call, arguments: tuple[object, ...]) -> object:
    try:
        calls.append(Made(_path(function), arguments, function(*arguments), raised=False))
    except Exception:
        calls.append(Made(_path(function), arguments, None, raised=True))
    return calls[-1].result


def _path(definition: Call) -> str:
    return f"{definition.__module__}.{definition.__qualname__}"


def _rational(value: Number | int) -> str:
    exact = as_fraction(value)
    return f"(Qmake ({exact.numerator}) {exact.denominator})"
