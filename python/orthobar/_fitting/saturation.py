"""The saturation states of one trial after another."""

from typing import Any

import numpy as np

from orthobar import _core
from orthobar._arrays import Floats
from orthobar._core import fitting
from orthobar._fitting.trials import Trial

ENTHALPY = "enthalpy_of_vaporization"
_CONTINUED = ("p", "rho_liquid", "rho_vapor", ENTHALPY)
#: About d ln p/d ln T at a critical point.
_STEEPNESS = 7.0


class SaturationStates:
    """Properties at fixed temperatures. Each trial's densities are the start of the next's."""

    def __init__(self, T: Floats) -> None:
        self._T = T
        self._places: dict[str, int] = {}
        self._wanted: tuple[tuple[str, str], ...] = ()
        self.forget()

    def include(self, name: str) -> None:
        if name not in self._places:
            self._places[name] = len(self._wanted)
            measured, _, side = {"p": "p_gap", ENTHALPY: "h_gap"}.get(name, name).rpartition("_")
            self._wanted += ((measured, side),)

    def forget(self) -> None:
        """Makes the next solution owe nothing to the last."""
        self._trial: Trial | None = None
        self._densities: Any = (0.0, 0.0)

    def is_confirmed(self) -> bool:
        """Whether the last states are those that their trial finds with no help from another."""
        assert self._trial is not None
        alone = fitting.Variation(self._trial.fluid, ())
        liquid = alone.saturation((("p", "gap"),), self._T, 0.0, 0.0)[1]
        # Newton's method may also have found states that lie beyond the end of the curve.
        agrees = np.abs(liquid - self._densities[0]) <= 1e-6 * liquid
        return bool(agrees[self._solved].all())

    def table(self, name: str, trial: Trial) -> tuple[Floats, Any]:
        """A row of the property and its derivatives for each temperature, and which are solved."""
        if trial is not self._trial:
            found = trial.variation.saturation(self._wanted, self._T, *self._densities)
            self._trial, self._tables, self._solved = trial, found[0], found[3] == 0
            self._complete = not np.count_nonzero(found[3])
            self._densities = found[1:3] if self._complete else np.nan_to_num(found[1:3])
        table = self._tables[:, self._places[name]]
        if not self._complete and name in _CONTINUED and trial.critical is not None:
            beyond = ~self._solved & (trial.critical[0, 0] <= self._T)
            table = table.copy()
            table[beyond] = _past_critical(name, self._T[beyond], trial.critical)
        return table, self._solved


def _past_critical(name: str, T: Floats, critical: Floats) -> Floats:
    """A saturated property continued above a trial's critical temperature.

    It goes on the way it was going, so that the residual grows and pushes that temperature up.
    """
    excess = -np.outer(1 / T, critical[0]) * _STEEPNESS
    excess[:, 0] += _STEEPNESS
    if name == ENTHALPY:
        return -_core.GAS_CONSTANT * T[:, None] * excess
    end = critical[1 if name == "p" else 2]
    excess *= -1 if name == "rho_liquid" else 1
    growth = np.exp(np.clip(excess[:, :1], -100, 100))
    excess[:, 0] = 0.0
    table: Floats = growth * (end + end[0] * excess)
    return table
