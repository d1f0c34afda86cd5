"""The installed C library as its users meet it: `orthobar config`, a compiler, and ctypes."""

import contextlib
import ctypes
import functools
import io
import os
import re
import shutil
import subprocess
import sys
import weakref
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from orthobar._cli import main

_BY_VALUE = {"int": ctypes.c_int, "size_t": ctypes.c_size_t, "double": ctypes.c_double}
_RETURNED = {"int": ctypes.c_int, "void": None, "const char*": ctypes.c_char_p}


def config(*options):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        assert main(["config", *options]) == 0
    return printed.getvalue().strip()


def tool(name, variable=""):
    """The path of a program; without it the test is skipped."""
    search = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    return shutil.which(os.environ.get(variable, name), path=search) or pytest.skip(f"needs {name}")


def run(*command, cwd=None, **environment):
    """The output of a command that must succeed, and say nothing on standard error."""
    done = subprocess.run(
        command, cwd=cwd, env=os.environ | environment, capture_output=True, text=True, check=False
    )
    assert (done.returncode, done.stderr) == (0, ""), done.stdout + done.stderr
    return done.stdout


def prototypes(code):
    """From the name of each function to its return type and its arguments, as (type, name)."""
    found = re.findall(r"^(\w[\w *]*?) ?(orthobar_\w+) ?\((.*?)\);", code, re.MULTILINE | re.DOTALL)
    return {
        name: (returned, re.findall(r"\s*([^,]+?)\s*\b(\w+)(?:,|$)", arguments))
        for returned, name, arguments in ((a, b, "" if c == "void" else c) for a, b, c in found)
    }


HEADER = Path(config("--fortran-source")).with_suffix(".h").read_text(encoding="utf-8")
FUNCTIONS = prototypes(HEADER)
CONSTANTS = {name: int(value) for name, value in re.findall(r"ORTHOBAR_(\w+) = (-?\d+)", HEADER)}
C = SimpleNamespace(**CONSTANTS)


@functools.cache
def library():
    loaded = ctypes.CDLL(config("--library"))
    for name, (returned, arguments) in FUNCTIONS.items():
        function = getattr(loaded, name)
        function.restype = _RETURNED[returned]
        function.argtypes = [_BY_VALUE.get(kind, ctypes.c_void_p) for kind, _ in arguments]
    return loaded


def call(name, *arguments):
    """orthobar_<name>, which also takes NumPy arrays, and lists for arrays of doubles."""
    kept = [np.array(each, float) if isinstance(each, list) else each for each in arguments]
    passed = [each.ctypes.data if isinstance(each, np.ndarray) else each for each in kept]
    return getattr(library(), f"orthobar_{name}")(*passed)


def message():
    return call("message").decode()


def ok(name, *arguments):
    assert call(name, *arguments) == C.OK, message()


class Handle:
    def __init__(self, kind, maker, *arguments):
        self._as_parameter_ = address = ctypes.c_void_p()
        self.status = call(maker, *arguments, ctypes.byref(address))
        assert self.status <= C.OK, message()
        weakref.finalize(self, call, f"{kind}_free", address)


def handle_of(model):
    text = model.to_json().encode()
    return Handle("model", "from_json", text, len(text))


class Result(Handle):
    """Quantities go by their names in Python, and come in the shape asked for."""

    def __init__(self):
        super().__init__("result", "result_new")

    def _read(self, function, *arguments, shape):
        values = np.empty(shape)
        codes = [CONSTANTS[each.upper()] if isinstance(each, str) else each for each in arguments]
        ok(function, self, *codes, values, values.size)
        return values

    def get(self, name, shape=()):
        return self._read("get", name, shape=shape)

    def phase(self, phase, name, shape=()):
        return self._read("get_phase", phase, name, shape=shape)

    def sensitivity(self, name, by, shape=()):
        return self._read("sensitivity", name, by, shape=shape)


def solved(name, *arguments):
    """The result that orthobar_<name> fills."""
    result = Result()
    ok(name, *arguments, result)
    return result
