"""`make mutate`: do the proofs and the tests notice small changes? Both work on a scratch copy."""

import os
import re
import shutil
import subprocess
import sys
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import click
from cosmic_ray.work_db import use_db
from cosmic_ray.work_item import WorkerOutcome, WorkResult

from benchmarks.example_mutants import example
from benchmarks.page import ROOT, publish
from benchmarks.port_mutants import port
from proofs_check.theorem.generated import translate

_COSMIC_RAY = """
[cosmic-ray]
module-path = {modules}
test-command = "{check}"
timeout = 600
distributor.name = "local"
"""
_CONSTANT_OR_COMPARISON = "core/(NumberReplacer|ReplaceComparisonOperator)"

_PROVED_IN = {
    "lemmas/claims": "Claims.v RegretBound.v",
    "applications/principal_agent": "Envelope.v Contracts.v",
    "lemmas/family": "RegretBound.v",
    "applications/auctions": "Auctions.v",
    "applications/jumps": "Jumps.v",
    "applications/problem": "Reductions.v",
    "model/instance": "InstanceSpecifications.v",
}
_HARMLESS = 4  # The mutants that no theorem is about. docs/results.md lists them.


@contextmanager
def _scratch() -> Iterator[Path]:
    with TemporaryDirectory() as folder:
        ignored = shutil.ignore_patterns(".*", "__pycache__")
        yield shutil.copytree(ROOT, Path(folder, "copy"), ignore=ignored)


def _tool(folder: Path, *command: str) -> str:
    return subprocess.run(command, cwd=folder, check=True, stdout=subprocess.PIPE, text=True).stdout


def _cosmic_ray(modules: Iterable[str], check: str, wanted: Callable[[Any], object]) -> list[Any]:
    """The result of the check on each mutant that is wanted. Those that survive are printed."""
    paths = [f"bwmj_ref/{module}.py" for module in modules]
    with _scratch() as copy:
        (copy / "ray.toml").write_text(_COSMIC_RAY.format(modules=paths, check=check))
        _tool(copy, "cosmic-ray", "baseline", "ray.toml")
        _tool(copy, "cosmic-ray", "init", "ray.toml", "ray.sqlite")
        with use_db(copy / "ray.sqlite") as jobs:
            for job in jobs.pending_work_items:
                if not wanted(job.mutations[0]):
                    jobs.set_result(job.job_id, WorkResult(WorkerOutcome.SKIPPED))
        _tool(copy, "cr-filter-pragma", "ray.sqlite")
        _tool(copy, "cosmic-ray", "exec", "ray.toml", "ray.sqlite")
        with use_db(copy / "ray.sqlite") as jobs:
            results = [result for _, result in jobs.results if result.test_outcome]
    print(*(result.diff for result in results if not _is_killed(result)), sep="\n", flush=True)
    return results


def _is_killed(result: Any) -> bool:
    return bool(result.test_outcome == "killed")


def _of_rji_os(names: str, check: str) -> tuple[int, int]:
    """How many mutants there are of these modules, and how many fail the check."""
    results = _cosmic_ray(
        [f"rji_os/{name}" for name in names.split()],
        check,
        lambda mutant: re.match(_CONSTANT_OR_COMPARISON, mutant.operator_name),
    )
    return len(results), sum(map(_is_killed, results))


def proofs() -> tuple[str, bool]:
    made, killed = _of_rji_os(
        "find_jumps optimistic_shrink learner", "python -B -m proofs_check --fail-fast"
    )
    text = (
        f"Cosmic Ray changed one constant or comparison of Find-Jumps, Optimistic-Shrink or the "
        f"learner in {made} ways, and `make prove` failed on {killed}."
    )
    return text, killed >= made - 1 > 0  # One is in the sharing of estimates.


def _make_theorem(first: str) -> str:
    python = "python -B -m"
    both = f"{python} benchmarks.first_look {first} && {python} proofs_check.theorem"
    return f"sh -c 'exec 2>&1; {both}'"


def theorem() -> tuple[str, bool]:
    modules = "find_jumps optimistic_shrink batch_size epochs learner sharing tuning"
    made, killed = _of_rji_os(modules, _make_theorem("Specifications.v BatchSize.v"))
    text = (
        f"Cosmic Ray changed one constant or comparison anywhere in `rji_os` in {made} ways, and "
        f"`make theorem` failed on {killed}."
    )
    return text, killed >= made - 1 > 0  # `len(found) != 0` is the same as `len(found) > 0`.


def _translated_mutants(module: str) -> list[int]:
    """How many mutants the translated functions have, how many are refused, and how many pass."""
    nodes = [x.node for x in translate().functions.values() if x.module.file.match(f"{module}.py")]
    lines = {line for x in nodes for line in range(x.lineno, (x.end_lineno or 0) + 1)}
    check = _make_theorem(_PROVED_IN[module])
    results = _cosmic_ray([module], check, lambda mutant: mutant.start_pos[0] in lines)
    refused = sum("cannot translate" in result.output for result in results)
    killed = sum(map(_is_killed, results))
    return [len(results), refused, killed - refused, len(results) - killed]


def reductions() -> tuple[str, bool]:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        counts = list(pool.map(_translated_mutants, _PROVED_IN))
    total, refused, rejected, passed = map(sum, zip(*counts, strict=True))
    return (
        f"Of {total:,} mutants, the translator refused {refused}, Coq rejected {rejected}, "
        f"and {passed} passed.",
        passed <= _HARMLESS,
    )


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


RUNS = {run.__name__: run for run in (proofs, theorem, reductions, tests, example, port)}


@click.command()
@click.argument("names", nargs=-1, type=click.Choice(list(RUNS)))
def main(names: tuple[str, ...]) -> None:
    passed = True
    for name in names or RUNS:
        text, enough = RUNS[name]()
        publish(f"mutated-{name}", text)
        passed &= enough
    sys.exit(not passed)


if __name__ == "__main__":
    main()
