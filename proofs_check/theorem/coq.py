"""Runs Coq's programs on a scratch copy of the proofs."""

import os
import re
import shutil
import subprocess
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from graphlib import TopologicalSorter
from pathlib import Path

LIBRARY = ("-Q", ".", "Bwmj")
HOW_TO_INSTALL = "on Debian or Ubuntu, run `apt-get install --no-install-recommends coq`"
OLDEST, NEWEST = (8, 16), (8, 20)  # The proofs are tested on these two versions.
# The slowest file takes seconds. This only ends a proof search that a change has made endless.
_TIME_LIMIT = 600
_HUGE_PAGES = {"GLIBC_TUNABLES": "glibc.malloc.hugetlb=1"}  # They make Coq start faster.
_PLACE = re.compile(r'^File "[^"]*", lines? (\d+)\S* characters (\d+).*\n(?=Error)', re.MULTILINE)


class Rejected(Exception):
    """Coq did not accept `file`. `line` is None where it named none, and `column` counts bytes."""

    def __init__(self, file: str, output: str) -> None:
        places = list(_PLACE.finditer(output))
        super().__init__((output[places[-1].end() :] if places else output).strip())
        self.file, self.output = file, output
        self.line = int(places[-1][1]) if places else None
        self.column = int(places[-1][2]) if places else 0


def is_installed() -> bool:
    return all(map(shutil.which, ("coqc", "coqdep", "coqchk")))


def untested_version() -> str | None:
    """The installed version, if it is outside the tested range."""
    said = subprocess.run(["coqc", "--version"], capture_output=True, encoding="utf-8").stdout
    if found := re.search(r"version ((\d+)\.(\d+)\S*)", said):
        return None if OLDEST <= (int(found[2]), int(found[3])) <= NEWEST else found[1]
    return "unknown"


def is_usable() -> bool:
    return is_installed() and untested_version() is None


def gather(source: Path, folder: Path) -> list[str]:
    """Copies the proofs side by side, without anything compiled. Returns their modules' names."""
    files = sorted(source.rglob("*.v"))
    for file in files:
        with (folder / file.name).open("xb") as copy:
            copy.write(file.read_bytes())
    return [file.stem for file in files]


def run(folder: Path, program: str, *arguments: str) -> str:
    """The last argument is what gets the blame."""
    try:
        ran = subprocess.run(
            [program, *LIBRARY, *arguments],
            cwd=folder,
            env=_HUGE_PAGES | os.environ,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            encoding="utf-8",
            timeout=_TIME_LIMIT,
        )
    except subprocess.TimeoutExpired:
        raise Rejected(arguments[-1], f"{program} took over {_TIME_LIMIT} s") from None
    if ran.returncode != 0:
        raise Rejected(arguments[-1], ran.stdout or f"{program} ended with code {ran.returncode}")
    return ran.stdout


def _imports(folder: Path) -> dict[str, list[str]]:
    """Each file, with those that it requires."""
    rules = run(folder, "coqdep", *sorted(file.name for file in folder.glob("*.v")))
    return {
        f"{name}.v": [f"{needed}.v" for needed in re.findall(r"(\w+)\.vo\b", needs)]
        for name, needs in re.findall(r"^(?:\./)?(\w+)\.vo .*?:(.*)", rules, re.MULTILINE)
    }


def compile_all(folder: Path, only: str | None = None) -> None:
    """On every core. The first failure ends it, once the files that are under way are done.

    With `only`, it compiles that file and those that it rests on.
    """
    imports = _imports(folder)
    wanted = {only} if only else set(imports)
    while more := {needed for file in wanted for needed in imports[file]} - wanted:
        wanted |= more
    order = TopologicalSorter({file: needs for file, needs in imports.items() if file in wanted})
    order.prepare()
    running: dict[Future[str], str] = {}
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        try:
            while order.is_active():
                running |= {pool.submit(run, folder, "coqc", f): f for f in order.get_ready()}
                for finished in wait(running, return_when=FIRST_COMPLETED).done:
                    finished.result()
                    order.done(running.pop(finished))
        finally:
            pool.shutdown(cancel_futures=True)
