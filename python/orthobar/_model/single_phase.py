"""The calls of a model on one homogeneous phase."""

import numpy as np
from numpy.typing import ArrayLike

from orthobar._arrays import Errors, Phase, Values, as_phase
from orthobar._compositions import Composition
from orthobar._document import schemas
from orthobar._errors import InputError
from orthobar._model.arguments import explaining
from orthobar._model.base import ModelBase
from orthobar._results.state import State


@explaining
class SinglePhaseCalls(ModelBase):
    __slots__ = ()

    def residual_helmholtz(
        self,
        T: ArrayLike,
        rho: ArrayLike,
        x: Composition | None = None,
        *,
        errors: Errors = "raise",
    ) -> Values:
        """The residual Helmholtz energy over nRT.

        Parameters
        ----------
        T, rho : float or array
            Temperature (K) and molar density (mol/m³).
        x, errors
            See `Model`.

        Returns
        -------
        float or array
            A_res/(nRT), which has no unit.
        """
        return self._fluid.residual_helmholtz(T, rho, self._amounts(x), errors)

    def contributions(
        self,
        T: ArrayLike,
        rho: ArrayLike,
        x: Composition | None = None,
        *,
        errors: Errors = "raise",
    ) -> dict[str, Values]:
        """`residual_helmholtz` term by term.

        Parameters
        ----------
        T, rho : float or array
            Temperature (K) and molar density (mol/m³).
        x, errors
            See `Model`.

        Returns
        -------
        dict
            From the name of each term, as on the model's page, to its value.
        """
        terms = self._fluid.contributions(T, rho, self._amounts(x), errors)
        values = terms.tolist() if terms.ndim == 1 else np.moveaxis(terms, -1, 0)
        return dict(zip(schemas()[self.name]["terms"], values, strict=True))

    def derivative(
        self,
        T: ArrayLike,
        rho: ArrayLike,
        x: Composition | None = None,
        dT: int = 0,
        drho: int = 0,
        *,
        errors: Errors = "raise",
    ) -> Values:
        """An exact partial derivative of `residual_helmholtz`.

        Parameters
        ----------
        T, rho : float or array
            Temperature (K) and molar density (mol/m³).
        dT, drho : int
            The order in each: up to 3 in all, or 4 in density alone.
        x, errors
            See `Model`.

        Returns
        -------
        float or array
            Per K^dT and per (mol/m³)^drho.
        """
        return self._fluid.derivative(T, rho, self._amounts(x), dT, drho, errors)

    def pressure(
        self,
        T: ArrayLike,
        rho: ArrayLike,
        x: Composition | None = None,
        *,
        errors: Errors = "raise",
    ) -> Values:
        """The pressure of one homogeneous phase.

        Parameters
        ----------
        T, rho : float or array
            Temperature (K) and molar density (mol/m³).
        x, errors
            See `Model`.

        Returns
        -------
        float or array
            Pa.
        """
        return self._fluid.pressure(T, rho, self._amounts(x), errors)

    def density(
        self,
        T: ArrayLike,
        p: ArrayLike,
        x: Composition | None = None,
        phase: Phase = "stable",
        *,
        errors: Errors = "raise",
    ) -> Values:
        """The molar density of one homogeneous phase.

        Parameters
        ----------
        T, p : float or array
            Temperature (K) and pressure (Pa). Only ``phase="liquid"`` takes a negative pressure.
        phase : {"stable", "liquid", "vapor"}
            "stable" is the branch of lower Gibbs energy; it does not ask whether a mixture would
            split. The others give that branch, metastable too. An isotherm without a loop has one
            branch, which all three give.
        x, errors
            See `Model`.

        Returns
        -------
        float or array
            mol/m³.

        Raises
        ------
        NoSolutionError
            If the branch does not reach the pressure.
        """
        return self._fluid.density(T, p, self._amounts(x), as_phase(phase), errors)

    def state(
        self,
        T: ArrayLike,
        rho: ArrayLike | None = None,
        *,
        p: ArrayLike | None = None,
        mass_density: ArrayLike | None = None,
        x: Composition | None = None,
        phase: Phase = "stable",
        errors: Errors = "raise",
    ) -> State:
        """One homogeneous phase with all its properties.

        Parameters
        ----------
        T : float or array
            Temperature, K.
        rho, mass_density, p : float or array
            One of them: a density (mol/m³ or kg/m³), taken as it is even inside the two-phase
            region, or the pressure (Pa).
        phase : {"stable", "liquid", "vapor"}
            With `p`, the branch as for `density`.
        x, errors
            See `Model`.

        Returns
        -------
        State
        """
        if (rho is None) + (mass_density is None) + (p is None) != 2:
            raise InputError("a state needs T and either rho or p, or mass_density in place of rho")
        fluid, x = self._fluid, self._amounts(x)
        if p is not None:
            return State(self, errors, fluid.state_at_pressure(T, p, x, as_phase(phase), errors))
        if as_phase(phase) != "stable":
            raise InputError(f"phase={phase!r} goes with p: T and rho already fix the state")
        if rho is None:
            return State(self, errors, fluid.state_at_mass_density(T, mass_density, x, errors))
        return State(self, errors, fluid.state_at_density(T, rho, x, errors))

    def virial(
        self,
        T: ArrayLike,
        x: Composition | None = None,
        order: int = 2,
        *,
        errors: Errors = "raise",
    ) -> Values:
        """A coefficient of Z = 1 + B rho + C rho² + D rho³.

        Parameters
        ----------
        T : float or array
            Temperature, K.
        order : {2, 3, 4}
            For B, C or D.
        x, errors
            See `Model`.

        Returns
        -------
        float or array
            In (m³/mol)^(order - 1).
        """
        return self._fluid.virial(T, self._amounts(x), order, errors)
