from enum import Enum

class AnalysisKind(Enum):
    PEP316 = ...

class AnalysisOptionSet:
    def __init__(
        self,
        *,
        analysis_kind: list[AnalysisKind],
        per_condition_timeout: float,
        per_path_timeout: float,
        max_uninteresting_iterations: int,
        report_all: bool,
    ) -> None: ...
