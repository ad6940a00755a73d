"""Whatever the bytes, a reader gives a result or a clean error."""

from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from support import ROOT

from bwmj_ref import InputError, run
from bwmj_ref.checks.oracle.recordings.check import CheckOptions, check_file
from bwmj_ref.checks.oracle.reports import as_junit, as_text
from bwmj_ref.formats.tables.prices import read_prices
from bwmj_ref.formats.tables.reader import TableOptions

FIXTURES = ROOT / "tests" / "fixtures" / "format-1"
TOKENS = [
    b"",
    b'"',
    b",",
    b";",
    b"\n",
    b"\r",
    b"\0",
    b"\xff\xfe",
    b"[",
    b"}",
    b"-",
    b".",
    b"e",
    b"0",
    b"1",
]
TOKENS += [
    b"/",
    b"1e400",
    b"null",
    b"[]",
    b"{}",
    b'"\\ud800"',
    b"sep=",
    b"\xe2\x82\xac",
    b"\xd9\xa3",
    b"9" * 5000,
]


@st.composite
def damaged(draw, original):
    data = bytearray(original)
    for _ in range(draw(st.integers(1, 3))):
        place = draw(st.integers(0, len(data)))
        data[place : place + draw(st.integers(0, 6))] = draw(
            st.sampled_from(TOKENS) | st.binary(max_size=3)
        )
    return bytes(data)


def _prices(path):
    assert sum(read_prices(path, ["price", "buyers"], TableOptions(), False).values()) == 1


def _instance(path):
    assert run(path, 5000).violations == ()


def _check(**options):
    def check(path):
        result = check_file(path, CheckOptions(**options))
        assert (as_text(result) + as_junit(result)).encode()

    return check


READERS = [
    *((path.name, _instance) for path in sorted(FIXTURES.glob("instance-*"))),
    ("prices.csv", _prices),
    ("prices.xlsx", _prices),
    ("rounds.csv", _check(horizon=20)),
    *(("trace.jsonl", _check(level=level)) for level in ("exact", "steps", "lemmas")),
]


@pytest.mark.parametrize(("name", "read"), READERS, ids=[name for name, _ in READERS])
@settings(max_examples=3 * settings.default.max_examples)
@given(data=st.data())
def test_any_bytes(tmp_path_factory, name, read, data):
    path = tmp_path_factory.getbasetemp() / name
    path.write_bytes(data.draw(damaged((FIXTURES / name).read_bytes()) | st.binary()))
    with suppress(InputError):
        read(path)
