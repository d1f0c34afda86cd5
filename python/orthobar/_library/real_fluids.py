"""Real fluids, from the reference equations in CoolProp, which is an extra."""

import contextlib
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from orthobar._arrays import Floats
from orthobar._errors import InputError
from orthobar._library import fluids as _fluids

INSTALL_ADVICE = "install it with: pip install CoolProp (the extra 'coolprop' of orthobar)"
# CoolProp knows the others by their CAS numbers.
_NAMES = {"heavy water": "HeavyWater", "hydrogen chloride": "HydrogenChloride"}


class NeedsCoolProp(InputError):
    """CoolProp is not installed."""


def coolprop_version() -> str | None:
    """None if it is not installed."""
    with contextlib.suppress(NeedsCoolProp):
        return str(_coolprop().get_global_param_string("version"))
    return None


def _coolprop() -> Any:
    import importlib

    try:
        return importlib.import_module("CoolProp.CoolProp")
    except ModuleNotFoundError as error:
        if error.name not in ("CoolProp", "CoolProp.CoolProp"):
            raise
        raise NeedsCoolProp(f"real fluids need CoolProp: {INSTALL_ADVICE}") from None


class RealSaturation(NamedTuple):
    """Named as in `Saturation`, in SI molar units."""

    T: Floats
    p: Floats
    rho_liquid: Floats
    rho_vapor: Floats
    enthalpy_of_vaporization: Floats


class RealFluid:
    """A bundled fluid as CoolProp has it. What that cannot compute is NaN.

    `equation` names another of its equations, such as "IF97::Water".
    """

    def __init__(self, name: str, equation: str | None = None) -> None:
        self._look_up = _coolprop().PropsSI
        constants = _fluids.fluid(name)
        self._key = equation or _NAMES.get(constants.name, constants.cas)
        try:
            keys = ("M", "Ttriple", "Tmax", "Tcrit", "pcrit", "rhocrit")
            constant = [float(self._look_up(key, self._key)) for key in keys]
        except ValueError:
            raise InputError(f"CoolProp has no equation for {constants.name}") from None
        self.molar_mass, self.triple_point, self.T_max, self.Tc, self.pc, mass_density = constant
        self.rho_critical = mass_density / self.molar_mass

    def saturation(self, T: ArrayLike) -> RealSaturation:
        p, liquid, vapor, h_liquid, h_vapor = (
            self._at(key, T, "Q", quality)
            for key, quality in (("P", 0), ("D", 0), ("D", 1), ("H", 0), ("H", 1))
        )
        M = self.molar_mass
        return RealSaturation(np.asarray(T), p, liquid / M, vapor / M, (h_vapor - h_liquid) * M)

    def density(self, T: ArrayLike, p: ArrayLike) -> Floats:
        return self._at("D", T, "P", p) / self.molar_mass

    def cp(self, T: ArrayLike, p: ArrayLike) -> Floats:
        return self._at("C", T, "P", p) * self.molar_mass

    def speed_of_sound(self, T: ArrayLike, p: ArrayLike) -> Floats:
        return self._at("A", T, "P", p)

    def virial(self, T: ArrayLike) -> Floats:
        return self._at("Bvirial", T, "Dmolar", 1e-3)

    def _at(self, output: str, T: ArrayLike, key: str, value: ArrayLike) -> Floats:
        first, second = np.broadcast_arrays(np.asarray(T, float), np.asarray(value, float))
        try:
            found = self._look_up(output, "T", first.flatten(), key, second.flatten(), self._key)
        except ValueError:  # raised only if every point fails
            found = np.full(first.size, np.nan)
        return np.where(np.isfinite(found), found, np.nan).reshape(first.shape)
