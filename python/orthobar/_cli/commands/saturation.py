"""``orthobar saturation``."""

import math
from typing import Annotated

import numpy as np
import typer

from orthobar import _units
from orthobar._arrays import Floats
from orthobar._cli import options
from orthobar._cli.commands.critical import critical_table
from orthobar._cli.output import Column, Format, Report, Table, describe, emit
from orthobar._cli.selection import with_model
from orthobar._errors import InputError
from orthobar._model import Model
from orthobar._results.saturation import Saturation

_MOST_ROUND_STEPS = 25

Start = Annotated[
    str | None,
    typer.Option("--from", metavar="T", help="The first temperature; by default the triple point."),
]
Stop = Annotated[
    str | None,
    typer.Option("--to", metavar="T", help="The last temperature; by default the critical point."),
]
Points = Annotated[
    int | None,
    typer.Option(
        "--points",
        "-n",
        min=2,
        max=1_000_000,
        metavar="N",
        help="This many evenly spaced temperatures, in place of round ones.",
    ),
]


@with_model
def command(
    model: Model,
    temperatures: options.Temperatures = None,
    pressures: options.Pressures = None,
    start: Start = None,
    stop: Stop = None,
    points: Points = None,
    plot: options.PlotPath = None,
    output_format: options.OutputFormat = Format.TABLE,
) -> None:
    """Coexisting liquid and vapour of a pure fluid.

    From the triple point to the critical point, or at each -T or each -p given.
    """
    if len(model.components) > 1:
        raise InputError(f"saturation is for a pure fluid, not {' + '.join(model.components)}")
    T = options.values(temperatures, _units.TEMPERATURE)
    p = options.values(pressures, _units.PRESSURE)
    if bool(T) + bool(p) + ((start, stop, points) != (None, None, None)) > 1:
        raise InputError("give only one of -T, -p and a range (--from, --to, --points)")

    first, last = (
        default if text is None else _units.parse(text, _units.TEMPERATURE)
        for text, default in zip((start, stop), model.saturation_range, strict=True)
    )
    if T or p:
        given = np.squeeze(T or p)
        found = model.saturation(T=given) if T else model.saturation(p=given)
        first = min(first, np.min(found.T))
    else:
        for end in (first, last):
            model.saturation(end)  # so that an error names what was typed
        found = model.saturation(_temperatures(first, last, points))

    if plot is not None:
        from orthobar._plots import saturation, style

        span = (min(first, last), max(first, last))
        marked = found if T or p else None
        style.save(saturation.draw(model, span, describe(model), marked), plot)
    critical, notes = critical_table(model, model.critical_point())
    emit(Report([_coexistence_table(model, found), critical], model, notes), output_format)


def _temperatures(first: float, last: float, points: int | None) -> Floats:
    """Evenly spaced, or else the two ends with round temperatures between them."""
    if points is not None or first == last:
        return np.linspace(first, last, points or 1)
    if first > last:
        return _temperatures(last, first, None)[::-1]
    least_step = (last - first) / _MOST_ROUND_STEPS
    decade = math.floor(math.log10(least_step))
    step = next(each * 10.0**decade for each in (1, 2, 5, 10) if each * 10.0**decade >= least_step)
    between = np.round(np.arange(first // step, last // step + 1) * step, -decade)
    return np.unique([first, *between[(first < between) & (between < last)], last])


def _coexistence_table(model: Model, found: Saturation) -> Table:
    mass = options.molar_mass(model) or math.nan
    columns = [
        Column("T", found.T, "K"),
        Column("p", found.p, "Pa"),
        Column("rho_liquid", found.rho_liquid, "mol/m3", "liquid"),
        Column("rho_vapor", found.rho_vapor, "mol/m3", "vapour"),
        Column("mass_density_liquid", found.rho_liquid * mass, "kg/m3", "liquid"),
        Column("mass_density_vapor", found.rho_vapor * mass, "kg/m3", "vapour"),
        Column("enthalpy_of_vaporization", found.enthalpy_of_vaporization, "J/mol", "h_vap"),
    ]
    return Table("saturation", columns)
