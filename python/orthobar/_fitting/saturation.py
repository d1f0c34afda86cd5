"""The saturation states of one trial after another."""

from typing import Any, NamedTuple

import numpy as np

from orthobar import _core
from orthobar._arrays import Floats
from orthobar._core.fitting import Trial

ENTHALPY = "enthalpy_of_vaporization"
_CONTINUED = ("p", "rho_liquid", "rho_vapor", ENTHALPY)
#: About d ln p/d ln T at a critical point.
_STEEPNESS = 7.0


class Solution(NamedTuple):
    """The states of a trial. `failed` is None if there is one at every temperature."""

    trial: Trial
    T: Floats
    tables: Floats
    liquid: Floats
    failed: Any

    def is_confirmed(self) -> bool:
        """Whether the trial finds the same states with no help from another.

        Newton's method may also have found states that lie beyond the end of the curve.
        """
        liquid = self.trial.saturation((), self.T, 0.0, 0.0)[1]
        misses = abs(liquid / self.liquid - 1.0)
        if self.failed is not None:
            misses[self.failed] = 0.0
        return bool(misses.max() <= 1e-6)


class SaturationStates:
    """Properties at fixed temperatures. Each trial's states are the start of the next's."""

    solution: Solution

    def __init__(self, T: Floats) -> None:
        self._T = T
        self._places: dict[str, int] = {}
        self._wanted: tuple[tuple[str, str], ...] = ()
        self._start: Any = (0.0, 0.0)

    def include(self, name: str) -> None:
        if name not in self._places:
            self._places[name] = len(self._wanted)
            measured, _, side = {"p": "p_gap", ENTHALPY: "h_gap"}.get(name, name).rpartition("_")
            self._wanted += ((measured, side),)

    def solve(self, trial: Trial, afresh: bool) -> None:
        start = (0.0, 0.0) if afresh else self._start
        tables, liquid, vapor, status = trial.saturation(self._wanted, self._T, *start)
        failed = status != 0 if np.count_nonzero(status) else None
        self._start = (liquid, vapor) if failed is None else np.nan_to_num((liquid, vapor))
        self.solution = Solution(trial, self._T, tables, liquid, failed)

    def table(self, name: str) -> Floats:
        """A row of the property and its derivatives for each temperature, of the last solution."""
        trial, T, tables, _, failed = self.solution
        table = tables[:, self._places[name]]
        if failed is not None and name in _CONTINUED:
            critical = trial.critical()
            beyond = failed & (critical[0, 0] <= T)
            table = table.copy()
            table[beyond] = _past_critical(name, T[beyond], critical)
        return table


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
