"""Kinds of state on which users of other libraries have met faults."""

import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import orthobar as ob

PROPANE = ob.PCSAFT("propane")
WATER = ob.DipolarSquareWell("water")
CUBIC = ob.PengRobinson("propane")
every_kind = pytest.mark.parametrize("model", [PROPANE, WATER, ob.PCSAFT("water"), CUBIC], ids=repr)
outside_stated_range = pytest.mark.filterwarnings("ignore::orthobar.ValidityWarning")


@every_kind
def test_just_below_the_critical_point_the_phases_are_distinct(model):
    point = model.critical_point()
    by_p = model.saturation(p=point.p - np.array([1000.0, 1.0, 1e-3]))
    by_T = model.saturation(np.linspace(0.99 * point.T, point.T, 500, endpoint=False))
    last = model.saturation(point.T * (1 - np.geomspace(1e-8, 1e-14, 50)))
    for curve in by_p, by_T, last:
        assert np.all((curve.rho_vapor < point.rho) & (point.rho < curve.rho_liquid))
        assert np.all(np.diff(curve.rho_liquid) < 0)
        assert np.all(curve.enthalpy_of_vaporization > 0)


@every_kind
def test_at_the_critical_point_saturation_is_the_critical_state(model):
    point = model.critical_point()
    for curve in model.saturation(point.T), model.saturation(p=point.p):
        found = (curve.T, curve.p, curve.rho_liquid, curve.rho_vapor)
        assert found == (point.T, point.p, point.rho, point.rho)
        assert curve.enthalpy_of_vaporization == 0.0
    assert model.spinodal(point.T).rho_liquid == pytest.approx(point.rho, rel=1e-6)
    assert model.density(point.T, point.p) == pytest.approx(point.rho, rel=1e-3)


def test_above_the_critical_point_the_error_gives_it():
    with pytest.raises(ob.NoSolutionError, match=r"at 999 K.*critical temperature is 713\.2"):
        WATER.saturation(999.0)
    with pytest.raises(ob.NoSolutionError, match=r"critical pressure is 4\.?22"):
        WATER.saturation(p=1e8)
    with pytest.raises(ob.NoSolutionError, match=r"713\.2"):
        WATER.spinodal(999.0)


@outside_stated_range
def test_very_cold_states_are_answered():
    for model in PROPANE, CUBIC, ob.SoaveRedlichKwong("propane"):
        curve = model.saturation(0.2 * model.critical_point().T)
        assert 0 < curve.p < 1e-4
        assert_allclose(curve.liquid.ln_phi, curve.vapor.ln_phi, atol=1e-9)
    mixture, x = ob.PCSAFT(["ethanol", "benzene"]), [0.2, 0.8]
    rho = mixture.density(150.0, 2.2e6, x)
    assert rho > 1e4
    assert mixture.pressure(150.0, rho, x) == pytest.approx(2.2e6, rel=1e-9)


def test_methanol_in_the_room_is_a_liquid():
    assert ob.PCSAFT("methanol").state(300.0, p=101325.0).mass_density == pytest.approx(785, abs=8)
    # The cubic in Z of Peng and Robinson (1976) has three roots here.
    real, T, p = ob.fluid("methanol"), 300.0, 101325.0
    kappa = np.polyval([-0.26992, 1.54226, 0.37464], real.acentric_factor)
    B = 0.0777960739 * p / real.pc * real.Tc / T
    A = 0.4572355289 * p / real.pc * (real.Tc / T * (1 + kappa * (1 - (T / real.Tc) ** 0.5))) ** 2
    roots = np.roots([1, B - 1, A - 3 * B**2 - 2 * B, B**3 + B**2 - A * B])
    assert np.isreal(roots).all()
    assert_allclose(ob.PengRobinson("methanol").state(T, p=p).Z, roots.min(), rtol=1e-8)


