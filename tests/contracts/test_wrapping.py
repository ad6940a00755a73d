"""A contract keeps the way a function is called, and its type, and is not lost inside another."""

import asyncio
import subprocess
import sys

import pytest
from own_functions import edited, find_jumps, shrink
from support import ROOT

from bwmj_ref import InputError
from bwmj_ref.contracts import ContractViolation, check_find_jumps, check_shrink

SEARCH = 0.0, 1.0, 0.25, 1000
SHRINK = 0.0, 1.0, 0.5, 0.5, 0.5, 0.125, 100, (1.0, 0.0)
WRONG_SEARCH = edited(find_jumps, ">= delta", ">= 5 * delta")


def step(alpha):
    return float(alpha > 0.3)


LEAVES = find_jumps(*SEARCH, step)


@pytest.mark.parametrize(
    ("inner", "arguments"),
    [
        (check_shrink(edited(shrink, "2 / horizon", "0")), SHRINK),
        (check_find_jumps(WRONG_SEARCH), (*SEARCH, step)),
    ],
    ids=["shrink", "find_jumps"],
)
def test_a_contract_holds_inside_another(inner, arguments):
    @check_find_jumps
    def outer(left, right, delta, horizon, estimate):
        inner(*arguments)
        return find_jumps(left, right, delta, horizon, estimate)

    with pytest.raises(ContractViolation):
        outer(*SEARCH, step)


def test_two_contracts_on_one_function_both_hold():
    inner = check_find_jumps(find_jumps, level="lemmas")
    outer = check_find_jumps(inner)
    assert outer(*SEARCH, step) == LEAVES
    assert inner.checks["depth-bound"] == outer.checks["wide-plays-both-ends"] == 1


@pytest.mark.parametrize("function", [find_jumps, WRONG_SEARCH], ids=["right", "wrong"])
def test_static_and_class_methods(function):
    def of_class(cls, left, right, delta, horizon, estimate):
        return function(left, right, delta, horizon, estimate)

    class Holder:
        outside = check_find_jumps(staticmethod(function))
        inside = staticmethod(check_find_jumps(function))
        shared = check_find_jumps(classmethod(of_class))

    for method in (
        getattr(x, y) for x in (Holder, Holder()) for y in ("outside", "inside", "shared")
    ):
        if function is find_jumps:
            assert method(*SEARCH, step) == LEAVES
        else:
            with pytest.raises(ContractViolation):
                method(*SEARCH, step)


def test_the_action_is_found_among_keywords():
    def estimate(alpha, label=None):
        return step(alpha)

    named = edited(find_jumps, "estimate(left)", "estimate(label=0.9, alpha=left)")
    assert check_find_jumps(named)(*SEARCH, estimate) == LEAVES


@pytest.mark.parametrize("factor", [1, 5])
def test_a_coroutine_that_awaits_its_estimates(factor):
    async def estimate(action):
        await asyncio.sleep(0)
        return step(action)

    @check_find_jumps
    async def search(left, right, delta, horizon, estimate):
        if right - left <= 1 / horizon:
            return [(left, right, 0.0, await estimate(right))]
        low, high = await asyncio.gather(estimate(left), estimate(right))
        if high - low < factor * delta:
            return [(left, right, low, high)]
        lower = await search(left, (left + right) / 2, delta, horizon, estimate)
        return lower + await search((left + right) / 2, right, delta, horizon, estimate)

    async def two_at_once():
        return await asyncio.gather(*(search(*SEARCH, estimate) for _ in range(2)))

    if factor == 1:
        assert asyncio.run(two_at_once()) == [LEAVES, LEAVES]
        assert search.checks["leaves-tile"] == 2
    else:
        with pytest.raises(ContractViolation):
            asyncio.run(two_at_once())


def test_an_async_generator_is_refused_when_it_is_decorated():
    async def search(left, right, delta, horizon, estimate):
        yield

    with pytest.raises(InputError, match="search: an async generator cannot be checked"):
        check_find_jumps(search)


TYPED = """
from collections.abc import Callable
from typing import assert_type
from bwmj_ref.contracts import check_find_jumps, check_shrink

Mean = Callable[[float], float]

@check_find_jumps
def bare(a: float, b: float, delta: float, horizon: int, estimate: Mean) -> list[str]: return []

@check_shrink(level="lemmas")
async def later(a: float) -> bytes: return b""

class Holder:
    @check_shrink()
    def method(self, a: float) -> str: return ""

    @staticmethod
    @check_shrink
    def static(a: float) -> int: return 0

    @classmethod
    @check_shrink
    def shared(cls, a: float) -> bool: return True

async def use() -> None:
    assert_type(bare(0, 1, 0.5, horizon=10, estimate=float), list[str])
    assert_type(await later(0.5), bytes)
    assert_type(Holder().method(a=0.5), str)
    assert_type(Holder.method(Holder(), 0.5), str)
    assert_type(Holder().static(0.5) + Holder.static(0.5), int)
    assert_type(Holder().shared(0.5) and Holder.shared(0.5), bool)
    assert_type(bare.checks["leaves-tile"] + Holder.static.checks["leaves-tile"], int)
    bare(0, 1, 0.5, "ten", float)  # type: ignore[arg-type]
    Holder().method("half")  # type: ignore[arg-type]
"""


def test_a_decorated_function_keeps_its_type(tmp_path):
    (tmp_path / "typed.py").write_text(TYPED)
    command = [sys.executable, "-m", "mypy", "--strict", tmp_path / "typed.py"]
    ran = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    assert ran.returncode == 0, ran.stdout + ran.stderr


def test_our_names_in_another_order_are_refused():
    def find_jumps(estimate, left, right, delta, horizon):
        return []

    with pytest.raises(InputError, match=r"must come in the order \(left, right, delta"):
        check_find_jumps(find_jumps)


def test_a_violation_says_how_the_arguments_were_read():
    with pytest.raises(
        ContractViolation, match=r"read as +\(left, right, delta, horizon, estimate"
    ):
        check_find_jumps(lambda a, b, step, rounds, sample: [])(0, 1, 0.5, 8, lambda _: 0.5)
