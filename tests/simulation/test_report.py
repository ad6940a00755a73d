import re
from fractions import Fraction

import pytest

from bwmj_ref import InputError, load, run

LONG = "0." + "3" * 9000


def test_a_report_prints_numbers_of_any_permitted_length():
    pieces = [{"start": 0, "mean": 0.1}, {"start": LONG, "mean": LONG}]
    report = run({"kind": "jumps", "pieces": pieces}, 10**4)
    assert "at action 0.333333333333334\n" in repr(report)
    assert "from α" in repr(load({"kind": "jumps", "pieces": pieces}))
    assert max(map(len, re.findall(r"\d+", repr(report.epoch_rows)))) > 9000
    assert max(map(len, re.findall(r"\d+", repr(report.lemmas)))) > 9000


def test_an_error_quotes_a_number_of_any_length():
    with pytest.raises(InputError, match="horizon: must be a whole number"):
        run("figure-1", Fraction(10**9000 + 1, 10**9000))
