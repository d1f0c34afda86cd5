"""ThermoML, the IUPAC format of the NIST archive (Frenkel et al. 2006)."""

import collections
import dataclasses
import math
import re
from collections.abc import Iterator
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, ParseError

import numpy as np

from orthobar._arrays import Floats
from orthobar._dataset import Dataset
from orthobar._errors import InputError, unknown, warn
from orthobar._library import fluids as _fluids
from orthobar._reading import compositions, numbers, units
from orthobar._reading.headings import KINDS
from orthobar._reading.sources import LARGEST_TREE_BYTES, Source
from orthobar._series import Series

#: The kind of column that each name stands for. Its unit follows the name, after a comma.
_NAMES = {
    "temperature": "T",
    "boiling temperature at pressure p": "T",
    "normal boiling temperature": "T",
    "pressure": "p",
    "vapor or sublimation pressure": "p",
    "mass density": "rho",
    "amount density": "rho",
    "molar volume": "volume",
    "specific volume": "volume",
    "molar enthalpy of vaporization or sublimation": "enthalpy_of_vaporization",
    "molar heat capacity at constant pressure": "cp",
    "heat capacity at constant pressure per unit mass": "cp",
    "molar heat capacity at constant volume": "cv",
    "heat capacity at constant volume per unit mass": "cv",
    "speed of sound": "speed_of_sound",
    "2nd virial coefficient": "B",
    "3rd virial coefficient": "C",
    "critical temperature": "Tc",
    "critical pressure": "pc",
    "critical density": "rho_c",
    "mole fraction": "fraction",
    "mass fraction": "fraction",
}
_PHASES = {"liquid": "liquid", "gas": "vapor", "fluid (supercritical or subcritical phases)": ""}
#: In g/mol, abridged as by IUPAC.
_ATOMIC_WEIGHTS = {
    "H": 1.008,
    "D": 2.0141,
    "C": 12.011,
    "N": 14.007,
    "O": 15.999,
    "F": 18.998,
    "Si": 28.085,
    "P": 30.974,
    "S": 32.06,
    "Cl": 35.45,
    "Br": 79.904,
    "I": 126.90,
}


class _Unusable(Exception):
    """Why a block or a property of it cannot be fitted."""


class _Compound(NamedTuple):
    names: list[str]
    molar_mass: float


class _Item(NamedTuple):
    """A variable, a constraint or a property of a block, with a value for each point."""

    name: str
    kind: str
    phase: str
    component: str
    values: Floats
    measured: bool


def _text(element: Element, *paths: str) -> str:
    return next(filter(None, ((element.findtext(path) or "").strip() for path in paths)), "")


def _compound_key(element: Element, within: str = ".") -> str:
    tags = ("RegNum/nOrgNum", "RegNum/nCASRNum", "nCompIndex")
    return _text(element, *(f"{within}/{tag}" for tag in tags))


def _parse(source: Source) -> Element:
    from defusedxml import DefusedXmlException, ElementTree

    if len(source.data) > LARGEST_TREE_BYTES:
        raise source.error(f"larger than the limit of {LARGEST_TREE_BYTES // 2**20} MiB for XML")
    declared = re.match(rb"\s*<\?xml[^>]{0,99}encoding=.([\w-]+)", source.data)
    if declared and not source.encoding and not declared[1].lower().startswith(b"utf"):
        source = dataclasses.replace(source, encoding=declared[1].decode())
    text = source.text()
    # Blank lines may not precede the declaration, but they count in a message.
    start = len(text) - len(text.lstrip())
    try:
        root = ElementTree.fromstring(text[start:])
    except DefusedXmlException:
        raise source.error("the XML declares entities, which are never expanded") from None
    except ParseError as error:
        line, column = error.position
        cause = f"not well-formed XML: {str(error).partition(':')[0]}"
        raise source.error(
            cause, line + text.count("\n", 0, start), f"column {column + 1}"
        ) from None
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag != "DataReport":
        raise source.error(f"not ThermoML: the root is <{root.tag:.40}>, not <DataReport>")
    return root


def _compound(element: Element) -> _Compound:
    tags = ("sCommonName", "sIUPACName", "sCASName")
    names = [each.text.strip() for tag in tags for each in element.findall(tag) if each.text]
    formula = _text(element, "sFormulaMolec")
    if cas := _text(element, "RegNum/nCASRNum"):
        names.append(f"{cas[:-3]}-{cas[-3:-1]}-{cas[-1]}")
    # A formula does not tell isomers apart, so it is a name only where there is no other.
    names = names or [formula or _compound_key(element)]
    if bundled := next(filter(None, map(_fluids.canonical_name, names)), None):
        return _Compound([bundled, *names], _fluids.fluid(bundled).molar_mass)
    atoms = re.findall(r"([A-Z][a-z]?|.)(\d{0,4})", formula)
    mass = sum(_ATOMIC_WEIGHTS.get(atom, math.nan) * int(count or 1) for atom, count in atoms)
    isotopic = "/i" in _text(element, "sStandardInChI") and "D" not in formula
    return _Compound(names, math.nan if isotopic or not mass else mass / 1e3)


