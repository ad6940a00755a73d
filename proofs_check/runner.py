"""Holds each obligation to three things: confirmed, witnessed, and its twins refuted."""

import shlex
from collections.abc import Iterator, Mapping
from time import monotonic
from typing import NamedTuple

from gmpy2 import mpq

from proofs_check.obligation import REGISTRY, Obligation
from proofs_check.solver import CONFIRMED, TIMEOUT, analyse


class Outcome(NamedTuple):
    name: str
    paths: int
    seconds: float
    problems: list[str]
    refutations: list[str]


def _exact(values: Mapping[str, str]) -> dict[str, mpq]:
    return {name: mpq(value) for name, value in values.items()}


def replay_command(name: str, twin: str | None, values: Mapping[str, str]) -> str:
    flags = [] if twin is None else ["--twin", twin]
    pairs = [f"{key}={value}" for key, value in values.items()]
    return shlex.join(["python", "-m", "proofs_check", "replay", name, *flags, *pairs])


def examine(each: Obligation, timeout: float = TIMEOUT) -> Outcome:
    began = monotonic()
    proof = analyse(each, None, timeout)
    problems, refutations = [], []
    if proof.failed is not None:
        problems.append(
            f"'{proof.failed}' is false: {replay_command(each.name, None, proof.counterexample)}"
        )
    elif proof.verdict != CONFIRMED:
        problems.append(proof.verdict)
    else:
        problems += _unwitnessed(each, proof.witnesses)
        for twin in each.twins:
            found = analyse(each, twin, timeout)
            if found.failed is None:
                problems.append(f"the twin '{twin}' was not refuted: {found.verdict}")
            elif each.replay(_exact(found.counterexample), twin)[0] != found.failed:
                problems.append(f"the counterexample to the twin '{twin}' does not replay")
            else:
                refutations.append(replay_command(each.name, twin, found.counterexample))
    return Outcome(each.name, proof.paths, monotonic() - began, problems, refutations)


def examine_named(name: str) -> Outcome:
    return examine(REGISTRY[name])


def _unwitnessed(each: Obligation, witnesses: Mapping[str, Mapping[str, str]]) -> Iterator[str]:
    if not witnesses:
        yield "its hypotheses cannot be met"
    for conclusion in sorted(each.conclusions - witnesses.keys()):
        yield f"no input reaches '{conclusion}'"
    for conclusion, values in witnesses.items():
        failed, reached = each.replay(_exact(values), None)
        if failed is not None or conclusion not in reached:
            yield f"the witness of '{conclusion}' does not replay"
