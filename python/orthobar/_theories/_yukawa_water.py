"""The mapping of a Yukawa fluid on water, of Robles and López de Haro."""

import functools
import math
import warnings
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from orthobar._arrays import Errors, Floats, Phase, Values, as_floats, as_number, require, unwrapped
from orthobar._errors import InputError, ValidityWarning, warn
from orthobar._theories._bisection import bisect
from orthobar._theories._mapped_states import MappedSaturation, MappedState
from orthobar._theories._molecular import Yukawa

_EXPONENTS = np.array([1 / 4, 1 / 3, 1 / 2, 1])
_REDUCED_TRIPLE_DENSITY = 0.9375
_MAP_DEGREE = 6


def _within(values: Floats, low: float, high: float, errors: Errors, message: str) -> Floats:
    """The values, with NaN or an error for those outside the limits."""
    inside = (values >= low) & (values <= high)
    if errors != "nan":
        require(inside, values, f"{message}, not")
    return np.where(inside, values, np.nan)


@dataclass(frozen=True, kw_only=True)
class YukawaWater:
    """Water as a Yukawa fluid whose depth depends on temperature (Robles and López de Haro).

    A correlation for the density of the liquid and for the vapour pressure. It is not a `Model`:
    no Helmholtz energy gives its pressure. It refuses caloric properties, and temperatures above
    `T_max`. The defaults are water's constants; `from_saturation` finds another fluid's.

    Parameters
    ----------
    name : str
        Of the fluid.
    inverse_range, sigma, epsilon_k : float
        z, Å, and K at the critical point.
    Tc, pc, molar_mass : float
        Of the real fluid: K, Pa and kg/mol.
    pressure_factor : float
        γ, which multiplies the whole pressure.
    rescaling : tuple
        The coefficients of x^(1/4), x^(1/3), x^(1/2) and x in 1 - F, where x = 1 - T/Tc.
    pressure_map, map_span : tuple, float
        ln(vapour pressure/pc) as a Chebyshev series in 1 + ln(p/pc)/map_span.
    T_min, T_max : float
        The range of the data behind these, K.
    """

    name: str = "water"
    molar_mass: float = 0.018015268
    inverse_range: float = 1.7118
    sigma: float = 3.0401
    epsilon_k: float = 475.816
    Tc: float = 647.096
    pc: float = 22.064e6
    pressure_factor: float = 0.5794
    rescaling: tuple[float, ...] = (1.39076, -3.34647, 3.22505, -0.610568)
    pressure_map: tuple[float, ...] = (
        *(-4.144707, 5.190572, -1.182652, 0.212670),
        *(-0.056453, 0.005427, -0.002387),
    )
    map_span: float = 3.0
    T_min: float = 273.15
    T_max: float = 645.0

    def __post_init__(self) -> None:
        for key in ("molar_mass", "Tc", "pc", "pressure_factor", "map_span", "T_min", "T_max"):
            if as_number(getattr(self, key), key) <= 0:
                raise InputError(f"{key} must be positive, not {getattr(self, key)}")
        if not self.T_min < self.T_max < self.Tc:
            raise InputError("T_min, T_max and Tc must rise in this order")
        if as_floats(self.rescaling, "rescaling").shape != _EXPONENTS.shape:
            raise InputError(f"rescaling has four coefficients, not {self.rescaling!r:.60}")
        if as_floats(self.pressure_map, "pressure_map").ndim != 1 or not len(self.pressure_map):
            raise InputError(f"pressure_map is a list of numbers, not {self.pressure_map!r:.60}")
        self.fluid  # noqa: B018  (checks the other constants)

    @functools.cached_property
    def fluid(self) -> Yukawa:
        """The Yukawa fluid with the constant depth `epsilon_k`, which has every property."""
        keys = ("name", "molar_mass", "sigma", "epsilon_k", "inverse_range")
        return Yukawa({key: getattr(self, key) for key in keys})

    def _temperatures(self, T: ArrayLike, errors: Errors) -> tuple[Floats, Floats]:
        """T, and the temperature F Tc at which `fluid` stands for it."""
        message = f"this mapping is defined for T from {self.T_min / 2:.6g} to {self.T_max:.6g} K"
        real = _within(as_floats(T, "T"), self.T_min / 2, self.T_max, errors, message)
        if (real < self.T_min).any():
            warn(f"T = {np.nanmin(real):.8g} K is below this mapping's range, from {self.T_min} K")
        powers = (1 - real / self.Tc)[..., None] ** _EXPONENTS
        return real, self.Tc * (1 - (powers * self.rescaling).sum(axis=-1))

    def reduced_temperature(self, T: ArrayLike, *, errors: Errors = "raise") -> Values:
        """The temperature over the depth at that temperature.

        Parameters
        ----------
        T : float or array
            Temperature, K.
        errors
            See `Model`.

        Returns
        -------
        float or array
            kT/ε(T).
        """
        return unwrapped(self._temperatures(T, errors)[1] / self.epsilon_k)

    def epsilon_k_at(self, T: ArrayLike, *, errors: Errors = "raise") -> Values:
        """The depth of the potential at a temperature.

        Parameters
        ----------
        T : float or array
            Temperature, K.
        errors
            See `Model`.

        Returns
        -------
        float or array
            ε(T)/k, K.
        """
        real, mapped = self._temperatures(T, errors)
        return unwrapped(self.epsilon_k * real / mapped)

    def residual_helmholtz(
        self, T: ArrayLike, rho: ArrayLike, *, errors: Errors = "raise"
    ) -> Values:
        """The residual Helmholtz energy, in which the pressure factor has no part.

        Parameters
        ----------
        T, rho : float or array
            Temperature (K) and molar density (mol/m³).
        errors
            See `Model`.

        Returns
        -------
        float or array
            A_res/(nRT).
        """
        return self.fluid.residual_helmholtz(self._temperatures(T, errors)[1], rho, errors=errors)

    def pressure(self, T: ArrayLike, rho: ArrayLike, *, errors: Errors = "raise") -> Values:
        """The pressure, with its factor.

        Parameters
        ----------
        T, rho : float or array
            Temperature (K) and molar density (mol/m³).
        errors
            See `Model`.

        Returns
        -------
        float or array
            Pa.
        """
        real, mapped = self._temperatures(T, errors)
        p = self.fluid.pressure(mapped, rho, errors=errors)
        return unwrapped(self.pressure_factor * real / mapped * p)

    def density(
        self, T: ArrayLike, p: ArrayLike, phase: Phase = "liquid", *, errors: Errors = "raise"
    ) -> Values:
        """The inverse of `pressure`. Only the liquid's is accurate.

        Parameters
        ----------
        T, p : float or array
            Temperature (K) and pressure (Pa).
        phase : {"liquid", "vapor", "stable"}
            The equation's own vapour pressure is far off, and with it what it takes to be "stable".
        errors
            See `Model`.

        Returns
        -------
        float or array
            mol/m³.
        """
        real, mapped = self._temperatures(T, errors)
        given = as_floats(p, "p")
        try:
            own = given * mapped / (self.pressure_factor * real)
        except ValueError:
            raise InputError(f"T and p have shapes {real.shape} and {given.shape}") from None
        return self.fluid.density(mapped, own, phase=phase, errors=errors)

    def state(
        self,
        T: ArrayLike,
        rho: ArrayLike | None = None,
        *,
        p: ArrayLike | None = None,
        phase: Phase = "liquid",
        errors: Errors = "raise",
    ) -> MappedState:
        """One phase.

        Parameters
        ----------
        T : float or array
            Temperature, K.
        rho, p : float or array
            Either the molar density (mol/m³) or the pressure (Pa).
        phase : {"liquid", "vapor", "stable"}
            With `p`, the branch as for `density`.
        errors
            See `Model`.

        Returns
        -------
        MappedState
        """
        if rho is not None and p is None:
            return self._state(T, self.pressure(T, rho, errors=errors), rho)
        if p is not None and rho is None:
            return self._state(T, p, self.density(T, p, phase, errors=errors))
        raise InputError("state needs T and either rho or p")

    def _state(self, *T_p_rho: Any) -> MappedState:
        T, p, rho = (unwrapped(each.astype(float)) for each in np.broadcast_arrays(*T_p_rho))
        return MappedState(T, p, rho, rho * self.molar_mass)

    def _mapped_pressure(self, p: Values) -> Values:
        y = 1 + np.log(p / self.pc) / self.map_span
        return unwrapped(self.pc * np.exp(np.polynomial.chebyshev.chebval(y, self.pressure_map)))

    def saturation(
        self, T: ArrayLike | None = None, p: ArrayLike | None = None, *, errors: Errors = "raise"
    ) -> MappedSaturation:
        """Coexisting phases. The density of the vapour is far too high except near Tc.

        Parameters
        ----------
        T, p : float or array
            Either the temperature (K) or the vapour pressure (Pa) of the map.
        errors
            See `Model`.

        Returns
        -------
        MappedSaturation
        """
        if p is not None and T is None:
            low, high = self.saturation([self.T_min, self.T_max]).p
            message = f"the vapour-pressure map is defined for p from {low:.8g} to {high:.8g} Pa"
            given = _within(as_floats(p, "p"), low, high, errors, message)
            found = bisect(lambda T: self.saturation(T).p > given, self.T_min, self.T_max)
            T = np.where(np.isnan(given), np.nan, np.clip(found, self.T_min, self.T_max))
        elif T is None or p is not None:
            raise InputError("saturation needs either T or p")
        real, mapped = self._temperatures(T, errors)
        own = self.fluid.saturation(mapped, errors=errors)
        scaled = self.pressure_factor * own.p
        liquid, vapor = (
            self._state(real, scaled * real / mapped, rho)
            for rho in (own.rho_liquid, own.rho_vapor)
        )
        p_map = self._mapped_pressure(scaled)
        return MappedSaturation(liquid.T, p_map, liquid.rho, vapor.rho, liquid, vapor)

    @classmethod
    def from_saturation(
        cls,
        T: ArrayLike,
        p: ArrayLike,
        rho_liquid: ArrayLike,
        *,
        Tc: float,
        pc: float,
        rho_critical: float,
        molar_mass: float,
        name: str = "fluid",
    ) -> "YukawaWater":
        """The same recipe, run on the saturation data of any fluid.

        Parameters
        ----------
        T, p, rho_liquid : array
            At least eight states below Tc (K, Pa, mol/m³). The coldest counts as the triple point.
        Tc, pc, rho_critical, molar_mass : float
            K, Pa, mol/m³ and kg/mol.
        name : str
            Of the fluid.

        Returns
        -------
        YukawaWater
        """
        Tc, pc = as_number(Tc, "Tc"), as_number(pc, "pc")
        rho_critical = as_number(rho_critical, "rho_critical")
        T, p, rho = as_floats(T, "T"), as_floats(p, "p"), as_floats(rho_liquid, "rho_liquid")
        if T.ndim != 1 or not T.shape == p.shape == rho.shape or len(set(T)) < _MAP_DEGREE + 2:
            raise InputError("T, p and rho_liquid must be equally long, with at least eight states")
        if not np.all(
            (T > 0) & (Tc > T) & (p > 0) & (p < pc) & (rho > rho_critical) & (rho_critical > 0)
        ):
            raise InputError("every state must have 0 < T < Tc, 0 < p < pc and rho > rho_critical")

        rho_unit = rho[T.argmin()] / _REDUCED_TRIPLE_DENSITY
        with warnings.catch_warnings():  # the searches pass through states that are out of range
            warnings.simplefilter("ignore", ValidityWarning)
            unit = _fluid_with_critical_density(rho_critical / rho_unit)
            critical = unit.critical_point()
            fluid = unit.replace(
                sigma=(unit.scales.rho / rho_unit) ** (1 / 3), epsilon_k=Tc / critical.T
            )
            F = bisect(lambda F: fluid.saturation(F * Tc).rho_liquid < rho, 0.25, 1 - 1e-9)
            # The fit is of the densities: each F counts as much as they change with it.
            weights = fluid.saturation(0.999 * F * Tc).rho_liquid / rho - 1
        powers = (1 - T / Tc)[:, None] ** _EXPONENTS
        rescaling = np.linalg.lstsq(weights[:, None] * powers, weights * (1 - F), rcond=None)[0]
        if not np.all(powers @ rescaling > 0):
            raise InputError("the rescaling fails so near Tc: leave out the hottest states")
        factor = pc / fluid.critical_point().p
        log_p = np.log(factor * fluid.saturation(Tc * (1 - powers @ rescaling)).p / pc)
        span = -log_p.min() / 2
        series = np.polynomial.chebyshev.chebfit(1 + log_p / span, np.log(p / pc), _MAP_DEGREE)
        return cls(
            name=name,
            molar_mass=molar_mass,
            **{key: fluid.parameters[key] for key in ("inverse_range", "sigma", "epsilon_k")},
            Tc=Tc,
            pc=pc,
            pressure_factor=factor,
            rescaling=tuple(rescaling.tolist()),
            pressure_map=tuple(series.tolist()),
            map_span=float(span),
            T_min=float(T.min()),
            T_max=float(T.max()),
        )


def _fluid_with_critical_density(rho_star: float) -> Yukawa:
    """In units of 1 Å and 1 K. A shorter range gives a denser critical point."""

    def fluid(z: float) -> Yukawa:
        return Yukawa({"sigma": 1.0, "epsilon_k": 1.0, "inverse_range": z})

    def excess(z: float) -> float:
        return float(fluid(z).critical_point().rho / fluid(z).scales.rho / rho_star - 1)

    z = bisect(lambda z: excess(z) > 0, 0.01, 8.0)
    if not math.isclose(excess(z), 0.0, abs_tol=1e-8):
        raise InputError(
            f"no Yukawa fluid has a critical density {rho_star / _REDUCED_TRIPLE_DENSITY:.4g} "
            "times that of its coldest liquid: the data should start near the triple point"
        )
    return fluid(z)
