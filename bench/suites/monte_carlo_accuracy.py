"""Monte Carlo accuracy.

Seeded runs of full length, about 15 minutes on one core, against exact results, the tables of the
NIST Standard Reference Simulation Website, the ammonia of de Souza and Deiters (1999), the equation
of Kataoka (1992), and short exp-6 runs of an independent program. "Errors" are the standard errors
of both sides combined. A quick run makes only the reactions and Jupiter.

The runs keep checkpoints under bench/.cache, for one build of orthobar, so the suite goes on where
it was interrupted.
"""

import csv
import hashlib
import math
import warnings
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import orthobar as ob
from harness import Count, Ratio, Row

PEERS = ()

_BENCH = Path(__file__).resolve().parents[1]
_UNIT = {"sigma": 1.0, "epsilon_k": 1.0}
_LENNARD_JONES = ob.mc.LennardJones(_UNIT)
_, _RHO, _P = _LENNARD_JONES.scales
_R = _P / _RHO


class Check(NamedTuple):
    what: str
    found: ob.mc.Average
    expected: float
    tolerance: float

    @property
    def used(self) -> float:
        """The share of the tolerance that the deviation takes."""
        return float(abs(self.found.mean - self.expected) / self.tolerance)

    def __str__(self) -> str:
        return f"{self.what}: {self.found} against {self.expected:.5g}"


class Runner:
    """Makes the runs, and keeps count of those that warn."""

    def __init__(self) -> None:
        build = hashlib.sha256(Path(ob._core.__file__).read_bytes()).hexdigest()[:12]
        self.folder = _BENCH / ".cache" / f"{build}-{ob.build_info()['simd']}"
        self.folder.mkdir(parents=True, exist_ok=True)
        self.warned: list[bool] = []

    def __call__(
        self, ensemble: Callable[..., Any], *arguments: Any, cycles: int, **options: Any
    ) -> Any:
        options |= {"cycles": cycles, "equilibration": cycles // 4, "seed": len(self.warned)}
        name = hashlib.sha256(repr((ensemble.__name__, arguments, options)).encode()).hexdigest()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ob.mc.SimulationWarning)
            result = ensemble(*arguments, checkpoint=self.folder / name[:16], **options)
        self.warned.append(bool(result.warnings))
        return result


def _table(name: str) -> list[dict[str, Any]]:
    text = (_BENCH.parent / "tests" / "data" / f"monte_carlo_{name}.csv").read_text("utf-8")
    rows = csv.DictReader(line for line in text.splitlines() if not line.startswith("#"))
    return [{k: v if k == "species" else float(v or 0) for k, v in row.items()} for row in rows]


def _statistical(what: str, found: ob.mc.Average, expected: float, error: float) -> Check:
    tolerance = 4 * math.hypot(found.error, error) + 0.005 * abs(expected)
    return Check(what, found, expected, tolerance)


def _all_of(task: str, checks: Sequence[Check]) -> Count:
    worst = max(checks, key=lambda check: check.used)
    passed = sum(check.used <= 1 for check in checks)
    return Count(task, passed, len(checks), detail=f"worst {worst}")


def _deviation(check: Check, unit: str) -> Ratio:
    deviation = abs(check.found.mean - check.expected)
    detail = f"{check.found} against {check.expected:g}"
    return Ratio(
        f"{check.what}, off by", deviation, at_most=check.tolerance, unit=unit, detail=detail
    )


def _lennard_jones(simulate: Runner) -> Iterator[Row]:
    checks = []
    for row in _table("lj_nvt"):
        T, rho = row["T"], row["rho"]
        run = simulate(ob.mc.nvt, _LENNARD_JONES, 500, T, rho * _RHO, cutoff=3.0, cycles=8000)
        for key, found, of_liquid in (
            ("u", run.residual_energy / _R, 0.01),
            ("p", run.p / _P, 0.05),
        ):
            # Where NIST's error is not known, it is taken to be like ours.
            errors = 4 * math.hypot(found.error, row[f"{key}_err"] or found.error)
            tolerance = of_liquid if rho > 0.5 else errors
            checks.append(Check(f"{key} at T = {T}, rho = {rho}", found, row[key], tolerance))
    yield _all_of("Lennard-Jones u and p: 4 errors; liquid 0.01, 0.05", checks)

    checks = []
    for row in _table("lj_coexistence"):
        if (T := row["T"]) in (0.9, 1.0, 1.1):
            start = 0.7 * _RHO, 0.8 * row["rho_vap"] * _RHO
            run = simulate(
                ob.mc.gibbs, _LENNARD_JONES, (400, 100), T, start, cutoff=3.0, cycles=20_000
            )
            for key, found, share in (
                ("rho_liq", run.rho_liquid, 0.01),
                ("rho_vap", run.rho_vapor, 0.08),
            ):
                checks.append(Check(f"{key} at T = {T}", found / _RHO, row[key], share * row[key]))
    yield _all_of("Lennard-Jones coexistence: liquid 1 %, vapour 8 %", checks)


