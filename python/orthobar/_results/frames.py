"""Results as pandas tables."""

import itertools
import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from orthobar._quantities import QUANTITIES


def frame(shape: tuple[int, ...], components: Sequence[str], columns: Mapping[str, Any]) -> Any:
    """A row for each state of an array of this shape, indexed by its place there."""
    try:
        import pandas
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(
            "to_pandas needs pandas: pip install pandas", name="pandas"
        ) from error

    table, units = {}, {}
    for name, values in columns.items():
        axes = np.shape(values)[len(shape) :]
        flat = np.reshape(values, (math.prod(shape), math.prod(axes))).T
        for key, column in zip(_keys(name, axes, components), flat, strict=True):
            table[key] = column
            if name in QUANTITIES and QUANTITIES[name].unit:
                units[key] = QUANTITIES[name].unit
    index = pandas.MultiIndex.from_product([*map(range, shape)]) if len(shape) > 1 else None
    found = pandas.DataFrame(table, index=index)
    found.attrs["units"] = units
    return found


def _keys(name: str, axes: tuple[int, ...], components: Sequence[str]) -> list[str]:
    """Phases are counted from 1, as on the command line."""
    if not axes:
        return [name]
    if len(set(components)) < len(components):
        components = [f"{each} #{i}" for i, each in enumerate(components)]
    phases = range(1, axes[0] + 1)
    shape = QUANTITIES[name].shape
    if shape == "by_phase":
        return [f"{name}_{k}" for k in phases]
    if shape == "by_phase_and_component":
        return [f"{name}_{k}({each})" for k in phases for each in components]
    seconds: dict[str, list[Sequence[str]]] = {
        "by_pair": [components],
        "by_site": [("donors", "acceptors")],
    }
    second = seconds.get(shape, [])
    return [f"{name}({', '.join(each)})" for each in itertools.product(components, *second)]
