"""What counts as numbers on the way in, and their types on the way out."""

from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from orthobar._errors import InputError

#: A float where the input was one state, else an array of the broadcast shape.
Values: TypeAlias = Any
Floats: TypeAlias = NDArray[np.float64]
Errors: TypeAlias = Literal["raise", "nan"]
Branch: TypeAlias = Literal["lower", "upper"]
Phase: TypeAlias = Literal["stable", "liquid", "vapor"]


def as_floats(value: object, name: str) -> Floats:
    """An aligned array of doubles. Masked entries become NaN, so they cannot pass for data."""
    if hasattr(value, "to") and (hasattr(value, "units") or hasattr(value, "unit")):
        raise InputError(f"{name} must be plain numbers in SI units, not a quantity with a unit")
    try:
        array = np.asanyarray(value)
        if array.dtype.kind == "O" and not any(
            item is None or isinstance(item, str | bytes) for item in array.flat
        ):
            array = array.astype(np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} is not a regular array of real numbers: {error}") from None
    if array.dtype.kind not in "fiu":
        raise InputError(f"{name} must be real numbers, not {value!r:.60}")
    if hasattr(array, "filled"):
        array = np.ma.filled(array.astype(np.float64), np.nan)
    return np.require(array, np.float64, ["ALIGNED", "ENSUREARRAY"])


def as_phase(name: Any) -> Any:
    """The name of a branch in its usual spelling. The core refuses what is none."""
    if not isinstance(name, str):
        return name
    return "vapor" if (lower := name.lower()) in ("vapour", "gas") else lower


def as_number(value: object, name: str) -> float:
    """One finite real number."""
    array = as_floats(value, name)
    if array.ndim != 0 or not np.isfinite(array):
        raise InputError(f"{name} must be one finite number, not {value!r:.60}")
    return float(array)


def as_list(value: Any) -> list[Any]:
    """The items of a list, tuple or array, or anything else as the only item."""
    given = value.tolist() if isinstance(value, np.ndarray) else value
    return list(given) if isinstance(given, list | tuple) else [given]


def unwrapped(value: Any) -> Values:
    """An array as it is, but a Python number in place of one without axes."""
    return value if np.ndim(value) else np.asarray(value).item()


def require(good: Any, values: Any, message: str, error: type[Exception] = InputError) -> None:
    """Raise the message, with the first of the values that is not good and its index."""
    if not np.all(good):
        index = tuple(np.argwhere(~np.asarray(good))[0].tolist())
        place = f" (at index {index[0] if len(index) == 1 else index})" if index else ""
        raise error(f"{message} {np.asarray(values)[index]:.8g}{place}")
