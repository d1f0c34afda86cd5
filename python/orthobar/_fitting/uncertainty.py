"""How well the data fix the parameters at the end of a search, by the linearised problem."""

import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from orthobar._arrays import Floats
from orthobar._core.fitting import linearise
from orthobar._fitting.evaluation import Evaluation
from orthobar._fitting.parameters import Parameter
from orthobar._fitting.search import Settings

#: The weight that each loss leaves a point, by its squared residual in units of the loss scale.
LOSSES: dict[str, Callable[[Floats], Any] | None] = {
    "linear": None,
    "soft_l1": lambda z: 1 / np.sqrt(1 + z),
    "huber": lambda z: 1 / np.sqrt(np.maximum(z, 1)),
    "cauchy": lambda z: 1 / (1 + z),
    "arctan": lambda z: 1 / (1 + z**2),
}
#: A root-mean-square residual below this is rounding.
_EXACT = 1e-9
#: At a minimum, a Gauss-Newton step promises to remove less than this share of the squares, or
#: nothing that a measurement could show.
_LEVEL = 1e-3
_UNMEASURABLE = 1e-6


class Uncertainty(NamedTuple):
    """The standard errors are NaN for a parameter on a bound, and infinite for a blind one."""

    errors: list[float]
    correlations: Floats
    remarks: list[str]
    is_exact: bool
    is_level: bool


def assess(at: Evaluation, parameters: Sequence[Parameter], settings: Settings) -> Uncertainty:
    remarks, scales = [], []
    for each, value, (low, high) in zip(parameters, at.values, settings.limits, strict=True):
        bound = low if value - low < high - value else high
        if held := abs(value - bound) <= 1e-6 * each.scale:
            remarks.append(f"{each.label} is on its bound of {bound:g}")
        scales.append(0.0 if held else each.scale_at(value))

    rows = at.counted_rows()
    if weight := LOSSES[settings.loss]:
        rows = rows * np.sqrt(weight((rows[:, :1] / settings.loss_scale) ** 2))
    deviations, correlations, rank, squares, removable = linearise(rows, scales)

    noise = math.sqrt(squares / (len(rows) - rank)) if len(rows) > rank else math.nan
    errors, loose = [], []
    for each, scale, deviation in zip(parameters, scales, deviations, strict=True):
        errors.append(math.inf if scale and math.isnan(deviation) else noise * deviation * scale)
        if errors[-1] > scale:
            loose.append(each.label)
    if loose:
        remarks.append(f"not identifiable from these data: {', '.join(loose)}")
    exact = squares < len(rows) * _EXACT**2
    level = removable <= _LEVEL * squares + len(rows) * _UNMEASURABLE**2
    return Uncertainty(errors, correlations, remarks, exact, level)
