"""`fit`: SciPy takes the steps."""

import math
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np

from orthobar._arrays import Floats, as_number
from orthobar._dataset import Dataset
from orthobar._errors import InputError, unknown, warn
from orthobar._fitting import result
from orthobar._fitting.objective import FitWarning, Objective
from orthobar._fitting.parameters import Key, resolve
from orthobar._fitting.result import LOSSES, Fit
from orthobar._model import Model

Bounds: TypeAlias = Mapping[Any, tuple[float | None, float | None]]
Progress: TypeAlias = Callable[[int, float], object]

_TOLERANCE = 1e-10
_REFUSED_RESIDUAL = 1e4
#: A status of MINPACK.
_OUT_OF_EVALUATIONS = 5
#: The first step of Levenberg and Marquardt's method, relative to the parameters. All count
#: alike: scaled by their effect, the weak ones would leap into false minima.
_FIRST_STEP = 0.1


class _OutOfBounds(Exception):
    pass


class _Search:
    """The objective as SciPy sees it: in parameters of order one, and defined everywhere."""

    def __init__(self, objective: Objective, limits: Floats, progress: Progress | None) -> None:
        self.objective, self.progress = objective, progress
        self.scale: Floats = np.array([each.scale for each in objective._parameters])
        self.limits = limits.tolist()
        self.low, self.high = limits.T / self.scale
        self._box = (limits / self.scale[:, None]).tolist()
        self.best = np.clip(objective.start / self.scale, self.low, self.high)
        self.evaluations = 0
        self._afresh = False
        self._least = math.inf
        self._at: list[float] = []
        self._table: Floats = np.empty((0, 0))

    def start_afresh(self) -> None:
        """From here on, no trial takes its saturation states from another."""
        self._afresh, self._least, self._at = True, math.inf, []

    def values(self, z: Floats) -> list[float]:
        pairs = zip((z * self.scale).tolist(), self.limits, strict=True)
        return [min(max(value, low), high) for value, (low, high) in pairs]

    def table(self, z: Floats) -> Floats:
        if (at := z.tolist()) == self._at:
            return self._table
        if not all(low <= each <= high for each, (low, high) in zip(at, self._box, strict=True)):
            raise _OutOfBounds
        try:
            self._table = self.objective._evaluate(self.values(z), self._afresh)
        except InputError:  # the model refuses these values together, so the step is taken back
            if not self.evaluations:
                raise
            self._table = np.zeros_like(self._table)
            self._table[:, 0] = _REFUSED_RESIDUAL
        self._at = at
        self.evaluations += 1
        # Of two points that differ only by rounding, the later has its states still at hand.
        if (squares := float(self._table[:, 0] @ self._table[:, 0])) < self._least * (1 + 1e-11):
            self._least, self.best = min(squares, self._least), z.copy()
        if self.progress:
            self.progress(self.evaluations, 100 * math.sqrt(self._least / len(self._table)))
        return self._table

    def residuals(self, z: Floats) -> Floats:
        return self.table(z)[:, 0].copy()

    def jacobian(self, z: Floats) -> Floats:
        scaled: Floats = self.table(z)[:, 1:] * self.scale
        return scaled

    def run(self, loss: str, loss_scale: float, budget: int) -> bool:
        """Moves `best` to the minimum. Returns whether that was reached."""
        from scipy import optimize

        tolerances: dict[str, Any] = {"ftol": _TOLERANCE, "xtol": _TOLERANCE}
        # MINPACK has a tenth of the overhead of a step, but knows neither bounds nor a robust loss.
        try:
            if len(self.table(self.best)) >= len(self.best):
                with warnings.catch_warnings():
                    warnings.filterwarnings("ignore", category=RuntimeWarning, module=__name__)
                    found: Any = optimize.leastsq(
                        self.residuals,
                        self.best,
                        Dfun=self.jacobian,
                        maxfev=budget if loss == "linear" else min(budget // 2, 20) or 1,
                        factor=_FIRST_STEP,
                        diag=np.ones(len(self.best)),
                        **tolerances,
                    )
                if loss == "linear":
                    return bool(found[1] != _OUT_OF_EVALUATIONS)
        except _OutOfBounds:
            pass
        found = optimize.least_squares(
            self.residuals,
            self.best,
            self.jacobian,
            bounds=(self.low, self.high),
            loss=loss,  # type: ignore[arg-type]
            f_scale=loss_scale,
            max_nfev=max(budget - self.evaluations, 1),
            gtol=1e-15,
            **tolerances,
        )
        self.best = found.x
        return bool(found.success)


def _limits(objective: Objective, bounds: Bounds | None) -> Floats:
    """The lowest and highest value of each parameter."""
    limits = np.column_stack(objective.bounds)
    if bounds is not None and not isinstance(bounds, Mapping):
        raise InputError("bounds is a dict from parameter to (lowest, highest)")
    for key, pair in (bounds or {}).items():
        if (label := resolve(objective._model, key).label) not in objective.names:
            raise InputError(f"{label!r} has bounds, but is not among the fitted parameters")
        if not isinstance(pair, tuple | list | np.ndarray) or len(pair) != 2:
            raise InputError(f"the bounds of {label!r} must be (lowest, highest), not {pair!r:.60}")
        row = limits[objective.names.index(label)]
        allowed = f"the model allows {row[0]:g} to {row[1]:g}"
        for side, tighter in enumerate((max, min)):
            if pair[side] is not None and pair[side] != (-math.inf, math.inf)[side]:
                row[side] = tighter(row[side], as_number(pair[side], f"a bound of {label!r}"))
        if not row[0] < row[1]:
            raise InputError(f"the bounds of {label!r} leave it no room: {allowed}")
    return limits


def fit(
    model: Model | type[Model] | str,
    data: Dataset,
    parameters: Iterable[Key] | None = None,
    *,
    bounds: Bounds | None = None,
    weights: Mapping[str, float] | None = None,
    loss: str = "linear",
    loss_scale: float = 0.01,
    max_evaluations: int = 2000,
    progress: Progress | None = None,
) -> Fit:
    """Fit parameters of a model to data by least squares. `Objective` defines the residuals.

    Parameters
    ----------
    model : Model, or a kind of model
        The start. A kind, such as "pc-saft", starts from its bundled parameters for the fluids of
        the data, and without them from `estimate`.
    data : Dataset
    parameters : list, optional
        Names such as "sigma" and "kij". In a mixture say whose: "sigma(water)", and with more than
        two components "kij(water, ammonia)"; tuples such as ``("sigma", "water")`` do as well.
        By default every kij of a mixture, or the adjustable parameters of a pure fluid.
    bounds : dict, optional
        ``(lowest, highest)`` by parameter, None for no bound. The model's own limits always hold.
    weights : dict, optional
        Factors on the residuals, by property.
    loss : {"linear", "soft_l1", "huber", "cauchy", "arctan"}
        All but the first lessen the pull of residuals above `loss_scale`, as in SciPy.
    loss_scale : float
        0.01 is a deviation of 1 %.
    max_evaluations : int
    progress : callable, optional
        Called after each evaluation with their count and the least root-mean-square residual, in %.

    Returns
    -------
    Fit

    Warns
    -----
    FitWarning
        If a parameter ends on a bound or is not determined by the data, if the model has no
        solution at some points, or if the search did not converge.
    """
    if isinstance(model, str | type):
        from orthobar._fitting.estimates import starting_model

        model = starting_model(model, data)
    objective = Objective(model, data, parameters, weights=weights)
    if not objective.names:
        raise InputError("there are no parameters to fit")
    if not any(each.weights.any() for each in objective._comparisons):
        raise InputError("every weight is zero")
    if not isinstance(loss, str) or loss not in LOSSES:
        raise unknown("loss", loss, LOSSES)
    if not (loss_scale := as_number(loss_scale, "loss_scale")) > 1e-100:
        raise InputError(f"loss_scale must be positive, not {loss_scale}")
    if not 1 <= (budget := int(as_number(max_evaluations, "max_evaluations"))) < 2**31:
        raise InputError(f"max_evaluations must be at least 1, not {max_evaluations}")

    limits = _limits(objective, bounds)
    search = _Search(objective, limits, progress)
    converged = search.run(loss, loss_scale, budget)
    # Each trial started its states from the last one's. The answer must hold without that help.
    objective._evaluate(search.values(search.best))
    if not all(states.is_confirmed() for states in objective._saturation.values()):
        search.start_afresh()
        converged = search.run(loss, loss_scale, budget)
        objective._evaluate(search.values(search.best), afresh=True)

    settings = result.Settings(limits, loss, loss_scale, search.evaluations, converged)
    best = result.conclude(objective, data, search.values(search.best), settings)
    for message in best.warnings:
        warn(message, FitWarning)
    return best
