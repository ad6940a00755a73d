"""Which Python the theorems are about, and the committed file that holds its translation."""

from pathlib import Path

from proofs_check.theorem.translator.program import Program

ROOT = Path(__file__).parents[2]
COQ = Path(__file__).parent / "coq"
GENERATED = COQ / "code" / "Generated.v"

# Whatever these use is translated too.
_BESIDE_RJI_OS = (
    "bwmj_ref.lemmas.claims",
    "bwmj_ref.lemmas.family",
    "bwmj_ref.model.actions.ONE_MINUS_ALPHA",
    "bwmj_ref.applications.hard_pair.hard_pair",
    "bwmj_ref.applications.hard_pair.hard_pieces",
    "bwmj_ref.applications.auctions",
    "bwmj_ref.applications.principal_agent",
    "bwmj_ref.applications.jumps",
    "bwmj_ref.applications.listed",
    "bwmj_ref.applications.problem.Units",
    *(f"bwmj_ref.model.instance.Instance.{name}" for name in ("size", "optimum", "reward")),
    *(f"bwmj_ref.learners.zoom_plus.{name}" for name in ("zoom_plus", "ZoomPlus")),
    *(f"bwmj_ref.lemmas.zoom_plus_claims.{name}" for name in ("is_near", "regret_bound")),
    "bwmj_ref.lemmas.zoom_claims.guards",
)


def translate(root: Path = ROOT) -> Program:
    program = Program(root)
    for file in sorted((root / "bwmj_ref" / "rji_os").glob("[!_]*.py")):
        program.include(f"bwmj_ref.rji_os.{file.stem}")
    for path in _BESIDE_RJI_OS:
        program.include(path)
    return program
