"""What the translator refuses, and that what it accepts means in Coq what it means in Python."""

import re
import sys
from importlib import import_module
from textwrap import dedent

import pytest

from bwmj_ref.model.numbers import ratio
from proofs_check.theorem import coq
from proofs_check.theorem.generated import COQ, GENERATED, translate
from proofs_check.theorem.replay import Replay
from proofs_check.theorem.translator.program import Program
from proofs_check.theorem.translator.sources import Refusal

IMPORTS = "from typing import NamedTuple; from bwmj_ref.model.numbers import Number, ratio\n"
needs_coq = pytest.mark.skipif(not coq.is_usable(), reason="no tested version of Coq")


def translated(root, source, **others):
    (root / "sample" / "code").mkdir(parents=True, exist_ok=True)
    for name, text in {"main": source, **others}.items():
        (root / "sample" / "code" / f"{name}.py").write_text(IMPORTS + dedent(text).lstrip("\n"))
    program = Program(root)
    program.include("sample.code.main")
    return program


def test_the_generated_file_is_fresh():
    assert GENERATED.read_text(encoding="utf-8") == translate().text(), "run `make theorem`"


def function(*lines):
    head = "def f(x: Number, k: int, xs: list[int], maybe: int | None) -> int:"
    return "\n    ".join([head, *lines])


