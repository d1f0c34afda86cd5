"""Phase envelopes and binary diagrams."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import NDArray

from orthobar._arrays import Floats
from orthobar._plots import style
from orthobar._results.diagrams import BinaryDiagram, Envelope

_WIDE_PRESSURES = 1e3
_LONGEST_STEP = 0.1  # in x; a longer one follows a stretch that ended with the model's range


def draw_envelope(envelope: Envelope, z: Floats, title: str) -> Figure:
    figure, (panel,) = style.new_figure(title, panel_size=(7.0, 5.0))
    add_envelope(panel, envelope)
    marks = {
        "critical point": (envelope.critical_point, "o"),
        "cricondenbar": (envelope.cricondenbar, "^"),
        "cricondentherm": (envelope.cricondentherm, ">"),
    }
    for name, (point, marker) in marks.items():
        if point is not None:
            label = f"{name}: {point.T:.5g} K, {point.p / 1e6:.4g} MPa"
            panel.plot(point.T, point.p / 1e6, marker, color=style.INK, label=label)
    panel.set_title("mole fractions " + ", ".join(f"{each:.4g}" for each in z), fontsize="medium")
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    return figure


def add_envelope(panel: Axes, envelope: Envelope) -> None:
    """The dew and bubble lines in the p-T plane, dotted where they are metastable."""
    T, p = envelope.T, envelope.p / 1e6
    if envelope.closed:
        panel.fill(T, p, color=style.SHADE, zorder=0)
    elif envelope.cricondenbar is None:  # the curve may rise to thousands of bar
        panel.set_yscale("log")
    for chosen, color, linestyle, label in (
        (~envelope.is_bubble & envelope.stable, style.VAPOR, "-", "dew line"),
        (envelope.is_bubble & envelope.stable, style.LIQUID, "-", "bubble line"),
        (~envelope.stable, style.INK, ":", "another phase forms first"),
    ):
        if chosen.any():
            joined = chosen | np.append(False, chosen[:-1])  # so that the lines meet
            panel.plot(T, np.where(joined, p, np.nan), linestyle, color=color, label=label)
    panel.set(xlabel="temperature / K", ylabel="pressure / MPa")


def draw_binary(diagram: BinaryDiagram, isothermal: bool, first: str, title: str) -> Figure:
    """The p-x-y or T-x-y diagram beside y against x, in mole fractions of the `first` component."""
    held = f"{diagram.T[0]:.6g} K" if isothermal else f"{diagram.p[0] / 1e6:.6g} MPa"
    figure, (lens, square) = style.new_figure(f"{title} at {held}", columns=2)
    name, unit, scale = ("p", "MPa", 1e6) if isothermal else ("T", "K", 1.0)
    level = getattr(diagram, name) / scale
    for k, branch in enumerate(_branches(diagram)):
        x, y, height = diagram.x[branch, 0], diagram.y[branch, 0], level[branch]
        lens.fill_betweenx(height, x, y, color=style.SHADE, zorder=0)
        lens.plot(x, height, color=style.LIQUID, label=None if k else "liquid")
        lens.plot(y, height, color=style.VAPOR, label=None if k else "vapour")
        square.plot(x, y, color=style.INK)
    for kind, marker, points in (
        ("azeotrope", "s", diagram.azeotropes),
        ("critical point", "o", diagram.critical_points),
    ):
        for point in points:
            share, value = point.x[0], getattr(point, name) / scale
            label = f"{kind}: x = {share:.4f}, {value:.5g} {unit}"
            lens.plot(share, value, marker, color=style.INK, label=label)
            square.plot(share, share, marker, color=style.INK)
    if ties := diagram.three_phase_points:
        shares = [share for tie in ties for share in (tie.x[0], tie.y[0])]
        levels = np.repeat([getattr(tie, name) / scale for tie in ties], 2)
        label = f"three phases: {levels[0]:.5g} {unit}"
        lens.plot(shares, levels, "D-", color=style.COLORS[2], markersize=4, label=label)
        square.plot(shares[::2], shares[1::2], "D-", color=style.COLORS[2], markersize=4)

    if isothermal and level.max() > _WIDE_PRESSURES * level.min() and not diagram.critical_points:
        lens.set_yscale("log")
    first = style.literal(first)
    quantity = "pressure" if isothermal else "temperature"
    lens.set(xlabel=f"mole fraction of {first}", ylabel=f"{quantity} / {unit}", xlim=(-0.02, 1.02))
    figure.legend(loc="outside lower center", ncols=4, frameon=False)
    square.plot([0, 1], [0, 1], color="#999999", linewidth=0.8, zorder=1)
    square.set(xlabel=f"{first} in the liquid", ylabel=f"{first} in the vapour")
    return figure


def _branches(diagram: BinaryDiagram) -> list[NDArray[np.intp]]:
    """The indices of each unbroken stretch: the curve jumps from one of its ends to the next."""
    ends = [each.x[0] for each in diagram.critical_points]
    ends += [each.x[0] for each in diagram.three_phase_points]
    is_end = np.isin(diagram.x[:, 0], ends)
    jumps = (is_end[:-1] & is_end[1:]) | (abs(np.diff(diagram.x[:, 0])) > _LONGEST_STEP)
    return np.split(np.arange(len(is_end)), np.flatnonzero(jumps) + 1)
