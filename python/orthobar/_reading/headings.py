"""What the heading of a column says: the quantity, the phase and the unit."""

import functools
import re
import unicodedata
from typing import NamedTuple

from orthobar._reading import units
from orthobar._units import Quantity

#: Each kind of column, with its quantity and its names, in lower case and without spaces.
KINDS: dict[str, tuple[Quantity | None, str]] = {
    "Tc": (units.TEMPERATURE, "tc|tcrit|criticaltemperature"),
    "pc": (units.PRESSURE, "pc|pcrit|criticalpressure"),
    "rho_c": (units.DENSITY, "rhoc|rhocrit|criticaldensity"),
    "enthalpy_of_vaporization": (
        units.ENERGY,
        "(delta|d)?hvap|(delta|d)vaphm?|(delta|d)hv|hfg|latentheat"
        "|(latentheat|enthalpy|heat)of(vapou?ri[sz]|evapor)ation|vapou?ri[sz]ationenthalpy",
    ),
    "T": (units.TEMPERATURE, "t|temp|temperature?"),
    "p": (units.PRESSURE, "p|press?|pressure"),
    "rho": (units.DENSITY, "rho|dens|density"),
    "volume": (units.VOLUME, "v|vm|volume"),
    "h": (units.ENERGY, "h|enthalpy"),
    "s": (units.ENTROPY, "s|entropy"),
    "cp": (units.ENTROPY, "cp|cpm|(isobaric)?heatcapacity"),
    "cv": (units.ENTROPY, "cv|cvm|isochoricheatcapacity"),
    "speed_of_sound": (units.SPEED, "speedofsound|sound(spd|speed|velocity)"),
    "B": (units.VOLUME, "b|b2|(second|2nd)virial(coefficient)?"),
    "C": (units.SQUARED_VOLUME, "b3|(third|3rd)virial(coefficient)?"),
    "vapor_fraction": (None, "vapou?rfraction|quality"),
    "weight": (None, "weights?"),
    "phase": (None, "phase|state"),
    "fluid": (None, "fluid|compound|substance|species|component"),
}
TEXT_KINDS = ("phase", "fluid")
#: Letters that mean several things, and count only with a fitting unit.
_LETTERS = {"speed_of_sound": "wuc", "C": "c", "rho": "d"}

_BEFORE = (
    "sat(urated|uration)?|liq(uid)?|vap(ou?r)?|gas|exp(erimental)?|abs(olute)?|molar|mass|specific"
    "|total|bubble(point)?|dew(point)?|boiling"
)
_AFTER = "sat(urated)?|liq(uid)?|vap(ou?r)?|gas|exp|abs|molar|mass|bub(ble)?|dew|l|v|g|s"
_PATTERNS = {
    kind: re.compile(f"(?P<before>({_BEFORE}){{0,3}}?)({names})(?P<after>({_AFTER}){{0,2}})")
    for kind, (_, names) in KINDS.items()
}
_SIGNS = {"ρ": "rho", "δ": "delta", "∆": "delta", "′′": "v", "''": "v", "′": "l", "'": "l"}
_BRACKETED = re.compile(r"(.+?)[\s/,_]*[(\[{](.*)[)\]}]")
_SEPARATOR = re.compile(r"\s+in\s+|\s*[/,]\s*|[\s_]+", re.IGNORECASE)
_FRACTION = re.compile(
    r"(?P<letter>[xyzw])(?:[\s_-]+(?P<a>.+)|\s*[(\[](?P<b>.+)[)\]]|(?P<c>\d*|(?-i:[A-Z]).+))"
    r"|(?P<phase>liquid|vapou?r|gas)?[\s_]*(?P<basis>mole?|mass|weight)[\s_]*frac(?:tion)?"
    r"(?:[\s_,]+(?:of\s+)?(?P<d>[^(\[].*)|\s*[(\[](?P<e>.+)[)\]])?",
    re.IGNORECASE,
)
_FRACTION_UNIT = re.compile(
    r"(.+?)[\s_/,]*[(\[]?\s*(?<![^\W_])((?:mol|mole|wt|mass|weight)?[\s.-]*(?:%|percent)"
    r"|(?:mole?|mass|weight)[\s_]*frac(?:tion)?|mol/mol|kg/kg|g/g|-|(?<=[(\[])1(?=\]))\s*[)\]]?",
    re.IGNORECASE,
)
#: Words in capitals, the compressibility factor, and what is computed from a composition.
_NO_FRACTION = re.compile(r"^[A-Z]{4,}$|^Z$|^[wW]$|(?i:[\s_(](calc|err|unc|std|dev|model))")
_LONGEST = 120


