# The CrossHair internals that bwmj_ref/symbolic/solver.py uses, at the pinned version.
