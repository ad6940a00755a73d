"""Figures that need no screen, written all at once."""

from pathlib import Path

from bwmj_ref.formats.output import atomic_bytes
from bwmj_ref.model.errors import InputError, missing_extra

try:
    from matplotlib.figure import Figure
except ImportError:
    raise missing_extra("plot", "--plot") from None


def picture_format(path: Path) -> str:
    kind = path.suffix.lower().removeprefix(".")
    if kind not in ("png", "svg", "pdf"):
        raise InputError(f"--plot: {path} must end in .png, .svg or .pdf")
    return kind


def new_figure(height: float) -> Figure:
    return Figure(figsize=(8, height), dpi=110, layout="constrained")


def save(figure: Figure, path: Path) -> None:
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
    with atomic_bytes(path) as file:
        figure.savefig(file, format=picture_format(path))
