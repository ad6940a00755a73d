"""`make mutate`: do the proofs and the tests notice small changes? Both work on a scratch copy."""

import re
import shutil
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import click

from benchmarks.page import ROOT, publish

_COSMIC_RAY = """
[cosmic-ray]
module-path = ["bwmj_ref/rji_os/find_jumps.py", "bwmj_ref/rji_os/optimistic_shrink.py",
               "bwmj_ref/rji_os/batch_size.py"]
test-command = "python -B -m proofs_check --fail-fast"
timeout = 600
distributor.name = "local"
filters.operators-filter.exclude-operators = ["core/(?!NumberReplacer|ReplaceComparisonOperator)"]
"""


@contextmanager
def _scratch() -> Iterator[Path]:
    with TemporaryDirectory() as folder:
        ignored = shutil.ignore_patterns(".*", "__pycache__")
        yield shutil.copytree(ROOT, Path(folder, "copy"), ignore=ignored)


def _tool(folder: Path, *command: str) -> str:
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout


def proofs() -> tuple[str, bool]:
    with _scratch() as copy:
        (copy / "ray.toml").write_text(_COSMIC_RAY)
        _tool(copy, "cosmic-ray", "baseline", "ray.toml")
        _tool(copy, "cosmic-ray", "init", "ray.toml", "ray.sqlite")
        _tool(copy, "cr-filter-operators", "ray.sqlite", "ray.toml")
        _tool(copy, "cr-filter-pragma", "ray.sqlite")
        _tool(copy, "cosmic-ray", "exec", "ray.toml", "ray.sqlite")
        outcomes = Counter(
            re.findall(r'"test_outcome": "(\w+)"', _tool(copy, "cosmic-ray", "dump", "ray.sqlite"))
        )
        print(_tool(copy, "cr-report", "--surviving-only", "--show-diff", "ray.sqlite"))
    text = (
        f"Cosmic Ray changed one constant or comparison of Find-Jumps or Optimistic-Shrink in "
        f"{outcomes.total()} ways, and `make prove` failed on {outcomes['killed']}."
    )
    return text, outcomes["killed"] == outcomes.total() > 0


def tests() -> tuple[str, bool]:
    with _scratch() as copy:
        _tool(copy, "mutmut", "run")
        results = re.findall(r"(\S+): (.+)", _tool(copy, "mutmut", "results", "--all", "true"))
        for name, outcome in results:
            if outcome not in ("killed", "timeout"):
                print(_tool(copy, "mutmut", "show", name))
    outcomes = Counter(outcome for _, outcome in results)
    caught = outcomes["killed"] + outcomes["timeout"]
    text = (
        f"The tests catch {caught} of mutmut's {len(results)} mutants of `rji_os` and `lemmas` "
        f"({caught / len(results):.1%}), {outcomes['timeout']} of them by a time-out."
    )
    return text, caught >= 0.95 * len(results)


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(["proofs", "tests"]))
def main(names: tuple[str, ...]) -> None:
    passed = True
    for name in names or ("proofs", "tests"):
        text, enough = proofs() if name == "proofs" else tests()
        publish(f"mutated-{name}", text)
        passed &= enough
    sys.exit(not passed)


if __name__ == "__main__":
    main()
