"""The Yukawa fluid, and its mapping on water."""

import pickle

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from numpy.testing import assert_allclose

import orthobar as ob
from check_fluids import cases, close, reduced
from tables import read_printed, read_table

CHECKS = "yukawa_check_values"
PAPER = {row["quantity"]: row["value"] for row in read_printed("robles_text")}
WATER = ob.YukawaWater()


def with_fluid(quantity):
    """The fluid, T and rho of each reduced check value, and that value."""
    for given, expected in cases(CHECKS, quantity):
        if "z" in given:
            model = reduced("yukawa", inverse_range=float(given["z"]))
            rho = float(given.get("rho_star", "nan")) * model.scales.rho
            yield model, float(given.get("T_star", "nan")), rho, expected


def real(key, T, fluid="water"):
    return PropsSI(key, "T", T, "Q", 0, fluid)


def test_check_values():
    calls = {
        "a_res": lambda m, T, rho: m.residual_helmholtz(T, rho),
        "P_star": lambda m, T, rho: m.pressure(T, rho) / m.scales.p,
        "Tc_star": lambda m, *_: m.critical_point().T,
        "rhoc_star": lambda m, *_: m.critical_point().rho / m.scales.rho,
        "Pc_star": lambda m, *_: m.critical_point().p / m.scales.p,
        "rho_vapour_star": lambda m, T, _: m.saturation(T).rho_vapor / m.scales.rho,
        "rho_liquid_star": lambda m, T, _: m.saturation(T).rho_liquid / m.scales.rho,
        "P_sat_star": lambda m, T, _: m.saturation(T).p / m.scales.p,
    }
    for quantity, call in calls.items():
        for *state, expected in with_fluid(quantity):
            assert call(*state) == expected, quantity


@pytest.mark.parametrize("z", [1e-3, 1.999, 2.0, 1000.0])
def test_second_virial_coefficient(z):
    model = reduced("yukawa", inverse_range=z)
    exact = 2 * np.pi / 3 * (1 - 3 * (1 + z) / (z**2 * 1.5))
    assert_allclose(model.virial(1.5) * model.scales.rho, exact, rtol=1e-13)


def test_fmsa_check_values():
    for row in read_table("fmsa_yukawa_checks"):
        eta, b = row["eta"], row["w1"]  # at T = 1 K, epsilon_k carries the first weight
        tails = {"inverse_range": row["z1"], "inverse_range_2": row["z2"]}
        model = reduced("yukawa", {"theory": "fmsa"}, epsilon_k=b, weight_2=row["w2"] / b, **tails)
        terms = model.contributions(1.0, 6 / np.pi * eta * model.scales.rho)
        found = [terms["first_order"] / (-12 * eta), terms["second_order"] / (-6 * eta)]
        assert found == close([row["I1"], row["I2"]], 1e-10)
    model = reduced("yukawa", {"theory": "fmsa"}, inverse_range=1.8)
    point = model.critical_point()
    assert [point.T, point.rho / model.scales.rho] == close([1.2585185, 0.3125034], 1e-7)


def test_a_weight_needs_its_range():
    with pytest.raises(ob.InputError, match="weight but no inverse range"):
        reduced("yukawa", inverse_range=1.8, weight_3=0.5)


def test_the_numbers_in_the_paper():
    point, scales = ob.Yukawa("water").critical_point(), WATER.fluid.scales
    assert pytest.approx(PAPER["Tc_star_z1.7118"], abs=1e-5) == point.T / scales.T
    assert point.rho / scales.rho == pytest.approx(PAPER["rhoc_star_z1.7118"], abs=1e-4)
    assert point.p / 1e6 == pytest.approx(PAPER["Pc_model"], abs=0.01)
    assert PAPER["Pc_water"] * 1e6 / point.p == pytest.approx(PAPER["gamma"], abs=1e-4)
    assert pytest.approx(PAPER["epsilon_c"], abs=1e-23) == scales.T * 1.380649e-23
    other = reduced("yukawa", inverse_range=1.8)
    assert_allclose(other.critical_point().p / other.scales.p, PAPER["Pc_star_z1.8"], atol=1e-4)


def test_check_values_of_the_mapping():
    def expected(quantity):
        return list(cases(CHECKS, quantity))[-1][1]

    assert WATER.reduced_temperature(0.7 * WATER.Tc) * WATER.epsilon_k / WATER.Tc == expected("F")
    assert WATER.residual_helmholtz(450, 50000) == expected("a_res")
    assert WATER.pressure(450, 50000) == expected("P_with_gamma")
    assert WATER._mapped_pressure(1e6) / 1e6 == expected("P_refit_MPa")
    assert_allclose(WATER.epsilon_k_at([273.16, 514]) / WATER.epsilon_k, [0.887, 1.132], atol=1e-3)
    for row in read_table("yukawa_water_saturation"):
        curve = WATER.saturation(row["T_K"])
        found = [curve.liquid.mass_density, curve.vapor.mass_density, curve.liquid.p, curve.p]
        table = [row["rho_liquid"], row["rho_vapour"], 1e6 * row["P_eq21"], 1e6 * row["P_refit"]]
        assert_allclose(found, table, rtol=1e-6)


