"""One legend for all the panels of a figure."""

from matplotlib.artist import Artist
from matplotlib.figure import Figure


def legend_below(figure: Figure, columns: int = 4) -> None:
    """With each label once."""
    entries: dict[str, Artist] = {}
    for panel in figure.axes:
        for handle, label in zip(*panel.get_legend_handles_labels(), strict=True):
            entries.setdefault(str(label), handle)
    figure.legend(
        list(entries.values()),
        list(entries),
        loc="outside lower center",
        ncols=columns,
        frameon=False,
    )
