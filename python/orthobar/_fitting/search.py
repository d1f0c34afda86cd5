"""The way to a minimum. SciPy takes the steps."""

import contextlib
import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from orthobar._arrays import Floats
from orthobar._errors import InputError
from orthobar._fitting.evaluation import Evaluation
from orthobar._fitting.objective import Objective

Progress: TypeAlias = Callable[[int, float], object]

TOLERANCE = 1e-10
#: The first step of Levenberg and Marquardt's method, relative to the parameters. All count
#: alike: scaled by their effect, the weak ones would leap into false minima.
FIRST_STEP = 0.1
_REFUSED_RESIDUAL = 1e4
#: The pull of the start on the parameters, stage by stage of a cautious search.
_TETHERS = (1.0, 0.1, 0.01)


class Settings(NamedTuple):
    """`limits` has the lowest and the highest value of each parameter."""

    limits: list[tuple[float, float]]
    loss: str
    loss_scale: float
    budget: int


class End(NamedTuple):
    """Where a descent stopped. `cost` is half the sum of the losses."""

    at: Evaluation
    cost: float
    converged: bool


class _Interrupted(Exception):
    """Ends MINPACK's run, at a bound or out of evaluations."""


class Search:
    """The objective as SciPy sees it: defined everywhere, and with its evaluations counted."""

    _best: Evaluation

    def __init__(self, objective: Objective, settings: Settings, progress: Progress | None) -> None:
        self.evaluations = 0
        self._objective, self._settings, self._progress = objective, settings, progress
        self._scale = np.array([each.scale for each in objective._parameters])
        self._afresh = False
        self._last_step = 0
        self._at: list[float] = []
        self._table: Floats = np.empty((0, 0))
        #: The least sum of squares of this descent, which is that of `_best`; and of all descents.
        self._squares = self._least = math.inf
        self.start = self._within_limits(objective.start)

    def descend(self, start: list[float]) -> End:
        """To the nearest minimum, with states that owe nothing to those of other trials."""
        end = self._descend(start)
        if not self._afresh and not all(each.is_confirmed() for each in end.at.saturation):
            self._afresh = True
            end = self._descend(end.at.values)
        return end

    def cautious_start(self) -> list[float]:
        """A point from which to descend, reached on a tether that is let out in stages.

        While the residuals are large, a free step sends the parameters that the data hardly see
        far off, to make up for the errors of the others. They may not find their way back.
        """
        values = self.start
        for tether in _TETHERS:
            values = self._within_limits(self._bounded(values, tether).x * self._scale)
        return values

    def _descend(self, start: list[float]) -> End:
        from scipy.optimize import leastsq

        _, loss, _, budget = self._settings
        self._squares, self._at = math.inf, []
        # MINPACK has a tenth of the overhead of a step, but knows neither bounds nor a robust loss.
        self._last_step = budget if loss == "linear" else min(budget // 2, self.evaluations + 20)
        if len(self._table_at(start)) >= len(start):
            with contextlib.suppress(_Interrupted):
                leastsq(
                    self._residuals,
                    start,
                    Dfun=self._jacobian,
                    ftol=TOLERANCE,
                    xtol=TOLERANCE,
                    gtol=1e-15,
                    maxfev=2**31 - 1,
                    factor=FIRST_STEP,
                    diag=1 / self._scale,
                )
                if loss == "linear":
                    return End(self._best, self._squares / 2, True)
        found = self._bounded(self._best.values)
        at = self._objective._evaluate(self._within_limits(found.x * self._scale), self._afresh)
        return End(at, found.cost, bool(found.success))

    def _bounded(self, start: list[float], tether: float = 0.0) -> Any:
        """SciPy's result, in scaled parameters. With a `tether`, it is rough and least squares."""
        from scipy.optimize import least_squares

        limits, loss, loss_scale, budget = self._settings
        pull = tether * np.eye(len(start) if tether else 0, len(start))

        def residuals(z: Floats) -> Floats:
            table = self._table_at(self._within_limits(z * self._scale))
            return np.concatenate([table[:, 0], pull @ (z - self.start / self._scale)])

        def jacobian(z: Floats) -> Floats:
            table = self._table_at(self._within_limits(z * self._scale))
            return np.vstack([table[:, 1:] * self._scale, pull])

        return least_squares(
            residuals,
            start / self._scale,
            jacobian,
            bounds=tuple(np.transpose(limits) / self._scale),
            loss="linear" if tether else loss,  # type: ignore[arg-type]
            f_scale=loss_scale,
            max_nfev=max(budget - self.evaluations, 1),
            ftol=1e-2 if tether else TOLERANCE,
            xtol=TOLERANCE,
            gtol=1e-15,
        )

    def _within_limits(self, values: Floats) -> list[float]:
        pairs = zip(values.tolist(), self._settings.limits, strict=True)
        return [min(max(value, low), high) for value, (low, high) in pairs]

    def _residuals(self, values: Floats) -> Floats:
        return self._unbounded(values)[:, 0].copy()  # MINPACK writes to it

    def _jacobian(self, values: Floats) -> Floats:
        return self._unbounded(values)[:, 1:]

    def _unbounded(self, values: Floats) -> Floats:
        if (at := values.tolist()) == self._at:
            return self._table
        if self.evaluations >= self._last_step or at != self._within_limits(values):
            raise _Interrupted
        return self._table_at(at)

    def _table_at(self, values: list[float]) -> Floats:
        if values == self._at:
            return self._table
        try:
            found = self._objective._evaluate(values, self._afresh)
        except InputError:  # the model refuses these values together, so the step is taken back
            if not self.evaluations:
                raise
            self._table = np.zeros_like(self._table)
            self._table[:, 0] = _REFUSED_RESIDUAL
        else:
            self._table, residuals = found.table, found.table[:, 0]
            if (squares := float(residuals.dot(residuals))) <= self._squares:
                self._best, self._squares, self._least = found, squares, min(squares, self._least)
        self._at = values
        self.evaluations += 1
        if self._progress:
            self._progress(self.evaluations, 100 * math.sqrt(self._least / len(self._table)))
        return self._table
