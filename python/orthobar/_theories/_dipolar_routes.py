"""The parameters of perturbed dipolar hard spheres, from the constants of a real fluid.

The equation is handled in reduced form: eta = b rho/4, p = P b/(4RT), K = 5a/(bRT), and the reduced
dipole m. docs/models/dipolar-hard-sphere.md derives each step.
"""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from orthobar._core import GAS_CONSTANT as R
from orthobar._errors import InputError
from orthobar._model import Model
from orthobar._theories._bisection import bisect

#: m² = DIPOLE_SCALE mu²/(b T), with mu in debye and b in m³/mol.
DIPOLE_SCALE = 9.135371925570103e-3
ROUTES = ("volume", "critical", "plus10")
#: The component whose model `ReducedEquation` evaluates.
REFERENCE_FLUID = {
    "covolume": 0.04,
    "a_critical": 0.0,
    "Tc": 1.0,
    "dipole": 1.0,
    "temperature_range": [0.0, 1e300],
}
_DENSITY_UNIT = 100.0  # mol/m³ of that fluid at eta = 1


class VaporPressure(NamedTuple):
    T: float
    p: float


class Coexistence(NamedTuple):
    b: float
    m: float
    K: float
    eta_vapor: float
    eta_liquid: float


def _attraction(eta: float) -> float:
    return math.log1p(0.8 * eta)


class ReducedEquation:
    """The equation at any m, from a model without attraction whose temperature sets m."""

    def __init__(self, reference: Model) -> None:
        self._reference = reference

    def helmholtz(self, eta: float, m: float, by_eta: int = 0, by_ln_T: int = 0) -> float:
        """A derivative of A_res/nRT of the dipolar spheres."""
        T = DIPOLE_SCALE * _DENSITY_UNIT / (4 * max(m, 1e-30) ** 2)
        value = self._reference.derivative(T, eta * _DENSITY_UNIT, None, by_ln_T, by_eta)
        return float(value * T**by_ln_T * _DENSITY_UNIT**by_eta)

    def pressure(self, eta: float, m: float, K: float) -> float:
        return eta + eta**2 * (self.helmholtz(eta, m, 1) - K / (1.25 + eta))

    def spinodal(self, eta: float, m: float) -> tuple[float, float]:
        """The K at which the isotherm is flat at eta, and the slope of that K in eta."""
        a1, a2, a3 = (self.helmholtz(eta, m, order) for order in (1, 2, 3))
        rise, bend = 1 + eta * (2 * a1 + eta * a2), 2 * a1 + eta * (4 * a2 + eta * a3)
        pull, pull_slope = 1 - (1.25 / (1.25 + eta)) ** 2, 3.125 / (1.25 + eta) ** 3
        return rise / pull, (bend - rise / pull * pull_slope) / pull

    def critical_point(self, m: float) -> tuple[float, float, float]:
        """eta, K and p."""
        eta = bisect(lambda eta: self.spinodal(eta, m)[1] > 0, 0.03, 0.3)
        K = self.spinodal(eta, m)[0]
        return eta, K, self.pressure(eta, m, K)

    def vapor(self, m: float, K: float, p: float) -> float | None:
        """Newton's method, which on this concave branch rises to the root if there is one."""
        eta = p
        for _ in range(60):
            slope = (self.spinodal(eta, m)[0] - K) * (1 - (1.25 / (1.25 + eta)) ** 2)
            step = (p - self.pressure(eta, m, K)) / slope if slope > 0 else math.inf
            eta += step
            if not 0 < eta < 0.15:
                break
            if abs(step) < 1e-9 * eta:
                return eta
        return None

    def gibbs(self, eta: float, m: float, K: float, p: float) -> float:
        return math.log(eta) + self.helmholtz(eta, m) - K * _attraction(eta) + p / eta


