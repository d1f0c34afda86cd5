"""Phase envelopes and binary diagrams."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from orthobar._arrays import Floats
from orthobar._plots import style

if TYPE_CHECKING:
    from orthobar._results.diagrams import BinaryDiagram, Envelope

_WIDE_PRESSURES = 1e3  # a ratio that needs a logarithmic axis
_HEADROOM = 1.5  # how far an open branch is shown above the rest of a diagram
_TWO_LIQUIDS = style.COLORS[3]
_THREE_PHASES = style.COLORS[2]
_LINES = {
    "dew": (style.VAPOR, "dew line"),
    "bubble": (style.LIQUID, "bubble line"),
    "liquid-liquid": (_TWO_LIQUIDS, "two liquids"),
}


def draw_envelope(envelope: Envelope, z: Floats, title: str) -> Figure:
    figure, (panel,) = style.new_figure(title, panel_size=(7.0, 5.0))
    ceiling = add_envelope(panel, envelope)
    for kind, marker in ("critical_point", "o"), ("cricondenbar", "^"), ("cricondentherm", ">"):
        name, face, point = kind.replace("_", " "), style.INK, getattr(envelope, kind)
        if point is None and envelope.inner is not None:
            name, face, point = f"inner {name}", "white", getattr(envelope.inner, kind)
        if point is not None and point.p <= ceiling:
            label = f"{name}: {point.T:.5g} K, {point.p / 1e6:.4g} MPa"
            panel.plot(point.T, point.p / 1e6, marker, color=style.INK, mfc=face, label=label)
    if corners := [
        (each.T, each.p / 1e6) for each in envelope.three_phase_points if each.p <= ceiling
    ]:
        panel.plot(
            *zip(*corners, strict=True), "D", color=_THREE_PHASES, ms=4, label="three-phase point"
        )
    panel.set_title(
        "mole fractions " + ", ".join(f"{each:.4g}" for each in z), fontsize="medium", wrap=True
    )
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    return figure


def add_envelope(panel: Axes, envelope: Envelope, shown: float = 0.0) -> float:
    """The boundary in the p-T plane, up to `shown` at least. Returns the pressure where it is cut.

    An open branch may rise to thousands of bar, which would flatten the loop beside it.
    """
    inner = envelope.inner
    tops = [each.cricondenbar.p for each in (envelope, inner) if each and each.cricondenbar]
    ceiling = _HEADROOM * max(shown, tops[0]) if tops else np.inf
    if envelope.closed and not envelope.part.any():
        panel.fill(envelope.T, envelope.p / 1e6, color=style.SHADE, zorder=0)
    elif not tops:
        panel.set_yscale("log")
    lines = {line: _stretches(envelope, envelope.line == line) for line in _LINES}
    lines["liquid-liquid"] += [np.column_stack([each.T, each.p]) for each in envelope.liquid_liquid]
    for line, (color, label) in _LINES.items():
        _add_lines(panel, lines[line], ceiling, color=color, label=label)
    if inner is not None:
        look = {"color": _THREE_PHASES, "ls": "--", "label": "a third phase forms"}
        _add_lines(panel, _stretches(inner, inner.stable), ceiling, **look)
    panel.set(xlabel="temperature / K", ylabel="pressure / MPa")
    return ceiling


def _runs(points: Floats, steps: NDArray[np.bool_]) -> list[Floats]:
    """The points of each unbroken run of chosen steps."""
    chosen = np.flatnonzero(steps)
    runs = np.split(chosen, np.flatnonzero(np.diff(chosen) > 1) + 1)
    return [points[run[0] : run[-1] + 2].copy() for run in runs if run.size]


def _stretches(curve: Envelope, chosen: NDArray[np.bool_]) -> list[Floats]:
    """T and p along the steps that end at the chosen points."""
    return _runs(np.column_stack([curve.T, curve.p]), chosen[1:] & (np.diff(curve.part) == 0))


def _add_lines(panel: Axes, lines: list[Floats], ceiling: float, **look: Any) -> None:
    """Lines of T and p under one label, cut off at the ceiling."""
    path = []
    for line in lines:
        for points in _runs(line, np.minimum(line[:-1, 1], line[1:, 1]) < ceiling):
            for k in np.flatnonzero(points[:, 1] > ceiling):
                back = points[k - 1 if k else 1] - points[k]
                points[k] += back * (ceiling - points[k, 1]) / back[1]
            path += [points / [1.0, 1e6], np.full((1, 2), np.nan)]
    if path:
        panel.plot(*np.vstack(path).T, **look)


def draw_binary(diagram: BinaryDiagram, isothermal: bool, first: str, title: str) -> Figure:
    """The p-x-y or T-x-y diagram beside y against x, in mole fractions of the `first` component."""
    some = diagram if diagram.T.size else diagram.liquid_liquid[0]
    held = f"{some.T[0]:.6g} K" if isothermal else f"{some.p[0] / 1e6:.6g} MPa"
    figure, (lens, square) = style.new_figure(f"{title} at {held}", columns=2)
    name, unit, scale = ("p", "MPa", 1e6) if isothermal else ("T", "K", 1.0)
    level = getattr(diagram, name) / scale
    for k, part in enumerate(np.unique(diagram.part)):
        chosen = diagram.part == part
        x, y, height = diagram.x[chosen, 0], diagram.y[chosen, 0], level[chosen]
        lens.fill_betweenx(height, x, y, color=style.SHADE, zorder=0)
        lens.plot(x, height, color=style.LIQUID, label=None if k else "liquid")
        lens.plot(y, height, color=style.VAPOR, label=None if k else "vapour")
        square.plot(x, y, color=style.INK)
    for k, liquids in enumerate(diagram.liquid_liquid):
        x, y, height = liquids.x[:, 0], liquids.y[:, 0], getattr(liquids, name) / scale
        lens.fill_betweenx(height, x, y, color=_TWO_LIQUIDS, alpha=0.1, linewidth=0, zorder=0)
        lens.plot(x, height, color=_TWO_LIQUIDS, label=None if k else "two liquids")
        lens.plot(y, height, color=_TWO_LIQUIDS)

    consolute = [point for each in diagram.liquid_liquid for point in each.critical_points]
    for kind, marker, color, points in (
        ("azeotrope", "s", style.INK, diagram.azeotropes),
        ("critical point", "o", style.INK, diagram.critical_points),
        ("liquids merge", "o", _TWO_LIQUIDS, consolute),
    ):
        for point in points:
            share, value = point.x[0], getattr(point, name) / scale
            label = f"{kind}: x = {share:.4f}, {value:.5g} {unit}"
            lens.plot(share, value, marker, color=color, label=label)
            if points is not consolute:
                square.plot(share, share, marker, color=color)
    lines: dict[str, list[tuple[float, float]]] = {}
    for tie in diagram.three_phase_points:
        lines.setdefault(f"{getattr(tie, name) / scale:.6g}", []).append((tie.x[0], tie.y[0]))
    for value, ties in lines.items():
        shares, label = np.ravel(ties), f"three phases: {value} {unit}"
        lens.plot(
            shares, np.full(shares.size, float(value)), "D-", color=_THREE_PHASES, ms=4, label=label
        )
        square.plot(shares[::2], shares[1::2], "D-", color=_THREE_PHASES, ms=4)

    if isothermal:
        _scale_pressures(lens, diagram)
    first = style.literal(first)
    quantity = "pressure" if isothermal else "temperature"
    lens.set(xlabel=f"mole fraction of {first}", ylabel=f"{quantity} / {unit}", xlim=(-0.02, 1.02))
    figure.legend(loc="outside lower center", ncols=4, frameon=False)
    square.plot([0, 1], [0, 1], color="#999999", linewidth=0.8, zorder=1)
    square.set(xlabel=f"{first} in the liquid", ylabel=f"{first} in the vapour")
    return figure


def _scale_pressures(lens: Axes, diagram: BinaryDiagram) -> None:
    """Two liquids that only rise from the three-phase line are shown for a short way."""
    p, liquids = diagram.p / 1e6, diagram.liquid_liquid
    if (
        not p.size
        or any(each.critical_points or each.p[0] > _HEADROOM * diagram.p.max() for each in liquids)
        or (p.max() > _WIDE_PRESSURES * p.min() and not diagram.critical_points)
    ):
        lens.set_yscale("log")
    elif liquids:
        lens.set_ylim(p.min() - 0.05 * np.ptp(p), p.min() + _HEADROOM * np.ptp(p))
