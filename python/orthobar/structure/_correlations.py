"""The correlation functions of one state, with the checks of their arguments."""

import functools
from dataclasses import dataclass, fields
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from orthobar._arrays import Floats, Values, as_floats, as_number, require, unwrapped
from orthobar._core import structure as _core
from orthobar._errors import InputError, NoSolutionError, unknown, warn

_FREEZING = 0.5


def _distances(values: ArrayLike, name: str) -> Floats:
    array = as_floats(values, name)
    require(array >= 0, array, f"{name} must be zero or more, not")
    return array


class _Fluid:
    """One state. Its tables are built on first use, and are not part of a copy."""

    eta: float

    def _set(self, name: str, value: object) -> None:
        object.__setattr__(self, name, value)

    def _check_packing(self, densest: float) -> None:
        self._set("eta", as_number(self.eta, "eta"))
        require(0 <= self.eta <= densest, self.eta, f"eta must be from 0 to {densest}, not")
        if self.eta > _FREEZING:
            warn(f"eta = {self.eta:.8g} is beyond freezing, and this is a theory of the fluid")

    @property
    def _solution(self) -> _core.HardSpheres | _core.Fmsa:
        raise NotImplementedError

    @functools.cached_property
    def _rdf(self) -> _core.RadialDistribution:
        return self._solution.radial_distribution()

    def __getstate__(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in fields(self)}  # type: ignore[arg-type]

    @property
    def contact_value(self) -> float:
        """g just outside the core."""
        return self._solution.contact_value()

    def rdf(self, r: ArrayLike) -> Values:
        """The radial distribution function. At a jump it has the value on the outer side.

        Parameters
        ----------
        r : float or array
            The distance, in σ.

        Returns
        -------
        float or array
            g(r).
        """
        return unwrapped(self._rdf(_distances(r, "r")))


@dataclass(frozen=True)
class HardSpheres(_Fluid):
    """Hard spheres.

    Parameters
    ----------
    eta : float
        The packing fraction, πρσ³/6, up to 0.74. Above 0.5 it warns.
    theory : {"rfa", "percus-yevick"}
        The rational function approximation has the contact value and the compressibility of
        Carnahan and Starling.
    """

    eta: float
    theory: Literal["rfa", "percus-yevick"] = "rfa"

    def __post_init__(self) -> None:
        if not isinstance(self.theory, str) or self.theory not in ("rfa", "percus-yevick"):
            raise unknown("theory", self.theory, ["rfa", "percus-yevick"])
        self._check_packing(0.74)

    @functools.cached_property
    def _solution(self) -> _core.HardSpheres:
        return _core.HardSpheres(self.eta, self.theory == "percus-yevick")

    def laplace(self, t: ArrayLike, *, scaled: bool = False) -> Values:
        """G(t), the integral of r g(r) exp(-t r) over r, continued to any t but its poles.

        Parameters
        ----------
        t : float, complex or array
            In 1/σ.
        scaled : bool
            Give exp(t) G(t), which does not underflow at large t.

        Returns
        -------
        float, complex or array
            In σ².
        """
        s: Any
        found: Any
        if _is_complex(t):
            s = np.require(np.ma.filled(t, np.nan), np.complex128, ["ALIGNED"])
            found = self._solution.complex_transform(s)
        else:
            s = as_floats(t, "t")
            found = self._solution.real_transform(s)
        require(np.isfinite(s) & (s != 0), s, "t must be finite and not zero, but is")
        with np.errstate(over="ignore", under="ignore", invalid="ignore"):
            found = found if scaled else np.asarray(found * np.exp(-s))
        require(np.isfinite(found), s, "the transform overflows at t =", NoSolutionError)
        return unwrapped(found)

    def structure_factor(self, k: ArrayLike) -> Values:
        """The static structure factor.

        Parameters
        ----------
        k : float or array
            The wavenumber, in 1/σ.

        Returns
        -------
        float or array
            S(k).
        """
        return unwrapped(self._solution.structure_factor(_distances(k, "k")))


def _is_complex(values: Any) -> bool:
    try:
        return bool(np.iscomplexobj(values))
    except ValueError:  # a ragged list, which `as_floats` explains
        return False


