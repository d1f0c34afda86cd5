"""Results of phase and chemical equilibrium of a mixture."""

from typing import Any

import numpy as np

from orthobar._arrays import Floats, Values, unwrapped
from orthobar._results.result import Coexistence
from orthobar._results.state import State

_USUAL_PHASES = 3


class BoundaryPoint(Coexistence):
    """A bubble point or a dew point, or an array of them."""

    __slots__ = ()
    _shown = ("T", "p", "x", "y")

    @property
    def x(self) -> Values:
        """Mole fractions of the liquid, on the last axis."""
        return self._values[4]

    @property
    def y(self) -> Values:
        """Mole fractions of the vapour, on the last axis."""
        return self._values[5]

    @property
    def liquid(self) -> State:
        """The liquid."""
        return self._state("liquid", self.T, self._values[2], self.p, self.x)

    @property
    def vapor(self) -> State:
        """The vapour."""
        return self._state("vapor", self.T, self._values[3], self.p, self.y)


class Flash(Coexistence):
    """The stable phases of a feed, or an array of them.

    Phases run from the lowest mass density to the highest. One state has as many as there are. An
    array has three (four if any state needs them), and an absent phase is all zeros.
    """

    __slots__ = ()
    _shown = ("T", "p", "n_phases", "fractions")

    @property
    def _moles(self) -> Values:
        """What one mole of feed has become: one, unless it has reacted."""
        return self._values[4]

    def _by_phase(self, index: int) -> Floats:
        count = np.max(self.n_phases, initial=_USUAL_PHASES if np.ndim(self.T) else 1)
        values: Floats = self._values[index]
        return values[(slice(None),) * np.ndim(self.T) + (slice(count),)]

    def _per_feed(self, name: str) -> Values:
        """A molar property of the phases, summed over those that a mole of feed becomes."""
        if self._cache is None:
            self._cache = {}
        if "filled" not in self._cache:
            # An absent phase stands in as the first, with no weight.
            present, rho, x = self.fractions > 0, self.densities, self.compositions
            T, p = (np.asarray(each)[..., None] for each in (self.T, self.p))
            rho, x = (
                np.where(present, rho, rho[..., :1]),
                np.where(present[..., None], x, x[..., :1, :]),
            )
            self._cache["filled"] = State(self._model, self._errors, (T, rho, p, x, 0))
        total = self._moles * np.sum(self.fractions * getattr(self._cache["filled"], name), -1)
        return unwrapped(total)

    @property
    def vapor_fraction(self) -> Values:
        """The share of the moles that is vapour: 0 for liquids alone, 1 for a gas."""
        return self._values[2]

    @property
    def n_phases(self) -> Values:
        """How many phases there are; 0 where the state failed."""
        count = np.nan_to_num(self._values[3]).astype(int)
        return count if count.ndim else int(count)

    @property
    def fractions(self) -> Floats:
        """The share of the moles in each phase, of shape (..., phases)."""
        return self._by_phase(5)

    @property
    def densities(self) -> Floats:
        """The molar density of each phase, mol/m³, of shape (..., phases)."""
        return self._by_phase(6)

    @property
    def compositions(self) -> Floats:
        """The mole fractions of each phase, of shape (..., phases, components)."""
        return self._by_phase(7)

    @property
    def phases(self) -> tuple[State, ...]:
        """Each phase with all its properties. In an array, an absent phase is NaN."""
        if not np.ndim(self.T):
            pairs = zip(self.densities.tolist(), self.compositions, strict=True)
            return tuple(
                self._state(f"phase {k}", self.T, rho, self.p, x)
                for k, (rho, x) in enumerate(pairs)
            )
        rho = np.moveaxis(np.where(self.fractions > 0, self.densities, np.nan), -1, 0)
        x = np.moveaxis(self.compositions, -2, 0)
        values = (
            (self.T, each, self.p, fractions, self._values[-1])
            for each, fractions in zip(rho, x, strict=True)
        )
        return tuple(State(self._model, "nan", each) for each in values)

    @property
    def h(self) -> Values:
        """Enthalpy of all phases together, J/mol of feed."""
        return self._per_feed("h")

    @property
    def s(self) -> Values:
        """Entropy of all phases together, J/(mol K) of feed."""
        return self._per_feed("s")

    @property
    def g(self) -> Values:
        """Gibbs energy of all phases together, J/mol of feed."""
        return self._per_feed("g")

    @property
    def rho(self) -> Values:
        """The moles of feed over the volume of all phases together, mol/m³."""
        volumes = self.fractions / np.where(self.densities == 0, 1.0, self.densities)
        return unwrapped(1 / (self._moles * volumes.sum(-1)))


class Equilibrium(Flash):
    """A feed at chemical and phase equilibrium, or an array of them.

    The number of moles changes, so `h`, `s`, `g` and `rho` are per mole of feed, as the arguments
    of `Model.equilibrate` are.
    """

    __slots__ = ("_feed_total",)
    _shown = ("T", "p", "n_phases", "x")

    _feed_total: Any

    @property
    def x(self) -> Floats:
        """Mole fractions of all phases together, on the last axis."""
        x: Floats = np.sum(self.fractions[..., None] * self.compositions, axis=-2)
        return x

    @property
    def amounts(self) -> Floats:
        """The amount of each species, in the unit of the feed, on the last axis."""
        amounts: Floats = self.x * np.asarray(self._moles * self._feed_total)[..., None]
        return amounts
