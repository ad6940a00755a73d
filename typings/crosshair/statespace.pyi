from enum import Enum

from crosshair.smt import ExprRef, Model

class MessageType(Enum):
    CONFIRMED = ...
    CANNOT_CONFIRM = ...

class AnalysisMessage:
    state: MessageType
    message: str

class StateSpace:
    def choose_possible(self, expr: ExprRef) -> bool: ...
    def witness(self) -> Model | None: ...

def context_statespace() -> StateSpace: ...
