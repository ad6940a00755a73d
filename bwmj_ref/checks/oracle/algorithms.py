"""The algorithms that the oracle judges, and the words in which it reports on each."""

from typing import Literal, NamedTuple, TypeAlias, get_args

from bwmj_ref.checks.oracle.branches import BRANCHES
from bwmj_ref.model.errors import InputError
from bwmj_ref.model.parsing import parse_choice

Level: TypeAlias = Literal["exact", "steps", "lemmas"]
AlgorithmName: TypeAlias = Literal["rji-os", "zoom-plus"]
LEVELS = get_args(Level)


class Algorithm(NamedTuple):
    """A run goes through numbered `stage`s, and cuts [0, 1] into `parts`."""

    name: str
    levels: tuple[str, ...]
    branches: tuple[str, ...]
    stage: str
    parts: tuple[str, str]  # One of them, and several.


RJI_OS = Algorithm("rji-os", LEVELS, BRANCHES, "epoch", ("leaf", "leaves"))
ZOOM_PLUS = Algorithm(
    "zoom-plus",
    ("steps",),
    (
        *("same-cell", "other-cell"),  # Which has the largest index.
        *("halve", "halve-crossed", "too-noisy", "too-narrow"),  # The test for halving.
        *("lower-raised", "lower-kept"),
        *("upper-from-own", "upper-from-short", "upper-from-long", "upper-kept"),
        "least-level",
    ),
    "block",
    ("cell", "cells"),
)
ALGORITHMS = {algorithm.name: algorithm for algorithm in (RJI_OS, ZOOM_PLUS)}


def parse_algorithm(name: str, level: str) -> Algorithm:
    algorithm = ALGORITHMS[parse_choice(name, "algorithm", ALGORITHMS)]
    if parse_choice(level, "level", LEVELS) not in algorithm.levels:
        raise InputError(f"level: {name} is judged only at level {', '.join(algorithm.levels)}")
    return algorithm
