"""Values with units, as people type them.

The usual spellings are looked up here, in any letter case: Pint is slow to start, and reads "C" as
coulomb and "mpa" not at all. Every other unit goes to Pint.
"""

import functools
import math
import re
import unicodedata
from collections.abc import Mapping
from typing import Any, NamedTuple

from orthobar._errors import InputError


class Conversion(NamedTuple):
    """SI value = (value + offset) * factor * molar_mass**mass_power."""

    factor: float
    offset: float = 0.0
    mass_power: int = 0


class Quantity(NamedTuple):
    """A kind of value: its SI unit, its usual spellings, and its SI unit by mass if it has one."""

    name: str
    unit: str
    examples: str
    usual: Mapping[str, Conversion]
    mass_unit: str = ""
    mass_power: int = 0


def _spellings(*units: tuple[str, Conversion]) -> dict[str, Conversion]:
    return {name: conversion for names, conversion in units for name in names.split()}


TEMPERATURE = Quantity(
    "temperature",
    "K",
    "300K, 25C or 77F",
    _spellings(
        ("k °k degk kelvin", Conversion(1.0)),
        ("c °c oc degc celsius", Conversion(1.0, 273.15)),
        ("f °f degf fahrenheit", Conversion(5 / 9, 459.67)),
        ("r °r degr rankine", Conversion(5 / 9)),
    ),
)
PRESSURE = Quantity(
    "pressure",
    "Pa",
    "10bar, 2.5MPa, 1atm or 14.7psi",
    _spellings(
        ("pa", Conversion(1.0)),
        ("hpa mbar", Conversion(1e2)),
        ("kpa", Conversion(1e3)),
        ("mpa", Conversion(1e6)),
        ("gpa", Conversion(1e9)),
        ("bar bars bara bar(a)", Conversion(1e5)),
        ("atm", Conversion(101325.0)),
        ("torr", Conversion(101325.0 / 760)),
        ("mmhg", Conversion(133.322387415)),
        ("psi psia psi(a)", Conversion(0.45359237 * 9.80665 / 0.0254**2)),
    ),
)
DENSITY = Quantity(
    "density",
    "mol/m3",
    "55mol/L or 997kg/m3",
    _spellings(
        ("mol/m3", Conversion(1.0)),
        ("mol/l mol/dm3 kmol/m3", Conversion(1e3)),
        ("kg/m3 g/l", Conversion(1.0, mass_power=-1)),
        ("g/cm3 g/cc g/ml kg/l", Conversion(1e3, mass_power=-1)),
    ),
    mass_unit="kg/m3",
    mass_power=-1,
)


def _energies(*forms: str) -> dict[str, Conversion]:
    return {
        form.format(energy, amount): Conversion(factor, mass_power=power)
        for form in forms
        for energy, factor in (("j", 1.0), ("kj", 1e3))
        for amount, power in (("mol", 0), ("kg", 1))
    }


ENERGY = Quantity("molar energy", "J/mol", "40kJ/mol or 2250kJ/kg", _energies("{}/{}"), "J/kg", 1)
ENTROPY = Quantity(
    "molar entropy",
    "J/(mol K)",
    "70J/mol/K or 4kJ/kg/K",
    _energies("{}/{}/k", "{}/({}k)", "{}/({}*k)", "{}/{}k"),
    "J/(kg K)",
    1,
)

# Spellings whose letter case decides between milli and mega.
_MEGA = {"Mbar": Conversion(1e11)}
_MILLI_OR_MEGA = {"mPa": "MPa or millipascal", "MBAR": "mbar or Mbar", "MBar": "mbar or Mbar"}

_GAUGE = re.compile(r"(psi|bar|[kmh]?pa|atm)[(_]?(g|gauge|gage)\)?|atü")
_VALUE = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?)\s*(.*)", re.ASCII | re.DOTALL)
# Pint evaluates arithmetic, so it sees only names with one-digit powers.
_NAME_AND_POWER = re.compile(r"([^\W\d]+)(?:(?:\^|\*\*)?(-?[1-9]))?")
_SEPARATORS = re.compile(r"[\s*/()]*")
_LONGEST_TEXT = 80


def _plain(text: str) -> str:
    """Typographic signs as they are typed: ℃, º, m³, the minus sign, the middle dot."""
    text = unicodedata.normalize("NFKC", text.replace("º", "°").replace("˚", "°"))
    return text.translate(str.maketrans("−–·⋅", "--**")).strip()


def _folded(unit: str) -> str:
    return re.sub(r"\s|\^|\*\*", "", unit).casefold()


