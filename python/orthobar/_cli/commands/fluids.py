"""``orthobar fluids``."""

from typing import Annotated, Any

import typer

from orthobar import _catalog
from orthobar._cli import options
from orthobar._cli.output import Column, Format, Report, Table, emit
from orthobar._library import fluids as _fluids
from orthobar._theories import Reference

ModelFilter = Annotated[
    str | None,
    typer.Option(
        "--model", "-m", metavar="NAME", help="Only this model's fluids, with its parameter sets."
    ),
]


def _constants(name: str) -> dict[str, Any]:
    if _fluids.canonical_name(name):
        return vars(_fluids.fluid(name))
    model = Reference(name)
    critical = model.critical_point()
    return {**model._document["components"][0], "Tc": critical.T, "pc": critical.p}


def command(model: ModelFilter = None, output_format: options.OutputFormat = Format.TABLE) -> None:
    """List the bundled fluids and their constants."""
    if model is None:
        names = _fluids.fluids()
        having = {each: _catalog.model_class(each).fluids() for each in _catalog.models()}
        last = Column("models", [[each for each in having if n in having[each]] for n in names])
    else:
        kind = _catalog.model_class(model)
        names = kind.fluids()
        sets = [kind.parameter_sets(name) for name in names]
        last = Column("parameter_sets", sets, label="parameter sets, the default first")
    fluids = list(map(_constants, names))
    units = {"name": "", "formula": "", "cas": "", "molar_mass": "kg/mol", "Tc": "K", "pc": "Pa"}
    columns = [Column(key, [each.get(key, "") for each in fluids], units[key]) for key in units]
    emit(Report([Table("fluids", [*columns, last])]), output_format)
