"""Fitting, reading data, and the model of water and ammonia.

Vapour pressures of PC-SAFT propane with their derivatives in the three parameters, at 20,000
temperatures from 0.5 to 0.95 of the critical one; values and derivatives agree with FeOs to 1e-7.
Each of our calls makes a new `Objective` and its model, and keeps nothing from the one before.

The fits have vapour pressures and liquid densities with 0.1 % of noise, start 10 % off, and
agree to 1e-6. Both use the same residuals, SciPy's `leastsq` and the same tolerances. Our time is
that of the whole of `fit`, with its set-up, final check and statistics; FeOs has the bare loop.
The fitted model and its file are made on first use, which a further row includes.

Saturation is at 20,000 temperatures from 300 to 620 K, and density in the liquid at those and
20 to 50 MPa. CoolProp's times are for IAPWS-95 through its array call.

The tables that are read have four columns, and 100,000 and 1,000,000 rows.
"""

import functools
import tempfile
import time
import tracemalloc
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import feos
import numpy as np
from CoolProp.CoolProp import PropsSI
from scipy.optimize import leastsq

import orthobar as ob
from harness import Contender, Listed, Ratio, Row, in_child, race, speedup
from orthobar._arrays import Floats
from orthobar._core.fitting import Residuals, TrialMaker
from orthobar._fitting import search

PEERS = ("feos", "CoolProp", "scipy")

_NAMES = ["segments", "sigma", "epsilon_k"]


def run(quick: bool) -> Iterator[Row]:
    count = 2_000 if quick else 20_000
    yield _derivatives(count, quick)
    yield from _fit(100, quick)
    yield from _fit(50, quick)
    yield from _water(count, quick)
    yield from _reading(10_000 if quick else 100_000)


def _feos_rows(name: str, values: Floats, T: Floats) -> tuple[Floats, Floats]:
    """A saturated property, and its derivatives."""
    call = getattr(feos.Property, f"{name}_derivatives")
    kind, names = feos.EquationOfStateAD.PcSaftNonAssoc, ["m", "sigma", "epsilon_k"]
    found, gradient, _ = call(kind, names, np.append(values, 0.0), T[:, None])
    return found, gradient


def _derivatives(count: int, quick: bool) -> Row:
    propane = ob.PCSAFT("propane")
    T = np.random.default_rng(1).uniform(0.5, 0.95, count) * propane.critical_point().T
    data = ob.Dataset.saturation(T, p=(measured := 0.8 * propane.saturation(T).p))
    values = np.array([propane.parameters[name] for name in _NAMES])

    def their_answer() -> Floats:
        p, gradient = _feos_rows("vapor_pressure", values, T)
        return np.column_stack([p / measured - 1, gradient / measured[:, None]])

    def call() -> tuple[Floats, Floats]:
        return ob.Objective(propane, data, _NAMES)(values)

    peer = functools.partial(_feos_rows, "vapor_pressure", values, T)
    ours = Contender("orthobar", call, count, lambda: np.column_stack(call()))
    timings = race(ours, Contender("FeOs", peer, count, their_answer), quick=quick, tolerance=1e-7)
    return speedup("vapour pressure with three parameter derivatives", timings, 15)


