"""The Monte Carlo engine against results that are exact."""

import math
from pathlib import Path

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.signal import lfilter
from scipy.spatial.transform import Rotation
from scipy.special import gammaln

from mc_fluids import (
    EXP6,
    HARD,
    LJ,
    RHO,
    SITES,
    STICKY,
    UNIT,
    WELL,
    YUKAWA,
    P,
    R,
    assert_within,
    ideal,
    mc,
    short_runs,
)
from orthobar.mc import _diagnostics

NIST = Path(__file__).parents[2].parent / "shared/reference/monte_carlo_lj_configuration.csv"


def exp6(r, epsilon, r_min, alpha):
    return epsilon / (alpha - 6) * (6 * np.exp(alpha * (1 - r / r_min)) - alpha * (r_min / r) ** 6)


FORMULAS = [
    (LJ, lambda r: 4 * (r**-12 - r**-6)),
    (YUKAWA, lambda r: -np.exp(-1.8 * (r - 1)) / r),
    (EXP6, lambda r: exp6(r, 1.0, 1.12, 13.0)),
]


def jittered_lattice(side, spacing):
    points = spacing * np.indices((side,) * 3).reshape(3, -1).T
    return points + np.random.default_rng(1).uniform(-0.07, 0.07, points.shape), side * spacing


def distances(positions, edge):
    i, k = np.triu_indices(len(positions), 1)
    gap = positions[i] - positions[k]
    return i, k, np.linalg.norm(gap - edge * np.round(gap / edge), axis=1)


@pytest.mark.skipif(not NIST.exists(), reason="the NIST configuration is not at hand")
def test_nist_configuration():
    box = mc.Configuration(np.loadtxt(NIST, delimiter=",", skiprows=3), 8.0)
    pairs = LJ.energy(box, cutoff=3.0, tail=False)
    assert pairs == pytest.approx(-16.790321304626, abs=1e-10)
    assert LJ.energy(box, cutoff=3.0) - pairs == pytest.approx(-0.545166001495, abs=1e-10)
    assert LJ.virial(box, cutoff=3.0, tail=False) == pytest.approx(-46.249196746309, abs=1e-10)


@pytest.mark.parametrize(("potential", "u"), FORMULAS)
@pytest.mark.parametrize(("side", "cutoff"), [(5, None), (7, 2.5), (11, 2.5)], ids=str)
def test_energy_virial_and_tails_equal_direct_sums(potential, u, side, cutoff):
    """With one cell, with three a side, and with five."""
    positions, edge = jittered_lattice(side, 1.15)
    reach = cutoff or edge / 2
    r = distances(positions, edge)[2]
    r = r[r < reach]

    def force_times_r(r):
        return -r * np.imag(u(r + 1e-30j)) / 1e-30

    box = mc.Configuration(positions, edge)
    for total, term in ((potential.energy, u), (potential.virial, force_times_r)):
        beyond = quad(lambda r, term=term: r * r * term(r), reach, np.inf, epsabs=1e-14)[0]
        tail = 2 * np.pi * side**6 / edge**3 * beyond
        assert total(box, cutoff=cutoff, tail=False) == pytest.approx(term(r).sum(), rel=1e-11)
        assert total(box, cutoff=cutoff) == pytest.approx(term(r).sum() + tail, rel=1e-10)


def test_mixture_energy_follows_the_combining_rules():
    gas = mc.Exp6(["ammonia", "H2", "N2"], kij={("NH3", "hydrogen"): 0.1})
    epsilon, r_min, alpha = np.array(
        [[292.5, 24.6, 101.2], [3.834, 3.371, 4.062], [10.7, 13.3, 14.8]]
    )
    positions, edge = jittered_lattice(8, 3.6)
    species = np.random.default_rng(2).integers(3, size=len(positions))
    i, k, r = distances(positions, edge)
    a, b, r = species[i[r < 9]], species[k[r < 9]], r[r < 9]
    depth = np.sqrt(epsilon[a] * epsilon[b]) * np.where(a + b == 1, 0.9, 1.0)
    expected = exp6(r, depth, (r_min[a] + r_min[b]) / 2, (alpha[a] + alpha[b]) / 2).sum()
    found = gas.energy(mc.Configuration(positions, edge, species), cutoff=9.0, tail=False)
    assert found == pytest.approx(expected, rel=1e-11)


