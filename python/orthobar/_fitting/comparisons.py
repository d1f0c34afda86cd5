"""A series of measurements beside a model's values of them."""

import warnings
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from orthobar import _fluids
from orthobar._arrays import Floats
from orthobar._core import fitting
from orthobar._dataset import FRACTIONS, SIGNED, Series
from orthobar._document import position
from orthobar._errors import InputError, ValidityWarning
from orthobar._fitting.saturation import ENTHALPY, SaturationStates
from orthobar._fitting.trials import Trial

_CRITICAL = ("Tc", "pc", "rho_c")


class Prediction(NamedTuple):
    """A row for each value, followed by its derivatives. Where the model has none, `solved` is
    False, and the row is NaN or a continuation that leads a fit back."""

    table: Floats
    solved: Any


def _columns(series: Series, names: Sequence[str]) -> list[int]:
    """Which component of the model each column of the data's composition is."""
    width = 1 if series.x is None else series.x.shape[1]
    if not series.fluids:
        if width != len(names):
            raise InputError(
                f"the {series.kind} data are for {width} component{'s' * (width > 1)}, and the "
                f"model has {len(names)}: name the fluid of the data"
            )
        return list(range(width))
    if width == len(names) == 1 and not _fluids.canonical_name(names[0]):
        return [0]  # a component of the user's own may stand for any fluid
    try:
        columns = [position(names, fluid) for fluid in series.fluids if fluid]
    except InputError:
        of = " + ".join(filter(None, series.fluids))
        raise InputError(f"the data are of {of}, but the model is of {' + '.join(names)}") from None
    if "" in series.fluids:
        columns += [k for k in range(len(names)) if k not in columns]
    if len(columns) != width or len(set(columns)) != width:
        raise InputError(f"name each fluid of the {series.kind} data once")
    return columns


class Comparison:
    """One series, arranged for a model with the components `names`.

    Through `shared`, series of the same temperatures share their saturation states.
    """

    def __init__(
        self,
        series: Series,
        names: Sequence[str],
        weight: float,
        shared: dict[object, SaturationStates],
    ) -> None:
        self.series = series
        self._columns = _columns(series, names)
        #: The one component of a mixture that the series is for, if it is for one.
        self.component = self._columns[0] if series.x is None and len(names) > 1 else None
        self._x = None
        if series.x is not None:
            self._x = np.zeros((len(series), len(names)))
            self._x[:, self._columns] = series.x

        self.measured, self.weights = series.values, weight * series.weights
        #: What a difference is divided by.
        self._scale = self.measured
        if series.property in FRACTIONS:  # the last fraction says nothing new
            self.measured = series.values[:, :-1].ravel()
            self.weights = np.repeat(self.weights, len(self._columns) - 1)
            self._scale = np.ones_like(self.measured)
        elif series.property in SIGNED:  # these pass through zero
            if not (size := np.abs(self.measured)).any():
                raise InputError(f"every value of {series.property} is zero")
            self._scale = np.maximum(size, 0.1 * np.median(size[size > 0]))
        elif series.property == ENTHALPY:  # else the last points before Tc would rule the fit
            self._scale = np.maximum(self.measured, np.median(self.measured))
        positive = series.property not in (*FRACTIONS, *SIGNED, ENTHALPY)
        #: From the table of a prediction to weighted residuals, each followed by its derivatives.
        self.residuals = fitting.Residuals(self.measured, self._scale, self.weights, positive)

        self._saturation: SaturationStates | None = None
        if series.kind == "saturation" and series.T is not None:
            key = (self.component, self.is_caloric, series.T.tobytes())
            self._saturation = shared.setdefault(key, SaturationStates(series.T))
            self._saturation.include(series.property)

    @property
    def is_caloric(self) -> bool:
        return self.series.property.startswith(("cp", "cv", "speed"))

    def predict(self, trial: Trial) -> Prediction:
        kind = self.series.kind
        if self._saturation is not None:
            return Prediction(*self._saturation.table(self.series.property, trial))
        if kind == "critical":
            table = np.full((len(self.measured), trial.width), np.nan)
            if trial.critical is not None:
                table[:] = trial.critical[_CRITICAL.index(self.series.property)]
            return Prediction(table, ~np.isnan(table[:, 0]))
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ValidityWarning)
            if kind == "virial":
                order = 2 + SIGNED.index(self.series.property)
                table = trial.variation.virial(order, self.series.T, self._x)[:, 0]
            else:
                table = self._phase(trial) if kind == "single-phase" else self._boundary(trial)
        return Prediction(table, ~np.isnan(table[:, 0]))

    def deviations(self, prediction: Prediction) -> Floats:
        """Model less data, in % of the data or in mole %; NaN where there is no solution."""
        size = self._scale if self.series.property in FRACTIONS else np.abs(self.measured)
        if self.series.property in SIGNED:
            size = np.where(size > 0, size, self._scale)
        difference = prediction.table[:, 0] - self.measured
        return np.where(prediction.solved, 100 * difference / size, np.nan)

    def _phase(self, trial: Trial) -> Floats:
        series = self.series

        def density(phase: str) -> Any:
            return trial.fluid.density(series.T, series.p, self._x, phase, "nan")

        if series.phase is None and series.property == "rho":
            liquid, vapor = density("liquid"), density("vapor")
            nearer_vapor = np.isnan(liquid) | (series.values**2 < liquid * vapor)
            rho = np.where(nearer_vapor, vapor, liquid)
        else:
            rho = density(series.phase or "stable")
        table: Floats = trial.variation.phase(series.property, series.T, rho, self._x)[:, 0]
        return table

    def _boundary(self, trial: Trial) -> Floats:
        T, model = self.series.T, trial.model
        assert self._x is not None
        if self.series.kind == "bubble":
            point = model.bubble_point(self._x, T=T, errors="nan")
            given, incipient, fractions = point.liquid, point.vapor, point.y
        else:
            point = model.dew_point(self._x, T=T, errors="nan")
            given, incipient, fractions = point.vapor, point.liquid, point.x
        both = np.concatenate([self._x, fractions], axis=-1)
        table: Floats = trial.variation.boundary(T, given.rho, incipient.rho, both)
        if self.series.property == "p":
            return table[:, 0]
        return np.ascontiguousarray(table[:, 1:][:, self._columns[:-1]]).reshape(-1, trial.width)
