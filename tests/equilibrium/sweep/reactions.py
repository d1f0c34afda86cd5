"""Chemical equilibria, hot and cold enough to condense."""

import json
import re

import numpy as np

import orthobar as ob
from sweep import checks, flashes
from sweep.checks import Phases, among, beyond
from sweep.judge import R
from sweep.ledger import Calls
from sweep.mixtures import CUBICS, Mixture, bonded_gas, random_kij

CONDITIONS, FEEDS, ROUND_TRIPS = 40, 16, 48
STANDARD_T, STANDARD_P = 298.15, 1e5

#: The reactants, from which every species can form; the other species; and the range of T.
SYSTEMS = [
    (["hydrogen", "nitrogen"], ["ammonia"], (240.0, 900.0)),
    (["hydrogen", "nitrogen", "methane", "argon"], ["ammonia"], (240.0, 900.0)),
    (["hydrogen", "carbon dioxide"], ["carbon monoxide", "methanol", "water"], (300.0, 700.0)),
    (["methane", "water"], ["hydrogen", "carbon monoxide", "carbon dioxide"], (320.0, 1200.0)),
    (["ethylene", "water"], ["ethanol"], (300.0, 650.0)),
    (["methanol"], ["dimethyl ether", "water"], (260.0, 650.0)),
    (["benzene", "hydrogen"], ["cyclohexane"], (320.0, 750.0)),
    (["n-butane", "nitrogen"], ["isobutane"], (230.0, 500.0)),
    (
        ["propane", "oxygen", "nitrogen"],
        ["carbon dioxide", "carbon monoxide", "water"],
        (300.0, 950.0),
    ),
]


def reacting_mixture(random):
    theory = str(random.choice([*CUBICS, "pc-saft", "bonded-dipolar"], p=[0.35, 0.1, 0.4, 0.15]))
    if theory == "bonded-dipolar":
        reactants, others, T = SYSTEMS[0]
        reactants = [bonded_gas(name) for name in reactants]
    else:
        reactants, others, T = SYSTEMS[random.integers(len(SYSTEMS))]
    amounts = np.append(np.ones(len(reactants)), np.zeros(len(others)))
    kij = random_kij(random, len(amounts))
    return Mixture(theory, reactants + others, kij, amounts, T, (1e5, 4e7))


def standard_gibbs_energy(gas, T):
    """Over RT, at 1 bar, of an ideal gas as a model file has it."""
    if gas["form"] == "polynomial":
        first, *rest = gas["cp_over_R"]
        h = gas["enthalpy_of_formation"] / R + first * (T - STANDARD_T)
        s = gas["standard_entropy"] / R + first * np.log(T / STANDARD_T)
        for k, c in enumerate(rest, start=1):
            h += c * (T ** (k + 1) - STANDARD_T ** (k + 1)) / (k + 1)
            s += c * (T**k - STANDARD_T**k) / k
        return h / T - s
    index = np.searchsorted([each["T_max"] for each in gas["ranges"][:-1]], T)
    a, b = (np.array([each[key] for each in gas["ranges"]])[index].T for key in "ab")
    h = (
        -a[0] / T**2
        + (a[1] * np.log(T) + b[0]) / T
        + sum(a[k + 2] * T**k / (k + 1) for k in range(5))
    )
    s = -a[0] / (2 * T**2) - a[1] / T + a[2] * np.log(T) + b[1]
    s += sum(a[k + 2] * T**k / k for k in range(1, 5))
    return h - s + np.log(STANDARD_P / gas["reference_pressure"])


def _atoms(records):
    """A row for each species and a column for each element."""
    formulas = [dict(re.findall(r"([A-Z][a-z]?)(\d*)", each["formula"])) for each in records]
    elements = sorted(set().union(*formulas))
    return np.array(
        [[int(each.get(key, 0) or key in each) for key in elements] for each in formulas]
    )


def judge_equilibria(calls, found, nodes=None):
    """The elements are kept, and each species' potential is the sum of those of its atoms."""
    records = json.loads(calls.mixture.model.to_json())["components"]
    atoms, answered = _atoms(records), found.status == ob.Status.OK
    phases = Phases.of_flash(found).at(answered)
    # Every species can form, so none is absent from the plane.
    floored = phases._replace(x=np.maximum(phases.x, 1e-320))
    plane = checks.tangent_plane(floored, phases.judged(calls.mixture.judge).ln_phi)
    potentials = plane + np.log(phases.p / STANDARD_P)[:, None]
    potentials += np.transpose([standard_gibbs_energy(r["ideal_gas"], phases.T) for r in records])
    # A species that has underflowed says nothing of its atoms, but must be as rare as that.
    largest = phases.x.max(axis=1)
    known = largest > checks.NOTHING
    of_atoms = np.linalg.pinv(known[..., None] * atoms) @ (known * potentials)[..., None]
    ln_x = np.log(np.maximum(largest, 1e-320))
    wanted = ln_x + (atoms @ of_atoms)[..., 0] - potentials
    floor = np.log(checks.NOTHING)
    affinity = np.maximum(wanted, floor) - np.maximum(ln_x, floor)
    findings = {
        "no balance of elements": checks.balance(
            found.amounts[answered] @ atoms, calls.z[answered] @ atoms
        ),
        "a reaction has not ended": beyond(np.abs(affinity).max(axis=1), checks.FUGACITY),
    }
    return flashes.judge_split(calls, found, nodes) | among(answered, findings)


def sweep(mixture, random, ledger):
    T, p = (each.repeat(FEEDS) for each in mixture.conditions(random, CONDITIONS))
    z = mixture.feeds(random, len(T))
    # Half of the feeds hold some of the products.
    z += 10 ** random.uniform(-6, 0, z.shape) * (random.random((len(T), 1)) < 0.5)
    calls = Calls(mixture, "equilibrate", z, {"T": T, "p": p})
    found = calls.run()
    ledger.enter(
        "equilibrium at (T, p)", calls.line, judge_equilibria(calls, found, checks.SHARED_NODES)
    )
    ledger.seen.update(f"equilibria with {count} phases" for count in found.n_phases)
    some = random.permutation(np.flatnonzero(found.status == ob.Status.OK))[:ROUND_TRIPS]
    flashes.round_trips(calls.at(some), judge_equilibria, ledger, "equilibrium")
