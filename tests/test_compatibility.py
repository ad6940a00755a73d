"""What a release promises: its names, arguments and files. Add to these; never change them."""

import dataclasses
import inspect
import json
import pickle
from fractions import Fraction

import pytest
from support import ROOT

import bwmj_ref
from bwmj_ref import contracts, reference, testing
from bwmj_ref.checks.oracle.cases.suite import suite
from bwmj_ref.checks.oracle.zoom_plus import cases as zoom_cases
from bwmj_ref.cli import bwmj as command
from bwmj_ref.formats.fields import validated
from bwmj_ref.formats.vectors import Vector
from bwmj_ref.testing import strategies

FIXTURES = ROOT / "tests" / "fixtures"
FORMAT_1 = FIXTURES / "format-1"
LEARNERS = "OnlineLearner", "Pricer", "Bidder", "Principal"


def _signature(function):
    signature = inspect.signature(function)
    bare = [p.replace(annotation=p.empty) for p in signature.parameters.values()]
    return str(signature.replace(parameters=bare, return_annotation=signature.empty))


def surface():
    for module in (bwmj_ref, contracts, testing, strategies, reference):
        for name in module.__all__:
            value, path = getattr(module, name), f"{module.__name__}.{name}"
            if not inspect.isclass(value):
                yield path + _signature(value)
                continue
            yield path + (_signature(value) if name in LEARNERS else "")
            fields = dataclasses.fields(value) if dataclasses.is_dataclass(value) else ()
            yield from (f"{path}.{field.name}" for field in fields if field.repr)
            yield from (f"{path}[{key}]" for key in sorted(getattr(value, "__required_keys__", ())))
            bases = value.__mro__[:-1] if name in LEARNERS else [value]
            for member, kind in (item for base in bases for item in vars(base).items()):
                if not member.startswith("_"):
                    yield f"{path}.{member}{_signature(kind) if callable(kind) else ''}"
    for name in command.list_commands(None):
        flags = [flag for option in command.get_command(None, name).params for flag in option.opts]
        yield f"bwmj {name}: {' '.join(flags)}"
    yield f"run --json: {' '.join(bwmj_ref.run('figure-1', 1).to_json())}"
    yield from (f"case {case.name}" for case in suite("steps", 10**18))
    yield from (f"case of zoom-plus {case.name}" for case in zoom_cases.suite("steps", 10**18))


def test_the_public_api_is_pinned():
    assert list(surface()) == (FIXTURES / "public-api.txt").read_text().splitlines()


@pytest.mark.parametrize(
    ("name", "optimum", "best"),
    [
        ("jumps.json", "2/5", "1/5"),
        ("jumps.toml", "2/5", "1/5"),
        ("contract.json", "1/4", "1/2"),
        ("bayesian-contract.json", "1/5", "0"),
        ("posted-price.json", "1/4", "1/4"),
        ("first-price.json", "3/10", "1/2"),
    ],
)
def test_stored_instances_open(name, optimum, best):
    problem = bwmj_ref.load(FORMAT_1 / f"instance-{name}")
    assert (problem.optimum, problem.best_action) == (Fraction(optimum), Fraction(best))


@pytest.mark.parametrize("level", ["exact", "steps", "lemmas"])
def test_a_stored_trace_opens(bwmj, level):
    report = json.loads(bwmj("check", FORMAT_1 / "trace.jsonl", "--level", level, "--json").out)
    assert (report["verdict"], report["partial"], report["cases"][0]["plays"]) == ("pass", False, 6)


def test_stored_tables_open(bwmj):
    assert bwmj("check", FORMAT_1 / "rounds.csv", "--horizon", 20).code == 0
    for name in ("prices.csv", "prices.xlsx"):
        flags = "--column", "price", "--count-column", "buyers", "-o", "market.json"
        bwmj("import", "posted-price", FORMAT_1 / name, *flags)
        assert bwmj_ref.load("market.json").optimum == Fraction("7.7922")


def test_a_stored_vector_opens_and_is_still_right():
    vector = validated(Vector, json.loads((FORMAT_1 / "vector.json").read_text(), parse_float=str))
    learner = bwmj_ref.OnlineLearner(vector.horizon)
    for play in vector.plays:
        assert learner.ask() == play.exact_action
        for _ in range(play.rounds if play.total is not None else 0):
            learner.tell(play.total / play.rounds)


def test_a_report_holds_only_plain_python_values():
    assert b"gmpy2" not in pickle.dumps(bwmj_ref.run("lower-bound-4", 1e6))


@pytest.fixture(params=["c9a8ea1", "96cd74e"])
def pickled(request):
    """Objects that a release pickled, each beside what it gave in that release."""
    return pickle.loads((FIXTURES / "pickles" / f"{request.param}.pickle").read_bytes())


def test_a_pickled_problem_opens_and_runs(pickled):
    assert len(pickled["problems"]) == 4
    for problem, *figures in pickled["problems"].values():
        regret = bwmj_ref.run(problem, 10**6, feedback="mean").regret
        assert [problem.optimum, problem.best_action, regret] == list(map(Fraction, figures))


def test_a_pickled_report_opens_whole(pickled):
    assert len(pickled["reports"]["violated"][0].violations) == 1
    for report, as_json in pickled["reports"].values():
        assert report.to_json() == as_json


def test_a_pickled_learner_goes_on_with_the_same_plays(pickled):
    assert len(pickled["learners"]) >= 6
    for learner, plays in pickled["learners"].values():
        for action, rounds in plays:
            for _ in range(rounds):
                assert learner.ask() == Fraction(action)
                learner.tell(int(learner.ask() > Fraction(3, 10)))
