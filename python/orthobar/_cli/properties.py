"""The properties of states as columns, under the names they have in Python."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from orthobar._cli.options import Basis
from orthobar._cli.output import Column
from orthobar._errors import OrthobarError
from orthobar._model import Model
from orthobar._quantities import QUANTITIES, by_mass
from orthobar._results.result import Result

#: What `orthobar state` shows.
USUAL = (
    *("T", "p", "rho", "mass_density", "Z", "x", "u", "h", "s", "g", "cv", "cp", "speed_of_sound"),
    *("joule_thomson", "compressibility", "expansivity", "ln_phi", "monomer_fraction"),
)


def on_basis(keys: Sequence[str], basis: Basis) -> list[str]:
    """With the mass basis, each key is replaced by its counterpart if it has one."""
    return list(dict.fromkeys(map(by_mass, keys) if basis is Basis.MASS else keys))


def column(key: str, values: Any, label: str | None = None) -> Column:
    """With the label and the unit of the table of quantities."""
    quantity = QUANTITIES[key]
    return Column(key, values, quantity.unit.replace("³", "3"), label or quantity.label)


def state_columns(
    model: Model, states: Sequence[Result], keys: Sequence[str]
) -> tuple[list[Column], list[str]]:
    """Columns over states (each may be an array), and notes on why any value is missing."""
    names = model.components
    has_sites = np.any([model.parameters.get(kind, 0) for kind in ("donors", "acceptors")])
    missing: dict[str, dict[str, None]] = {}

    def read(state: Result, key: str, width: int) -> Any:
        try:
            return np.reshape(getattr(state, key), (-1, width))
        except OrthobarError as error:
            missing.setdefault(str(error), {})[key] = None
            return np.full((np.size(state.status), width), np.nan)

    columns = []
    for key in keys:
        is_derived = key == "monomer_fraction"  # in Python, and so not in the table
        if not has_sites if is_derived else QUANTITIES[key].molar == "x" and len(names) == 1:
            continue
        width = len(names) if is_derived or QUANTITIES[key].shape == "by_component" else 1
        values = np.concatenate([read(state, key, width) for state in states]).T
        whole = Column(key, (), label="monomer fraction") if is_derived else column(key, ())
        if width == 1:
            columns.append(Column(key, values[0], whole.unit, whole.label))
        else:
            for name, each in zip(names, values, strict=True):
                columns.append(Column(f"{key}({name})", each, whole.unit, f"{whole.label}, {name}"))
    notes = [f"{', '.join(keys)} not available: {cause}" for cause, keys in missing.items()]
    return columns, notes
