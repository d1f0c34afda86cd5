"""``orthobar envelope``."""

from orthobar._cli import options, phases
from orthobar._cli.output import Column, Format, Report, Table, describe, emit
from orthobar._cli.selection import with_model
from orthobar._model import Model
from orthobar._results.diagrams import Envelope


@with_model
def command(
    model: Model,
    composition: options.Composition = None,
    plot: options.PlotPath = None,
    output_format: options.OutputFormat = Format.TABLE,
) -> None:
    """The dew and bubble lines of one composition.

    With its critical points, cricondenbar, cricondentherm and three-phase points.
    """
    z = options.composition(composition, model)
    found = model.phase_envelope(z)
    if plot is not None:
        from orthobar._plots import diagrams, style

        style.save(diagrams.draw_envelope(found, z, describe(model)), plot)

    points = [
        *(("critical_point", each) for each in found.critical_points),
        ("cricondenbar", found.cricondenbar),
        ("cricondentherm", found.cricondentherm),
        *(("three_phase_point", each) for each in found.three_phase_points),
    ]
    tables = [
        Table("envelope", _columns(model, found)),
        *phases.liquid_liquid(model, found.liquid_liquid),
    ]
    if found.inner is not None:
        tables.append(Table("inner", _columns(model, found.inner), "Where a third phase forms"))
        points += [("inner_critical_point", each) for each in found.inner.critical_points]
        points.append(("inner_cricondenbar", found.inner.cricondenbar))
    tables += phases.special_points(model, points)
    ending = "The curve ends where the liquid splits, at 2 GPa, or with the model's range."
    notes = [] if found.closed else [ending]
    emit(Report(tables, model, notes, {"z": z, "closed": found.closed}), output_format)


def _columns(model: Model, curve: Envelope) -> list[Column]:
    return [
        Column("line", curve.line.tolist()),
        *phases.tie_line_columns(model, curve.T, curve.p, curve.x, curve.y),
        Column("stable", curve.stable),
        Column("part", curve.part),
    ]