class Recipe:
    """The steps from the constants of one fluid to its parameters."""

    def __init__(self, equation: ReducedEquation, Tc: float, pc: float, dipole: float) -> None:
        self._equation, self._Tc, self._pc, self._dipole = equation, Tc, pc, dipole

    def _m(self, T: float, b: float) -> float:
        return self._dipole * math.sqrt(DIPOLE_SCALE / (b * T))

    def _critical_covolume(self) -> float:
        volume = R * self._Tc / self._pc
        b = 0.16 * volume
        for _ in range(100):
            previous, b = b, 4 * self._equation.critical_point(self._m(self._Tc, b))[2] * volume
            if not b > 0:
                break
            if abs(b - previous) < 1e-13 * b:
                return b
        raise InputError(f"a dipole of {self._dipole:.6g} debye is too strong for this Tc and pc")

    def _coexistence(self, point: VaporPressure, b_at: Callable[[float], float]) -> Coexistence:
        """`b_at` gives the covolume for a packing fraction of the liquid."""
        equation = self._equation

        def attempt(eta: float) -> tuple[Coexistence, float]:
            b = b_at(eta)
            m, p = self._m(point.T, b), point.p * b / (4 * R * point.T)
            K = (equation.pressure(eta, m, 0.0) - p) * (1.25 + eta) / eta**2
            vapor = equation.vapor(m, K, p) if 1e-12 < p < 0.15 else None
            if vapor is None:
                return Coexistence(b, m, K, math.nan, eta), math.inf
            excess = equation.gibbs(vapor, m, K, p) - equation.gibbs(eta, m, K, p)
            return Coexistence(b, m, K, vapor, eta), excess

        found, excess = attempt(bisect(lambda eta: attempt(eta)[1] > 0, 0.2, 0.549))
        if not (abs(excess) < 1e-9 and found.K > 0):
            raise InputError(
                f"no attraction gives a vapour pressure of {point.p:.6g} Pa at {point.T:.6g} K "
                "within the range of this model: check the constants and their units"
            )
        return found

    def critical_parameters(
        self, route: str, point: VaporPressure, liquid_volume: float | None
    ) -> tuple[float, float]:
        """The covolume and a at Tc."""
        if route != "volume":
            b = self._critical_covolume()
        elif liquid_volume is None:
            raise InputError("the route 'volume' needs a liquid_volume")
        else:
            b = self._coexistence(point, lambda eta: 4 * eta * liquid_volume).b
        m = self._m(self._Tc, b)
        if route == "plus10":
            b, a = 1.1 * b, (0.5352 + 0.1288 * m - 0.1783 * m**2) * (R * self._Tc) ** 2 / self._pc
        else:
            a = self._equation.critical_point(m)[1] * b * R * self._Tc / 5
        if not a > 0:
            raise InputError(f"a dipole of {self._dipole:.6g} debye leaves no room for attraction")
        return b, a

    def _on_line(self, point: VaporPressure, b: float, a: float) -> tuple[float, float]:
        """sqrt(T/Tc) and sqrt(a(T)/a)."""
        K = self._coexistence(point, lambda _: b).K
        return math.sqrt(point.T / self._Tc), math.sqrt(K * b * R * point.T / (5 * a))

    def single_line(self, point: VaporPressure, b: float, a: float) -> dict[str, float]:
        s, y = self._on_line(point, b, a)
        return {"kappa": (y - 1) / (1 - s)}

    def line_through(self, points: Sequence[VaporPressure], b: float, a: float) -> dict[str, float]:
        (s1, y1), (s2, y2) = (self._on_line(point, b, a) for point in points)
        beta = (y2 - y1) / (s2 - s1)
        return {"kappa": 0.1, "alpha": y1 - beta * s1, "beta": beta}

    def tangent(
        self, point: VaporPressure, enthalpy: float, b: float, a: float
    ) -> dict[str, float]:
        """The line whose slope gives this enthalpy of vaporisation (J/mol)."""
        _, m, K, vapor, liquid = self._coexistence(point, lambda _: b)
        work = point.p * b / 4 * (1 / vapor - 1 / liquid)
        dipolar = [self._equation.helmholtz(eta, m, by_ln_T=1) for eta in (vapor, liquid)]
        cohesion = (enthalpy - work) / (R * point.T) + dipolar[0] - dipolar[1]
        q = 1 - cohesion / (K * (_attraction(liquid) - _attraction(vapor)))  # d ln a/d ln T
        s, y = self._on_line(point, b, a)
        return {"kappa": 0.1, "alpha": y * (1 - q), "beta": y * q / s}
