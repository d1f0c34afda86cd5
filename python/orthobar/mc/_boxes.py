"""From the numbers of particles and the densities that users give to the boxes of a run."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from orthobar._arrays import Floats, as_floats
from orthobar._compositions import ByMass, amounts
from orthobar._core import montecarlo as engine
from orthobar._errors import InputError
from orthobar.mc._potential import Potential
from orthobar.mc._values import DENSITY_UNIT, PRESSURE_UNIT, bounded, whole

#: The particles of each component, and the edge in Å.
Box = tuple[list[int], float]

# Where a run starts unless it is told.
_LIQUID_PACKING = 0.38
_VAPOR_PACKING = 0.02
_SHARE_OF_LIQUID = 0.8

_CLOSE_PACKING = math.pi / math.sqrt(18.0)


def one_box(potential: Potential, n: Any, x: Any, rho: Any, T: float, p: float | None) -> Box:
    """Without `rho`, at the density of the ideal gas or of a liquid, whichever is lower."""
    counts = checked_counts(potential, n, x)
    if rho is None and p is not None:
        ideal = sum(counts) * T * PRESSURE_UNIT / p
        return counts, max(ideal ** (1 / 3), _edge_at_packing(potential, counts, _LIQUID_PACKING))
    return counts, _edge_at_density(potential, counts, rho)


def two_boxes(potential: Potential, n: Any, x: Any, rho: Any) -> list[Box]:
    if rho is not None and as_floats(rho, "rho").shape not in ((), (2,)):
        raise InputError(f"rho must be one density, or one for each box; not {rho!r:.60}")
    densities = None if rho is None else np.broadcast_to(as_floats(rho, "rho"), 2)
    if isinstance(n, list | tuple | np.ndarray) and np.shape(np.array(n, object))[:1] == (2,):
        if x is not None and not isinstance(x, ByMass):
            x = amounts(potential.components, x, what="x")
        per_box = np.shape(x)[:-1] == (2,)
        counts = [checked_counts(potential, n[k], x[k] if per_box else x) for k in range(2)]
    else:
        total = np.array(checked_counts(potential, n, x))
        if total.sum() < 2:
            raise InputError("two boxes need at least two particles")
        denser = 1.0 if densities is None else np.sign(densities[0] - densities[1])
        share = 0.5 + (_SHARE_OF_LIQUID - 0.5) * np.nan_to_num(denser)
        first = _apportion(int(np.clip(round(share * total.sum()), 1, total.sum() - 1)), total)
        counts = [first, (total - first).tolist()]
    if densities is None:
        packings = (_LIQUID_PACKING, _VAPOR_PACKING)
        return [(counts[k], _edge_at_packing(potential, counts[k], packings[k])) for k in range(2)]
    return [(counts[k], _edge_at_density(potential, counts[k], densities[k])) for k in range(2)]


def checked_counts(potential: Potential, n: Any, x: Any) -> list[int]:
    names, most = potential.components, engine.MOST_PARTICLES
    if not isinstance(n, Mapping | list | tuple | ByMass) and np.ndim(n) == 0:
        total = whole(n, "n", 1, most)
        if x is None and len(names) > 1:
            raise InputError("a mixture needs x, or n for each component")
        fractions = np.ones(1) if x is None else _by_component(x, "x", potential)
        if not (np.all(fractions >= 0.0) and abs(fractions.sum() - 1.0) < 1e-6):
            raise InputError(f"x must be mole fractions that sum to 1, not {x!r:.60}")
        counts = _apportion(total, fractions)
        for name, count, fraction in zip(names, counts, fractions, strict=True):
            if count == 0 and fraction > 0.0:
                raise InputError(
                    f"x = {fraction:g} leaves no particle of {name} among {total}: use more, or "
                    "x = 0 with `insertions` for infinite dilution"
                )
        return counts
    if x is not None:
        raise InputError("give x with a total n, or n for each component, but not both")
    counts = [whole(each, "n", 0, most) for each in _by_component(n, "n", potential).tolist()]
    whole(sum(counts), "the sum of n", 1, most)
    return counts


def _by_component(values: Any, what: str, potential: Potential) -> Floats:
    names = potential.components
    by_mass = isinstance(values, ByMass)
    if by_mass and what == "n":
        raise InputError("n counts particles: give a total n, and x by mass")
    array = amounts(names, values, [each.get("molar_mass") for each in potential._records], what)
    if by_mass and array.sum() > 0:
        array = array / array.sum()
    if array.shape != (len(names),):
        raise InputError(f"{what} needs one number for each of {', '.join(names)}")
    return array


def _apportion(total: int, weights: Any) -> list[int]:
    """Whole numbers with that sum, by the largest remainders."""
    exact = total * weights / weights.sum()
    counts = np.floor(exact).astype(int)
    counts[np.argsort(counts - exact, kind="stable")[: total - counts.sum()]] += 1
    return [int(each) for each in counts]


def _sphere_volume(counts: list[int], diameters: Any) -> float:
    return float(math.pi / 6.0 * np.dot(counts, np.power(diameters, 3)))


def _edge_at_packing(potential: Potential, counts: list[int], packing: float) -> float:
    return float((_sphere_volume(counts, potential._diameters()) / packing) ** (1 / 3))


def _edge_at_density(potential: Potential, counts: list[int], rho: Any) -> float:
    if rho is None:
        raise InputError("give the density rho, in mol/m³")
    density = bounded(rho, "rho", 1e-18, 1e18, "mol/m³")
    volume = sum(counts) * DENSITY_UNIT / density
    cores = engine.cores(potential._system())[:: len(counts) + 1]
    # No fluid is so dense that soft particles are half a diameter apart.
    packing = _sphere_volume(counts, np.maximum(cores, np.divide(potential._diameters(), 2)))
    limit = _CLOSE_PACKING if np.count_nonzero(counts) == 1 else 1.0
    if packing > limit * volume:
        raise InputError(
            f"the density {density:g} mol/m³ is impossible: it is {packing / volume / limit:.3g} "
            "times that at which the cores are close-packed"
        )
    return float(volume ** (1 / 3))
