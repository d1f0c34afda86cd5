"""The quantities of cpp/thermo/phase_series.hpp, and their derivatives, as CasADi callbacks."""

import functools
from typing import Any, NamedTuple

import casadi
import numpy as np

from orthobar import _core
from orthobar._arrays import Errors, Floats, Phase
from orthobar._errors import OrthobarError
from orthobar._model import Model

_HIGHEST_ORDER = 2


class Series(NamedTuple):
    """A vector of quantities as a function of one vector: T, then rho or p, then the amounts."""

    model: Model
    phase: Phase | None  # None where the density is given
    caloric: bool
    errors: Errors

    @property
    def variables(self) -> int:
        return 2 + len(self.model.components)

    @property
    def quantities(self) -> int:
        return 4 + len(self.model.components) * (3 if self.caloric else 1)

    def derivatives(self, order: int, point: Floats) -> Floats:
        """With one axis for the quantities, and one more for each differentiation."""
        T, given, *amounts = point.tolist()
        if self.phase is None:
            state = self.model.state(T, given, x=amounts)
        else:
            state = self.model.state(T, p=given, x=amounts, phase=self.phase)
        at_pressure = self.phase is not None
        values = _core.sensitivities.phase_series(
            self.model._fluid, T, state.rho, state.p, state.x, at_pressure, self.caloric, order
        )
        # The core differentiates at amounts that sum to one.
        scale = np.r_[1.0, 1.0, np.full(len(amounts), 1 / sum(amounts))]
        return values * functools.reduce(np.multiply.outer, [scale] * order, np.ones(()))


class _Derivatives(casadi.Callback):
    """The derivatives of one order, as a column. Its Jacobian is the next order."""

    def __init__(self, series: Series, order: int) -> None:
        super().__init__()
        self._series = series
        self._order = order
        self._size = series.quantities * series.variables**order
        self._next = _Derivatives(series, order + 1) if order < _HIGHEST_ORDER else None
        self.construct(f"orthobar_order_{order}", {"enable_fd": False})

    def get_sparsity_in(self, index: int) -> Any:
        return casadi.Sparsity.dense(self._series.variables)

    def get_sparsity_out(self, index: int) -> Any:
        return casadi.Sparsity.dense(self._size)

    def has_eval_buffer(self) -> bool:
        return True

    def eval_buffer(self, arguments: Any, results: Any) -> int:
        # CasADi passes no buffer for an argument that is zero, or a result that is not wanted.
        point = np.frombuffer(arguments[0]) if arguments[0] else np.zeros(self._series.variables)
        try:
            values = self._series.derivatives(self._order, point).ravel()
        except OrthobarError:
            if self._series.errors == "raise":
                raise
            values = np.full(self._size, np.nan)
        if results[0]:
            np.frombuffer(results[0])[:] = values
        return 0

    def has_jacobian(self) -> bool:
        return self._next is not None

    def get_jacobian(self, name: str, inputs: Any, outputs: Any, options: Any) -> Any:
        assert self._next is not None
        point = casadi.MX.sym("point", self._series.variables)
        unused_values = casadi.MX.sym("values", casadi.Sparsity(self._size, 1))
        jacobian = casadi.reshape(self._next(point), self._series.variables, self._size).T
        return casadi.Function(name, [point, unused_values], [jacobian], inputs, outputs, options)


# CasADi's graphs call the Python object but do not own it, and nothing tells when the last one is
# gone. So a callback lives as long as the process, and equal requests share one.
_alive: dict[Series, _Derivatives] = {}


def callback_of(series: Series) -> Any:
    if series not in _alive:
        _alive.setdefault(series, _Derivatives(series, 0))  # another thread may have been quicker
    return _alive[series]
