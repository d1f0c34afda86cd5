"""Nothing public is removed or changed incompatibly, and nothing becomes public unnoticed."""

import ctypes
import inspect
import pickle

import pytest

import orthobar as ob
import public_interface as interface
from orthobar._cli import main


def test_every_recorded_promise_is_kept():
    broken = interface.breaks(interface.recorded(), interface.current(inherited=True))
    assert not broken, "Programs may rely on these, so restore them:\n" + "\n".join(broken)


def test_every_addition_is_recorded():
    old = interface.recorded()
    new = [f"{key}: {each}" for key, each in interface.current().items() if old.get(key) != each]
    advice = "Make these private, or promise them with `python tests/public_interface.py`:\n"
    assert not new, advice + "\n".join(new)


def test_the_library_exports_every_recorded_function(capsys):
    assert main(["config", "--library"]) == 0
    library = ctypes.CDLL(capsys.readouterr().out.strip())
    facts = interface.recorded().items()
    functions = [key[2:] for key, value in facts if key.startswith("C ") and " from " in value]
    assert "orthobar_pressure" in functions
    assert [name for name in functions if not hasattr(library, name)] == []


@pytest.mark.parametrize("module", interface.modules(), ids=lambda module: module.__name__)
def test_a_public_module_shows_only_its_public_names(module):
    shown = {name for name in {*vars(module), *dir(module)} if not name.startswith("_")}
    submodules = {each.__name__.removeprefix("orthobar.") for each in interface.modules()}
    assert shown - (submodules if module is ob else set()) == set(module.__all__)


def test_pickles_name_public_places():
    for name, each in interface.public_objects().items():
        if inspect.isclass(each) or inspect.isfunction(each):
            assert f"{each.__module__}.{each.__qualname__}" == name
            assert pickle.loads(pickle.dumps(each)) is each


@pytest.mark.parametrize(
    ("old", "new", "compatible"),
    [
        ("(T, x=None)", "(T, x=None, order=2, *, errors='raise', **more)", True),
        ("(T, *, p=None)", "(T=300.0, p=None)", True),
        ("(T, /)", "(temperature)", True),
        ("(*, a=1, b=2)", "(*, b=2, a=1)", True),
        ("(T, p)", "(p, T)", False),
        ("(T, p)", "(T)", False),
        ("(T, p)", "(T, *, p)", False),
        ("(T)", "(T, /)", False),
        ("(T)", "(temperature)", False),
        ("(T)", "(T, p)", False),
        ("(T)", "(T, *, p)", False),
        ("(T, order=2)", "(T, order=3)", False),
        ("(T, order=2)", "(T, order)", False),
        ("(T, *, tail=True)", "(T, **options)", False),
        ("(T, **options)", "(T)", False),
        ("()", "member", False),
        ("{a | b}", "{a | b | c}", True),
        ("{}", "{a}", True),
        ("{a | b}", "{a | c}", False),
        ("class", "(T)", True),
        ("(T)", "class", False),
        ("101", "102", False),
    ],
)
def test_what_counts_as_compatible(old, new, compatible):
    assert (interface.breaks({"f": old}, {"f": new}) == []) == compatible


def test_a_removal_is_a_break():
    assert interface.breaks({"f": "(T)"}, {"g": "(T)"}) == ["f: was (T), is gone"]


def test_a_header_is_read_without_its_comments_and_parameter_names():
    header = """#define ORTHOBAR_ABI_VERSION 1
enum { ORTHOBAR_LIQUID = -2, /* ORTHOBAR_OLD = 3 */ };
typedef struct orthobar_model orthobar_model;
const char* orthobar_version(void);
int orthobar_load(const char* path,
                  orthobar_model** model);"""
    assert dict(interface.c_facts(header)) == {
        "C ORTHOBAR_ABI_VERSION": "1",
        "C ORTHOBAR_LIQUID": "-2",
        "C orthobar_model": "opaque type",
        "C orthobar_version": "const char* from void",
        "C orthobar_load": "int from const char*, orthobar_model**",
    }
