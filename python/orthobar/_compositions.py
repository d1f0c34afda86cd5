"""Compositions as users give them: in order or by name, by moles or by mass."""

import dataclasses
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from orthobar._arrays import Floats, as_floats
from orthobar._document import position
from orthobar._errors import InputError, warn

_NUMBERS = frozenset((float, int, np.float64))


@dataclasses.dataclass(frozen=True, eq=False)
class ByMass:
    masses: Any

    def __repr__(self) -> str:
        return f"by_mass({self.masses!r})"


Composition: TypeAlias = ArrayLike | Mapping[str, ArrayLike] | ByMass


def by_mass(masses: ArrayLike | Mapping[str, ArrayLike]) -> ByMass:
    """Mark a composition as masses or mass fractions, for any call that takes a composition.

    Parameters
    ----------
    masses : array, dict, or labelled array
        In the order of the components, or by name. They are scaled to sum to one. As the feed of a
        chemical equilibrium they are in kg, and its amounts are then in mol.

    Returns
    -------
    object
        To pass on as the composition.
    """
    return masses if isinstance(masses, ByMass) else ByMass(masses)


def is_plain(value: Any) -> bool:
    """Whether a composition is certainly bare numbers. The quick way past `amounts`."""
    kind = type(value)
    if kind is list or kind is tuple:
        return _NUMBERS.issuperset(map(type, value))
    return value is None or (kind is np.ndarray and value.dtype.kind in "fiu")


def amounts(
    names: Sequence[str],
    given: Any,
    molar_masses: Sequence[float | None] = (),
    what: str = "the composition",
) -> Floats:
    """Moles with the components on the last axis. Those that labels leave out are absent."""
    if isinstance(given, ByMass):
        masses = amounts(names, given.masses, (), what)
        if masses.shape[-1:] != (len(names),):
            raise InputError(f"{what} needs a mass for each of {', '.join(names)}")
        return masses / known_masses(names, molar_masses)
    if (columns := _labelled(given, what)) is not None:
        return _in_order(names, columns, what)
    if isinstance(given, list | tuple) and _holds_labels(given):
        rows = [amounts(names, row, molar_masses, what) for row in given]
        return as_floats(rows, what)
    return as_floats(given, what)


def labels_of(given: Any) -> list[Any]:
    """Of a composition, or of its first row."""
    if type(given) in (list, tuple) and given:
        given = given[0]
    return [label for label, _ in _labelled(given, "the composition") or ()]


def known_masses(names: Sequence[str], molar_masses: Sequence[float | None]) -> Floats:
    for name, mass in zip(names, molar_masses or [None] * len(names), strict=True):
        if mass is None:
            raise InputError(f"{name!r} has no 'molar_mass', which a composition by mass needs")
    return np.array(molar_masses)


def _holds_labels(rows: Sequence[Any], depth: int = 0) -> bool:
    """Whether NumPy, in stacking these rows, would drop labels. It has at most 64 axes."""
    kinds = set(map(type, rows)) - _NUMBERS
    if kinds - {list, tuple, np.ndarray}:
        return any(isinstance(row, ByMass) or _labelled(row, "a row") is not None for row in rows)
    if depth == 64 or not kinds - {np.ndarray}:
        return False
    return _holds_labels(rows[0], depth + 1) if isinstance(rows[0], list | tuple) else False


def _labelled(given: Any, what: str) -> Iterable[tuple[Any, Any]] | None:
    """Each label with its amounts, if there are labels. pandas and xarray are not imported."""
    if isinstance(given, Mapping):
        return given.items()
    if hasattr(given, "_fields"):
        return zip(given._fields, given, strict=True)
    if fields := getattr(getattr(given, "dtype", None), "names", None):
        return ((name, given[name]) for name in fields)
    axis = -1
    if hasattr(given, "dims") and hasattr(given, "indexes"):
        indexes = [given.indexes.get(dim) for dim in given.dims]
        texts = [
            k for k, each in enumerate(indexes) if getattr(each, "inferred_type", "") == "string"
        ]
        axis = texts[-1] if texts else -1
        labels = indexes[axis] if indexes else None
    elif hasattr(given, "columns"):
        labels = given.columns
    else:
        labels = given.index if hasattr(given, "iloc") else None
    if labels is None:
        return None
    return zip(list(labels), np.moveaxis(as_floats(given, what), axis, 0), strict=True)


def _in_order(names: Sequence[str], labelled: Iterable[tuple[Any, Any]], what: str) -> Floats:
    columns: dict[int, Floats] = {}
    for label, amount in labelled:
        index = position(names, label)
        if index in columns:
            raise InputError(f"{what} gives {names[index]!r} twice")
        columns[index] = as_floats(amount, f"the amount of {label!r}")
    if len(columns) == 1 < len(names) and what == "the composition":
        ((index, amount),) = columns.items()
        if np.any((amount > 0) & (amount < 1)):
            message = f"the composition names only {names[index]!r}, and so is that fluid alone"
            warn(message + ": give the amounts of the others too", UserWarning)
    try:
        return np.stack(np.broadcast_arrays(*(columns.get(i, 0.0) for i in range(len(names)))), -1)
    except ValueError:
        raise InputError(f"the amounts of {what} have shapes that do not broadcast") from None
