from collections.abc import Callable

from z3 import Solver

_make_z3_solver: Callable[[], Solver]
