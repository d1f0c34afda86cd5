"""Flashes and properties of pure fluids.

The workload is 100,000 states in random order. Half are even in T, from the start of the saturation
range (or 0.5 Tc) to 1.5 Tc, and in ln p, from 1e-3 to 10 pc. Half lie inside the dome, even in T
and in the vapour fraction. A flash is set against `density` at the T and p of the same states, and
(T, p) and the five properties take the first half alone. Every flash must give back its T to 1e-6.

A scalar flash reads T, rho and s, in the same Python function on both sides. CoolProp has the
reference equation of the same fluid, and its own states at the same reduced T and p, so the answers
are not compared. Allocations are counted by standing in for `malloc`.

Memory is the growth of the peak resident size of a fresh process in a (p, h) flash, less the inputs
and the seven numbers that a state stores. The start of the command is the processor time of a new
process, which computes one state.
"""

import functools
import resource
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

import orthobar as ob
from harness import Contender, Listed, Ratio, Row, each, in_child, peak_memory, race, speedup
from orthobar._quantities import FLASHES
from suites._round_trips import States, properties
from suites.embedding import compiled

PEERS = ("CoolProp",)

MODELS = {
    "PR propane": lambda: ob.PengRobinson("propane"),
    "PC-SAFT propane": lambda: ob.PCSAFT("propane"),
    "BondedDipolar water": lambda: ob.BondedDipolar("water"),
}
#: In units of `density`. Any other pair may cost `_OTHER`.
_TARGETS = {("T", "p"): 1.5, ("p", "h"): 5, ("p", "s"): 5, ("rho", "u"): 6}
_OTHER = 12
_SCALAR_STATES = 200


