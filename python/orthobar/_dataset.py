"""Measurements, to fit a model to or to judge it by."""

import dataclasses
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from orthobar import _fluids
from orthobar._arrays import Floats, Phase, as_floats, as_number
from orthobar._errors import InputError, unknown

Given: TypeAlias = ArrayLike | None
FluidNames: TypeAlias = str | Sequence[str] | None

#: Every property that a data set can hold, with its unit.
UNITS = {
    "p": "Pa",
    "rho_liquid": "mol/m3",
    "rho_vapor": "mol/m3",
    "enthalpy_of_vaporization": "J/mol",
    "cp_liquid": "J/(mol K)",
    "cp_vapor": "J/(mol K)",
    "cv_liquid": "J/(mol K)",
    "cv_vapor": "J/(mol K)",
    "speed_of_sound_liquid": "m/s",
    "speed_of_sound_vapor": "m/s",
    "rho": "mol/m3",
    "cp": "J/(mol K)",
    "cv": "J/(mol K)",
    "speed_of_sound": "m/s",
    "B": "m3/mol",
    "C": "m6/mol2",
    "Tc": "K",
    "pc": "Pa",
    "rho_c": "mol/m3",
    "x": "",
    "y": "",
}
SATURATED = tuple(UNITS)[:10]
#: The composition of an incipient phase.
FRACTIONS = ("x", "y")
SIGNED = ("B", "C")


@dataclasses.dataclass(frozen=True, eq=False)
class Series:
    """Values of one property with their states, a row for each. What does not apply is None.

    `kind` is "saturation", "single-phase", "virial", "critical", "bubble" or "dew". `fluids` names
    the columns of `x`: it is empty if they are those of the model, and "" is the other of a binary.
    """

    kind: str
    property: str
    values: Floats
    weights: Floats
    fluids: tuple[str, ...] = ()
    T: Floats | None = None
    p: Floats | None = None
    x: Floats | None = None
    phase: Phase | None = None

    def __len__(self) -> int:
        return len(self.values)

    def where(self, keep: Any) -> "Series":
        """The rows that a mask or a slice selects."""
        arrays = {key: each for key, each in vars(self).items() if isinstance(each, np.ndarray)}
        chosen: dict[str, Any] = {key: each[keep] for key, each in arrays.items()}
        for each in chosen.values():
            each.flags.writeable = False
        return dataclasses.replace(self, **chosen)


