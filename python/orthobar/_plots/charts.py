"""The log p-h and T-s charts of a pure fluid, per kilogram."""

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from orthobar._arrays import Floats
from orthobar._errors import InputError, ValidityWarning
from orthobar._model import Model
from orthobar._plots import style

_POINTS = 400
_HOTTEST = 1.4  # of Tc
_PRESSURES = (1e-5, 4.0)  # of pc

#: The unit in which a variable is shown, with its size.
_UNITS = {
    "T": ("K", 1.0),
    "p": ("MPa", 1e6),
    "h_mass": ("kJ/kg", 1e3),
    "s_mass": ("kJ/(kg K)", 1e3),
    "mass_density": ("kg/m³", 1.0),
    "quality": ("", 1.0),
}
_WORDS = {
    "T": "temperature",
    "p": "pressure",
    "h_mass": "enthalpy",
    "s_mass": "entropy",
    "mass_density": "density",
    "quality": "quality",
}
#: The two axes of each chart, and the variables of its isolines.
_CHARTS = {
    "ph": (("h_mass", "p"), ("T", "s_mass", "mass_density")),
    "ts": (("s_mass", "T"), ("p", "h_mass", "mass_density")),
}
#: The colour and dashes of each family of isolines, and how far along a line its label is.
_LOOKS = ((style.COLORS[1], "-", 0.995), (style.COLORS[0], "--", 0.9), (style.COLORS[2], ":", 0.8))


def usual_span(model: Model) -> tuple[float, float]:
    """In K, as far as the ideal-gas data reach."""
    coldest, critical = model.saturation_range
    T = np.linspace(coldest, _HOTTEST * critical, _POINTS)
    known = np.isfinite(model.state(T, 1.0, errors="nan").h_mass)
    known &= model.saturation(T.clip(max=critical)).p >= _PRESSURES[0] * model.critical_point().p
    if not known.any():
        raise InputError("the ideal-gas data of this fluid do not reach its saturation curve")
    return float(T[known][0]), float(T[known][-1])


def draw(model: Model, span: tuple[float, float], kinds: Sequence[str], title: str) -> Figure:
    """The charts "ph" and "ts" between two temperatures, K."""
    fluid = _Fluid(model, *span)
    figure, panels = style.new_figure(title, columns=len(kinds), panel_size=(8.0, 6.5))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ValidityWarning)  # lines run beyond the frame
        for kind, panel in zip(kinds, panels, strict=True):
            _draw_chart(panel, fluid, *_CHARTS[kind])
    return figure


class _Fluid:
    """The states of a chart: its frame, and the lines within it."""

    def __init__(self, model: Model, coldest: float, hottest: float) -> None:
        self.model = model
        critical = model.critical_point()
        lowest, highest = model.saturation(coldest).p, _PRESSURES[1] * critical.p
        # The densities vary as the root of Tc - T, so this spacing keeps the top of the dome round.
        top = min(hottest, critical.T)
        self.boiling = (top - (top - coldest) * np.linspace(1, 0, _POINTS) ** 2).clip(coldest, top)
        cold, hot = model.flash(T=coldest, quality=0.0), model.flash(T=hottest, p=lowest)
        self.limits: dict[str, tuple[float, float]] = {"p": (lowest, highest)}
        for name in "T", "h_mass", "s_mass", "mass_density":
            ends = getattr(cold, name), getattr(hot, name)
            self.limits[name] = min(ends), max(ends)

    def levels(self, name: str) -> Floats:
        low, high = self.limits[name]
        if name in ("p", "mass_density"):
            decades = 10.0 ** np.arange(np.floor(np.log10(low)), np.log10(high))
            values: Floats = np.outer(decades, [1, 3] if name == "p" else [1]).ravel()
        else:
            values = np.array(MaxNLocator(16, steps=[1, 2, 5, 10]).tick_values(low, high))
        return values[(low < values) & (values < high)]

    def isoline(self, name: str, level: float) -> Any:
        """Along a variable that moves through the two-phase region too."""
        model = self.model
        if name == "quality":
            return model.flash(T=self.boiling, quality=level)
        if name == "T":
            single = model.density(level, np.geomspace(*self.limits["p"], _POINTS), errors="nan")
            dome = model.saturation(level, errors="nan")
            rho = np.append(single, [dome.rho_liquid, dome.rho_vapor])
            return model.flash(T=level, rho=-np.sort(-rho), errors="nan")
        along: dict[str, Any] = {"p": np.geomspace(*self.limits["p"], _POINTS)}
        if name == "p":
            along = {"s_mass": np.linspace(*self.limits["s_mass"], 2 * _POINTS)}
        elif name == "mass_density":
            along = {"T": np.linspace(*self.limits["T"], _POINTS)}
        return model.flash(**along | {name: level}, errors="nan")


def _caption(name: str) -> str:
    unit = _UNITS[name][0]
    return _WORDS[name] + (f" / ({unit})" if "/" in unit else unit and f" / {unit}")


def _draw_chart(panel: Axes, fluid: _Fluid, axes: Sequence[str], families: Sequence[str]) -> None:
    def shown(states: Any) -> list[Floats]:
        return [getattr(states, name) / _UNITS[name][1] for name in axes]

    frame = [np.array(fluid.limits[name]) / _UNITS[name][1] for name in axes]
    frame[0] += np.array([-0.02, 0.02]) * np.ptp(frame[0])
    liquid, vapor = (shown(fluid.isoline("quality", end)) for end in (0.0, 1.0))
    panel.fill_betweenx(liquid[1], liquid[0], vapor[0], color=style.SHADE, zorder=0)
    for end in liquid, vapor:
        panel.plot(*end, color=style.INK, linewidth=1.6)

    looks = [*_LOOKS, ("#888888", "-", 0.05)]
    for name, (color, dashes, place) in zip((*families, "quality"), looks, strict=True):
        size = _UNITS[name][1]
        levels = np.linspace(0.1, 0.9, 9) if name == "quality" else fluid.levels(name)
        for k, level in enumerate(levels):
            x, y = shown(fluid.isoline(name, level))
            label = None if k else _caption(name)
            panel.plot(x, y, dashes, color=color, linewidth=0.7, label=label)
            inside = np.flatnonzero((x.clip(*frame[0]) == x) & (y.clip(*frame[1]) == y))
            if inside.size:
                at = inside[int(place * (inside.size - 1))]
                panel.annotate(f"{level / size:.4g}", (x[at], y[at]), color=color, size=7, va="top")

    xlabel, ylabel = map(_caption, axes)
    panel.set_yscale("log" if axes[1] == "p" else "linear")
    panel.set(xlabel=xlabel, ylabel=ylabel, xlim=frame[0], ylim=frame[1])
    panel.legend(loc="upper center", bbox_to_anchor=(0.5, -0.09), ncols=4, frameon=False)
