"""Units of the engine, and the checks of single arguments."""

import numbers
from typing import Any

from orthobar import _core
from orthobar._arrays import as_number
from orthobar._errors import InputError

GAS_CONSTANT = _core.GAS_CONSTANT
#: One particle per Å³, in mol/m³.
DENSITY_UNIT = 1e30 / 6.02214076e23
#: One K/Å³, in Pa.
PRESSURE_UNIT = GAS_CONSTANT * DENSITY_UNIT


def bounded(value: object, name: str, low: float, high: float, unit: str = "") -> float:
    number = as_number(value, name)
    if not low <= number <= high:
        limits = f"from {low:g} to {high:g} {unit}".rstrip()
        raise InputError(f"{name} must be {limits}, not {number:g}")
    return number


def whole(value: Any, name: str, low: int, high: int) -> int:
    """An integer, which may be written as a float such as 1e5."""
    if isinstance(value, str):
        raise InputError(f"{name} must be a number, not the text {value!r:.60}")
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not (is_number and low <= value <= high and value == int(value)):
        raise InputError(
            f"{name} must be a whole number from {low:,} to the limit of {high:,}, "
            f"not {value!r:.60}"
        )
    return int(value)


def checked_cutoff(cutoff: object) -> float | None:
    """In Å; None for half the box."""
    if cutoff is None or (isinstance(cutoff, str) and cutoff == "half"):
        return None
    return bounded(cutoff, "cutoff", 1e-3, 1e9, "Å")


def checked_flag(value: object, name: str) -> bool:
    if not isinstance(value, numbers.Integral) and type(value).__name__ not in ("bool", "bool_"):
        raise InputError(f"{name} must be true or false, not {value!r:.60}")
    return bool(value)
