"""The pair potentials, their parameters and their combining rules."""

import copy
import itertools
import math
from collections.abc import Mapping
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from orthobar import _fluids
from orthobar._arrays import Values, as_floats
from orthobar._core import montecarlo as engine
from orthobar._document import Components, position
from orthobar._errors import InputError, unknown
from orthobar._fluids import Record
from orthobar._model_base import Scales
from orthobar.mc._configuration import Configuration
from orthobar.mc._values import (
    DENSITY_UNIT,
    GAS_CONSTANT,
    bounded,
    checked_cutoff,
    checked_flag,
)

_LIMITS = {
    "sigma": (1e-3, 1e6, "Å"),
    "r_min": (1e-3, 1e6, "Å"),
    "epsilon_k": (0.0, 1e7, "K"),
    "well_range": (1.0001, 10.0, ""),
    "inverse_range": (0.01, 100.0, ""),
    "alpha": (7.01, 100.0, ""),
    "epsilon_k_ab": (0.0, 1e7, "K"),
    "site_range": (0.0, 1e6, "Å"),
    "site_distance": (0.0, 1e6, "Å"),
    "molar_mass": (1e-9, 1e15, "kg/mol"),
}
_DESCRIPTIVE = ("name", "formula", "molar_mass", "source", "standing")


class Potential:
    """A pair potential for one or more components. Use one of its subclasses.

    Unlike pairs have the arithmetic mean of lengths and of shape parameters, and the geometric
    mean of energies.

    Parameters
    ----------
    components : str, dict or a list of up to 8 of them
        A dict holds the parameters, in Å and K, and may add ``name``, ``molar_mass`` (kg/mol) and
        ``formula``; the name of a bundled fluid supplies the last two.
    kij : dict of pairs or matrix, optional
        The well depth of a pair is multiplied by 1 - kij.
    """

    __slots__ = ("_kij", "_records")

    #: The string that selects this potential in a job file.
    name: ClassVar[str]
    _form: ClassVar[int]  # the engine's number for the central potential
    _keys: ClassVar[tuple[str, ...]]  # the diameter, then the depth and the shape if there are any
    _ends: ClassVar[bool] = False  # whether it is zero beyond some distance
    _hard: ClassVar[bool] = True  # whether particles often touch a hard core

    def __init__(self, components: Components, *, kij: Any = None) -> None:
        if not hasattr(self, "name"):
            raise InputError("choose a kind of potential, such as LennardJones")
        components = _as_list(components)
        if not 1 <= len(components) <= engine.MOST_SPECIES:
            raise InputError(
                f"a potential has from 1 to {engine.MOST_SPECIES} components, not {len(components)}"
            )
        self._records = [self._record(each, k) for k, each in enumerate(components)]
        self._kij = _kij_matrix(kij, self.components)

    @property
    def components(self) -> tuple[str, ...]:
        """The names of the components."""
        return tuple(record["name"] for record in self._records)

    @property
    def parameters(self) -> list[Record]:
        """A dict for each component, as the constructor takes them."""
        return copy.deepcopy(self._records)

    @property
    def scales(self) -> Scales:
        """The T, rho and p that make reduced units; arrays for a mixture.

        They come from epsilon/k, or 1 K if there is none, and from sigma or r_min.
        """
        T = np.array([record.get("epsilon_k") or 1.0 for record in self._records])
        rho = DENSITY_UNIT / np.array([record[self._keys[0]] for record in self._records]) ** 3
        scales = (T, rho, GAS_CONSTANT * T * rho)
        return Scales(*(each.item() if each.size == 1 else each for each in scales))

    def pair_energy(self, r: ArrayLike, i: int | str = 0, k: int | str | None = None) -> Values:
        """The central potential over Boltzmann's constant, in K; infinite inside the core.

        Parameters
        ----------
        r : float or array
            The distance in Å.
        i, k : int or str
            The two components; `k` is `i` by default.
        """
        distances = as_floats(r, "r")
        if not np.all(np.isfinite(distances) & (distances >= 0.0)):
            raise InputError("r must be finite and not negative")
        pair = position(self.components, i), position(self.components, i if k is None else k)
        energies = engine.pair_energies(self._system(), *pair, distances).reshape(distances.shape)
        return energies if distances.ndim else float(energies)

    def energy(
        self, configuration: Configuration, *, cutoff: float | None = None, tail: bool = True
    ) -> float:
        """The total energy of the central potential over Boltzmann's constant, in K.

        `cutoff` is in Å, half the box by default. Overlapping cores are an error.
        """
        return self._sums(configuration, cutoff, tail)[0]

    def virial(
        self, configuration: Configuration, *, cutoff: float | None = None, tail: bool = True
    ) -> float:
        """Minus the sum of r u'(r), in K, without the steps of u. Arguments are as for `energy`."""
        return self._sums(configuration, cutoff, tail)[1]

    def __repr__(self) -> str:
        shown = [{key: each[key] for key in ("name", *self._keys)} for each in self._records]
        kij = f", kij={self._kij}" if np.any(self._kij) else ""
        return f"{type(self).__name__}({shown}{kij})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Potential) and self._document() == other._document()

    def __hash__(self) -> int:
        return hash(repr(self))

    def _sums(self, configuration: Configuration, cutoff: float | None, tail: bool) -> list[float]:
        if not isinstance(configuration, Configuration):
            raise InputError(f"expected a Configuration, not {configuration!r:.60}")
        system = self._system(1.0, checked_cutoff(cutoff), checked_flag(tail, "tail"))
        return engine.energy_and_virial(system, configuration._entries(len(self._records)))

    def _completed(self, record: Record) -> Record:
        return record

    def _record(self, component: object, index: int) -> Record:
        if not isinstance(component, Mapping):
            raise InputError(
                f"give a component of {type(self).__name__} as a dict with "
                f"{', '.join(self._keys)}; not as {component!r:.60}"
            )
        record = {"name": f"component {index + 1}"} | {
            key: value for key, value in component.items() if value is not None
        }
        name = record["name"]
        for key, value in record.items():
            if key not in self._keys + _DESCRIPTIVE:
                raise unknown(f"{self.name} parameter", key, self._keys + _DESCRIPTIVE)
            if key in _LIMITS:
                record[key] = bounded(value, f"{key} of {name!r:.60}", *_LIMITS[key])
            elif not (isinstance(value, str) and value.isprintable()):
                raise InputError(f"the {key} of a component must be text, not {value!r:.60}")
        if known := _fluids.canonical_name(name):
            fluid = _fluids.fluid(known)
            record = {"formula": fluid.formula, "molar_mass": fluid.molar_mass} | record
        record = self._completed(record)
        if missing := [key for key in self._keys if key not in record]:
            raise InputError(f"{name!r:.60} lacks the {self.name} parameter {missing[0]!r}")
        return record

    def _shape(self, one: Record, other: Record) -> float:
        key = self._keys[2:3]
        return 0.5 * float(one[key[0]] + other[key[0]]) if key else 0.0

    def _bond(self, one: Record, other: Record) -> tuple[float, float, float]:
        """The energy of a bond, and how far apart its sites and its centres can be."""
        return 0.0, 0.0, 0.0

    def _diameters(self) -> list[float]:
        """Roughly those of hard spheres that fill as much space."""
        return [record["sigma"] for record in self._records]

    def _system(self, T: float = 1.0, cutoff: float | None = None, tail: bool = True) -> Record:
        pairs = []
        for (i, one), (k, other) in itertools.product(enumerate(self._records), repeat=2):
            diameter = 0.5 * (one[self._keys[0]] + other[self._keys[0]])
            depth = math.sqrt(one.get("epsilon_k", 0.0) * other.get("epsilon_k", 0.0))
            central = diameter, depth * (1.0 - self._kij[i][k]), self._shape(one, other)
            pairs.append((*central, *self._bond(one, other)))
        return {
            "form": self._form,
            "names": self.components,
            "site_distances": [record.get("site_distance", 0.0) for record in self._records],
            "pairs": pairs,
            "T": T,
            "cutoff": cutoff or 0.0,
            "tail": tail,
        }

    def _document(self) -> Record:
        return {"name": self.name, "components": self.parameters, "kij": copy.deepcopy(self._kij)}


