"""Round trips of a pure fluid through every specification of `flash`.

The states come from `density`, `saturation`, `state` and the lever rule, which also judge the
answers. The tests run a slice of this.
"""

import warnings
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

import orthobar as ob
from orthobar._arrays import Floats
from orthobar._quantities import FLASHES

States = dict[str, Floats]

#: A state fails if what was given comes back further off than this share of its scale.
TOLERANCE = 1e-9
#: Or if its T is. Beside the cold liquid, (h, s) is a double root and loses half its digits.
T_TOLERANCE = {("h", "s"): 2e-6}
#: These may have two solutions: the variable in which the one returned lies beyond the other.
TWO_SOLUTIONS = {("p", "rho"): ("T", 1), ("T", "s"): ("rho", -1)}


class Outcome(NamedTuple):
    region: str
    pair: tuple[str, str]
    total: int
    failed: States


def properties(model: ob.Model, T: Floats, rho: Floats) -> States:
    """Of the stable state at T and rho; `share` is NaN for one phase."""
    one = model.state(T, rho, errors="nan")
    found = {name: np.array(getattr(one, name)) for name in ("T", "p", "rho", "u", "h", "s")}
    if not _boils(model):
        return found | {"vapor_fraction": np.full_like(found["T"], np.nan)}
    ends = model.saturation(T, errors="nan")
    with np.errstate(invalid="ignore", divide="ignore"):
        share = (1 / rho - 1 / ends.rho_liquid) / (1 / ends.rho_vapor - 1 / ends.rho_liquid)
    split = (share > 0) & (share < 1)
    # A cold liquid's own pressure is mostly rounding.
    found["p"] = np.where(split | ((share <= 0) & (found["p"] < ends.p)), ends.p, found["p"])
    for name in "uhs":
        liquid, vapor = getattr(ends.liquid, name), getattr(ends.vapor, name)
        found[name][split] = (liquid + share * (vapor - liquid))[split]
    return found | {"vapor_fraction": np.where(split, share, np.nan)}


def temperatures(model: ob.Model, unit: float) -> tuple[float, float]:
    """Within the stated range and the ideal-gas data, up to 2.5 times `unit`."""
    T = np.linspace(0.5 * unit, 2.5 * unit, 400)
    if _boils(model):
        T = np.linspace(model.saturation_range[0], T[-1], 400)
        T = T[model.saturation(T.clip(max=unit)).p > 1e-7 * model.critical_point().p]
    T = T[np.isfinite(model.state(T, 1.0, errors="nan").h)]
    return T[0], T[-1]


def _boils(model: ob.Model) -> bool:
    try:
        return bool(model.critical_point())
    except ob.NoSolutionError:
        return False


def regions(model: ob.Model, count: int, seed: int = 0) -> Iterator[tuple[str, States]]:
    """`count` states of each region. A fluid that never boils has one, as large as four."""
    random = np.random.default_rng(seed)

    def near(low: int, high: int) -> Floats:
        return 1 + random.choice([-1, 1], count) * 10 ** random.uniform(low, high, count)

    def at_pressure(T: Floats, p: Floats) -> States:
        return properties(model, T, model.density(T, p)) | {"p": p}

    if not _boils(model):
        T = random.uniform(*temperatures(model, 300.0), 4 * count)
        yield "gas", at_pressure(T, 10 ** random.uniform(2, 8, T.size))
        return
    critical = model.critical_point()
    coldest, hottest = temperatures(model, critical.T)
    T = random.uniform(coldest, hottest, count)
    yield "one phase", at_pressure(T, critical.p * 10 ** random.uniform(-6, 1, count))

    ends = model.saturation(random.uniform(coldest, critical.T, count))
    share = random.uniform(0, 1, count) ** random.choice([1, 8], count)
    volume = (1 - share) / ends.rho_liquid + share / ends.rho_vapor
    yield "dome", properties(model, ends.T, 1 / volume)

    edge = np.where(random.random(count) < 0.5, ends.rho_liquid, ends.rho_vapor)
    yield "boundary", properties(model, ends.T, edge * near(-9, -3))
    yield "critical", properties(model, critical.T * near(-8, -2), critical.rho * near(-8, -1))

    if model.state(coldest, p=1e5).expansivity < 0:
        T = random.uniform(coldest, coldest + 10, count)
        yield "density maximum", at_pressure(T, 10 ** random.uniform(3.2, 7.5, count))


def misses(
    model: ob.Model, pair: tuple[str, str], origin: States, tolerance: float = TOLERANCE
) -> Floats:
    """For each state, whether the flash of this pair fails to give it back."""
    found = model.flash(**{name: origin[name] for name in pair}, errors="nan")
    again = properties(model, found.T, found.rho)
    RT = 8.314 * origin["T"]
    # The density of a liquid tells its pressure only so well.
    scales = {"p": origin["p"] + 0.1 * RT * origin["rho"], "u": RT, "h": RT, "s": 8.314}
    good = np.abs(found.p - again["p"]) <= tolerance * scales["p"]
    for name in set(pair) - {"vapor_fraction"}:
        good &= np.abs(again[name] - origin[name]) <= tolerance * scales.get(name, origin[name])
    if "vapor_fraction" in pair:
        good &= np.abs(found.rho / origin["rho"] - 1) <= 100 * tolerance

    same = np.abs(found.T / origin["T"] - 1) <= T_TOLERANCE.get(pair, 1e-8)
    if pair in TWO_SOLUTIONS:
        name, sign = TWO_SOLUTIONS[pair]
        same = sign * (getattr(found, name) / origin[name] - 1) > -1e-6
    return ~(good & same)


def outcomes(
    model: ob.Model, places: Iterable[tuple[str, States]], tolerance: float = TOLERANCE
) -> Iterator[Outcome]:
    """Every pair in each region where it fixes the state."""
    for region, states in places:
        split = np.isfinite(states["vapor_fraction"])
        for pair in FLASHES:
            chosen = split if "vapor_fraction" in pair else ~split | (pair != ("T", "p"))
            if not chosen.any():
                continue
            origin = {name: each[chosen] for name, each in states.items()}
            missed = misses(model, pair, origin, tolerance)
            failed = {name: each[missed] for name, each in origin.items()}
            yield Outcome(region, pair, len(missed), failed)


def round_trips(model: ob.Model, count: int, seed: int = 0) -> Iterator[Outcome]:
    """The `outcomes` of all `regions`."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ob.ValidityWarning)
        found = list(outcomes(model, regions(model, count, seed)))
    yield from found
