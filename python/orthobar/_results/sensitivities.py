"""A solved state with its Jacobian, and the names of that Jacobian's rows."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from orthobar._arrays import Floats, Values, unwrapped
from orthobar._errors import InputError, Status, unknown
from orthobar._results.flash import Equilibrium, Flash

_MOST_PHASES = 4


class Sensitivities:
    """A solved state, or an array of them, with its exact derivatives.

    ``d["p", "T"]`` is the derivative of the output p by the input T, with the other inputs fixed,
    in SI units. It has the shape of that output. By a composition it has one more axis, the last,
    for the amount that is changed.
    """

    __slots__ = ("_feed_total", "_given", "_inputs", "_result", "_rows", "_status")

    def __init__(
        self,
        result: Any,
        status: Values,
        rows: dict[str, Floats],
        given: Sequence[str],
        feed: tuple[str, Values] | None = None,
    ) -> None:
        # Each of `rows` ends in an axis over `given` and then the components. `feed` is the name of
        # the composition and the sum of its amounts, which the core has scaled to one.
        self._result = result
        self._rows = rows
        self._given = tuple(given)
        self._inputs = (*given, feed[0]) if feed else self._given
        self._feed_total = feed[1] if feed else 1.0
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
            if output in ("h", "s") and "fractions" in self._rows:
                raise InputError(f"the derivatives of {output} need caloric=True")
            raise unknown("output", output, self.outputs)
        if by not in self._inputs:
            raise InputError(f"the inputs are {', '.join(self._inputs)}, and not {by!r:.60}")
        rows = self._rows[output]
        if by in self._given:
            return unwrapped(rows[..., self._given.index(by)].copy())
        total = np.broadcast_to(self._feed_total, np.shape(self._status))
        # The sum of a feed that was refused may be zero; its rows are NaN already.
        with np.errstate(invalid="ignore"):
            return (
                rows[..., len(self._given) :] / total[(...,) + (None,) * (rows.ndim - total.ndim)]
            )

    def __repr__(self) -> str:
        return f"Sensitivities(of {', '.join(self.outputs)} by {', '.join(self.inputs)})"


def scalar_rows(jacobian: Floats, *names: str) -> dict[str, Floats]:
    """The first rows, by name."""
    return {name: jacobian[..., k, :] for k, name in enumerate(names)}


def flash_rows(flash: Flash, jacobian: Floats) -> dict[str, Floats]:
    """By the layout of cpp/calls/sensitivity_calls.hpp, for as many phases as `flash` shows."""
    *states, phases, size = flash.compositions.shape
    ends = np.cumsum([5, _MOST_PHASES, _MOST_PHASES, _MOST_PHASES * size])
    head, fractions, densities, compositions, overall = np.split(jacobian, ends, axis=-2)
    compositions = compositions.reshape(*states, _MOST_PHASES, size, jacobian.shape[-1])
    return {
        **scalar_rows(head, "T", "p", "vapor_fraction"),
        "fractions": fractions[..., :phases, :],
        "densities": densities[..., :phases, :],
        "compositions": compositions[..., :phases, :, :],
        **scalar_rows(overall, *("rho", "h", "s")[: overall.shape[-2]]),
    }


def equilibrium_rows(result: Equilibrium, jacobian: Floats) -> dict[str, Floats]:
    rows = flash_rows(result, jacobian)
    rows["x"] = np.einsum("...kc,...ki->...ic", rows["fractions"], result.compositions)
    rows["x"] += np.einsum("...k,...kic->...ic", result.fractions, rows["compositions"])
    moles, total = (
        np.asarray(each)[..., None, None] for each in (result._moles, result._feed_total)
    )
    per_mole = moles * rows["x"] + result.x[..., None] * jacobian[..., 4:5, :]
    per_mole[..., 2:] += moles * result.x[..., None]  # more of one species is also more feed
    rows["amounts"] = total * per_mole
    return rows
