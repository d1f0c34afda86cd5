"""``orthobar envelope``."""

from orthobar._cli import options, phases
from orthobar._cli.output import Column, Format, Report, Table, describe, emit
from orthobar._cli.selection import with_model
from orthobar._model import Model


@with_model
def command(
    model: Model,
    composition: options.Composition = None,
    plot: options.PlotPath = None,
    output_format: options.OutputFormat = Format.TABLE,
) -> None:
    """The dew and bubble lines of one composition.

    With its critical point, cricondenbar and cricondentherm.
    """
    z = options.composition(composition, model)
    found = model.phase_envelope(z)
    if plot is not None:
        from orthobar._plots import diagrams, style

        style.save(diagrams.draw_envelope(found, z, describe(model)), plot)

    columns = [
        Column("line", ["bubble" if each else "dew" for each in found.is_bubble]),
        *phases.tie_line_columns(model, found.T, found.p, found.x, found.y),
        Column("stable", found.stable),
    ]
    kinds = ("critical_point", "cricondenbar", "cricondentherm")
    special = phases.special_points(model, [(kind, getattr(found, kind)) for kind in kinds])
    ending = "The curve ends where a further phase forms, or where the model's range does."
    notes = [] if found.closed else [ending]
    tables = [Table("envelope", columns), *special]
    emit(Report(tables, model, notes, {"z": z, "closed": found.closed}), output_format)
