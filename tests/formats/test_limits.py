"""Small files that would unpack into gigabytes of objects are refused, under a cap of 2 GB."""

import gzip
import json
import os
import resource
import subprocess
import sys
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS
from support import BWMJ, ROOT

from bwmj_ref import InputError, OnlineLearner, Pricer
from bwmj_ref.cli import run as run_module
from bwmj_ref.formats import shapes
from bwmj_ref.formats.documents import parse_json, parse_toml

M = 10**6
soak = pytest.mark.skipif(not os.environ.get("BWMJ_SOAK"), reason="only in `make soak`")


def capped(folder, *command):
    """The libraries get one thread, as each would reserve memory of its own."""
    ran = subprocess.run(
        command,
        cwd=folder,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9, 2 * 10**9)),
        capture_output=True,
        text=True,
    )
    assert "Traceback" not in ran.stderr
    return ran.returncode, ran.stdout + ran.stderr


RUN, IMPORT = "run bomb --horizon 9", "import posted-price bomb --column price"
PRICES = '{"kind": "posted-price", "probabilities": [1], "valuations": ['
START = '{"type": "start", "protocol": 1, "horizon": 9, "payoff": {"at_zero": 1, "at_one": 0}}\n'
PLAY = '{"type": "play", "action": 0, "rounds": 1}\n' + '{"type": "feedback", "total": 0}\n'
NOTE = (
    START
    + PLAY
    + '{"type": "epoch", "epoch": 1, "optimum_estimate": 0, "survivors": [], "leaves": ['
)
LEMMAS = "check bomb --level lemmas --instance figure-1"
TEXTS = {
    "a list": (RUN, lambda: PRICES + "0," * 32 * M + "0]}", "valuations: has more than the limit of 1,000,000 items"),
    "a list in TOML": (RUN, lambda: "valuations = [" + "0," * 32 * M + "]", "valuations: has more than the limit"),
    "keys": (RUN, lambda: '{"kind": "jumps"' + ',"a":0' * 10 * M + "}", "limit of 10,000 keys"),
    "keys in TOML": (RUN, lambda: "".join(f"[k{k}]\n" for k in range(20_000)), "10,000 different keys"),
    "a line of a trace": ("check bomb", lambda: NOTE + "0," * 32 * M + "0]}\n", "limit of 1,000,000 items"),
    "bad leaves": (LEMMAS, lambda: NOTE + "{}," * (M - 1) + "{}]}\n", "leaves[0].left: this key is required"),
    "a header": (IMPORT, lambda: "price" + ",12" * 21 * M, "row 1 has more than the limit of 1,000,000 cells"),
    "a late row": (IMPORT, lambda: "price,n\n" + "1,1\n" * 200 + "12," * 21 * M, "row 202 has more than the limit"),
    "a row of many lines": (IMPORT, lambda: "price,n\n" + "1,1\n" * 200 + '1,"\n' + ('",' + "12," * 10**5 + '"\n') * 400, "row 202 has more than"),
    "known failures": ("conform --known-failures bomb -- true", lambda: "ab\n" * 21 * M, "1,000,000 lines"),
    "many lists": (RUN, lambda: PRICES + ("[" + "[]," * (M - 1) + "[]],") * 21 + "0]}", "6,000,000 lists and objects"),
    "many long lists": (RUN, lambda: PRICES + ("[" + "0," * (M - 1) + "0],") * 32 + "0]}", "valuations[0]: expected a number"),
}  # fmt: skip


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[soak] if name.startswith("many") else []) for name in TEXTS]
)
def test_text(tmp_path, name):
    command, text, message = TEXTS[name]
    (tmp_path / "bomb").write_bytes(gzip.compress(text().encode(), 1))
    code, said = capped(tmp_path, *BWMJ, *command.split())
    assert message in said
    assert code == (1 if name == "bad leaves" else 2)  # A bad note is the learner's fault.