@pytest.mark.parametrize(
    ("name", "s", "height"),
    [("NH3", 0.39912528, 228.0), ("H2", 0.23275641, 10750.1), ("He", 0.35043221, 593.1)],
)
def test_exp6_is_infinite_inside_its_maximum(name, s, height):
    fluid = mc.Exp6(name)
    inside, outside = fluid.pair_energy((s + np.array([-1e-8, 1e-8])) * fluid.parameters["r_min"])
    assert inside == np.inf
    assert outside / fluid.scales.T == pytest.approx(height, abs=0.06)


def test_ideal_gas_at_constant_pressure():
    run = mc.npt(ideal(), 3, 2.0, 0.01 * P, cycles=30000, insertions=1, seed=1)
    assert_within(run.volume, (3 + 1) * 2.0 / 0.01, precision=8.0)
    assert_within(run.p / P, 0.01, precision=1e-4)
    assert_within(run.ln_phi, 0.0, precision=0.01)
    assert run.residual_chemical_potential.mean == pytest.approx([0.0], abs=1e-12)


def test_ideal_gas_has_no_structure():
    run = mc.nvt(ideal(2), [30, 20], 1.0, RHO, cycles=4000, rdf_bins=4, rdf_range=1.8, seed=1)
    assert_within(run.rdf(0, 1).g, 1.0, precision=0.02)
    assert_within(run.rdf(1).g, 1 - 1 / 20, precision=0.03)


def test_ideal_gas_shares_itself_between_two_boxes():
    with pytest.warns(mc.SimulationWarning, match="same phase"):
        run = mc.gibbs(
            ideal(2), ([8, 1], [2, 3]), 1.0, 0.1 * RHO, cycles=20000, insertions=1, seed=1
        )
    for box in (run.liquid, run.vapor):
        assert_within(box.n, [5.0, 2.0], precision=0.2)
        assert_within(box.rho / RHO, 0.1, precision=0.005)


@pytest.mark.parametrize("constant_pressure", [False, True])
def test_ideal_reaction_samples_the_exact_distribution(constant_pressure):
    T, volume, p, ln_K = 300.0, 5000.0, 1e7, -7.0
    extent = np.arange(5)
    n = np.array([12, 4, 0]) + np.outer(extent, [-3, -1, 2])
    ln_weight = extent * (ln_K - 2 * np.log(1e5 / (P * T))) - gammaln(n + 1).sum(axis=1)
    total = n.sum(axis=1)
    if constant_pressure:  # the integral of V^N exp(-p V/kT)
        ln_weight += gammaln(total + 1) - total * np.log(p / (P * T))
        state = {"p": p}
    else:
        ln_weight += total * np.log(volume)
        state = {"rho": 16 * RHO / volume}
    run = mc.reaction(
        ideal(3), [12, 4, 0], T, reactions=[-3, -1, 2], ln_K=ln_K, cycles=20000, seed=1, **state
    )
    expected = np.average(n, axis=0, weights=np.exp(ln_weight - ln_weight.max()))
    assert 2 < expected[2] < 6
    assert_within(run.n, expected, precision=0.05)


@pytest.mark.parametrize("potential", [LJ, HARD, WELL, YUKAWA, EXP6, STICKY], ids=lambda p: p.name)
def test_virial_pressure_is_the_imposed_one_and_the_running_energy_a_fresh_sum(potential):
    run = mc.npt(potential, 40, 3.0, 0.6 * P, cycles=10000, seed=1)
    assert_within(run.p / P, 0.6, precision=0.07)
    assert run.energy_error < 1e-12


def test_virial_pressure_counts_collisions_with_the_exp6_core():
    # The core is only 1 kT high here.
    run = mc.npt(mc.Exp6("helium"), 100, 7000.0, 2e10, volume_moves=4, cycles=2000, seed=1)
    assert run.contact_value().mean > 0.3
    assert_within(run.p / 2e10, 1.0, precision=0.01)


