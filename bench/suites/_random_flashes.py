"""Random PC-SAFT feeds of six hard kinds, and what a flash of them must satisfy.

The tests run a slice of the same feeds.
"""

import itertools
import warnings
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

import orthobar as ob
from orthobar._arrays import Floats

GASES = ["methane", "nitrogen", "carbon dioxide", "argon", "carbon monoxide", "hydrogen sulfide"]
HYDROCARBONS = [
    *("ethane", "propane", "n-butane", "isobutane", "n-pentane", "n-hexane", "n-heptane"),
    *("n-octane", "n-decane", "ethylene", "propylene", "cyclohexane", "benzene", "toluene"),
]
ASSOCIATING = ["water", "methanol", "ethanol", "1-propanol", "ammonia"]
POLAR = ["acetone", "dimethyl ether", "diethyl ether"]

#: Each kind: the lists from which one component each must come, and the list for the rest.
KINDS = {
    "oil and gas": ([HYDROCARBONS], GASES + HYDROCARBONS),
    "associating": ([ASSOCIATING], ASSOCIATING + POLAR + HYDROCARBONS[:6] + GASES[:2]),
    "hydrogen-bearing": ([["hydrogen"]], [*GASES, *HYDROCARBONS, "ammonia", "water"]),
    "near-critical": ([HYDROCARBONS], GASES[:1] + HYDROCARBONS),
    "nearly pure": ([HYDROCARBONS + ASSOCIATING], GASES + HYDROCARBONS + ASSOCIATING),
    "water + hydrocarbon": ([["water"], HYDROCARBONS], GASES + HYDROCARBONS),
}
CHECKS = (
    "converged",
    "distinct",
    "balanced",
    "equal fugacities",
    "no lower by scan",
    "(p, h)",
    "(p, s)",
)


class Feeds(NamedTuple):
    kind: str
    model: ob.Model
    z: Floats
    T: Floats
    p: Floats


def feeds(seed: int, count: int, model_name: str = "pc-saft") -> Feeds:
    """`count` states of one mixture of 2 to 10 components; the seed also picks the kind."""
    random = np.random.default_rng(seed)
    kind = list(KINDS)[seed % len(KINDS)]
    needed, others = KINDS[kind]
    names = [str(random.choice(each)) for each in needed]
    rest = random.permutation([name for name in others if name not in names]).tolist()
    names += rest[: random.integers(2, 11) - len(names)]
    largest_kij = 0.01 if kind == "near-critical" else 0.05
    kij = np.triu(random.uniform(-0.4, 1.0, (len(names),) * 2) * largest_kij, 1)
    model = ob.model(model_name, names, kij=kij + kij.T)

    z = random.dirichlet(np.full(len(names), 0.7), count)
    T = random.uniform(230.0, 620.0, count)
    p = 10 ** random.uniform(4.0, 7.5, count)

    def nearly_one(closest: float, furthest: float) -> Floats:
        return 1 + random.choice([-1, 1], count) * 10 ** random.uniform(closest, furthest, count)

    if kind == "near-critical":
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ob.ValidityWarning)
            critical = model.critical_point(z, errors="nan")
        found = critical.T > 230.0
        T = np.where(found, critical.T * nearly_one(-5, -1.5), T)
        p = np.where(found, critical.p * nearly_one(-5, -1.5), p)
    if kind == "nearly pure":
        z[:, 1:] *= 10 ** random.uniform(-12, -2, (count, 1))
        z[:, 0] = 1 - z[:, 1:].sum(axis=1)
        solvent = ob.model(model_name, names[0])
        Tc = solvent.critical_point().T
        T = random.uniform(max(230.0, 0.5 * Tc), 0.999 * Tc, count)
        p = solvent.saturation(T).p * nearly_one(-8, -1)
    return Feeds(kind, model, z, T, p)


def ln_fugacities(model: ob.Model, T: Floats, p: Floats, x: Floats) -> Floats:
    """ln(f/p) on the branch of lower Gibbs energy, by calls that share nothing with the flash."""
    with np.errstate(divide="ignore"):
        return np.log(x) + model.state(T, p=p, x=x, errors="nan").ln_phi


def gibbs_energy(model: ob.Model, T: Floats, p: Floats, fractions: Floats, x: Floats) -> Floats:
    """Of the phases on the second axis together, over RT, less what the feed fixes."""
    terms = fractions[..., None] * x * ln_fugacities(model, T[:, None], p[:, None], x)
    return np.where(fractions[..., None] * x > 0, terms, 0.0).sum(axis=(1, 2))


