"""What the commands on mixtures share: some options, and their results as tables."""

from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
import typer

from orthobar._cli.options import Basis
from orthobar._cli.output import MOST_SIDE_BY_SIDE, Column, Format, Report, Table
from orthobar._cli.properties import column, on_basis, state_columns
from orthobar._model import Model
from orthobar._results.diagrams import TieLines
from orthobar._results.flash import BoundaryPoint, Flash
from orthobar._results.state import State

Energies = Annotated[
    list[str] | None,
    typer.Option("--u", "--energy", metavar="VALUE", help="The internal energy of the feed."),
]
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


def report(
    model: Model, found: Flash, more: Sequence[Column], output_format: Format, basis: Basis
) -> Report:
    """A table of the states with `more` columns, and one of their phases."""
    usual = on_basis(("T", "p", "n_phases", "vapor_fraction", "rho", "h", "s"), basis)
    further = on_basis(("u", "mass_density", "quality", "cp", "speed_of_sound"), basis)
    keys = list(dict.fromkeys(usual + further))
    columns, notes = state_columns(model, [found], keys)
    if notes:  # a property that some states lack is still given for the others
        columns, _ = state_columns(model, [found._copy("nan")], keys)
    columns[len(usual) : len(usual)] = more
    count = np.size(found.T)

    states, phases = _phase_columns(model, found, basis)
    if output_format is Format.CSV:
        return Report([Table("states", [*columns, *_one_row_each(states, phases)])], model, notes)
    if count > 1 or output_format is Format.JSON:
        phases.insert(0, Column("state", states))
    tables = [
        Table("states", columns, sideways=count <= MOST_SIDE_BY_SIDE),
        Table("phases", phases, "Phases", sideways=count == 1),
    ]
    return Report(tables, model, notes)


def _phase_columns(model: Model, found: Flash, basis: Basis) -> tuple[Any, list[Column]]:
    """A row for each phase of each state, and the index of the state that it belongs to."""
    fractions = np.atleast_2d(found.fractions)
    present = fractions > 0
    rho = np.atleast_2d(found.densities)[present]
    x = found.compositions.reshape(*present.shape, -1)[present]
    masses = np.array(model.parameters.get("molar_mass", np.nan), dtype=float, ndmin=1)
    states = np.nonzero(present)[0]
    names = Column("phase", [name for names in phase_names(found) for name in names])
    mean = (x * masses).sum(-1)
    if basis is Basis.MASS:
        weights = fractions[present] * mean
        return states, [
            names,
            Column(
                "share", weights / np.bincount(states, weights)[states], "", "share of the mass"
            ),
            column("mass_density", rho * mean),
            *by_component(model, "mass_fractions", x * masses / mean[:, None], "mass fraction"),
        ]
    return states, [
        names,
        Column("fraction", fractions[present], label="share of the moles"),
        column("rho", rho),
        column("mass_density", rho * mean),
        *by_component(model, "x", x, "mole fraction"),
    ]


def _one_row_each(states: Any, phases: Sequence[Column]) -> list[Column]:
    """The phases of each state side by side, as phase_1, fraction_1, ..., phase_2, ..."""
    counts = np.bincount(states)
    starts = np.cumsum(counts) - counts
    columns = []
    for k in range(counts.max()):
        for each in phases:
            cells = each.cells()
            values = [cells[i + k] if k < n else None for i, n in zip(starts, counts, strict=True)]
            key, bracket, name = each.key.partition("(")
            columns.append(Column(f"{key}_{k + 1}{bracket}{name}", values, each.unit))
    return columns
