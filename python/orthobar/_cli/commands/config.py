"""``orthobar config``."""

import shlex
import sys
from pathlib import Path
from typing import Annotated

import typer

from orthobar import _core
from orthobar._errors import InputError

_LIBRARY = "liborthobar.1.dylib" if sys.platform == "darwin" else "liborthobar.so.1"


def command(
    cflags: Annotated[bool, typer.Option("--cflags", help="Flags for the compiler.")] = False,
    libs: Annotated[bool, typer.Option("--libs", help="Flags for the linker.")] = False,
    cmake_dir: Annotated[
        bool, typer.Option("--cmake-dir", help="The orthobar_DIR of find_package(orthobar).")
    ] = False,
    pkgconfig_dir: Annotated[
        bool, typer.Option("--pkgconfig-dir", help="The folder for PKG_CONFIG_PATH.")
    ] = False,
    fortran_source: Annotated[
        bool, typer.Option("--fortran-source", help="The source file of the Fortran module.")
    ] = False,
    library: Annotated[
        bool, typer.Option("--library", help="The shared library, for ctypes or dlopen.")
    ] = False,
) -> None:
    """Show how to build against the C library.

    The flags come on one line, then each path on its own, in the order of the options below.
    """
    # In an editable install, what was compiled does not lie beside the Python source.
    root = Path(_core.__file__).resolve().parent
    include, lib = root / "include", root / "lib"
    flags = [f"-I{include}"] if cflags else []
    flags += [f"-L{lib}", "-lorthobar", f"-Wl,-rpath,{lib}"] if libs else []
    paths = {
        lib / "cmake" / "orthobar": cmake_dir,
        lib / "pkgconfig": pkgconfig_dir,
        include / "orthobar.f90": fortran_source,
        lib / _LIBRARY: library,
    }
    lines = [shlex.join(flags)] if flags else []
    lines += [str(path) for path, wanted in paths.items() if wanted]
    if not lines:
        raise InputError("say what to show, such as --cflags --libs, or --cmake-dir")
    print(*lines, sep="\n")
