"""Takes a learner through the suite: picks the cases that fit, shrinks and saves failures."""

import re
import shlex
from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from fnmatch import fnmatchcase
from pathlib import Path

from bwmj_ref.checks.drivers.driver import Driver
from bwmj_ref.checks.findings import SINGLE_PRECISION, Finding
from bwmj_ref.checks.oracle.algorithms import ALGORITHMS, RJI_OS, Algorithm, parse_algorithm
from bwmj_ref.checks.oracle.cases.case import Case
from bwmj_ref.checks.oracle.cases.explored import PREFIX
from bwmj_ref.checks.oracle.cases.suite import DEFAULT_HORIZON, flat
from bwmj_ref.checks.oracle.diagnosis.patterns import with_common_cause
from bwmj_ref.checks.oracle.exchange import Exchange, drive, drive_with
from bwmj_ref.checks.oracle.judges.judge import Judge
from bwmj_ref.checks.oracle.minimise import minimise, size
from bwmj_ref.checks.oracle.results import CaseResult, SuiteResult
from bwmj_ref.checks.oracle.suites import CASES
from bwmj_ref.checks.oracle.zoom_plus import blame
from bwmj_ref.formats.output import make_folder, write_text
from bwmj_ref.model.errors import InputError, counted, quoted
from bwmj_ref.model.learner import Play
from bwmj_ref.model.parsing import MAX_HORIZON

MAX_EXPLORE = 100_000
_PROBE_PLAYS, _PROBE_HORIZON = 1000, 10**9
_MAX_BREAKS = 3  # Crashes in a row, after which more cases would tell nothing new.
_MAX_SHRUNK = 3
_LEFTOVERS = "run again by itself, it passes: look for state left over from the case before"


@dataclass(frozen=True)
class ConformOptions:
    """The flags of `conform`.

    `only` holds names or patterns, and `rerun` gives the command that runs some cases again.
    `failures` is a folder to save in. Without `max_plays`, each case's own limit holds.
    """

    level: str = "steps"
    max_horizon: int = DEFAULT_HORIZON
    seed: int = 0
    explore: int = 0
    max_plays: int | None = None
    only: Collection[str] = ()
    shard: tuple[int, int] = (1, 1)
    fail_fast: bool = False
    known_failures: Collection[str] = ()
    failures: Path | None = None
    rerun: Callable[[list[str]], str] = lambda names: ""
    progress: Callable[[int, int], None] = lambda done, total: None
    algorithm: str = "rji-os"


def conform(driver: Driver, options: ConformOptions) -> SuiteResult:
    algorithm, cases = parse_algorithm(options.algorithm, options.level), selected(options)
    results, failures, is_precise = _run(driver, cases, options)
    unshrunk = [exchange.result for exchange in failures.values()]
    for place, exchange in failures.items():
        results[place] = replace(exchange.result, replay=options.rerun([exchange.case.name]))
    for place in _worth_a_look(failures):
        ran = [result.name for result in results[: place + 1] if result.outcome != "skipped"]
        failures[place], names = _investigated(driver, failures[place], ran[-2:], options)
        results[place] = replace(failures[place].result, replay=options.rerun(names))
    mix_up = _other_algorithm(driver, algorithm, results, options)
    for place, exchange in failures.items():
        explained = results[place]
        if mix_up and explained.finding:
            explained = replace(explained, finding=replace(explained.finding, hint=mix_up))
        elif algorithm is RJI_OS:
            explained = with_common_cause(explained, unshrunk, is_precise)
        else:
            explained = blame.with_common_cause(explained, unshrunk)
        results[place] = _saved(exchange, explained, options)
    is_whole = options.max_horizon >= DEFAULT_HORIZON and options.shard[1] == 1 and not options.only
    suite = CASES[algorithm].suite
    offered = suite(options.level, max(options.max_horizon, DEFAULT_HORIZON), options.seed)
    left_out = max(len(offered) + options.explore - len(cases), 0)
    return SuiteResult(options.level, tuple(results), is_whole, left_out, algorithm)


