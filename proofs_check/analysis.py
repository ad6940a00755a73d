"""Runs one statement down every path, and keeps an input for each thing that it finds."""

from dataclasses import dataclass, field

from bwmj_ref.model.numbers import Number
from bwmj_ref.symbolic.solver import Abandoned, EngineSignal, paths
from bwmj_ref.symbolic.statement import Statement

CONFIRMED = "Confirmed over all paths"


@dataclass
class Analysis:
    """`witnesses` has an input for each conclusion that was reached."""

    verdict: str = CONFIRMED
    paths: int = 0
    failed: str | None = None
    counterexample: dict[str, Number] = field(default_factory=dict)
    witnesses: dict[str, dict[str, Number]] = field(default_factory=dict)


def analyse(statement: Statement, twin: str | None, timeout: float) -> Analysis:
    """`timeout` is in seconds of CPU time."""
    analysis = Analysis()
    try:
        for path in paths(timeout, twin):
            analysis.failed = path.run(statement)
            analysis.paths += 1
            if analysis.failed is not None:
                analysis.verdict, analysis.counterexample = "Refuted", path.values()
                break
            if news := path.reached - analysis.witnesses.keys():
                analysis.witnesses |= dict.fromkeys(news, path.values())
    except Abandoned as reason:
        analysis.failed, analysis.verdict = None, f"Not confirmed: {reason}"
    except (Exception, EngineSignal) as error:
        analysis.failed, analysis.verdict = None, f"Not confirmed: a path raised {error!r}"
    return analysis
