"""The judge of the sweep has the right models, and rejects wrong answers that are planted."""

import dataclasses
from types import SimpleNamespace

import numpy as np
import pytest
import sweep
from mpmath import mp, mpf
from sweep import boundaries, checks, diagrams, flashes, reactions, scans
from sweep.checks import Phases
from sweep.judge import Judge, R
from sweep.ledger import Calls, Ledger
from sweep.mixtures import Mixture, bonded_gas

import orthobar as ob
from oracle import ORACLES

pytestmark = pytest.mark.filterwarnings("ignore::orthobar.ValidityWarning")

CHAIN = {"segments": 1000.0, "sigma": 4.0, "epsilon_k": 250.0}


def kinds(findings):
    return {kind for kind, sizes in findings.items() if np.any(np.asarray(sizes) != 0)}


def altered(result, **changes):
    names = [name for name in dir(result) if name[0] != "_" and name not in changes]
    return SimpleNamespace(**{name: getattr(result, name) for name in names}, **changes)


def mixture_of(theory, names, kij=0.0, **ranges):
    return Mixture(theory, names, kij * (1 - np.eye(len(names))), np.ones(len(names)), **ranges)


@pytest.mark.parametrize(
    ("theory", "names", "x"),
    [
        ("peng-robinson", ["methane", "water", "n-decane"], [0.5, 0.2, 0.3]),
        ("srk", ["hydrogen", "CO2", "ethane", "benzene", "argon"], [0.1, 0.2, 0.3, 0.4, 0.0]),
        ("pc-saft", ["water", "ethanol", "acetone", "acetonitrile", "N2"], [0.2] * 5),
        ("pc-saft", ["ethylene", CHAIN], [0.999, 0.001]),
        ("bonded-dipolar", ["water", "methanol", bonded_gas("nitrogen")], [0.8, 0.15, 0.05]),
    ],
)
@pytest.mark.parametrize("p", [1e3, 8e7])
def test_the_judge_has_the_fugacities_and_pressure_of_the_oracle(theory, names, x, p):
    mixture, T = mixture_of(theory, names, 0.03), 350.0
    found, given = mixture.judge.at_pressure(T, p, x), mixture.model.parameters
    components = [
        {key: values[i] for key, values in given.items() if np.ndim(values) == 1}
        for i in range(len(x))
    ]

    def energy(*densities):
        rho = sum(densities)
        fractions = [each / rho for each in densities]
        return rho * ORACLES[theory](components, given["kij"], {}, T, rho, fractions)

    with mp.workdps(30):
        at, orders = [mpf(each) for each in found.rho * np.array(x)], np.eye(len(x), dtype=int)
        mu = [mp.diff(energy, at, order.tolist(), h=mpf("1e-10")) for order in orders]
        Z = float(1 + (mp.fdot(at, mu) - energy(*at)) / sum(at))
    ideal_Z = p / (found.rho * R * T)
    assert abs(Z - ideal_Z) < 1e-10
    assert found.ln_phi == pytest.approx(
        np.array(mu, float) - np.log(ideal_Z), rel=1e-11, abs=1e-11
    )


def test_the_judge_refuses_sites_that_it_does_not_know():
    fluid = {"segments": 1.0, "sigma": 3.0, "epsilon_k": 200.0, "kappa_ab": 0.03}
    with pytest.raises(ValueError, match="does not know"):
        Judge(ob.PCSAFT([fluid | {"donors": 2, "acceptors": 1}, "methane"]))


def unsplit_feeds(mixture, random):
    """As one phase, feeds of which the flash has a phase below the tangent plane."""
    calls = flashes.random_flashes(mixture, random)
    calls = calls.at(random.permutation(len(calls.z)))  # so that no table is shared
    found, (T, p), judge = calls.run(), calls.given.values(), mixture.judge
    alone = Phases(T, p, calls.z[:, None], judge.at_pressure(T, p, calls.z).rho[:, None])
    plane = checks.tangent_plane(alone, alone.judged(judge).ln_phi)
    depth = -checks.distances(judge, Phases.of_flash(found), plane).min(axis=1)
    return alone.at(np.flatnonzero(depth > 2 * checks.DISTANCE)[:30])


def test_the_search_alone_finds_the_splits_of_every_family():
    rejected = []
    for seed in range(len(sweep.FAMILIES)):
        mixture = sweep.mixture_of(seed)
        planted = unsplit_feeds(mixture, np.random.default_rng(seed))
        rejected.extend(
            checks.equilibrium(mixture.judge, planted, checks.OWN_NODES)["a missed phase"]
        )
    assert len(rejected) > 400
    assert all(rejected)


@pytest.fixture(scope="module")
def wet():
    mixture = mixture_of("pc-saft", ["methane", "n-hexane", "water"])
    given = {"T": np.array([320.0]), "p": np.array([2e6])}
    return Calls(mixture, "flash", np.array([[0.3, 0.3, 0.4]]), given)


