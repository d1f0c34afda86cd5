"""The bundled fluids: their names, constants and ideal gases."""

import dataclasses
import functools
import json
import os
import re
import unicodedata
from collections.abc import Iterable
from typing import Any

from orthobar._errors import InputError

Record = dict[str, Any]


@dataclasses.dataclass(frozen=True)
class FluidConstants:
    """Constants of a real fluid. What is not known is None.

    Attributes
    ----------
    name, formula, cas : str
    aliases : tuple of str
    molar_mass : float
        kg/mol.
    Tc, pc : float
        The critical point, in K and Pa.
    acentric_factor : float
    boiling_point, enthalpy_of_vaporization : float or None
        At 101325 Pa, in K and J/mol.
    triple_point : float or None
        K.
    dipole : float or None
        Of the isolated molecule, in debye.
    source : str
        The citations.
    """

    name: str
    aliases: tuple[str, ...]
    formula: str
    cas: str
    molar_mass: float
    Tc: float
    pc: float
    acentric_factor: float
    boiling_point: float | None
    enthalpy_of_vaporization: float | None
    triple_point: float | None
    dipole: float | None
    source: str


def read_bundled(name: str) -> Any:
    """A JSON file of the package's data, or None if there is no such file."""
    path = os.path.join(os.path.dirname(__file__), os.pardir, "data", name + ".json")
    if not os.path.exists(path):
        return None
    with open(path, encoding="utf-8") as file:
        return json.load(file)


def fold(name: str) -> str:
    """A name without case, and with one kind of space."""
    return " ".join(name.casefold().replace("_", " ").replace("-", " ").split())


def squeezed(name: str) -> str:
    """What "R-134a" and "r134a", "CO₂" and "CO2", or "CarbonDioxide" and its name,
    have in common."""
    return re.sub(r"[\s_\-‐-―−]", "", unicodedata.normalize("NFKC", name).casefold())


def _is_misspelling(typed: str, name: str) -> bool:
    """Whether a letter is missing, spare or out of turn.

    Any other change may name another substance, as in pentene, R410A and chloroethane; so may a
    change at the start of a name.
    """
    short, long = sorted((typed, name), key=len)
    if len(short) < 4 or not (typed + name).isalpha() or typed[0] != name[0]:
        return False
    if typed.replace("meth", "eth") == name.replace("meth", "eth"):
        return False
    return any(
        short in (long[:k] + long[k + 1 :], long[: k - 1] + long[k] + long[k - 1] + long[k + 1 :])
        for k in range(1, len(long))
    )


def not_found(kind: str, name: object, known: Iterable[str], advice: str) -> InputError:
    """The error for a substance that is not among `known`. It suggests no other substance."""
    typed = squeezed(str(name)[:100])
    near = [each for each in dict.fromkeys(known) if _is_misspelling(typed, squeezed(each))]
    advice = f"did you mean {' or '.join(map(repr, near))}?" if near else advice
    return InputError(f"unknown {kind} {name!r:.100}: {advice}")


@functools.cache
def _records() -> dict[str, Record]:
    return {record["name"]: record for record in read_bundled("fluids")["fluids"]}


def _spellings(record: Record) -> list[str]:
    return [record["name"], *record["aliases"], record["formula"], record["cas"]]


@functools.cache
def _names_by_spelling() -> dict[str, list[str]]:
    index: dict[str, list[str]] = {}
    for record in _records().values():
        for spelling in {squeezed(each) for each in _spellings(record)}:
            index.setdefault(spelling, []).append(record["name"])
    return index


def canonical_name(name: str) -> str | None:
    """The name of the one bundled fluid that is spelled so, if there is one."""
    names = _names_by_spelling().get(squeezed(name), [])
    return names[0] if len(names) == 1 else None


def is_spelling(name: str) -> bool:
    """Whether one bundled fluid, or several, are spelled so."""
    return squeezed(name) in _names_by_spelling()


def identity(name: str) -> str:
    """What all spellings of one component have in common, whether it is bundled or not."""
    return canonical_name(name) or fold(name)


def resolve(name: object) -> str:
    """The name of a bundled fluid, or an error with the near matches."""
    if not isinstance(name, str):
        raise InputError(f"a fluid is named by text, not by {name!r:.60}")
    names = _names_by_spelling().get(squeezed(name), [])
    if len(names) > 1:
        raise InputError(f"{name!r} is ambiguous: say " + " or ".join(map(repr, names)))
    if not names:
        spellings = [each for record in _records().values() for each in _spellings(record)]
        raise not_found("fluid", name, spellings, "`orthobar fluids` lists the bundled ones")
    return names[0]


def describe(name: str) -> Record:
    """What a component of any model takes from the bundled fluid of this canonical name."""
    record = _records()[name]
    keys = ("name", "formula", "cas", "molar_mass", "triple_point", "ideal_gas")
    return {key: record[key] for key in keys if record.get(key) is not None}


def fluid(name: str) -> FluidConstants:
    """The constants of a bundled fluid.

    Parameters
    ----------
    name : str
        Its name, an alias, its formula or its CAS number, in any letter case.

    Returns
    -------
    FluidConstants
    """
    record = _records()[resolve(name)]
    constants = {field.name: record[field.name] for field in dataclasses.fields(FluidConstants)}
    constants["aliases"] = tuple(record["aliases"])
    return FluidConstants(**constants)


def fluids() -> list[str]:
    """The names of all bundled fluids. A model class lists its own with ``fluids()``.

    Returns
    -------
    list of str
    """
    return list(_records())
