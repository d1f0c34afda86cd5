"""The deviations of a model from data."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from orthobar._arrays import Floats
from orthobar._dataset import Dataset
from orthobar._plots import style
from orthobar._series import FRACTIONS, Series


def draw(
    data: Dataset, deviations: Sequence[Floats], means: Mapping[str, float], title: str
) -> Figure:
    """A panel for each property: against T, or against composition and coloured by T."""
    columns = min(len(means), 2 if len(means) <= 4 else 3)
    figure, panels = style.new_figure(title, columns, -(-len(means) // columns), (4.6, 3.2))
    for panel in panels[len(means) :]:
        panel.remove()
    for panel, (name, mean) in zip(panels, means.items(), strict=False):
        unit = "mole %" if name in FRACTIONS else "%"
        panel.axhline(0, color=style.INK, linewidth=0.8)
        panel.set(title=f"{name}: {mean:.3g} {unit} on average", ylabel=f"deviation / {unit}")
        pairs = zip(data.series, deviations, strict=True)
        _scatter(figure, panel, [pair for pair in pairs if pair[0].property == name])
    return figure


def _scatter(figure: Figure, panel: Axes, own: Sequence[tuple[Series, Floats]]) -> None:
    values = np.concatenate([each for _, each in own])
    # A composition gives several deviations for each state.
    states = [each._where(np.repeat(np.arange(len(each)), len(v) // len(each))) for each, v in own]
    T = [each.T for each in states if each.T is not None]
    x = [each.x[:, 0] for each in states if each.x is not None]
    if not T:
        panel.plot(values, "o")
        panel.set(xticks=[])
    elif len(x) < len(T):
        panel.plot(np.concatenate(T), values, "o", markersize=3.5)
        panel.set(xlabel="temperature / K")
    else:
        points = panel.scatter(np.concatenate(x), values, c=np.concatenate(T), s=14)
        figure.colorbar(points, ax=panel, label="temperature / K")
        first = (*states[0].fluids, "the first component")[0]
        panel.set(xlabel=f"mole fraction of {style.literal(first)}")