def _choose(source: Source, compounds: dict[str, _Compound], fluids: tuple[str, ...]) -> list[str]:
    """The keys of the wanted compounds."""
    listed = [each.names[0] for each in compounds.values()]
    if not fluids and len(compounds) != 1:
        raise source.error(f"choose a fluid, or the fluids of a mixture, from {', '.join(listed)}")
    keys = []
    for fluid in fluids:
        wanted = _fluids.fold(fluid)
        found = [key for key, each in compounds.items() if wanted in map(_fluids.fold, each.names)]
        if len(found) != 1:
            cause = f"several compounds are named {fluid!r}"
            raise source.error(cause if found else unknown("compound", fluid, listed))
        keys += found
    return keys or list(compounds)


def _number(text: str) -> float:
    if not text:
        return math.nan
    if not numbers.PLAIN.fullmatch(text):
        raise InputError(f"cannot read {text!r:.60} as a number")
    return float(text)


def _items(block: Element) -> Iterator[_Item]:
    points = block.findall("NumValues")
    for role, short in (("Constraint", "Constraint"), ("Variable", "Var"), ("Property", "Prop")):
        tables: dict[str, Floats] = collections.defaultdict(lambda: np.full(len(points), np.nan))
        for row, point in enumerate(points):
            for entry in point.findall(f"{role}Value"):
                number = _text(entry, f"n{short}Number")
                tables[number][row] = _number(_text(entry, f"n{short}Value"))
        for element in block.findall(role):
            name = _text(element, f"{role}ID/{role}Type/*", ".//ePropName")
            values = tables[_text(element, f"n{short}Number")]
            if role == "Constraint":
                values = np.full(len(points), _number(_text(element, "nConstraintValue")))
            direct = _text(element, "ePresentation").casefold() in ("", "direct value, x")
            kind = _NAMES.get(name.casefold().partition(",")[0], "") if direct else ""
            phase = _text(element, f"{short}PhaseID/e{short}Phase").casefold()
            if element.find("Solvent") is not None or (phase and phase not in _PHASES):
                kind = ""
            component = _compound_key(element, f"{role}ID") or _compound_key(
                element, "Property-MethodID"
            )
            yield _Item(name, kind, _PHASES.get(phase, ""), component, values, role == "Property")