def test_a_note_from_a_program(tmp_path):
    program = """print('{"type": "epoch", "leaves": [' + '"ab",' * 2_000_000 + '0]}', flush=True); input(); input()"""
    flags = "--case", "horizon-2", "--timeout", "100"
    code, said = capped(tmp_path, *BWMJ, "conform", *flags, "--", sys.executable, "-c", program)
    assert "leaves: has more than the limit" in said
    assert code == 1


@pytest.mark.parametrize(
    ("learner", "key"), [(OnlineLearner(9), "offered"), (Pricer(9, prices=[1]), "outcomes")]
)
def test_a_saved_learner(tmp_path, learner, key):
    (tmp_path / "bomb").write_text(json.dumps(json.loads(learner.to_json()) | {key: [0] * 3 * M}))
    code = f"""import bwmj_ref
try: bwmj_ref.{type(learner).__name__}.from_json(open("bomb").read())
except bwmj_ref.InputError as error: print(error)"""
    assert capped(tmp_path, sys.executable, "-c", code) == (
        0,
        f"saved learner: {key}[0]: must be an object with keys\n",
    )


@pytest.mark.parametrize(
    ("part", "before", "filler", "mebibytes", "message"),
    [
        ("xl/sharedStrings.xml", b"</sst>", b"<si><t>a</t></si>", 300, "the text of its cells is past the limit of 64 MiB"),
        ("xl/styles.xml", b"</cellXfs>", b"<xf/>", 60, "'xl/styles.xml': one row, or one other part, is past"),
        ("xl/worksheets/sheet1.xml", b"</row>", b"<c/>", 60, "limit of 1,000,000 XML tags"),
    ],
)  # fmt: skip
def test_a_workbook(tmp_path, part, before, filler, mebibytes, message):
    with zipfile.ZipFile(ROOT / "tests" / "fixtures" / "format-1" / "prices.xlsx") as old:
        parts = {name: old.read(name) for name in old.namelist()}
    parts["xl/sharedStrings.xml"] = f'<sst xmlns="{SHEET_MAIN_NS}"></sst>'.encode()
    entry = f'<Override PartName="/xl/sharedStrings.xml" ContentType="{SHARED_STRINGS}"/></Types>'
    parts["[Content_Types].xml"] = parts["[Content_Types].xml"].replace(b"</Types>", entry.encode())
    parts[part] = parts[part].replace(
        before, filler * (mebibytes * 2**20 // len(filler)) + before, 1
    )
    with zipfile.ZipFile(tmp_path / "bomb", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new:
        for name, content in parts.items():
            new.writestr(name, content)
    code, said = capped(tmp_path, *BWMJ, *IMPORT.split())
    assert message in said
    assert code == 2


def test_too_little_memory_is_no_verdict(bwmj, monkeypatch):
    monkeypatch.setattr(run_module, "load", lambda *_: bytes(2**60))
    ran = bwmj("run", "figure-1", "--horizon", 9)
    assert (ran.code, ran.err) == (2, "error: there is not enough memory for this input\n")


AWKWARD = st.text("[]{},\"\\#'a", max_size=6)
VALUES = st.recursive(AWKWARD | st.just(0), lambda x: st.lists(x, max_size=7) | st.dictionaries(AWKWARD, x, max_size=3))  # fmt: skip


def longest(value):
    inner = list(value.values()) if isinstance(value, dict) else value
    own = len(value) if isinstance(value, list) else 0
    return max([own, *map(longest, inner)]) if isinstance(inner, list) else 0


@given(VALUES)
def test_only_a_lists_own_commas_count(value):
    """A list may end with a comma in TOML, so one more item than the limit gets this far."""
    text = json.dumps([value, "[" * 40])
    if longest(value) > 4:
        with pytest.raises(InputError, match="more than the limit of 3 items"):
            parse_json(text, most_items=3)
    else:
        assert json.dumps(parse_json(text, most_items=3)) == text.replace("0", '"0"')


def test_comments_and_strings_in_toml_do_not_count():
    text = "a = [1, # it's ,,,,,, " + "[" * 40 + '\n \',,,,,\\\', "\\",,,,,"]'
    shapes.check_toml(text, most_items=3)
    assert len(parse_toml(text)["a"]) == 3
