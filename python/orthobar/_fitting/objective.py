"""The residuals of a model against data, with their exact derivatives."""

import json
from collections.abc import Iterable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from orthobar._arrays import Floats, as_floats, as_number
from orthobar._dataset import UNITS, Dataset
from orthobar._document import to_text
from orthobar._errors import InputError, NoSolutionError, unknown, warn
from orthobar._fitting.comparisons import Comparison, Prediction
from orthobar._fitting.parameters import Key, assign, resolve_all
from orthobar._fitting.saturation import SaturationStates
from orthobar._fitting.trials import TrialMaker
from orthobar._fluids import Record
from orthobar._model import Model
from orthobar._model_base import _disown


class FitWarning(UserWarning):
    """A fit, or a comparison with data, is not to be taken at face value."""


class Objective:
    """The residuals of a fit and their Jacobian, for an optimiser of your own.

    A residual is model/data - 1, times the weights; beyond a factor of two it grows only as a
    logarithm. For a mole fraction it is the difference, and where a property nears zero (an
    enthalpy of vaporisation, a virial coefficient) the divisor has a floor.
    Saturation data above the model's critical
    temperature meet a continuation of its curve; any other point without a solution has the
    constant residual 10.

    An objective keeps its last solution to start the next, so each thread needs its own.

    Parameters
    ----------
    model, data, parameters, weights
        As for `fit`.

    Attributes
    ----------
    names : tuple of str
        The parameters, in the order of the values and of the Jacobian's columns.
    start : array
        Their values in `model`.
    bounds : (array, array)
        The lowest and the highest values that the model allows.
    """

    def __init__(
        self,
        model: Model,
        data: Dataset,
        parameters: Iterable[Key] | None = None,
        *,
        weights: Mapping[str, float] | None = None,
    ) -> None:
        if not isinstance(model, Model):
            raise InputError(f"expected a model, not {model!r:.60}")
        if not isinstance(data, Dataset) or not data:
            raise InputError(f"expected a Dataset with some values, not {data!r:.60}")
        self._model = model
        self._parameters = resolve_all(model, parameters)
        self.names = tuple(each.label for each in self._parameters)
        limits = [(each.start, each.low, each.high) for each in self._parameters]
        self.start, low, high = np.array(limits).reshape(-1, 3).T.copy()
        self.bounds = low, high

        self._weights = _checked_weights(weights)
        names = model.components
        self._saturation: dict[object, SaturationStates] = {}
        self._comparisons = [
            Comparison(each, names, self._weights.get(each.property, 1.0), self._saturation)
            for each in data.series
        ]
        caloric = any(each.is_caloric for each in self._comparisons)
        self._makers = {
            component: TrialMaker(model, self._parameters, component, caloric)
            for component in {each.component for each in self._comparisons}
        }
        self._values: list[float] | None = None
        self._predictions: list[Prediction] = []
        self._table: Floats = np.empty((0, 0))

    def __call__(self, values: ArrayLike) -> tuple[Floats, Floats]:
        """The residuals, and their Jacobian, with a row for each of them."""
        table = self._evaluate(self._checked(values))
        return table[:, 0].copy(), table[:, 1:].copy()

    def residuals(self, values: ArrayLike) -> Floats:
        """The residuals at these values of the parameters, series by series."""
        return self._evaluate(self._checked(values))[:, 0].copy()

    def jacobian(self, values: ArrayLike) -> Floats:
        """Their derivatives. After `residuals` at the same values, this costs nothing."""
        return self._evaluate(self._checked(values))[:, 1:].copy()

    def model(self, values: ArrayLike) -> Model:
        """The model with these values of the parameters."""
        return self._model._from_text(to_text(self._document(self._checked(values))))

    def _checked(self, values: ArrayLike) -> list[float]:
        array = as_floats(values, "the values of the parameters")
        if array.shape != self.start.shape or not np.isfinite(array).all():
            raise InputError(f"expected finite values of {list(self.names)}, not {values!r:.80}")
        return array.tolist()  # type: ignore[no-any-return]

    def _document(self, values: list[float]) -> Record:
        document: Record = json.loads(self._model._text)
        document.pop("notes", None)
        assign(document, self._parameters, values)
        for each in self._parameters:
            if each.i == each.j:
                _disown(document["components"][each.i], keep={})
        return document

    def _evaluate(self, values: list[float], afresh: bool = False) -> Floats:
        """A row for each residual, in which its derivatives follow it."""
        if values == self._values and not afresh:
            return self._table
        trials = {component: make(values) for component, make in self._makers.items()}
        for states in self._saturation.values() if afresh else ():
            states.forget()
        predictions, parts = [], []
        for each in self._comparisons:
            predictions.append(prediction := each.predict(trials[each.component]))
            parts.append(rows := each.residuals(prediction.table))
            if each.component is not None:  # only its own parameters move a pure component
                parts[-1] = np.zeros((len(rows), len(values) + 1))
                parts[-1][:, [0, *(k + 1 for k in self._makers[each.component].places)]] = rows
        self._values, self._predictions = values, predictions
        self._table = np.concatenate(parts) if len(parts) > 1 else parts[0]
        return self._table

    def _deviations(self) -> list[Floats]:
        """Point by point and series by series, of the last evaluation."""
        pairs = zip(self._comparisons, self._predictions, strict=True)
        return [each.deviations(prediction) for each, prediction in pairs]

    def _summary(self) -> tuple[dict[str, float], list[str]]:
        """The mean absolute deviations of the last evaluation, and what they leave out."""
        parts: dict[str, list[Floats]] = {}
        for each, values in zip(self._comparisons, self._deviations(), strict=True):
            parts.setdefault(each.series.property, []).append(values)
        means, lost = {}, []
        for name, values in ((name, np.concatenate(each)) for name, each in parts.items()):
            solved = values[~np.isnan(values)]
            means[name] = float(np.abs(solved).sum()) / len(solved) if len(solved) else np.nan
            if len(solved) < len(values):
                lost.append(f"{len(values) - len(solved)} of {len(values)} values of {name}")
        if lost and np.isnan(list(means.values())).all():
            raise NoSolutionError(f"the model has no solution at any of the data{self._hint()}")
        message = f"the model has no solution for {', '.join(lost)}, which the deviations leave out"
        return means, [message + self._hint()] if lost else []

    def _hint(self) -> str:
        assert self._values is not None
        for each, prediction in zip(self._comparisons, self._predictions, strict=True):
            if each.series.kind == "saturation" and not prediction.solved.all():
                critical = self._makers[each.component](self._values).critical
                if critical is not None:
                    return f"; its critical temperature is {critical[0, 0]:.6g} K"
        return ""


def _checked_weights(weights: Mapping[str, float] | None) -> dict[str, float]:
    if weights is not None and not isinstance(weights, Mapping):
        raise InputError("weights is a dict by property; a Dataset takes weights of single points")
    checked = {}
    for name, value in (weights or {}).items():
        if name not in UNITS:
            raise unknown("property", name, UNITS)
        checked[name] = as_number(value, f"the weight of {name}")
        if checked[name] < 0:
            raise InputError(f"the weight of {name} cannot be negative")
    return checked


def deviations(model: Model, data: Dataset) -> dict[str, float]:
    """The mean absolute deviation of a model from data, by property, in % (mole % for x and y).

    Points at which the model has no solution are left out, with a `FitWarning`.
    """
    objective = Objective(model, data, ())
    objective._evaluate([])
    means, remarks = objective._summary()
    for remark in remarks:
        warn(remark, FitWarning)
    return means
