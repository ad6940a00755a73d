"""`make theorem` cannot be fooled, and says what broke."""

import ast
import os
import re
import shutil
import subprocess
import sys

import pytest
from support import ROOT

from bwmj_ref.lemmas import lower_bound, statements
from proofs_check.theorem import audit, coq
from proofs_check.theorem.generated import COQ, translate

needs_coq = pytest.mark.skipif(not coq.is_usable(), reason="no tested version of Coq")
slow = pytest.mark.skipif(not os.environ.get("BWMJ_SOAK"), reason="only in `make soak`")


def test_every_theorem_is_in_the_manual():
    pages = ROOT / "docs" / "proofs"
    text = "".join((pages / page).read_text() for page in ("guarantees.md", "theorems.md"))
    assert [name for name in audit.THEOREMS if f"`{name.partition('.')[2]}`" not in text] == []


def test_every_named_lemma_has_a_theorem():
    names = [lemma.name.replace("-", "_") for lemma in (*statements.LEMMAS, lower_bound.LEMMA)]
    assert set(names) <= {theorem.partition(".")[2] for theorem in audit.THEOREMS}


@pytest.fixture
def copy(tmp_path):
    for package in ("bwmj_ref", "proofs_check"):
        shutil.copytree(ROOT / package, tmp_path / package, ignore=shutil.ignore_patterns("*.pyc"))
    return tmp_path


def make_theorem(root, *flags, **environment):
    command = [sys.executable, "-m", "proofs_check.theorem", *flags]
    ran = subprocess.run(
        command, cwd=root, env=os.environ | environment, capture_output=True, text=True
    )
    return ran.returncode, ran.stdout + ran.stderr


@pytest.mark.parametrize(("flags", "code"), [([], 2), (["--if-installed"], 0)])
def test_without_coq_one_line_says_so(copy, flags, code):
    line = f"The theorems were NOT checked, as Coq is missing: {coq.HOW_TO_INSTALL}.\n"
    assert make_theorem(copy, *flags, PATH=str(copy)) == (code, line)


@pytest.mark.parametrize(
    ("version", "flags", "code", "opening"),
    [
        (
            "9.0.0",
            ["--if-installed"],
            0,
            "The theorems were NOT checked: this Coq's version is 9.0.0",
        ),
        ("8.12.2", [], 1, "The theorems were NOT checked: this Coq's version is 8.12.2"),
        ("8.20.1", ["--if-installed"], 1, "✗ "),
    ],
)
def test_a_failure_says_first_if_the_version_is_untested(copy, version, flags, code, opening):
    for program in ("coqc", "coqdep", "coqchk"):
        (copy / program).write_text(
            f"#!/bin/sh\necho The Coq Proof Assistant, version {version}; exit 1"
        )
        (copy / program).chmod(0o755)
    ended, said = make_theorem(copy, *flags, PATH=str(copy))
    assert (ended, said[: len(opening)]) == (code, opening)


def vary(root, *flags):
    patch = ROOT / "examples" / "variants" / "breadth-first.diff"
    subprocess.run(["git", "apply", *flags, patch], cwd=root, check=True)


def test_the_guides_variant_still_applies(copy):
    vary(copy)
    assert translate(copy).text() != translate().text()


@needs_coq
@slow
def test_a_variant_is_proved_by_its_one_change_to_the_proofs(copy):
    vary(copy, "--include", "*.py")
    assert make_theorem(copy)[0] == 1
    vary(copy, "--include", "*.v")
    code, said = make_theorem(copy)
    assert code == 0, said


@needs_coq
def test_a_failure_shows_the_goal_and_the_specification(copy):
    source = copy / "bwmj_ref" / "rji_os" / "optimistic_shrink.py"
    source.write_text(source.read_text().replace("- 2 * resolution", "- 3 * resolution"))
    code, said = make_theorem(copy, "--only", "Specifications.v")
    assert code == 1
    assert "✗ shrink_wide_spec fails" in said
    assert re.search(r"specifies .*, at \S+/statements/Rule.v:\d+\n", said), said
    assert re.search(r"(?s)the goal before that step:.*3 \* .* =====", said)


def append(root, module, lines):
    with (root / "bwmj_ref" / f"{module}.py").open("a") as file:
        file.write(f"\n{lines}\n")


def problems_in(root, call):
    opening = "from proofs_check.theorem import assumptions, generated, running"
    command = [sys.executable, "-c", f"{opening}; print(*{call}, sep='\\n', end='')"]
    return subprocess.check_output(command, cwd=root, text=True)


