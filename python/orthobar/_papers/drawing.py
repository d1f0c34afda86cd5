"""What the papers' figures share."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

import orthobar as ob
from orthobar._arrays import Floats
from orthobar._plots import style
from orthobar._real_fluids import RealFluid, RealSaturation

#: Arguments of `Axes.plot`.
Look = dict[str, Any]

PANEL = (3.9, 3.5)
WIDE_PANEL = (5.4, 3.8)
TEMPERATURE = "temperature / K"
MASS_DENSITY = "density / (kg/m³)"
PRESSURE = "pressure / MPa"

#: The look of a real fluid: a broad pale line, behind the models.
REAL: Look = {"color": "#B8B8B8", "linewidth": 4, "zorder": 1.5}


def new_figure(
    title: str, columns: int, rows: int, panel_size: tuple[float, float]
) -> tuple[Figure, list[Axes]]:
    figure, panels = style.new_figure(title, columns, rows, panel_size)
    figure.set_layout_engine("constrained", w_pad=0.09, h_pad=0.07)
    return figure, panels


def up_to_critical(coldest: float, critical: float) -> Floats:
    """Temperatures that keep the top of a coexistence curve round."""
    return critical - (critical - coldest) * np.linspace(1, 1e-3, 120) ** 2


def whole_curve(model: ob.Model, coldest: float) -> ob.Saturation:
    return model.saturation(up_to_critical(coldest, float(model.critical_point().T)))


def real_curve(fluid: str, coldest: float | None = None) -> RealSaturation:
    real = RealFluid(fluid)
    return real.saturation(up_to_critical(coldest or real.T_min, real.Tc))


def dome(panel: Axes, curve: Any, scale: float, height: Any = None, **look: Any) -> None:
    """Both densities of a curve times `scale`, against T or `height`, open at the top."""
    height = curve.T if height is None else height
    density = np.concatenate([curve.rho_vapor, [np.nan], curve.rho_liquid[::-1]])
    panel.plot(scale * density, np.concatenate([height, [np.nan], height[::-1]]), **look)


def simulated(
    panel: Axes,
    runs: Sequence[Any],
    x: Sequence[Any],
    y: Sequence[Any],
    label: str = "our simulation",
) -> None:
    """A point for each run, hollow if it warned. A coordinate may be an `Average`."""
    for run, *point in zip(runs, x, y, strict=True):
        x_error, y_error = (getattr(each, "error", None) for each in point)
        panel.errorbar(
            float(point[0]),
            float(point[1]),
            y_error,
            x_error,
            "o",
            color=style.INK,
            markerfacecolor="white" if run.warnings else style.INK,
            markersize=4.5,
            elinewidth=1,
            label=f"{label}, with a warning" if run.warnings else label,
        )


def percent(found: ArrayLike, reference: ArrayLike) -> Floats:
    """The deviation of `found`, in %."""
    deviation: Floats = 100 * (np.asarray(found) / np.asarray(reference) - 1)
    return deviation
