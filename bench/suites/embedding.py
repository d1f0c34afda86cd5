"""The C library.

Scalar calls in a loop of C, against the installed library. The pressure is that of liquid PC-SAFT
propane at the states of the pure-fluid suite; teqp is called from Python. The flashes are those of
methane, propane and n-decane with PC-SAFT, on a path of 200 states that goes ten steps to each side
of 350 K, 5 MPa and 5 : 3 : 2. Where p and z move too, a step changes p by 1 % and two mole
fractions by 0.001. A warm flash is its own start, and so at given T and p follows the secant of the
path; scattered states seldom have one. Warm and cold both include the stability test, and agree to
1e-9.

Allocations are counted by standing in for `malloc`, after 400 calls in which the models build what
they keep. The million calls take turns: pressure, density, saturation, a warm flash, its enthalpy,
a sensitivity, a call that fails, and a new result.
"""

import ctypes
import os
import shlex
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from ctypes import c_size_t, c_void_p
from pathlib import Path
from typing import Any

import numpy as np

import orthobar as ob
from harness import Contender, Ratio, Row, race, speedup
from orthobar._arrays import Floats
from suites._pure_peers import SCALAR_STATES, Teqp
from suites.pure import Liquid

PEERS = ("teqp",)

_GIVEN = {"T, p": 102, "p, h": 103}  # as in orthobar.h
_PATH_STATES = 200


def run(quick: bool) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        models = {
            "propane": ob.PCSAFT("propane"),
            "gas": ob.PCSAFT(["methane", "propane", "n-decane"]),
        }
        files = {key: folder / f"{key}.json" for key in models}
        loops = ctypes.CDLL(compiled("_embedding_loops", folder, "-shared", "-fPIC"))
        handles = {key: c_void_p() for key in models}
        for key, model in models.items():
            model.save(files[key])
            _call(loops.orthobar_load, bytes(files[key]), ctypes.byref(handles[key]))

        yield _pressure(loops, handles["propane"], models["propane"], quick)
        yield from _warm_flashes(loops, handles["gas"], models["gas"], quick)
        yield from _heap(compiled("_embedding_heap", folder), *files.values(), quick=quick)
        for handle in handles.values():
            loops.orthobar_model_free(handle)


def compiled(name: str, folder: Path, *options: str) -> str:
    ask = [sys.executable, "-m", "orthobar", "config", "--cflags", "--libs"]
    flags = shlex.split(subprocess.check_output(ask, text=True))
    source, built = Path(__file__).with_name(f"{name}.c"), str(folder / name)
    compiler = os.environ.get("CC", "cc")
    subprocess.run([compiler, "-O2", *options, source, *flags, "-o", built], check=True)
    return built


def _call(function: Any, *arguments: Any) -> None:
    if function(*arguments) != 0:
        raise AssertionError(f"{function.__name__} failed")


def _loop(name: str, function: Any, count: int, *arguments: Any) -> Contender:
    """A loop of C, whose last argument is the array of its answers."""
    answers = np.empty(count)
    passed = [
        each.ctypes if isinstance(each, np.ndarray) else each for each in (*arguments, answers)
    ]

    def call() -> Floats:
        _call(function, *passed)
        return answers

    return Contender(name, call, count, call)


def _pressure(loops: ctypes.CDLL, handle: c_void_p, propane: ob.Model, quick: bool) -> Row:
    _, T, _, rho = Liquid.of(propane, 10 * SCALAR_STATES)
    ours = _loop("orthobar from C", loops.pressures, len(T), handle, c_size_t(len(T)), T, rho)
    timings = race(ours, *Teqp(propane).pressure(T, rho), quick=quick)
    return speedup("Pressure, scalar", timings, 15)


def _warm_flashes(
    loops: ctypes.CDLL, handle: c_void_p, gas: ob.Model, quick: bool
) -> Iterator[Row]:
    steps = np.abs(np.arange(_PATH_STATES) % 40 - 20.0) - 10  # from 10 to -10 and back
    cases = [
        ("T, p", "1 K", _path(steps, 1.0), 2),
        ("T, p", "0.1 K", _path(steps, 0.1), None),
        ("T, p", "1 K, p and z", _path(steps, 1.0, 0.01, 0.001), None),
        ("T, p", "up to 2 K, scattered", _scattered(), None),
        ("p, h", "1 K", _path(steps, 1.0), 2),
    ]
    for pair, step, (T, p, z), target in cases:
        values = (T, p) if pair == "T, p" else (p, np.array(gas.flash(z, T, p).h))
        arguments = (handle, _GIVEN[pair], c_size_t(len(T)), *values, z)
        warm = _loop("warm", loops.flashes, len(T), *arguments, 1)
        cold = _loop("cold", loops.flashes, len(T), *arguments, 0)
        timings = race(warm, cold, quick=quick, tolerance=1e-9)
        yield speedup(f"Warm against cold flash at ({pair}), steps of {step}", timings, target)


def _path(steps: Floats, dT: float, dln_p: float = 0.0, dz: float = 0.0) -> tuple[Floats, ...]:
    z = np.array([0.5, 0.3, 0.2]) + dz * np.outer(steps, [1, -1, 0])
    return 350 + dT * steps, 5e6 * np.exp(dln_p * steps), z


def _scattered() -> tuple[Floats, ...]:
    """Within 1 K and 3 % in pressure of the middle, at random."""
    first, second = np.random.default_rng(1).uniform(-1, 1, (2, _PATH_STATES))
    T, p, z = _path(first, 1.0)
    return T, p * (1 + 0.03 * second), z


def _heap(program: str, pure: Path, mixture: Path, quick: bool) -> Iterator[Row]:
    calls = 100_000 if quick else 1_000_000
    printed = subprocess.check_output([program, pure, mixture, str(calls)], text=True)
    found = {name: int(value) for name, value in map(str.split, printed.splitlines())}
    if found["flash"] == 0:
        raise AssertionError("the counter does not see the library's allocations")
    for task in ("pressure", "density", "saturation"):
        label = f"Allocations in {found['calls']:,} scalar {task} calls"
        yield Ratio(label, found[task], at_most=0, unit="")
    label = f"after {found['calls']:,} mixed calls"
    yield Ratio(f"More heap blocks {label}", found["heap_growth"], at_most=0, unit="")
    yield Ratio(
        f"More resident memory {label}", found["resident_growth"] / 1024, at_most=64, unit="KiB"
    )
