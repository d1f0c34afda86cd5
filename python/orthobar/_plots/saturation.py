"""The T-rho and p-T diagrams of a pure fluid."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.figure import Figure

from orthobar._plots import style

if TYPE_CHECKING:
    from orthobar._model import Model
    from orthobar._results.saturation import Saturation

_POINTS = 300


def draw(
    model: "Model", span: tuple[float, float], title: str, marked: "Saturation | None" = None
) -> Figure:
    """The coexistence curve between two temperatures (K), with some states `marked` on it."""
    coldest, hottest = span
    # The densities vary as the root of Tc - T, so this spacing keeps the top of the dome round.
    T = hottest - (hottest - coldest) * np.linspace(1, 0, _POINTS) ** 2
    curve = model.saturation(np.clip(T, coldest, hottest))
    mass = model.parameters.get("molar_mass")
    scale, unit = (mass, "kg/m³") if mass else (1.0, "mol/m³")
    liquid, vapor = curve.rho_liquid * scale, curve.rho_vapor * scale

    figure, (dome, line) = style.new_figure(title, columns=2)
    dome.fill_betweenx(curve.T, vapor, liquid, color=style.SHADE, zorder=0)
    dome.plot(liquid, curve.T, color=style.LIQUID, label="saturated liquid")
    dome.plot(vapor, curve.T, color=style.VAPOR, label="saturated vapour")
    dome.set(xlabel=f"density / ({unit})", ylabel="temperature / K")
    line.semilogy(curve.T, curve.p / 1e6, color=style.INK, label="vapour pressure")
    line.set(xlabel="temperature / K", ylabel="pressure / MPa")

    critical = model.critical_point()
    if hottest >= critical.T:
        label = f"critical point: {critical.T:.5g} K, {critical.p / 1e6:.4g} MPa"
        dome.plot(critical.rho * scale, critical.T, "o", color=style.INK)
        line.plot(critical.T, critical.p / 1e6, "o", color=style.INK, label=label)
    if marked is not None:
        for rho in (marked.rho_liquid, marked.rho_vapor):
            dome.plot(rho * scale, marked.T, "s", color=style.COLORS[2])
        line.plot(marked.T, marked.p / 1e6, "s", color=style.COLORS[2], label="states asked for")
    dome.legend(loc="lower center", frameon=False)
    line.legend(loc="lower right", frameon=False)
    return figure
