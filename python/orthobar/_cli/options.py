"""Options that several commands share, and the reading of their values."""

import math
import re
from collections.abc import Sequence
from typing import Annotated

import numpy as np
import typer

from orthobar import _units
from orthobar._arrays import Floats
from orthobar._cli.output import Format
from orthobar._document import position
from orthobar._errors import InputError, warn
from orthobar._model import Model

TEMPERATURE_FLAGS = ("-T", "-t", "--T", "--temperature")
PRESSURE_FLAGS = ("-p", "-P", "--p", "--pressure")

Temperatures = Annotated[
    list[str] | None,
    typer.Option(*TEMPERATURE_FLAGS, metavar="VALUE", help="Such as 300K, 25C or 77F."),
]
Pressures = Annotated[
    list[str] | None,
    typer.Option(*PRESSURE_FLAGS, metavar="VALUE", help="Absolute, such as 10bar or 2.5MPa."),
]
Densities = Annotated[
    list[str] | None,
    typer.Option("--rho", "--density", metavar="VALUE", help="Such as 55mol/L or 997kg/m3."),
]
Composition = Annotated[
    list[str] | None,
    typer.Option(
        "-x",
        "-z",
        "--x",
        "--composition",
        metavar="LIST",
        help="Mole fractions, in order (0.3,0.7) or by name (water=0.3,ammonia=0.7).",
    ),
]
OutputFormat = Annotated[
    Format,
    typer.Option(
        "--format", "-f", case_sensitive=False, help="CSV and JSON are SI at full precision."
    ),
]
PlotPath = Annotated[
    str | None,
    typer.Option("--plot", metavar="FILE", help="Draw the diagram into a .png, .svg or .pdf file."),
]


def split_list(texts: Sequence[str] | None) -> list[str]:
    """The items of a repeated option. A comma between two digits does not separate items."""
    items = (item for text in texts or () for item in re.split(r";|,(?!\d)|(?<!\d),", text))
    return [item.strip() for item in items]


def values(
    texts: Sequence[str] | None, quantity: _units.Quantity, molar_mass: float | None = None
) -> list[float]:
    """Every value of a repeated option, in SI units."""
    items = split_list(texts)
    with_unit = {not item.rstrip(".")[-1:].isdigit() or "/" in item for item in items}
    if len(with_unit) > 1:  # in "20, 30C" the 20 is hardly meant as kelvin
        raise InputError(f"give every {quantity.name} a unit, or none: {', '.join(items):.60}")
    return [_units.parse(item, quantity, molar_mass) for item in items]


def value(
    texts: Sequence[str] | None, quantity: _units.Quantity, molar_mass: float | None = None
) -> float | None:
    """The value of an option that takes at most one, in SI units."""
    found = values(texts, quantity, molar_mass)
    if len(found) > 1:
        raise InputError(f"this command takes one {quantity.name}, not {len(found)}")
    return found[0] if found else None


def composition(texts: Sequence[str] | None, model: Model) -> Floats:
    """Mole fractions in the order of the model. One number is enough for a binary."""
    names = model.components
    if not texts:
        if len(names) > 1:
            raise InputError(f"a mixture needs -x with the mole fractions of {', '.join(names)}")
        return np.ones(1)
    text = ";".join(texts).removeprefix("=").strip()
    if re.search(r"(^|[=;\s])0,(?!1$)\d+($|[;\s])", text):
        raise InputError(f"the comma in {text!r:.60} is ambiguous: write decimals with a point")
    amounts = _amounts_by_name(text, names) if "=" in text else _amounts_in_order(text, names)
    total = sum(amounts)
    if min(amounts) < 0 or not 0 < total < math.inf:
        raise InputError(f"mole fractions cannot be negative or all zero: {text!r:.60}")
    if abs(total - 1) > 1e-9:
        warn(f"the composition sums to {total:.10g}, and is scaled to sum to one", UserWarning)
    return np.array([each / total for each in amounts])


def _amounts_in_order(text: str, names: Sequence[str]) -> list[float]:
    amounts = [_units.parse_number(item, "mole fraction") for item in re.split(r"[,;\s]+", text)]
    if len(names) == 2 and len(amounts) == 1 and amounts[0] <= 1:
        return [amounts[0], 1 - amounts[0]]
    if len(amounts) != len(names):
        raise InputError(f"give one mole fraction for each of {', '.join(names)}, not {text!r:.60}")
    return amounts


def _amounts_by_name(text: str, names: Sequence[str]) -> list[float]:
    amounts: dict[int, float] = {}
    for item in re.split(r"[,;](?=[^,;]*=)", text):
        name, _, number = item.partition("=")
        index = position(names, name.strip())
        if index in amounts:
            raise InputError(f"the composition names {names[index]!r} twice")
        amounts[index] = _units.parse_number(number, f"mole fraction of {names[index]}")
    if missing := [name for index, name in enumerate(names) if index not in amounts]:
        raise InputError(f"the composition leaves out {', '.join(missing)}")
    return [amounts[index] for index in range(len(names))]


def molar_mass(model: Model, x: Floats | None = None) -> float | None:
    """Of the pure fluid or the mixture x, in kg/mol; None if a component has none."""
    masses = np.array(model.parameters.get("molar_mass"), dtype=float, ndmin=1)
    return None if np.isnan(masses).any() else float(masses[0] if x is None else masses @ x)