class Dataset:
    """Measurements in SI molar units. Make one by `read_data` or a class method; join by ``+``.

    In every class method the arguments broadcast, NaN stands for a value that was not measured,
    `weight` multiplies the residuals of each row, and `fluid` names the fluid, or the components in
    the order of the composition. A composition has the components on its last axis; for a binary,
    the mole fractions of the first are enough.

    Attributes
    ----------
    series : tuple
        Each has ``kind``, ``property``, ``values``, ``weights``, and ``T``, ``p`` and ``x`` as
        they apply. ``data["p"]`` is the series of that property, if there is just one.
    sources : tuple of str
        The files that were read.
    notes : tuple of str
        What those files hold that is not in the data set.
    """

    __slots__ = ("notes", "series", "sources")

    def __init__(
        self, series: Iterable[Series] = (), sources: Iterable[str] = (), notes: Iterable[str] = ()
    ) -> None:
        self.series = tuple(each for each in series if len(each))
        self.sources = tuple(dict.fromkeys(sources))
        self.notes = tuple(dict.fromkeys(notes))

    @classmethod
    def saturation(
        cls,
        T: ArrayLike,
        p: Given = None,
        rho_liquid: Given = None,
        rho_vapor: Given = None,
        enthalpy_of_vaporization: Given = None,
        *,
        weight: ArrayLike = 1.0,
        fluid: str | None = None,
        **more: Given,
    ) -> "Dataset":
        """A pure fluid at saturation.

        Parameters
        ----------
        T : array
            K.
        p, rho_liquid, rho_vapor, enthalpy_of_vaporization : array, optional
            Pa, mol/m³, mol/m³ and J/mol.
        **more : array
            ``cp_liquid``, ``cv_liquid`` (J/(mol K)) and ``speed_of_sound_liquid`` (m/s), and the
            same with ``_vapor``.
        weight, fluid
            See `Dataset`.

        Returns
        -------
        Dataset
        """
        for name in more.keys() - SATURATED:
            raise unknown("property at saturation", name, SATURATED)
        values = dict(zip(SATURATED, (p, rho_liquid, rho_vapor, enthalpy_of_vaporization)))  # noqa: B905
        return cls(_series("saturation", {"T": T}, values | more, weight, fluid))

    @classmethod
    def single_phase(
        cls,
        T: ArrayLike,
        p: ArrayLike,
        rho: Given = None,
        *,
        cp: Given = None,
        cv: Given = None,
        speed_of_sound: Given = None,
        x: Given = None,
        phase: Phase | None = None,
        weight: ArrayLike = 1.0,
        fluid: FluidNames = None,
    ) -> "Dataset":
        """One homogeneous phase.

        Parameters
        ----------
        T, p : array
            K and Pa.
        rho, cp, cv, speed_of_sound : array, optional
            mol/m³, J/(mol K), J/(mol K) and m/s.
        x : array, optional
            The mole fractions of a mixture.
        phase : {"liquid", "vapor", "stable"}, optional
            The model's branch to compare with. By default a density is compared with the nearer
            branch, and the other properties with the stable one.
        weight, fluid
            See `Dataset`.

        Returns
        -------
        Dataset
        """
        if phase not in (None, "stable", "liquid", "vapor"):
            raise unknown("phase", phase, ("stable", "liquid", "vapor"))
        values = {"rho": rho, "cp": cp, "cv": cv, "speed_of_sound": speed_of_sound}
        series = _series("single-phase", {"T": T, "p": p, "x": x}, values, weight, fluid)
        return cls(dataclasses.replace(each, phase=phase) for each in series)

    @classmethod
    def virial(
        cls,
        T: ArrayLike,
        B: Given = None,
        C: Given = None,
        *,
        x: Given = None,
        weight: ArrayLike = 1.0,
        fluid: FluidNames = None,
    ) -> "Dataset":
        """Virial coefficients.

        Parameters
        ----------
        T : array
            K.
        B, C : array, optional
            The second, in m³/mol, and the third, in m⁶/mol².
        x : array, optional
            The mole fractions of a mixture.
        weight, fluid
            See `Dataset`.

        Returns
        -------
        Dataset
        """
        return cls(_series("virial", {"T": T, "x": x}, {"B": B, "C": C}, weight, fluid))

    @classmethod
    def critical_point(
        cls,
        T: Given = None,
        p: Given = None,
        rho: Given = None,
        *,
        weight: ArrayLike = 1.0,
        fluid: str | None = None,
    ) -> "Dataset":
        """The critical point of a pure fluid, as the properties "Tc", "pc" and "rho_c".

        Parameters
        ----------
        T, p, rho : float, optional
            K, Pa and mol/m³.
        weight, fluid
            See `Dataset`.

        Returns
        -------
        Dataset
        """
        return cls(_series("critical", {}, {"Tc": T, "pc": p, "rho_c": rho}, weight, fluid))

    @classmethod
    def bubble(
        cls,
        T: ArrayLike,
        x: ArrayLike,
        p: Given = None,
        y: Given = None,
        *,
        weight: ArrayLike = 1.0,
        fluid: FluidNames = None,
    ) -> "Dataset":
        """Liquids that begin to boil.

        Parameters
        ----------
        T : array
            K.
        x : array
            The mole fractions of the liquid.
        p, y : array, optional
            The measured pressure, in Pa, and mole fractions of the vapour.
        weight, fluid
            See `Dataset`.

        Returns
        -------
        Dataset
        """
        return cls(_series("bubble", {"T": T, "x": x}, {"p": p, "y": y}, weight, fluid))

    @classmethod
    def dew(
        cls,
        T: ArrayLike,
        y: ArrayLike,
        p: Given = None,
        x: Given = None,
        *,
        weight: ArrayLike = 1.0,
        fluid: FluidNames = None,
    ) -> "Dataset":
        """Vapours that begin to condense.

        Parameters
        ----------
        T : array
            K.
        y : array
            The mole fractions of the vapour.
        p, x : array, optional
            The measured pressure, in Pa, and mole fractions of the liquid.
        weight, fluid
            See `Dataset`.

        Returns
        -------
        Dataset
        """
        return cls(_series("dew", {"T": T, "x": y}, {"p": p, "x": x}, weight, fluid))

    @property
    def counts(self) -> dict[str, int]:
        """The number of values of each property."""
        counts: dict[str, int] = {}
        for each in self.series:
            counts[each.property] = counts.get(each.property, 0) + len(each)
        return counts

    @property
    def fluids(self) -> tuple[str, ...]:
        """The fluids that the data name."""
        return tuple(dict.fromkeys(name for each in self.series for name in each.fluids if name))

    def select(
        self, *properties: str, T_min: float | None = None, T_max: float | None = None
    ) -> "Dataset":
        """A part of the data.

        Parameters
        ----------
        *properties : str
            Those to keep; by default all.
        T_min, T_max : float, optional
            The range to keep, in K. A critical point stays whatever they are.

        Returns
        -------
        Dataset
        """
        for name in properties:
            if name not in self.counts:
                raise unknown("property of these data", name, self.counts)
        low = 0.0 if T_min is None else as_number(T_min, "T_min")
        high = np.inf if T_max is None else as_number(T_max, "T_max")
        series = (
            each if each.T is None else each.where((low <= each.T) & (high >= each.T))
            for each in self.series
            if not properties or each.property in properties
        )
        return Dataset(series, self.sources, self.notes)

    def __getitem__(self, name: str) -> Series:
        found = self.select(name).series
        if len(found) > 1:
            raise InputError(f"{name!r} is in {len(found)} series: see select({name!r}).series")
        return found[0]

    __iter__ = None

    def __add__(self, other: "Dataset") -> "Dataset":
        if not isinstance(other, Dataset):
            return NotImplemented
        return Dataset(
            self.series + other.series, self.sources + other.sources, self.notes + other.notes
        )

    def __len__(self) -> int:
        return sum(map(len, self.series))

    def __repr__(self) -> str:
        of = f" of {' + '.join(self.fluids)}" if self.fluids else ""
        lines = [f"Dataset{of} with {len(self)} values"]
        for each in self.series:
            span = "" if each.T is None else f", {each.T.min():g} to {each.T.max():g} K"
            lines.append(f"  {each.kind} {each.property}: {len(each)}{span}")
        return "\n".join([*lines, *(f"  note: {note}" for note in self.notes)])


