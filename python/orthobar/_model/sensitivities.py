"""The solvers of a model, each with the Jacobian of its result."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from orthobar import _core
from orthobar._arrays import Branch, Errors, Phase, Values, as_floats, as_phase
from orthobar._compositions import ByMass, Composition, known_masses
from orthobar._model import reactions as _reactions
from orthobar._model.arguments import explaining
from orthobar._model.mixture_equilibria import MixtureEquilibriumCalls, one_of
from orthobar._model.reactions import Constant, Reaction
from orthobar._quantities import EQUILIBRIA, FLASHES, specification
from orthobar._results.flash import BoundaryPoint, Flash
from orthobar._results.saturation import Saturation
from orthobar._results.sensitivities import Sensitivities, flash_rows, named_rows


@explaining
class SensitivityCalls:
    """The solvers of a model with their exact derivatives, as `Model.sensitivities` gives them.

    Each takes the arguments of the model's own call, and broadcasts them alike. A state whose
    derivatives do not exist, as at a critical point, fails with `NoSolutionError`.
    """

    __slots__ = ("_model",)

    def __init__(self, model: MixtureEquilibriumCalls) -> None:
        self._model = model

    def _divisors(self, given: Any, amounts: Any) -> Values:
        """From derivatives by a mole added to one mole, to those by the composition as given."""
        if amounts is None:
            return 1.0
        with np.errstate(invalid="ignore", over="ignore"):  # the core has failed such a state
            total = as_floats(amounts, "the composition").sum(axis=-1, keepdims=True)
        if not isinstance(given, ByMass):
            return total
        return total * known_masses(self._model.components, self._model._molar_masses())

    def density(
        self,
        T: ArrayLike,
        p: ArrayLike,
        x: Composition | None = None,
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
        amounts = self._model._amounts(x)
        rho, jacobian, status = _core.sensitivities.density(
            self._model._fluid, T, p, amounts, as_phase(phase), errors
        )
        feed = ("x", self._divisors(x, amounts))
        return Sensitivities(rho, status, named_rows(jacobian), ("T", "p"), feed)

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
        result = Saturation(model, errors, (*values, status))
        return Sensitivities(result, status, named_rows(jacobian), ["T" if at_T else "p"])

    def bubble_point(
        self,
        x: Composition | None = None,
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
        y: Composition | None = None,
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
        amounts = self._model._amounts(z)
        *values, jacobian, status = _core.sensitivities.boundary_point(
            self._model._fluid, dew, at_T, given, amounts, branch, errors
        )
        result = BoundaryPoint(self._model, errors, (*values, status))
        feed = ("y" if dew else "x", self._divisors(z, amounts))
        return Sensitivities(result, status, named_rows(jacobian), ["T" if at_T else "p"], feed)

    def flash(
        self,
        z: Composition | None = None,
        T: ArrayLike | None = None,
        p: ArrayLike | None = None,
        *,
        h: ArrayLike | None = None,
        s: ArrayLike | None = None,
        rho: ArrayLike | None = None,
        u: ArrayLike | None = None,
        mass_density: ArrayLike | None = None,
        u_mass: ArrayLike | None = None,
        h_mass: ArrayLike | None = None,
        s_mass: ArrayLike | None = None,
        vapor_fraction: ArrayLike | None = None,
        quality: ArrayLike | None = None,
        by_feed: bool = True,
        caloric: bool = False,
        errors: Errors = "raise",
    ) -> Sensitivities:
        """The stable phases of a feed, and their derivatives.

        Parameters
        ----------
        T, p, rho, u, h, s, vapor_fraction : float or array
            Two of them, as for `Model.flash`: in K, Pa, mol/m³, J/mol and J/(mol K).
        mass_density, u_mass, h_mass, s_mass, quality : float or array
            Their forms by mass, in kg/m³, J/kg and J/(kg K).
        by_feed : bool
            Whether z is among the inputs. At given s, it cannot be if a component is absent.
        caloric : bool
            Whether u, h and s are among the outputs. They need ideal-gas data.
        z, errors
            See `Model.flash`.

        Returns
        -------
        Sensitivities
            Of T, p, vapor_fraction, fractions, densities, compositions and rho, and with molar
            masses of their forms by mass; by the two specifications and by z.
        """
        amounts = self._model._feed(z, p)
        given = specification(
            FLASHES,
            T=T,
            p=p,
            rho=rho,
            u=u,
            h=h,
            s=s,
            mass_density=mass_density,
            u_mass=u_mass,
            h_mass=h_mass,
            s_mass=s_mass,
            vapor_fraction=vapor_fraction,
            quality=quality,
        )
        *values, jacobian, status = _core.sensitivities.flash(
            self._model._fluid, *given.arguments, amounts, bool(by_feed), bool(caloric), errors
        )
        result = Flash(self._model, errors, (*values, status))
        feed = ("z", self._divisors(z, amounts)) if by_feed else None
        return Sensitivities(result, status, flash_rows(result, jacobian), given.names, feed)

    def equilibrate(
        self,
        feed: Composition,
        T: ArrayLike | None = None,
        p: ArrayLike | None = None,
        *,
        h: ArrayLike | None = None,
        s: ArrayLike | None = None,
        rho: ArrayLike | None = None,
        u: ArrayLike | None = None,
        mass_density: ArrayLike | None = None,
        u_mass: ArrayLike | None = None,
        h_mass: ArrayLike | None = None,
        s_mass: ArrayLike | None = None,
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
        T, p, rho, u, h, s : float or array
            Two of them, as for `Model.equilibrate`: in K, Pa, mol/m³, J/mol and J/(mol K).
        mass_density, u_mass, h_mass, s_mass : float or array
            Their forms by mass, in kg/m³, J/kg and J/(kg K).
        dln_K_dT : float, callable or list of them, optional
            The derivative of each `ln_K`, 1/K. Needed if any `ln_K` is a function.
        by_feed : bool
            Whether the feed is among the inputs. It cannot be if it lacks the elements of a species
            that reacts, nor at given s if a species is absent at equilibrium.
        caloric : bool
            Whether u, h and s are among the outputs.
        feed, reactions, ln_K, inerts, errors
            See `Model.equilibrate`.

        Returns
        -------
        Sensitivities
            Of what `flash` has, and of x and amounts, by the two specifications and by the feed.
        """
        model = self._model
        given = specification(
            EQUILIBRIA,
            T=T,
            p=p,
            rho=rho,
            u=u,
            h=h,
            s=s,
            mass_density=mass_density,
            u_mass=u_mass,
            h_mass=h_mass,
            s_mass=s_mass,
        )
        amounts = as_floats(model._amounts(feed, "the feed"), "the feed")
        chemistry = model._chemistry(reactions, ln_K, inerts)
        slopes = _reactions.thermochemistry_slopes(model.components, reactions, ln_K, dln_K_dT)
        *values, jacobian, status = _core.sensitivities.equilibrate(
            model._fluid,
            *chemistry,
            slopes,
            *given.arguments,
            amounts,
            bool(by_feed),
            bool(caloric),
            errors,
        )
        result = model._equilibrium(errors, (*values, status), amounts, chemistry, ln_K)
        by = ("feed", self._divisors(feed, amounts)) if by_feed else None
        return Sensitivities(result, status, flash_rows(result, jacobian), given.names, by)
