"""Pure fluids.

PC-SAFT propane, and PC-SAFT water with two sites, at 20,000 random temperatures from 0.5 to 0.95 of
the critical one; the liquid is above the critical pressure. Scalar calls take the first 200 states.
Answers agree to 1e-8 (1e-7 with the liquid pressures of FeOs, which carries more digits of the
model's constants, and 1e-6 with thermopack). Where a peer has no array call, its scalar call
counts. teqp's saturation starts from its ancillary equations and takes the fewest steps that agree.
thermopack is timed by itself in a child process.

orthobar evaluates saturation from a Chebyshev expansion of converged states. A model builds each
piece of it on first use and checks it against states that are not among its nodes; the peers
iterate at every state. The set-up rows give that cost: they time a new model, with nothing kept
from an earlier one.

CoolProp also looks saturation up in an expansion, of IAPWS-95. It is timed against `BondedDipolar`
water, whose pressures agree with it to 0.2 %. A state has the pressure and both densities.

The gain from threads is on 1,000,000 states, and the best of 100 rounds, because a virtual machine
seldom has both processors at full speed at once. Time and memory at 1,000,000 and 10,000,000 states
are measured in a fresh process; the memory is the growth of its peak resident size, less the
outputs.
"""

import functools
import math
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

import orthobar as ob
from harness import (
    Contender,
    Listed,
    Ratio,
    Row,
    Timing,
    each,
    format_time,
    in_child,
    peak_memory,
    race,
    speedup,
    threads,
)
from orthobar._arrays import Floats
from suites._pure_peers import Feos, Teqp, coolprop_water, scalars, time_thermopack

PEERS = ("teqp", "feos", "thermopack", "CoolProp")

# With the number of arrays that each returns.
_ARRAY_TASKS = {"pressure": 1, "saturation": 4, "liquid density": 1}
_MEBIBYTE = 2**20


class Liquid(NamedTuple):
    """Compressed-liquid states of a model, in random order."""

    model: ob.Model
    T: Floats
    p: Floats
    rho: Floats

    @classmethod
    def of(cls, model: ob.Model, count: int) -> "Liquid":
        random = np.random.default_rng(1)
        critical = model.critical_point()
        T = random.uniform(0.5 * critical.T, 0.95 * critical.T, count)
        p = random.uniform(max(5e6, critical.p), max(50e6, 2 * critical.p), count)
        return cls(model, T, p, model.density(T, p, phase="liquid"))

    def array(self, task: str, name: str = "orthobar") -> Contender:
        model, T, p, rho = self
        call = {
            "pressure": lambda: model.pressure(T, rho),
            "saturation": lambda: model.saturation(T).p,
            "liquid density": lambda: model.density(T, p, phase="liquid"),
        }[task]
        return Contender(name, call, len(T), call)


def run(quick: bool) -> Iterator[Row]:
    count = 2_000 if quick else 20_000
    propane = Liquid.of(ob.PCSAFT("propane"), count)
    yield from _propane(propane, quick)
    yield from _water(Liquid.of(ob.PCSAFT("water"), count), quick)
    yield _square_well(propane, quick)
    yield from _look_up(quick)
    yield from _set_up(propane, quick)
    many = 100_000 if quick else 1_000_000
    yield from _two_threads(Liquid.of(propane.model, many), quick)
    for task in _ARRAY_TASKS:
        yield from _scaling(task, many, quick)


def _against(
    ours: Contender, peers: Sequence[Contender], quick: bool, tolerance: float = 1e-8
) -> list[Timing]:
    """Our time, and that of each peer's fastest path."""
    first, *rest = race(ours, *peers, quick=quick, tolerance=tolerance)
    slowest_first = sorted(rest, key=lambda timing: -timing.seconds)
    return [first, *{timing.name: timing for timing in slowest_first}.values()]


def _propane(liquid: Liquid, quick: bool) -> Iterator[Row]:
    model, T, p, rho = liquid
    feos, teqp = Feos(model), Teqp(model)
    thermopack = in_child(time_thermopack, *liquid, quick)

    def row(label: str, ours: Contender, task: str, peers: list[Contender], target: Any) -> Row:
        timings = _against(ours, peers, quick, 1e-7 if task == "pressure" else 1e-8)
        return speedup(f"propane, {label}", [*timings, thermopack[task]], target)

    def scalar(function: Callable[..., Any], states: Sequence[Sequence[Any]]) -> Contender:
        return each("orthobar", function, states, lambda found, *_: getattr(found, "p", found))

    pressure = [*teqp.pressure(T, rho), *feos.pressure(T, rho)]
    saturation = [*teqp.saturation(T), *feos.saturation(T)]
    density = feos.density(T, p)
    yield row("pressure, array", liquid.array("pressure"), "pressure", pressure, 50)
    peers = [*saturation, *feos.saturation_array(T)]
    yield row("saturation, array", liquid.array("saturation"), "saturation", peers, 100)
    peers = [*density, *feos.density_array(T, p)]
    yield row("liquid density, array", liquid.array("liquid density"), "density", peers, 15)

    ours = scalar(model.pressure, scalars(T, rho))
    yield row("pressure, scalar call", ours, "pressure", pressure, 2.5)
    ours = scalar(model.saturation, scalars(T))
    yield row("saturation, scalar call", ours, "saturation", saturation, 10)
    peers = [teqp.saturation_in_steps(T, 10), *feos.saturation(T)]
    yield row("the same with teqp allowed 10 steps", ours, "saturation", peers, None)
    ours = scalar(model.density, [(*state, None, "liquid") for state in scalars(T, p)])
    yield row("liquid density, scalar call", ours, "density", density, None)