def _hard_cores(simulate: Runner) -> Iterator[Row]:
    spheres, checks = ob.mc.HardSphere({"sigma": 1.0}), []
    for row in _table("hard_sphere"):
        rho, p = row["rho"], row["beta_p_monte_carlo"]
        run = simulate(ob.mc.nvt, spheres, 500, 1.0, rho * _RHO, cycles=16_000)
        checks.append(Check(f"p at rho = {rho}", run.p / _P, p, 0.01 * p))
    yield _all_of("hard-sphere pressure: 1 %", checks)

    # So near the critical point the volumes of hard-core boxes relax over 10,000 cycles, which
    # leaves errors of about 0.01. `_square_well` makes the sharper test.
    (row,) = _table("square_well")
    well = ob.mc.SquareWell({**_UNIT, "well_range": row["lambda"]})
    run = simulate(
        ob.mc.gibbs, well, (300, 100), row["T"], (0.5 * _RHO, 0.1 * _RHO), cycles=120_000
    )
    found = {"rho_liq": run.rho_liquid / _RHO, "rho_vap": run.rho_vapor / _RHO}
    checks = [Check(key, rho, row[key], 4 * rho.error) for key, rho in found.items()]
    yield _all_of("square-well coexistence, Gibbs ensemble: 4 errors", checks)


def _square_well(simulate: Runner) -> Iterator[Row]:
    """Coexistence from equal p and mu, with mu linear between two densities of each phase."""
    (row,) = _table("square_well")
    well, T = ob.mc.SquareWell({**_UNIT, "well_range": row["lambda"]}), row["T"]

    def branch(low: float, high: float) -> tuple[float, Any, Any, Any]:
        """The density, p/kT, ln z and its slope, in the middle."""
        one, other = (
            simulate(ob.mc.nvt, well, 400, T, rho * _RHO, insertions=300, cycles=32_000)
            for rho in (low, high)
        )
        ln_z = [each.ln_fugacity[0] - math.log(T * _P) for each in (one, other)]
        p = (one.p + other.p) / (2 * T * _P)
        return (low + high) / 2, p, (ln_z[0] + ln_z[1]) / 2, (ln_z[1] - ln_z[0]) / (high - low)

    branches = {"rho_liq": branch(0.52, 0.56), "rho_vap": branch(0.085, 0.105)}
    (rho_l, p_l, z_l, _), (rho_v, p_v, z_v, _) = branches.values()
    # Along each branch, d(p/kT) = rho d(ln z).
    ln_z = (p_v - p_l + rho_l * z_l - rho_v * z_v) / (rho_l - rho_v)
    for (key, (rho, _, z, slope)), phase in zip(
        branches.items(), ("liquid", "vapour"), strict=True
    ):
        found = rho + (ln_z - z) / slope
        yield _deviation(
            Check(f"square-well {phase} from equal p and mu", found, row[key], 0.01), ""
        )


def _ammonia(simulate: Runner) -> Iterator[Row]:
    ammonia = ob.mc.Exp6("ammonia")
    dense = simulate(ob.mc.npt, ammonia, 500, 323.0, 9500e5, cycles=8000).mass_density / 1e3
    yield _deviation(Check("ammonia at 323 K and 9500 bar", dense, 0.8117, 0.003), "g/cm³")
    run = simulate(ob.mc.gibbs, ammonia, 450, 323.0, cycles=32_000)
    liquid = run.liquid.mass_density / 1e3
    yield _deviation(Check("saturated liquid ammonia at 323 K", liquid, 0.5629, 0.006), "g/cm³")
    yield _deviation(Check("vapour pressure of ammonia at 323 K", run.p / 1e5, 20.33, 1.5), "bar")


def _exp6(simulate: Runner) -> Iterator[Row]:
    checks = []
    for row in _table("exp6_nvt"):
        name, T, rho = row["species"], row["T_K"], row["rho_per_A3"]
        run = simulate(ob.mc.nvt, ob.mc.Exp6(name), 343, T, rho * _RHO, cycles=3000)
        where = f"of {name} at {T:g} K, {rho}/Å³"
        checks += [
            _statistical(f"Z {where}", run.Z, row["Z"], row["Z_err"]),
            _statistical(
                f"u/kT {where}", run.residual_energy / (_R * T), row["u_res_over_kT"], row["u_err"]
            ),
        ]
    yield _all_of("exp-6 Z and u: 4 errors + 0.5 %", checks)

    checks = []
    for row in _table("exp6_kataoka"):
        alpha, T, rho = row["alpha"], row["kT_over_eps"], row["rho_rm3"]
        fluid = ob.mc.Exp6({"r_min": 1.0, "epsilon_k": 1.0, "alpha": alpha})
        Z = simulate(ob.mc.nvt, fluid, 216, T, rho * _RHO, cycles=2000).Z
        checks.append(Check(f"alpha = {alpha}, T = {T}, rho = {rho}", Z, row["Z"], 0.1 * row["Z"]))
    yield _all_of("exp-6 Z against Kataoka's equation: 10 %", checks)