class _Block:
    """One PureOrMixtureData element whose components are the wanted ones."""

    def __init__(self, block: Element, keys: list[str], masses: Floats, fluids: list[str]) -> None:
        self.items = list(_items(block))
        self.keys, self.masses, self.fluids = keys, masses, fluids
        self.phases = {(each.text or "").strip().casefold() for each in block.iter("ePhase")}

    def read(self, item: _Item) -> Dataset:
        """The data of one property."""
        if not self.phases <= _PHASES.keys():
            raise _Unusable(f"with the phases {', '.join(sorted(self.phases))}")
        if not item.kind:
            raise _Unusable("not a property that can be fitted")
        if others := [each.name for each in self.items if not each.kind and not each.measured]:
            raise _Unusable(f"depends on {others[0]}")
        pure, coexisting = len(self.keys) == 1, {"liquid", "gas"} <= self.phases
        fluid: Any = self.fluids[0] if pure else self.fluids
        if item.kind in ("Tc", "pc", "rho_c"):
            if not pure:
                raise _Unusable("of a mixture")
            argument = {"Tc": "T", "pc": "p", "rho_c": "rho"}[item.kind]
            return Dataset.critical_point(**{argument: self._si(item)}, fluid=fluid)

        T, p = self._state("T", item), self._state("p", item)
        if item.name.casefold().startswith("normal boiling"):
            p = np.where(np.isnan(item.values), np.nan, 101325.0)
        if T is None:
            raise _Unusable("without a temperature")
        if item.kind in ("T", "p", "fraction", "enthalpy_of_vaporization"):
            return self._equilibrium(item, T, p, coexisting)
        x = None if pure else self._composition(item.phase, "")
        if not pure and x is None:
            raise _Unusable("without a composition")
        key, values = item.kind, self._si(item, x)
        key, values = ("rho", 1 / values) if key == "volume" else (key, values)
        if key in ("B", "C"):
            return Dataset.virial(T, **{key: values}, x=x, fluid=fluid)
        if pure and coexisting and item.phase:
            return Dataset.saturation(T, **{f"{key}_{item.phase}": values}, fluid=fluid)
        if p is None:
            raise _Unusable("without a pressure")
        phase: Any = item.phase or None
        return Dataset.single_phase(T, p, **{key: values}, x=x, phase=phase, fluid=fluid)

    def _equilibrium(self, item: _Item, T: Floats, p: Floats | None, coexisting: bool) -> Dataset:
        if not coexisting and not re.search("vapor|boiling", item.name.casefold()):
            raise _Unusable("not of a liquid with its vapour")
        if item.kind in ("T", "p"):
            if p is None:
                raise _Unusable("without a pressure")
            p = np.where(np.isnan(item.values), np.nan, p)
        if len(self.keys) == 1:
            if item.kind == "enthalpy_of_vaporization":
                values = self._si(item)
                return Dataset.saturation(T, enthalpy_of_vaporization=values, fluid=self.fluids[0])
            return Dataset.saturation(T, p, fluid=self.fluids[0])
        x, y = self._composition("liquid"), self._composition("vapor")
        if item.kind == "enthalpy_of_vaporization" or (x is None and y is None):
            raise _Unusable("of a mixture" if x is not None else "without a composition")
        make = Dataset.dew if x is None else Dataset.bubble
        given = y if x is None else x
        assert given is not None
        if item.kind == "fraction" and x is not None and y is not None:
            if item is not next(
                each for each in self.items if each.measured and each.kind == "fraction"
            ):
                return Dataset()  # the first fraction brought the whole composition
            stated = not any(each.measured and each.kind in ("T", "p") for each in self.items)
            return Dataset.bubble(T, x, p if stated else None, y, fluid=self.fluids)
        if p is None:
            raise _Unusable("without a pressure")
        return make(T, given, np.where(np.isnan(given[:, 0]), np.nan, p), fluid=self.fluids)

    def _state(self, kind: str, measured: _Item) -> Floats | None:
        found = [each for each in (measured, *self.items) if each.kind == kind]
        return self._si(found[0]) if found else None

    def _si(self, item: _Item, x: Floats | None = None) -> Any:
        quantity = KINDS[item.kind][0]
        assert quantity is not None
        masses = None if np.isnan(self.masses).any() else self.masses
        unit = item.name.partition(",")[2].strip()
        return units.to_si(item.values, unit, quantity, compositions.mean_molar_mass(masses, x))

    def _composition(self, *phases: str) -> Floats | None:
        items = [each for each in self.items if each.kind == "fraction" and each.phase in phases]
        given = {each.component: each.values for each in items if each.component in self.keys}
        if len(given) < len(self.keys) - 1 or len({each.name for each in items}) != 1:
            return None
        rest = np.maximum(1 - sum(given.values()), 0)
        x = np.stack([given.get(key, rest) for key in self.keys], axis=-1)
        if items[0].name.casefold().startswith("mass"):
            if np.isnan(self.masses).any():
                raise InputError("mass fractions need the molar mass of each fluid")
            x = x / self.masses
        return x / x.sum(axis=-1, keepdims=True)  # type: ignore[no-any-return]


def read_thermoml(source: Source, fluids: tuple[str, ...], masses: Floats | None) -> Dataset:
    """The blocks of the wanted fluid, or of the mixture of the wanted fluids."""
    root = _parse(source)
    compounds = {_compound_key(each): _compound(each) for each in root.findall("Compound")}
    keys = _choose(source, compounds, fluids)
    names = list(fluids) or [compounds[keys[0]].names[0]]
    if masses is None:
        masses = np.array([compounds[key].molar_mass for key in keys])

    series: list[Series] = []
    skipped, others = [], len(root.findall("ReactionData"))
    for number, element in enumerate(root.findall("PureOrMixtureData"), 1):
        if {_compound_key(each) for each in element.findall("Component")} != set(keys):
            others += 1
            continue
        try:
            block = _Block(element, keys, masses, names)
            for item in (each for each in block.items if each.measured):
                try:
                    series += block.read(item).series
                except _Unusable as reason:
                    skipped.append(f"block {number}, {item.name:.80}, is not used: {reason}")
                if missing := int(np.isnan(item.values).sum()):
                    skipped.append(f"block {number}, {item.name:.80}, lacks {missing} values")
        except InputError as error:
            raise source.error(error, column=f"block {number}") from None
    if surprising := [note for note in skipped if "that can be fitted" not in note]:
        warn(f"{source.name}: {'; '.join(surprising[:10])}", UserWarning)
    return Dataset(series, notes=skipped + [f"{others} blocks are of other systems"] * bool(others))
