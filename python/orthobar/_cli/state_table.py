"""The states that a command computes at: from its options, or from the table of ``--input``."""

import os
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, TypeVar

import numpy as np
import typer

from orthobar import _units
from orthobar._arrays import Floats
from orthobar._cli import options
from orthobar._errors import InputError, OrthobarError
from orthobar._model import Model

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
) -> States:
    """The states of a command line. `typed` has the option of each variable that may be given.

    Those are T, p, rho, h, s and vapor_fraction. With a table, an option holds for every row.
    """
    x = options.composition(composition, model) if composition or path is None else None
    variables: dict[str, Floats] = {}
    lines: Sequence[int] = ()
    if path is not None:
        from orthobar._reading.states import read_states

        variables, x, lines = read_states(os.path.expanduser(path), model, list(typed), x)
    assert x is not None
    for key, texts in typed.items():
        if not texts:
            continue
        if key in variables:
            raise InputError(f"{key} is given both in {path} and on the command line")
        one_mixture = x.ndim == 1 or (x == x[0]).all()
        mass = options.molar_mass(model, np.atleast_2d(x)[0]) if one_mixture else None
        if key in _QUANTITIES:
            values = options.values(texts, _QUANTITIES[key], mass)
        else:
            values = [_units.parse_number(item, key) for item in options.split_list(texts)]
        if path is not None and len(values) > 1:
            raise InputError(f"with --input, give one value of {key}, not {len(values)}")
        variables[key] = np.array(values).squeeze()
    if len({each.size for each in variables.values()} - {1}) > 1:
        counts = " with ".join(f"{each.size} values of {key}" for key, each in variables.items())
        raise InputError(f"cannot pair {counts}")
    if path is not None:
        variables = {key: np.broadcast_to(each, len(lines)) for key, each in variables.items()}
    return States(variables, x, path, lines)