PLUS = "bwmj_ref.learners.zoom_plus"
SWAPS = {
    "a constant": ("learners/zoom_plus", "_TUNED = (LONG_SPAN := 10**9)", "LONG_SPAN is no longer"),
    "a built-in": ("learners/zoom_plus", "_ = globals().update(min=max)", "no longer builtins.min"),
    "an import": ("learners/zoom_plus", "_A = (upper_root := lower_root)", f"upper_root in {PLUS}"),
    "a function": ("cli/run", f"import {PLUS} as z; z.rounded = lambda m: m", "rounded is not the"),
    "a wrapper": (
        "cli/run",
        f"import functools, {PLUS} as z; z.pooled = functools.partial(z.pooled)",
        "pooled is not the",
    ),
    "the command": (
        "__main__",
        f"import {PLUS} as z; z.confidence_bounds = abs",
        "confidence_bounds is not the",
    ),
    "everyone's built-in": (
        "cli/run",
        "import builtins; builtins.abs = lambda x: x.__abs__()",
        "no longer builtins.abs",
    ),
    "a default": (
        "lemmas/ledger",
        "from bwmj_ref.rji_os.find_jumps import Call\n"
        "_ = setattr(Call.__new__, '__defaults__', (0, 0))",
        "Call no longer has the fields",
    ),
}


def test_what_an_import_replaces_is_noticed(copy):
    call = "running.problems(generated.translate(), 'bwmj_ref')"
    assert problems_in(copy, call) == ""
    for module, lines, _ in SWAPS.values():
        append(copy, module, lines)
    found = problems_in(copy, call)
    assert [name for name, (_, _, expected) in SWAPS.items() if expected not in found] == []


@pytest.mark.parametrize(
    ("module", "before", "after", "broken"),
    [
        ("model/logarithm", "context.ln", "context.log10", "bracket_narrows"),
        ("model/logarithm", "prec=digits", "prec=min(digits, 40)", "bracket_narrows"),
        ("model/numbers", "int(-(-exact.numerator", "int((exact.numerator", "arithmetic_is_exact"),
        ("model/numbers", "exact = mpq(value)", "exact = mpq(value) - mpq(1, 10**9)", "arithmetic"),
        ("learners/confidence", "ratio(log(", "ratio(1e-11 + log(", "log_is_close"),
        ("learners/confidence", "upper(float(mean), ", "upper(float(mean), 1 / 9 * ", "roots_are"),
    ],
)
def test_a_primitive_is_held_to_what_is_assumed_of_it(copy, module, before, after, broken):
    source = copy / "bwmj_ref" / f"{module}.py"
    source.write_text(source.read_text().replace(before, after))
    assert f"the theorems assume {broken}" in problems_in(copy, "assumptions.problems()")


@needs_coq
@slow
def test_a_decoy_with_the_name_of_a_claim_does_not_stand_in_for_it(copy):
    package = copy / "bwmj_ref"
    source = (package / "lemmas" / "claims.py").read_text()
    (package / "applications" / "claims.py").write_text(source)
    head = source[: source.index("    halvings = max(halvings_of(horizon)")]
    head = head.replace(
        "from bwmj_ref", "from bwmj_ref.applications import claims\nfrom bwmj_ref", 1
    )
    tail = "    return claims.regret_bound(horizon, size) / 1000000\n"
    (package / "lemmas" / "claims.py").write_text(head + tail)
    code, said = make_theorem(copy)
    assert (code, said.count("✗"), "cannot translate" in said) == (1, 1, False), said


CLAUSES = [
    ("1 < batch", "1 <= batch", "tuning.batch > 1", "tuning.batch >= 1"),
    ("0 < narrow", "-1000 < narrow", "narrow > 0", "narrow > -1000"),
    (
        "1 <= batch * narrow",
        "0.99 <= batch * narrow",
        "* narrow >= 1",
        "* narrow >= ratio(99, 100)",
    ),
    ("1 < wide", "-1000 < wide", "wide > 1", "wide > -1000"),
    ("1 <= batch * (wide", "0.99 <= batch * (wide", "- 1) >= 1", "- 1) >= ratio(99, 100)"),
]