# The line that must be named ends with #.
REFUSED = {
    "a float": (function("y = x * 0.5 #", "return k"), "outside the subset"),
    "int / int": (function("y = k / 2 #", "return k"), "outside the subset"),
    "an int as a Number": ("def f(k: int) -> Number:\n    return k #", "expected Number, got int"),
    "a mixed max": (function("y = max(x, k) #", "return k"), "expected Number, got int"),
    "a number as a condition": (function("return 1 if k else 0 #"), "expected bool"),
    "a list as a condition": (function("return 1 if xs else 0 #"), "expected bool"),
    "a bool as an int": (function("return k + True #"), "expected ints or Numbers"),
    "an unchecked None": (function("return maybe + 1 #"), "expected ints or Numbers"),
    "identity": (function("return 1 if k is k else 0 #"), "outside the subset"),
    "equal lists": (function("return 1 if xs == xs else 0 #"), "expected ints or Numbers"),
    "a slice": (function("ys = xs[:64] #", "return k"), "outside the subset"),
    "a cached property of a tuple": (
        "from functools import cached_property\nclass C(NamedTuple):\n    k: int\n"
        "    @cached_property\n    def f(self) -> int: #\n        return 1",
        "no decorator but a property",
    ),
    "another step": (function("ys = xs[::-2] #", "return k"), "outside the subset"),
    "equal labels": (function("return 1 if 'a' == 'b' else 0 #"), "expected ints or Numbers"),
    "a zip that drops items": (function("ys = [a for a, _ in zip(xs, xs)] #"), "outside the"),
    "a sort with no key": (function("ys = sorted(xs) #", "return k"), "outside the subset"),
    "a sort downwards": (function("ys = sorted(xs, key=lambda y: x, reverse=True) #"), "outside"),
    "a key that may raise": (function("ys = sorted(xs, key=lambda y: 1 / x) #"), "may not raise"),
    "a field given twice": (
        "class A(NamedTuple):\n    k: int\ndef f() -> A: return A(1, k=2) #",
        "expected the fields k",
    ),
    "a dataclass that can change": (
        "from dataclasses import dataclass\n@dataclass\nclass A: #\n    k: int",
        "or a frozen dataclass",
    ),
    "unpacking a dataclass": (
        "from dataclasses import dataclass\n@dataclass(frozen=True)\nclass A:\n    k: int\n"
        "    m: int\ndef f(a: A) -> int:\n    k, m = a #\n    return k",
        "cannot take",
    ),
    "a generator": (function("ys = (y for y in xs) #", "return k"), "outside the subset"),
    "an iterator": (function("ys = reversed(xs) #", "return k"), "outside the subset"),
    "an unknown builtin": (function("return round(x) #"), "outside the subset"),
    "a keyword": (function("y = ratio(k, denominator=2) #", "return k"), "outside the subset"),
    "an assertion": (function("assert k > 0 #", "return k"), "outside the subset"),
    "a handler": (function("try: return 1 // k #", "except Exception: return 0"), "outside"),
    "a yield that never runs": (function("return k", "yield #"), "outside the subset"),
    "a global": (function("global G #", "return k"), "outside the subset"),
    "a walrus": (function("raise ValueError(y := 1) #"), "outside the subset"),
    "no return": ("def f(k: int) -> int: #\n    if k > 0: return k", "without a return"),
    "a return in a loop": (function("for y in xs:", "    return y #", "return k"), "outside"),
    "else after a loop": (function("for y in xs: k = y #", "else: k = 0", "return k"), "outside"),
    "a loop's variable after it": (function("for y in xs: k = y", "return y #"), "no value here"),
    "a local that hides a global": (
        "G = 1\n" + function("y = G #", "G = 2", "return y"),
        "no value here",
    ),
    "a type that changes in a loop": (function("for y in xs: k = x #", "return 0"), "expected int"),
    "appending to an argument": (function("xs.append(k) #", "return k"), "may not be shared"),
    "appending to an alias": (
        function("ys: list[int] = []", "zs = ys #", "ys.append(k)", "return k"),
        "may not be shared",
    ),
    "+= on a list": (function("xs += xs #", "return k"), "expected ints or Numbers"),
    "a decorator": ("@print\ndef f() -> int: #\n    return 1", "no decorator"),
    "*arguments": ("def f(*ks: int) -> int: #\n    return 1", "only plain parameters"),
    "no annotation": ("def f(k) -> int: #\n    return 1", "no type"),
    "an unknown type": ("def f(k: float) -> int: #\n    return 1", "not a known type"),
    "two definitions": ("def f() -> int: return 1\ndef f() -> int: return 2 #", "bound twice"),
    "a redefined import": ("def ratio() -> int: return 1 #", "bound twice"),
    "a conditional definition": ("if True: #\n    def f() -> int: return 1", "only definitions"),
    "a patch": ("import math\nmath.isqrt = abs #", "only definitions"),
    "a star import": ("from math import * #", "only definitions"),
    "a relative import": ("from . import other #", "only definitions"),
    "mutual recursion": (
        "def f() -> int: return g() #\ndef g() -> int: return f()",
        "depends on itself",
    ),
    "a constant that may raise": ("G = 1 // (1 - 1) #\ndef f() -> int: return G", "may not raise"),
    "a constant that can change": ("XS = [1] #\ndef f() -> list[int]: return XS", "hold a list"),
    "a constant from a function": ("G = abs(-3) #\ndef abs(k: int) -> int: return G", "call a"),
    "a default that names a field": (
        "k = 5\nclass A(NamedTuple):\n    k: int = 1\n    m: int = k #",
        "no value here",
    ),
    "a mangled name": ("__K = 1\n" + function("return __K #"), "outside the subset"),
    "None inside None": (
        "from typing import TypeVar\nT = TypeVar('T')\ndef keep(x: T) -> T | None: return x\n"
        + function("return 1 if keep(maybe) is None else 0 #"),
        "may not stand for None",
    ),
    "an alias of itself": (
        "from typing import TypeAlias\nA: TypeAlias = list[A]\ndef f(a: A) -> int: return 1 #",
        "leads to itself",
    ),
    "a plain class": ("class A: #\n    k: int", "not a plain NamedTuple"),
    "a special method": (
        "class A(NamedTuple): #\n    k: int\n    def __iter__(self): return iter([2])",
        "__iter__",
    ),
    "a name of Gallina's": ("def Some() -> int: return 1 #", "would hide"),
    "bad syntax": ("def f(: #", "never closed|invalid syntax"),
}


@pytest.mark.parametrize(("source", "reason"), REFUSED.values(), ids=REFUSED)
def test_a_refusal_names_the_file_and_the_line(tmp_path, source, reason):
    [line] = [number for number, text in enumerate(source.splitlines(), 2) if text.endswith("#")]
    with pytest.raises(Refusal, match=rf"^sample/code/main\.py:{line}: .*({reason})"):
        translated(tmp_path, source)


def test_modules_that_gallina_cannot_nest_are_refused(tmp_path):
    for file, text in {
        "near.py": "K = 1",
        "far/away.py": "from sample.code.other import Point\nP = Point(1, 2)",
    }.items():
        (tmp_path / "sample" / file).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "sample" / file).write_text(text)
    source = "from sample.far.away import P\ndef f() -> int: return P.x"
    program = translated(tmp_path, source, other=OTHER)
    with pytest.raises(Refusal, match="code → far → code: these use each other"):
        program.text()
    with pytest.raises(Refusal, match=r"sample/near\.py:1: only a module directly inside"):
        program.include("sample.near.K")


