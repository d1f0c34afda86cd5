"""The phases of a flash, and where it lies in the p-T plane."""

import warnings
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from orthobar._arrays import Floats
from orthobar._errors import OrthobarError, ValidityWarning
from orthobar._model import Model
from orthobar._plots import diagrams, style
from orthobar._results.flash import Flash

_HATCHES = ("", "//", "..", "xx")


def draw(
    model: Model, feeds: Floats, found: Flash, kinds: Sequence[Sequence[str]], title: str
) -> Figure:
    """`feeds` has a row for each state, and `kinds` the names of its phases."""
    several, mixture = np.ndim(found.T) > 0, len(model.components) > 1
    figure, panels = style.new_figure(title, columns=2 if several or mixture else 1)
    plane = panels[-1]
    if several:
        _add_vapor_fractions(panels[0], found)
    elif mixture:
        _add_compositions(panels[0], model.components, feeds[0], found, kinds[0])
    if (feeds == feeds[0]).all():
        _add_boundary(plane, model, feeds[0], np.nanmax(found.p))
    plane.plot(found.T, found.p / 1e6, "s", color=style.COLORS[2], label="states asked for")
    plane.set(xlabel="temperature / K", ylabel="pressure / MPa")
    plane.legend(frameon=False)
    return figure


def _add_compositions(
    panel: Axes, names: Sequence[str], feed: Floats, found: Flash, kinds: Sequence[str]
) -> None:
    shares = (f"{kind}\n{share:.1%}" for kind, share in zip(kinds, found.fractions, strict=True))
    x = np.vstack([feed, found.compositions])
    for i, (name, bottom) in enumerate(zip(names, (np.cumsum(x, axis=1) - x).T, strict=True)):
        turn, color = divmod(i, len(style.COLORS))
        panel.bar(
            range(len(x)),
            x[:, i],
            bottom=bottom,
            color=style.COLORS[color],
            hatch=_HATCHES[turn % len(_HATCHES)],
            label=style.literal(name),
        )
    panel.set_xticks(range(len(x)), ["feed", *shares])
    panel.set(ylabel="mole fraction", ylim=(0, 1))
    panel.legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1), reverse=True)


def _add_vapor_fractions(panel: Axes, found: Flash) -> None:
    if np.ptp(found.p) == 0 < np.ptp(found.T):
        along, label = found.T, "temperature / K"
    elif np.ptp(found.T) == 0 < np.ptp(found.p):
        along, label = found.p / 1e6, "pressure / MPa"
    else:
        along, label = np.arange(len(found.T)), "state"
    for count in np.unique(found.n_phases):
        chosen = found.n_phases == count
        phases = f"{count} phases" if count > 1 else "1 phase"
        panel.plot(along[chosen], found.vapor_fraction[chosen], "o", label=phases)
    panel.set(xlabel=label, ylabel="vapour fraction", ylim=(-0.03, 1.03))
    panel.legend(frameon=False)


def _add_boundary(panel: Axes, model: Model, feed: Floats, shown: float) -> None:
    """The envelope is a background: a feed that has none is drawn without it."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ValidityWarning)
        try:
            if len(feed) > 1:
                diagrams.add_envelope(panel, model.phase_envelope(feed), shown)
            else:
                curve = model.saturation(np.linspace(*model.saturation_range, 200))
                panel.semilogy(curve.T, curve.p / 1e6, color=style.INK, label="vapour pressure")
        except OrthobarError:
            panel.set_title("no envelope was found", fontsize="medium")