def test_a_flash_that_is_slightly_off_is_rejected(wet):
    found = wet.run()
    x, shift = found.compositions, np.array([[1e-8, -1e-8, 0.0]])

    def faults(**changes):
        return kinds(flashes.judge_flashes(wet, altered(found, **changes), checks.OWN_NODES))

    assert faults() == set()
    assert faults(fractions=found.fractions + shift) == {"no mass balance"}
    assert "unequal fugacities" in faults(compositions=x + shift * [[0], [1], [0]])
    assert "a phase at another pressure" in faults(densities=found.densities * (1 + 1e-9))
    twice = [0, 1, 1]
    assert "a phase twice" in faults(compositions=x[:, twice], densities=found.densities[:, twice])
    assert faults(status=np.array([ob.Status.NOT_CONVERGED])) == {"fails with NOT_CONVERGED"}
    assert kinds(flashes.judge_return(altered(found, T=found.T + 1e-3), found))
    other = wet._replace(given={"T": found.T + 0.01, "p": found.p}).run()
    assert "another tie line" in kinds(flashes.judge_tie_lines(wet, found, Phases.of_flash(other)))


def test_a_third_phase_that_is_barely_stable_is_found(wet):
    """A feed just too dry for free water is stable, and is not if water's fugacity is raised."""
    two = Phases.of_flash(wet.run())
    z = two.x[:, :2].mean(axis=1)
    drier = wet._replace(z=z * [1, 1, 1 - 1e-5]).run()
    assert drier.n_phases == 2
    judge, phases = wet.mixture.judge, Phases.of_flash(drier)
    plane = checks.tangent_plane(phases, phases.judged(judge).ln_phi)
    lowest, _ = judge.lowest_distance(*phases, plane, checks.OWN_NODES)
    assert lowest > -1e-10
    lowest, x = judge.lowest_distance(*phases, plane + np.array([0, 0, 2e-5]), checks.OWN_NODES)
    assert lowest < -5e-6
    assert x[0, 2] > 0.99


def test_a_metastable_liquid_is_rejected():
    mixture = mixture_of("peng-robinson", ["propane", "n-butane"])
    T, x = np.array([300.0]), np.array([[1 - 1e-9, 1e-9]])
    p = mixture.model.dew_point(x, T).p * (1 - 1e-6)
    liquid = Phases(T, p, x[None], mixture.model.density(T, p, x, phase="liquid")[None])
    assert kinds(checks.equilibrium(mixture.judge, liquid, checks.OWN_NODES)) == {"a missed phase"}


@pytest.fixture(scope="module")
def gas():
    return mixture_of("peng-robinson", ["methane", "propane"], T=(205.0, 260.0), p=(1e5, 5e6))


def test_a_dew_point_that_is_denied_or_on_the_other_branch_is_rejected(gas):
    z, T = np.array([[0.85, 0.15]]), np.array([250.0])
    crossings = scans.crossings(gas, z, "T", T, Ledger())
    assert crossings.line.tolist() == ["dew", "dew"]
    lower, upper = (
        Calls(gas, "dew_point", z, {"T": T}, (("branch", b),)) for b in ("lower", "upper")
    )

    def faults(calls, found):
        return kinds(boundaries.judge_points(calls, found, crossings))

    assert faults(lower, lower.run()) == faults(upper, upper.run()) == set()
    assert faults(upper, lower.run()) == {"an ordinary point as the upper one"}
    assert faults(lower, upper.run()) == {"retrograde, but flashes find an ordinary one"}
    denied = altered(lower.run(), status=np.array([ob.Status.NO_SOLUTION]))
    assert faults(lower, denied) == faults(upper, denied) == {"none, but flashes find one"}


def test_a_critical_point_that_is_slightly_off_is_rejected(gas):
    point = gas.model.critical_point([0.6, 0.4])

    def faults(T, rho):
        p = gas.model.pressure(T, rho, point.x)
        return kinds(checks.criticality(gas.judge, T, p, point.x, rho))

    assert faults(point.T, point.rho) == set()
    assert "off the spinodal" in faults(point.T + 0.01, point.rho)
    assert "on the spinodal, but not critical" in faults(point.T, point.rho * 1.01)


@pytest.mark.parametrize("method", ["phase_envelope", "binary_diagram"])
def test_a_curve_that_stops_short_is_rejected(gas, method, monkeypatch):
    whole = getattr(ob.Model, method)

    def shortened(*arguments, **named):
        curve = whole(*arguments, **named)
        arrays = {k: v[:3] for k, v in vars(curve).items() if isinstance(v, np.ndarray)}
        return dataclasses.replace(curve, **arrays)

    def faults():
        ledger = Ledger()
        diagrams.sweep(gas, np.random.default_rng(1), ledger)
        return {kind for _, kind in ledger.lines}

    assert faults() == set()
    monkeypatch.setattr(ob.Model, method, shortened)
    assert any("that it lacks" in kind for kind in faults())


def test_the_equilibrium_of_another_state_or_feed_is_rejected():
    mixture = mixture_of("peng-robinson", ["benzene", "hydrogen", "cyclohexane"])
    given = {"T": np.array([600.0]), "p": np.array([2e6])}
    calls = Calls(mixture, "equilibrate", np.array([[1.0, 3.0, 0.0]]), given)
    found = calls.run()
    assert kinds(reactions.judge_equilibria(calls, found)) == set()
    unreacted = altered(mixture.model.flash(found.x + 1e-7, **given), amounts=found.amounts)
    assert kinds(reactions.judge_equilibria(calls, unreacted)) == {"a reaction has not ended"}
    richer = calls._replace(z=calls.z * [1 + 1e-8, 1, 1])
    assert kinds(reactions.judge_equilibria(richer, found)) == {"no balance of elements"}
