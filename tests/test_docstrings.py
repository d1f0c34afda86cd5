"""All that is public has a NumPy-style docstring, which names its parameters and their units."""

import dataclasses
import inspect
import re

import pytest

import public_interface as interface

#: The unit that the description of a parameter, attribute or property of such a name must state.
UNITS = {
    r"Tc?|T_(?!star)\w+|boiling_point|triple_point|epsilon_k": "K",
    r"pc?|p_\w+": "Pa",
    r"rho|rho_\w+|densities": "mol/m³",
    r"mass_density": "kg/m³",
    r"molar_mass": "kg/mol",
    r"[uh]|\w*enthalpy\w*|residual_energy|\w*chemical_potential": "J/mol",
    r"s|c[pv]|\w*entropy": "J/(mol K)",
    r"speed_of_sound": "m/s",
    r"sigma|cutoff|edge|positions|site_\w+": "Å",
    r"dipole": "debye",
}


def sections(docstring):
    """For each heading, the description of each name under it."""
    _, *parts = re.split(r"(?m)^(\w[\w ]*)\n-{3,}\n", docstring)
    found = {}
    for heading, body in zip(parts[::2], parts[1::2], strict=True):
        entries = re.findall(r"(?m)^(\S.*?)(?: : .*)?$((?:\n+ .*)*)", body)
        found[heading] = {
            name.strip(" *"): text for names, text in entries for name in names.split(",")
        }
    return found


def missing_unit(name, text):
    for pattern, unit in UNITS.items():
        stated = re.search(rf"(?<![\w/]){re.escape(unit)}(?![\w/])", " ".join(text.split()))
        if re.fullmatch(pattern, name) and not stated:
            yield f"{name} lacks its unit, {unit}"


def undescribed(names, docstring, *headings):
    found = sections(docstring)
    entries = {name: text for each in headings for name, text in found.get(each, {}).items()}
    for name in names:
        if name in entries:
            yield from missing_unit(name, entries[name])
        else:
            yield f"{name} is not under {headings[0]}"


def function_faults(function):
    docstring = inspect.cleandoc(function.__doc__ or "")
    if not docstring:
        yield "no docstring"
    names = [each.name for each in interface.parameters(function)]
    yield from undescribed(names, docstring, "Parameters", "Other Parameters")
    returns = function.__annotations__.get("return") not in (None, "None")
    if returns and not {"Returns", "Yields"} & set(sections(docstring)):
        yield "no Returns"


def class_faults(kind):
    if not kind.__doc__ or kind.__doc__.startswith(f"{kind.__name__}("):  # what dataclasses make up
        yield "no docstring"
    bases = interface.own_bases(kind)[::-1]
    docstrings = [inspect.cleandoc(each.__doc__ or "") for each in bases]
    constructor = interface.parameters(kind) if interface.has_public_constructor(kind) else []
    fields = list(getattr(kind, "_fields", ()))
    if dataclasses.is_dataclass(kind):
        fields = [each.name for each in dataclasses.fields(kind) if each.name[0] != "_"]
    for names, headings in (
        ([each.name for each in constructor], ("Parameters", "Other Parameters")),
        (fields, ("Attributes", "Parameters")),
    ):
        # A fault counts unless the class itself, or one of its bases, is free of it.
        for name in names:
            faults = [list(undescribed([name], each, *headings)) for each in docstrings]
            yield from faults[-1] if all(faults) else ()
    for name, member in interface.members(kind).items():
        if member is None or name.startswith("__"):
            continue
        if inspect.isfunction(member):
            faults = function_faults(member)
        elif not member.__doc__:
            faults = ["no docstring"]
        else:
            faults = [] if "Not available" in member.__doc__ else missing_unit(name, member.__doc__)
        yield from (f"{name}: {fault}" for fault in faults)


@pytest.mark.parametrize("name", interface.public_objects())
def test_a_public_name_is_documented(name):
    each = interface.public_objects()[name]
    faults = list(class_faults(each) if isinstance(each, type) else function_faults(each))
    assert not faults, "\n".join([name, *faults])


def test_faults_are_found():
    def boil(T, p, x, **options) -> float:
        """Boil.

        Parameters
        ----------
        T, p : float
            In K and kPa.
        **options
        """

    assert list(function_faults(boil)) == [
        "p lacks its unit, Pa",
        "x is not under Parameters",
        "no Returns",
    ]
    assert list(function_faults(lambda: None)) == ["no docstring"]
