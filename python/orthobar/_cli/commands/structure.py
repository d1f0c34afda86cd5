"""``orthobar structure``."""

import enum
from typing import TYPE_CHECKING, Annotated, Any

import numpy as np
import typer

from orthobar._cli import options
from orthobar._cli.output import Column, Format, Report, Table, emit
from orthobar._errors import InputError

if TYPE_CHECKING:
    from orthobar._plots.structure import Fluid


class Potential(str, enum.Enum):
    HARD_SPHERES = "hard-spheres"
    SQUARE_WELL = "square-well"
    YUKAWA = "yukawa"


# The options that each potential needs, and those that it may have.
_OPTIONS = {
    Potential.HARD_SPHERES: ((), ("--theory",)),
    Potential.SQUARE_WELL: (("--T-star", "--well-range"), ()),
    Potential.YUKAWA: (("--T-star", "--inverse-range"), ("--weight",)),
}


def command(
    eta: Annotated[float, typer.Option("--eta", help="The packing fraction.")],
    potential: Annotated[
        Potential, typer.Argument(case_sensitive=False, help="The pair potential.")
    ] = Potential.HARD_SPHERES,
    theory: Annotated[
        str | None, typer.Option(help="For hard spheres: rfa (the default) or percus-yevick.")
    ] = None,
    T_star: Annotated[
        float | None, typer.Option("--T-star", "--t-star", help="kT/epsilon.")
    ] = None,
    well_range: Annotated[float | None, typer.Option(help="Of the square well.")] = None,
    inverse_range: Annotated[
        list[float] | None, typer.Option(help="Of a Yukawa tail; repeat it for several.")
    ] = None,
    weight: Annotated[list[float] | None, typer.Option(help="Of each tail; 1 by default.")] = None,
    r_max: Annotated[float, typer.Option(help="The largest distance.")] = 5.0,
    k_max: Annotated[float, typer.Option(help="The largest wavenumber.")] = 25.0,
    points: Annotated[
        int, typer.Option("--points", "-n", min=2, max=1_000_000, help="Rows of the table.")
    ] = 51,
    plot: options.PlotPath = None,
    output_format: options.OutputFormat = Format.TABLE,
) -> None:
    """g(r) and S(k) of hard spheres, wells and Yukawa tails.

    Lengths are in diameters. Wells and tails are in the first-order mean spherical approximation,
    which also gives c(r).
    """
    given = {
        "--theory": theory,
        "--T-star": T_star,
        "--well-range": well_range,
        "--inverse-range": inverse_range or None,
        "--weight": weight or None,
    }
    fluid = _fluid(potential, eta, given)
    if not (0 < r_max <= 1e6 and 0 < k_max <= 1e6):
        raise InputError("--r-max and --k-max must be above 0 and at most 1e6")

    r, k = (np.arange(points) * end / (points - 1) for end in (r_max, k_max))
    columns = [Column("r", r), Column("g", fluid.rdf(r))]
    if hasattr(fluid, "direct_correlation"):
        columns.append(Column("c", fluid.direct_correlation(r)))
    columns += [Column("k", k), Column("S", fluid.structure_factor(k))]
    if plot is not None:
        from orthobar._plots import structure, style

        style.save(structure.draw(fluid, r_max, k_max), plot)
    contact = Table(
        "contact", [Column("g", fluid.contact_value, label="g at contact")], single=True
    )
    tables = [Table("structure", columns, repr(fluid)), contact]
    emit(Report(tables, extras={"fluid": repr(fluid)}), output_format)


def _fluid(potential: Potential, eta: float, given: dict[str, Any]) -> "Fluid":
    from orthobar import structure

    needed, allowed = _OPTIONS[potential]
    for option, value in given.items():
        if value is None and option in needed:
            raise InputError(f"{potential.value} needs {option}")
        if value is not None and option not in needed + allowed:
            raise InputError(f"{option} is not for {potential.value}: name the potential first")
    if potential is Potential.HARD_SPHERES:
        return structure.HardSpheres(eta, given["--theory"] or "rfa")
    if potential is Potential.SQUARE_WELL:
        return structure.SquareWellFMSA(eta, given["--T-star"], given["--well-range"])
    return structure.YukawaFMSA(
        eta, given["--T-star"], given["--inverse-range"], given["--weight"] or 1.0
    )
