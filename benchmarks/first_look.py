"""`python -m benchmarks.first_look FILE.v...` fails, in seconds, on most mutants that Coq rejects.

It joins these files and those that they rest on, so that Coq starts once, and it skips the proofs
of the others. What fails here fails `make theorem`, but a pass says nothing.
"""

import re
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from proofs_check.theorem import coq
from proofs_check.theorem.generated import COQ, GENERATED, translate
from proofs_check.theorem.translator.sources import Refusal


def _as_module(file: Path, with_proofs: bool) -> str:
    text = file.read_text(encoding="utf-8")
    if not with_proofs:
        text = re.sub(r"(?s)\bProof\.(?:(?!Defined\.).)*?\bQed\.", "Admitted.", text)
    text = re.sub(r"From Bwmj Require (?:(Export|Import)|[\w ]*\.)", r"\1", text)
    return f"Module {file.stem}.\n{text}\nEnd {file.stem}.\n"


def main(targets: list[str]) -> None:
    with TemporaryDirectory() as scratch:
        coq.gather(COQ, folder := Path(scratch))
        try:
            (folder / GENERATED.name).write_text(translate().text(), encoding="utf-8")
            files = [folder / name for name in coq.run(folder, "coqdep", "-sort", *targets).split()]
            joined = "".join(_as_module(file, file.name in targets) for file in files)
            (folder / "Joined.v").write_text(joined, encoding="utf-8")
            coq.run(folder, "coqc", "Joined.v")
        except Refusal as refusal:
            sys.exit(f"cannot translate {refusal}")
        except coq.Rejected as error:
            sys.exit(str(error))


if __name__ == "__main__":
    main(sys.argv[1:])