def _synthesis(simulate: Runner) -> Iterator[Row]:
    gas, fractions, densities = ob.mc.Exp6(["H2", "N2", "NH3"]), [], []
    for row in _table("exp6_reaction"):
        T, bar = row["T_K"], row["p_bar"]
        # Enough feed for about 300 particles at equilibrium, as in the other program's runs.
        nitrogen = round(75 * (1 + row["x_NH3"]))
        run = simulate(ob.mc.reaction, gas, [3 * nitrogen, nitrogen, 0], T, bar * 1e5, cycles=6000)
        where = f"{T} K, {bar:g} bar"
        fractions.append(_statistical(where, run.x["NH3"], row["x_NH3"], row["x_err"]))
        densities.append(_statistical(where, run.rho / _RHO, row["rho_per_A3"], row["rho_err"]))
    yield _all_of("ammonia fraction, 573 to 873 K: 4 errors + 0.5 %", fractions)
    yield _all_of("density of that mixture: 4 errors + 0.5 %", densities)


def _jupiter(simulate: Runner) -> Iterator[Row]:
    gas, checks = ob.mc.Exp6(["H2", "He", "N2", "NH3"]), []
    options = {"n": [270, 30, 0, 0], "insertions": 100, "cycles": 4000}
    for row in _table("jupiter_widom"):
        T = row["T_K"]
        mu = simulate(
            ob.mc.nvt, gas, T=T, rho=row["rho_per_A3"] * _RHO, **options
        ).residual_chemical_potential / (_R * T)
        for name in ("H2", "N2", "NH3"):
            expected = row[f"mu_res_{name}_over_kT"]
            checks.append(_statistical(f"{name} at {T:g} K", mu[name], expected, row["mu_err"]))
    yield _all_of("Jupiter, mu_res/kT: 4 errors + 0.5 %", checks)

    ln_phi = simulate(ob.mc.npt, gas, T=2300.0, p=9554e5, **options).ln_phi
    excess = (ln_phi * np.array([3, 0, 1, -2])).sum().exp()
    task = "Jupiter at 2300 K: N2 of the ideal gas over exp-6"
    yield Ratio(task, excess.mean, at_least=2.8, at_most=3.6, detail=f"{excess} at 9554 bar")


def _exact(simulate: Runner) -> Iterator[Row]:
    points = ob.mc.LennardJones([{"sigma": 1e-3, "epsilon_k": 0.0}] * 3)
    volume = simulate(ob.mc.npt, points, [3, 0, 0], 1.0, _P, cycles=400_000).volume
    checks = [Check("volume of 3 ideal particles", volume, 3 + 1, 4 * volume.error)]

    # Ideal 3 A + B = 2 C, in a box for which K (p0 V/kT)^-2 is 0.01.
    states = np.array([12, 4, 0]) + np.outer(range(5), [-3, -1, 2])
    weights = [0.01**k / math.prod(map(math.factorial, n)) for k, n in enumerate(states)]
    reaction = {"reactions": [-3, -1, 2], "ln_K": math.log(0.01), "rho": 16 * 1e5 / _R}
    found = simulate(ob.mc.reaction, points, [12, 4, 0], 1.0, cycles=400_000, **reaction).n[2]
    expected = np.average(states[:, 2], weights=weights)
    checks.append(Check("product of an ideal reaction", found, expected, 4 * found.error))
    yield _all_of("ideal gas, NPT and reaction: 4 errors", checks)

    well = {**_UNIT, "well_range": 1.5}
    potentials = (
        ob.mc.HardSphere({"sigma": 1.0}),
        ob.mc.SquareWell(well),
        ob.mc.AssociatingSquareWell({**well, "epsilon_k_ab": 6.0, "site_range": 0.69}),
        ob.mc.Yukawa({**_UNIT, "inverse_range": 1.8}),
        _LENNARD_JONES,
        ob.mc.Exp6({"r_min": 1.12, "epsilon_k": 1.0, "alpha": 13.0}),
    )
    runs = [simulate(ob.mc.npt, each, 64, 3.0, _P, cycles=60_000) for each in potentials]
    checks = [Check(r.potential.name, r.p / _P, 1.0, 4 * r.p.error / _P) for r in runs]
    yield _all_of("measured over imposed pressure: 4 errors", checks)
    gap = max(each.energy_error for each in runs)
    yield Ratio("running energy less a fresh sum", gap / 1e-12, at_most=1, unit="× 1e-12 NkT")


def run(quick: bool) -> Iterator[Row]:
    simulate = Runner()
    parts = (
        _synthesis,
        _jupiter,
        _ammonia,
        _exp6,
        _lennard_jones,
        _hard_cores,
        _exact,
        _square_well,
    )
    for part in parts[:2] if quick else parts:
        yield from part(simulate)
    runs = len(simulate.warned)
    yield Ratio("runs that warned", sum(simulate.warned), unit=f"of {runs}")
