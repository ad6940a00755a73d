"""Holds each obligation to three things: confirmed, witnessed, and its twins refuted."""

import shlex
from collections.abc import Iterator, Mapping
from time import process_time
from typing import NamedTuple

from bwmj_ref.model.numbers import Number
from proofs_check.analysis import CONFIRMED, analyse
from proofs_check.conclusions import Unreadable, conclusions
from proofs_check.obligation import Obligation, replay

TIMEOUT = 200.0  # Seconds of CPU time, for a proof and for each twin.
SLOW_TIMEOUT = 2000.0


class Outcome(NamedTuple):
    name: str
    paths: int
    seconds: float
    problems: list[str]
    refutations: list[str]


def replay_command(name: str, twin: str | None, values: Mapping[str, Number]) -> str:
    flags = [] if twin is None else ["--twin", twin]
    pairs = [f"{key}={value}" for key, value in values.items()]
    return shlex.join(["python", "-m", "proofs_check", "replay", name, *flags, *pairs])


def examine(each: Obligation, timeout: float | None = None) -> Outcome:
    began, timeout = process_time(), timeout or (SLOW_TIMEOUT if each.slow else TIMEOUT)
    proof = analyse(each.body, None, timeout)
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
            found = analyse(each.body, twin, timeout)
            if found.failed is None:
                problems.append(f"the twin '{twin}' was not refuted: {found.verdict}")
            elif replay(each.body, found.counterexample, twin)[0] != found.failed:
                problems.append(f"the counterexample to the twin '{twin}' does not replay")
            else:
                refutations.append(replay_command(each.name, twin, found.counterexample))
    return Outcome(each.name, proof.paths, process_time() - began, problems, refutations)


def _unwitnessed(each: Obligation, witnesses: Mapping[str, Mapping[str, Number]]) -> Iterator[str]:
    if not witnesses:
        yield "its hypotheses cannot be met"
    try:
        written = conclusions(each.body)
    except Unreadable as reason:
        yield str(reason)
        return
    for conclusion in sorted(written - witnesses.keys()):
        yield f"no input reaches '{conclusion}'"
    for conclusion, values in witnesses.items():
        failed, reached = replay(each.body, values)
        if conclusion not in written:
            yield f"'{conclusion}' is required, but not in the source that was read"
        elif failed is not None or conclusion not in reached:
            yield f"the witness of '{conclusion}' does not replay"
