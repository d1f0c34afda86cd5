"""The results of the mapping of a Yukawa fluid on water."""

from dataclasses import dataclass, field
from typing import NoReturn

from orthobar._arrays import Values
from orthobar._errors import InputError


def _refuse(_: object) -> NoReturn:
    """Not available: reading it raises `InputError`."""
    raise InputError(
        "caloric properties of this mapping are meaningless: with its epsilon(T) the heat capacity "
        "of the liquid is negative, and diverges at Tc. Use another model for them"
    )


@dataclass(frozen=True)
class MappedState:
    """One phase of `YukawaWater`. Reading a caloric property raises `InputError`.

    Attributes
    ----------
    T, p, rho, mass_density : float or array
        K, Pa, mol/m³ and kg/m³.
    """

    T: Values
    p: Values
    rho: Values
    mass_density: Values

    u = h = s = g = cv = cp = speed_of_sound = joule_thomson = property(_refuse)


@dataclass(frozen=True)
class MappedSaturation:
    """Coexisting phases of `YukawaWater`.

    Attributes
    ----------
    T, p : float or array
        K and Pa. The pressure is from the vapour-pressure map.
    rho_liquid, rho_vapor : float or array
        mol/m³.
    liquid, vapor : MappedState
        They keep the equation's own pressure.
    """

    T: Values
    p: Values
    rho_liquid: Values
    rho_vapor: Values
    liquid: MappedState = field(repr=False)
    vapor: MappedState = field(repr=False)

    enthalpy_of_vaporization = property(_refuse)
