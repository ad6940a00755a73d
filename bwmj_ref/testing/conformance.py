"""The oracle's suite, for a learner in the same process."""

import sys
from collections.abc import Collection
from os import PathLike
from pathlib import Path

from bwmj_ref.checks.drivers.driver import Driver
from bwmj_ref.checks.drivers.in_process import Factory, InProcess
from bwmj_ref.checks.drivers.own_loop import Learn, OwnLoop
from bwmj_ref.checks.oracle.algorithms import AlgorithmName, Level
from bwmj_ref.checks.oracle.cases.suite import DEFAULT_HORIZON
from bwmj_ref.checks.oracle.conform import MAX_EXPLORE, ConformOptions, conform
from bwmj_ref.checks.oracle.reports import ConformReport, as_json, as_text
from bwmj_ref.model.errors import InputError, quoted
from bwmj_ref.model.parsing import Numeric, parse_horizon, parse_seed, parse_whole


def assert_conforms(
    factory: Factory,
    *,
    level: Level = "steps",
    max_horizon: Numeric = DEFAULT_HORIZON,
    seed: int = 0,
    known_failures: Collection[str] = (),
    failures: str | PathLike[str] | None = None,
    cases: Collection[str] | None = None,
    fail_fast: bool = False,
    max_plays: Numeric | None = None,
    explore: Numeric = 0,
    algorithm: AlgorithmName = "rji-os",
) -> ConformReport:
    """Run the suite on `factory(horizon, (at_zero, at_one))`, and return the JSON report.

    Raises AssertionError, with the report as its text, unless the verdict is a pass. A pass that
    skipped cases prints the report to standard error. Failing cases are saved in the folder
    `failures`, if one is given. `cases` picks some by name, or by a pattern such as "split-*".
    `explore` adds that many generated cases to the suite, which `seed` fixes. `algorithm` is
    "rji-os" or "zoom-plus".
    """
    __tracebackhide__ = True
    keywords = level, max_horizon, seed, known_failures, failures, cases, fail_fast, max_plays
    return _assert_passes(InProcess(factory, level), *keywords, explore, algorithm)


def assert_loop_conforms(
    learn: Learn,
    *,
    level: Level = "steps",
    max_horizon: Numeric = DEFAULT_HORIZON,
    seed: int = 0,
    known_failures: Collection[str] = (),
    failures: str | PathLike[str] | None = None,
    cases: Collection[str] | None = None,
    fail_fast: bool = False,
    max_plays: Numeric | None = None,
    explore: Numeric = 0,
    algorithm: AlgorithmName = "rji-os",
) -> ConformReport:
    """As `assert_conforms`, for a function `learn(horizon, (at_zero, at_one), play)`.

    `play(action, rounds=1)` returns the sum of the feedback, and raises to end the case.
    """
    __tracebackhide__ = True
    keywords = level, max_horizon, seed, known_failures, failures, cases, fail_fast, max_plays
    return _assert_passes(OwnLoop(learn, level), *keywords, explore, algorithm)


def _assert_passes(
    driver: Driver,
    level: str,
    max_horizon: Numeric,
    seed: int,
    known_failures: Collection[str],
    failures: str | PathLike[str] | None,
    cases: Collection[str] | None,
    fail_fast: bool,
    max_plays: Numeric | None,
    explore: Numeric,
    algorithm: str,
) -> ConformReport:
    __tracebackhide__ = True
    for keyword, names in (("known_failures", known_failures), ("cases", cases)):
        if isinstance(names, str):
            raise InputError(f"{keyword}: expected a list of case names, got one string")
        is_list = isinstance(names, Collection) and all(isinstance(x, str) for x in names)
        if not is_list and (keyword, names) != ("cases", None):
            raise InputError(f"{keyword}: expected a list of case names, got {quoted(names)}")
    if not isinstance(failures, str | PathLike | None):
        raise InputError(f"failures: expected the path of a folder, got {quoted(failures)}")
    if cases is not None and not cases:
        raise InputError("cases: is empty, so nothing would be checked")
    options = ConformOptions(
        algorithm=algorithm,
        level=level,
        max_horizon=parse_horizon(max_horizon),
        seed=parse_seed(seed),
        explore=parse_whole(explore, "explore", least=0, most=MAX_EXPLORE),
        max_plays=None if max_plays is None else parse_whole(max_plays, "max_plays"),
        only=list(cases or ()),
        fail_fast=fail_fast,
        known_failures=known_failures,
        failures=None if failures is None else Path(failures),
    )
    try:
        result = conform(driver, options)
    finally:
        driver.reset()
    if result.verdict != "pass":
        raise AssertionError(as_text(result))
    if result.skipped:  # Not a warning, which many test suites turn into a failure.
        print(as_text(result), file=sys.stderr)
    return as_json(result)