class HardSphere(Potential):
    """Hard spheres of diameter ``sigma`` (Å)."""

    __slots__ = ()
    name, _form, _keys = "hard-sphere", 0, ("sigma",)
    _ends = True


class SquareWell(Potential):
    """A core of diameter ``sigma`` (Å) in a well of depth ``epsilon_k`` (K).

    The well ends at ``well_range`` times sigma; for unlike pairs, at the mean of the two ends.
    """

    __slots__ = ()
    name, _form, _ends = "square-well", 1, True
    _keys: ClassVar[tuple[str, ...]] = ("sigma", "epsilon_k", "well_range")

    def _shape(self, one: Record, other: Record) -> float:
        ends = one["well_range"] * one["sigma"] + other["well_range"] * other["sigma"]
        return float(ends / (one["sigma"] + other["sigma"]))


class AssociatingSquareWell(SquareWell):
    """A square well with two donors and two acceptors at the corners of a tetrahedron.

    The sites lie at ``site_distance`` (Å; sigma/4 by default) from the centre. A donor and an
    acceptor within ``site_range`` (Å) may form a bond of weight exp(``epsilon_k_ab``/T) - 1. As
    Wertheim's theory assumes, there is at most one bond per site and per pair of particles.
    A component without ``epsilon_k_ab`` has no sites.
    """

    __slots__ = ()
    name = "associating-square-well"
    _keys = (*SquareWell._keys, "epsilon_k_ab", "site_range", "site_distance")

    def _completed(self, record: Record) -> Record:
        if "sigma" not in record:
            return record
        sigma, name = record["sigma"], record["name"]
        if not record.get("epsilon_k_ab"):
            record = {"epsilon_k_ab": 0.0, "site_range": 0.0} | record
        record = {"site_distance": 0.25 * sigma} | record
        distance = bounded(record["site_distance"], f"site_distance of {name!r}", 0, sigma / 2, "Å")
        if record["epsilon_k_ab"] and "site_range" in record:  # sites must reach beyond the core
            least = 1.0001 * sigma - 2.0 * distance
            bounded(record["site_range"], f"site_range of {name!r}", least, sigma, "Å")
        return record

    def _bond(self, one: Record, other: Record) -> tuple[float, float, float]:
        energy = math.sqrt(one["epsilon_k_ab"] * other["epsilon_k_ab"])
        if energy == 0.0:
            return 0.0, 0.0, 0.0
        span = 0.5 * (one["site_range"] + other["site_range"])
        return energy, span, span + one["site_distance"] + other["site_distance"]


