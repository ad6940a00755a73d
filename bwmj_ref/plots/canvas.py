"""Figures that need no screen, written all at once."""

from io import BytesIO
from os import PathLike
from pathlib import Path

from bwmj_ref.formats.output import atomic_bytes
from bwmj_ref.model.errors import InputError, missing_extra

try:
    from matplotlib.figure import Figure
except ImportError:
    raise missing_extra("plot", "a plot") from None


class Picture(Figure):
    """A notebook shows it even if pyplot has never been imported."""

    def _repr_png_(self) -> bytes:
        self.savefig(file := BytesIO(), format="png")
        return file.getvalue()


def picture_format(path: Path) -> str:
    kind = path.suffix.lower().removeprefix(".")
    if kind not in ("png", "svg", "pdf"):
        raise InputError(f"the plot's file, {path}, must end in .png, .svg or .pdf")
    return kind


def new_figure(height: float) -> Figure:
    return Picture(figsize=(8, height), dpi=110, layout="constrained")


def finish(figure: Figure, path: str | PathLike[str] | None) -> Figure:
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
    if path is not None:
        kind = picture_format(Path(path))
        with atomic_bytes(Path(path)) as file:
            figure.savefig(file, format=kind)
    return figure
