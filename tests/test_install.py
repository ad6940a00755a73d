"""From a wheel and from a git URL, outside the checkout, with only the run-time dependencies.

`make install-check PYTHONS="..."` tries both ways on each interpreter. CI tries one wheel.
"""

import os
import subprocess
import sys
import zipfile

import pytest
from support import ROOT

PYTHONS = os.environ.get("BWMJ_PYTHONS", "").split()
WAYS = [(python, way) for python in PYTHONS for way in ("wheel", "git")] or [
    (sys.executable, "wheel")
]


@pytest.mark.parametrize(("python", "way"), WAYS)
def test_a_clean_install_works(tmp_path, python, way):
    def call(*command, code=0):
        ran = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert ran.returncode == code, ran.stdout + ran.stderr
        return ran.stdout + ran.stderr

    source = f"git+{ROOT.as_uri()}"
    if way == "wheel":
        call(sys.executable, "-m", "build", "--wheel", "--outdir", tmp_path, ROOT)
        [source] = tmp_path.glob("*.whl")
        names = zipfile.ZipFile(source).namelist()
        assert {name.split("/")[0] for name in names if ".dist-info" not in name} == {"bwmj_ref"}
        assert "bwmj_ref/py.typed" in names
    call(python, "-m", "venv", "env")
    call("env/bin/pip", "install", "--quiet", "--no-compile", source)
    assert "Every lemma" in call("env/bin/bwmj", "run", "figure-1", "--horizon", "1e12")
    learner = "env/bin/python", ROOT / "examples" / "learner.py"
    assert "PASS" in call("env/bin/bwmj", "conform", "--max-horizon", "1e9", "--", *learner)
    plot = call("env/bin/bwmj", "run", "figure-1", "--horizon", "9", "--plot", "a.png", code=2)
    assert "pip install '.[plot]'" in plot
    call("env/bin/python", "-c", "from bwmj_ref.testing import assert_conforms")
    assert "'.[testing]'" in call(
        "env/bin/python", "-c", "import bwmj_ref.testing.strategies", code=1
    )
