"""`make theorem`: translate the source as it stands, and check the theorems about it."""

import sys
from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from tempfile import TemporaryDirectory
from time import monotonic
from typing import NoReturn

import click

from bwmj_ref.model.console import escape_what_cannot_be_printed
from proofs_check.theorem import audit, blame, coq
from proofs_check.theorem.generated import COQ, GENERATED, translate
from proofs_check.theorem.translator.program import Program
from proofs_check.theorem.translator.sources import Refusal


class Failed(Exception):
    """The lines that say why the theorems are not proved."""


@click.command()
@click.option(
    "--if-installed",
    is_flag=True,
    help="Without Coq, or on a failure with an untested version, say so and exit with 0.",
)
@click.option(
    "--only",
    type=click.Choice(sorted(file.name for file in COQ.rglob("*.v"))),
    metavar="FILE.v",
    help="Check just this file and those that it rests on, while you mend a proof.",
)
def main(if_installed: bool, only: str | None) -> None:
    escape_what_cannot_be_printed()
    began = monotonic()
    try:
        program = translate()
        text = program.text()
    except Refusal as refusal:
        sys.exit(f"✗ cannot translate {refusal}")
    if not GENERATED.exists() or GENERATED.read_text(encoding="utf-8") != text:
        GENERATED.write_text(text, encoding="utf-8")
        click.echo(f"The Python has changed: commit the new {GENERATED.name} with it.")
    if not coq.is_installed():
        click.echo(f"The theorems were NOT checked, as Coq is missing: {coq.HOW_TO_INSTALL}.")
        sys.exit(0 if if_installed else 2)
    passed = [f"{len(program.functions)} Python functions are translated"]
    try:
        with TemporaryDirectory() as scratch:
            passed += _check(program, Path(scratch), only)
    except Failed as failure:
        _fail(str(failure), if_installed)
    click.echo("\n".join(f"✓ {line}" for line in passed))
    if only:
        click.echo("The other files, the replay and the audit were NOT checked.")
        return
    click.echo(
        f"{len(audit.THEOREMS)} theorems hold, in {monotonic() - began:.0f} s. They leave out "
        "`zoom`. docs/proofs/guarantees.md has what is trusted."
    )


def _fail(why: str, if_installed: bool) -> NoReturn:
    if (version := coq.untested_version()) is None:
        sys.exit(why)
    tested = " to ".join("{}.{}".format(*each) for each in (coq.OLDEST, coq.NEWEST))
    click.echo(
        f"The theorems were NOT checked: this Coq's version is {version}, and the proofs are "
        f"written for {tested}. That may be the only cause of this failure:\n{why}"
    )
    sys.exit(0 if if_installed else 1)


def _check(program: Program, folder: Path, only: str | None) -> Iterator[str]:
    """Yields what has passed."""
    modules = coq.gather(COQ, folder)
    try:
        coq.compile_all(folder, only)
    except coq.Rejected as error:
        raise Failed("✗ " + "\n".join(blame.explain(error, folder, program))) from None
    yield f"Coq accepts {only or 'the proofs'}"
    if only:
        return

    # Imported only now, since these run the Python, which the proofs have just shown to end.
    from proofs_check.theorem import assumptions, running
    from proofs_check.theorem.replay import Replay
    from proofs_check.theorem.script import script

    with ThreadPoolExecutor() as pool:
        audited = pool.submit(lambda: list(audit.problems(folder, modules)))
        yield _unless(running.problems(program, "bwmj_ref"), "the code that runs is that code")
        yield _unless(
            assumptions.problems(),
            f"the logarithms and roots meet what is assumed of them on {assumptions.CALLS:,} calls",
        )
        replay = Replay(program, script)
        yield _unless(
            replay.problems(folder),
            f"the translation replays {len(replay.calls)} Python calls, which take every branch",
        )
        yield _unless(
            audited.result(),
            "each theorem is proved as stated and has an example, coqchk agrees, nothing is "
            "admitted, and the axioms are those of the reals",
        )


def _unless(problems: Iterable[str], passed: str) -> str:
    if lines := [f"✗ {problem}" for problem in problems]:
        raise Failed("\n".join(lines))
    return passed


if __name__ == "__main__":
    main()
