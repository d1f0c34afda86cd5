"""Real fluids, as the yardstick of the theories."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from orthobar._arrays import Floats
from orthobar._errors import ValidityWarning
from orthobar._theories import Reference


class RealSaturation(NamedTuple):
    """Named as in `Saturation`, in SI molar units."""

    T: Floats
    p: Floats
    rho_liquid: Floats
    rho_vapor: Floats
    enthalpy_of_vaporization: Floats


class RealPhase(NamedTuple):
    """Named as in `State`, in SI molar units."""

    rho: Floats
    cp: Floats
    speed_of_sound: Floats


@contextmanager
def _extrapolating() -> Iterator[None]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ValidityWarning)
        yield


class RealFluid:
    """A fluid by its reference equation, within its range or near it. What that lacks is NaN."""

    def __init__(self, name: str) -> None:
        self.model = Reference(name)
        entries, critical = self.model.parameters, self.model.critical_point()
        self.molar_mass: float = entries["molar_mass"]
        self.T_min = self.model.saturation_range[0]
        self.T_max: float = entries["equation"]["T_max"]
        self.Tc, self.pc, self.rho_critical = map(float, (critical.T, critical.p, critical.rho))

    def saturation(self, T: ArrayLike) -> RealSaturation:
        with _extrapolating():
            curve = self.model.saturation(T, errors="nan")
            values = (np.asarray(getattr(curve, key)) for key in RealSaturation._fields[1:])
            return RealSaturation(np.asarray(T), *values)

    def density(self, T: ArrayLike, p: ArrayLike) -> Floats:
        with _extrapolating():
            return np.asarray(self.model.density(T, p, errors="nan"))

    def phase(self, T: Floats, p: Floats) -> RealPhase:
        """NaN also where the state is solid or beyond the highest pressure."""
        values = np.full((len(RealPhase._fields), len(T)), np.nan)
        with warnings.catch_warnings():
            warnings.simplefilter("error", ValidityWarning)
            for k in range(len(T)):
                with suppress(ValidityWarning):
                    state = self.model.state(T[k], p=p[k], errors="nan")
                    values[:, k] = [getattr(state, key) for key in RealPhase._fields]
        return RealPhase(*values)

    def virial(self, T: ArrayLike) -> Floats:
        with _extrapolating():
            return np.asarray(self.model.virial(T, errors="nan"))
