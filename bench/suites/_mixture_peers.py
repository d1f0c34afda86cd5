"""The peers' PC-SAFT mixtures, with the parameters of one of our models."""

import multiprocessing
import os
from typing import Any

import feos
import numpy as np
import si_units as si

import orthobar as ob
from harness import Timing, check_agreement, each, race
from orthobar._arrays import Floats

#: Fluids of thermopack without sites, whose parameters are overwritten with ours.
_STAND_INS = "C1,C2,C3,NC4,IC4,NC5,IC5,NC6,NC7,NC8,NC9,NC10,NC11,NC12,NC13,NC14,NC15,NC16,NC17,NC18,NC19,NC20,NC22,N2,AR,O2,CO2,BENZENE,CYCLOHEX,KR"  # fmt: skip # noqa: E501


def feos_of(model: ob.Model) -> Any:
    given = model.parameters
    names = [feos.Identifier(name=name) for name in model.components]
    records = []
    for i, name in enumerate(names):
        keys = {"m": "segments", "sigma": "sigma", "epsilon_k": "epsilon_k", "mu": "dipole"}
        entry = {theirs: given[ours][i] for theirs, ours in keys.items()}
        if given["kappa_ab"][i]:
            keys = {
                "na": "donors",
                "nb": "acceptors",
                "kappa_ab": "kappa_ab",
                "epsilon_k_ab": "epsilon_k_ab",
            }
            entry["association_sites"] = [{k: float(given[ours][i]) for k, ours in keys.items()}]
        records.append(feos.PureRecord(name, 1e3 * given["molar_mass"][i], **entry))
    pairs = [
        feos.BinaryRecord(names[i], names[j], k_ij=given["kij"][i][j])
        for i, j in zip(*np.nonzero(np.triu(given["kij"])), strict=True)
    ]
    return feos.EquationOfState.pcsaft(feos.Parameters.from_records(records, pairs))


def feos_arguments(eos: Any, z: Floats, T: float, p: float) -> tuple[Any, ...]:
    return eos, T * si.KELVIN, p * si.PASCAL, np.array(z) * si.MOL


def feos_vapor_fraction(split: Any, _eos: Any, _T: Any, _p: Any, feed: Any) -> float:
    """By the lever rule."""
    x, y = split.liquid.molefracs, split.vapor.molefracs
    return (feed / si.MOL - x) @ (y - x) / ((y - x) @ (y - x))


def feos_flashes(model: ob.Model, z: Floats, T: Floats, p: Floats) -> tuple[Floats, Floats]:
    """The shares and compositions of two phases; NaN where FeOs fails."""
    eos = feos_of(model)
    shares, x = np.full((len(T), 2), np.nan), np.stack([z, z], axis=1)
    for k in range(len(T)):
        try:
            arguments = feos_arguments(eos, z[k], T[k], p[k])
            split = feos.PhaseEquilibrium.tp_flash(*arguments)
            x[k] = split.vapor.molefracs, split.liquid.molefracs
            shares[k, 0] = feos_vapor_fraction(split, *arguments)
            shares[k, 1] = 1 - shares[k, 0]
        except RuntimeError as error:
            if "no phase split" in str(error).lower():
                shares[k] = 1.0, 0.0
    return shares, x


def suits_thermopack(model: ob.Model) -> bool:
    """Its schemes of sites and its dipoles cannot be set to ours."""
    return not any(model.parameters["kappa_ab"] + model.parameters["dipole"])


def thermopack_of(model: ob.Model) -> Any:
    from thermopack.pcsaft import pcsaft

    given, size = model.parameters, len(model.components)
    eos = pcsaft(",".join(_STAND_INS.split(",")[:size]))
    for i in range(size):
        eos.set_pure_fluid_param(
            i + 1, given["segments"][i], 1e-10 * given["sigma"][i], given["epsilon_k"][i]
        )
        for j in range(size):
            if i != j:
                eos.set_kij(i + 1, j + 1, given["kij"][i][j])
    eos.redefine_critical_parameters()
    return eos


def time_thermopack(model: ob.Model, z: Floats, T: float, p: float, quick: bool) -> Timing:
    """Run this in a child: a failed solve can end the process."""
    call = thermopack_of(model).two_phase_tpflash
    contender = each("thermopack", call, [(T, p, z)], lambda split, *_: split.betaV)
    check_agreement("thermopack", contender.answer(), model.flash(z, T, p).vapor_fraction, 1e-5)
    return race(contender, quick=quick)[0]


def thermopack_phase_counts(model: ob.Model, z: Floats, T: Floats, p: Floats) -> list[int]:
    """How many phases it finds; 0 where it raises, hangs or ends its process."""
    context = multiprocessing.get_context("fork")
    counts, started = context.RawArray("i", len(T)), context.RawValue("i", 0)

    def work() -> None:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
        os.dup2(1, 2)
        eos = thermopack_of(model)
        for k in range(started.value, len(T)):
            started.value = k + 1
            counts[k] = 2 if eos.two_phase_tpflash(T[k], p[k], z[k]).phase == eos.TWOPH else 1

    while (first := started.value) < len(T):
        child = context.Process(target=work)
        child.start()
        child.join(timeout=20)
        child.kill()
        if started.value == first:
            raise RuntimeError(f"thermopack cannot be set up for {model}")
    return list(counts)
