"""From a wheel and from a git URL, outside the checkout, with only the run-time dependencies.

`make install-check PYTHONS="..."` tries both ways on each interpreter, and on the first also
the lowest declared versions. CI tries one wheel.
"""

import os
import re
import subprocess
import sys
import tomllib
import zipfile
from functools import partial

import pytest
from support import BWMJ, ROOT

PYTHONS = os.environ.get("BWMJ_PYTHONS", "").split()
WAYS = [(python, way) for python in PYTHONS for way in ("wheel", "git")] or [
    (sys.executable, "wheel")
]


def call_in(folder, *command, code=0):
    ran = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert ran.returncode == code, ran.stdout + ran.stderr
    return ran.stdout + ran.stderr


@pytest.mark.parametrize(("python", "way"), WAYS)
def test_a_clean_install_works(tmp_path, python, way):
    call = partial(call_in, tmp_path)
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


@pytest.mark.skipif(not PYTHONS, reason="only under make install-check")
def test_the_lowest_declared_versions_give_the_same_results(tmp_path):
    call = partial(call_in, tmp_path)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    extras = [project["optional-dependencies"][name] for name in ("plot", "xlsx", "testing")]
    lowest = [x.replace(">=", "==") for group in (project["dependencies"], *extras) for x in group]
    call(PYTHONS[0], "-m", "venv", "env")
    call("env/bin/pip", "install", "--quiet", "--no-compile", ROOT, *lowest)

    def results(name, *bwmj):
        call(*bwmj, "vectors", name)
        table = ROOT / "tests" / "fixtures" / "format-1" / "prices.xlsx"
        return {path.name: path.read_text() for path in (tmp_path / name).iterdir()} | {
            "import": call(*bwmj, "import", "posted-price", table, "--column", "price"),
            "run": call(*bwmj, "run", "figure-1", "--horizon", "1e6", "--json", "--plot", "a.png"),
        }

    old, new = results("old", "env/bin/bwmj"), results("new", *BWMJ)
    assert [name for name in new if old[name] != new[name]] == []
    call("env/bin/python", "-c", "import bwmj_ref.testing.strategies")
    bar = "import time, bwmj_ref.cli.progress as p; b = p.Progress('runs'); time.sleep(1); b(1, 2)"
    assert "left" in call("env/bin/python", "-c", bar)


@pytest.mark.skipif(not PYTHONS, reason="only under make install-check")
def test_a_function_is_proved_once_the_extra_is_installed(tmp_path):
    call = partial(call_in, tmp_path)
    guide = (ROOT / "docs" / "guides" / "functions.md").read_text()
    example = re.findall(r"```python\n(.*?)```", guide, re.S)[0] + "test_find_jumps()"
    call(sys.executable, "-m", "build", "--wheel", "--outdir", tmp_path, ROOT)
    [wheel] = tmp_path.glob("*.whl")
    call(PYTHONS[-1], "-m", "venv", "env")
    call("env/bin/pip", "install", "--quiet", "--no-compile", f"{wheel}[testing]")
    assert "'.[prove]'" in call("env/bin/python", "-c", example, code=1)
    call("env/bin/pip", "install", "--quiet", "--no-compile", f"{wheel}[prove]")
    call("env/bin/python", "-c", example)