def workload(model: ob.Model, count: int) -> States:
    """`vapor_fraction` is NaN for one phase."""
    random, critical = np.random.default_rng(1), model.critical_point()
    coldest = max(model.saturation_range[0], 0.5 * critical.T)
    T = random.uniform(coldest, 1.5 * critical.T, count // 2)
    rho = model.density(T, critical.p * 10 ** random.uniform(-3, 1, count // 2))
    ends = model.saturation(random.uniform(coldest, critical.T, count // 2))
    share = random.uniform(0, 1, count // 2)
    wet = 1 / ((1 - share) / ends.rho_liquid + share / ends.rho_vapor)
    order = random.permutation(2 * (count // 2))
    return properties(model, np.append(T, ends.T)[order], np.append(rho, wet)[order])


def _some(states: States, split: bool) -> States:
    chosen = np.isfinite(states["vapor_fraction"]) == split
    return {name: values[chosen] for name, values in states.items()}


def _cost(task: str, ours: Contender, unit: Contender, at_most: float, quick: bool) -> Ratio:
    timings = race(ours, unit, quick=quick)
    ratio = timings[0].seconds / timings[1].seconds
    return Ratio(task, ratio, at_most=at_most, detail="; ".join(map(str, timings)))


def array_rows(label: str, model: ob.Model, quick: bool) -> Iterator[Row]:
    everywhere = workload(model, 20_000 if quick else 100_000)
    for pair in FLASHES:
        states = everywhere
        if pair == ("T", "p") or "vapor_fraction" in pair:
            states = _some(everywhere, split="vapor_fraction" in pair)
        count = len(states["T"])
        flash = functools.partial(model.flash, **{name: states[name] for name in pair})
        np.testing.assert_allclose(flash().T, states["T"], rtol=1e-6)
        density = functools.partial(model.density, states["T"], states["p"])
        yield _cost(
            f"{label}, ({', '.join(pair)}) over density",
            Contender("flash", flash, count),
            Contender("density", density, count),
            _TARGETS.get(pair, _OTHER),
            quick,
        )

    T, rho = (_some(everywhere, split=False)[name] for name in ("T", "rho"))

    def five() -> Any:
        state = model.state(T, rho)
        return state.p, state.h, state.s, state.cp, state.speed_of_sound

    pressure = Contender("pressure", functools.partial(model.pressure, T, rho), len(T))
    task = f"{label}, p, h, s, cp, w over pressure"
    yield _cost(task, Contender("five properties", five, len(T)), pressure, 8, quick)


def scalar_rows(label: str, model: ob.Model, quick: bool) -> Iterator[Row]:
    import CoolProp

    peer = CoolProp.AbstractState("HEOS", model.components[0].title())
    critical, everywhere = model.critical_point(), workload(model, 2 * _SCALAR_STATES)

    def ours(p: float, h: float) -> Any:
        found = model.flash(p=p, h=h)
        return found.T, found.rho, found.s

    def theirs(p: float, h: float, pair: int = CoolProp.HmolarP_INPUTS) -> Any:
        peer.update(pair, h, p)
        return peer.T(), peer.rhomolar(), peer.smolar()

    def their_state(T: float, p: float, share: float) -> tuple[float, float]:
        T *= peer.T_critical() / critical.T
        if np.isnan(share):
            peer.update(CoolProp.PT_INPUTS, p * peer.p_critical() / critical.p, T)
        else:
            peer.update(CoolProp.QT_INPUTS, share, T)
        return peer.p(), peer.hmolar()

    for split, where, target in ((False, "one phase", 10), (True, "in the dome", 1)):
        states = {name: values.tolist() for name, values in _some(everywhere, split).items()}
        own = zip(states["p"], states["h"], strict=True)
        other = map(their_state, states["T"], states["p"], states["vapor_fraction"])
        timings = race(each("orthobar", ours, own), each("CoolProp", theirs, other), quick=quick)
        yield speedup(f"{label}, one (p, h), {where}", timings, target)


def allocation_rows(models: dict[str, ob.Model]) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        program = compiled("_states_heap", folder)
        for label, model in models.items():
            states = workload(model, 10_000)
            model.save(folder / "model.json")
            given = np.column_stack([states["p"], states["h"]]).tobytes()
            printed = subprocess.check_output([program, folder / "model.json"], input=given)
            first, again = map(int, printed.split())
            if first == 0:
                raise AssertionError("the counter does not see the library's allocations")
            yield Ratio(f"{label}, allocations in 10,000 (p, h) from C", again, at_most=0, unit="")


def _extra_memory(count: int) -> float:
    """In MB."""
    model = ob.PengRobinson("propane")
    states = workload(model, 1000)
    model.flash(p=states["p"], h=states["h"])
    p, h = (np.tile(states[name], count // 1000) for name in "ph")
    before = peak_memory()
    model.flash(p=p, h=h)
    return (peak_memory() - before - 7 * p.nbytes) / 1e6


def _processor_time(*arguments: str) -> float:
    def used() -> float:
        usage = resource.getrusage(resource.RUSAGE_CHILDREN)
        return usage.ru_utime + usage.ru_stime

    before = used()
    subprocess.run([sys.executable, *arguments], check=True, stdout=subprocess.DEVNULL)
    return used() - before


def start_row(quick: bool) -> Row:
    lines = (
        ["-m", "orthobar", "state", "water", "-T", "25C", "-p", "1atm"],
        ["-c", "import orthobar, typer"],
    )
    times = [[_processor_time(*line) for line in lines] for _ in range(3 if quick else 9)]
    command, imports = np.min(times, axis=0)
    detail = f"{1e3 * command:.0f} ms; the imports {1e3 * imports:.0f} ms"
    task = "`orthobar state` over importing orthobar and Typer"
    return Ratio(task, command / imports, at_most=1.5, detail=detail)


def _set_up(make: Callable[[], ob.Model], p: float, h: float) -> None:
    make().flash(p=p, h=h)


def run(quick: bool) -> Iterator[Row]:
    models = {label: make() for label, make in MODELS.items()}
    for label, model in models.items():
        yield from array_rows(label, model, quick)
        yield from scalar_rows(label, model, quick)
        state = model.flash(p=1e5, vapor_fraction=0.5)
        first = functools.partial(_set_up, MODELS[label], state.p, state.h)
        (timing,) = race(Contender("set-up", first), quick=quick)
        yield Listed(f"{label}, a new model and its first (p, h)", timing.seconds)
    yield from allocation_rows(models)
    for count in (1_000_000, 2_000_000 if quick else 10_000_000):
        task = f"Memory beyond inputs and outputs, {count:,} states"
        yield Ratio(task, in_child(_extra_memory, count), at_most=8, unit="MB")
    yield start_row(quick)