def lowest_distance(states: Feeds, plane: Floats, starts: int) -> Floats:
    """The least tangent-plane distance met by substitution from random compositions."""
    shape = (len(states.T), starts)
    x = np.random.default_rng(0).dirichlet(np.full(states.z.shape[1], 0.3), shape) + 1e-12
    lowest = np.zeros(len(states.T))
    for _ in range(4):
        x /= x.sum(axis=-1, keepdims=True)
        above = (
            ln_fugacities(states.model, states.T[:, None], states.p[:, None], x) - plane[:, None]
        )
        lowest = np.fmin(lowest, np.fmin.reduce((x * above).sum(axis=-1), axis=1))
        x = np.clip(np.nan_to_num(x * np.exp(-above), nan=1.0), 1e-200, 1e200)
    return lowest


def _returns(states: Feeds, result: ob.Flash, name: str) -> Floats:
    again = states.model.flash(states.z, p=states.p, errors="nan", **{name: getattr(result, name)})
    return (np.abs(again.T / states.T - 1) < 1e-8) & (
        np.abs(getattr(again, name) - getattr(result, name)) < {"h": 1e-4, "s": 1e-6}[name]
    )


def judge(states: Feeds, starts: int = 12) -> tuple[ob.Flash, dict[str, Floats]]:
    """The flashes, and for each of CHECKS whether each passed."""
    _, model, z, T, p = states
    result = model.flash(z, T, p, errors="nan")
    share, x, rho = result.fractions, result.compositions, result.densities
    present = share > 0
    ln_f = ln_fugacities(model, T[:, None], p[:, None], x)
    ln_f[~present] = 0.0
    pairs = list(itertools.combinations(range(share.shape[1]), 2))

    def for_all_pairs(holds: Iterator[Floats]) -> Floats:
        return np.all([~present[:, j] | each for (_, j), each in zip(pairs, holds, strict=True)], 0)

    verdicts = (
        result.status == 0,
        for_all_pairs(
            (np.abs(x[:, i] - x[:, j]).max(-1) > 1e-5) | ~np.isclose(rho[:, i], rho[:, j], 1e-5)
            for i, j in pairs
        ),
        np.abs((share[..., None] * x).sum(axis=1) - z).max(axis=-1) < 1e-12,
        for_all_pairs(np.abs(ln_f[:, i] - ln_f[:, j]).max(-1) < 1e-9 for i, j in pairs),
        lowest_distance(states, ln_f[:, 0], starts) > -1e-9,
        _returns(states, result, "h"),
        _returns(states, result, "s"),
    )
    return result, dict(zip(CHECKS, verdicts, strict=True))


def inside_the_envelope(seed: int) -> tuple[int, int]:
    """How many feeds barely inside their phase boundary the flash splits, and how many there are.

    Each is known to be unstable, for the incipient phase of the boundary lies below its plane.
    """
    random = np.random.default_rng(seed)
    size = random.integers(2, 5)
    pool = HYDROCARBONS + GASES + (ASSOCIATING + POLAR if seed % 3 == 0 else [])
    names = random.permutation(pool)[:size].tolist()
    kij = np.triu(random.uniform(-0.01, 0.06, (size, size)), 1)
    model = ob.model(("pc-saft", "peng-robinson")[seed % 2], names, kij=kij + kij.T)
    split = unstable = 0
    for _ in range(3):
        z = random.dirichlet(np.full(size, 0.5)) + 1e-6
        z /= z.sum()
        try:
            curve = model.phase_envelope(z)
        except ob.OrthobarError:
            continue
        incipient = np.where(curve.is_bubble[:, None], curve.y, curve.x)
        kept = (curve.p > 3e5) & (curve.p < 1e8) & (curve.T > 150)
        T, p, x = (np.repeat(each[kept], 4, axis=0) for each in (curve.T, curve.p, incipient))
        p *= 1 + random.choice([-1, 1], len(p)) * 10 ** random.uniform(-6, -2, len(p))
        above = ln_fugacities(model, T, p, x) - ln_fugacities(model, T, p, z)
        inside = (x * above).sum(axis=-1) < -1e-9
        unstable += int(inside.sum())
        split += int(np.sum(model.flash(z, T[inside], p[inside], errors="nan").n_phases > 1))
    return split, unstable
