"""Deiters and exp-6, against their check values and de Souza and Deiters (1999)."""

import numpy as np
import pytest
import teqp
from CoolProp.CoolProp import PropsSI
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.optimize import fsolve

import orthobar as ob
from check_fluids import DEITERS, R
from tables import read_table

out_of_range = pytest.mark.filterwarnings("ignore::orthobar.ValidityWarning")
GRAMS_PER_CM3 = 17.03052e-6  # of ammonia, at 1 mol/m³
PER_CUBIC_ANGSTROM = 1e30 / 6.02214076e23  # mol/m³


def rms_error_in_Z(model, T_span, p_span):
    T, p = (each.ravel() for each in np.meshgrid(np.linspace(*T_span, 7), np.linspace(*p_span, 8)))
    rho = PropsSI("Dmolar", "T", T, "P", 1e5 * p, model.components[0])
    return np.sqrt(np.mean(((model.pressure(T, rho) - 1e5 * p) / (rho * R * T)) ** 2))


@out_of_range
def test_deiters_check_values():
    for row in read_table("deiters_check_values"):
        model = ob.Deiters([each | {"shape": row[f"c_{name}"]} for name, each in DEITERS.items()])
        state = row["T_K"], row["rho_mol_m3"]
        x = [row[f"x_{name}"] for name in DEITERS]
        phase = model.state(*state, x=x)
        found = [model.residual_helmholtz(*state, x), phase.Z, *(phase.ln_phi + np.log(phase.Z))]
        mu = [row[f"mu_res_{name}_over_RT"] for name in DEITERS]
        assert_allclose(found, [row["a_res_over_RT"], row["Z"], *mu], rtol=0, atol=1e-11)


def test_deiters_saturation():
    for row in read_table("deiters_ammonia_saturation"):
        curve = ob.Deiters("ammonia").saturation(row["T_K"])
        expected = [row["p_Pa"], row["rho_liq_mol_m3"], row["rho_vap_mol_m3"]]
        assert_allclose([curve.p, curve.rho_liquid, curve.rho_vapor], expected, rtol=1e-8)


def test_deiters_ammonia_against_the_paper():
    model = ob.Deiters("ammonia")
    point, curve = model.critical_point(), model.saturation(323.0)
    found = [point.T / 305.2, point.rho * 15.63e-6, point.Z]
    assert_allclose(found, [1.45570258, 0.22320794, 0.29119320], atol=1e-8, rtol=0)
    assert_allclose([point.T, point.p / 1e5, curve.p / 1e5], [444.3, 153.6, 20.33], atol=0.05)
    assert point.rho * GRAMS_PER_CM3 == pytest.approx(0.243, abs=5e-4)
    assert curve.rho_liquid * GRAMS_PER_CM3 == pytest.approx(0.5629, abs=2e-4)
    assert model.density(323.0, 9.5e8) * GRAMS_PER_CM3 == pytest.approx(0.77017, abs=1e-5)
    found = [point.T, point.p / 1e5, point.rho * GRAMS_PER_CM3]
    assert_allclose(found, [444.28043, 153.61133, 0.243208], rtol=0, atol=5e-6)


@pytest.mark.parametrize(
    ("T", "saturated", "fitted"),
    [
        (323.0, [20.2873, 0.563015], [305.098, 15.6298]),
        (323.15, [20.3558, 0.562844], [305.260, 15.6305]),
    ],
)
def test_deiters_ammonia_is_fitted_to_one_saturation_state(T, saturated, fitted):
    def state(t_star, covolume):
        curve = ob.Deiters("ammonia").replace(t_star=t_star, covolume=covolume * 1e-6).saturation(T)
        return np.array([curve.p / 1e5, curve.rho_liquid * GRAMS_PER_CM3])

    assert_allclose(state(305.2, 15.63), saturated, rtol=3e-6)
    found = fsolve(lambda guess: state(*guess) / [20.33, 0.5629] - 1, [300.0, 15.0])
    assert_allclose(found, fitted, rtol=4e-6)


def test_deiters_hot_gases():
    nitrogen = rms_error_in_Z(ob.Deiters("nitrogen"), (308, 673), (1500, 10000))
    assert nitrogen == pytest.approx(0.334, abs=0.03)
    hydrogen = rms_error_in_Z(ob.Deiters("hydrogen"), (260, 800), (1250, 10000))
    assert hydrogen == pytest.approx(0.345, abs=0.03)  # ten times the printed figure


def test_deiters_ranges():
    for shape, Zc in (1.1, 0.287), (1.2, 0.276), (1.3, 0.256):
        with pytest.warns(ob.ValidityWarning, match="'shape'"):
            model = ob.Deiters(DEITERS["NH3"] | {"shape": shape})
        assert_allclose(model.critical_point().Z, Zc, atol=1e-3)
    with pytest.raises(ob.InputError, match="'shape'"):
        ob.Deiters(DEITERS["NH3"] | {"shape": 0.9})
    with pytest.warns(ob.ValidityWarning, match="below this model's stated range"):
        ob.Deiters("nitrogen").saturation(30.0)
    for name, Tc in ("hydrogen", 18.4), ("nitrogen", 38.3):
        assert_allclose(ob.Deiters(name).critical_point().T, Tc, atol=0.05)
    with pytest.raises(ob.OrthobarError):
        ob.Deiters("ammonia").pressure(15.0, 40000.0)