SAMPLE = """
from math import isqrt
from sample.code import other, shelves
from sample.code.other import max as least, Point

class Line(NamedTuple):
    start: Point
    rise: int = 3

    def __call__(self, k: int) -> int:
        return self.start.y + self.rise * k

def integers(a: int, b: int) -> tuple[int, int, int, int]:
    return a // b, -a // 7 + abs(b), (a << b) + (a >> b) + a**2, a.bit_length() + isqrt(a + 20)

def names(a: int, b: int) -> tuple[int, int, int]:
    Some, end = max(a, b, 0), least(a, b)
    Some, end = end, Some
    return Some, end, other.max(a, b) + Line(Point(a, b))(2)

def guarded(x: Number, y: Number) -> bool:
    return y != 0 and 0 < x / y <= 1

def loops(ks: list[int], limit: int | None) -> tuple[int, list[int]]:
    total, k = 0, -1
    for k in reversed(ks):
        if limit is not None and total > limit:
            break
        rest = k
        while rest > 0:
            total, rest = total + rest, rest // 2
    return k + total, [60 // k for k in ks[::-1] if k != 3]

def collatz(k: int) -> int:
    half = k // 2
    return 0 if k == 1 else 1 + collatz(half if 2 * half == k else 3 * k + 1)

def shelved(ks: list[int], x: Number, at: int) -> tuple[int, Number, list[int]]:
    shelf = shelves.Shelf(heights=tuple([ratio(k, 2) for k in ks]), label="top")
    return shelf.below(x), shelf.tallest + shelf.heights[at] + shelf.floor, shelves.ranked(ks)

def paired(ks: list[int], ms: list[int]) -> Number:
    return sum([ratio(k * m, 3) for k, m in zip(ks, ms, strict=True)], ratio(1, 2))
"""
SHELVES = """
from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

@dataclass(frozen=True)
class Shelf:
    label: str
    heights: tuple[Number, ...]
    floor: Number = ratio(1, 7)

    @cached_property
    def tallest(self) -> Number:
        return max(self.heights)

    def below(self, x: Number) -> int:
        return bisect_right(self.heights, x) + len([b - a for a, b in pairwise(self.heights)])

def ranked(ks: list[int]) -> list[int]:
    return sorted(ks, key=lambda k: ratio(-abs(k), 1))
"""
OTHER = """
class Point(NamedTuple):
    x: int
    y: int

def max(a: int, b: int) -> int:
    return min(a, b)
"""


def script(call):
    main = import_module("sample.code.main")
    for a, b in [(7, 2), (-7, 2), (0, 5), (7, 0), (7, -2), (-30, 1)]:
        call(main.integers, a, b)
        call(main.names, a, b)
        call(main.guarded, ratio(a, 9), ratio(b))
    for ks, limit in [([], None), ([5, 3, 4], None), ([5, 3, 4], 2), ([0], 9)]:
        call(main.loops, ks, limit)
    call(main.collatz, 6)
    for ks, at in [([-2, -1, 1, 1, 2], 4), ([3], 0), ([3], 1), ([], 0)]:
        call(main.shelved, ks, ratio(1, 2), at)
        call(main.paired, ks, [5])


@pytest.fixture
def sample(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    yield translated(tmp_path, SAMPLE, other=OTHER, shelves=SHELVES)
    for name in [name for name in sys.modules if name.split(".")[0] == "sample"]:
        del sys.modules[name]


def replayed(folder, program, text, calls):
    folder.mkdir()
    for name in ("Runtime.v", "Rationals.v"):
        (folder / name).write_bytes((COQ / "code" / name).read_bytes())
    (folder / "Generated.v").write_text(text)
    coq.compile_all(folder)
    return list(Replay(program, calls).problems(folder))


@needs_coq
def test_unfamiliar_code_means_the_same_in_coq(tmp_path, sample):
    assert replayed(tmp_path / "coq", sample, sample.text(), script) == []


@needs_coq
def test_the_replay_finds_a_wrong_translation_and_a_missed_branch(tmp_path, sample):
    def calls(call):
        script(lambda f, *arguments: None if arguments[1:] == (2,) else call(f, *arguments))

    text, changed = re.subn(r"\(List\.rev (\w+')\)", r"\1", sample.text(), count=1)
    *branches, difference = replayed(tmp_path / "coq", sample, text, calls)
    assert changed
    assert "in the replay, sample/code/main.py:27: `total > limit` is never True" in branches
    assert difference.startswith("Python and its translation differ on sample.code.main.loops([5,")
