"""The solvers of a model, each with the Jacobian of its result."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from orthobar import _core
from orthobar._arrays import Branch, Errors, Phase, Values, as_floats
from orthobar._model import reactions as _reactions
from orthobar._model.mixture_equilibria import (
    EQUILIBRIA,
    FLASHES,
    MixtureEquilibriumCalls,
    one_of,
    specification,
)
from orthobar._model.reactions import Constant, Reaction
from orthobar._results.flash import BoundaryPoint, Equilibrium, Flash
from orthobar._results.saturation import Saturation
from orthobar._results.sensitivities import Sensitivities, equilibrium_rows, flash_rows, scalar_rows


def _total(amounts: Any) -> Values:
    with np.errstate(invalid="ignore", over="ignore"):  # the core has failed such a state
        return 1.0 if amounts is None else as_floats(amounts, "the composition").sum(axis=-1)


class SensitivityCalls:
    """The solvers of a model with their exact derivatives, as `Model.sensitivities` gives them.

    Each takes the arguments of the model's own call, and broadcasts them alike. A state whose
    derivatives do not exist, as at a critical point, fails with `NoSolutionError`.
    """

    __slots__ = ("_model",)

    def __init__(self, model: MixtureEquilibriumCalls) -> None:
        self._model = model

    def density(
        self,
        T: ArrayLike,
        p: ArrayLike,
        x: ArrayLike | None = None,
        phase: Phase = "stable",
        *,
        errors: Errors = "raise",
    ) -> Sensitivities:
        """The density of one homogeneous phase, and its derivatives.

        Parameters
        ----------
        T, p : float or array
            Temperature (K) and pressure (Pa).
        x, phase, errors
            See `Model.density`.

        Returns
        -------
        Sensitivities
            Of rho, by T, p and x.
        """
        fluid = self._model._fluid
        rho, jacobian, status = _core.sensitivities.density(fluid, T, p, x, phase, errors)
        rows = scalar_rows(jacobian, "rho")
        return Sensitivities(rho, status, rows, ("T", "p"), ("x", _total(x)))

    def saturation(
        self, T: ArrayLike | None = None, p: ArrayLike | None = None, *, errors: Errors = "raise"
    ) -> Sensitivities:
        """A pure fluid's saturation state, and its derivatives along the curve.

        Parameters
        ----------
        T, p : float or array
            Either the temperature (K) or the pressure (Pa).
        errors
            See `Model`.

        Returns
        -------
        Sensitivities
            Of T, p, rho_liquid, rho_vapor and enthalpy_of_vaporization, by the one given.
        """
        at_T, given = one_of("saturation", T, p)
        model = self._model
        *values, jacobian, status = _core.sensitivities.saturation(
            model._fluid, at_T, given, errors
        )
        names = ("T", "p", "rho_liquid", "rho_vapor", "enthalpy_of_vaporization")
        result = Saturation(model, errors, (*values, status))
        return Sensitivities(result, status, scalar_rows(jacobian, *names), ["T" if at_T else "p"])

    def bubble_point(
        self,
        x: ArrayLike | None = None,
        T: ArrayLike | None = None,
        p: ArrayLike | None = None,
        *,
        branch: Branch = "lower",
        errors: Errors = "raise",
    ) -> Sensitivities:
        """Where a liquid starts to boil, and the derivatives of that state.

        Parameters
        ----------
        x : array
            Mole fractions of the liquid; a pure fluid needs none.
        T, p : float or array
            Either the temperature (K) or the pressure (Pa).
        branch, errors
            See `Model.bubble_point`.

        Returns
        -------
        Sensitivities
            Of T, p, rho_liquid, rho_vapor, x and y, by T or p and by x.
        """
        return self._boundary_point(False, x, *one_of("bubble_point", T, p), branch, errors)

    def dew_point(
        self,
        y: ArrayLike | None = None,
        T: ArrayLike | None = None,
        p: ArrayLike | None = None,
        *,
        branch: Branch = "lower",
        errors: Errors = "raise",
    ) -> Sensitivities:
        """Where a vapour starts to condense, and the derivatives of that state.

        Parameters
        ----------
        y : array
            Mole fractions of the vapour; a pure fluid needs none.
        T, p : float or array
            Either the temperature (K) or the pressure (Pa).
        branch, errors
            See `Model.dew_point`.

        Returns
        -------
        Sensitivities
            Of T, p, rho_liquid, rho_vapor, x and y, by T or p and by y.
        """
        return self._boundary_point(True, y, *one_of("dew_point", T, p), branch, errors)

    def _boundary_point(
        self, dew: bool, z: Any, at_T: bool, given: Any, branch: Branch, errors: Errors
    ) -> Sensitivities:
        *values, jacobian, status = _core.sensitivities.boundary_point(
            self._model._fluid, dew, at_T, given, z, branch, errors
        )
        rows = scalar_rows(jacobian, "T", "p", "rho_liquid", "rho_vapor")
        rows["x"], rows["y"] = np.split(jacobian[..., 4:, :], 2, axis=-2)
        result = BoundaryPoint(self._model, errors, (*values, status))
        feed = ("y" if dew else "x", _total(z))
        return Sensitivities(result, status, rows, ["T" if at_T else "p"], feed)

    def flash(
        self,
        z: ArrayLike | None = None,
        T: ArrayLike | None = None,
        p: ArrayLike | None = None,
        *,
        h: ArrayLike | None = None,
        s: ArrayLike | None = None,
        rho: ArrayLike | None = None,
        vapor_fraction: ArrayLike | None = None,
        by_feed: bool = True,
        caloric: bool = False,
        errors: Errors = "raise",
    ) -> Sensitivities:
        """The stable phases of a feed, and their derivatives.

        Parameters
        ----------
        T, p, h, s, rho, vapor_fraction : float or array
            Two of them, as for `Model.flash`: in K, Pa, J/mol, J/(mol K) and mol/m³.
        by_feed : bool
            Whether z is among the inputs. At given s, it cannot be if a component is absent.
        caloric : bool
            Whether h and s are among the outputs. They need ideal-gas data.
        z, errors
            See `Model.flash`.

        Returns
        -------
        Sensitivities
            Of T, p, vapor_fraction, fractions, densities, compositions and rho, by the two
            specifications and by z.
        """
        given = specification(FLASHES, T=T, p=p, h=h, s=s, rho=rho, vapor_fraction=vapor_fraction)
        *values, jacobian, status = _core.sensitivities.flash(
            self._model._fluid, *given, z, bool(by_feed), bool(caloric), errors
        )
        result = Flash(self._model, errors, (*values, status))
        feed = ("z", _total(z)) if by_feed else None
        return Sensitivities(result, status, flash_rows(result, jacobian), given[0].split(), feed)

    def equilibrate(
        self,
        feed: ArrayLike | Mapping[str, ArrayLike],
        T: ArrayLike | None = None,
        p: ArrayLike | None = None,
        *,
        h: ArrayLike | None = None,
        s: ArrayLike | None = None,
        rho: ArrayLike | None = None,
        reactions: Reaction | Sequence[Reaction] | None = None,
        ln_K: Constant | Sequence[Constant] | None = None,
        dln_K_dT: Constant | Sequence[Constant] | None = None,
        inerts: str | Sequence[str] = (),
        by_feed: bool = True,
        caloric: bool = False,
        errors: Errors = "raise",
    ) -> Sensitivities:
        """Chemical and phase equilibrium, and its derivatives.

        Parameters
        ----------
        T, p, h, s, rho : float or array
            Two of them, as for `Model.equilibrate`: in K, Pa, J/mol, J/(mol K) and mol/m³.
        dln_K_dT : float, callable or list of them, optional
            The derivative of each `ln_K`, 1/K. Needed if any `ln_K` is a function.
        by_feed : bool
            Whether the feed is among the inputs. It cannot be if it lacks the elements of a species
            that reacts, nor at given s if a species is absent at equilibrium.
        caloric : bool
            Whether h and s are among the outputs.
        feed, reactions, ln_K, inerts, errors
            See `Model.equilibrate`.

        Returns
        -------
        Sensitivities
            Of what `flash` has, and of x and amounts, by the two specifications and by the feed.
        """
        model = self._model
        given = specification(EQUILIBRIA, T=T, p=p, h=h, s=s, rho=rho)
        amounts = _reactions.feed_amounts(model.components, feed)
        chemistry = model._chemistry(reactions, ln_K, inerts)
        slopes = _reactions.thermochemistry_slopes(model.components, reactions, ln_K, dln_K_dT)
        *values, jacobian, status = _core.sensitivities.equilibrate(
            model._fluid, *chemistry, slopes, *given, amounts, bool(by_feed), bool(caloric), errors
        )
        result = Equilibrium(model, errors, (*values, status))
        result._feed_total = _total(amounts)
        if isinstance(ln_K, str):
            _reactions.check_named_constant(ln_K, result.T, result.p)
        rows = equilibrium_rows(result, jacobian)
        by = ("feed", result._feed_total) if by_feed else None
        return Sensitivities(result, status, rows, given[0].split(), by)