def test_two_associating_particles_bond_as_the_geometry_says():
    sigma, r_d, r_c, T, volume = 1.0, 0.25, 0.69, 1.5, 40.0

    def one_pair_bonded(r):
        return (r_c + 2 * r_d - r) ** 2 * (2 * r_c - 2 * r_d + r) / (24 * r_d**2 * r)

    bonding_volume = quad(lambda r: 4 * np.pi * r * r * one_pair_bonded(r), sigma, r_c + 2 * r_d)[0]
    boltzmann, f = np.exp(1 / T), np.expm1(6.0 / T)
    well = 4 * np.pi / 3 * (1.5**3 - 1) * boltzmann
    bonded = 8 * bonding_volume * f * boltzmann
    total = volume - 4 * np.pi / 3 * 1.5**3 + well + bonded
    run = mc.nvt(STICKY, 2, T, 2 * RHO / volume, cycles=300000, seed=1)
    assert_within(run.unbonded_sites, 1 - bonded / total / 4, precision=0.002)
    energy = -(well + bonded + bonded * 6.0 * (f + 1) / f) / total
    assert_within(run.residual_energy / R, energy / 2, precision=0.03)


def test_bonds_are_one_per_site_and_pair_and_within_range():
    with short_runs():
        run = mc.nvt(STICKY, 100, 0.9, 0.8 * RHO, equilibration=300, cycles=20, seed=1)
    box = run.configuration
    donor, a, acceptor, b = run._arrays["box0/bonds"].reshape(-1, 4).astype(int).T
    assert len(donor) > 120
    assert len({*zip(donor, a, strict=True), *zip(acceptor, b, strict=True)}) == 2 * len(donor)
    assert len({frozenset(pair) for pair in zip(donor, acceptor, strict=True)}) == len(donor)
    corners = np.array([[1, 1, 1], [1, -1, -1], [-1, 1, -1], [-1, -1, 1]]) * 0.25 / math.sqrt(3)
    turns = Rotation.from_quat(np.roll(box.orientations, -1, axis=1))
    gap = box.positions[acceptor] + turns[acceptor].apply(corners[b])
    gap -= box.positions[donor] + turns[donor].apply(corners[a])
    assert np.linalg.norm(gap - box.edge * np.round(gap / box.edge), axis=1).max() <= 0.69


def test_identical_associating_species_react_as_an_ideal_mixture():
    """Labels change nothing, however the bonds are broken and drawn on the way."""
    twins = mc.AssociatingSquareWell([SITES] * 3)
    state = {"T": 2.0, "rho": 0.4 * RHO, "cycles": 5000, "equilibration": 300, "seed": 1}
    run = mc.reaction(twins, [40, 0, 0], reactions=[-2, 1, 1], ln_K=0.0, **state)
    extent = np.arange(21)
    weights = np.exp(-gammaln(41 - 2 * extent) - 2 * gammaln(extent + 1))
    assert_within(run.n[1], np.average(extent, weights=weights), precision=0.15)
    plain = mc.nvt(STICKY, 40, **state)
    assert_within(run.unbonded_sites - plain.unbonded_sites, 0.0, precision=0.01)


def test_reaction_equilibrium_balances_the_chemical_potentials():
    """A = 2 B among unequal, interacting particles; Widom's route shares no move with it."""
    fluid = mc.LennardJones([{"sigma": 1.2, "epsilon_k": 1.3}, UNIT])
    ln_K = math.log(2 * P / 1e5)
    run = mc.reaction(
        fluid,
        [100, 0],
        2.0,
        0.5 * P,
        reactions=[-1, 2],
        ln_K=ln_K - 1.5,
        insertions=50,
        seed=1,
        cycles=2000,
        equilibration=300,
    )
    ln_activity = run.ln_fugacity - math.log(1e5)
    assert 0.2 < run.x.mean[0] < 0.8
    assert_within(2 * ln_activity[1] - ln_activity[0], ln_K - 1.5, slack=0.02, precision=0.05)
    assert run.energy_error < 1e-12


def test_gibbs_mixture_at_constant_pressure_has_equal_fugacities():
    fluid = mc.LennardJones([UNIT, {"sigma": 0.9, "epsilon_k": 0.35}])
    with short_runs():
        run = mc.gibbs(
            fluid,
            ([110, 8], [20, 50]),
            1.0,
            (0.68 * RHO, 0.09 * RHO),
            p=0.08 * P,
            insertions=100,
            cycles=3000,
            seed=1,
        )
    assert run.vapor.x.mean[1] > 4 * run.liquid.x.mean[1]
    assert_within(run.liquid.ln_fugacity - run.vapor.ln_fugacity, 0.0, precision=0.1)
    assert_within(run.p / P, 0.08, slack=0.001, precision=0.002)


