"""The real `crosshair`, icontract and deal, on files as a user would write them."""

import inspect
import re
import subprocess
import sys

import own_functions as own
import pytest

from bwmj_ref import contracts, reference

HEAD = """
from fractions import Fraction

import deal
import icontract

from bwmj_ref import contracts, reference
"""
# For each predicate: the parameters of a function, its precondition, the predicate on its result,
# a result that always keeps the claim, and one that does not.
CLAIMS = [
    ("x: float", "0 <= x <= 1", "clean_event(_, x, 0.5)", "x", "x + 0.2"),
    ("x: Fraction", "0 <= x <= 1", "clean_event(_, x, Fraction(1, 2))", "x", "x / 2"),
    ("x: int", "2 <= x <= 1000", "depth_bound(_, x)", "1", "3"),
    ("x: float", "0 <= x <= 0.5", "leaf_is_flat(0, 1, x, _, 0.25, 64)", "x + 0.25", "2 * x"),
    ("x: float", "0 <= x <= 1", "no_needless_split(x, 0.5, _)", "x < 0.5", "x <= 0.5"),
    ("x: float", "0 <= x <= 1", "optimum_survives(x, _)", "[(0, x)]", "[(0, x / 2)]"),
    ("x: float", "0 <= x <= 1", "optimum_estimate(_, x, 0.25, 64)", "x - 0.25", "x / 2"),
    ("x: float", "0.1 <= x <= 0.5", "survivors_near_optimal(_, x, 64)", "4 * x", "5 * x"),
    ("x: float", "0 < x <= 0.5", "play_gap(_, x, 64)", "7 * x", "9 * x"),
    ("x: int", "1 <= x <= 9", "call_count(_, x, 1, 2)", "x + 2", "2 * x"),
    ("x: int", "1 <= x <= 9", "live_count(_, x, 1, 2)", "x", "x * x"),
    ("x: int", "1 <= x <= 3", "regret_bound(_, x, 8)", "8", "30 * x"),
]
FORMS = {
    "PEP316": 'def {name}({given}):\n    """\n    pre: {pre}\n    post: contracts.{post}\n    """',
    "icontract": (
        "@icontract.require(lambda x: {pre})\n"
        "@icontract.ensure(lambda x, result: contracts.{result})\n"
        "def {name}({given}):"
    ),
    "deal": (
        "@deal.pre(lambda x: {pre})\n"
        "@deal.ensure(lambda x, result: contracts.{result})\n"
        "def {name}({given}):"
    ),
}
TYPED = (
    "left: float, right: float, left_estimate: float, right_estimate: float, "
    "optimum_estimate: float, delta: float, horizon: int, payoff: tuple[float, float]"
)


def crosshair(folder, source, *arguments, finds=True):
    """A search that should find something is limited by its paths, so a slow machine finds it too.

    One that should not is cut short, as it would spend its time on paths that stall the solver.
    """
    paths, seconds = ("15", "20") if finds else ("6", "1")
    limits = "--max_uninteresting_iterations", paths, "--per_path_timeout", seconds
    (folder / "user.py").write_text(HEAD + source)
    command = [sys.executable, "-m", "crosshair", *arguments, *limits]
    ran = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    assert "Traceback" not in ran.stderr, ran.stderr
    return ran


def users_functions(form, claims, kind):
    functions = []
    for number, (given, pre, post, right, wrong) in enumerate(claims):
        name, result = f"{kind}_{number}", re.sub(r"\b_\b", "result", post)
        head = FORMS[form].format(name=name, given=given, pre=pre, post=post, result=result)
        functions.append(f"\n\n{head}\n    return {right if kind == 'right' else wrong}\n")
    return "".join(functions)


def users_shrink(old="", new="", decorator=""):
    source = inspect.getsource(own.shrink).partition("\n")[2].replace("best", "optimum_estimate")
    assert old in source
    return (
        f'\n\n{decorator}\ndef shrink({TYPED}):\n    """post: True"""\n{source.replace(old, new)}'
    )


def test_every_predicate_is_tried():
    predicates = {
        name for name in contracts.__all__ if inspect.isfunction(getattr(contracts, name))
    }
    tried = {post.partition("(")[0] for _, _, post, _, _ in CLAIMS}
    assert predicates - tried == {"check_shrink", "check_find_jumps"}


