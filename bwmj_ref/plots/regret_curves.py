"""Regret against the horizon, on log-log axes."""

from itertools import cycle
from os import PathLike
from textwrap import fill
from typing import TYPE_CHECKING

from bwmj_ref.plots import canvas
from bwmj_ref.simulation.comparison import Comparison

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def draw_comparison(result: Comparison, title: str, path: str | PathLike[str] | None) -> "Figure":
    figure = canvas.new_figure(5)
    axes = figure.subplots()
    horizons = [float(horizon) for horizon in result.horizons]
    for (name, estimates), marker in zip(result.regret.items(), cycle("osv^DxP*"), strict=False):
        exponent = result.exponent[name]
        label = name.lstrip("_")  # The legend would leave it out.
        label += "" if exponent is None else f" (slope {exponent:.2f})"
        means, margins = [x.mean for x in estimates], [x.margin or 0 for x in estimates]
        axes.errorbar(horizons, means, margins, marker=marker, markersize=4, label=fill(label, 28))
    axes.plot(horizons, result.bound, "--", color="black", linewidth=1, label="bound on rji-os")
    axes.plot(horizons, result.worst, ":", color="grey", label="T·OPT: earning nothing")
    axes.set(xscale="log", yscale="log", xlabel="horizon T", ylabel="regret")
    axes.set_title(f"{title}: mean of {result.seeds} seeds, with 95% intervals", parse_math=False)
    axes.grid(alpha=0.25)
    legend = figure.legend(loc="outside right center", frameon=False, fontsize="small")
    for text in legend.get_texts():
        text.set_parse_math(False)  # A program's name is its command, which may hold a $.
    return canvas.finish(figure, path)
