"""Seeded random workloads of mixtures, of the kind that users bring."""

from typing import Any, NamedTuple

import numpy as np

import orthobar as ob
from orthobar._arrays import Floats

SIZES = (3, 10, 30)
STATES = 300
LARGEST_KIJ = 0.05

#: A natural gas, in mol %. Smaller mixtures take its first components.
_GAS = {
    "methane": 80.0,
    "propane": 3.0,
    "n-hexane": 0.3,
    "ethane": 6.0,
    "n-butane": 1.0,
    "isobutane": 1.0,
    "n-pentane": 0.5,
    "nitrogen": 4.0,
    "carbon dioxide": 4.0,
    "n-heptane": 0.2,
}
_ALKANES = ["methane", "ethane", "propane", "butane", "pentane"]
_ALKANES += ["hexane", "heptane", "octane", "nonane", "decane"]


class Workload(NamedTuple):
    model: ob.Model
    z: Floats
    T: Floats
    p: Floats

    def at(self, which: Any) -> "Workload":
        """Some of the states. They are in random order, so the first few are a fair sample."""
        return self._replace(T=self.T[which], p=self.p[which])


def gas(model: str, size: int, with_kij: bool) -> Workload:
    """One feed of "peng-robinson" or "pc-saft", from 200 to 330 K and 1 to 12 MPa."""
    random = np.random.default_rng(1)
    T, p = random.uniform(200.0, 330.0, STATES), random.uniform(1e6, 12e6, STATES)
    kij = np.triu(random.uniform(0.0, LARGEST_KIJ, (size, size)), 1) * with_kij
    if size <= len(_GAS):
        components, z = list(_GAS)[:size], np.array(list(_GAS.values())[:size])
    else:
        s = np.linspace(0.0, 1.0, size)
        components, z = _cuts(model, s), np.exp(-6 * s)
        z[0] *= 10
    return Workload(ob.model(model, components, kij=kij + kij.T), z / z.sum(), T, p)


def feeds_around(z: Floats, count: int) -> Floats:
    """`z` itself, then feeds whose amounts scatter about it by a fifth."""
    feeds = z * np.random.default_rng(1).lognormal(0.0, 0.2, (count, len(z)))
    feeds[0] = z
    return feeds / feeds.sum(axis=1, keepdims=True)


def _cuts(model: str, s: Floats) -> list[dict[str, Any]]:
    """Pseudo-components from methane (s = 0) to n-decane (s = 1)."""
    if model == "pc-saft":
        known, places = ob.PCSAFT(_ALKANES).parameters, np.linspace(0, 1, len(_ALKANES))
        columns = {k: np.interp(s, places, known[k]) for k in ("segments", "sigma", "epsilon_k")}
    else:
        columns = {
            "Tc": 190 + 430 * s**0.6,
            "pc": 4.6e6 - 2.5e6 * s,
            "acentric_factor": 0.011 + 0.48 * s,
        }
    return [
        {
            "name": f"cut {i}",
            "molar_mass": 0.016 + 0.126 * place,
            "ideal_gas": {
                "form": "polynomial",
                "cp_over_R": [3.0 + 4.0 * place, 0.004 + 0.066 * place],
                "T_min": 50.0,
                "T_max": 1000.0,
            },
            **{key: float(column[i]) for key, column in columns.items()},
        }
        for i, place in enumerate(s.tolist())
    ]