@pytest.mark.parametrize("form", FORMS)
def test_crosshair_refutes_each_wrong_function_and_no_right_one(tmp_path, form):
    claims = CLAIMS if form == "PEP316" else CLAIMS[:3]
    command = "check", "user.py", "--analysis_kind", form
    ran = crosshair(tmp_path, users_functions(form, claims, "right"), *command, finds=False)
    assert (ran.returncode, ran.stdout) == (0, "")
    ran = crosshair(tmp_path, users_functions(form, claims, "wrong"), *command)
    refuted = re.findall(r"when calling (\w+)\(", ran.stdout)
    assert refuted == [f"wrong_{number}" for number in range(len(claims))], ran.stdout
    assert len(ran.stdout.splitlines()) == len(claims)
    assert "Error" not in ran.stdout


@pytest.mark.parametrize(
    ("form", "error"), [("icontract", "ViolationError"), ("deal", "PostContractError")]
)
def test_a_predicate_is_a_condition_at_run_time(tmp_path, form, error):
    functions = "".join(users_functions(form, CLAIMS[:1], kind) for kind in ("right", "wrong"))
    calls = "\nprint(right_0(0.5))\nwrong_0(0.5)\n"
    (tmp_path / "user.py").write_text(HEAD + functions + calls)
    ran = subprocess.run([sys.executable, "user.py"], cwd=tmp_path, capture_output=True, text=True)
    assert ran.stdout == "0.5\n"
    assert error in ran.stderr


CHECK = "check", "user.py"


def test_crosshair_refutes_a_decorated_shrink(tmp_path):
    edit = "2.0 * delta", "delta"
    ran = crosshair(tmp_path, users_shrink(*edit, "@contracts.check_shrink"), *CHECK)
    assert "ContractViolation: ✗ shrink-" in ran.stdout
    call = eval(re.search(r"when calling shrink(\(.*\))", ran.stdout)[1])
    assert own.edited(own.shrink, *edit)(*call) != reference.shrink(*call)


def test_crosshair_passes_a_right_shrink(tmp_path):
    ran = crosshair(
        tmp_path, users_shrink(decorator="@contracts.check_shrink"), *CHECK, finds=False
    )
    assert (ran.returncode, ran.stdout) == (0, "")


SEARCH = '''

@contracts.check_find_jumps
def find_jumps(left: float, right: float, delta: float, horizon: int, estimate):
    if right - left <= 1 / horizon:
        return [(left, right, 0.0, estimate(right))]
    low, high = estimate(left), estimate(right)
    if high - low < {threshold}:
        return [(left, right, low, high)]
    middle = (left + right) / 2
    lower = find_jumps(left, middle, delta, horizon, estimate)
    return lower + find_jumps(middle, right, delta, horizon, estimate)


def one_jump(low: float, high: float):
    """
    pre: 0 <= low <= high <= 1 and high - low > 0.3
    post: _ == reference.find_jumps(0.0, 1.0, 0.25, 2, lambda x: high if x > 0.3 else low)
    """
    return find_jumps(0.0, 1.0, 0.25, 2, lambda x: high if x > 0.3 else low)
'''


@pytest.mark.parametrize(("threshold", "found"), [("delta", ""), ("2 * delta", "split-halves")])
def test_crosshair_runs_find_jumps(tmp_path, threshold, found):
    ran = crosshair(tmp_path, SEARCH.format(threshold=threshold), *CHECK)
    assert (ran.returncode, found in ran.stdout) == (bool(found), True), ran.stdout


@pytest.mark.parametrize("margin", ["2.0 * delta", "delta"])
def test_diffbehavior_tells_a_wrong_shrink_from_ours(tmp_path, margin):
    names = "user.shrink", "bwmj_ref.reference.shrink"
    source = users_shrink("2.0 * delta", margin)
    ran = crosshair(tmp_path, source, "diffbehavior", *names, finds=margin == "delta")
    assert ("Given:" in ran.stdout) == (margin == "delta"), ran.stdout
    assert "Error" not in ran.stdout
