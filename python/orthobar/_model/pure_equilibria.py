"""The calls of a model on the phase equilibrium of a pure fluid."""

from numpy.typing import ArrayLike

from orthobar._arrays import Errors
from orthobar._compositions import Composition
from orthobar._errors import InputError
from orthobar._model.arguments import explaining
from orthobar._model.base import ModelBase
from orthobar._results.saturation import Saturation, Spinodal
from orthobar._results.state import State


@explaining
class PureEquilibriumCalls(ModelBase):
    __slots__ = ()

    def saturation(
        self, T: ArrayLike | None = None, p: ArrayLike | None = None, *, errors: Errors = "raise"
    ) -> Saturation:
        """Coexisting liquid and vapour of a pure fluid.

        Parameters
        ----------
        T, p : float or array
            Either the temperature (K) or the pressure (Pa), up to the model's own critical point.
        errors
            See `Model`.

        Returns
        -------
        Saturation

        Raises
        ------
        NoSolutionError
            Above the critical point, and below where the model loses its liquid.
        """
        if p is None and T is not None:
            return Saturation(self, errors, self._fluid.saturation_at_temperature(T, errors))
        if T is None and p is not None:
            return Saturation(self, errors, self._fluid.saturation_at_pressure(p, errors))
        raise InputError("saturation needs either T or p")

    @property
    def saturation_range(self) -> tuple[float, float]:
        """From where to where, in K, a pure fluid's saturation curve is meant to be used.

        It ends at the model's critical temperature. It starts at the real triple point (or half
        that critical temperature if there is none below it), or at the model's lower limit if that
        is higher. `saturation` also answers below it where it can.
        """
        coldest, critical = self._fluid.curve_ends()
        triple = self._document["components"][0].get("triple_point") or critical
        limits = (coldest, self._fluid.traits(0)[2], triple if triple < critical else critical / 2)
        return max(limit for limit in limits if limit < critical or limit == coldest), critical

    def critical_point(self, x: Composition | None = None, *, errors: Errors = "raise") -> State:
        """The model's own critical point, which is not the real fluid's.

        For a mixture it is the least dense stable one.

        Parameters
        ----------
        x, errors
            See `Model`.

        Returns
        -------
        State

        Raises
        ------
        NoSolutionError
            If there is none.
        """
        return State(self, errors, self._fluid.critical_point(self._amounts(x), errors))

    def spinodal(self, T: ArrayLike, *, errors: Errors = "raise") -> Spinodal:
        """Where a pure fluid's liquid and vapour branches end.

        Parameters
        ----------
        T : float or array
            Temperature, K, up to the model's critical one.
        errors
            See `Model`.

        Returns
        -------
        Spinodal
        """
        return Spinodal(self, errors, self._fluid.spinodal(T, errors))
