"""``orthobar binary``."""

from orthobar import _units
from orthobar._cli import options, phases
from orthobar._cli.output import Column, Format, Report, Table, describe, emit
from orthobar._cli.selection import with_model
from orthobar._errors import InputError
from orthobar._model import Model


@with_model
def command(
    model: Model,
    temperature: options.Temperatures = None,
    pressure: options.Pressures = None,
    plot: options.PlotPath = None,
    output_format: options.OutputFormat = Format.TABLE,
) -> None:
    """The p-x-y (-T) or T-x-y (-p) diagram of two fluids."""
    T = options.value(temperature, _units.TEMPERATURE)
    p = options.value(pressure, _units.PRESSURE)
    if (T is None) == (p is None):
        raise InputError("a binary diagram needs either -T or -p")
    found = model.binary_diagram(T, p)
    if plot is not None:
        from orthobar._plots import diagrams, style

        figure = diagrams.draw_binary(found, T is not None, model.components[0], describe(model))
        style.save(figure, plot)

    special = phases.special_points(
        model,
        [
            *(("azeotrope", each) for each in found.azeotropes),
            *(("critical_point", each) for each in found.critical_points),
            *(("three_phase_point", each) for each in found.three_phase_points),
            *(
                ("liquid_critical_point", point)
                for each in found.liquid_liquid
                for point in each.critical_points
            ),
        ],
    )
    columns = phases.tie_line_columns(model, found.T, found.p, found.x, found.y)
    tables = [Table("tie_lines", [*columns, Column("part", found.part)])] if found.T.size else []
    tables += phases.liquid_liquid(model, found.liquid_liquid)
    emit(Report([*tables, *special], model), output_format)
