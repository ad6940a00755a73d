"""That the files compile proves little. This checks that they prove what they should."""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

from proofs_check.theorem import coq

# The list stands apart from the statements, so that a deleted theorem is missed.
_BY_FILE = {
    "Statements": """
        optimum_exists depth_bound clean_event
        leaf_is_flat no_needless_split optimum_survives optimum_estimate survivors_near_optimal
        call_count live_count play_gap regret_bound upper_bound upper_bound_closed_form
        finite_laws_qualify integrals_qualify uniform_law_qualifies
    """,
    "FamilyStatements": """
        paper_is_an_instance doubles_are_allowed family_lemmas sharper_lemmas
        family_upper_bound family_closed_form
    """,
    "MarketStatements": """
        posted_price_regret first_price_regret contract_regret bayesian_contract_regret
        lower_bound best_responses_exist
    """,
    "ShippedStatements": """
        never_fails shipped_obeys shipped_follows shipped_upper_bound shipped_family_bound
        claims_are_the_lemmas claimed_bound_is_the_least
        verify_has_the_condition verify_has_the_bound
    """,
    "ReductionStatements": """
        instances_are_valid posted_price_reduces first_price_reduces contract_reduces
        bayesian_contract_reduces jumps_reduce mirror_reduces shipped_lower_bound
    """,
    "ZoomPlusStatements": """
        zoom_plus_never_fails zoom_plus_upper_bound zoom_plus_regret
        zoom_plus_follows zoom_rule_upper_bound
        zoom_plus_posted_price zoom_plus_first_price zoom_plus_contract
    """,
    "ListedStatements": "listed_never_fails listed_regret listed_price_regret",
}
THEOREMS = tuple(f"{file}.{name}" for file, names in _BY_FILE.items() for name in names.split())

# The files that the statements rest on.
_DEFINITIONS = "Python", "Names", "Model", "Pseudocode", "Rule", "ZoomPlusRule"
_IMPORT = re.compile(r"(?s)(?:From (\w+) Require )?(?:Import|Export|Include) (.*?)\.\s")

# What Coq's standard library assumes to build the reals, and their exponential and logarithm.
AXIOMS = {
    "ClassicalDedekindReals.sig_forall_dec",
    "ClassicalDedekindReals.sig_not_dec",
    "Classical_Prop.classic",
    "FunctionalExtensionality.functional_extensionality_dep",
}


def problems(folder: Path, modules: list[str], theorems: Sequence[str] = THEOREMS) -> Iterator[str]:
    """`folder` holds the compiled `modules`."""
    for file in sorted(folder.glob("*Statements.v")):
        text = file.read_text(encoding="utf-8")
        for name in re.findall(r"^Definition (\w+) :=\s+(?:forall|exists)", text, re.MULTILINE):
            if f"{file.stem}.{name}" not in theorems:
                yield f"{name} is in {file.name}, but not in the list of theorems"
    yield from _names_in_scope(folder)
    yield from _unproved(folder, modules, theorems)
    yield from _rechecked(folder, modules)


def _names_in_scope(folder: Path) -> Iterator[str]:
    """A statement may see a translated name only if `Names.v` lists it."""
    files = [*folder.glob("*Statements.v"), *(folder / f"{name}.v" for name in _DEFINITIONS)]
    ours = {"Runtime", *(file.stem for file in files)}
    for file in sorted(filter(Path.exists, files)):
        code = re.sub(r"(?s)\(\*.*?\*\)", "", file.read_text(encoding="utf-8"))
        for library, names in _IMPORT.findall(code):
            is_listed = file.stem == "Names" and re.fullmatch(r"[\w.]+\([^()]*\)", names)
            if not (is_listed or library == "Coq" or (library and set(names.split()) <= ours)):
                yield f"{file.name} imports {names}, so a Python name could hide another"


def _unproved(folder: Path, modules: list[str], theorems: Sequence[str]) -> Iterator[str]:
    lines = {f"From Bwmj Require Import {' '.join(modules)}.": "the proofs do not load together"}
    statements = {theorem.partition(".")[2]: f"Bwmj.{theorem}" for theorem in theorems}
    for name, statement in statements.items():
        lines[f"Definition proof_of_{name} : {statement} := {name}_holds."] = (
            f"no {name}_holds proves the statement {name}"
        )
        lines[f"Definition example_of_{name} : can_be_met {statement} := {name}_applies."] = (
            f"no {name}_applies meets the hypotheses of {name}"
        )
    everything = ", ".join(f"proof_of_{name}, example_of_{name}" for name in statements)
    lines[f"Definition all := ({everything}). Print Assumptions all."] = "no axioms were listed"
    (folder / "Audit.v").write_text("\n".join(lines), encoding="utf-8")
    try:
        listing = coq.run(folder, "coqc", "Audit.v")
    except coq.Rejected as error:
        yield f"{list(lines.values())[(error.line or 1) - 1]}: {error}"
        return
    used = set(re.findall(r"^(\S+)", listing.partition("Axioms:\n")[2], re.MULTILINE))
    yield from (f"the theorems assume {name}" for name in sorted(used - AXIOMS))
    yield from (f"the axiom {name} is listed, but unused" for name in sorted(AXIOMS - used))


def _rechecked(folder: Path, modules: list[str]) -> Iterator[str]:
    """Coq's separate checker reads each compiled file again. It trusts Coq's own library."""
    targets = [word for module in modules for word in ("-norec", f"Bwmj.{module}")]
    try:
        summary = coq.run(folder, "coqchk", "-silent", "-o", *targets)
    except coq.Rejected as error:
        yield f"coqchk fails: {error}"
        return
    for name in sorted(set(re.findall(r"\bBwmj\.(\S+)", summary))):
        yield f"{name} is admitted, assumed, or exempt from one of Coq's checks"
