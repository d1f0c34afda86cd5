"""The results of whole runs."""

import copy
from collections.abc import Iterable

import numpy as np

from orthobar._arrays import Floats
from orthobar._errors import ConvergenceError, warn
from orthobar._library.fluids import Record
from orthobar.mc import _diagnostics
from orthobar.mc._average import Average
from orthobar.mc._checkpoint import Checkpoint
from orthobar.mc._phase import Phase
from orthobar.mc._potential import Potential
from orthobar.mc._reactions import equation


class _Whole:
    """What belongs to a run and not to one of its boxes."""

    _potential: Potential
    _settings: Record
    _arrays: dict[str, Floats]
    _warnings: tuple[str, ...]

    @property
    def warnings(self) -> tuple[str, ...]:
        """The message of each `SimulationWarning` of the run; empty if it looks sound."""
        return self._warnings

    @property
    def potential(self) -> Potential:
        """The potential that was simulated."""
        return self._potential

    @property
    def T(self) -> float:
        """The temperature in K."""
        return float(self._settings["T"])

    @property
    def seed(self) -> int:
        """The seed that gives this run again, whether it was given or drawn."""
        return int(self._settings["seed"])

    @property
    def settings(self) -> Record:
        """The conditions, lengths and numbers of moves of the run, with defaults filled in."""
        return copy.deepcopy(self._settings)

    @property
    def acceptance(self) -> dict[str, float]:
        """The accepted share of each kind of move that was tried in production."""
        kinds = ("displacement", "rotation", "volume", "transfer", "reaction")
        totals = {kind: self._tallies(kind).sum(axis=0) for kind in kinds}
        return {kind: float(won / tried) for kind, (tried, won) in totals.items() if tried}

    @property
    def energy_error(self) -> float:
        """The largest gap between the running energy and a fresh sum, in kT per particle."""
        return float(self._arrays["energy_error"][0])

    def _announce(self, prefix: str = "") -> None:
        for message in self.warnings:
            warn(prefix + message, _diagnostics.SimulationWarning)

    def _tallies(self, kind: str) -> Floats:
        return self._arrays[f"moves/{kind}"].reshape(-1, 3)[:, 1:]

    def _examine(self, engines: list[Record], of_boxes: Iterable[str]) -> None:
        settings, names = self._settings, self._potential.components
        depth = max(each.get("epsilon_k", 0.0) for each in self._potential._records)
        if not self.energy_error < 1e-6 * (1.0 + depth / self.T):
            raise ConvergenceError(
                f"the running energy left a fresh sum by {self.energy_error:g} kT per particle"
            )
        moves = {"displacement": self._tallies("displacement").sum(axis=0)}
        if settings["volume_moves"]:
            moves["volume"] = self._tallies("volume").sum(axis=0)
        if settings["transfers"]:
            for k in np.flatnonzero(np.sum(settings["counts"], axis=0)):
                moves[f"transfer ({names[k]})"] = self._tallies("transfer")[k]
        for each, tally in zip(settings["reactions"], self._tallies("reaction"), strict=True):
            moves[f"reaction ({equation(names, each['coefficients'])})"] = tally
        tried, large_enough = self._tallies("size_limit")[0]
        of_run = _diagnostics.about_run(settings, moves, engines, int(tried - large_enough))
        self._warnings = (*of_run, *of_boxes)


class Run(_Whole, Phase):
    """The result of `nvt`, `npt` or `reaction`: the averages of a `Phase`, and how they came."""

    def __init__(self, _stored: Checkpoint, /) -> None:
        Phase.__init__(self, _stored, 0)
        self._examine(_stored.engines, _diagnostics.about_phase(self, ""))


class GibbsRun(_Whole):
    """The result of `gibbs`.

    Attributes
    ----------
    liquid, vapor : Phase
        The boxes of higher and of lower mean density: by mass if that is known, else by moles.
    """

    liquid: Phase
    vapor: Phase

    def __init__(self, _stored: Checkpoint, /) -> None:
        self._potential, self._settings, _, self._arrays = _stored
        by_mass = all("molar_mass" in each for each in self._potential._records)
        self.vapor, self.liquid = sorted(
            (Phase(_stored, box) for box in range(2)),
            key=lambda phase: (phase.mass_density if by_mass else phase.rho).mean,
        )
        of_boxes = (
            *_diagnostics.about_coexistence(self.liquid, self.vapor),
            *_diagnostics.about_phase(self.liquid, " of the liquid"),
            *_diagnostics.about_phase(self.vapor, " of the vapor"),
        )
        self._examine(_stored.engines, of_boxes)

    @property
    def p(self) -> Average:
        """The pressure in Pa, from the vapour, where it is far more precise."""
        return self.vapor.p

    @property
    def rho_liquid(self) -> Average:
        """The density of the liquid in mol/m³."""
        return self.liquid.rho

    @property
    def rho_vapor(self) -> Average:
        """The density of the vapour in mol/m³."""
        return self.vapor.rho

    @property
    def enthalpy_of_vaporization(self) -> Average:
        """The vapour's residual enthalpy less the liquid's, in J/mol."""
        work = self.p * (1.0 / self.vapor.rho - 1.0 / self.liquid.rho)
        return self.vapor.residual_energy - self.liquid.residual_energy + work

    def __repr__(self) -> str:
        return f"GibbsRun(p={self.p}, rho_liquid={self.rho_liquid}, rho_vapor={self.rho_vapor})"