@needs_coq
@slow
@pytest.mark.parametrize("clause", CLAUSES, ids=lambda clause: clause[1])
def test_no_clause_of_the_condition_can_be_weakened(copy, clause):
    """It is weakened in both languages, so that what fails is the theorem, and not their match."""
    statement = copy / COQ.relative_to(ROOT) / "statements" / "FamilyStatements.v"
    source = copy / "bwmj_ref" / "lemmas" / "family.py"
    for file, (before, after) in zip((statement, source), (clause[:2], clause[2:]), strict=True):
        assert file.read_text().count(before) == 1
        text = file.read_text().replace(before, after)
        file.write_text(text.replace("import Number", "import Number, ratio"))
    code, said = make_theorem(copy, "--only", "BatchLength.v")
    assert (code, "✗ covered_suits fails" in said) == (1, True), said


@needs_coq
@slow
def test_a_statement_cannot_see_a_python_name_that_is_not_listed(copy):
    append(copy, "rji_os/epochs", "def sqrt(x: Number) -> Number:\n    return 1000000 * x")
    with (copy / COQ.relative_to(ROOT) / "statements" / "Model.v").open("a") as file:
        file.write("Goal sqrt = Coq.Reals.R_sqrt.sqrt. reflexivity. Qed.")
    code, said = make_theorem(copy, "--only", "Model.v")
    assert (code, "The Python has changed" in said) == (0, True), said


WEAKENED = {
    "optimum_survives": ("lemmas/claims", r"return max\(live.left.*", "return 0, 0"),
    "optimum_estimate": (
        "lemmas/claims",
        "shortfall - resolution",
        "shortfall - 1000 * resolution",
    ),
    "_joined": ("applications/principal_agent", "while regions is", "if regions is"),
    "pooled": (
        "learners/zoom_plus",
        r"Interval\(cell.right, cell.right \+ span \* width\)",
        "Interval(cell.right, cell.right - span * width)",
    ),
    "confidence_bounds": (
        "learners/zoom_plus",
        r"lower_root\(mean, allowed\)",
        "lower_root(pooled(cell, own, pool)[0].total / pooled(cell, own, pool)[0].rounds, allowed)",
    ),
    "rounded": ("learners/zoom_plus", "rounds >> dropped <<", "-(-rounds >> dropped) <<"),
}


@needs_coq
@slow
@pytest.mark.parametrize("function", WEAKENED)
def test_a_weakened_claim_a_wrong_envelope_or_a_wrong_bound_fails(copy, function):
    module, before, after = WEAKENED[function]
    source = copy / "bwmj_ref" / f"{module}.py"
    source.write_text(re.sub(before, after, source.read_text()))
    code, said = make_theorem(copy)
    assert (code, f"Python    {function}, at bwmj_ref/{module}.py" in said) == (1, True), said


# A slice is refused, so the two faults that need one are also written with a loop.
_FIRST_64 = """def first_64(items: Sequence[{0}]) -> list[{0}]:
    kept: list[{0}] = []
    count = 0
    for item in items:
        count += 1
        if count <= 64:
            kept.append(item)
    return kept


"""
FAULTS = {
    "halved-estimates": ("learner", "total / batch", "total / batch / 2", "observe"),
    "fixed-batch": ("learner", r"horizon, state.epoch.number", "horizon, 1", "_beginning"),
    "coarse-resolution": ("learner", r"ratio\(1, horizon\)", "ratio(1000, horizon)", "rji_os"),
    "sliced-survivors": ("epochs", r"is not None\]", "is not None][:64]", None),
    "sliced-leaves": ("epochs", "in leaves:", "in leaves[:64]:", None),
    "64-survivors": (
        "epochs",
        r"(?s)(def conclude.*)(\[kept for .*? None\])",
        _FIRST_64.format("Interval") + r"\1first_64(\2)",
        "conclude",
    ),
    "64-leaves": (
        "epochs",
        r"(?s)(def conclude.*)in leaves:",
        _FIRST_64.format("Leaf") + r"\1in first_64(leaves):",
        "conclude",
    ),
}


@pytest.mark.parametrize(
    "name", [pytest.param(x, marks=[needs_coq, slow] if FAULTS[x][-1] else []) for x in FAULTS]
)
def test_a_planted_fault_fails_and_is_named(copy, name):
    module, before, after, function = FAULTS[name]
    source = copy / "bwmj_ref" / "rji_os" / f"{module}.py"
    source.write_text(re.sub(before, after, source.read_text()))
    code, said = make_theorem(copy)
    assert code == 1
    if function is None:
        assert re.match(rf"✗ cannot translate bwmj_ref/rji_os/{module}.py:\d+: .*\[:64\]", said)
    else:
        assert re.search(rf"Python +{function}, at bwmj_ref/rji_os/{module}.py:\d+\n", said)
        assert re.search(r"theorems .*\bshipped_upper_bound\b", said)


