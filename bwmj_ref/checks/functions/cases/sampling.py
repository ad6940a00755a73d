"""Runs the solved cases, and then Hypothesis, on doubles."""

from collections import Counter
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import partial

import hypothesis
from hypothesis import HealthCheck, Phase, Verbosity
from hypothesis.errors import Flaky
from hypothesis.strategies import SearchStrategy

from bwmj_ref.checks.functions.caller import Caller, Trial
from bwmj_ref.checks.functions.failures import Failure
from bwmj_ref.symbolic.statement import World


class _Failed(Exception):
    pass


def sample(
    function: Callable[..., object],
    solved: Iterable[Trial],
    generated: SearchStrategy[list[Trial]],
    examples: int,
    seed: int,
) -> Failure | Counter[str]:
    """The smallest failure that was found, or else how many calls each rule was checked on."""
    checks: Counter[str] = Counter()
    failures: list[Failure] = []

    def attempt(trials: Iterable[Trial]) -> None:
        for trial in trials:
            caller, world = Caller(function), World()
            rule = world.run(partial(trial, caller))
            if rule is not None:
                failures.append(Failure(rule, caller.record))
                raise _Failed
            checks.update(world.reached)

    # A profile that the user has loaded must not change the verdict.
    settings = hypothesis.settings(
        hypothesis.settings.get_profile("default"),
        max_examples=examples,
        database=None,
        deadline=None,
        derandomize=False,
        phases=[Phase.generate, Phase.shrink],
        suppress_health_check=list(HealthCheck),
        verbosity=Verbosity.quiet,
    )

    def search() -> None:
        hypothesis.seed(seed)(settings(hypothesis.given(generated)(attempt)))()

    with suppress(_Failed, Flaky):  # A function that keeps state may fail once and not again.
        attempt(solved)
        if not hypothesis.currently_in_test_context():
            search()
        else:  # Hypothesis refuses to run inside the user's own test, but not in another thread.
            with ThreadPoolExecutor(1) as thread:
                thread.submit(search).result()
    return failures[-1] if failures else checks
