"""What the parameter files of other programs have in common: entries to choose from by name."""

import os
import re
import unicodedata
from collections.abc import Sequence
from typing import Any, NamedTuple

from orthobar._errors import InputError, unknown
from orthobar._library import fluids as _fluids
from orthobar._library.fluids import Record


class Entry(NamedTuple):
    """One substance of a file: where it stands, what it is called there, and its contents."""

    place: str
    names: list[str]
    cas: str
    contents: Any

    def is_named(self, name: str) -> bool:
        return squeezed(name) in map(squeezed, self.names)

    def description(self, molar_mass: float | None) -> Record:
        """The entries of a component besides its parameters. `molar_mass` is in g/mol."""
        bundled = [_fluids.canonical_name(each) for each in (self.cas, *self.names)]
        return {
            "name": next(filter(None, bundled), self.names[0]),
            **({"cas": self.cas} if self.cas else {}),
            **({} if molar_mass is None else {"molar_mass": molar_mass / 1e3}),
            "source": f"{self.names[0]} in {os.path.basename(self.place)}",
            "standing": "imported",
        }


def refuse_temperature_dependent(
    entry: Entry, component: Record, is_declared: bool = False
) -> None:
    """Refuses the water of Cameretti and Sadowski (2008), whatever it is called, and its like.

    Files hold the constant part of its sigma. Clapeyron and FeOs add the part that depends on T.
    """
    chain = (component.get("segments", 0), component.get("sigma", 0))
    is_that_water = all(abs(a - b) < 5e-3 for a, b in zip(chain, (1.2047, 2.7927), strict=True))
    is_that_water &= abs(component.get("epsilon_k", 0) - 353.95) < 0.5
    if is_declared or is_that_water or entry.is_named("water08"):
        raise InputError(
            f"{entry.place}: the set {entry.names[0]!r} needs a sigma that depends on T, "
            "and our models have a constant one"
        )


class Imported(NamedTuple):
    """The arguments of a model."""

    model: str
    components: list[Record]
    pairs: dict[str, dict[tuple[int, int], float]]


def squeezed(name: str) -> str:
    """Without case, spaces and accents."""
    plain = unicodedata.normalize("NFKD", name.casefold())
    return "".join(c for c in plain if not c.isspace() and not unicodedata.combining(c))


def choose(entries: Sequence[Entry], fluids: Sequence[str]) -> list[Entry]:
    """The entry of each fluid. "name#2" is the second of several that go by one name."""
    if not entries:
        raise InputError("these files hold no parameters of pure fluids")
    if not fluids and len(entries) > 1:
        names = ", ".join(each.names[0] for each in entries)
        raise InputError(f"choose the fluids from the {len(entries)} in the files: {names:.300}")
    return [_choose(entries, fluid) for fluid in fluids] or list(entries)


def _choose(entries: Sequence[Entry], fluid: str) -> Entry:
    numbered = re.fullmatch(r"(.+)#([1-9]\d{0,3})", fluid)
    name = numbered[1] if numbered else fluid
    found = [each for each in entries if each.is_named(name) or each.cas == name]
    if not found and (bundled := _fluids.canonical_name(name)):
        cas = _fluids.fluid(bundled).cas
        found = [each for each in entries if each.cas == cas] or [
            each for each in entries if bundled in map(_fluids.canonical_name, each.names)
        ]
    if not found:
        names = [name for each in entries for name in each.names]
        raise unknown("fluid", name, names, f"the files have {', '.join(names):.200}")
    if numbered and int(numbered[2]) <= len(found):
        return found[int(numbered[2]) - 1]
    if numbered or any(each.contents != found[0].contents for each in found):
        choices = (f"'{name}#{k}' ({each.place})" for k, each in enumerate(found[:10], 1))
        raise InputError(f"{fluid!r} does not select one set: say " + " or ".join(choices))
    return found[0]
