"""The pressure down a well of methane, from a loop that Numba compiles around the C functions."""

import ctypes
import subprocess
import sys
from ctypes import c_char_p, c_double, c_int, c_size_t, c_void_p

import numba
import numpy as np

import orthobar as ob

STABLE = -1  # ORTHOBAR_STABLE of orthobar.h
GRAVITY = 9.80665  # m/s²

where = [sys.executable, "-m", "orthobar", "config", "--library"]
library = ctypes.CDLL(subprocess.check_output(where, text=True).strip())
library.orthobar_message.restype = c_char_p
library.orthobar_from_json.argtypes = [c_char_p, c_size_t, c_void_p]
library.orthobar_model_free.argtypes = [c_void_p]
density = library.orthobar_density
density.argtypes = [c_void_p, c_double, c_double, c_void_p, c_size_t, c_int, c_void_p]


@numba.njit(nogil=True)
def descend(model: int, molar_mass: float, T: np.ndarray, step: float, p: np.ndarray) -> int:
    """Fills p below p[0], `step` metres apart, and returns the status."""
    rho = np.empty(1)
    for k in range(len(T) - 1):
        status = density(model, T[k], p[k], 0, 0, STABLE, rho.ctypes.data)
        if status != 0:
            return status
        p[k + 1] = p[k] + rho[0] * molar_mass * GRAVITY * step
    return 0


def check(status: int) -> None:
    if status != 0:
        sys.exit(library.orthobar_message().decode())


methane = ob.PCSAFT("methane")
text, handle = methane.to_json().encode(), c_void_p()
check(library.orthobar_from_json(text, len(text), ctypes.byref(handle)))

depth = np.linspace(0.0, 3000.0, 3001)
T = 290.0 + 0.03 * depth
p = np.full_like(depth, 10e6)
check(descend(handle.value, methane.parameters["molar_mass"], T, depth[1], p))
library.orthobar_model_free(handle)

print("depth p")
for row in zip(depth[::500], p[::500], strict=True):
    print("{:g} {:.17g}".format(*row))
