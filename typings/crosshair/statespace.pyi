from enum import Enum

from crosshair.smt import ExprRef, Model, Solver

class VerificationStatus(Enum):
    CONFIRMED = ...

class CallAnalysis:
    def __init__(self, verification_status: VerificationStatus) -> None: ...

class AbstractPathingOracle: ...
class NodeStem: ...

class WorstResultNode:
    forced_path: bool | None

class RootNode:
    pathing_oracle: AbstractPathingOracle

class StateSpace:
    solver: Solver
    choices_made: list[WorstResultNode]
    _search_position: object
    def __init__(
        self, execution_deadline: float, model_check_timeout: float, search_root: RootNode
    ) -> None: ...
    def choose_possible(self, expr: ExprRef, probability_true: float | None) -> bool: ...
    def witness(self, *exprs: ExprRef) -> Model | None: ...
    def bubble_status(self, analysis: CallAnalysis) -> tuple[CallAnalysis | None, bool]: ...

def prefer_true(value: object) -> bool: ...
