"""Each peer's paths to the pure-fluid tasks, for PC-SAFT with the parameters of one of our models.

A task is a method that takes the states and gives the contenders.
"""

import functools
import json
from collections.abc import Sequence
from typing import Any

import feos
import numpy as np
import si_units as si
import teqp
from CoolProp import CoolProp

import orthobar as ob
from harness import Contender, Timing, check_agreement, each, race
from orthobar._arrays import Floats

SCALAR_STATES = 200
_MOL_PER_M3 = si.MOL / si.METER**3
_PURE = np.ones(1)


def scalars(*arrays: Floats) -> list[tuple[float, ...]]:
    """The first states, as Python floats."""
    return list(zip(*(array[:SCALAR_STATES].tolist() for array in arrays), strict=True))


class Feos:
    def __init__(self, model: ob.Model) -> None:
        given = model.parameters
        self.numbers = [given[key] for key in ("segments", "sigma", "epsilon_k", "dipole")]
        record = dict(zip(("m", "sigma", "epsilon_k"), self.numbers, strict=False))
        self.kind = feos.EquationOfStateAD.PcSaftNonAssoc
        if given["donors"]:
            sites = {key: given[key] for key in ("kappa_ab", "epsilon_k_ab")}
            sites |= {"na": float(given["donors"]), "nb": float(given["acceptors"])}
            record["association_sites"] = [sites]
            self.numbers += sites.values()
            self.kind = feos.EquationOfStateAD.PcSaftFull
        name = feos.Identifier(name=given["name"])
        self.record = feos.PureRecord(name, 1e3 * given["molar_mass"], **record)
        self.eos = self.construct()

    def construct(self) -> Any:
        return feos.EquationOfState.pcsaft(feos.Parameters.from_records([self.record]))

    def first_saturation(self, T: float) -> Contender:
        kelvin = T * si.KELVIN
        return Contender("FeOs", lambda: feos.PhaseEquilibrium.pure(self.construct(), kelvin))

    def pressure(self, T: Floats, rho: Floats) -> list[Contender]:
        def call(T: Any, rho: Any) -> Any:
            return feos.State(self.eos, T, None, rho).pressure()

        states = [(t * si.KELVIN, r * _MOL_PER_M3) for t, r in scalars(T, rho)]
        return [each("FeOs", call, states, lambda p, *_: p / si.PASCAL)]

    def saturation(self, T: Floats) -> list[Contender]:
        states = [(self.eos, t * si.KELVIN) for (t,) in scalars(T)]
        call = feos.PhaseEquilibrium.vapor_pressure
        return [
            each("FeOs", call, states, lambda p, *_: p[0] / si.PASCAL),
            each("FeOs", feos.PhaseEquilibrium.pure, states, _vapor_pressure),
        ]

    def density(self, T: Floats, p: Floats) -> list[Contender]:
        call = functools.partial(feos.State, self.eos, density_initialization="liquid")
        states = [(t * si.KELVIN, None, None, None, q * si.PASCAL) for t, q in scalars(T, p)]
        return [each("FeOs", call, states, lambda state, *_: state.density / _MOL_PER_M3)]

    def saturation_array(self, T: Floats) -> list[Contender]:
        return self._array_paths("vapor_pressure", T[:, None], 1.0)

    def density_array(self, T: Floats, p: Floats) -> list[Contender]:
        return self._array_paths("liquid_density", np.column_stack([T, p]), 1e3)

    def _array_paths(self, name: str, states: Floats, unit: float) -> list[Contender]:
        """The plain array call, and that for parameter derivatives with none asked for."""
        numbers = np.tile(self.numbers, (len(states), 1))
        with_derivatives = getattr(feos.Property, f"{name}_derivatives")
        calls = (
            functools.partial(getattr(feos.Property, name), self.eos, states),
            functools.partial(with_derivatives, self.kind, [], numbers, states),
        )
        return [Contender("FeOs", c, len(states), lambda c=c: unit * c()[0]) for c in calls]


