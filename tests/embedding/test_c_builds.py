"""Programs built outside the tree against the installed C library, in each way that is offered."""

import io
import re
import runpy
import shlex
import shutil
import sys
from pathlib import Path

import numpy as np
import pytest

import orthobar as ob
from c_library import CONSTANTS, FUNCTIONS, config, prototypes, run, tool
from orthobar._cli import main

ROOT = Path(__file__).parents[2]
STRICT = ["-Wall", "-Wextra", "-Wpedantic", "-Werror"]
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="reads ELF files, or needs glibc")


@pytest.fixture
def examples(tmp_path, monkeypatch):
    """A copy of the examples, with the model files that their own instructions make."""
    shutil.copytree(ROOT / "examples/embedding", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    for source in ("cooler.c", "reactor.cpp", "steam.f90"):
        (line,) = re.findall(r"orthobar (export .*)", Path(source).read_text(encoding="utf-8"))
        assert main(line.split()) == 0
    return tmp_path


def flags():
    return shlex.split(config("--cflags", "--libs"))


def table(printed):
    return np.loadtxt(io.StringIO(printed), skiprows=1).T


def same(found, expected):
    np.testing.assert_allclose(found, expected, rtol=1e-12, atol=0)


def check_cooler(printed):
    T, *found = table(printed)
    same(T, np.arange(400.0, 299.0, -10.0))
    slopes = ob.load("gas.json").sensitivities.flash([0.5, 0.3, 0.2], T, 5e6)
    flash = slopes.result
    ln_phi = flash.phases[1].ln_phi[:, 0]
    same(found, [flash.vapor_fraction, slopes["vapor_fraction", "T"], flash.h, ln_phi])


def check_reactor(printed):
    T, *found = table(printed)
    same(T, [600.0, 650.0, 700.0, 750.0, 800.0])
    slopes = ob.load("synthesis.json").sensitivities.equilibrate([1.0, 3.0, 0.0], T, 20e6)
    same(found, [slopes.result.amounts[:, 2], slopes["amounts", "p"][:, 2]])


def test_the_c_example_with_orthobar_config(examples):
    run(tool("cc", "CC"), "-std=c99", *STRICT, "cooler.c", *flags(), "-o", "cooler")
    check_cooler(run("./cooler"))


def test_the_c_example_with_pkg_config_after_the_library_has_moved(examples):
    installed = Path(config("--library")).parents[1]
    for folder in ("lib", "include"):
        shutil.copytree(installed / folder, examples / "moved" / folder)
    search = str(examples / "moved" / Path(config("--pkgconfig-dir")).relative_to(installed))
    ask = [tool("pkg-config"), "orthobar"]
    assert run(*ask, "--modversion", PKG_CONFIG_PATH=search).strip() == ob.__version__
    found = run(*ask, "--cflags", "--libs", PKG_CONFIG_PATH=search)
    assert str(installed) not in found
    run(tool("cc", "CC"), "cooler.c", *shlex.split(found), "-o", "cooler")
    check_cooler(run("./cooler"))


def build_with_cmake(source, build, *options):
    cmake = tool("cmake")
    run(cmake, "-S", source, "-B", build, f"-Dorthobar_DIR={config('--cmake-dir')}", *options)
    run(cmake, "--build", build)


def test_the_c_and_cpp_examples_with_find_package(examples):
    build_with_cmake(".", "build", f"-DCMAKE_CXX_FLAGS={' '.join(STRICT)}")
    check_cooler(run("build/cooler"))
    check_reactor(run("build/reactor"))


def test_the_fortran_example_and_module(examples):
    fortran, module = tool("gfortran", "FC"), config("--fortran-source")
    traps = ["-fcheck=all", "-ffpe-trap=invalid,zero,overflow"]
    run(fortran, "-std=f2018", *STRICT, *traps, module, "steam.f90", *flags(), "-o", "steam")
    T, *found = table(run("./steam"))
    same(T, [400.0, 450.0, 500.0, 550.0])
    water = ob.load("water.json")
    slopes = water.sensitivities.saturation(T)
    h = slopes.result.liquid.h
    same(found, [slopes.result.p, slopes["p", "T"], h, water.flash(p=1e5, h=h).vapor_fraction])

    run(fortran, *traps, module, ROOT / "tests/c/strings.f90", *flags(), "-o", "strings")
    with pytest.raises(ob.InputError) as raised:
        ob.from_json("{}")
    assert run("./strings").splitlines() == [ob.__version__, "water", str(raised.value)]

    # The compiler's own reading of the interfaces, beside the header. The strings were run above.
    declared = prototypes(run(fortran, "-fsyntax-only", "-fc-prototypes", module))
    for name, function in FUNCTIONS.items():
        if "char" not in str(function):
            assert as_fortran_has_it(declared[name]) == as_fortran_has_it(function), name


def as_fortran_has_it(function):
    def plain(kind):
        kind = re.sub(r"orthobar_\w+\*+", "void*", kind.replace(" *", "*")).replace(
            "size_t", "long"
        )
        return kind.replace("int8_t", "signed char").replace("const void", "void")

    returned, arguments = function
    return returned, [(plain(kind), name.lower()) for kind, name in arguments]


def test_the_fortran_module_has_the_constants_of_the_header():
    module = Path(config("--fortran-source")).read_text(encoding="utf-8")
    found = re.findall(r"ORTHOBAR_(\w+) = (-?\d+)", module)
    assert {name: int(value) for name, value in found} == CONSTANTS


def test_the_numba_example(capsys):
    pytest.importorskip("numba")
    well = runpy.run_path(str(ROOT / "examples/embedding/gas_well.py"))
    assert well["descend"].nopython_signatures
    methane, p = ob.PCSAFT("methane"), [10e6]
    for depth in range(3000):
        p.append(p[-1] + methane.state(290.0 + 0.03 * depth, p=p[-1]).mass_density * 9.80665)
    same(table(capsys.readouterr().out), [range(0, 3001, 500), p[::500]])


@linux_only
def test_the_c_tests(tmp_path):
    build_with_cmake(ROOT / "tests/c", tmp_path)
    printed = run(tool("ctest"), "--test-dir", tmp_path, "--output-on-failure", "--no-tests=error")
    assert "100% tests passed" in printed


@linux_only
def test_the_library_exports_just_its_header_and_holds_no_second_core():
    library = Path(config("--library"))
    exported = run(tool("nm"), "--dynamic", "--defined-only", "--format=posix", library)
    assert {line.split()[0] for line in exported.splitlines()} == FUNCTIONS.keys()
    assert library.stat().st_size < library.with_name("liborthobar_core.so").stat().st_size / 10
    assert not any(each.is_symlink() for each in library.parent.iterdir())


@linux_only
def test_scalar_calls_on_one_phase_allocate_nothing_and_no_call_leaks(examples):
    counter = ROOT / "bench/suites/_embedding_heap.c"
    run(tool("cc", "CC"), counter, *flags(), "-o", "heap")
    found = dict(
        line.split() for line in run("./heap", "water.json", "gas.json", "2000").splitlines()
    )
    assert [found[name] for name in ("pressure", "density", "saturation")] == ["0"] * 3
    assert int(found["flash"]) > 0, "the counter sees the library's allocations"
    assert found["heap_growth"] == "0"


def test_config_answers_several_questions_at_once_and_refuses_none(capsys):
    flag_line, cmake_dir = config("--cflags", "--libs", "--cmake-dir").splitlines()
    assert flag_line == f"{config('--cflags')} {config('--libs')}"
    assert Path(cmake_dir, "orthobar-config.cmake").is_file()
    assert main(["config"]) == 1
    assert "--cflags" in capsys.readouterr().err