class Yukawa(Potential):
    """A core of diameter ``sigma`` (Å) with the tail -epsilon exp(-z (r/sigma - 1)) sigma/r.

    The parameters are ``sigma``, ``epsilon_k`` (K) and ``inverse_range``, which is z.
    """

    __slots__ = ()
    name, _form, _keys = "yukawa", 2, ("sigma", "epsilon_k", "inverse_range")


class LennardJones(Potential):
    """The 12-6 potential with ``sigma`` (Å) and ``epsilon_k`` (K)."""

    __slots__ = ()
    name, _form, _keys = "lennard-jones", 3, ("sigma", "epsilon_k")
    _hard = False


class Exp6(Potential):
    """The exp-6 potential with ``r_min`` (Å), ``epsilon_k`` (K) and ``alpha``.

    It is infinite inside its inner maximum. Ammonia, hydrogen, nitrogen and helium may be given
    by name, with the parameters of de Souza and Deiters (1999) or another `parameter_set` of
    `orthobar.Exp6`.
    """

    __slots__ = ()
    name, _form, _keys = "exp6", 4, ("r_min", "epsilon_k", "alpha")
    _hard = False

    def __init__(
        self, components: Components, *, kij: Any = None, parameter_set: str | None = None
    ) -> None:
        records = [
            self._bundled(each, parameter_set) if isinstance(each, str) else each
            for each in _as_list(components)
        ]
        super().__init__(records, kij=kij)

    def _bundled(self, name: str, parameter_set: str | None) -> Record:
        records = _fluids.read_bundled("exp6")["sets"]
        fluid = _fluids.canonical_name(name)
        sets = {each["parameter_set"]: each for each in records if each["name"] == fluid}
        if not sets:
            raise unknown("exp6 fluid", name, [each["name"] for each in records])
        chosen = next(iter(sets)) if parameter_set is None else str(parameter_set)
        if chosen not in sets:
            raise unknown(f"parameter set of {fluid}", chosen, sets)
        return {key: sets[chosen].get(key) for key in self._keys + _DESCRIPTIVE}

    def _diameters(self) -> list[float]:
        return [0.88 * record["r_min"] for record in self._records]


_KINDS = {
    kind.name: kind
    for kind in (HardSphere, SquareWell, AssociatingSquareWell, Yukawa, LennardJones, Exp6)
}


def from_document(document: Record) -> Potential:
    for name, kind in _KINDS.items():
        if _fluids.fold(str(document["name"])) in (_fluids.fold(name), kind.__name__.casefold()):
            return kind(document["components"], kij=document["kij"])
    raise unknown("potential", document["name"], _KINDS)


def _as_list(components: object) -> list[Any]:
    given = components.tolist() if isinstance(components, np.ndarray) else components
    return list(given) if isinstance(given, list | tuple) else [given]


def _kij_matrix(kij: Any, names: tuple[str, ...]) -> list[list[float]]:
    size = len(names)
    matrix = np.zeros((size, size))
    if isinstance(kij, Mapping):
        for pair, value in kij.items():
            if not isinstance(pair, tuple) or len(pair) != 2:
                raise InputError(f"the keys of kij must be pairs of components, not {pair!r:.60}")
            i, k = (position(names, each) for each in pair)
            number = bounded(value, f"kij of {pair!r}", -10.0, 1.0)
            if matrix[i, k] not in (0.0, number):
                raise InputError(f"kij gives two values for {names[i]!r} with {names[k]!r}")
            matrix[i, k] = matrix[k, i] = number
    elif kij is not None:
        given = as_floats(kij, "kij")
        matrix = given * (1.0 - np.eye(2)) if given.ndim == 0 and size == 2 else given
    if matrix.shape != (size, size) or not np.array_equal(matrix, matrix.T):
        raise InputError(f"kij must be a dict of pairs or a symmetric {size} by {size} matrix")
    if matrix.diagonal().any() or not np.all((matrix >= -10.0) & (matrix <= 1.0)):
        raise InputError("kij must be zero for like pairs, and from -10 to 1 for the others")
    rows: list[list[float]] = matrix.tolist()
    return rows
