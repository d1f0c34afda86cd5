from collections.abc import Callable
from typing import Any

from orthobar._arrays import Floats
from orthobar._core import Fluid

def density(
    fluid: Fluid, T: Any, p: Any, x: Any, phase: str, errors: str, /
) -> tuple[Any, ...]: ...
def saturation(fluid: Fluid, at_T: bool, given: Any, errors: str, /) -> tuple[Any, ...]: ...
def boundary_point(
    fluid: Fluid, dew: bool, at_T: bool, given: Any, z: Any, branch: str, errors: str, /
) -> tuple[Any, ...]: ...
def flash(
    fluid: Fluid,
    given: tuple[int, int],
    first: Any,
    second: Any,
    z: Any,
    by_feed: bool,
    caloric: bool,
    errors: str,
    /,
) -> tuple[Any, ...]: ...
def equilibrate(
    fluid: Fluid,
    conserved: Floats | None,
    inerts: list[int],
    thermochemistry: Callable[[float, float], Floats] | None,
    slopes: Callable[[float, float], Floats] | None,
    given: tuple[int, int],
    first: Any,
    second: Any,
    feed: Any,
    by_feed: bool,
    caloric: bool,
    errors: str,
    /,
) -> tuple[Any, ...]: ...
def phase_series(
    fluid: Fluid,
    T: float,
    rho: float,
    p: float,
    x: Floats,
    at_pressure: bool,
    caloric: bool,
    order: int,
    /,
) -> Floats: ...
