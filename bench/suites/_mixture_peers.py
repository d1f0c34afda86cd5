"""The peers' mixtures, with the parameters of one of our models."""

import functools
import json
from typing import Any

import cantera
import feos
import numpy as np
import vle
import yaeos
from thermopack.cubic import cubic
from thermopack.pcsaft import pcsaft

import orthobar as ob

#: Fluids of thermopack without sites, whose parameters are overwritten with ours.
_STAND_INS = "C1,C2,C3,NC4,IC4,NC5,IC5,NC6,NC7,NC8,NC9,NC10,NC11,NC12,NC13,NC14,NC15,NC16,NC17,NC18,NC19,NC20,NC22,N2,AR,O2,CO2,BENZENE,CYCLOHEX,KR"  # fmt: skip # noqa: E501
_CUBIC_KEYS = ("Tc", "pc", "acentric_factor")
KILOPASCAL, BAR = 1e3, 1e5  # the units of vle-thermo and of yaeos


def feos_of(model: ob.Model) -> Any:
    """PC-SAFT without sites or dipoles."""
    given = model.parameters
    names = [feos.Identifier(name=name) for name in model.components]
    keys = {"m": "segments", "sigma": "sigma", "epsilon_k": "epsilon_k"}
    records = [
        feos.PureRecord(
            name, 1e3 * given["molar_mass"][i], **{k: given[ours][i] for k, ours in keys.items()}
        )
        for i, name in enumerate(names)
    ]
    pairs = [
        feos.BinaryRecord(names[i], names[j], k_ij=given["kij"][i][j])
        for i, j in zip(*np.nonzero(np.triu(given["kij"])), strict=True)
    ]
    return feos.EquationOfState.pcsaft(feos.Parameters.from_records(records, pairs))


@functools.cache  # 30 components take half a minute to set up
def _thermopack_chains(chains: tuple[tuple[float, float, float], ...]) -> Any:
    eos = pcsaft(",".join(_STAND_INS.split(",")[: len(chains)]))
    for i, (segments, sigma, epsilon_k) in enumerate(chains, start=1):
        eos.set_pure_fluid_param(i, segments, 1e-10 * sigma, epsilon_k)
    eos.redefine_critical_parameters()
    return eos


def thermopack_of(model: ob.Model) -> Any:
    """Peng-Robinson, or PC-SAFT without sites or dipoles. A later call may change its kij."""
    given, size = model.parameters, len(model.components)
    if model.name == "pc-saft":
        keys = ("segments", "sigma", "epsilon_k")
        eos = _thermopack_chains(tuple(zip(*(given[key] for key in keys), strict=True)))
    else:
        eos = cubic(",".join(["PSEUDO"] * size), "PR")
        names = ",".join(f"CUT{i}" for i in range(size))
        eos.init_pseudo(names, *(given[key] for key in (*_CUBIC_KEYS, "molar_mass")))
    for i, j in np.argwhere(~np.eye(size, dtype=bool)).tolist():
        eos.set_kij(i + 1, j + 1, given["kij"][i][j])
    return eos


def vle_thermo_of(model: ob.Model) -> vle.System:
    """Peng-Robinson. It is given no kij if all are zero, which allows its short cut."""
    Tc, pc, omega, kij = (np.array(model.parameters[key]) for key in (*_CUBIC_KEYS, "kij"))
    components = [
        vle.Component(name, tc=Tc[i], pc=pc[i] / KILOPASCAL, omega=omega[i])
        for i, name in enumerate(model.components)
    ]
    return vle.System(components, eos="PR", kij=kij.tolist() if kij.any() else None)


def yaeos_of(model: ob.Model) -> yaeos.PengRobinson76:
    Tc, pc, omega, kij = (np.array(model.parameters[key]) for key in (*_CUBIC_KEYS, "kij"))
    rule = yaeos.QMR(kij, np.zeros_like(kij)) if kij.any() else None
    return yaeos.PengRobinson76(Tc, pc / BAR, omega, rule)


def cantera_of(model: ob.Model) -> cantera.Solution:
    """The ideal gas of H2, N2 and NH3, with the model's own NASA coefficients."""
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
