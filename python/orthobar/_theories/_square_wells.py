"""Square wells with association: mean field, SAFT-VR and FMSA."""

import functools
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from orthobar._arrays import Errors, Values, as_number, unwrapped
from orthobar._document import Components
from orthobar._errors import InputError
from orthobar._library import fluids as _fluids
from orthobar._library.fluids import Record
from orthobar._model import Model


def bonding_volume(sigma: float, site_distance: float, site_range: float) -> float:
    """The ``volume_ab`` of square-well sites, after Jackson, Chapman and Gubbins (1988).

    Parameters
    ----------
    sigma : float
        The diameter of the core, Å.
    site_distance : float
        From the centre to a site, Å; at most half of `sigma`.
    site_range : float
        Two sites bond when closer than this, Å; at most `sigma`.

    Returns
    -------
    float
        Å³.
    """
    sigma = as_number(sigma, "sigma")
    r_d, r_c = as_number(site_distance, "site_distance"), as_number(site_range, "site_range")
    if not (0 < r_d <= sigma / 2 and 0 < r_c <= sigma <= 1e6):
        raise InputError(
            "sites need 0 < site_distance <= sigma/2 and 0 < site_range <= sigma (in Å), but "
            f"these are {r_d:.8g} and {r_c:.8g}, with sigma = {sigma:.8g}"
        )
    # The chance that two sites bond is integrated, for its closed form cancels in a narrow shell.
    shell = max(r_c + 2 * r_d - sigma, 0.0)
    nodes, weights = np.polynomial.legendre.leggauss(16)
    overlap = shell * (1 + nodes) / 2
    chance = (overlap / r_d) ** 2 * (3 * r_c - overlap) / (24 * (sigma + shell - overlap))
    return float(2 * np.pi * sigma**2 * shell * (weights @ chance))


class _SquareWell(Model):
    __slots__ = ()

    def coexistence_chemical_potential(self, T: ArrayLike, *, errors: Errors = "raise") -> Values:
        """μ/kT of a pure fluid's coexisting phases, with σ as the thermal wavelength.

        Parameters
        ----------
        T : float or array
            Temperature, K.
        errors
            See `Model`.

        Returns
        -------
        float or array
            ln(nσ³) + μ_res/kT, at the number density n. It needs no ideal-gas data.
        """
        vapor = self.saturation(T, errors=errors).vapor
        value = np.log(vapor.p / self.scales.p * self.scales.T / vapor.T) + vapor.ln_phi[..., 0]
        return unwrapped(value)


class _Spheres(_SquareWell):
    __slots__ = ()

    @classmethod
    def _sets_of(cls, fluid: str) -> list[Record]:
        caution = "; fitted for SAFT-VR and not for this theory, which it does not carry over to"
        borrowed = SAFTVRSquareWell._sets_of(fluid) if fluid == "water" else []
        own = super()._sets_of(fluid)
        return own + [{**each, "standing": each["standing"] + caution} for each in borrowed]


class MeanFieldSquareWell(_Spheres):
    """A pure square-well fluid in the mean field, with optional association.

    The component has ``sigma`` (Å), ``epsilon_k`` (K) and ``well_range``, and may have ``donors``,
    ``acceptors``, ``epsilon_k_ab`` (K) and ``volume_ab`` (Å³). See `Model` for the arguments.
    """

    __slots__ = ()
    name = "mean-field-square-well"


class FMSASquareWell(_Spheres):
    """A pure square-well fluid in the first-order mean spherical approximation.

    The component is as for `MeanFieldSquareWell`, with ``well_range`` at most 3. ``contact``, the
    contact value that association uses, is "exp", "linear" or "hs". See `Model` for the arguments.
    """

    __slots__ = ()
    name = "fmsa-square-well"


@functools.cache
def _perfluoroalkanes() -> dict[str, Record]:
    """By every spelling. Only SAFT-VR has these fluids, so they are not among the bundled ones."""
    return {
        _fluids.fold(spelling): {key: each[key] for key in each if key != "aliases"}
        for each in _fluids.read_bundled("saft-vr-square-well")["further_fluids"]
        for spelling in (each["name"], each["formula"], each["cas"], *each["aliases"])
    }


def _spelled_out(component: Any) -> Any:
    if isinstance(component, str):
        return _perfluoroalkanes().get(_fluids.fold(component), component)
    return component


class SAFTVRSquareWell(_SquareWell):
    """SAFT-VR of Gil-Villegas et al. (1997): chains of square wells, with optional association.

    A component has ``sigma`` (Å), ``epsilon_k`` (K) and ``well_range`` (trusted from 1.1 to 1.8),
    and may have ``segments``, ``donors``, ``acceptors``, ``epsilon_k_ab`` (K) and ``volume_ab``
    (Å³). ``epsilon_k_ab_ij`` and ``volume_ab_ij`` set unlike bonds. Besides `fluids`, it knows
    "R14", "R116", "R218" and "perfluorobutane". See `Model` for the arguments.
    """

    __slots__ = ()
    name = "saft-vr-square-well"

    def __init__(self, components: Components, **settings: Any) -> None:
        if isinstance(components, list | tuple):
            components = [_spelled_out(each) for each in components]
        super().__init__(_spelled_out(components), **settings)