def selected(options: ConformOptions) -> list[Case]:
    suite, explored = CASES[parse_algorithm(options.algorithm, options.level)]
    everything = [case.name for case in suite("steps", MAX_HORIZON, 0)]
    level, max_horizon, seed = options.level, options.max_horizon, options.seed
    fixed = {case.name: case for case in suite(level, max_horizon, seed)}
    numbers = {f"{PREFIX}{number}": number for number in range(options.explore)}
    names = [*fixed, *numbers]
    for name in options.known_failures:
        if name not in everything and not re.fullmatch(rf"{PREFIX}(0|[1-9][0-9]*)", name):
            raise InputError(f"known failures: {quoted(name)} is stale, as no case has that name")
    for pattern in options.only:
        if not any(fnmatchcase(name, pattern) for name in names):
            exists = any(fnmatchcase(name, pattern) for name in everything)
            why = "at this level and --max-horizon" if exists else "at all; see --list"
            why = f"with --explore {options.explore}" if pattern.startswith(PREFIX) else why
            raise InputError(f"--case: there is no case {quoted(pattern)} {why}")
    index, count = options.shard
    shard, patterns = names[index - 1 :: count], options.only or ["*"]
    chosen = (name for name in shard if any(fnmatchcase(name, x) for x in patterns))
    return [fixed.get(x) or explored(numbers[x], seed, max_horizon, level) for x in chosen]


def _run(
    driver: Driver, cases: list[Case], options: ConformOptions
) -> tuple[list[CaseResult], dict[int, Exchange], bool]:
    """A result for each case, the failures by their place, and if any action had all its digits."""
    longest_play, give_up = _probe(driver, options)
    results: list[CaseResult] = []
    failures: dict[int, Exchange] = {}
    breaks, is_precise = 0, False
    if give_up is not None and cases:
        first = next((case for case in cases if case.name not in options.known_failures), cases[0])
        silent = replace(give_up.result, name=first.name, horizon=first.horizon, setting="")
        failures[0] = give_up._replace(case=first, result=silent)  # It never made a single play.
        results.append(silent)
        cases, breaks = [case for case in cases if case is not first], _MAX_BREAKS
    for done, case in enumerate(cases, 1):
        if reason := _reason_to_stop(results, breaks, options):
            results += [_skipped(rest, reason) for rest in cases[done - 1 :]]
            options.progress(done - 1, done - 1)
            break
        if longest_play and not case.fits(longest_play, options.max_plays or case.max_plays):
            results.append(_skipped(case, "too long for this learner's short plays (--max-plays)"))
        else:
            exchange = drive(driver, case, options.level, options.max_plays)
            is_precise = is_precise or exchange.has_a_long_action()
            if longest_play and _keeps_every_round(exchange):
                no_room = _skipped(case, "the learner had no memory for this horizon")
                exchange = exchange._replace(result=no_room)
            is_known = case.name in options.known_failures
            if exchange.result.outcome == "fail" and not is_known:
                failures[len(results)] = exchange
                breaks = breaks + 1 if exchange.broken else 0
                breaks = _MAX_BREAKS if _is_stuck(exchange) else breaks
            else:
                breaks = 0
            results.append(_against_list(exchange.result) if is_known else exchange.result)
        options.progress(done, len(cases))
    return results, failures, is_precise


def _reason_to_stop(results: list[CaseResult], breaks: int, options: ConformOptions) -> str:
    if breaks >= _MAX_BREAKS:
        return "the learner had stopped working"
    has_failed = options.fail_fast and any(result.outcome == "fail" for result in results)
    return "an earlier case had failed (--fail-fast)" if has_failed else ""


def _probe(driver: Driver, options: ConformOptions) -> tuple[int | None, Exchange | None]:
    """The length of its plays if the learner keeps them short, and its failure if it is stuck."""
    case = flat(min(options.max_horizon, _PROBE_HORIZON), 0, "probe", "")
    exchange = drive_with(driver, case, Judge(), _PROBE_PLAYS)
    lengths = [event.rounds for event in exchange.events if isinstance(event, Play)]
    stuck = exchange if _is_stuck(exchange) and not lengths else None
    return max(lengths) if len(lengths) == _PROBE_PLAYS else None, stuck


