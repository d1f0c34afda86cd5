"""The models of a fluid, ranked against data."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from orthobar import _catalog
from orthobar._arrays import Floats, Phase
from orthobar._dataset import Dataset
from orthobar._errors import OrthobarError, ValidityWarning
from orthobar._fitting.objective import Objective
from orthobar._library.real_fluids import RealFluid
from orthobar._model import Model
from orthobar._series import Series

#: In %. No point counts for more in a score, and a point without a value counts for this much.
WORST = 100.0

_SATURATION_POINTS = 40
_SINGLE_PHASE_POINTS = 60
#: Over the critical pressure. One temperature after another takes them in turn.
_ISOBARS = (0.005, 0.3, 1.5, 0.05, 0.8, 4.0)


@dataclass(frozen=True)
class Entry:
    """A model's deviations in %, series by series. They are NaN where it has no value."""

    model: Model
    parameter_set: str
    data: Dataset
    deviations: tuple[Floats, ...]

    def of(self, name: str) -> Floats:
        """The deviations of one property."""
        pairs = zip(self.data.series, self.deviations, strict=True)
        return np.concatenate([values for series, values in pairs if series.property == name])

    def mean(self, name: str) -> float:
        """The mean absolute deviation of the values that the model has."""
        solved = np.abs(self.of(name)[~np.isnan(self.of(name))])
        return float(solved.mean()) if solved.size else np.nan

    def missing(self, name: str) -> int:
        return int(np.isnan(self.of(name)).sum())

    @property
    def score(self) -> float:
        """The mean over the properties. Failing at a point can never improve it."""
        capped = (np.fmin(np.abs(self.of(name)), WORST) for name in self.data.counts)
        return float(np.mean([each.mean() for each in capped]))


def rank(fluid: str, data: Dataset, all_sets: bool = False) -> list[Entry]:
    """Every model that has the fluid, the best first: with its default set, or with each."""
    with warnings.catch_warnings():  # how far a model can be trusted is what is being measured
        warnings.simplefilter("ignore", ValidityWarning)
        entries = [
            Entry(model, name, data, tuple(_deviations(model, each) for each in data.series))
            for model, name in _candidates(fluid, all_sets)
        ]
    return sorted(entries, key=lambda entry: entry.score)


def _candidates(fluid: str, all_sets: bool) -> Iterator[tuple[Model, str]]:
    for kind in map(_catalog.model_class, _catalog.models()):
        if fluid in kind.fluids():
            for name in kind.parameter_sets(fluid)[: None if all_sets else 1]:
                yield kind(fluid, parameter_set=name), name


def _deviations(model: Model, series: Series) -> Floats:
    objective = Objective(model, Dataset([series]), ())
    try:
        return objective._evaluate([]).deviations()[0]
    except OrthobarError:  # such as saturation of the ideal gas
        return np.full(len(series), np.nan)


def reference_data(fluid: str, T_min: float | None = None, T_max: float | None = None) -> Dataset:
    """States of the reference equation in CoolProp, saturated and of one phase."""
    real = RealFluid(fluid)
    coldest = max(real.triple_point, 0.4 * real.Tc if T_min is None else T_min)
    hottest = min(real.T_max, 1.5 * max(real.Tc, coldest) if T_max is None else T_max)
    data = Dataset()
    if coldest >= hottest:
        return data
    if coldest < (last := min(0.99 * real.Tc, hottest)):
        curve = real.saturation(np.linspace(coldest, last, _SATURATION_POINTS))
        data += Dataset.saturation(*curve, fluid=fluid)

    T = np.linspace(coldest, hottest, _SINGLE_PHASE_POINTS + 1)[1:]
    p = real.pc * np.resize(_ISOBARS, len(T))
    # Naming the phase keeps a small error in the vapour pressure from choosing the wrong one.
    boiling = real.saturation(T).p
    phases: dict[Phase, NDArray[np.bool_]] = {
        "liquid": p > boiling,
        "vapor": p < boiling,
        "stable": real.Tc <= T,
    }
    for phase, chosen in phases.items():
        state = T[chosen], p[chosen]
        more = {"cp": real.cp(*state), "speed_of_sound": real.speed_of_sound(*state)}
        data += Dataset.single_phase(*state, real.density(*state), **more, phase=phase, fluid=fluid)
    return data