def _water(liquid: Liquid, quick: bool) -> Iterator[Row]:
    model, T, p, rho = liquid
    feos = Feos(model)
    for task, peers, tolerance in (
        ("pressure", feos.pressure(T, rho), 1e-7),
        ("saturation", feos.saturation_array(T), 1e-8),
        ("liquid density", feos.density_array(T, p), 1e-8),
    ):
        timings = _against(liquid.array(task), peers, quick, tolerance)
        yield speedup(f"associating water, {task}, array", timings, 10)


def _square_well(propane: Liquid, quick: bool) -> Row:
    water = Liquid.of(ob.DipolarSquareWell("water"), len(propane.T))
    well = Contender("its water", water.array("saturation").call, len(water.T))
    chain = Contender("PC-SAFT propane", propane.array("saturation").call, len(propane.T))
    return _cost("dipolar square well: cost of array saturation", race(well, chain, quick=quick), 3)


def _look_up(quick: bool) -> Iterator[Row]:
    T = np.random.default_rng(1).uniform(300.0, 620.0, 200)
    water = ob.BondedDipolar("water")
    ours = each("orthobar", water.saturation, scalars(T), lambda found, _: found.p)
    *states, pressure = coolprop_water(T)
    timings = _against(ours, states, quick, 2e-3)
    yield speedup("water, saturation state, scalar call", timings, 1)
    timings = _against(ours, [pressure], quick, 2e-3)
    yield speedup("the same against CoolProp's pressure alone", timings)


def _cost(task: str, timings: Sequence[Timing], at_most: float) -> Ratio:
    """How many times longer the first takes than the second."""
    ours, other = timings
    return Ratio(task, ours.seconds / other.seconds, at_most=at_most, detail=f"{ours}; {other}")


def _set_up(liquid: Liquid, quick: bool) -> Iterator[Row]:
    feos, T = Feos(liquid.model), liquid.T
    first = each("orthobar", lambda T: ob.PCSAFT("propane").saturation(T), scalars(T[:20]))
    calls = [Contender("one FeOs call", c.call, c.states) for c in feos.saturation(T)]
    task = "set-up: new model and first saturation state"
    yield _cost(task, _against(first, calls, quick), 20)

    curve = np.linspace(*liquid.model.saturation_range, 1000)
    whole = Contender("orthobar", lambda: ob.PCSAFT("propane").saturation(curve))
    teqp = Contender("teqp", lambda: Teqp(liquid.model).ancillaries(T))
    ours, *peers = race(whole, feos.first_saturation(float(T[0])), teqp, quick=quick)
    yield Listed("set-up: the same in FeOs", peers[0].seconds)
    yield Listed("set-up: new model and its ancillaries in teqp", peers[1].seconds)
    yield Listed("set-up: new model and 1000 states of the whole curve", ours.seconds)


def _two_threads(liquid: Liquid, quick: bool) -> Iterator[Row]:
    def on_threads(count: int, call: Callable[[], object]) -> object:
        with threads(count):
            return call()

    for task in _ARRAY_TASKS:
        one = liquid.array(task, "one thread")
        call = functools.partial(on_threads, 2, one.call)
        timings = race(
            Contender("two threads", call, one.states, call),
            one,
            quick=quick,
            tolerance=0,
            rounds=100,
        )
        yield speedup(f"two threads, {task}", timings, 1.7)


def _scaling(task: str, few: int, quick: bool) -> Iterator[Row]:
    times, extra_bytes = in_child(_measure_scaling, task, few, quick)
    detail = " and ".join(format_time(timing.seconds) for timing in times) + " per state"
    ratio = times[1].seconds / times[0].seconds
    yield Ratio(
        f"{task}: time per state with 10 times the states", ratio, at_most=1.25, detail=detail
    )
    # One more byte for each state would break this bound.
    yield Ratio(
        f"{task}: memory beyond inputs and outputs",
        max(math.ceil(10 * extra_bytes / _MEBIBYTE) / 10, 0.0),
        at_most=4,
        unit="MiB",
        detail=f"at {10 * few:,} states",
    )


def _measure_scaling(task: str, few: int, quick: bool) -> tuple[list[Timing], int]:
    small = Liquid.of(ob.PCSAFT("propane"), few // 100)
    small.array(task).call()
    # Tiling makes no temporary array, which would raise the peak beforehand and hide a later one.
    large = Liquid(small.model, *(np.tile(array, 1000) for array in small[1:]))
    before = peak_memory()
    large.array(task).call()
    extra = peak_memory() - before - _ARRAY_TASKS[task] * large.T.nbytes
    tenth = Liquid(small.model, *(array[:few] for array in large[1:]))
    calls = [Contender(task, states.array(task).call, len(states.T)) for states in (tenth, large)]
    return race(*calls, quick=quick), extra
