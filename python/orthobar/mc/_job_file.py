"""Job files: the arguments of a run or a sweep, in TOML."""

import os
import re
import sys
from typing import Any

import numpy as np

from orthobar import _units
from orthobar._errors import InputError, unknown
from orthobar._files import FilePath, read_text
from orthobar._library.fluids import Record
from orthobar.mc import _boxes, _sweep
from orthobar.mc._job import ARGUMENTS, Job, make_job
from orthobar.mc._potential import Potential
from orthobar.mc._potential_kinds import from_document

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

_VERSION = 1
_LARGEST_BYTES = 1 << 20
_REQUIRED = ("ensemble", "potential", "components")

_LENGTH = _units.Quantity(
    "length",
    "angstrom",
    "9 Å or 0.9 nm",
    {"å": _units.Conversion(1.0), "a": _units.Conversion(1.0), "nm": _units.Conversion(10.0)},
)
_QUANTITIES = {
    "T": _units.TEMPERATURE,
    "p": _units.PRESSURE,
    "rho": _units.DENSITY,
    "cutoff": _LENGTH,
    "rdf_range": _LENGTH,
}


def read_jobs(path: FilePath, overrides: Record) -> list[Job]:
    """The runs that a file asks for. `overrides` replace its top-level entries."""
    name = os.fsdecode(path)
    text = re.sub("\r\n?", "\n", read_text(path, _LARGEST_BYTES)).lstrip("\ufeff").rstrip("\x1a")
    if text.startswith("orthobar-checkpoint "):
        raise InputError(
            f"{name} is a checkpoint, not a job file: to go on from it, run the job file with "
            f"--checkpoint {name}, or call orthobar.mc.resume"
        )
    try:
        entries = tomllib.loads(text.replace("\xa0", " "))
    except (ValueError, RecursionError) as error:
        advice = ""
        if re.search(r"(?m)^\s*\w+\s*=\s*([\d.]+ *[°A-DF-Za-df-z]|[“”‘’])", text):
            advice = '; a value with a unit needs straight quotes, as in T = "323 K"'
        raise InputError(f"{name} is not TOML: {error}{advice}") from None
    if isinstance(entries.get("checkpoint"), str) and entries["checkpoint"]:
        entries["checkpoint"] = os.path.join(os.path.dirname(name), entries["checkpoint"])
    try:
        return _jobs(entries | overrides)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _jobs(entries: Record) -> list[Job]:
    if (version := entries.pop("version", _VERSION)) != _VERSION:
        raise InputError(
            f"this orthobar reads job files of version {_VERSION}, not {version!r:.20}"
        )
    for key in _REQUIRED:
        if key not in entries:
            raise InputError(f"the entry {key!r} is missing")
    ensemble = str(entries.pop("ensemble")).strip().casefold()
    if ensemble not in ARGUMENTS:
        raise unknown("ensemble", ensemble, ARGUMENTS)
    potential = from_document(
        {
            "name": entries.pop("potential"),
            "components": entries.pop("components"),
            "kij": entries.pop("kij", None),
        }
    )
    if "states" not in entries and "replicas" not in entries:
        return [make_job(ensemble, potential, _in_si(entries, potential))]

    states = entries.pop("states", [{}])
    if not (isinstance(states, list) and states and all(isinstance(s, dict) for s in states)):
        raise InputError("states must be tables, each under the heading [[states]]")
    replicas = entries.pop("replicas", 1)
    seed, checkpoint = entries.pop("seed", None), entries.pop("checkpoint", None)
    states = [_in_si(entries | state, potential) for state in states]
    return _sweep.make_jobs(ensemble, potential, states, replicas, seed, checkpoint, {})


def _in_si(entries: Record, potential: Potential) -> Record:
    def convert(key: str, value: Any) -> Any:
        if not isinstance(value, str) or (key, value) == ("cutoff", "half"):
            return value
        mass = _molar_mass(entries, potential) if key == "rho" else None
        return _units.parse(value, _QUANTITIES[key], mass)

    converted = dict(entries)
    for key in _QUANTITIES:
        if isinstance(entries.get(key), list):
            converted[key] = [convert(key, each) for each in entries[key]]
        elif key in entries:
            converted[key] = convert(key, entries[key])
    return converted


def _molar_mass(entries: Record, potential: Potential) -> float | None:
    """Of the pure fluid, or of a mixture that has one composition."""
    masses = [record.get("molar_mass") for record in potential._records]
    if len(masses) == 1 or None in masses:
        return masses[0] if len(masses) == 1 else None
    if isinstance(entries.get("rho"), list):
        return None
    counts = _boxes.checked_counts(potential, entries.get("n"), entries.get("x"))
    return float(np.average(np.array(masses), weights=counts))
