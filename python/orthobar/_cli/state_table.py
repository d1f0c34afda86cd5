"""The states that a command computes at: from its options, or from the table of ``--input``."""

import os
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, TypeVar

import numpy as np
import typer

from orthobar import _units
from orthobar._arrays import Floats
from orthobar._cli import options
from orthobar._errors import InputError, OrthobarError, warn
from orthobar._model import Model
from orthobar._quantities import QUANTITIES

Input = Annotated[
    str | None,
    typer.Option(
        "--input",
        "-i",
        metavar="FILE",
        help="A CSV, TSV or xlsx table of states, with headings such as 'T (K)' and 'x_water'.",
    ),
]

_QUANTITIES = {
    "T": _units.TEMPERATURE,
    "p": _units.PRESSURE,
    "rho": _units.DENSITY,
    "u": _units.ENERGY,
    "h": _units.ENERGY,
    "s": _units.ENTROPY,
}
_Result = TypeVar("_Result")


@dataclass(frozen=True)
class States:
    """The variables by name, in SI units, and the composition. One typed state has no axis."""

    variables: dict[str, Floats]
    x: Floats
    path: str | None = None
    lines: Sequence[int] = ()

    def __len__(self) -> int:
        return max(each.size for each in self.variables.values())

    def is_one_of(self, pairs: Iterable[tuple[str, str]]) -> bool:
        return {QUANTITIES[key].molar for key in self.variables} in map(set, pairs)

    def error(self, cause: str) -> InputError:
        """The error for variables that do not make a state."""
        if self.path is None:
            return InputError(cause)
        given = ", ".join(self.variables) or "none"
        return InputError(f"{self.path}: {cause}, or such columns, but there are: {given}")

    def compute(self, call: Callable[..., _Result], **more: Any) -> _Result:
        """A model's call on the variables. A failure names the line of the table."""
        try:
            return call(**self.variables, **more)
        except OrthobarError as error:
            match = re.fullmatch(r"(.*) \(at index (\d+)\)", str(error), re.DOTALL)
            if self.path is None or not match:
                raise
            raise type(error)(
                f"{self.path}, line {self.lines[int(match[2])]}: {match[1]}"
            ) from None


def gather(
    model: Model,
    path: str | None,
    typed: Mapping[str, Sequence[str] | None],
    composition: Sequence[str] | None,
    basis: options.Basis,
    zero: str | None = None,
) -> States:
    """The states of a command line. `typed` has the option of each variable that may be given.

    Those are the molar ones. With a table, an option holds for every row.
    """
    x = options.composition(composition, model) if composition or path is None else None
    variables: dict[str, Floats] = {}
    lines: Sequence[int] = ()
    by_mass: set[str] = set()
    if path is not None:
        from orthobar._reading.states import read_states

        variables, x, lines, by_mass = read_states(os.path.expanduser(path), model, list(typed), x)
        for key in sorted(by_mass):
            _check_zero(model, key, zero)
    assert x is not None
    for key, texts in typed.items():
        if not texts:
            continue
        if key in variables:
            raise InputError(f"{key} is given both in {path} and on the command line")
        one_mixture = x.ndim == 1 or (x == x[0]).all()
        mass = options.molar_mass(model, np.atleast_2d(x)[0]) if one_mixture else None
        values = typed_values(model, key, texts, mass, basis, zero)
        if path is not None and len(values) > 1:
            raise InputError(f"with --input, give one value of {key}, not {len(values)}")
        variables[key] = np.array(values).squeeze()
    if len({each.size for each in variables.values()} - {1}) > 1:
        counts = " with ".join(f"{each.size} values of {key}" for key, each in variables.items())
        raise InputError(f"cannot pair {counts}")
    if path is not None:
        variables = {key: np.broadcast_to(each, len(lines)) for key, each in variables.items()}
    if basis is options.Basis.MASS and ("vapor_fraction" in by_mass or typed.get("vapor_fraction")):
        variables["quality"] = variables.pop("vapor_fraction")
    return States(variables, x, path, lines)


def typed_values(
    model: Model,
    key: str,
    texts: Sequence[str] | None,
    molar_mass: float | None,
    basis: options.Basis,
    zero: str | None,
) -> list[float]:
    """The values of the option for a variable, in SI molar units. `zero` is that option's text."""
    items = options.split_list(texts)
    if key not in _QUANTITIES:
        return [_units.parse_number(item, key) for item in items]
    quantity = _QUANTITIES[key]
    units = [_units.unit_of(item, quantity) for item in items]
    if basis is options.Basis.MASS and not any(units):
        units = [quantity.mass_unit] * len(items)
        items = [item + quantity.mass_unit for item in items]
    values = options.values(items, quantity, molar_mass)
    if any(_units.is_by_mass(unit, quantity) for unit in units):
        _check_zero(model, key, zero)
    return values


def _check_zero(model: Model, key: str, zero: str | None) -> None:
    """Values per kilogram are nearly always copied from a table, which has a zero of its own."""
    if key in ("u", "h", "s") and zero is None and model.zero == "default":
        usual = "steam" if model.components == ("water",) else "IIR"
        warn(
            f"{key} is taken on the default zero, that of the ideal-gas data, which tables do not "
            f"use: add --zero {usual} for a value from one, or --zero default",
            UserWarning,
        )
