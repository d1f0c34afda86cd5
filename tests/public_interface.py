"""Everything that orthobar promises to keep, as lines of text.

``python tests/public_interface.py`` records additions in tests/data/public_interface.txt. It
refuses while anything recorded there is gone or has changed incompatibly.

Each line is ``name: value``. A value in round brackets is a signature, which may gain optional
parameters; one in braces is a set, which may gain items; any other must stay as it is.
"""

import ast
import dis
import enum
import importlib
import inspect
import math
import pkgutil
import re
import sys
from inspect import Parameter
from pathlib import Path
from typing import get_args

import typer

import orthobar as ob
from orthobar._cli.app import build
from orthobar._document import schemas
from orthobar.mc._job import ARGUMENTS

ROOT = Path(__file__).parents[1]
SNAPSHOT = ROOT / "tests/data/public_interface.txt"
OPERATORS = re.compile(r"__(call|len|iter|contains|getitem|float|neg|r?(add|sub|mul|truediv))__")


def modules():
    found = [each.name for each in pkgutil.iter_modules(ob.__path__) if each.name[0] != "_"]
    return [ob, *(importlib.import_module(f"orthobar.{name}") for name in found)]


def public_objects():
    """Each public function and class by its full name."""
    return {
        f"{module.__name__}.{name}": getattr(module, name)
        for module in modules()
        for name in module.__all__
    }


def own_bases(kind):
    return [each for each in kind.__mro__ if each.__module__.partition(".")[0] == "orthobar"]


def has_public_constructor(kind):
    """That of a result is private, and so its docstring has no parameters."""
    return any("Parameters\n" in (each.__doc__ or "") for each in own_bases(kind))


def members(kind):
    """The public methods and properties of a class by name, and None for each plain attribute."""
    found = {}
    for base in reversed(own_bases(kind)):
        found |= dict.fromkeys(inspect.get_annotations(base))
        for name, member in vars(base).items():
            member = getattr(member, "__func__", member)
            if inspect.isfunction(member) or hasattr(member, "fget") or hasattr(member, "func"):
                found[name] = member
            else:  # data, or a compiled short cut to a method that a base has in Python
                found.setdefault(name, None)
        if inspect.isfunction(constructor := vars(base).get("__init__")):
            steps = dis.get_instructions(constructor)
            found |= {step.argval: None for step in steps if step.opname == "STORE_ATTR"}
    return {name: each for name, each in found.items() if name[0] != "_" or OPERATORS.match(name)}


def parameters(function):
    found = list(inspect.signature(function).parameters.values())
    return found[1:] if found and found[0].name in ("self", "cls") else found


def _literal(default):
    default = default.value if isinstance(default, enum.Enum) else default
    try:
        return ast.literal_eval(repr(default))
    except (SyntaxError, ValueError):
        return getattr(default, "__name__", repr(default))


def _signature(function):
    def bare(each):
        default = each.empty if each.default is each.empty else _literal(each.default)
        return each.replace(annotation=each.empty, default=default)

    return str(inspect.Signature(list(map(bare, parameters(function)))))


def _set(items):
    return "{" + " | ".join(sorted(map(str, items))) + "}"


def _class_facts(name, kind, public, inherited):
    bases = [each for each in kind.__mro__[1:-1] if each in public or each.__module__ == "builtins"]
    yield name, _signature(kind) if has_public_constructor(kind) else "class"
    if bases:
        yield f"{name} bases", _set(each.__name__ for each in bases)
    if issubclass(kind, tuple):
        yield f"{name} unpacks to", ", ".join(kind._fields)
    if issubclass(kind, enum.Enum):
        yield from ((f"{name}.{each.name}", repr(each.value)) for each in kind)
        return
    of_bases = [members(each) for each in bases if not inherited]
    for key, member in members(kind).items():
        if not any(key in each and each[key] is member for each in of_bases):
            is_method = inspect.isfunction(member) and not OPERATORS.match(key)
            yield f"{name}.{key}", _signature(member) if is_method else "member"


def _python_facts(inherited):
    objects = public_objects()
    classes = [each for each in objects.values() if isinstance(each, type)]
    for name, each in objects.items():
        if isinstance(each, type):
            yield from _class_facts(name, each, classes, inherited)
        else:
            yield name, _signature(each) if callable(each) else "constant"
    for ensemble, defaults in ARGUMENTS.items():
        keywords = (f"{key}={value!r}" for key, value in defaults.items())
        yield f"orthobar.mc.{ensemble} options", _set(keywords)
    for kind in classes:
        if issubclass(kind, ob.mc.Potential) and kind is not ob.mc.Potential:
            yield f"potential {kind.name}", _set(kind._keys)


