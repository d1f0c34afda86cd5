"""How a chemical equilibrium shifts with temperature and pressure."""

import warnings
from collections.abc import Callable, Sequence

import numpy as np
from matplotlib.figure import Figure

from orthobar._errors import ValidityWarning
from orthobar._plots import style
from orthobar._results.flash import Equilibrium

_POINTS = 120
_LINES = ("-", "--", ":", "-.")


def draw(
    equilibrate: Callable[..., Equilibrium],
    found: Equilibrium,
    names: Sequence[str],
    over_T: bool,
    title: str,
) -> Figure:
    """Mole fractions along the isotherm of the first state, and with `over_T` its isobar too."""
    T, p, x = np.ravel(found.T), np.ravel(found.p), np.atleast_2d(found.x)
    temperatures = np.linspace(0.7 * T.min(), 1.3 * T.max(), _POINTS)
    pressures = np.geomspace(p.min() / 30, 3 * p.max(), _POINTS)
    figure, panels = style.new_figure(title, columns=1 + over_T, panel_size=(5.5, 4.4))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ValidityWarning)  # those of the states asked for are given
        isotherm = equilibrate(T=T[0], p=pressures, errors="nan").x
        curves = [(pressures / 1e6, isotherm, p / 1e6, T[0] == T)]
        if over_T:
            isobar = equilibrate(T=temperatures, p=p[0], errors="nan").x
            curves.append((temperatures, isobar, T, p[0] == p))
            panels[1].set(xlabel="temperature / K", title=f"at {p[0] / 1e6:.5g} MPa")
    panels[0].set(xlabel="pressure / MPa", xscale="log", title=f"at {T[0]:.5g} K")

    for panel, (along, fractions, asked, on_curve) in zip(panels, curves, strict=True):
        for i, name in enumerate(names):
            turn, color = divmod(i, len(style.COLORS))
            line = _LINES[turn % len(_LINES)]
            label = style.literal(name)
            panel.plot(along, fractions[:, i], line, color=style.COLORS[color], label=label)
            panel.plot(asked[on_curve], x[on_curve, i], "o", color=style.COLORS[color])
        panel.set(ylabel="mole fraction", ylim=(0, None))
    panels[-1].legend(frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
    return figure
