"""The calls of a model on the phase and chemical equilibrium of a mixture."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from orthobar import _core
from orthobar._arrays import Branch, Errors, Floats, Values, as_floats, as_number
from orthobar._compositions import Composition
from orthobar._errors import InputError
from orthobar._model import reactions as _reactions
from orthobar._model.arguments import explaining
from orthobar._model.base import ModelBase
from orthobar._model.reactions import Constant, Reaction
from orthobar._quantities import EQUILIBRIA, FLASHES, specification
from orthobar._results import diagrams as _diagrams
from orthobar._results.diagrams import BinaryDiagram, Envelope
from orthobar._results.flash import BoundaryPoint, Equilibrium, Flash

_T_AND_P = specification(FLASHES, T=1, p=1).arguments[0]


def one_of(call: str, T: Any, p: Any) -> tuple[bool, Any]:
    if (T is None) == (p is None):
        raise InputError(f"{call} needs either T or p")
    return p is None, T if p is None else p


@explaining
class MixtureEquilibriumCalls(ModelBase):
    __slots__ = ()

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
        errors: Errors = "raise",
    ) -> Flash:
        """The stable phases of a feed, however many and of whatever kind.

        Parameters
        ----------
        z : array or dict
            Mole fractions of the feed; a pure fluid needs none.
        T, p, rho, u, h, s, vapor_fraction : float or array
            Two of them, of all phases together, in K, Pa, mol/m³, J/mol and J/(mol K): T with p,
            rho or s; p with rho, u, h or s; rho with u, h or s; h with s; or `vapor_fraction` with
            T or p. Near the density maximum of water, (p, rho) gives the warmer of two states and
            (T, s) that of the lower pressure.
        mass_density, u_mass, h_mass, s_mass, quality : float or array
            In place of rho, u, h, s and `vapor_fraction`, in kg/m³, J/kg and J/(kg K).
        errors
            See `Model`.

        Returns
        -------
        Flash
        """
        z = self._feed(z, p)
        if (
            (h is s is u is rho is vapor_fraction is None)
            and (h_mass is s_mass is u_mass is mass_density is quality is None)
            and not (T is None or p is None)
        ):
            return Flash(self, errors, _core.mixtures.flash(self._fluid, _T_AND_P, T, p, z, errors))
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
        return Flash(self, errors, _core.mixtures.flash(self._fluid, *given.arguments, z, errors))

    def is_stable(
        self, z: Composition | None, T: ArrayLike, p: ArrayLike, *, errors: Errors = "raise"
    ) -> Values:
        """Whether a feed is stable as one phase, by the tangent-plane test.

        Parameters
        ----------
        z : array or None
            Mole fractions of the feed; None for a pure fluid.
        T, p : float or array
            Temperature (K) and pressure (Pa).
        errors
            See `Model`.

        Returns
        -------
        bool or array of bool
            With ``errors="nan"``, 1.0, 0.0 or NaN.
        """
        stable = _core.mixtures.is_stable(self._fluid, T, p, self._amounts(z), errors)
        return stable == 1.0 if errors == "raise" else stable

    def bubble_point(
        self,
        x: Composition | None = None,
        T: ArrayLike | None = None,
        p: ArrayLike | None = None,
        *,
        branch: Branch = "lower",
        errors: Errors = "raise",
    ) -> BoundaryPoint:
        """Where a liquid starts to boil.

        Parameters
        ----------
        x : array
            Mole fractions of the liquid; a pure fluid needs none.
        T, p : float or array
            Either the temperature (K) or the pressure (Pa).
        branch : {"lower", "upper"}
            "lower" is the ordinary point, at which vapour forms on heating or expanding, or the
            retrograde one if there is no other. "upper" is the retrograde point.
        errors
            See `Model`.

        Returns
        -------
        BoundaryPoint

        Raises
        ------
        NoSolutionError
            If there is none, or if the liquid would split first: `flash` finds three phases.
        """
        given = one_of("bubble_point", T, p)
        values = _core.mixtures.boundary_point(
            self._fluid, False, *given, self._amounts(x), branch, errors
        )
        return BoundaryPoint(self, errors, values)

    def dew_point(
        self,
        y: Composition | None = None,
        T: ArrayLike | None = None,
        p: ArrayLike | None = None,
        *,
        branch: Branch = "lower",
        errors: Errors = "raise",
    ) -> BoundaryPoint:
        """Where a vapour starts to condense.

        Parameters
        ----------
        y : array
            Mole fractions of the vapour; a pure fluid needs none.
        T, p : float or array
            Either the temperature (K) or the pressure (Pa).
        branch : {"lower", "upper"}
            "lower" is the ordinary point, at which liquid forms on cooling or compressing, or the
            retrograde one if there is no other. "upper" is the retrograde point.
        errors
            See `Model`.

        Returns
        -------
        BoundaryPoint

        Raises
        ------
        NoSolutionError
            If there is none.
        """
        given = one_of("dew_point", T, p)
        values = _core.mixtures.boundary_point(
            self._fluid, True, *given, self._amounts(y), branch, errors
        )
        return BoundaryPoint(self, errors, values)

    def phase_envelope(self, z: Composition | None = None) -> Envelope:
        """The edge of the region of T and p in which one composition is a single stable phase.

        Parameters
        ----------
        z : array
            Mole fractions of the feed; a pure fluid needs none.

        Returns
        -------
        Envelope
        """
        size = len(self.components)
        feed = as_floats([1.0] if z is None and size == 1 else self._amounts(z), "the composition")
        if feed.shape != (size,) or not (feed.min() >= 0 and 0 < feed.sum() < np.inf):
            raise InputError(
                f"an envelope needs one composition of {size} fractions, none negative and "
                f"not all zero, not {z!r:.60}"
            )
        feed = feed / feed.sum()
        return _diagrams.envelope_of(self, feed)

    def binary_diagram(self, T: float | None = None, p: float | None = None) -> BinaryDiagram:
        """The p-x-y or the T-x-y diagram of a binary.

        Parameters
        ----------
        T, p : float
            Either the temperature (K) or the pressure (Pa).

        Returns
        -------
        BinaryDiagram
        """
        at_T, value = one_of("binary_diagram", T, p)
        name = "T" if at_T else "p"
        if len(self.components) != 2:
            raise InputError(f"a binary diagram needs two components, not {len(self.components)}")
        if as_number(value, name) <= 0:
            raise InputError(f"{name} must be positive, not {value}")
        return _diagrams.binary_diagram_of(self, at_T, float(value))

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
        inerts: str | Sequence[str] = (),
        errors: Errors = "raise",
    ) -> Equilibrium:
        """Chemical and phase equilibrium: the least Gibbs energy that the feed can reach.

        Parameters
        ----------
        feed : array or dict
            Amounts in any unit, by position or by name. Species left out are absent at first.
        T, p, rho, u, h, s : float or array
            Two of them, as for `flash`, in K and Pa. u and h (J/mol), s (J/(mol K)) and rho
            (mol/m³) are per mole of feed, so the feed's own give an adiabatic or a closed reactor.
        mass_density, u_mass, h_mass, s_mass : float or array
            In place of rho, u, h and s, in kg/m³, J/kg and J/(kg K).
        reactions : str, dict or list of them, optional
            Such as "3 H2 + N2 = 2 NH3". Only these then take place. Without them, all do that
            conserve the elements of the components' formulas.
        ln_K : float, callable, str or list of them, optional
            For each reaction, ln K of ideal gases at 1 bar, or a function of T that gives it, in
            place of that from the ideal-gas data. "gillespie-beattie" names the constant of
            ammonia synthesis of Gillespie and Beattie (1930); "gillespie-beattie-pressure" adds
            their allowance for real gases, and is for `IdealGas` alone.
        inerts : str or list of str, optional
            Species that do not react.
        errors
            See `Model`.

        Returns
        -------
        Equilibrium
        """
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
        amounts = as_floats(self._amounts(feed, "the feed"), "the feed")
        chemistry = self._chemistry(reactions, ln_K, inerts)
        values = _core.mixtures.equilibrate(
            self._fluid, *chemistry, *given.arguments, amounts, errors
        )
        return self._equilibrium(errors, values, amounts, chemistry, ln_K)

    def _feed(self, z: Any, p: Any) -> Any:
        if p is None and isinstance(z, float | int):
            raise InputError(
                f"the first argument of flash is the composition, not {z}: name the variables, "
                "as in flash(T=400.0, p=1e5)"
            )
        return self._amounts(z)

    def _equilibrium(
        self, errors: Errors, values: Any, feed: Floats, chemistry: _reactions.Chemistry, ln_K: Any
    ) -> Equilibrium:
        result = Equilibrium(self, errors, values)
        with np.errstate(invalid="ignore", over="ignore"):  # the core has failed such a state
            result._feed_total = feed.sum(axis=-1)
        # Only whether there are constants matters from here on, and a function may not pickle.
        result._chemistry = (*chemistry[:2], True if chemistry.thermochemistry else None)
        if isinstance(ln_K, str):
            _reactions.check_named_constant(ln_K, result.T, result.p)
        return result

    def _chemistry(self, reactions: Any, ln_K: Any, inerts: Any) -> _reactions.Chemistry:
        names = self.components
        chemistry = _reactions.chemistry_of(names, reactions, ln_K, inerts, self._element_balances)
        if isinstance(ln_K, str) and ln_K.endswith("pressure") and self.name != "ideal-gas":
            raise InputError(f"{ln_K} already allows for real gases: use it with IdealGas")
        return chemistry

    def _element_balances(self, ignored: list[int]) -> Floats | None:
        records = self._document["components"]
        if any(not each.get("formula") for i, each in enumerate(records) if i not in ignored):
            return None
        return _core.mixtures.element_balances(self._fluid, ignored)
