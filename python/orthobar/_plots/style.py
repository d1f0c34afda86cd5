"""The look that all diagrams share, and their files."""

import io
import os

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from orthobar._errors import InputError
from orthobar._files import FilePath, write_atomically

# The palette of Okabe and Ito, which colour-blind readers can tell apart.
COLORS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
LIQUID, VAPOR = COLORS[:2]
INK = "#222222"
SHADE = "#EEF2F6"

_FORMATS = ("png", "svg", "pdf", "eps", "jpg", "jpeg", "tif", "tiff", "webp")
_DOTS_PER_INCH = 160


def literal(text: str) -> str:
    """Users' text for a label: Matplotlib would read what lies between dollar signs as TeX."""
    return "".join(filter(str.isprintable, text)).replace("$", r"\$")


def new_figure(
    title: str, columns: int = 1, rows: int = 1, panel_size: tuple[float, float] = (5.0, 4.2)
) -> tuple[Figure, list[Axes]]:
    """A figure and its panels, row by row. The size of a panel is in inches."""
    figure = Figure(figsize=(panel_size[0] * columns, panel_size[1] * rows), layout="constrained")
    figure.suptitle(literal(title), color=INK, wrap=True)
    panels = list(figure.subplots(rows, columns, squeeze=False).flat)
    for panel in panels:
        panel.set_prop_cycle(color=COLORS)
        panel.spines[["top", "right"]].set_visible(False)
        panel.grid(color="#DDDDDD", linewidth=0.6)
        panel.set_axisbelow(True)
    return figure, panels


def file_format(path: FilePath) -> str:
    """The format that a file's name asks for. Call it before long work, to fail early."""
    name = os.fsdecode(path)
    ending = os.path.splitext(name)[1][1:].lower()
    if ending not in _FORMATS:
        raise InputError(f"cannot draw into {name!r}: end its name in .{', .'.join(_FORMATS)}")
    return ending


def save(figure: Figure, path: FilePath) -> None:
    """Write a figure atomically."""
    image = io.BytesIO()
    figure.savefig(image, format=file_format(path), dpi=_DOTS_PER_INCH)
    write_atomically(path, image.getvalue())


def saved(figure: Figure, path: FilePath | None) -> Figure:
    """The figure, once it is written, if there is a path."""
    if path is not None:
        save(figure, path)
    return figure
