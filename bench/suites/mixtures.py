"""Mixtures and reactions.

Our times include the stability test of every result. The flashes are single calls from Python with
PC-SAFT, at 350 K and 5 MPa: methane, propane and n-decane as 5 : 3 : 2, and 10 and 30 alkanes from
methane to n-decane, interpolated. The bubble points are those of propane with n-butane from 250 to
350 K; FeOs is given the answer as its starting pressure. The equilibrium is that of 3 H2 + N2 from
600 to 800 K at 20 MPa: ours with Peng-Robinson on an array, against each of Cantera's three solvers
with the ideal gas and the same species data, which agree with our `IdealGas` to 1e-6.
"""

import functools
import json
from collections.abc import Iterator

import cantera
import feos
import numpy as np

import orthobar as ob
from harness import Contender, Row, check_agreement, each, in_child, race, speedup
from orthobar._arrays import Floats
from suites import _mixture_peers as peers

PEERS = ("feos", "thermopack", "cantera")

_ALKANES = ["methane", "ethane", "propane", "butane", "pentane"]
_ALKANES += ["hexane", "heptane", "octane", "nonane", "decane"]


def _alkanes(count: int) -> tuple[ob.Model, Floats]:
    known = ob.PCSAFT(_ALKANES).parameters
    places = np.linspace(0, len(_ALKANES) - 1, count)
    keys = ("molar_mass", "segments", "sigma", "epsilon_k")
    model = ob.PCSAFT(
        [
            {key: np.interp(place, range(len(_ALKANES)), known[key]) for key in keys}
            for place in places
        ]
    )
    z = 0.3 + 4 * np.exp(-2 * places)
    return model, z / z.sum()


def _flash(model: ob.Model, z: Floats, at_least: float, quick: bool) -> Row:
    T, p = 350.0, 5e6
    arguments = peers.feos_arguments(peers.feos_of(model), z, T, p)
    timings = race(
        each("orthobar", model.flash, [(z.tolist(), T, p)], lambda found, *_: found.vapor_fraction),
        each("FeOs", feos.PhaseEquilibrium.tp_flash, [arguments], peers.feos_vapor_fraction),
        quick=quick,
        tolerance=1e-6,
    )
    timings.append(in_child(peers.time_thermopack, model, z, T, p, quick))
    return speedup(f"Flash of {len(z)} components", timings, at_least)


def _bubble_points(quick: bool) -> Row:
    model = ob.PCSAFT(["propane", "n-butane"])
    random = np.random.default_rng(1)
    T, first = random.uniform(250, 350, 300), random.uniform(0.02, 0.98, 300)
    ours = functools.partial(model.bubble_point, np.column_stack([first, 1 - first]), T)
    states = np.column_stack([T, first, ours().p])
    keys = ("segments", "sigma", "epsilon_k", "dipole")
    numbers = np.tile(
        [*(model.parameters[key][i] for i in (0, 1) for key in keys), 0.0], (len(T), 1)
    )
    kind = feos.EquationOfStateAD.PcSaftNonAssoc
    calls = (
        functools.partial(feos.Property.bubble_point_pressure, peers.feos_of(model), states),
        functools.partial(
            feos.Property.bubble_point_pressure_derivatives, kind, [], numbers, states
        ),
    )
    timings = race(
        Contender("orthobar", ours, len(T), lambda: ours().p),
        *(Contender("FeOs", call, len(T), lambda call=call: call()[0]) for call in calls),
        quick=quick,
        tolerance=1e-7,
    )
    return speedup("Bubble points, array", timings, 10)


def _cantera_gas(model: ob.Model) -> cantera.Solution:
    species = []
    for record, atoms in zip(
        json.loads(model.to_json())["components"],
        ({"H": 2}, {"N": 2}, {"N": 1, "H": 3}),
        strict=True,
    ):
        ranges = record["ideal_gas"]["ranges"][-2:]
        rows = [number for r in ranges for number in (r["T_min"], r["T_max"], *r["a"], *r["b"])]
        species.append(cantera.Species(record["formula"], atoms))
        species[-1].thermo = cantera.Nasa9PolyMultiTempRegion(200.0, 6000.0, 1e5, [2, *rows])
    return cantera.Solution(thermo="ideal-gas", species=species)


def _ammonia(quick: bool) -> Row:
    names, feed, p = ["H2", "N2", "NH3"], np.array([0.75, 0.25, 0.0]), 2e7
    T = np.random.default_rng(1).uniform(600, 800, 2000)
    model = ob.PengRobinson(names)
    gas = _cantera_gas(model)

    def solve(T: float, solver: str) -> None:
        gas.TPX = T, p, feed
        gas.equilibrate("TP", solver)

    theirs = []
    for solver in ("element_potential", "gibbs", "vcs"):
        states = [(t, solver) for t in T[:100].tolist()]
        checked = each(f"Cantera ({solver})", solve, states, lambda *_: gas.X[2])
        ideal = ob.IdealGas(names).equilibrate(feed, T, p).x[:, 2]
        check_agreement(checked.name, checked.answer(), ideal, 1e-6)
        theirs.append(each(checked.name, solve, states))
    ours = Contender("orthobar", functools.partial(model.equilibrate, feed, T, p), len(T))
    return speedup("Ammonia equilibrium, array", race(ours, *theirs, quick=quick), 5)


def run(quick: bool) -> Iterator[Row]:
    yield _flash(
        ob.PCSAFT(["methane", "propane", "n-decane"]), np.array([0.5, 0.3, 0.2]), 30, quick
    )
    for count in (10, 30):
        yield _flash(*_alkanes(count), 5, quick)
    yield _bubble_points(quick)
    yield _ammonia(quick)