def fluid_names(fluid: FluidNames) -> tuple[str, ...]:
    """The names of the fluids, bundled ones in their usual spelling."""
    names = () if fluid is None else (fluid,) if isinstance(fluid, str) else fluid
    if not isinstance(names, list | tuple) or not all(isinstance(each, str) for each in names):
        raise InputError(f"fluid must be a name or a list of names, not {fluid!r:.60}")
    return tuple(_fluids.canonical_name(name) or name for name in names)


def _require(good: Any, values: Floats, name: str, requirement: str) -> None:
    if not good.all():
        index = int(np.argmin(good))
        raise InputError(f"{name} must be {requirement}, not {values[index]} (at index {index})")


def _fractions(value: ArrayLike, name: str, rows: int, components: int) -> Floats:
    """A composition with its last axis, which a binary's may have come without."""
    x = as_floats(value, name)
    whole = x.ndim > 1 or (x.ndim == 1 and x.size > 1 and abs(x.sum() - 1) < 1e-9)
    if x.ndim == 1 and whole and x.size == rows:
        if components == 2 and rows > 2:
            whole = False
        elif components in (0, 2):
            raise InputError(
                f"{name} could be one composition or {rows} mole fractions: give it a row per point"
            )
    return x if whole else np.stack([x, 1 - x], axis=-1)


def _series(
    kind: str,
    state: Mapping[str, Given],
    measured: Mapping[str, Given],
    weight: ArrayLike,
    fluid: FluidNames,
) -> list[Series]:
    """A checked series for each measured property, without the rows where it is NaN."""
    fluids = fluid_names(fluid)
    given = {("state", key): each for key, each in state.items() if each is not None}
    given |= {("value", key): each for key, each in measured.items() if each is not None}
    if not any(role == "value" for role, _ in given):
        raise InputError(f"give at least one of {', '.join(measured)}")
    given["state", "weights"] = weight
    arrays = {k: as_floats(each, k[1])[..., None] for k, each in given.items() if k[1] not in "xy"}
    rows = max(each.size for each in arrays.values())
    for key in given.keys() - arrays.keys():
        arrays[key] = _fractions(given[key], key[1], rows, len(fluids))
    try:
        shape = np.broadcast_shapes(*(each.shape[:-1] for each in arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{key} {each.shape[:-1]}" for (_, key), each in arrays.items())
        raise InputError(f"these shapes do not broadcast: {shapes}") from None
    widths = {arrays[key].shape[-1] for key in arrays if key[1] in FRACTIONS} or {1}
    if len(widths | {len(fluids)} - {0}) > 1 or 0 in widths:
        raise InputError("the compositions and the fluids differ in their number of components")

    def flat(key: tuple[str, str]) -> Floats:
        width = arrays[key].shape[-1]
        table = np.broadcast_to(arrays[key], (*shape, width)).reshape(-1, width)
        return table if key[1] in FRACTIONS else table[:, 0]

    found = []
    for name in (key for role, key in given if role == "value"):
        values = flat(("value", name))
        absent = np.isnan(values).all(axis=-1) if name in FRACTIONS else np.isnan(values)
        columns: dict[str, Any] = {
            key: _checked(flat((role, key)), key, absent) for role, key in given if role == "state"
        }
        series = Series(kind, name, _checked(values, name, absent), fluids=fluids, **columns)
        found.append(series.where(~absent))
    return found


def _checked(values: Floats, name: str, absent: Any) -> Floats:
    if name in FRACTIONS:
        total = values.sum(axis=-1)
        good = (values >= 0).all(axis=-1) & (total > 0) & np.isfinite(total)
        _require(good | absent, values, "mole fractions", "between 0 and 1")
        return values / np.where(good, total, 1.0)[:, None]
    if name in SIGNED:
        _require(np.isfinite(values) | absent, values, name, "finite")
    elif name == "weights":
        _require(np.isfinite(values) & (values >= 0) | absent, values, "weight", "zero or more")
    else:
        _require(np.isfinite(values) & (values > 0) | absent, values, name, "positive and finite")
    return values