def unit_exp6(alpha):
    return ob.Exp6({"epsilon_k": 1.0, "r_min": 1.0, "alpha": alpha})


def test_exp6_check_values():
    for row in read_table("monte_carlo_exp6_ross"):
        model = unit_exp6(row["alpha"])
        T, rho = row["kT_over_eps"], row["rho_rm3"] * model.scales.rho
        a, Z = model.residual_helmholtz(T, rho), model.state(T, rho).Z
        expected = [row["a_res_over_kT"], row["Z"], row["u_res_over_kT"]]
        assert_allclose([a, Z, -T * model.derivative(T, rho, dT=1)], expected, rtol=0, atol=1e-6)


def test_exp6_ammonia():
    model = ob.Exp6("ammonia")
    curve = model.saturation(323.0)
    assert curve.p / 1e5 == pytest.approx(19.55, abs=0.005)
    densities = np.array([curve.rho_liquid, model.density(323.0, 9.5e8)]) * GRAMS_PER_CM3
    assert_allclose(densities, [0.5580, 0.8042], atol=5e-5)
    assert_allclose(model.critical_point().T, 514, atol=0.5)


def test_exp6_second_virial_coefficient_is_near_the_exact_one():
    def exact(T, alpha=13.3, core=0.23275641):
        def mayer(r):
            u = (6 * np.exp(alpha * (1 - r)) - alpha / r**6) / (alpha - 6)
            return -np.expm1(-u / T) * r**2

        return 2 * np.pi * (core**3 / 3 + quad(mayer, core, 3)[0] + quad(mayer, 3, np.inf)[0])

    cold, hot = unit_exp6(13.3).virial([2.0, 20.0]) * unit_exp6(13.3).scales.rho
    assert_allclose([cold, exact(2.0)], [-0.76, -0.92], atol=0.005)
    assert hot / exact(20.0) == pytest.approx(0.98, abs=0.005)


@out_of_range
def test_exp6_against_simulation():
    gases, ammonia = [], []
    for row in read_table("monte_carlo_exp6_nvt"):
        Z = ob.Exp6(row["species"]).state(row["T_K"], row["rho_per_A3"] * PER_CUBIC_ANGSTROM).Z
        if row["species"] == "NH3":
            ammonia.append(abs(Z - row["Z"]))
        else:
            gases.append(100 * abs(Z / row["Z"] - 1))
    assert_allclose([np.mean(gases), max(gases)], [1.7, 3.4], atol=0.05)
    assert_allclose([min(ammonia), max(ammonia)], [0.01, 0.38], atol=0.005)


@out_of_range
def test_exp6_against_the_equation_of_kataoka():
    def Z(alpha, T, rho):
        return unit_exp6(alpha).state(T, rho * PER_CUBIC_ANGSTROM).Z

    for row in read_table("monte_carlo_exp6_kataoka"):
        assert_allclose(Z(row["alpha"], row["kT_over_eps"], row["rho_rm3"]), row["Z"], rtol=0.1)
    errors = []
    for alpha in 11.3, 13.3, 14.8:
        peer = teqp.make_model({"kind": "EXP6_Kataoka1992", "model": {"alpha": alpha}})
        for T in 2.0, 5.0, 20.0:
            for rho in 0.2, 0.5, 0.8, 1.1, 1.4:
                theirs = 1 + peer.get_Ar01(T, rho / np.sqrt(2), np.ones(1))
                errors.append(100 * abs(Z(alpha, T, rho) / theirs - 1))
    assert np.mean(errors) == pytest.approx(2.8, abs=0.05)
    assert max(errors) < 8.6


@pytest.mark.parametrize(
    ("name", "T_span", "p_span", "expected"),
    [
        ("nitrogen", (308, 673), (1, 1000), 0.026),
        ("hydrogen", (260, 800), (1, 1000), 0.018),
        ("helium", (100, 300), (1, 2000), 0.026),
        ("helium", (150, 300), (1000, 10000), 0.75),
    ],
)
def test_exp6_at_moderate_pressures_and_for_helium(name, T_span, p_span, expected):
    """The states behind these figures are not known. Helium's depend much on the coldest one."""
    assert rms_error_in_Z(ob.Exp6(name), T_span, p_span) == pytest.approx(expected, rel=0.1)


def test_exp6_hot_gases():
    for name, spans, printed, refitted in (
        ("nitrogen", ((308, 673), (1500, 10000)), 0.115, 0.015),
        ("hydrogen", ((260, 800), (1250, 10000)), 0.25, 0.012),
    ):
        found = [rms_error_in_Z(ob.Exp6(name, parameter_set=s), *spans) for s in (None, "ross")]
        assert_allclose(found, [printed, refitted], rtol=0.2)


@out_of_range
def test_exp6_without_a_minimum_is_an_error():
    model = unit_exp6(10.7)
    T, rho = [1.1, 500.0, 1.0], np.array([1.0, 0.1, 4.0]) * model.scales.rho
    assert np.isnan(model.pressure(T, rho, errors="nan")).tolist() == [False, True, True]
    with pytest.raises(ob.OrthobarError, match="index 1"):
        model.pressure(T, rho)
    with pytest.raises(ob.InputError, match="above 7"):
        unit_exp6(7.0)
