"""What a table measures, judged by its columns."""

from typing import Any

import numpy as np

from orthobar._arrays import Floats
from orthobar._dataset import Dataset
from orthobar._errors import InputError, unknown
from orthobar._library.fluids import identity
from orthobar._reading import compositions
from orthobar._reading.table import PHASES, Column, Table
from orthobar._series import SATURATED, SIGNED

KINDS = ("saturation", "single-phase", "bubble", "dew")
_OF_A_PHASE = ("rho", "cp", "cv", "speed_of_sound")
_SIDES = ("liquid", "vapor")


class Measurements:
    """Reads a table into a data set, and keeps track of the columns that it has used."""

    def __init__(self, table: Table, fluids: tuple[str, ...], masses: Floats | None) -> None:
        self.table = table
        self.used: set[Column] = set()
        self.rows = np.ones(len(table), bool)
        self.fluids = fluids or compositions.named_components(table)
        self._choose_fluid()
        self.masses = compositions.molar_masses(self.fluids) if masses is None else masses
        self.x, self.y = self._composition("x", "z"), self._composition("y")
        if self.x is None and self.y is None and len(self.fluids) > 1:
            raise self._error("a mixture needs a column such as x_" + self.fluids[0])
        weight = self._read("weight", positive=False)
        self.weight = np.ones(len(table)) if weight is None else self._needed("weight", weight)

    def dataset(self, kind: str | None) -> Dataset:
        if kind is not None and kind not in KINDS:
            raise unknown("kind of data", kind, KINDS)
        common: dict[str, Any] = {"weight": self.weight, "fluid": self.fluids or None}
        data = Dataset()
        critical = [self._read(key) for key in ("Tc", "pc", "rho_c")]
        if any(each is not None for each in critical):
            data += Dataset.critical_point(*critical, **common)
        if (T := self._read("T")) is None:
            if not data:
                raise self._error("no column of temperatures, such as 'T (K)'")
            return data
        T = self._needed("T", T)
        virial = [self._read(key) for key in SIGNED]
        if any(each is not None for each in virial):
            data += Dataset.virial(T, *virial, x=self.y if self.x is None else self.x, **common)

        p = self._read("p")
        if p is None and data and not self._has(*_OF_A_PHASE):
            return data
        kind = kind or self._kind(T, p)
        if kind == "single-phase":
            return data + self._single_phase(T, p, common)
        if (kind == "saturation") != (self.x is None and self.y is None):
            raise self._error(f"the columns of composition do not suit {kind} data")
        if kind == "saturation":
            return data + self._saturation(T, p, common)
        given, other = (self.x, self.y) if kind == "bubble" else (self.y, self.x)
        if given is None or (p is None and other is None):
            raise self._error(f"{kind} points need T, p and {'x' if kind == 'bubble' else 'y'}")
        # A row without that composition is a point of the other kind.
        swapped = np.isnan(given[:, 0]) & self.rows
        column = compositions.columns_of(self.table, *("xz" if kind == "bubble" else "y"))[0]
        stand_in = other is not None and p is not None and ~np.isnan(other[:, 0])
        self.table.require(~swapped | stand_in, column, "a point needs its composition")
        make = (Dataset.bubble, Dataset.dew)[:: 1 if kind == "bubble" else -1]
        data += make[0](T, given, _only(~swapped, p), _only(~swapped, other), **common)
        if other is not None and swapped.any():
            data += make[1](T, other, _only(swapped, p), **common)
        return data

    def _error(self, cause: str) -> InputError:
        return self.table.source.error(cause, self.table.header_line)

    def _has(self, *kinds: str, phase: str | None = None) -> bool:
        return any(
            each.heading.kind in (*kinds, *(["volume"] if "rho" in kinds else []))
            and phase in (None, each.heading.phase)
            for each in self.table.columns
        )

    def _choose_fluid(self) -> None:
        """In a table of several fluids, keeps the rows of the one asked for."""
        if not (column := self.table.find("fluid")) or len(self.fluids) > 1:
            return
        self.used.add(column)
        names, codes = self.table.words(column)
        if not self.fluids and len(names) > 1:
            raise self.table.error(f"choose a fluid from {', '.join(names):.200}", column)
        self.fluids = self.fluids or (names[0],)
        self.table.require(np.array(list(map(bool, names)))[codes], column, "a row needs its fluid")
        self.rows = np.array([identity(name) == identity(self.fluids[0]) for name in names])[codes]
        if not self.rows.any():
            raise self.table.error(unknown("fluid", self.fluids[0], names[:50]), column)
        if others := int((~self.rows).sum()):
            self.table.notes.append(f"{others} rows are of other fluids")

    def _composition(self, *kinds: str) -> Floats | None:
        columns = compositions.columns_of(self.table, *kinds)
        if not columns:
            return None
        if len(self.fluids) == 1:
            raise self.table.error("a composition, but only one fluid is named", columns[0])
        self.used.update(columns)
        return compositions.read(self.table, columns, self.fluids, self.masses)

    def _read(self, key: str, positive: bool = True) -> Floats | None:
        """A column in SI units, NaN in the rows that do not count. A volume serves as a density."""
        column = self.table.find(key)
        inverted = column is None and key.partition("_")[0] == "rho" and key != "rho_c"
        column = self.table.find(key.replace("rho", "volume")) if inverted else column
        if column is None:
            return None
        self.used.add(column)
        x = None if key in ("T", "p", "weight") else self.y if self.x is None else self.x
        mass = None if key in ("T", "p") else compositions.mean_molar_mass(self.masses, x)
        values = np.where(self.rows, self.table.values(column, mass), np.nan)
        if positive and key not in SIGNED:
            self.table.require(~(values <= 0), column, "the value must be positive in SI units")
        if missing := int(np.isnan(values[self.rows]).sum()):
            self.table.notes.append(f"{column.label} has no value in {missing} rows")
        return 1 / values if inverted else values

    def _needed(self, key: str, values: Floats) -> Floats:
        column = self.table.find(key)
        assert column is not None
        good = values >= 0 if key == "weight" else ~np.isnan(values)
        self.table.require(good | ~self.rows, column, f"every row needs its {key}")
        return values

    def _phases(self) -> Any:
        """For each row "liquid", "vapor" or ""."""
        if not (column := self.table.find("phase")):
            return np.full(len(self.table), "")
        self.used.add(column)
        words, codes = self.table.words(column)
        words = [word.casefold().removeprefix("saturated ") for word in words]
        fluid = [word in PHASES or word == "fluid" or "critical" in word for word in words]
        good = np.array(fluid)[codes] | ~self.rows
        self.table.require(good, column, "the phase must be liquid, vapor or supercritical")
        return np.array([PHASES.get(word, "") for word in words])[codes]

    def _kind(self, T: Floats, p: Floats | None) -> str:
        saturated = any(each.heading.saturated for each in self.table.columns)
        if self.x is not None or self.y is not None:
            both = self.x is not None and self.y is not None
            if self._has(*_OF_A_PHASE) and not both and not saturated:
                return "single-phase"
            return "dew" if self.x is None else "bubble"
        if saturated or p is None or self._has("enthalpy_of_vaporization"):
            return "saturation"
        if self._has(*_OF_A_PHASE, phase=""):
            # The long layout of the WebBook has a liquid and a vapour row for each state.
            liquid, vapor = ((T + 1j * p)[self._phases() == side] for side in _SIDES)
            paired = np.isin(liquid, vapor).sum() + np.isin(vapor, liquid).sum()
            return "saturation" if paired > max(2, 0.8 * self.rows.sum()) else "single-phase"
        if sum(self._has(*_OF_A_PHASE, phase=side) for side in _SIDES) == 1 and not _rises(T, p):
            raise self._error(
                "the pressure does not rise with T as a vapour pressure does: say whether the "
                "kind of data is 'saturation' or 'single-phase'"
            )
        return "saturation"

    def _single_phase(self, T: Floats, p: Floats | None, common: dict[str, Any]) -> Dataset:
        if p is None:
            raise self._error("no column of pressures, such as 'p (kPa)'")
        p, phases, data = self._needed("p", p), self._phases(), Dataset()
        x = self.y if self.x is None else self.x
        if x is not None:
            column = compositions.columns_of(self.table, *compositions.KINDS)[0]
            self.table.require(~np.isnan(x[:, 0]), column, "a point needs its composition")
        for key in _OF_A_PHASE:
            plain = self._read(key)
            side: Any
            for side in ("", *_SIDES):
                own = self._read(f"{key}_{side}") if side else None
                for values in (own, _only(phases == side, plain)):
                    if values is not None:
                        given: dict[str, Any] = {key: values, "x": x, "phase": side or None}
                        data += Dataset.single_phase(T, p, **given, **common)
        return data

    def _saturation(self, T: Floats, p: Floats | None, common: dict[str, Any]) -> Dataset:
        values = {key: self._read(key) for key in SATURATED if key.endswith(_SIDES)}
        enthalpies = None
        if self._has(*_OF_A_PHASE, phase=""):
            phases = self._phases()
            if (phases[self.rows] == "").any():
                raise self._error(
                    "which phase is measured? Add a column of pressures, or name the saturated "
                    "phase in the heading, as in 'rho_liquid (kg/m3)'"
                )
            for key in _OF_A_PHASE:
                if (plain := self._read(key)) is not None:
                    values |= {f"{key}_{side}": _only(phases == side, plain) for side in _SIDES}
            liquid, vapor = (np.flatnonzero((phases == side) & self.rows) for side in _SIDES)
            _, i, j = np.intersect1d(T[liquid], T[vapor], return_indices=True)
            liquid, vapor = liquid[i], vapor[j]
            if p is not None:  # a pair of rows states its pressure twice
                p[vapor[p[vapor] == p[liquid]]] = np.nan
            if (h := self._read("h", positive=False)) is not None:
                enthalpies = np.full(len(T), np.nan)
                enthalpies[liquid] = h[vapor] - h[liquid]
        elif all(self._has("h", phase=side) for side in _SIDES):
            h_liquid, h_vapor = (self._read(f"h_{side}", positive=False) for side in _SIDES)
            enthalpies = np.subtract(h_vapor, h_liquid)  # type: ignore[arg-type]

        key = "enthalpy_of_vaporization"
        stated = self._read(key, positive=False)
        if (enthalpies := enthalpies if stated is None else stated) is not None:
            column = self.table.find(key) or self.table.find("h") or self.table.find("h_vapor")
            assert column is not None
            self.table.require(~(enthalpies < 0), column, "vaporisation must take up heat")
            if (enthalpies == 0).any():
                self.table.notes.append("an enthalpy of vaporisation of zero is left out")
            values[key] = _only(enthalpies != 0, enthalpies)
        if p is None and all(each is None for each in values.values()):
            raise self._error("no column holds a property that can be fitted")
        ordered: dict[str, Any] = {key: values.get(key) for key in SATURATED[1:]}
        return Dataset.saturation(T, p, **ordered, **common)


def _only(rows: Any, values: Floats | None) -> Floats | None:
    return None if values is None else np.where(rows, values.T, np.nan).T


def _rises(T: Floats, p: Floats) -> bool:
    """Whether p is close to a function of T that climbs as steeply as vapour pressures do."""
    known = ~np.isnan(T + p)
    x, y = np.log(T[known]), np.log(p[known])
    if len(x) < 2:
        return True
    order = np.argsort(x, kind="stable")
    climb = y[order] - 3 * x[order]  # d ln p/d ln T is above 3.9 for every fluid
    return bool((np.maximum.accumulate(climb) - climb).max() < 0.15 and climb[-1] >= climb[0])
