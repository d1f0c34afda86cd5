"""`fit`: its arguments, and when one search is not enough."""

import math
from collections.abc import Mapping
from typing import Any, TypeAlias

import numpy as np

from orthobar._arrays import as_number
from orthobar._errors import InputError, unknown, warn
from orthobar._fitting.objective import FitWarning, Objective
from orthobar._fitting.parameters import resolve
from orthobar._fitting.result import Fit, conclude
from orthobar._fitting.search import End, Progress, Search, Settings
from orthobar._fitting.uncertainty import LOSSES, Uncertainty, assess

Bounds: TypeAlias = Mapping[Any, tuple[float | None, float | None]]

#: A search has strayed if it changed a parameter by this share of its size.
_FAR = 0.3


def _limits(objective: Objective, bounds: Bounds | None) -> list[tuple[float, float]]:
    """The lowest and highest value of each parameter."""
    limits = [(each.low, each.high) for each in objective._parameters]
    if bounds is not None and not isinstance(bounds, Mapping):
        raise InputError("bounds is a dict from parameter to (lowest, highest)")
    for key, pair in (bounds or {}).items():
        label = resolve(objective._model, key, objective._model.components).label
        if label not in objective.names:
            raise InputError(f"{label!r} has bounds, but is not among the fitted parameters")
        if not isinstance(pair, tuple | list | np.ndarray) or len(pair) != 2:
            raise InputError(f"the bounds of {label!r} must be (lowest, highest), not {pair!r:.60}")
        low, high = (
            none if given is None or given == none else as_number(given, f"a bound of {label!r}")
            for given, none in zip(pair, (-math.inf, math.inf), strict=True)
        )
        least, most = limits[place := objective.names.index(label)]
        limits[place] = max(low, least), min(high, most)
        if not limits[place][0] < limits[place][1]:
            allowed = f"the model allows {least:g} to {most:g}"
            raise InputError(f"the bounds of {label!r} leave it no room: {allowed}")
    return limits


def _is_in_doubt(end: End, uncertainty: Uncertainty, objective: Objective) -> bool:
    """Whether a search may have missed a lower minimum near its start."""
    if uncertainty.is_exact and end.at.is_complete():
        return False
    changes = zip(objective._parameters, end.at.values, strict=True)
    strayed = [abs(value - each.start) > _FAR * each.scale for each, value in changes]
    return not (uncertainty.is_level and end.at.is_complete()) or (
        len(strayed) > 1 and any(strayed)
    )


def optimise(
    objective: Objective,
    bounds: Bounds | None,
    max_evaluations: int,
    loss: str = "linear",
    loss_scale: float = 1.0,
    progress: Progress | None = None,
) -> Fit:
    """The work of `fit`. `loss_scale` plays no part in the linear loss."""
    if not objective.names:
        raise InputError("there are no parameters to fit")
    if not any(each.is_weighted or each.weights.any() for each in objective._comparisons):
        raise InputError("every weight is zero")
    if not isinstance(loss, str) or loss not in LOSSES:
        raise unknown("loss", loss, LOSSES)
    if not (loss_scale := as_number(loss_scale, "loss_scale")) > 1e-100:
        raise InputError(f"loss_scale must be positive, not {loss_scale}")
    if not 1 <= (budget := int(as_number(max_evaluations, "max_evaluations"))) < 2**31:
        raise InputError(f"max_evaluations must be at least 1, not {max_evaluations}")

    settings = Settings(_limits(objective, bounds), loss, loss_scale, budget)
    search = Search(objective, settings, progress)
    end = search.descend(search.start)
    uncertainty = assess(end.at, objective._parameters, settings)
    if search.evaluations < budget / 2 and _is_in_doubt(end, uncertainty, objective):
        other = search.descend(search.cautious_start())
        if other.cost < end.cost * (1 - 1e-6):
            end, uncertainty = other, assess(other.at, objective._parameters, settings)

    best = conclude(objective, settings, end, uncertainty, search.evaluations)
    for message in best.warnings:
        warn(message, FitWarning)
    return best
