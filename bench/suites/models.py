"""Every model, and fluid structure.

Each model's cost is its time per state over that of PC-SAFT propane, on 20,000 random liquid states
from 0.6 to 0.95 of its own critical temperature. Saturation is timed twice: as users meet it, from
the model's finished expansion of the curve, and with a new model each time, which includes solving
for that expansion. Peng-Robinson propane is timed against the scalar call of teqp, which has no
array call, and agrees with it to 1e-8.

g(r) and S(k) are those of hard spheres in the rational function approximation, at a packing
fraction of 0.4 and 100,000 points up to r = 8 and k = 40. Each call starts from a new fluid. The
NumPy versions sum the residues shell by shell and evaluate the transform in complex arithmetic;
they agree with orthobar to 1e-9.
"""

from collections.abc import Callable, Iterator

import numpy as np
import teqp

import orthobar as ob
from harness import Contender, Ratio, Row, each, race, speedup
from orthobar._arrays import Floats
from suites._numpy_structure import NumpySpheres

PEERS = ("teqp",)

# With the most that each may cost.
_MODELS: dict[str, tuple[Callable[[], ob.Model], float | None]] = {
    "Peng-Robinson propane": (lambda: ob.PengRobinson("propane"), 2),
    "SRK propane": (lambda: ob.SoaveRedlichKwong("propane"), 2),
    "mean-field water": (lambda: ob.MeanFieldSquareWell("water"), 2),
    "SAFT-VR propane": (lambda: ob.SAFTVRSquareWell("propane"), 2),
    "SAFT-VR water": (lambda: ob.SAFTVRSquareWell("water"), 2),
    "dipolar hard spheres (DDCS) water": (lambda: ob.DipolarHardSphere("water"), 2),
    "dipolar hard spheres (SRH) water": (lambda: ob.DipolarHardSphere("water", reference="srh"), 2),
    "Yukawa (RFA)": (lambda: ob.Yukawa("water"), 2),
    "Yukawa (FMSA)": (lambda: ob.Yukawa("water", theory="fmsa"), 2),
    "FMSA square-well water": (lambda: ob.FMSASquareWell("water"), 4),
    "Deiters ammonia": (lambda: ob.Deiters("ammonia"), 25),
    "exp-6 ammonia": (lambda: ob.Exp6("ammonia"), 25),
    "dipolar square-well water": (lambda: ob.DipolarSquareWell("water"), None),
}


def run(quick: bool) -> Iterator[Row]:
    count = 2_000 if quick else 20_000
    yardstick = _tasks("PC-SAFT", lambda: ob.PCSAFT("propane"), count)
    for label, (build, at_most) in _MODELS.items():
        for task, contender in _tasks("this model", build, count).items():
            ours, other = race(contender, yardstick[task], quick=quick)
            yield Ratio(
                f"{label}: cost of {task}",
                ours.seconds / other.seconds,
                at_most=at_most if task.startswith("array") else None,
                detail=f"{ours}; {other}",
            )
    yield _peng_robinson(count, quick)
    yield from _structure(quick)


def _liquid(model: ob.Model, count: int) -> tuple[Floats, Floats]:
    T = model.critical_point().T * np.random.default_rng(1).uniform(0.6, 0.95, count)
    return T, 1.01 * model.saturation(T).rho_liquid


def _tasks(name: str, build: Callable[[], ob.Model], count: int) -> dict[str, Contender]:
    model = build()
    T, rho = _liquid(model, count)
    return {
        "array pressure": Contender(name, lambda: model.pressure(T, rho), count),
        "array saturation": Contender(name, lambda: model.saturation(T), count),
        "a new model and array saturation": Contender(name, lambda: build().saturation(T), count),
    }


def _peng_robinson(count: int, quick: bool) -> Row:
    model, pure = ob.PengRobinson("propane"), np.ones(1)
    T, rho = _liquid(model, count)
    peer = teqp.canonical_PR(*([model.parameters[key]] for key in ("Tc", "pc", "acentric_factor")))

    def pressure() -> Floats:
        return np.asarray(model.pressure(T, rho))

    def from_Ar01(Ar01: float, T: float, rho: float, _: object) -> float:
        return float(rho * peer.get_R(pure) * T * (1 + Ar01))

    states = [(t, r, pure) for t, r in zip(T[:200].tolist(), rho[:200].tolist(), strict=True)]
    ours = Contender("orthobar", pressure, count, pressure)
    timings = race(ours, each("teqp", peer.get_Ar01, states, from_Ar01), quick=quick)
    return speedup("Peng-Robinson, array pressure", timings, 30)


def _structure(quick: bool) -> Iterator[Row]:
    from orthobar.structure import HardSpheres

    def contender(name: str, kind: type, method: str, x: Floats) -> Contender:
        def call() -> Floats:
            return np.asarray(getattr(kind(0.4), method)(x))

        return Contender(name, call, len(x), call)

    for label, method, span in ("g(r)", "rdf", (1, 8)), ("S(k)", "structure_factor", (0.01, 40)):
        x = np.linspace(*span, 100_000, endpoint=False)
        rivals = [("orthobar", HardSpheres), ("NumPy", NumpySpheres)]
        timings = race(*(contender(*r, method, x) for r in rivals), quick=quick, tolerance=1e-9)
        yield speedup(f"hard spheres, {label}", timings, 5)
