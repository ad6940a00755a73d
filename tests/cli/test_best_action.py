"""A best action lies at a jump, so a printed one must not be rounded across it."""

import json
import re
from fractions import Fraction
from pathlib import Path

import pytest

from bwmj_ref import load
from bwmj_ref.model.numbers import ratio
from bwmj_ref.plots import canvas

AGENT = [{"cost": 0, "outcomes": [1, 0]}, {"cost": "1/3", "outcomes": [0, 1]}]
MIRRORED = [{"start": 0, "mean": 1}, {"start": "5/6", "mean": 0}]


@pytest.mark.parametrize(
    ("market", "text"),
    [
        ({"kind": "posted-price", "valuations": [12499.99], "probabilities": [1]}, "12,499.99"),
        ({"kind": "posted-price", "valuations": [199999.5], "probabilities": [1]}, "199,999.5"),
        ({"kind": "posted-price", "valuations": ["5/3"], "probabilities": [1]}, "1.66666666666666"),
        ({"kind": "posted-price", "valuations": [1e30], "probabilities": [1]}, "1e+30"),
        (
            {"kind": "first-price", "value": 9e6, "rival_bids": [1000000.4], "probabilities": [1]},
            "1,000,000.4",
        ),
        ({"kind": "contract", "rewards": [0, 1], "actions": AGENT}, "0.333333333333334"),
        (
            {"kind": "jumps", "payoff": {"at_zero": 0, "at_one": 1}, "pieces": MIRRORED},
            "0.833333333333333",
        ),
    ],
)
def test_the_printed_action_earns_the_optimum(bwmj, market, text):
    Path("market.json").write_text(json.dumps(market))
    problem, command = load(market), ("run", "market.json", "--horizon", 10)
    assert re.search(r"a round, at \w+ (\S+)", bwmj(*command).out)[1] == text
    in_json = json.loads(bwmj(*command, "--json").out, parse_float=Fraction)["best_action"]
    for action in (Fraction(text.replace(",", "")), in_json):
        alpha = problem.units.to_model(ratio(action))
        assert problem.reward(alpha) == pytest.approx(problem.optimum, rel=1e-12)


def test_import_and_the_picture_print_it_too(bwmj, monkeypatch):
    Path("table").write_text("price\n9999.99\n" + "12499.99\n" * 5)
    ran = bwmj("import", "posted-price", "table", "--column", "price", "-o", "market.json")
    assert "the best price is 12,499.99," in ran.err
    figures = []
    monkeypatch.setattr(canvas, "finish", lambda figure, _: figures.append(figure))
    bwmj("run", "market.json", "--horizon", 10, "--plot", "run.png")
    assert "the best, 12,499.99" in figures[0].axes[-1].get_xlabel()