def _fit(count: int, quick: bool) -> Iterator[Row]:
    propane = ob.PCSAFT("propane")
    T = np.linspace(0.5, 0.9, count) * propane.critical_point().T
    exact, noise = propane.saturation(T), np.random.default_rng(2).normal(1, 1e-3, (2, len(T)))
    p, rho = exact.p * noise[0], exact.rho_liquid * noise[1]
    data = ob.Dataset.saturation(T, p, rho)
    first = np.array([propane.parameters[name] for name in _NAMES]) * [1.1, 0.9, 1.1]
    start = propane.replace(**dict(zip(_NAMES, first, strict=True)))
    measured = np.concatenate([p, rho / 1e3])
    residuals = Residuals(measured, measured, np.ones_like(measured), True)
    columns = TrialMaker(start._fluid, [(name, 0, 0) for name in _NAMES], None)

    def ours() -> list[float]:
        return list(ob.fit(start, data, _NAMES).parameters.values())

    def theirs() -> Any:
        @functools.lru_cache(1)
        def evaluate(*z: float) -> tuple[Floats, Floats]:
            names = ("vapor_pressure", "equilibrium_liquid_density")
            values, gradients = zip(
                *(_feos_rows(name, first * z, T) for name in names), strict=True
            )
            found = np.column_stack([np.concatenate(values), np.vstack(gradients)])
            residuals.write(found, columns, rows := np.empty_like(found))
            return rows[:, 0].copy(), rows[:, 1:] * first

        settings = dict.fromkeys(("ftol", "xtol"), search.TOLERANCE)
        found = leastsq(
            lambda z: evaluate(*z)[0],
            np.ones(3),
            Dfun=lambda z: evaluate(*z)[1],
            factor=search.FIRST_STEP,
            diag=np.ones(3),
            **settings,
        )
        return first * found[0]

    fitted, with_model, peer = race(
        Contender("orthobar", ours, 1, ours),
        Contender("orthobar", lambda: ob.fit(start, data, _NAMES).model),
        Contender("FeOs", theirs, 1, theirs),
        quick=quick,
        tolerance=1e-6,
    )
    task = f"three-parameter PC-SAFT fit to p and rho at {count} temperatures"
    yield speedup(task, [fitted, peer], 5)
    yield speedup(f"{task}, and its model", [with_model, peer], 5)


def _water(count: int, quick: bool) -> Iterator[Row]:
    random = np.random.default_rng(3)
    T, p = random.uniform(300, 620, count), random.uniform(20e6, 50e6, count)
    ours, saft = ob.BondedDipolar("water"), ob.PCSAFT("water")
    few = slice(count // 10)

    def contender(name: str, call: Any, states: int = count) -> Contender:
        return Contender(name, call, states, None if name == "PC-SAFT" else call)

    bonded, chain, reference = race(
        contender("BondedDipolar", lambda: ours.saturation(T).p),
        contender("PC-SAFT", lambda: saft.saturation(T).p),
        contender("CoolProp", lambda: PropsSI("P", "T", T, "Q", 0, "Water")),
        quick=quick,
        tolerance=2e-3,
    )
    task = "water, saturation: BondedDipolar's cost over associating PC-SAFT's"
    yield Ratio(task, bonded.seconds / chain.seconds, at_most=3, detail=f"{bonded}; {chain}")
    yield speedup("water, saturation: BondedDipolar against CoolProp", [bonded, reference])
    bonded, chain, reference = race(
        contender("BondedDipolar", lambda: ours.density(T, p)),
        contender("PC-SAFT", lambda: saft.density(T, p)),
        contender(
            "CoolProp", lambda: PropsSI("Dmolar", "T", T[few], "P", p[few], "Water"), few.stop
        ),
        quick=quick,
        tolerance=1e-2,
    )
    yield speedup("water, rho(T, p): BondedDipolar against CoolProp", [bonded, reference])
    yield Listed("water, rho(T, p): associating PC-SAFT", chain.seconds)


def _reading(few: int) -> Iterator[Row]:
    block = "".join(
        f"{300 + k / 7:.4f},{10 + k:.3f},{55 - k / 99:.4f},{1 + k / 9:.5f}\n" for k in range(1000)
    )
    with tempfile.TemporaryDirectory() as folder:
        found = []
        for rows in (few, 10 * few):
            path = Path(folder) / f"{rows}.csv"
            header = "T (K),p (kPa),rho_liquid (mol/l),rho_vapor (kg/m3)\n"
            path.write_text(header + block * (rows // 1000))
            found.append(np.array(in_child(_read, path, rows)) / rows)
    (short_time, small), (long_time, large) = found
    detail = f"{short_time * 1e6:.2f} and {long_time * 1e6:.2f} µs per row"
    task = "read_data: {} per row with 10 times the rows"
    yield Ratio(task.format("time"), long_time / short_time, at_most=1.5, detail=detail)
    detail = f"{small:.0f} and {large:.0f} bytes per row"
    yield Ratio(task.format("memory"), large / small, at_most=1.5, detail=detail)


def _read(path: Path, rows: int) -> tuple[float, int]:
    """The processor time, and in a second reading the most memory that is allocated at once."""
    start = time.process_time()
    assert len(ob.read_data(path, "water")) == 3 * rows
    seconds = time.process_time() - start
    tracemalloc.start()
    ob.read_data(path, "water")
    return seconds, tracemalloc.get_traced_memory()[1]
