"""The correlation functions of one state."""

from typing import TypeAlias

import numpy as np
from matplotlib.figure import Figure

from orthobar._plots import style
from orthobar.structure import HardSpheres, SquareWellFMSA, YukawaFMSA

Fluid: TypeAlias = HardSpheres | SquareWellFMSA | YukawaFMSA

_POINTS = 1500


def draw(fluid: Fluid, r_max: float, k_max: float) -> Figure:
    """g(r), S(k) and, if the fluid has it, c(r). Lengths are in diameters."""
    # Both sides of contact, so that the jump is upright and reaches the contact value.
    r = np.union1d(np.linspace(0, r_max, _POINTS), np.minimum([1 - 1e-12, 1], r_max))
    k = np.linspace(0, k_max, _POINTS)
    curves = [("r/σ", "g(r)", r, fluid.rdf(r)), ("kσ", "S(k)", k, fluid.structure_factor(k))]
    if not isinstance(fluid, HardSpheres):
        curves.insert(1, ("r/σ", "c(r)", r, fluid.direct_correlation(r)))
    figure, panels = style.new_figure(repr(fluid), columns=len(curves))
    for panel, (x_label, y_label, x, y) in zip(panels, curves, strict=True):
        panel.plot(x, y)
        panel.set(xlabel=x_label, ylabel=y_label, xlim=(0, x[-1]))
    return figure
