"""``orthobar diagram``."""

import enum
import re
from typing import Annotated

import typer

from orthobar import _units
from orthobar._cli import options
from orthobar._cli.commands.saturation import Start, caloric_table, temperatures_between
from orthobar._cli.output import Format, Report, describe, emit
from orthobar._cli.selection import with_model
from orthobar._errors import InputError
from orthobar._model import Model


class Chart(str, enum.Enum):
    BOTH = "both"
    PH = "ph"
    TS = "ts"


Charts = Annotated[Chart, typer.Option("--chart", case_sensitive=False, help="Which to draw.")]
Stop = Annotated[
    str | None,
    typer.Option("--to", metavar="T", help="The highest temperature; by default 1.4 Tc."),
]
Destination = Annotated[
    str | None,
    typer.Option(
        "--plot",
        "--output",
        "-o",
        metavar="FILE",
        help="A .png, .svg or .pdf file; by default FLUID-diagram.png.",
    ),
]


@with_model
def command(
    model: Model,
    chart: Charts = Chart.BOTH,
    start: Start = None,
    stop: Stop = None,
    plot: Destination = None,
    output_format: options.OutputFormat = Format.TABLE,
) -> None:
    """The log p-h and T-s charts of a pure fluid, with isolines.

    Also prints the table of its saturated liquid and vapour. All is per kilogram.
    """
    from orthobar._plots import charts, style

    if len(model.components) > 1:
        raise InputError(f"these charts are of a pure fluid, not {' + '.join(model.components)}")
    path = plot or re.sub(r"[^\w,-]+", "-", model.components[0]).strip("-") + "-diagram.png"
    style.file_format(path)
    coldest, hottest = (
        default if text is None else _units.parse(text, _units.TEMPERATURE)
        for text, default in zip((start, stop), charts.usual_span(model), strict=True)
    )
    critical = model.saturation_range[1]
    if not coldest < min(hottest, critical):
        raise InputError(f"--from must be below --to and the critical point, at {critical:.6g} K")
    kinds = ("ph", "ts") if chart is Chart.BOTH else (chart.value,)
    style.save(charts.draw(model, (coldest, hottest), kinds, describe(model)), path)

    found = model.saturation(temperatures_between(coldest, min(hottest, critical), None))
    table, notes = caloric_table(model, found)
    emit(Report([table], model, [*notes, f"The charts are in {path}."]), output_format)