def is_usual_unit(text: str) -> bool:
    """Whether this is a usual spelling of a unit of temperature, pressure or density."""
    return any(_folded(_plain(text)) in each.usual for each in (TEMPERATURE, PRESSURE, DENSITY))


@functools.cache
def _registry() -> Any:
    try:
        import pint

        return pint.UnitRegistry()
    except Exception as error:  # beside a NumPy that it does not suit, it raises anything
        raise ImportError(f"this unit needs Pint, which failed to import: {error}") from error


def _pint_unit(unit: str) -> Any:
    """Pint's reading of a unit, or None."""
    if len(unit) > _LONGEST_TEXT or not _SEPARATORS.fullmatch(_NAME_AND_POWER.sub("", unit)):
        return None
    expression = _NAME_AND_POWER.sub(lambda match: f"{match[1]}**{match[2] or 1}", unit)
    registry = _registry()
    try:
        return registry.parse_units(expression)
    except Exception:  # its parser raises anything from AssertionError to TokenError
        return None


def _conversion(unit: str, quantity: Quantity) -> Conversion:
    if quantity is PRESSURE:
        if unit in _MILLI_OR_MEGA:
            raise InputError(f"the unit {unit!r} is ambiguous: write {_MILLI_OR_MEGA[unit]}")
        if unit in _MEGA:
            return _MEGA[unit]
        if _GAUGE.fullmatch(_folded(unit)):
            raise InputError(f"{unit!r} is a gauge pressure: add the ambient pressure to it")
    if _folded(unit) in quantity.usual:
        return quantity.usual[_folded(unit)]
    if (given := _pint_unit(unit)) is not None:
        for target, power in ((quantity.unit, 0), (quantity.mass_unit, quantity.mass_power)):
            if target and given.is_compatible_with(si := _pint_unit(target)):
                zero, one = (_registry().convert(value, given, si) for value in (0.0, 1.0))
                return Conversion(one - zero, zero / (one - zero), power)
    raise InputError(
        f"{unit!r:.60} is not a unit of {quantity.name}: write, for example, {quantity.examples}"
    )


def to_si(values: Any, unit: str, quantity: Quantity, molar_mass: Any = None) -> Any:
    """Values in `unit`, in the SI molar unit. Units by mass need `molar_mass`, in kg/mol."""
    factor, offset, mass_power = _conversion(_plain(unit), quantity)
    if mass_power:
        if molar_mass is None:
            raise InputError(f"{unit!r} needs a molar mass, and there is none: use {quantity.unit}")
        factor = factor * molar_mass**mass_power
    return (values + offset) * factor


def _number_and_unit(text: str, name: str, examples: str) -> tuple[float, str]:
    if re.search(r"\d,\d", text):
        raise InputError(
            f"the comma in the {name} {text!r:.60} is ambiguous: write decimals with a point, "
            "no thousands separator, and a space after a comma between values"
        )
    # The "=" is what remains of "-T=300".
    match = _VALUE.fullmatch(_plain(text).removeprefix("="))
    if not match or re.search("[⁰¹²³⁴-⁹]", text[: match.end(1) + 1]):  # 10⁵ is not 105
        raise InputError(f"cannot read the {name} {text!r:.60}: write, for example, {examples}")
    if not math.isfinite(number := float(match[1])):
        raise InputError(f"the {name} {text!r:.60} is too large")
    return number, match[2]


def parse_number(text: str, name: str) -> float:
    """A finite number without a unit; `name` says what it is in an error."""
    number, unit = _number_and_unit(text, name, "0.25")
    if unit:
        raise InputError(f"the {name} must be a plain number, not {text!r:.60}")
    return number


def unit_of(text: str, quantity: Quantity) -> str:
    """The unit that a value is written with; empty for a bare number."""
    return _number_and_unit(text, quantity.name, quantity.examples)[1]


def is_by_mass(unit: str, quantity: Quantity) -> bool:
    return bool(unit) and _conversion(unit, quantity).mass_power != 0


def parse(text: str, quantity: Quantity, molar_mass: float | None = None) -> float:
    """A value such as "25C" or "1 atm" in the SI molar unit. A bare number is in that unit."""
    number, unit = _number_and_unit(text, quantity.name, quantity.examples)
    if unit in ("", quantity.unit):
        return number
    # Without the rounding of the conversion, 0.01C is the 273.16 K of the triple point.
    return float(f"{to_si(number, unit, quantity, molar_mass):.15g}")
