# The CrossHair internals that proofs_check/solver.py uses, at the pinned version.
