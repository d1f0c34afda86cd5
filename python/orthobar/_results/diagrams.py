"""Phase envelopes and binary diagrams."""

import dataclasses
import enum
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from orthobar._arrays import Floats
from orthobar._errors import warn
from orthobar._results.flash import BoundaryPoint
from orthobar._results.state import State

if TYPE_CHECKING:
    from orthobar._model.base import ModelBase


class _Mark(enum.IntFlag):
    """As DiagramPoint::Mark in the core."""

    CRITICAL = 1
    HIGHEST_T = 2
    HIGHEST_P = 4
    AZEOTROPE = 8
    THIRD_PHASE = 16
    UNSTABLE = 32
    BUBBLE = 64


@dataclasses.dataclass(frozen=True, eq=False)
class Envelope:
    """The boundary of the two-phase region of one composition, from its dew point at 10 kPa.

    Attributes
    ----------
    T, p : array
        K and Pa, in order along the curve.
    x, y : array
        Mole fractions of the liquid and the vapour; at each point one of them is the feed.
    is_bubble : array of bool
        False on the dew line.
    stable : array of bool
        False where a further phase would form first, so that the point is only metastable.
    critical_point : State or None
        The first critical point on the curve.
    cricondenbar, cricondentherm : BoundaryPoint or None
        Where p, and T, are highest; None if that is an end of the curve. The curve passes through
        these three points.
    closed : bool
        Whether the curve came back to its starting pressure. Otherwise it ends where a further
        phase forms or the model's range ends, as that of a feed with hydrogen does.
    """

    T: Floats
    p: Floats
    x: Floats
    y: Floats
    is_bubble: NDArray[np.bool_]
    stable: NDArray[np.bool_]
    critical_point: State | None
    cricondenbar: BoundaryPoint | None
    cricondentherm: BoundaryPoint | None
    closed: bool


@dataclasses.dataclass(frozen=True, eq=False)
class BinaryDiagram:
    """The stable vapour-liquid tie lines of a binary, by rising fraction of its first component.

    Attributes
    ----------
    T, p : array
        K and Pa; one of them is constant.
    x, y : array
        Mole fractions of the liquid and the vapour, of shape (points, 2).
    azeotropes : tuple of BoundaryPoint
    critical_points : tuple of State
    three_phase_points : tuple of BoundaryPoint
        The tie lines at which a second liquid appears. The curve jumps between a pair of them.
    """

    T: Floats
    p: Floats
    x: Floats
    y: Floats
    azeotropes: tuple[BoundaryPoint, ...]
    critical_points: tuple[State, ...]
    three_phase_points: tuple[BoundaryPoint, ...]


class _Table:
    """The core's rows: T, p, marks, then the density and fractions of the liquid and the vapour."""

    def __init__(self, model: "ModelBase", rows: Floats) -> None:
        self._model = model
        self.T, self.p = rows[:, 0], rows[:, 1]
        self._marks = rows[:, 2].astype(int)
        self._liquid, self._vapor = np.hsplit(rows[:, 3:], 2)
        self.x, self.y = self._liquid[:, 1:], self._vapor[:, 1:]

    def marked(self, mark: _Mark) -> NDArray[np.bool_]:
        found: NDArray[np.bool_] = self._marks & int(mark) != 0
        return found

    def points(self, mark: _Mark) -> tuple[BoundaryPoint, ...]:
        def point(k: int) -> BoundaryPoint:
            numbers = (self.T[k], self.p[k], self._liquid[k, 0], self._vapor[k, 0])
            values = (*map(float, numbers), self.x[k].copy(), self.y[k].copy(), 0)
            return BoundaryPoint(self._model, "raise", values)

        return tuple(point(int(k)) for k in np.flatnonzero(self.marked(mark)))


def _check_temperatures(model: "ModelBase", T: Floats, x: Floats) -> None:
    """The model warns, in its own words, if the curve leaves its stated range."""
    model._fluid.virial(T, x, 2, "nan")


def envelope_of(model: "ModelBase", feed: Floats, rows: Floats, closed: bool) -> Envelope:
    table = _Table(model, rows)
    _check_temperatures(model, table.T, feed)
    stable = ~table.marked(_Mark.UNSTABLE)
    if not stable.all():
        warn("another phase forms first on part of this envelope: see its attribute `stable`")
    critical = table.points(_Mark.CRITICAL)
    return Envelope(
        T=table.T,
        p=table.p,
        x=table.x,
        y=table.y,
        is_bubble=table.marked(_Mark.BUBBLE),
        stable=stable,
        critical_point=critical[0].liquid if critical else None,
        cricondenbar=next(
            (at for at in table.points(_Mark.HIGHEST_P) if table.p.max() == at.p), None
        ),
        cricondentherm=next(
            (at for at in table.points(_Mark.HIGHEST_T) if table.T.max() == at.T), None
        ),
        closed=closed,
    )


def binary_diagram_of(model: "ModelBase", rows: Floats, complete: bool) -> BinaryDiagram:
    table = _Table(model, rows)
    _check_temperatures(model, table.T, table.x)
    if not complete:
        warn("this diagram ends early: its curve could not be followed within the model's range")
    return BinaryDiagram(
        T=table.T,
        p=table.p,
        x=table.x,
        y=table.y,
        azeotropes=table.points(_Mark.AZEOTROPE),
        critical_points=tuple(each.liquid for each in table.points(_Mark.CRITICAL)),
        three_phase_points=table.points(_Mark.THIRD_PHASE),
    )
