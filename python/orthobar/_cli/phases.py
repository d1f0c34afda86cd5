"""What the commands on mixtures share: two options, and their results as tables."""

import math
from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
import typer

from orthobar._cli.output import MOST_SIDE_BY_SIDE, Column, Format, Report, Table
from orthobar._errors import InputError
from orthobar._model import Model
from orthobar._results.diagrams import TieLines
from orthobar._results.flash import BoundaryPoint, Flash
from orthobar._results.state import State

Enthalpies = Annotated[
    list[str] | None,
    typer.Option("--h", "--enthalpy", metavar="VALUE", help="Of the feed, such as -110kJ/mol."),
]
Entropies = Annotated[
    list[str] | None,
    typer.Option("--s", "--entropy", metavar="VALUE", help="Of the feed, such as 210J/mol/K."),
]


def by_component(model: Model, key: str, values: Any, label: str = "") -> list[Column]:
    """A column for each component, from values that have the components on the last axis."""
    names = model.components
    return [
        Column(f"{key}({name})", each, label=label and f"{label}, {name}")
        for name, each in zip(names, np.reshape(values, (-1, len(names))).T, strict=True)
    ]


def tie_line_columns(model: Model, T: Any, p: Any, x: Any, y: Any) -> list[Column]:
    liquid, vapor = by_component(model, "x", x), by_component(model, "y", y)
    return [Column("T", T, "K"), Column("p", p, "Pa"), *liquid, *vapor]


def liquid_liquid(model: Model, curves: Sequence[TieLines]) -> list[Table]:
    """A table of these boundaries, numbered as parts; none if there are none."""
    if not curves:
        return []
    joined = (np.concatenate([getattr(each, key) for each in curves]) for key in "Tpxy")
    part = Column("part", [k for k, each in enumerate(curves) for _ in each.T])
    return [Table("liquid_liquid", [*tie_line_columns(model, *joined), part], "Two liquids")]


def special_points(
    model: Model, points: Sequence[tuple[str, BoundaryPoint | State | None]]
) -> list[Table]:
    """A table of those that exist, each with its kind; none if there is no such point."""
    found = [(kind, point) for kind, point in points if point is not None]
    if not found:
        return []
    # At a critical point the two phases are one state.
    rows = [(each.T, each.p, each.x, getattr(each, "y", each.x)) for _, each in found]
    columns = tie_line_columns(model, *zip(*rows, strict=True))
    kinds = Column("kind", [kind for kind, _ in found])
    return [Table("special_points", [kinds, *columns], "Special points")]


def phase_names(found: Flash) -> list[list[str]]:
    """For each state, "vapor" or "liquid" for each of its phases."""
    names = []
    states = np.atleast_2d(found.fractions), np.ravel(found.vapor_fraction)
    for fractions, vapor in zip(*states, strict=True):
        kinds = ["liquid"] * np.count_nonzero(fractions)
        if vapor > 0:
            kinds[np.abs(fractions - vapor).argmin()] = "vapor"
        names.append(kinds)
    return names


def report(model: Model, found: Flash, more: Sequence[Column], output_format: Format) -> Report:
    """A table of the states with `more` columns, and one of their phases."""
    columns = [
        Column("T", found.T, "K", "temperature"),
        Column("p", found.p, "Pa", "pressure"),
        Column("n_phases", found.n_phases, label="phases"),
        Column("vapor_fraction", found.vapor_fraction, label="vapour fraction"),
        Column("rho", found.rho, "mol/m3", "feed per volume"),
    ]
    count, notes = np.size(found.T), []
    try:
        h, s = found.h, found.s
    except InputError as error:
        notes.append(f"h, s not available: {error}")
        h = s = np.full(count, np.nan)
    columns += [Column("h", h, "J/mol", "enthalpy"), Column("s", s, "J/(mol K)", "entropy"), *more]

    states, phases = _phase_columns(model, found)
    if output_format is Format.CSV:
        return Report([Table("states", [*columns, *_one_row_each(states, phases)])], model, notes)
    if count > 1 or output_format is Format.JSON:
        phases.insert(0, Column("state", states))
    tables = [
        Table("states", columns, sideways=count <= MOST_SIDE_BY_SIDE),
        Table("phases", phases, "Phases", sideways=count == 1),
    ]
    return Report(tables, model, notes)


def _phase_columns(model: Model, found: Flash) -> tuple[Any, list[Column]]:
    """A row for each phase of each state, and the index of the state that it belongs to."""
    fractions = np.atleast_2d(found.fractions)
    present = fractions > 0
    rho = np.atleast_2d(found.densities)[present]
    x = found.compositions.reshape(*present.shape, -1)[present]
    masses = np.array(model.parameters.get("molar_mass", math.nan), dtype=float, ndmin=1)
    return np.nonzero(present)[0], [
        Column("phase", [name for names in phase_names(found) for name in names]),
        Column("fraction", fractions[present], label="share of the moles"),
        Column("rho", rho, "mol/m3", "density"),
        Column("mass_density", rho * (x * masses).sum(-1), "kg/m3", "mass density"),
        *by_component(model, "x", x, "mole fraction"),
    ]


def _one_row_each(states: Any, phases: Sequence[Column]) -> list[Column]:
    """The phases of each state side by side, as phase_1, fraction_1, ..., phase_2, ..."""
    counts = np.bincount(states)
    starts = np.cumsum(counts) - counts
    columns = []
    for k in range(counts.max()):
        for column in phases:
            cells = column.cells()
            values = [cells[i + k] if k < n else None for i, n in zip(starts, counts, strict=True)]
            key, bracket, name = column.key.partition("(")
            columns.append(Column(f"{key}_{k + 1}{bracket}{name}", values, column.unit))
    return columns
