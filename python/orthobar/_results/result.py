"""What all result objects share."""

from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from orthobar._arrays import Errors, Values
from orthobar._errors import Status

if TYPE_CHECKING:
    from orthobar._model.base import ModelBase
    from orthobar._results.state import State


class Result:
    """The outputs of one call of the core, with T first and the status last.

    Further properties are computed from these when asked for, so the arrays are read-only. Only
    the calls of a model make results: the constructor is private.
    """

    __slots__ = ("_cache", "_errors", "_model", "_values")

    _shown: ClassVar[tuple[str, ...]]

    def __init__(self, _model: "ModelBase", _errors: Errors, _values: tuple[Any, ...], /) -> None:
        self._model = _model
        self._errors = _errors
        self._values = _values
        self._cache: dict[str, Any] | None = None

    def _state(self, name: str, T: Values, rho: Values, p: Values, *x: Values) -> "State":
        """A phase of this result, made once."""
        from orthobar._results.state import State

        if self._cache is None:
            self._cache = {}
        state = State(self._model, self._errors, (T, rho, p, *x, self._values[-1]))
        found: State = self._cache.setdefault(name, state)
        return found

    @property
    def T(self) -> Values:
        """Temperature, K."""
        return self._values[0]

    @property
    def status(self) -> Values:
        """A `Status`, or an array of its values: zero where the state was found."""
        status, shape = self._values[-1], np.shape(self._values[0])
        return np.broadcast_to(np.uint8(status), shape) if shape else Status(status)

    def __repr__(self) -> str:
        def brief(value: Any) -> str:
            if isinstance(value, float | int):
                return f"{value:.8g}"
            return np.array2string(np.asarray(value), precision=6, threshold=8, separator=", ")

        fields = ", ".join(f"{name}={brief(getattr(self, name))}" for name in self._shown)
        return f"{type(self).__name__}({fields})"


class Coexistence(Result):
    """Phases at one temperature and one pressure, which is the second output."""

    __slots__ = ()

    @property
    def p(self) -> Values:
        """Pressure, Pa."""
        return self._values[1]
