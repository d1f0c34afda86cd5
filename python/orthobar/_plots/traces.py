"""The course of Monte Carlo runs."""

from collections.abc import Sequence
from typing import Any

from matplotlib.figure import Figure

from orthobar._plots.style import COLORS, SHADE, literal, new_figure
from orthobar.mc import Phase

_PANELS = (
    ("rho", "density / (mol/L)", 1e3),
    ("p", "pressure / MPa", 1e6),
    ("residual_energy", "residual energy / (kJ/mol)", 1e3),
)
_LINE_STYLES = ("-", "--", ":", "-.")
_MOST_LABELS = 12


def draw(phases: Sequence[tuple[str, Phase]], title: str) -> Figure:
    """The traces of labelled phases, with the equilibration of the first shaded."""
    first = phases[0][1]
    names = first._potential.components
    with_rdf = [phase for _, phase in phases if phase._settings["rdf_bins"]]
    rows = len(_PANELS) + (len(names) > 1)
    figure, panels = new_figure(title, rows=rows + bool(with_rdf), panel_size=(8.0, 2.2))

    for index, (label, phase) in enumerate(phases):
        traces = phase.traces()
        look: dict[str, Any] = {"color": COLORS[index % len(COLORS)], "linewidth": 0.8}
        for panel, (key, axis, unit) in zip(panels, _PANELS, strict=False):
            panel.plot(traces["cycle"], traces[key] / unit, label=literal(label), **look)
            panel.set_ylabel(axis)
        for k in range(len(names) if len(names) > 1 else 0):
            style = {"linestyle": _LINE_STYLES[k % len(_LINE_STYLES)], **look}
            if len(phases) == 1:
                style = {"linewidth": 0.8}
            panels[rows - 1].plot(traces["cycle"], traces["x"][:, k], **style)
        if phase in with_rdf:
            r, g = phase.rdf()
            panels[rows].plot(r, g.mean, **look)

    for panel in panels[:rows]:
        panel.axvspan(0, first._settings["equilibration"], color=SHADE, zorder=0)
        panel.margins(x=0.0)
    panels[rows - 1].set_xlabel("cycle (equilibration shaded)")
    if 1 < len(phases) <= _MOST_LABELS:
        panels[0].legend(fontsize="small", ncols=4)
    if len(names) > 1:
        panels[rows - 1].set_ylabel("mole fraction")
        lines = panels[rows - 1].get_lines()[: len(names)]
        panels[rows - 1].legend(lines, map(literal, names), fontsize="small", ncols=4)
    if with_rdf:
        panels[rows].set(xlabel="r / Å", ylabel=literal(f"g(r) of {names[0]}"))
    return figure
