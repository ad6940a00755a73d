"""Other systems and other versions. Most are simulated, as each test says."""

import dis
import fcntl
import os
import shutil
import subprocess
import sys
import tomllib

import pytest
from own_functions import edited, shrink
from support import ROOT, as_program

from bwmj_ref import contracts
from bwmj_ref.checks.drivers.program import Program
from bwmj_ref.checks.functions.proof import soundness_guard
from bwmj_ref.checks.oracle.cases.suite import suite
from bwmj_ref.checks.oracle.exchange import drive
from bwmj_ref.testing import assert_shrink

# It has the version in its name, and makes a .venv whose pip only says that it ran.
FAKE_PYTHON = """#!/bin/sh
if [ "$1" = -c ]; then echo 3.{minor}.0; [ {minor} -ge 11 ]; exit; fi
rm -rf .venv; mkdir -p .venv/bin; cp "$0" .venv/bin/python; : > .venv/pyvenv.cfg
printf '#!/bin/sh\\necho pip ran under 3.{minor}\\n' > .venv/bin/pip; chmod +x .venv/bin/pip
"""


@pytest.fixture
def make(tmp_path):
    """Runs make on a machine that has only the given interpreters."""
    (tools := tmp_path / "tools").mkdir()
    for name in ("make", "sh", "rm", "mkdir", "cp", "chmod", "touch", "echo"):
        (tools / name).symlink_to(shutil.which(name))
    for name in ("Makefile", "pyproject.toml", "scripts"):
        (tmp_path / name).symlink_to(ROOT / name)

    def run(pythons, *arguments):
        for name, minor in pythons.items():
            (tools / name).write_text(FAKE_PYTHON.format(minor=minor))
            (tools / name).chmod(0o755)
        command = ["make", ".venv/.with-plot", *arguments]
        ran = subprocess.run(
            command, cwd=tmp_path, env={"PATH": str(tools)}, capture_output=True, text=True
        )
        return ran.returncode, ran.stdout + ran.stderr

    return run


def test_make_stops_at_once_without_a_suitable_python(make):
    for arguments, cause in (([], "no suitable Python"), (["PYTHON=python3"], "is Python 3.10.0")):
        code, said = make({"python3": 10}, *arguments)
        assert (code, "pip ran" in said) == (2, False)
        assert f"{cause}" in said
        assert "Install Python 3.11 or later" in said


def test_make_finds_a_suitable_python_and_says_that_it_installs(make):
    code, said = make({"python3": 10, "python3.12": 12})
    assert (code, "pip ran under 3.12" in said, "Installing" in said) == (0, True, True)
    assert "pip ran" not in make({})[1]


def test_make_does_not_reuse_the_venv_of_another_python(make, tmp_path):
    make({"python3": 11, "other": 13})
    assert "pip ran under 3.13" in make({}, "PYTHON=other")[1]
    assert "pip ran" not in make({}, "PYTHON=other")[1] + make({})[1]
    (tmp_path / ".venv/bin/python").write_text(FAKE_PYTHON.format(minor=10))
    assert "pip ran under 3.11" in make({})[1]


def test_macos_says_nothing_of_a_pipe_at_its_write_end(monkeypatch):
    """The program takes each read for one message, and is slow to read the `stop`."""
    ioctl = fcntl.ioctl

    def as_on_macos(file, request, buffer):
        is_write_end = fcntl.fcntl(file, fcntl.F_GETFL) & os.O_ACCMODE == os.O_WRONLY
        return bytes(4) if is_write_end else ioctl(file, request, buffer)

    monkeypatch.setattr(fcntl, "ioctl", as_on_macos)
    reader = "import time; lines = iter(lambda: time.sleep(0.03) or os.read(0, 65536), b'')"
    cases = [case for case in suite("steps") if case.name in ("horizon-2", "horizon-100")]
    with Program(as_program("", reader), timeout=60) as program:
        assert [drive(program, case, "steps").result.outcome for case in cases] == ["pass"] * 2


def python(code, **environment):
    ran = subprocess.run(
        [sys.executable, "-c", code], cwd=ROOT, env=os.environ | environment, capture_output=True
    )
    return ran.returncode, (ran.stdout + ran.stderr).decode("cp1252", "replace")


PROVE = "from proofs_check.__main__ import main; main(['--only', 'depth-base'])"


def test_windows_has_no_fork():
    assert python(f"import os, random, numpy; del os.fork; {PROVE}")[0] == 0


def test_windows_may_print_in_a_code_page():
    code, said = python(PROVE, PYTHONIOENCODING="cp1252")
    assert (code, "\\u2713 depth-base" in said) == (0, True)


def test_another_version_of_crosshair_is_named():
    other = "import crosshair.statespace as s; del s.NodeStem"
    ours = """
from bwmj_ref import InputError, testing
from own_functions import shrink
try: testing.assert_shrink(shrink, prove=True, examples=1)
except InputError as error: print(error)"""
    for code in (f"{other}; {PROVE}", other + ours):
        _, said = python(code, PYTHONPATH=str(ROOT / "tests"))
        assert "that the 'prove' extra pins" in said
        assert "Traceback" not in said


def test_openpyxl_has_an_upper_bound():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    assert "<" in project["optional-dependencies"]["xlsx"][0]


@pytest.mark.skipif(sys.version_info < (3, 14), reason="annotations are lazy from Python 3.14")
def test_an_annotation_may_name_what_only_a_type_checker_imports():
    scope = {"plain": shrink}
    exec("def typed(a: Absent, b, c, d, e, f, g, h): return plain(a, b, c, d, e, f, g, h)", scope)
    assert assert_shrink(scope["typed"], examples=1)["checks"]
    assert contracts.check_shrink(scope["typed"])(0, 1, 0.5, 0.5, 0.5, 0.5, 9, (1, 0)) == (0, 1)


def test_python_3_15_loads_none_in_another_way(monkeypatch):
    instructions = dis.get_instructions

    def as_in_3_15(code):
        for step in instructions(code):
            is_none = step.opname == "LOAD_CONST" and step.argval is None
            yield step._replace(opname="LOAD_COMMON_CONSTANT") if is_none else step

    monkeypatch.setattr(dis, "get_instructions", as_in_3_15)
    soundness_guard._lines_with_identity.cache_clear()
    start = "high, low = payoff"
    function = edited(shrink, start, f"absent = left is None\n    {start}")
    assert assert_shrink(function, prove=True, examples=1)["proved"]
