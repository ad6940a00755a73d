"""The picture in docs/algorithm.md: the second epoch's search on the paper's Figure 1."""

from itertools import pairwise
from math import log2

from benchmarks.page import DOCS
from bwmj_ref import load
from bwmj_ref.plots import canvas
from bwmj_ref.simulation.checked_run import checked_run
from bwmj_ref.simulation.entrants import built_in_entrant
from bwmj_ref.simulation.loop import Turn

DEPTH = 6


def search_picture() -> None:
    problem, turns = load("figure-1"), list[Turn]()
    checked_run(problem, 10**6, 0, "mean", built_in_entrant("rji-os"), [turns.append])
    second = [result for turn in turns for result in turn.epoch_results][1]
    figure = canvas.new_figure(4.8)
    above, below = figure.subplots(2, sharex=True)

    pieces = problem.instance.pieces
    for piece, ends in zip(pieces, pairwise([*(float(x.start) for x in pieces), 1]), strict=True):
        mean = float(piece.mean)
        lines = above.plot(ends, [mean] * 2, "C0", ends, [(1 - x) * mean for x in ends], "C1")
    above.legend(lines, ["mean outcome μ(α)", "expected reward u(α)"], loc="lower center")

    calls = {}
    for leaf in second.leaves:
        left, right = map(float, leaf.interval)
        last = round(-log2(right - left))
        for depth in range(min(last, DEPTH) + 1):
            calls[depth, int(left * 2**depth)] = depth == last
    bars = {}
    for (depth, place), is_leaf in calls.items():
        width, colour = 2.0**-depth, "C2" if is_leaf else "0.7"
        bars[is_leaf] = below.barh(depth, width, 0.7, place * width, color=colour, edgecolor="w")
    labels = ["split: the means at its ends differ by Δ = 1/4 or more", "a leaf"]
    below.legend([bars[False], bars[True]], labels, loc="lower right")
    below.set(xlabel="action α", ylabel="halvings", ylim=(DEPTH + 0.6, -0.6))
    canvas.finish(figure, DOCS / "search.png")


SECTIONS = (search_picture,)
