import os
from typing import NamedTuple

import pytest
from click.testing import CliRunner
from hypothesis import HealthCheck, settings

from bwmj_ref.cli import bwmj as command

# A hang fails one test, and not the whole run. Set in pyproject.toml, it would break pytest in a
# clone for whoever lacks the plugin.
os.environ.setdefault("PYTEST_TIMEOUT", "300")

_COMMON = {"deadline": None, "database": None, "suppress_health_check": list(HealthCheck)}
settings.register_profile("quick", derandomize=True, max_examples=100, **_COMMON)
settings.register_profile("soak", max_examples=1500, **_COMMON)
settings.load_profile("soak" if os.environ.get("BWMJ_SOAK") else "quick")


class Ran(NamedTuple):
    code: int
    out: str
    err: str


@pytest.fixture
def bwmj(tmp_path, monkeypatch):
    """Runs the command in this process, in an empty folder. A traceback fails the test."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments, stdin=None):
        words = list(map(str, arguments))
        result = CliRunner().invoke(command, words, stdin, catch_exceptions=False)
        return Ran(result.exit_code, result.stdout, result.stderr)

    return run
