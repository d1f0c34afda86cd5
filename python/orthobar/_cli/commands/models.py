"""``orthobar models``."""

import inspect

from orthobar import _catalog
from orthobar._cli import options
from orthobar._cli.output import Column, Format, Report, Table, emit


def command(output_format: options.OutputFormat = Format.TABLE) -> None:
    """List the models that --model takes."""
    kinds = [_catalog.model_class(name) for name in _catalog.models()]
    summaries = [(inspect.getdoc(kind) or "").partition("\n")[0] for kind in kinds]
    columns = [
        Column("name", [kind.name for kind in kinds]),
        Column("fluids", [len(kind.fluids()) for kind in kinds]),
        Column("description", summaries),
    ]
    emit(Report([Table("models", columns)]), output_format)
