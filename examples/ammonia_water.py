"""The Txy diagram and the enthalpy-concentration chart of ammonia + water.

Run as ``python examples/ammonia_water.py [chart.png]``.
"""

import sys

import numpy as np
from matplotlib.figure import Figure

import orthobar as ob

FLUIDS = ["ammonia", "water"]
PRESSURES = {"0.5 bar": 0.5e5, "2 bar": 2e5, "10 bar": 1e6, "30 bar": 3e6}
LIQUID_ISOTHERMS = (0, 40, 80, 120, 160)  # °C
ICE_POINT = 273.15

mixture = ob.BondedDipolar(FLUIDS)
molar_masses = np.array(mixture.parameters["molar_mass"])
# As on the charts of absorption refrigeration, each saturated liquid has no enthalpy at 0 °C.
zero = np.array([ob.BondedDipolar(fluid).saturation(ICE_POINT).liquid.h for fluid in FLUIDS])


def mass_fraction(x: np.ndarray) -> np.ndarray:
    """Of ammonia."""
    return x[:, 0] * molar_masses[0] / (x @ molar_masses)


def chart_enthalpy(phase: ob.State) -> np.ndarray:
    """In kJ/kg."""
    return (phase.h - phase.x @ zero) / (phase.x @ molar_masses) / 1e3


# The vapour changes fastest where the liquid is nearly pure water.
ammonia = np.linspace(0, 1, 121) ** 2
liquids = np.column_stack([ammonia, 1 - ammonia])

figure = Figure(figsize=(11, 5), layout="constrained")
txy, chart = figure.subplots(1, 2)
for index, (label, p) in enumerate(PRESSURES.items()):
    boiling, color = mixture.bubble_point(liquids, p=p), f"C{index}"
    txy.plot(boiling.x[:, 0], boiling.T - ICE_POINT, color=color, label=label)
    txy.plot(boiling.y[:, 0], boiling.T - ICE_POINT, "--", color=color)
    chart.plot(mass_fraction(boiling.x), chart_enthalpy(boiling.liquid), color=color)
    chart.plot(mass_fraction(boiling.y), chart_enthalpy(boiling.vapor), "--", color=color)

for celsius in LIQUID_ISOTHERMS:
    boiling = mixture.bubble_point(liquids, T=ICE_POINT + celsius, errors="nan")
    shown = boiling.p <= max(PRESSURES.values())
    w, h = mass_fraction(liquids)[shown], chart_enthalpy(boiling.liquid)[shown]
    chart.plot(w, h, color="0.6", linewidth=0.7, zorder=1)
    chart.annotate(f"{celsius} °C", (0.01, h[0]), color="0.4", fontsize=8, va="bottom")

txy.set(xlabel="mole fraction of ammonia", ylabel="temperature / °C", xlim=(0, 1))
chart.set(xlabel="mass fraction of ammonia", ylabel="enthalpy / (kJ/kg)", xlim=(0, 1))
txy.legend(frameon=False)
figure.suptitle("Ammonia + water: boiling liquid (solid) and its vapour (dashed)")

path = sys.argv[1] if len(sys.argv) > 1 else "ammonia_water.png"
figure.savefig(path, dpi=150)
print(f"wrote {path}")
