"""Bubble and dew points on every stable branch, and states of a given vapour fraction."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import orthobar as ob
from phase_checks import assert_boundary, assert_flash, wet

CONDENSATE = ob.PengRobinson(["methane", "propane", "n-hexane"]), [0.9, 0.07, 0.03]


def test_water_drops_out_above_the_hydrocarbon_loop():
    point = wet("methane", "n-hexane").dew_point([0.98, 0.0195, 0.0005], p=2e7)
    assert pytest.approx(307.951881, abs=1e-6) == point.T
    assert point.x[2] > 0.99


def test_a_dew_point_lies_beyond_a_three_phase_point():
    blend = ob.PengRobinson(["ammonia", "isobutane"], kij=0.026)
    assert blend.dew_point([0.8, 0.2], T=384.0).p == pytest.approx(7_010_582, abs=1)


def test_liquid_forms_on_expanding_at_the_upper_dew_point():
    model, z = CONDENSATE
    lower, upper = (model.dew_point(z, T=300.0, branch=each) for each in ("lower", "upper"))
    assert_boundary(model, upper)
    around = np.outer([lower.p, upper.p], [1 - 1e-6, 1 + 1e-6]).ravel()
    assert model.flash(z, 300.0, around).n_phases.tolist() == [1, 2, 2, 1]


def test_on_an_isobar_the_retrograde_dew_point_is_the_colder():
    model, z = CONDENSATE
    p = 0.98 * model.phase_envelope(z).cricondenbar.p
    lower, upper = (model.dew_point(z, p=p, branch=each) for each in ("lower", "upper"))
    around = np.outer([upper.T, lower.T], [1 - 1e-6, 1 + 1e-6]).ravel()
    assert model.flash(z, around, p).n_phases.tolist() == [1, 2, 2, 1]


def test_both_dew_points_are_found_just_below_the_cricondentherm():
    model, z = CONDENSATE
    tip = model.phase_envelope(z).cricondentherm
    T = tip.T * (1 - np.geomspace(1e-9, 1e-3, 7))
    lower, upper = (model.dew_point(z, T, branch=each).p for each in ("lower", "upper"))
    assert np.all((lower < tip.p) & (tip.p < upper))
    with pytest.raises(ob.NoSolutionError, match=f"they end at {tip.T:.2f}"):
        model.dew_point(z, tip.T + 1)


def test_a_point_next_to_a_critical_point_has_equal_fugacities():
    pairs = {("hydrogen", "cyclohexane"): 0.043, ("hydrogen", "benzene"): 0.024}
    model = ob.PCSAFT(["hydrogen", "cyclohexane", "benzene"], kij=pairs)
    z = [0.2574, 0.3599, 0.3827]
    for p in model.critical_point(z).p * (1 - np.geomspace(3e-4, 0.03, 12)):
        assert_boundary(model, model.dew_point(z, p=p))


def test_a_gas_leaves_its_liquid_on_cooling_at_a_retrograde_bubble_point():
    model, x = ob.PengRobinson(["hydrogen", "propane"]), [0.05, 0.95]
    point = model.bubble_point(x, p=1e7, branch="upper")
    assert model.is_stable(x, point.T * np.array([1 - 1e-6, 1 + 1e-6]), 1e7).tolist() == [0, 1]
    assert pytest.approx(point.T, rel=1e-10) == model.bubble_point(x, p=1e7).T


def test_the_ordinary_point_never_stands_in_for_a_retrograde_one():
    model, z = CONDENSATE
    with pytest.raises(ob.NoSolutionError, match=r"retrograde dew point.*only the ordinary"):
        model.dew_point(z, T=180.0, branch="upper")
    with pytest.raises(ob.NoSolutionError, match="pure fluid"):
        ob.PengRobinson("propane").dew_point(T=300.0, branch="upper")
    with pytest.raises(ob.InputError, match="branch must be one of lower, upper"):
        model.dew_point(z, T=300.0, branch="retrograde")


def test_the_sensitivities_are_those_of_the_branch():
    model, z = CONDENSATE
    found = model.sensitivities.dew_point(z, T=300.0, branch="upper")
    below, above = model.dew_point(z, T=[299.99, 300.01], branch="upper").p
    assert found["p", "T"] == pytest.approx((above - below) / 0.02, rel=1e-5)


@pytest.mark.parametrize("seed", range(12))
def test_the_points_are_those_that_a_scan_of_flashes_shows(seed):
    random = np.random.default_rng(seed)
    light = random.choice(["methane", "nitrogen", "carbon dioxide", "ethane"])
    heavy = random.choice(["n-butane", "n-hexane", "n-decane", "ammonia"])
    model = wet(light, heavy) if seed % 2 else ob.PengRobinson([light, heavy], kij=0.06)
    z = random.dirichlet([4, 1, 0.05][: len(model.components)])
    p = np.geomspace(1e-3, 1e9, 600)
    for T in random.uniform(220, 480, 4):
        flashes = model.flash(z, T, p)
        split, share = flashes.n_phases > 1, flashes.vapor_fraction
        for call, edge in (model.bubble_point, 0.0), (model.dew_point, 1.0):
            for branch in "lower", "upper":
                point = call(z, T, branch=branch, errors="nan")
                # Compression makes liquid at an ordinary dew point and a retrograde bubble point.
                splits_above = (edge == 1.0) == (branch == "lower")
                inside = np.flatnonzero(np.diff(split) & (split[1:] == splits_above)) + splits_above
                seen = np.any((share[inside] > 0) & (abs(share[inside] - edge) < 0.01))
                assert point.status == ob.Status.OK or not seen
                assert point.status in (ob.Status.OK, ob.Status.NO_SOLUTION)
                if point.status == ob.Status.OK:
                    beside = model.flash(z, T, point.p * np.array([1 - 1e-5, 1 + 1e-5]))
                    assert sorted(beside.n_phases) == [1, 2]


def test_an_oil_beside_water_is_no_vapour():
    model, z = wet("methane", "n-decane"), [0.7, 0.3, 0.25]
    assert_array_equal(model.flash(z, 380.0, [26e6, 60e6]).vapor_fraction, 0)
    assert model.flash(z, 380.0, vapor_fraction=0.088722).p == pytest.approx(24e6, rel=1e-6)


@pytest.mark.parametrize("heavy", ["n-hexane", "n-decane"])
def test_free_water_does_not_rename_a_dense_phase(heavy):
    """It is a liquid below the critical temperature of the dry feed, and a gas above it."""
    dry, model = ob.PengRobinson(["methane", heavy]), wet("methane", heavy)
    for methane in 0.6, 0.8, 0.88, 0.97:
        z = [methane, 1 - methane]
        Tc = dry.critical_point(z).T if methane < 0.9 else 0.0
        T = np.array([T for T in range(280, 420, 20) if abs(T - Tc) > 15], float)
        found = model.flash([*z, 0.2], T, 8e7)
        assert_array_equal(found.n_phases, 2)
        assert_array_equal(found.vapor_fraction > 0, Tc < T)


def test_a_vapour_fraction_is_found_that_exists_only_next_to_a_critical_point():
    kij = np.zeros((5, 5))
    kij[0, 1:], kij[1, 2:] = [0.016, 0.05, 0.045, 0.005], [0.03, 0.056, -0.004]
    kij[2, 3:], kij[3, 4] = [0.048, 0.057], 0.021
    names = ["hydrogen", "cyclohexane", "benzene", "n-butane", "argon"]
    model = ob.SoaveRedlichKwong(names, kij=kij + kij.T)
    z, p = [0.00774014468, 0.14308693913, 0.02469767329, 0.01525477794, 0.80922046496], 53.59e6
    shares = model.flash(z, np.linspace(340.0, 346.7, 68), p).vapor_fraction
    assert shares[[0, -1]].max() < shares.max() - 1e-3
    assert_flash(model, z, model.flash(z, p=p, vapor_fraction=shares.max()))


@pytest.mark.parametrize("seed", range(6))
def test_a_vapour_fraction_that_a_flash_gave_is_found_again(seed):
    random = np.random.default_rng(seed)
    model = wet("methane", "propane", "n-decane")
    z = random.dirichlet([8, 2, 1, 1])
    origin = model.flash(z, random.uniform(280, 480, 8), 10 ** random.uniform(5.5, 7.4, 8))
    for k in np.flatnonzero((origin.vapor_fraction > 0) & (origin.vapor_fraction < 1)):
        for held in "T", "p":
            share = origin.vapor_fraction[k]
            found = model.flash(z, **{held: getattr(origin, held)[k]}, vapor_fraction=share)
            assert_flash(model, z, found)
            assert_allclose(model.flash(z, found.T, found.p).vapor_fraction, share, atol=1e-7)
