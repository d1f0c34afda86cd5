"""A solved state with its Jacobian, and the names of that Jacobian's rows."""

import math
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from orthobar._arrays import Floats, Values, unwrapped
from orthobar._errors import InputError, Status, unknown
from orthobar._quantities import QUANTITIES
from orthobar._results.flash import Equilibrium, Flash

_CALORIC = ("u", "h", "s", "u_mass", "h_mass", "s_mass")


class Sensitivities:
    """A solved state, or an array of them, with its exact derivatives.

    ``d["p", "T"]`` is the derivative of the output p by the input T, with the other inputs fixed,
    in SI units. It has the shape of that output. By a composition it has one more axis, the last,
    for the amount that is changed, or the mass if it was given by mass.
    """

    __slots__ = ("_divisors", "_given", "_inputs", "_result", "_rows", "_status")

    def __init__(
        self,
        result: Any,
        status: Values,
        rows: dict[str, Floats],
        given: Sequence[str],
        feed: tuple[str, Values] | None = None,
    ) -> None:
        # Each of `rows` ends in an axis over `given` and then the components. `feed` is the name of
        # the composition and what its columns are to be divided by, on the last axis.
        self._result = result
        self._rows = rows
        self._given = tuple(given)
        self._inputs = (*given, feed[0]) if feed else self._given
        self._divisors = feed[1] if feed else 1.0
        shape = next(iter(rows.values())).shape[:-1]
        self._status = np.broadcast_to(np.uint8(status), shape) if shape else Status(status)

    @property
    def result(self) -> Any:
        """What the model's own call of the same name returns."""
        return self._result

    @property
    def status(self) -> Values:
        """A `Status`, or an array of its values: zero where the state and its derivatives exist."""
        return self._status

    @property
    def outputs(self) -> tuple[str, ...]:
        """The names of what is differentiated."""
        return tuple(self._rows)

    @property
    def inputs(self) -> tuple[str, ...]:
        """The names of the arguments that it is differentiated by."""
        return self._inputs

    def __getitem__(self, names: tuple[str, str]) -> Values:
        if not (isinstance(names, tuple) and len(names) == 2):
            raise InputError(f"name an output and an input, as in d['p', 'T'], not {names!r:.60}")
        output, by = names
        if output not in self.outputs:
            if output in _CALORIC and "fractions" in self._rows:
                raise InputError(f"the derivatives of {output} need caloric=True")
            raise unknown("output", output, self.outputs)
        if by not in self._inputs:
            raise InputError(f"the inputs are {', '.join(self._inputs)}, and not {by!r:.60}")
        rows = self._rows[output]
        if by in self._given:
            return unwrapped(rows[..., self._given.index(by)].copy())
        rows = rows[..., len(self._given) :]
        states = np.shape(self._status)
        divisors = np.broadcast_to(self._divisors, (*states, rows.shape[-1]))
        between = tuple(range(len(states), rows.ndim - 1))
        # The sum of a feed that was refused may be zero; its rows are NaN already.
        with np.errstate(invalid="ignore"):
            return rows / np.expand_dims(divisors, between)

    def __repr__(self) -> str:
        return f"Sensitivities(of {', '.join(self.outputs)} by {', '.join(self.inputs)})"


def named_rows(jacobian: tuple[Floats, Iterable[tuple[str, int, int]]]) -> dict[str, Floats]:
    """The rows of each quantity, in its own shape, from a matrix and the names of its rows."""
    matrix, names = jacobian
    found, start = {}, 0
    for name, *lengths in names:
        axes = [each for each in lengths if each]
        rows = matrix[..., start : (start := start + math.prod(axes)), :]
        found[name] = rows.reshape(*matrix.shape[:-2], *axes, matrix.shape[-1])
    return found


def flash_rows(flash: Flash, jacobian: Any) -> dict[str, Floats]:
    """For as many phases as `flash` shows."""
    rows = named_rows(jacobian)
    shown = (slice(None),) * np.ndim(flash.T) + (slice(flash.fractions.shape[-1]),)
    for name in rows:
        if QUANTITIES[name].shape.startswith("by_phase"):
            rows[name] = rows[name][shown]
    if isinstance(flash, Equilibrium):
        rows["amounts"] = rows["amounts"] * np.asarray(flash._feed_total)[..., None, None]
    else:
        del rows["x"], rows["amounts"]
    return rows