def _other_algorithm(
    driver: Driver, algorithm: Algorithm, results: list[CaseResult], options: ConformOptions
) -> str:
    """A hint, if a learner fails most cases, or fails fast, but passes as another algorithm."""
    wrong = sum(x.outcome == "fail" and bool(x.finding and x.finding.of_play) for x in results)
    passed = sum(result.outcome == "pass" for result in results)
    if wrong <= (0 if options.fail_fast else passed):  # The first cases suit both algorithms.
        return ""
    for other in (each for each in ALGORITHMS.values() if each is not algorithm):
        [case] = selected(ConformOptions(algorithm=other.name, only=["figure-1-short"]))
        if drive(driver, case, "steps", options.max_plays).result.outcome == "pass":
            return f"it plays as {other.name} does, so pass --algorithm {other.name}"
    return ""


def _is_stuck(exchange: Exchange) -> bool:
    """Such a failure is slow to reach, so it is not tried again."""
    return exchange.rule in ("timeout", "endless-line", "stderr-flood", "endless-notes")


def _keeps_every_round(exchange: Exchange) -> bool:
    """Whether it died reserving room for a horizon that it could never play out, round by round."""
    result = exchange.result
    if result.finding is None or result.plays or result.horizon <= _PROBE_HORIZON:
        return False
    return re.search("memory|alloc", result.finding.problem + result.stderr, re.I) is not None


def _skipped(case: Case, why: str) -> CaseResult:
    return CaseResult(case.name, "skipped", case.horizon, remark=why)


def _against_list(result: CaseResult) -> CaseResult:
    if result.outcome == "pass":
        finding = Finding("stale-known-failure", "passes a case that is listed as a known failure")
        return replace(result, outcome="fail", finding=replace(finding, of_play=False))
    return replace(result, outcome="known-failure") if result.outcome == "fail" else result


def _worth_a_look(failures: dict[int, Exchange]) -> list[int]:
    """The smallest failure of each of the first few rules."""
    smallest: dict[str | None, int] = {}
    for place in sorted(failures, key=lambda place: size(failures[place])):
        if not _is_stuck(failures[place]) and failures[place].rule != SINGLE_PRECISION:
            smallest.setdefault(failures[place].rule, place)
    return list(smallest.values())[:_MAX_SHRUNK]


def _investigated(
    driver: Driver, failure: Exchange, last_run: list[str], options: ConformOptions
) -> tuple[Exchange, list[str]]:
    """The failure, shrunk or traced to the case before it, and the cases that bring it about."""

    def attempt(case: Case, max_plays: int) -> Exchange:
        return drive(driver, replace(case, prelude=None), options.level, max_plays)

    driver.reset()
    case, result = failure.case, failure.result
    # No reset clears what a learner in this process keeps, but another run may overwrite it.
    again = (attempt(case, failure.plays + 1) for _ in range(2 if case.prelude else 1))
    if result.finding and any(exchange.rule is None for exchange in again):
        hint = (failure.broken and result.finding.hint) or _LEFTOVERS
        result = replace(result, finding=replace(result.finding, hint=hint))
        return failure._replace(result=result), [case.name] if case.prelude else last_run
    shrunk = minimise(failure, attempt)
    if shrunk is not failure:
        remark = f"made smaller, to {counted(shrunk.case.size, 'piece')}"
        shrunk = shrunk._replace(result=replace(shrunk.result, remark=remark))
    return shrunk, [case.name]


def _saved(exchange: Exchange, result: CaseResult, options: ConformOptions) -> CaseResult:
    """A recording cannot show a crash or a hang, so those replay by running the case again."""
    if options.failures is None or not exchange.events:
        return result
    path = options.failures / f"{exchange.case.name}.jsonl"
    try:
        make_folder(options.failures)
        write_text(path, exchange.trace())
    except InputError as error:  # The verdict matters more than the file.
        return replace(result, remark=f"not saved: {error}")
    level = [] if options.level == "steps" else ["--level", options.level]
    algorithm = [] if options.algorithm == RJI_OS.name else ["--algorithm", options.algorithm]
    check = shlex.join(["bwmj", "check", str(path), *algorithm, *level])
    return result if exchange.broken else replace(result, replay=check, retest=result.replay)