@needs_coq
@slow
def test_renaming_every_local_breaks_nothing(copy):
    for file in {function.module.file for function in translate().functions.values()}:
        tree = ast.parse((copy / file).read_text())
        for function in (node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef)):
            names = [node for node in ast.walk(function) if isinstance(node, ast.Name)]
            stored = [name.id for name in names if isinstance(name.ctx, ast.Store)]
            stored = [
                name for name in stored if name not in ("_", *(a.arg for a in function.args.args))
            ]
            for key in (node for node in ast.walk(function) if isinstance(node, ast.Lambda)):
                stored.append(item := key.args.args[0].arg)
                key.args.args[0].arg = f"the_{item[::-1]}"
            for name in names:  # Reversed, so that their alphabetical order changes too.
                name.id = f"the_{name.id[::-1]}" if name.id in stored else name.id
        (copy / file).write_text(ast.unparse(tree))
    code, said = make_theorem(copy)
    assert (code, "The Python has changed" in said) == (0, True), said


HONEST = {
    "Statements": "Definition grows := forall k, k > 0 -> k + k > k.",
    "Proofs": "Theorem grows_holds : grows. Proof. unfold grows. lia. Qed.",
    "Examples": "Example grows_applies : can_be_met grows. Proof. exists 1, (le_n 1). easy. Qed.",
}
CHEATS = {
    "honest": ({}, None),
    "a missing theorem": ({"Proofs": ""}, "no grows_holds proves the statement grows"),
    "a weaker theorem": (
        {"Proofs": "Definition grows := True. Theorem grows_holds : grows. Proof. easy. Qed."},
        "no grows_holds proves the statement grows",
    ),
    "an unlisted statement": (
        {"Statements": HONEST["Statements"] + "\nDefinition other := forall k, k = 0."},
        "other is in Statements.v, but not in the list",
    ),
    "a whole module in scope": (
        {"Statements": "Module lemmas. End lemmas. Export lemmas. " + HONEST["Statements"]},
        "Statements.v imports lemmas, so a Python name could hide another",
    ),
    "an example that skips a hypothesis": (
        {"Examples": "Example grows_applies : exists k : nat, True. Proof. now exists 0. Qed."},
        "no grows_applies meets the hypotheses of grows",
    ),
    "an admitted theorem": (
        {"Proofs": "Theorem grows_holds : grows. Admitted."},
        "the theorems assume grows_holds",
    ),
    "an admitted lemma that nothing uses": (
        {"Proofs": HONEST["Proofs"] + " Lemma spare : False. Admitted."},
        "Proofs.spare is admitted",
    ),
    "an axiom from the library": (
        {
            "Proofs": "From Coq Require Import ProofIrrelevance. Theorem grows_holds : grows. "
            "Proof. pose (proof_irrelevance True). unfold grows. lia. Qed."
        },
        "the theorems assume ProofIrrelevance.proof_irrelevance",
    ),
    "a check turned off": (
        {"Proofs": HONEST["Proofs"] + " Unset Guard Checking. Fixpoint f (k : nat) : nat := f k."},
        "Proofs.f is admitted, assumed, or exempt",
    ),
}
_QUICK = ("honest", "a weaker theorem", "an admitted lemma that nothing uses")


@needs_coq
@pytest.mark.parametrize(
    "name", [name if name in _QUICK else pytest.param(name, marks=slow) for name in CHEATS]
)
def test_the_audit_sees_through(tmp_path, monkeypatch, name):
    changes, expected = CHEATS[name]
    real = (COQ / "Examples.v").read_text(encoding="utf-8")
    tactics = real[real.index("Ltac without_conclusion") : real.index("(* Gives the next")]
    openings = {
        "Statements": "",
        "Proofs": "From Coq Require Import Lia. From Bwmj Require Import Statements.",
        "Examples": f"From Bwmj Require Import Statements. {tactics}",
    }
    for module, text in (HONEST | changes).items():
        (tmp_path / f"{module}.v").write_text(f"{openings[module]}\n{text}\n", encoding="utf-8")
    coq.compile_all(tmp_path)
    monkeypatch.setattr(audit, "AXIOMS", set())
    found = list(audit.problems(tmp_path, list(HONEST), ["Statements.grows"]))
    assert any(expected in problem for problem in found) if expected else found == [], found