class Heading(NamedTuple):
    """A column. Compositions have the kinds "x", "y" and "z", and units such as "mass %"."""

    kind: str
    unit: str = ""
    phase: str = ""
    saturated: bool = False
    component: str = ""

    @property
    def key(self) -> str:
        """Such as "rho_liquid"."""
        return f"{self.kind}_{self.phase}" if self.phase else self.kind


def _named(name: str, unit: str) -> Heading | None:
    squeezed = name.casefold()
    for sign, letters in _SIGNS.items():
        squeezed = squeezed.replace(sign, letters)
    squeezed = re.sub(r"[\s_.,()\[\]^-]", "", squeezed)
    for kind, letters in _LETTERS.items():
        quantity = KINDS[kind][0]
        if (
            len(squeezed) == 1
            and squeezed in letters
            and quantity
            and units.is_usual(unit, quantity)
        ):
            return Heading(kind, unit)
    for kind, pattern in _PATTERNS.items():
        if not (match := pattern.fullmatch(squeezed)):
            continue
        if KINDS[kind][0] is None:
            return None if match["before"] or match["after"] else Heading(kind)
        words = f"{match['before']} {match['after']} "
        phase = "liquid" if re.search(r"liq| (sat)?l(sat)? ", words) else ""
        phase = "vapor" if re.search(r"vap|gas| (sat)?[vg](sat)? ", words) else phase
        saturated = bool(re.search(r"sat|bub|dew|boil| s ", words))
        if kind in ("T", "p", "enthalpy_of_vaporization"):
            return Heading(kind, unit, saturated=saturated or phase == "vapor")
        return Heading(kind, unit, phase, saturated)
    return None


def _fraction(text: str) -> Heading | None:
    text, unit = re.sub(r"(?i)^(mole?|wt|mass)[\s.-]*%\s*(.+)", r"x_\2 (\1 %)", text), ""
    if (match := _FRACTION_UNIT.fullmatch(text)) and _FRACTION.fullmatch(match[1]):
        text, unit = match[1], match[2].casefold()
    if not (match := _FRACTION.fullmatch(text)) or _NO_FRACTION.search(text):
        return None
    letter = (match["letter"] or ("y" if (match["phase"] or "l")[0] in "vgVG" else "x")).lower()
    by_mass = letter == "w" or re.search("wt|mass|weight|g/", f"{unit} {match['basis']}".lower())
    unit = ("mass" if by_mass else "mole") + (" %" if re.search("%|percent", unit) else "")
    component = next(filter(None, match.group("a", "b", "c", "d", "e")), "")
    return Heading(letter.replace("w", "x"), unit, component=component.strip())


@functools.lru_cache(4096)
def parse(text: str) -> Heading | None:
    """The meaning of a heading such as "Density (l, mol/l)", "T/K" or "x_NH3", if it has one."""
    text = " ".join(unicodedata.normalize("NFKC", text[:_LONGEST].replace("º", "°")).split())
    # A name, then a unit set off by a bracket, a slash, a comma or a space.
    readings = []
    if match := _BRACKETED.fullmatch(text):
        phase, _, unit = match[2].rpartition(",")
        readings.append((f"{match[1]} {phase}", unit, True))
    for cut in reversed(list(_SEPARATOR.finditer(text))):
        name, unit = text[: cut.start()], text[cut.end() :]
        if bracketed := re.fullmatch(r"[(\[](.*)[)\]]", unit):
            unit = bracketed[1]
        readings.append((name, unit, cut[0].strip() == "/"))
    if re.fullmatch(r"T_[cfr]|[Tt]_[Rr]", text):  # critical, final, reduced: no scales
        readings = []
    doubtful = None
    for name, unit, marked in readings:
        if not (heading := _named(name, unit.strip())):
            continue
        quantity = KINDS[heading.kind][0]
        if units.is_usual(unit, quantity) if quantity else unit.strip() in ("", "-", "1"):
            return heading
        if marked and quantity:
            doubtful = doubtful or heading
    return _named(text, "") or doubtful or _fraction(text)
