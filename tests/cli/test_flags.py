"""A flag is read in one way, whichever command takes it."""

import pytest
from support import EXAMPLE

COMMANDS = {
    "run": ["figure-1", "--horizon", "100"],
    "compare": ["figure-1", "--horizons", "100", "--seeds", "1", "--learners", "zoom"],
    "stress": ["--horizon", "10", "--learner", "rji-os", "--budget", "27", "--workers", "1"],
    "conform": ["--case", "horizon-2", "--", *EXAMPLE],
}


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize("text", ["1000000", "1_000_000", "1e6", "１０００"])
def test_a_number_may_be_typed_in_any_of_its_forms(bwmj, command, text):
    assert bwmj(command, "--max-plays", text, "--timeout", text, *COMMANDS[command]).code == 0


@pytest.mark.parametrize("command", COMMANDS)
@pytest.mark.parametrize(
    ("flag", "text", "cause"),
    [
        ("--timeout", "nan", "'nan' is not a finite number"),
        ("--timeout", "0", "must be from 0.01 to 1e+06"),
        ("--max-plays", "0", "must be a whole number from 1 up"),
        ("--max-plays", "1.5", "must be a whole number from 1 up"),
        ("--max-plays", "1,000", "write '1,000' in the form 1000000"),
    ],
)
def test_a_bad_number_is_refused_with_its_flag(bwmj, command, flag, text, cause):
    ran = bwmj(command, flag, text, *COMMANDS[command])
    assert (ran.code, ran.out) == (2, "")
    assert ran.err.startswith(f"error: {flag}: {cause}")
