"""Results of the phase equilibrium of a pure fluid."""

from orthobar._arrays import Values
from orthobar._results.result import Coexistence, Result
from orthobar._results.state import State


class Saturation(Coexistence):
    """Coexisting liquid and vapour of a pure fluid, or an array of them."""

    __slots__ = ()
    _shown = ("T", "p", "rho_liquid", "rho_vapor")

    @property
    def rho_liquid(self) -> Values:
        """The density of the liquid, mol/m³."""
        return self._values[2]

    @property
    def rho_vapor(self) -> Values:
        """The density of the vapour, mol/m³."""
        return self._values[3]

    @property
    def liquid(self) -> State:
        """The saturated liquid."""
        return self._state("liquid", self.T, self.rho_liquid, self.p)

    @property
    def vapor(self) -> State:
        """The saturated vapour."""
        return self._state("vapor", self.T, self.rho_vapor, self.p)

    @property
    def enthalpy_of_vaporization(self) -> Values:
        """The vapour's enthalpy less the liquid's, J/mol. Needs no ideal-gas data."""
        return self.vapor.residual_enthalpy - self.liquid.residual_enthalpy


class Spinodal(Result):
    """The limits of mechanical stability of a pure fluid's liquid and vapour."""

    __slots__ = ()
    _shown = ("T", "rho_liquid", "rho_vapor")

    @property
    def rho_liquid(self) -> Values:
        """The least density of the liquid, mol/m³."""
        return self._values[1]

    @property
    def rho_vapor(self) -> Values:
        """The greatest density of the vapour, mol/m³."""
        return self._values[2]

    @property
    def p_liquid(self) -> Values:
        """The least pressure of the liquid, Pa; negative when it is cold."""
        return self._values[3]

    @property
    def p_vapor(self) -> Values:
        """The greatest pressure of the vapour, Pa."""
        return self._values[4]