def _model_facts():
    for name in ob.fluids():
        fluid = ob.fluid(name)
        yield f"fluid {name}", _set((*fluid.aliases, fluid.formula, fluid.cas))
    for kind in public_objects().values():
        if not (isinstance(kind, type) and issubclass(kind, ob.Model) and kind is not ob.Model):
            continue
        label, schema = f"model {kind.name}", schemas()[kind.name]
        specs = schema["parameters"] | schema["pair_parameters"]
        yield label, kind.__name__
        yield f"{label} terms", _set(schema["terms"])
        defaults = {key: spec["fallback"] for key, spec in specs.items()}
        shown = (key if math.isnan(value) else f"{key}={value}" for key, value in defaults.items())
        yield f"{label} parameters", _set(shown)
        for option, choices in schema["options"].items():
            yield f"{label} option {option}", _set(choices)
            yield f"{label} option {option} default", choices[0]
        sets = {}
        for fluid in kind.fluids():
            default, *_ = names = kind.parameter_sets(fluid)
            for key in (f"default set {default}", *(f"set {each}" for each in names)):
                sets.setdefault(key, []).append(fluid)
        yield from ((f"{label} {key}", _set(fluids)) for key, fluids in sets.items())


def _choices(annotation):
    if isinstance(annotation, enum.EnumMeta):
        return [each.value for each in annotation]
    return [choice for part in get_args(annotation) for choice in _choices(part)]


def _command_facts(path, command):
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    yield path, f"{sum(each.required for each in command.params)} required"
    for each in command.params:
        names = [*each.opts, *each.secondary_opts]
        if each in arguments:
            names = [f"argument {arguments.index(each) + 1}"]
        count = "many" if each.multiple or each.nargs < 0 else "one"
        takes = "switch" if getattr(each, "is_flag", False) else count
        default = "required" if each.required else f"default {_literal(each.default)!r}"
        yield from ((f"{path} {name}", f"{takes}, {default}") for name in names)
        if choices := _choices(
            inspect.signature(command.callback).parameters[each.name].annotation
        ):
            yield f"{path} {names[0]} choices", _set(choices)
    for name, subcommand in getattr(command, "commands", {}).items():
        yield from _command_facts(f"{path} {name}", subcommand)


def c_facts(header):
    """Constants with their values, types, and functions with the types of their parameters."""
    header = re.sub(r"/\*.*?\*/", "", header, flags=re.DOTALL)
    for name, value in re.findall(r"\b(ORTHOBAR_\w+)(?: =)? +(-?\d+)\b", header):
        yield f"C {name}", value
    for name in re.findall(r"typedef struct \w+ (\w+);", header):
        yield f"C {name}", "opaque type"
    for result, name, given in re.findall(r"(?m)^(\w[\w* ]*?)\s(orthobar_\w+)\(([^)]*)\);", header):
        types = (re.sub(r" \w+$", "", " ".join(each.split())) for each in given.split(","))
        yield f"C {name}", f"{result} from {', '.join(types)}"


def current(inherited=False):
    """The facts by name. Only with `inherited` does a class repeat what its public bases have."""
    return {
        **dict(_python_facts(inherited)),
        **dict(_model_facts()),
        **dict(_command_facts("command orthobar", typer.main.get_command(build()))),
        **dict(c_facts((ROOT / "include/orthobar.h").read_text(encoding="utf-8"))),
    }


def recorded():
    lines = SNAPSHOT.read_text(encoding="utf-8").splitlines()
    return dict(line.split(": ", 1) for line in lines if not line.startswith("#"))


def _accepts_the_same_calls(old, new):
    old, new = (inspect.signature(eval(f"lambda {text[1:-1]}: 0")) for text in (old, new))
    places = list(new.parameters.values())
    matched = set()
    for place, before in enumerate(old.parameters.values()):
        if before.kind in (Parameter.VAR_POSITIONAL, Parameter.VAR_KEYWORD):
            candidates = [each for each in places if each.kind == before.kind]
        elif before.kind == Parameter.KEYWORD_ONLY:
            kinds = (before.kind, Parameter.POSITIONAL_OR_KEYWORD)
            candidates = [
                each for each in places if each.name == before.name and each.kind in kinds
            ]
        else:
            kinds = (before.kind, Parameter.POSITIONAL_OR_KEYWORD)
            candidates = [each for each in places[place : place + 1] if each.kind in kinds]
            if before.kind != Parameter.POSITIONAL_ONLY:
                candidates = [each for each in candidates if each.name == before.name]
        if not candidates:
            return False
        if before.default is not before.empty and repr(before.default) != repr(
            candidates[0].default
        ):
            return False
        matched.add(candidates[0].name)
    return all(
        each.default is not each.empty or each.kind in (each.VAR_POSITIONAL, each.VAR_KEYWORD)
        for each in places
        if each.name not in matched
    )


def is_compatible(old, new):
    if old[0] == new[0] == "(":
        return _accepts_the_same_calls(old, new)
    if old[0] == new[0] == "{":
        return set(old[1:-1].split(" | ")) - {""} <= set(new[1:-1].split(" | "))
    return old == new or (old == "class" and new[0] == "(")  # a constructor may become public


def breaks(old, new):
    """A line for each recorded fact that no longer holds."""
    return [
        f"{name}: was {value}, is {new.get(name, 'gone')}"
        for name, value in old.items()
        if name not in new or not is_compatible(value, new[name])
    ]


def record():
    if broken := breaks(recorded(), current(inherited=True)):
        sys.exit("\n".join(["Nothing was recorded, because these promises are broken:", *broken]))
    lines = [f"{name}: {value}\n" for name, value in sorted(current().items())]
    heading = "# Written by `python tests/public_interface.py`, which explains the lines.\n"
    SNAPSHOT.write_text(heading + "".join(lines), encoding="utf-8")


if __name__ == "__main__":
    record()