def test_associating_boxes_exchange_particles_without_bias():
    """Above the critical point each box must look like the fluid at the overall density."""
    state = {"T": 2.6, "rho": 0.2 * RHO, "cycles": 3000, "insertions": 20, "seed": 1}
    with short_runs():
        two = mc.gibbs(STICKY, 80, **state)
    one = mc.nvt(STICKY, 80, **state)
    assert_within(two.liquid.ln_fugacity - two.vapor.ln_fugacity, 0.0, precision=0.06)
    assert_within(two.liquid.ln_fugacity - one.ln_fugacity, 0.0, slack=0.02, precision=0.05)


def test_unequal_hard_spheres_have_the_contact_values_of_boublik():
    sigma, n, packing = np.array([1.0, 3.0]), np.array([240, 10]), 0.25
    volume = np.pi / 6 * n @ sigma**3 / packing
    spheres = mc.HardSphere([{"sigma": each} for each in sigma])
    run = mc.nvt(spheres, n, 1.0, 250 * RHO / volume, cycles=2500, equilibration=300, seed=1)
    zeta2 = np.pi / 6 * n @ sigma**2 / volume
    for i, k in ((0, 0), (0, 1)):
        d = sigma[i] * sigma[k] / (sigma[i] + sigma[k]) * zeta2 / (1 - packing)
        assert_within(run.contact_value(i, k), (1 + 3 * d + 2 * d * d) / (1 - packing), 0.01, 0.05)


def test_rdf_integrates_to_the_energy():
    run = mc.nvt(WELL, 100, 2.0, 0.5 * RHO, cycles=512, rdf_bins=20, rdf_range=2.0, seed=1)
    r, g = run.rdf()
    shells = 4 * np.pi / 3 * ((r + 0.05) ** 3 - (r - 0.05) ** 3)
    assert not g.mean[:10].any()
    assert -0.25 * (g.mean * shells)[10:15].sum() == pytest.approx(
        run.residual_energy.mean / R, rel=1e-9
    )


def correlated_series(random, size, inefficiency):
    memory = (inefficiency - 1) / (inefficiency + 1)
    return lfilter([np.sqrt(1 - memory**2)], [1, -memory], random.normal(size=size + 500))[500:]


def as_average(series):
    return mc.Average._from_sums(series, len(series), 1)[0]


@pytest.mark.parametrize("inefficiency", [1, 20])
def test_errors_allow_for_correlation_and_steady_series_pass(inefficiency):
    random = np.random.default_rng(1)
    averages = [as_average(correlated_series(random, 1000, inefficiency)) for _ in range(200)]
    error = np.sqrt(np.mean([each.error**2 for each in averages]))
    assert error == pytest.approx(np.sqrt(inefficiency / 1000), rel=0.1)
    assert sum(_diagnostics.unsettled(each) is not None for each in averages) <= 2


@pytest.mark.parametrize(
    "trend", [lambda t: 2 * t, lambda t: 9 * np.exp(-15 * t), lambda t: 3 * (t > 0.8)]
)
def test_drift_is_noticed(trend):
    series = correlated_series(np.random.default_rng(1), 1000, 2) + trend(np.linspace(0, 1, 1000))
    assert "drifting" in _diagnostics.unsettled(as_average(series))


def test_errors_match_the_scatter_of_replicas():
    with short_runs():
        runs = mc.sweep(
            "npt", LJ, n=32, T=2.0, p=P, cycles=1500, equilibration=200, replicas=24, seed=1
        )
    scatter = np.std([run.rho.mean for run in runs], ddof=1)
    assert np.mean([run.rho.error for run in runs]) == pytest.approx(scatter, rel=0.4)


def test_arithmetic_carries_the_correlation_of_averages():
    a = as_average(5 + correlated_series(np.random.default_rng(1), 500, 3))
    assert (a - a).error == 0.0
    assert (a / a).error == pytest.approx(0.0, abs=1e-15)
    assert (a * a).error == pytest.approx(2 * a.mean * a.error)
    assert (1 / a).log().error == pytest.approx(a.error / a.mean)
    assert (2 - a.exp()).error == pytest.approx(np.exp(a.mean) * a.error)
    assert f"{a:.2f}" == f"{a.mean:.2f} ± {a.error:.2f}"
