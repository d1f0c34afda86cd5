"""One homogeneous phase and its properties."""

from typing import Any

import numpy as np

from orthobar._arrays import Floats, Values
from orthobar._results.result import Result


class State(Result):
    """One homogeneous phase, or an array of them, in SI molar units.

    Properties are computed on first use. The caloric ones (u, h, s, g, cv, cp, `speed_of_sound`,
    `joule_thomson`) need ideal-gas data and raise `InputError` without them.
    """

    __slots__ = ()
    _shown = ("T", "p", "rho")

    def _computed(self, call: str) -> Any:
        if self._cache is None:
            self._cache = {}
        if call not in self._cache:
            T, rho, p, *x, _ = self._values
            compute = getattr(self._model._fluid, call)
            self._cache[call] = compute(T, rho, p, x[0] if x else None, self._errors)
        return self._cache[call]

    @property
    def rho(self) -> Values:
        """Molar density, mol/m³."""
        return self._values[1]

    @property
    def p(self) -> Values:
        """Pressure, Pa."""
        return self._values[2]

    @property
    def x(self) -> Floats:
        """Mole fractions, on the last axis."""
        if len(self._values) == 4:
            return np.broadcast_to(1.0, (*np.shape(self.T), 1))
        return np.asarray(self._values[3])

    @property
    def mass_density(self) -> Values:
        """Mass density, kg/m³."""
        return self._computed("mass_density")

    @property
    def Z(self) -> Values:
        """The compressibility factor p/(rho R T)."""
        return self._computed("mechanical_properties")[0]

    @property
    def compressibility(self) -> Values:
        """Isothermal compressibility, 1/Pa."""
        return self._computed("mechanical_properties")[1]

    @property
    def expansivity(self) -> Values:
        """Isobaric expansivity, 1/K."""
        return self._computed("mechanical_properties")[2]

    @property
    def residual_enthalpy(self) -> Values:
        """h less that of the ideal gas at the same T, J/mol. Needs no ideal-gas data."""
        return self._computed("mechanical_properties")[3]

    @property
    def u(self) -> Values:
        """Internal energy, J/mol."""
        return self._computed("caloric_properties")[0]

    @property
    def h(self) -> Values:
        """Enthalpy, J/mol."""
        return self._computed("caloric_properties")[1]

    @property
    def s(self) -> Values:
        """Entropy, J/(mol K)."""
        return self._computed("caloric_properties")[2]

    @property
    def g(self) -> Values:
        """Gibbs energy, J/mol."""
        return self._computed("caloric_properties")[3]

    @property
    def cv(self) -> Values:
        """Heat capacity at constant volume, J/(mol K)."""
        self._model._check_heat_capacity()
        return self._computed("caloric_properties")[4]

    @property
    def cp(self) -> Values:
        """Heat capacity at constant pressure, J/(mol K)."""
        self._model._check_heat_capacity()
        return self._computed("caloric_properties")[5]

    @property
    def joule_thomson(self) -> Values:
        """dT/dp at constant enthalpy, K/Pa."""
        self._model._check_heat_capacity()
        return self._computed("caloric_properties")[6]

    @property
    def speed_of_sound(self) -> Values:
        """Speed of sound, m/s."""
        self._model._check_heat_capacity()
        return self._computed("speed_of_sound")

    @property
    def ln_phi(self) -> Values:
        """Logarithms of the fugacity coefficients, with the components on the last axis."""
        return self._computed("ln_fugacity_coefficients")

    @property
    def dln_phi_dT(self) -> Values:
        """The derivatives of `ln_phi` in T at fixed p and x, 1/K."""
        return self._computed("fugacity_derivatives")[0]

    @property
    def dln_phi_dp(self) -> Values:
        """The derivatives of `ln_phi` in p at fixed T and x, 1/Pa."""
        return self._computed("fugacity_derivatives")[1]

    @property
    def dln_phi_dn(self) -> Values:
        """The symmetric matrix d ln(phi_i)/dn_j at fixed T and p, for one mole in all."""
        return self._computed("fugacity_derivatives")[2]

    @property
    def partial_molar_volume(self) -> Values:
        """The partial molar volume of each component, m³/mol."""
        return self._computed("fugacity_derivatives")[3]

    @property
    def partial_molar_enthalpy(self) -> Values:
        """The partial molar enthalpy of each component, J/mol."""
        return self._computed("partial_caloric_properties")[0]

    @property
    def partial_molar_entropy(self) -> Values:
        """The partial molar entropy of each component, J/(mol K)."""
        return self._computed("partial_caloric_properties")[1]

    @property
    def chemical_potential(self) -> Values:
        """The chemical potential of each component, J/mol; minus infinity for an absent one."""
        return self._computed("partial_caloric_properties")[2]

    @property
    def unbonded_sites(self) -> Values:
        """Fractions of sites not bonded, of shape (..., components, 2): donors, then acceptors.

        The entry for a kind of site that a component lacks is 1.
        """
        return self._computed("unbonded_sites")

    @property
    def monomer_fraction(self) -> Values:
        """For each component, the fraction of its molecules that have no bond at all."""
        counts = [
            [record.get("donors", 0), record.get("acceptors", 0)]
            for record in self._model._document["components"]
        ]
        return np.prod(self.unbonded_sites ** np.array(counts), axis=-1)