class _FirstOrder(_Fluid):
    T_star: float

    def _check_state(self) -> None:
        self._set("T_star", as_number(self.T_star, "T_star"))
        require(self.T_star >= 1e-6, self.T_star, "T_star must be at least 1e-6, not")
        self._check_packing(0.65)

    @property
    def _solution(self) -> _core.Fmsa:
        raise NotImplementedError

    def direct_correlation(self, r: ArrayLike) -> Values:
        """The direct correlation function. Outside the core it is -u(r)/kT.

        Parameters
        ----------
        r : float or array
            The distance, in σ.

        Returns
        -------
        float or array
            c(r).
        """
        return unwrapped(self._solution.direct_correlation(_distances(r, "r")))

    def structure_factor(
        self, k: ArrayLike, *, form: Literal["linear", "resummed"] = "linear"
    ) -> Values:
        """The static structure factor.

        Parameters
        ----------
        k : float or array
            The wavenumber, in 1/σ.
        form : {"linear", "resummed"}
            The transform of `rdf`, or 1/(1 - ρ ĉ(k)) with c from `direct_correlation`. They agree
            to first order in 1/T*.

        Returns
        -------
        float or array
            S(k).

        Raises
        ------
        NoSolutionError
            For the resummed form inside its spinodal, where it would be negative.
        """
        if not isinstance(form, str) or form not in ("linear", "resummed"):
            raise unknown("form", form, ["linear", "resummed"])
        wavenumbers = _distances(k, "k")
        S = self._solution.structure_factor(wavenumbers, form == "resummed")
        message = "this state is unstable: the resummed S is not positive at k ="
        require(~np.isnan(S), wavenumbers, message, NoSolutionError)
        return unwrapped(S)


@dataclass(frozen=True)
class SquareWellFMSA(_FirstOrder):
    """A square well in the first-order mean spherical approximation.

    Parameters
    ----------
    eta : float
        The packing fraction, up to 0.65. Above 0.5 it warns.
    T_star : float
        kT/ε.
    well_range : float
        The outer radius of the well: above 1 and at most 3.
    """

    eta: float
    T_star: float
    well_range: float

    def __post_init__(self) -> None:
        reach = as_number(self.well_range, "well_range")
        require(1 < reach <= 3, reach, "well_range must be above 1 and at most 3, not")
        self._set("well_range", reach)
        self._check_state()

    @functools.cached_property
    def _solution(self) -> _core.Fmsa:
        return _core.Fmsa.square_well(self.eta, 1 / self.T_star, self.well_range)


@dataclass(frozen=True)
class YukawaFMSA(_FirstOrder):
    """Hard spheres with u = -ε Σ w exp(-z (r - 1))/r, in the same approximation.

    Parameters
    ----------
    eta : float
        The packing fraction, up to 0.65. Above 0.5 it warns.
    T_star : float
        kT/ε.
    inverse_range : float or sequence
        z of each tail, from 0.05 to 200.
    weights : float or sequence
        w of each tail; a negative one repels.
    """

    eta: float
    T_star: float
    inverse_range: Any
    weights: Any = 1.0

    def __post_init__(self) -> None:
        z, w = as_floats(self.inverse_range, "inverse_range"), as_floats(self.weights, "weights")
        if z.ndim > 1 or not 1 <= z.size <= 100 or w.shape not in (z.shape, (), (z.size,)):
            raise InputError("give from 1 to 100 inverse ranges, and one weight or one for each")
        require((z >= 0.05) & (z <= 200), z, "inverse_range must be from 0.05 to 200, not")
        require(abs(w) <= 1e6, w, "weights must be from -1e6 to 1e6, not")
        for name, array in ("inverse_range", z), ("weights", w):
            self._set(name, tuple(array.tolist()) if array.ndim else array.item())
        self._check_state()

    @functools.cached_property
    def _solution(self) -> _core.Fmsa:
        weights, z = np.broadcast_arrays(self.weights, np.atleast_1d(self.inverse_range))
        return _core.Fmsa.yukawa(self.eta, 1 / self.T_star, weights, z)
