"""The properties of states as columns, under the names they have in Python."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from orthobar._cli.output import Column
from orthobar._errors import OrthobarError
from orthobar._model import Model
from orthobar._results.state import State

#: The label and SI unit of each property of a `State`.
PROPERTIES = {
    "T": ("temperature", "K"),
    "p": ("pressure", "Pa"),
    "rho": ("density", "mol/m3"),
    "mass_density": ("mass density", "kg/m3"),
    "Z": ("compressibility factor", ""),
    "x": ("mole fraction", ""),
    "u": ("internal energy", "J/mol"),
    "h": ("enthalpy", "J/mol"),
    "s": ("entropy", "J/(mol K)"),
    "g": ("Gibbs energy", "J/mol"),
    "cv": ("cv", "J/(mol K)"),
    "cp": ("cp", "J/(mol K)"),
    "speed_of_sound": ("speed of sound", "m/s"),
    "joule_thomson": ("Joule-Thomson coefficient", "K/Pa"),
    "compressibility": ("isothermal compressibility", "1/Pa"),
    "expansivity": ("isobaric expansivity", "1/K"),
    "ln_phi": ("ln fugacity coefficient", ""),
    "monomer_fraction": ("monomer fraction", ""),
}
_BY_COMPONENT = ("x", "ln_phi", "monomer_fraction")


def state_columns(
    model: Model, states: Sequence[State], keys: Sequence[str] = tuple(PROPERTIES)
) -> tuple[list[Column], list[str]]:
    """Columns over states (each may be an array), and notes on why any value is missing."""
    names = model.components
    has_sites = np.any([model.parameters.get(kind, 0) for kind in ("donors", "acceptors")])
    missing: dict[str, dict[str, None]] = {}

    def read(state: State, key: str, width: int) -> Any:
        try:
            return np.reshape(getattr(state, key), (-1, width))
        except OrthobarError as error:
            missing.setdefault(str(error), {})[key] = None
            return np.full((np.size(state.T), width), np.nan)

    columns = []
    for key in keys:
        if (key == "x" and len(names) == 1) or (key == "monomer_fraction" and not has_sites):
            continue
        label, unit = PROPERTIES[key]
        width = len(names) if key in _BY_COMPONENT else 1
        values = np.concatenate([read(state, key, width) for state in states]).T
        if width == 1:
            columns.append(Column(key, values[0], unit, label))
        else:
            for name, each in zip(names, values, strict=True):
                columns.append(Column(f"{key}({name})", each, unit, f"{label}, {name}"))
    notes = [f"{', '.join(keys)} not available: {cause}" for cause, keys in missing.items()]
    return columns, notes
