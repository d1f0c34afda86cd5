"""Repeat the Jupiter calculation of de Souza and Deiters (1999), and draw it into jupiter.png.

Deep in the planet, the ideal gas has three times as much N2 as the exp-6 fluid.
"""

import numpy as np
from matplotlib.figure import Figure

import orthobar as ob

path = ob.jupiter(np.linspace(500.0, 2300.0, 181))
real, ideal = path.x_N2 / path.x_NH3, path.x_N2_ideal / path.x_NH3_ideal

print(f"{'T/K':>6} {'p/bar':>8} {'1/K_phi':>8} {'N2:NH3':>10} {'if ideal':>10}")
for row in np.column_stack([path.T, path.p / 1e5, 1 / path.K_phi, real, ideal])[::20]:
    print("{:6.0f} {:8.1f} {:8.3f} {:10.3e} {:10.3e}".format(*row))
print(f"N2:NH3 peaks at {path.T[real.argmax()]:.0f} K (if ideal, {path.T[ideal.argmax()]:.0f} K)")

figure = Figure(figsize=(10, 4.2), layout="constrained")
figure.suptitle("Nitrogen and ammonia along Jupiter's adiabat")
by_pressure, by_temperature = figure.subplots(1, 2, sharey=True)
for panel, depth in (by_pressure, path.p / 1e5), (by_temperature, path.T):
    panel.plot(depth, real, label="exp-6")
    panel.plot(depth, ideal, "--", label="ideal gas")
by_pressure.set(xlabel="pressure / bar", xscale="log", ylabel="N₂ : NH₃")
by_temperature.set(xlabel="temperature / K")
by_pressure.legend(frameon=False)
figure.savefig("jupiter.png", dpi=160)
