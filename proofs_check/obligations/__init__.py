"""Importing this package registers every obligation."""

from proofs_check.obligations import (
    counting,
    glue,
    hard_pair,
    learner,
    reductions,
    regret,
    searching,
    shrinking,
    zoom,
)

__all__ = [
    "counting",
    "glue",
    "hard_pair",
    "learner",
    "reductions",
    "regret",
    "searching",
    "shrinking",
    "zoom",
]
