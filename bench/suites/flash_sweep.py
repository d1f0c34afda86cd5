"""Random flashes.

100,000 PC-SAFT feeds: 100 states each of 1,002 random mixtures of 2 to 10 components with random
kij, from 230 to 620 K and 0.01 to 30 MPa. A sixth each are oil and gas, associating,
hydrogen-bearing, near-critical (within 1e-5 to 3e-2 of the critical T and p), nearly pure (traces
down to 1e-12, within 1e-8 to 0.1 of the vapour pressure) and water with hydrocarbons.

Fugacities are recomputed by single-phase calls. The scan evaluates the tangent-plane distance at 12
random compositions and three substitutions from each. A peer's answer is wrong if, in our model,
it lies more than 1e-7 RT above ours. Both peers seek two phases at most, so their counts leave out
the feeds that have three. thermopack, which is slow, gets a tenth of the states of the mixtures
without sites or dipoles, whose parameters it can be given, and is judged by its number of phases.

A further check takes feeds of 2 to 4 components, in PC-SAFT and Peng-Robinson, within 1e-6 to 1e-2
in pressure of their phase envelopes, and keeps those that its incipient phase proves unstable.

The peers take about half an hour, so their answers are kept under bench/.cache.
"""

import collections
import hashlib
import importlib.metadata
import pickle
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

import orthobar as ob
from harness import Count, Row
from orthobar._files import write_atomically
from suites import _mixture_peers as peers
from suites._random_flashes import (
    Feeds,
    feeds,
    gibbs_energy,
    inside_the_envelope,
    judge,
    ln_fugacities,
)

PEERS = ("feos", "thermopack")

_CACHE = Path(__file__).parents[1] / ".cache"
_TASKS = {
    "converged": "Flashes that converge",
    "distinct": "No trivial split",
    "balanced": "Mass balance to 1e-12",
    "equal fugacities": "Equal ln f to 1e-9",
    "no lower by scan": "No lower Gibbs energy by the scan",
    "no lower by FeOs": "No lower Gibbs energy by FeOs",
    "(p, h)": "(p, h) returns its state",
    "(p, s)": "(p, s) returns its state",
}


def _kept(peer: str, solve: Callable[..., Any], model: ob.Model, *states: np.ndarray) -> Any:
    """A peer's answers. Feeds that differ only by the rounding of our build count as the same."""
    key = hashlib.sha256(repr(model.parameters).encode())
    for array in states:
        key.update(array.astype(np.float32).tobytes())
    path = _CACHE / f"{peer}-{importlib.metadata.version(peer)}" / key.hexdigest()
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, pickle.dumps(solve(model, *states)))
    return pickle.loads(path.read_bytes())


def _against_peers(states: Feeds, ours: ob.Flash) -> dict[str, int]:
    _, model, z, T, p = states
    shares, x = _kept("feos", peers.feos_flashes, model, z, T, p)
    # Measured from our tangent plane, which makes up for any slack in their mass balance.
    plane = ln_fugacities(model, T, p, ours.compositions[:, 0])
    held = (shares[..., None] * x).sum(axis=1)
    above = gibbs_energy(model, T, p, shares, x) - (held * plane).sum(axis=-1)
    simple = ours.n_phases <= 2
    failed = ~(shares.min(axis=1) >= -1e-6)  # an error, or phases that cannot hold the feed
    tally = {
        "no lower by FeOs": np.sum(failed | (above > -1e-9)),
        "FeOs feeds": simple.sum(),
        "FeOs failed": np.sum(simple & failed),
        "FeOs wrong": np.sum(simple & ~failed & (above > 1e-7)),
    }
    if peers.suits_thermopack(model):
        some = slice(len(T) // 10)
        solve = peers.thermopack_phase_counts
        counts = np.array(_kept("thermopack", solve, model, z[some], T[some], p[some]))
        simple = simple[some]
        tally["thermopack feeds"] = simple.sum()
        tally["thermopack failed"] = np.sum(simple & (counts == 0))
        tally["thermopack wrong"] = np.sum(simple & (counts > 0) & (counts != ours.n_phases[some]))
    return tally


def run(quick: bool) -> Iterator[Row]:
    mixtures, states_each = (12, 25) if quick else (1002, 100)
    tally: collections.Counter[str] = collections.Counter()
    for seed in range(mixtures):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ob.ValidityWarning)
            states = feeds(seed, states_each)
            ours, verdicts = judge(states)
            tally.update({name: passed.sum() for name, passed in verdicts.items()})
            tally.update(_against_peers(states, ours))
            split, unstable = inside_the_envelope(seed)
            tally.update(split=split, unstable=unstable)
        tally.update(f"{count} phases" for count in ours.n_phases)

    phases = ", ".join(f"{tally[f'{n} phases']:,} of {n}" for n in range(1, 5))
    for name, task in _TASKS.items():
        detail = f"feeds by number of phases: {phases}" if name == "converged" else ""
        yield Count(task, int(tally[name]), mixtures * states_each, detail=detail)
    yield Count("Feeds barely inside their envelope split", tally["split"], tally["unstable"])
    for peer in ("FeOs", "thermopack"):
        total, failed, wrong = (int(tally[f"{peer} {key}"]) for key in ("feeds", "failed", "wrong"))
        detail = f"{failed:,} failures and {wrong:,} wrong answers"
        yield Count(
            f"Right answers of {peer}", total - failed - wrong, total, required=False, detail=detail
        )