@every_kind
def test_a_branch_reaches_its_spinodal_and_no_further(model):
    T = model.critical_point().T * np.array([0.6, 0.8, 0.95, 0.9999])
    ends = model.spinodal(T)
    height = np.minimum(ends.p_vapor - ends.p_liquid, ends.p_vapor)
    for phase, p, rho, inward in (
        ("vapor", ends.p_vapor, ends.rho_vapor, -height),
        ("liquid", ends.p_liquid, ends.rho_liquid, height),
    ):
        found = model.density(T, p + 1e-7 * inward, phase=phase)
        assert_allclose(found, rho, rtol=1e-3)
        assert_array_equal(np.sign(found - rho), np.sign(inward))
        for share in 1e-7, 0.5, 20.0:
            assert np.isnan(model.density(T, p - share * inward, phase=phase, errors="nan")).all()
    with pytest.raises(ob.NoSolutionError, match="vapour branch ends at"):
        model.density(T[0], 1e8, phase="vapor")


@every_kind
def test_the_stable_phase_changes_at_the_vapour_pressure(model):
    curve = model.saturation(model.critical_point().T * np.linspace(0.5, 0.999, 200))
    assert_allclose(model.density(curve.T, curve.p * (1 + 1e-10)), curve.rho_liquid, rtol=1e-6)
    assert_allclose(model.density(curve.T, curve.p * (1 - 1e-10)), curve.rho_vapor, rtol=1e-6)


@outside_stated_range
@pytest.mark.parametrize("phase", ["stable", "liquid"])
def test_false_dense_roots_of_decane_are_passed_over(phase):
    decane = ob.PCSAFT("n-decane")
    m, sigma, epsilon = (decane.parameters[key] for key in ("segments", "sigma", "epsilon_k"))
    d = 1e-10 * sigma * (1 - 0.12 * math.exp(-3 * epsilon / 135.0))
    eta = math.pi / 6 * 6.02214076e23 * decane.density(135.0, 1e5, phase=phase) * m * d**3
    assert eta == pytest.approx(0.513, abs=1e-3)


def test_the_order_of_water_and_methanol_does_not_matter():
    one = ob.PCSAFT(["water", "methanol"]).state(320.0, p=1e5, x=[0.3, 0.7])
    other = ob.PCSAFT(["methanol", "water"]).state(320.0, p=1e5, x=[0.7, 0.3])
    assert_allclose([one.rho, one.h, *one.ln_phi], [other.rho, other.h, *other.ln_phi[::-1]], 1e-11)


def test_alcohols_cross_associate_unless_told_not_to():
    def ln_gamma(**settings):
        model = ob.PCSAFT(["methanol", "1-propanol"], **settings)
        dilute, pure = model.state(320.0, p=1e5, x=[[0, 1], [1, 0]], phase="liquid").ln_phi[:, 0]
        return dilute - pure

    assert abs(ln_gamma()) < 0.5
    assert ln_gamma(kappa_ab_ij=0.0) > 3.0


def test_use_outside_the_stated_range_warns_at_the_callers_line():
    with pytest.warns(ob.ValidityWarning, match="250 K is below") as caught:
        WATER.saturation(250.0)
    assert caught[0].filename == __file__
    with pytest.warns(ob.ValidityWarning, match="beyond this model's stated range"):
        WATER.pressure(300.0, 66000.0)
    with pytest.warns(ob.ValidityWarning, match="well_range"):
        WATER.replace(well_range=1.9)


@pytest.mark.parametrize("name", ["pc-saft", "peng-robinson"])
@pytest.mark.parametrize("fluid", ["water", "ammonia", "propane", "methane", "methanol"])
def test_a_flash_at_the_critical_point_itself_gives_the_critical_density(name, fluid):
    model = ob.model(name, fluid)
    point = model.critical_point()
    assert model.flash(T=point.T, p=point.p).rho == pytest.approx(point.rho, rel=1e-3)
