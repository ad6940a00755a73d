"""The manual's commands and Python run, and what it names exists."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from support import ROOT, q, span

from bwmj_ref import load
from bwmj_ref.checks.functions.rules.names import RULES
from bwmj_ref.formats.documents import parse_json
from bwmj_ref.learners.pool import Samples
from bwmj_ref.learners.zoom_plus import confidence_bounds
from bwmj_ref.lemmas.statements import LEMMAS
from proofs_check.manifest import REQUIRED
from scripts import reference

PAGES = {path.name: path for path in (*ROOT.glob("*.md"), *sorted(ROOT.glob("docs/**/*.md")))}


def _blocks(language):
    found = {
        name: re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.S)
        for name, page in PAGES.items()
    }
    return [pytest.param(blocks, id=name) for name, blocks in found.items() if blocks]


@pytest.mark.parametrize("blocks", _blocks("sh"))
def test_commands(tmp_path, blocks):
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    script = "".join(blocks)
    if not os.environ.get("BWMJ_SOAK"):  # The whole suite has its own tests.
        script = script.replace("bwmj conform ", "bwmj conform --max-horizon 1e5 ")
    ran = subprocess.run(
        ["bash", "-ec", script], cwd=tmp_path, env=environment, capture_output=True, text=True
    )
    assert ran.returncode == 0, ran.stdout + ran.stderr
    if "mine.py" in script:  # The tutorial shows what its commands print.
        [failure] = re.findall(r"```text\n(.*?)```", PAGES["tutorial.md"].read_text(), re.S)
        printed = ran.stdout.replace("--max-horizon=1e5 ", "")
        assert failure in printed
        assert "The exit code is 1." in printed
        assert printed.splitlines()[-1].startswith("PASS")


@pytest.mark.parametrize("blocks", _blocks("python"))
def test_python(blocks, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for block in (block for block in blocks if "# Wrong:" not in block):
        scope = {"__name__": "docs"}
        exec(block, scope)
        for name in [name for name in scope if name.startswith("test_")]:
            scope[name]()


@pytest.mark.parametrize("blocks", _blocks("json"))
def test_instances(blocks):
    assert all(load(parse_json(line)).optimum > 0 for line in "".join(blocks).splitlines())


@pytest.mark.parametrize("name", PAGES)
def test_links_make_targets_and_test_names(name):
    page, text = PAGES[name], PAGES[name].read_text()
    for file, anchor in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", text):
        assert (page.parent / file).exists()
        if anchor:
            headings = re.findall(r"^#+ (.*)", (page.parent / file).read_text(), re.M)
            assert anchor in [
                re.sub(r"['.]", "", heading.lower().replace(" ", "-")) for heading in headings
            ]
    for target in re.findall(r"[`$] ?make ([a-z-]+)", text):
        assert f"\n{target}:" in (ROOT / "Makefile").read_text()
    tests = "".join(f"{path.name} {path.read_text()}" for path in (ROOT / "tests").rglob("*.py"))
    assert [
        test for test in re.findall(r"`(test_\w+)", text) if not re.search(rf"\b{test}[(.]", tests)
    ] == []


def test_the_generated_reference_is_current():
    stale = [path.name for path, text in reference.pages().items() if path.read_text() != text]
    assert stale == [], "run make docs"


def test_the_readme_leads_to_every_page():
    links = PAGES["README.md"].read_text()
    assert [name for name in PAGES if f"{name})" not in links] == ["README.md"]


def test_the_worked_example_of_zoom_plus():
    bounds = confidence_bounds(span(0, 1), Samples(100, q(30)), None, 10**6)
    example = f"and the bounds {float(bounds.lower):.9f} and {float(bounds.upper):.9f}."
    assert example in PAGES["zoom-plus.md"].read_text()


def test_every_obligation_is_in_the_table_of_guarantees():
    text = PAGES["guarantees.md"].read_text()
    assert [name for name in REQUIRED.split() if f"`{name}`" not in text] == []


def test_the_rules_in_the_manual_are_those_in_the_code():
    source = "".join(path.read_text() for path in (ROOT / "bwmj_ref").rglob("*.py"))
    table = PAGES["rules.md"].read_text().split("\n## ")[0]
    documented = re.findall(r"`(.*?)`", "".join(re.findall(r"(?m)^\|(?! Rule)[^|]*", table)))
    assert [rule for rule in documented if f'"{rule}"' not in source] == []
    raised = re.findall(r'(?:Finding|_wrong|_suspect|require|Refuted)\(\s*"([a-z-]+)"', source)
    manual = "".join(page.read_text() for page in PAGES.values())
    assert {
        rule for rule in (*RULES, *raised, *(x.name for x in LEMMAS)) if f"`{rule}`" not in manual
    } == set()


def test_both_tools_refute_the_readmes_first_example_until_it_is_mended(tmp_path):
    wrong = re.search(r"```python\n(.*?)```", PAGES["README.md"].read_text(), re.S)[1]
    (tmp_path / "pyproject.toml").symlink_to(ROOT / "pyproject.toml")
    as_in_a_clone = ["pytest", "--hypothesis-seed=0", "-p", "no:timeout", "-p", "no:xdist"]
    for source, code in ((wrong, 1), (wrong.replace(">= 0.1 ", ">= 0.25 "), 0)):
        (tmp_path / "split.py").write_text(source)
        for tool in (as_in_a_clone, ["crosshair", "check"]):
            command = [sys.executable, "-m", *tool, "split.py"]
            ran = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
            assert ran.returncode == code, ran.stdout + ran.stderr
            assert not code or re.search("false when calling splits|assert False", ran.stdout)
