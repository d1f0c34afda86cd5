"""The columns of a table of measurements, as checked values of the fluids that were asked for."""

import re
from collections.abc import Collection
from typing import Any

import numpy as np

from orthobar._arrays import Floats
from orthobar._errors import InputError, unknown
from orthobar._library.fluids import canonical_name, identity
from orthobar._reading import compositions, phases
from orthobar._reading.table import Column, Table
from orthobar._series import SIGNED


class Quantities:
    """Reads columns in SI units, and keeps track of those that it has used.

    `wanted` has the properties that the caller will keep. A fault in another column is only noted.
    """

    def __init__(
        self, table: Table, fluids: tuple[str, ...], masses: Floats | None, wanted: Collection[str]
    ) -> None:
        self.table, self.wanted = table, wanted
        self.used: set[Column] = set()
        #: The rows that count.
        self.rows = np.ones(len(table), bool)
        self.fluids = fluids or compositions.named_components(table)
        self._choose_fluid()
        self._leave_out_unstable()
        self._check_vapor_enthalpy()
        phases.overrule_headings(table)
        self.masses = compositions.molar_masses(self.fluids) if masses is None else masses
        self.x, self.y = self.composition("x", "z"), None
        try:
            self.y = self.composition("y")
        except InputError as error:
            self._excuse(error, self.x is None or "y" in wanted)
        #: The composition to which a property of one phase belongs.
        self.mixture = self.y if self.x is None else self.x
        if self.mixture is None and len(self.fluids) > 1:
            raise self.error("a mixture needs a column such as x_" + self.fluids[0])

    def error(self, cause: str) -> InputError:
        return self.table.source.error(cause, self.table.header_line)

    def has(self, *kinds: str, phase: str | None = None) -> bool:
        return any(
            each.heading.kind in (*kinds, *(["volume"] if "rho" in kinds else []))
            and phase in (None, each.heading.phase)
            for each in self.table.columns
        )

    def of(self, side: str) -> Floats | None:
        """The composition of the liquid or of the vapour."""
        return self.y if side == "vapor" and self.y is not None else self.mixture

    def composition(self, *kinds: str, number: int = 0) -> Floats | None:
        columns = compositions.columns_of(self.table, *kinds, number=number)
        if not columns:
            return None
        if len(self.fluids) == 1:
            raise self.table.error("a composition, but only one fluid is named", columns[0])
        self.used.update(columns)
        return compositions.read(self.table, columns, self.fluids, self.masses)

    def read(self, key: str, positive: bool = True) -> Floats | None:
        """A column in SI units, NaN in the rows that do not count. A volume serves as a density."""
        inverted = (
            not self.table.find_all(key) and key.partition("_")[0] == "rho" and key != "rho_c"
        )
        key = key.replace("rho", "volume") if inverted else key
        self.used.update(columns := self.table.find_all(key))
        if not columns:
            return None
        heading = columns[0].heading
        is_of_flash = heading.number and self.mixture is not None
        x = self.composition("x", number=heading.number) if is_of_flash else self.of(heading.phase)
        values = self.table.quantity(key, compositions.mean_molar_mass(self.masses, x))
        assert values is not None
        values = np.where(self.rows, values, np.nan)
        if positive and key not in SIGNED:
            self.table.require(~(values <= 0), columns[0], "the value must be positive in SI units")
        if missing := int(np.isnan(values[self.rows]).sum()):
            self.table.notes.append(f"{columns[0].label} has no value in {missing} rows")
        return 1 / values if inverted else values

    def measured(self, key: str, *serves: str, positive: bool = True) -> Floats | None:
        """The same, of a column that gives the property `key`, or else the properties `serves`."""
        try:
            return self.read(key, positive)
        except InputError as error:
            self._excuse(error, any(each in self.wanted for each in serves or [key]))
            return None

    def needed(self, key: str, values: Floats) -> Floats:
        good = values >= 0 if key == "weight" else ~np.isnan(values)
        column = self.table.find_all(key)[0]
        self.table.require(good | ~self.rows, column, f"every row needs its {key}")
        return values

    def phases(self, key: str = "phase") -> Any:
        """For each row "liquid", "vapor" or ""."""
        if not (column := self.table.find(key)):
            return np.full(len(self.table), "")
        self.used.add(column)
        sides = phases.stated(self.table, column)
        good = (sides != "unknown") | ~self.rows
        self.table.require(good, column, "the phase must be liquid, vapor or supercritical")
        return sides

    def says(self, key: str, word: str, other: str) -> Any:
        """Which rows have `word`, in a column that has only that and `other`."""
        for column in self.table.find_all(key)[:1]:
            words, codes = self.table.words(column)
            if {each.casefold() for each in words} <= {word, other}:
                self.used.add(column)
                return np.array([each.casefold() == word for each in words])[codes]
        return np.zeros(len(self.table), bool)

    def _excuse(self, error: InputError, is_wanted: bool) -> None:
        if is_wanted:
            raise error
        cause = str(error).removeprefix(self.table.source.name + ", ")
        self.table.notes.append(f"not asked for, and not readable: {cause}")

    def _fluid_column(self) -> Column | None:
        """A column "name" is one of fluids only if it has a fluid that we know or were told of."""
        known = set(map(identity, self.fluids))
        named = (
            column
            for column in self.table.find_all("name")
            if any(canonical_name(n) or identity(n) in known for n in self.table.words(column)[0])
        )
        return self.table.find("fluid") or next(named, None)

    def _choose_fluid(self) -> None:
        """In a table of several fluids, keeps the rows of the one asked for."""
        if len(self.fluids) > 1 or not (column := self._fluid_column()):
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

    def _leave_out_unstable(self) -> None:
        if (unstable := self.says("stable", "false", "true")).any():
            self.rows &= ~unstable
            self.table.notes.append(f"{unstable.sum()} rows that are not stable are left out")

    def _check_vapor_enthalpy(self) -> None:
        if self.has("h", phase="liquid") and not self.has("h", phase="vapor"):
            for column in self.table.find_all("enthalpy_of_vaporization"):
                if re.match(r"(?i)h[\s_(]*vap", column.text):
                    cause = "the vapour's enthalpy, or that of vaporisation? Write h_vapor or ΔHvap"
                    self.used.add(column)
                    self.table.columns.remove(column)
                    error = self.table.error(cause, column)
                    self._excuse(error, "enthalpy_of_vaporization" in self.wanted)
