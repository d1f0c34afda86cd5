"""A car's hydrogen tank, filled to 70 MPa in three minutes with precooled gas.

The balances of mass and energy give the density and the internal energy, and a flash the rest.
Run as ``python examples/hydrogen_tank.py``.
"""

import numpy as np
from scipy.integrate import solve_ivp

import orthobar as ob

VOLUME = 0.12  # m³
START, FULL, SUPPLY = 2e6, 70e6, 87.5e6  # Pa
AMBIENT, PRECOOLED = 293.15, 233.15  # K
FLOW = 0.023  # kg/s
WALL_HEAT_CAPACITY, CONDUCTANCE = 45e3, 250.0  # J/K, and W/K between the gas and the wall

hydrogen = ob.Deiters("hydrogen")
empty = hydrogen.flash(T=AMBIENT, p=START)
supplied = hydrogen.flash(T=PRECOOLED, p=SUPPLY).h_mass  # which the valve keeps


def contents(y: np.ndarray) -> ob.Flash:
    mass, energy, _ = y
    return hydrogen.flash(mass_density=mass / VOLUME, u_mass=energy / mass)


def rates(t: float, y: np.ndarray) -> list[float]:
    """Of the mass and the energy of the gas, and of the temperature of the wall."""
    loss = CONDUCTANCE * (contents(y).T - y[2])
    return [FLOW, FLOW * supplied - loss, loss / WALL_HEAT_CAPACITY]


def is_full(t: float, y: np.ndarray) -> float:
    return contents(y).p - FULL


is_full.terminal = True
mass = empty.mass_density * VOLUME
start = [mass, mass * empty.u_mass, AMBIENT]
fill = solve_ivp(rates, (0, 300), start, events=is_full, dense_output=True, rtol=1e-8, max_step=10)

times = np.linspace(0, fill.t[-1], 7)
gas = contents(fill.sol(times))
print(f"{'t/s':>5} {'mass/kg':>8} {'p/MPa':>6} {'T/°C':>6}")
for t, density, p, T in zip(times, gas.mass_density, gas.p, gas.T, strict=True):
    print(f"{t:5.0f} {density * VOLUME:8.2f} {p / 1e6:6.1f} {T - 273.15:6.1f}")
settled = hydrogen.flash(T=AMBIENT, mass_density=gas.mass_density[-1])
print(f"once it has cooled: {settled.p / 1e6:.1f} MPa")