def _vapor_pressure(equilibrium: Any, *_: object) -> float:
    return equilibrium.vapor.pressure() / si.PASCAL


class Teqp:
    """For fluids without sites."""

    def __init__(self, model: ob.Model) -> None:
        self.ours = model
        given = model.parameters
        coefficients = {
            "name": given["name"],
            "BibTeXKey": "",
            "m": given["segments"],
            "sigma_Angstrom": given["sigma"],
            "epsilon_over_k": given["epsilon_k"],
        }
        self.model = teqp.make_model({"kind": "PCSAFT", "model": {"coeffs": [coefficients]}})

    def _pressure(self, Ar01: float, T: float, rho: float, *_: object) -> float:
        return rho * self.model.get_R(_PURE) * T * (1 + Ar01)

    def pressure(self, T: Floats, rho: Floats) -> list[Contender]:
        states = [(t, r, _PURE) for t, r in scalars(T, rho)]
        return [each("teqp", self.model.get_Ar01, states, self._pressure)]

    def ancillaries(self, T: Floats) -> Any:
        critical = self.ours.critical_point()
        return teqp.build_ancillaries(self.model, critical.T, critical.rho, 0.99 * T.min())

    def saturation(self, T: Floats) -> list[Contender]:
        """With the fewest Newton steps after which the pressures agree to 1e-8."""
        expected = self.ours.saturation(T[:SCALAR_STATES]).p
        for steps in range(1, 11):
            contender = self.saturation_in_steps(T, steps)
            if np.allclose(contender.answer(), expected, rtol=1e-8, atol=0):
                break
        return [contender]

    def saturation_in_steps(self, T: Floats, steps: int) -> Contender:
        fits = self.ancillaries(T)
        solve, liquid, vapor = self.model.pure_VLE_T, fits.rhoL, fits.rhoV

        def read(densities: Sequence[float], T: float) -> float:
            return self._pressure(self.model.get_Ar01(T, densities[1], _PURE), T, densities[1])

        return each("teqp", lambda T: solve(T, liquid(T), vapor(T), steps), scalars(T), read)


def coolprop_water(T: Floats) -> list[Contender]:
    """Its two look-ups of a saturation state, then that of the vapour pressure alone."""
    state = CoolProp.AbstractState("HEOS", "Water")
    (fluid,) = json.loads(CoolProp.get_fluid_param_string("Water", "JSON"))
    expansion = CoolProp.SuperAncillary(json.dumps(fluid["EOS"][0]["SUPERANCILLARY"]))
    liquids = [(0.0, t) for (t,) in scalars(T)]
    paths = (
        (state.update, [(CoolProp.QT_INPUTS, *row) for row in liquids], lambda *_: state.p()),
        (state.update_QT_pure_superanc, liquids, lambda *_: state.p()),
        (expansion.eval_sat, [(t, "P", 1) for _, t in liquids], lambda p, *_: p),
    )
    return [each("CoolProp", *path) for path in paths]


def time_thermopack(
    propane: ob.Model, T: Floats, p: Floats, rho: Floats, quick: bool
) -> dict[str, Timing]:
    """Run this in a child: a failed solve can end the process. Its own propane is the same set."""
    from thermopack.pcsaft import pcsaft

    eos, z, name = pcsaft("C3"), [1.0], "thermopack"
    volumes = [(t, 1 / r, z) for t, r in scalars(T, rho)]
    liquids = [(t, q, z, eos.LIQPH) for t, q in scalars(T, p)]
    temperatures = [(t, z) for (t,) in scalars(T)]
    tasks = {
        "pressure": (eos.pressure_tv, volumes, p),
        "density": (eos.specific_volume, liquids, 1 / rho),
        "saturation": (eos.bubble_pressure, temperatures, propane.saturation(T).p),
    }
    timings = {}
    for task, (call, states, expected) in tasks.items():
        contender = each(name, call, states, lambda result, *_: result[0])
        check_agreement(name, contender.answer(), expected, 1e-6)
        (timings[task],) = race(contender, quick=quick)
    return timings
