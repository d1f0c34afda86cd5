"""The scores of a fluid's models, and the deviations of the best."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from orthobar._fitting.ranking import Entry
from orthobar._plots import style
from orthobar._plots.legends import legend_below

_MOST_BARS = 12
_MARKERS = "os^vDP"
_GREY = "#AAAAAA"


def draw(entries: Sequence[Entry], title: str) -> Figure:
    """The entries are in order of rank."""
    names = list(entries[0].data.counts)
    count = len(names) + 1
    columns = 2 if count <= 8 else 3
    figure, panels = style.new_figure(title, columns, -(-count // columns), (5.6, 3.2))
    for panel in panels[count:]:
        panel.remove()
    _scores(panels[0], entries)
    for panel, name in zip(panels[1:], names, strict=False):
        _deviations(panel, entries[: len(style.COLORS)], name)
    legend_below(figure, 3)
    return figure


def _scores(panel: Axes, entries: Sequence[Entry]) -> None:
    shown = entries[:_MOST_BARS]
    colors = [*style.COLORS, *[_GREY] * _MOST_BARS][: len(shown)]
    bars = panel.barh(range(len(shown)), [each.score for each in shown], color=colors)
    panel.bar_label(bars, [_bar_label(each) for each in shown], padding=4, fontsize="small")
    part = f"the best {len(shown)} of {len(entries)}" if len(shown) < len(entries) else "ranking"
    panel.set(title=part, xlabel="score / %", xlim=(0, 2.4 * shown[-1].score or 1), yticks=[])
    panel.grid(visible=False)
    panel.invert_yaxis()


def _name(entry: Entry) -> str:
    return f"{entry.model.name} ({entry.parameter_set})"


def _bar_label(entry: Entry) -> str:
    missing = sum(map(entry.missing, entry.data.counts))
    return f"{entry.score:.3g}  {_name(entry)}" + f", {missing} missing" * bool(missing)


def _deviations(panel: Axes, entries: Sequence[Entry], name: str) -> None:
    series = [each for each in entries[0].data.series if each.property == name]
    # A critical constant has no temperature of its own.
    T = np.concatenate([np.zeros(len(each)) if each.T is None else each.T for each in series])
    panel.set_yscale("symlog", linthresh=1)
    for place, (entry, color, marker) in enumerate(zip(entries, style.COLORS, _MARKERS)):  # noqa: B905
        values = entry.of(name)
        panel.plot(
            T, values, marker, color=color, markersize=3, zorder=10 - place, label=_name(entry)
        )
        # Above the panel, in a row for each model.
        lost, edge = T[np.isnan(values)], panel.get_xaxis_transform()
        height = np.full(len(lost), 1.0 + 0.025 * (len(entries) - place))
        if lost.size:
            panel.plot(lost, height, "x", color=color, markersize=4, transform=edge, clip_on=False)
    panel.axhline(0, color=style.INK, linewidth=0.8)
    panel.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    panel.set(ylabel="deviation / %", xlabel="temperature / K")
    is_incomplete = any(entry.missing(name) for entry in entries)
    panel.set_title(name, pad=30 if is_incomplete else None)
    if is_incomplete:
        panel.set_xlabel("temperature / K (× above the panel: no value)")
    if not T.any():
        panel.set(xticks=[], xlabel="")