def test_the_mapping_against_iapws():
    T = np.linspace(273.16, 645, 400)
    curve = WATER.saturation(T)
    assert_allclose(curve.p, real("P", T), rtol=0.0012)
    assert_allclose(WATER.saturation(p=curve.p).T, T, rtol=1e-12)
    off = 100 * abs(curve.rho_liquid / real("Dmolar", T) - 1)
    assert off.mean() == pytest.approx(0.47, abs=0.01)
    assert off[(T >= 350) & (T <= 600)].max() < 0.455
    T = np.array([300.0, 400.0, 500.0, 600.0, 640.0])
    off = 100 * (WATER.state(T, p=1e8).rho / PropsSI("Dmolar", "T", T, "P", 1e8, "water") - 1)
    assert_allclose(off, [1.2, -0.25, -0.77, -2.7, -6.1], atol=0.05)
    assert_allclose(WATER.state(T, WATER.density(T, 1e8)).p, 1e8, rtol=1e-10)


def test_only_the_liquid_branch_of_the_mapping_is_right():
    T = np.array([273.16, 300, 400, 500, 600, 640])
    curve = WATER.saturation(T)
    off = 100 * (curve.rho_liquid / real("Dmolar", T) - 1)
    assert_allclose(off, [2.9, 1.4, -0.37, -0.24, 0.09, -1.2], rtol=0.03, atol=0.005)
    vapor = PropsSI("Dmolar", "T", T, "Q", 1, "water")
    assert_allclose(curve.rho_vapor / vapor, [148, 43, 3.5, 1.44, 1.09, 1.06], rtol=0.015)
    assert_allclose(curve.vapor.p / real("P", T), [85, 25, 2.05, 0.89, 0.80, 0.92], rtol=0.015)


def test_a_constant_well_adds_nothing_to_the_heat_capacity():
    model = ob.Yukawa("water")
    assert model.state(500.0, 45000.0).cv == pytest.approx(model.state(500.0, 1e-9).cv, rel=1e-12)


def test_the_mapping_refuses_what_is_meaningless():
    for name in ("u", "h", "s", "g", "cv", "cp", "speed_of_sound", "joule_thomson"):
        with pytest.raises(ob.InputError, match="meaningless"):
            getattr(WATER.state(300.0, p=1e5), name)
    with pytest.raises(ob.InputError, match="meaningless"):
        _ = WATER.saturation(300.0).enthalpy_of_vaporization
    with pytest.raises(ob.InputError, match=r"to 645 K, not 646 \(at index 1\)"):
        WATER.saturation([300.0, 646.0])
    with pytest.raises(ob.InputError, match="map is defined for p"):
        WATER.saturation(p=22e6)
    with pytest.warns(ob.ValidityWarning, match="below this mapping's range"):
        WATER.pressure(260.0, 100.0)
    assert np.isnan(WATER.pressure([300.0, 700.0], 10.0, errors="nan")).tolist() == [False, True]
    assert np.isnan(WATER.saturation(p=[1e5, -1.0], errors="nan").T).tolist() == [False, True]
    assert pickle.loads(pickle.dumps(WATER)) == WATER


def recipe(fluid, hottest=0.995):
    keys = {"Tc": "Tcrit", "pc": "pcrit", "rho_critical": "rhomolar_critical", "molar_mass": "M"}
    constants = {key: PropsSI(theirs, fluid) for key, theirs in keys.items()}
    T = np.linspace(PropsSI("Ttriple", fluid), hottest * constants["Tc"], 60)
    data = T, real("P", T, fluid), real("Dmolar", T, fluid)
    return ob.YukawaWater.from_saturation(*data, **constants, name=fluid), data


def test_the_recipe_finds_the_constants_of_the_paper():
    found = recipe("water")[0]
    assert found.inverse_range == pytest.approx(1.71189, abs=1e-4)
    assert found.sigma == pytest.approx(3.03844, abs=1e-5)
    assert_allclose([found.epsilon_k, found.pc / found.pressure_factor], [475.816, 38.14e6], 2e-4)


@pytest.mark.parametrize("fluid", ["water", "ammonia", "argon"])
def test_the_recipe_follows_its_data(fluid):
    found, (T, p, rho) = recipe(fluid)
    curve = found.saturation(T)
    assert np.mean(abs(curve.rho_liquid / rho - 1)) < 0.005
    assert_allclose(curve.p, p, rtol=0.005)


def test_the_recipe_refuses_unusable_data():
    constants = {"Tc": 647.0, "pc": 22e6, "rho_critical": 17874.0, "molar_mass": 0.018}
    T = np.linspace(630, 640, 10)
    data = np.array([T, real("P", T), real("Dmolar", T)])
    for bad, message in (data, "triple point"), (data[:, :3], "eight"), (-data, "every state"):
        with pytest.raises(ob.InputError, match=message):
            ob.YukawaWater.from_saturation(*bad, **constants)
