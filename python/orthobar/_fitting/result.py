"""What a fit found, and how sure it is."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from orthobar import _core
from orthobar._arrays import Floats
from orthobar._dataset import Dataset
from orthobar._document import to_text
from orthobar._files import FilePath
from orthobar._fitting.objective import Objective
from orthobar._fluids import Record
from orthobar._model import Model

if TYPE_CHECKING:
    from matplotlib.figure import Figure

#: The weight that each loss leaves a point, by its squared residual in units of the loss scale.
LOSSES: dict[str, Callable[[Floats], Any]] = {
    "linear": np.ones_like,
    "soft_l1": lambda z: 1 / np.sqrt(1 + z),
    "huber": lambda z: 1 / np.sqrt(np.maximum(z, 1)),
    "cauchy": lambda z: 1 / (1 + z),
    "arctan": lambda z: 1 / (1 + z**2),
}
#: Directions in which the data are this much less sensitive than in the best one count as blind.
_BLIND = 1e-9


class Settings(NamedTuple):
    """How the search was set up, and how it went."""

    limits: Floats
    loss: str
    loss_scale: float
    evaluations: int
    converged: bool


@dataclass(frozen=True, eq=False, repr=False)
class Fit:
    """The result of `fit`.

    Attributes
    ----------
    model : Model
        The fitted model. Its file records under "notes" what was fitted to what.
    parameters, standard_errors : dict
        By name. The errors take the residuals as independent and of one variance; they are NaN
        for a parameter on a bound, and infinite for one that the data do not determine.
    correlations : array
        Between the parameters, in the order of `parameters`.
    deviations : dict
        The mean absolute deviation by property, in % (mole % for x and y).
    point_deviations : tuple of arrays
        The signed deviations, model less data, for each of ``data.series``.
    data : Dataset
    warnings : tuple of str
    converged : bool
    evaluations : int
    """

    model: Model
    parameters: dict[str, float]
    standard_errors: dict[str, float]
    correlations: Floats
    deviations: dict[str, float]
    point_deviations: tuple[Floats, ...]
    data: Dataset
    warnings: tuple[str, ...]
    converged: bool
    evaluations: int
    _units: dict[str, str] = field(default_factory=dict)

    def plot(self, path: FilePath | None = None) -> "Figure":
        """The deviation of each point, a panel for each property; saved if a `path` is given."""
        from orthobar._plots import deviations, style

        title = f"{' + '.join(self.model.components)}: {self.model.name} less the data"
        figure = deviations.draw(self.data, self.point_deviations, self.deviations, title)
        if path is not None:
            style.save(figure, path)
        return figure

    def __repr__(self) -> str:
        lines = [f"Fit of {self.model.name} to {len(self.data)} values"]
        for name, value in self.parameters.items():
            error = self.standard_errors[name]
            lines.append(f"  {name} = {value:.7g} ± {error:.2g} {self._units[name]}".rstrip())
        lines.append("  deviations: " + _listed(self.deviations))
        return "\n".join([*lines, *(f"  warning: {each}" for each in self.warnings)])


def _listed(deviations: dict[str, float]) -> str:
    return ", ".join(f"{name} {value:.3g} %" for name, value in deviations.items())


def _uncertainty(residuals: Floats, jacobian: Floats, count: int) -> tuple[Floats, Floats]:
    """Standard errors and correlations from `count` residuals, in the units of the columns."""
    size = jacobian.shape[1]
    if len(jacobian) < size:
        jacobian = np.vstack([jacobian, np.zeros((size - len(jacobian), size))])
    _, strengths, directions = np.linalg.svd(jacobian, full_matrices=False)
    seen = strengths > _BLIND * strengths[0]
    spread = directions[seen] / strengths[seen, None]
    covariance = spread.T @ spread
    blind = (directions[~seen] ** 2).sum(axis=0) > 1e-6
    deviation = np.where(blind, np.nan, np.sqrt(covariance.diagonal()))
    spare = count - len(spread)
    noise = math.sqrt(residuals @ residuals / spare) if spare > 0 else math.nan
    correlations = covariance / deviation / deviation[:, None]
    return np.where(blind, np.inf, noise * deviation), correlations


def conclude(objective: Objective, data: Dataset, values: list[float], settings: Settings) -> Fit:
    """The result at `values`, which the objective has just been evaluated at."""
    parameters, names, table = objective._parameters, objective.names, objective._table
    means, remarks = objective._summary()
    if not settings.converged:
        remarks.append(f"the fit did not converge in {settings.evaluations} evaluations")

    free, scales = [], []
    for k, (each, value, limits) in enumerate(
        zip(parameters, values, settings.limits, strict=True)
    ):
        if reached := [bound for bound in limits if abs(value - bound) <= 1e-6 * each.scale]:
            remarks.append(f"{each.label} is on its bound of {reached[0]:g}")
        else:
            free.append(k)
            scales.append(each._replace(start=value).scale)
    errors, correlations = np.full(len(names), np.nan), np.full((len(names),) * 2, np.nan)
    if free:
        pairs = zip(objective._comparisons, objective._predictions, strict=True)
        rows = table[np.concatenate([found.solved & (each.weights > 0) for each, found in pairs])]
        rows = rows * np.sqrt(LOSSES[settings.loss]((rows[:, :1] / settings.loss_scale) ** 2))
        relative, block = _uncertainty(rows[:, 0], rows[:, 1:][:, free] * scales, len(rows))
        errors[free], correlations[np.ix_(free, free)] = relative * scales, block
        if loose := [names[k] for k, error in zip(free, relative, strict=True) if error > 1]:
            remarks.append(f"not identifiable from these data: {', '.join(loose)}")

    by_name = dict(zip(names, values, strict=True))
    standard_errors = dict(zip(names, errors.tolist(), strict=True))
    document = objective._document(values)
    _describe_components(document, objective, data, means)
    document["notes"] = {
        "fit": {
            "program": f"orthobar {_core.VERSION}",
            "parameters": by_name,
            "standard_errors": _finite(standard_errors),
            "start": {each.label: each.start for each in parameters},
            "bounds": dict(zip(names, settings.limits.tolist(), strict=True)),
            "files": data.sources,
            "data": _describe_data(data),
            "weights": objective._weights,
            "loss": [settings.loss, settings.loss_scale][: 1 if settings.loss == "linear" else 2],
            "deviations_percent": _finite(means),
            "warnings": remarks,
        }
    }
    return Fit(
        objective._model._from_text(to_text(document)),
        by_name,
        standard_errors,
        correlations,
        means,
        tuple(objective._deviations()),
        data,
        tuple(remarks),
        settings.converged,
        settings.evaluations,
        {each.label: each.unit for each in parameters},
    )


def _finite(numbers: dict[str, float]) -> dict[str, float | None]:
    return {name: value if math.isfinite(value) else None for name, value in numbers.items()}


def _describe_data(data: Dataset) -> list[Record]:
    return [
        {"kind": each.kind, "property": each.property, "points": len(each)}
        | ({} if each.T is None else {"T_range": [float(each.T.min()), float(each.T.max())]})
        for each in data.series
    ]


def _describe_components(
    document: Record, objective: Objective, data: Dataset, means: dict[str, float]
) -> None:
    """A fitted component says so, and its stated range takes in the data."""
    for index, record in enumerate(document["components"]):
        if own := [each.name for each in objective._parameters if each.i == each.j == index]:
            record["source"] = "fitted with orthobar to " + (
                ", ".join(data.sources) or "given data"
            )
            record["standing"] = f"{', '.join(own)} fitted; mean deviations: {_listed(means)}"
            for T in (each.T for each in data.series if each.T is not None):
                if span := record.get("temperature_range"):
                    span[:] = min(span[0], float(T.min())), max(span[1], float(T.max()))
