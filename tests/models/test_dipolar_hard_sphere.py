"""Perturbed dipolar hard spheres, against their check values and Bryan and Prausnitz (1987)."""

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from numpy.testing import assert_allclose

import orthobar as ob
from check_fluids import DIPOLAR_HARD_SPHERE, R, cases
from tables import read_printed, read_table

out_of_range = pytest.mark.filterwarnings("ignore::orthobar.ValidityWarning")
CHECKS = "dipolar_hard_sphere_check_values"
B = 4e-5  # m³/mol
C = 2 * np.pi * 6.02214076e23 * 1e-49 / (3 * 1.380649e-23)
WATER = {"Tc": 647.3, "pc": 22.048e6, "dipole": 1.85}


def spheres(m, reference):
    """Without attraction, and with the reduced dipole m at 300 K."""
    fluid = {"covolume": B, "a_critical": 0.0, "Tc": 300.0, "dipole": m * np.sqrt(B * 300 / C)}
    return ob.DipolarHardSphere(fluid, reference=reference)


def dipolar_term(eta, m, reference):
    return spheres(m, reference).contributions(300.0, 4 * eta / B)["dipole"]


@out_of_range
def test_reference_fluids():
    for given, expected in cases(CHECKS, "a_dip"):
        assert dipolar_term(float(given["eta"]), float(given["m"]), given["reference"]) == expected
    for given, expected in cases(CHECKS, "eta_critical"):
        assert spheres(2.0, given["reference"]).critical_point().rho * B / 4 == expected
    for given, expected in cases(CHECKS, "m_critical"):
        m = 2.0 * np.sqrt(300 / spheres(2.0, given["reference"]).critical_point().T)
        assert m == expected
        assert m == pytest.approx({"ddcs": 1.90, "srh": 1.91}[given["reference"]], abs=0.02)


def test_table_1_of_the_paper():
    for row in read_printed("bryan1987_table_1"):
        ddcs, srh = (-dipolar_term(row["eta"], row["m_unrounded"], r) for r in ("ddcs", "srh"))
        assert float(f"{srh:.2g}") == row["srh"]
        assert abs(ddcs - row["ddcs"]) <= 0.06 * row["ddcs"] + 0.002


def test_critical_constants():
    for quantity in ("eta_c", "K_c", "Omega_b", "Omega_a"):
        for given, expected in cases(CHECKS, quantity):
            omega_b = next(e.expected for g, e in cases(CHECKS, "Omega_b") if g == given)
            dipole = float(given["m"]) * np.sqrt(omega_b * R * 500**2 / 5e6 / C)
            model = ob.DipolarHardSphere.from_constants(
                Tc=500, pc=5e6, dipole=dipole, acentric_factor=0.2
            )
            b, a = model.parameters["covolume"], model.parameters["a_critical"]
            found = {
                "eta_c": model.critical_point().rho * b / 4,
                "K_c": 5 * a / (b * R * 500),
                "Omega_b": b * 5e6 / (R * 500),
                "Omega_a": a * 5e6 / (R * 500) ** 2,
            }
            assert found[quantity] == expected


def test_states():
    calls = {
        "a_res": lambda model, *state: model.residual_helmholtz(*state),
        "a_res_mixture": lambda model, *state: model.residual_helmholtz(*state),
        "P": lambda model, *state: model.pressure(*state),
        "P_sat": lambda model, T, *_: model.saturation(T).p,
        "rho_vapour": lambda model, T, *_: model.saturation(T).rho_vapor,
        "rho_liquid": lambda model, T, *_: model.saturation(T).rho_liquid,
    }
    for quantity, call in calls.items():
        for given, expected in cases(CHECKS, quantity):
            names = (given.get("fluid") or given["fluids"]).split("/")
            fluids = [DIPOLAR_HARD_SPHERE[name, given["route"]] for name in names]
            model = ob.DipolarHardSphere(fluids, reference=given.get("reference"))
            x = [float(each) for each in given.get("x", "1").split("/")]
            assert call(model, float(given["T"]), float(given.get("rho", 0)), x) == expected


@out_of_range
def test_second_virial_coefficients():
    for given, expected in cases(CHECKS, "keesom_B_over_b"):
        assert ob.keesom_virial(float(given["m"])) == expected
    m = [1.0, 1.5, 2.0]
    assert_allclose(ob.keesom_virial(m), [0.6528, -1.1092, -11.453], rtol=5e-5)
    table = {"srh": [0.6667, -0.6875, -4.333], "ddcs": [0.6681, -0.3238, -2.064]}
    for reference, expected in table.items():
        assert_allclose([spheres(each, reference).virial(300.0) / B for each in m], expected, 2e-4)
    assert ob.keesom_virial(0) == 1.0
    with pytest.raises(ob.InputError, match="from 0 to 10"):
        ob.keesom_virial([1.0, np.nan])


def test_parameters_by_every_route():
    for row in read_table("dipolar_hard_sphere_parameters"):
        expected = DIPOLAR_HARD_SPHERE[row["fluid"], row["route"]]
        found = ob.DipolarHardSphere(row["fluid"], parameter_set=row["route"]).parameters
        for key, value in expected.items():
            assert_allclose(found[key], value, rtol=1e-7, atol=1e-8 * (key == "beta"), err_msg=key)
        single = ob.DipolarHardSphere.from_constants(
            Tc=row["Tc_K"],
            pc=row["Pc_Pa"],
            dipole=row["mu_D"],
            boiling_point=row["Tb_K"],
            liquid_volume=row["vb_m3_mol"],
            route=row["route"],
        )
        assert single.parameters["kappa"] == pytest.approx(row["kappa_single"], abs=1e-8)
        assert "alpha" not in single.parameters


def test_reduced_dipoles_of_the_paper():
    inputs = {row["fluid"]: row for row in read_table("dipolar_hard_sphere_parameters")}
    for row in read_printed("bryan1987_reduced_dipoles"):
        given, dipole = inputs[row["fluid"]], row["dipole_debye"]
        b = ob.DipolarHardSphere.from_constants(
            Tc=given["Tc_K"], pc=given["Pc_Pa"], dipole=dipole, boiling_point=given["Tb_K"]
        ).parameters["covolume"]
        m = dipole * np.sqrt(C / (b * np.array([given["Tb_K"], given["Tc_K"]])))
        assert_allclose(m, [row["m_at_Tb"], row["m_at_Tc"]], atol=0.015)


ROUTES = ("critical", "plus10", "volume")
LIQUID_SPANS = {
    "argon": (84, 140),
    "ammonia": (197, 400),
    "water": (273.16, 590),
    "acetonitrile": (280, 500),
}


def from_handbook(fluid, route, **changes):
    row = next(r for r in read_table("dipolar_hard_sphere_parameters") if r["fluid"] == fluid)
    constants = {
        "Tc": row["Tc_K"],
        "pc": row["Pc_Pa"],
        "dipole": row["mu_D"],
        "boiling_point": row["Tb_K"],
        "enthalpy_of_vaporization": row["dHvap_J_mol"],
        "liquid_volume": row["vb_m3_mol"],
    }
    return ob.DipolarHardSphere.from_constants(**constants | changes, route=route)


def saturation_errors(model, fluid):
    """Mean, in % of the liquid's volume and of the pressure."""
    curve = model.saturation(np.linspace(*LIQUID_SPANS[fluid], 21))
    T = curve.T
    if fluid == "acetonitrile":  # Perry's Handbook, 8th edition
        rho = 1306.4 / 0.22597 ** (1 + (1 - T / 545.5) ** 0.28678)
        p = np.exp(58.302 - 5385.6 / T - 5.4954 * np.log(T) + 5.3634e-6 * T**2)
    else:
        rho, p = (PropsSI(key, "T", T, "Q", 0, fluid) for key in ("Dmolar", "P"))
    return 100 * np.mean(abs(np.array([rho / curve.rho_liquid, curve.p / p]) - 1), axis=1)


@out_of_range
@pytest.mark.parametrize(
    ("fluid", "changes", "volumes", "virials"),
    [
        ("ammonia", {}, (24.8, 38.9, 8.3), (31, 25, 44)),
        ("ammonia", {"dipole": 0}, (23.0, 35.4, 9.8), (31, 26, 40)),
        ("water", {}, (27.5, 41.9, 7.0), (105, 96, 126)),
        ("water", {"dipole": 0}, (24.0, 37.5, 8.0), (105, 97, 121)),
        ("argon", {}, (5.8, 9.5, 10.4), None),
        ("acetonitrile", {}, (71, 91, 1.3), None),
    ],
)
def test_deviations_from_real_fluids(fluid, changes, volumes, virials):
    models = [from_handbook(fluid, route, **changes) for route in ROUTES]
    for model, volume in zip(models, volumes, strict=True):
        last_digit = 0.1 if volume < 50 else 1
        assert saturation_errors(model, fluid)[0] == pytest.approx(volume, abs=last_digit)
    if virials:
        T = np.linspace(*{"ammonia": (273, 523), "water": (323, 723)}[fluid], 11)
        real = PropsSI("Bvirial", "T", T, "Dmolar", 1e-3, fluid)
        assert_allclose(
            [1e6 * abs(each.virial(T) - real).mean() for each in models], virials, atol=1
        )


@out_of_range
@pytest.mark.parametrize(
    ("route", "blended", "single_line"),
    [
        ("critical", (3.4, 5.2, 8.9), (4.5, 7, 14, 11)),
        ("plus10", (4.6, 5.7, 8.9), ()),
        ("volume", (4.2, 6.6, 12.2), (1.7, 16, 25, 40)),
    ],
)
def test_deviations_in_vapour_pressure(route, blended, single_line):
    def errors(form):
        return [saturation_errors(from_handbook(f, route, form=form), f)[1] for f in LIQUID_SPANS]

    *others, acetonitrile = errors("blended")
    assert_allclose([min(others), max(others), acetonitrile], blended, atol=0.1)
    if single_line:
        assert_allclose(errors("single-line"), single_line, rtol=0.02, atol=0.3)


@out_of_range
@pytest.mark.parametrize("fluid", LIQUID_SPANS)
def test_each_route_has_its_critical_point(fluid):
    def critical(route):
        point = from_handbook(fluid, route).critical_point()
        return point.T / row["Tc_K"], point.p / row["Pc_Pa"]

    row = next(r for r in read_table("dipolar_hard_sphere_parameters") if r["fluid"] == fluid)
    (T, p), (wider_T, wider_p), (volume_T, volume_p) = map(critical, ROUTES)
    assert_allclose([T, p, volume_T], 1, atol=0.00115)
    assert abs(wider_T - 1) < 0.012 + 0.0011
    assert 0.895 < wider_p < 0.925
    assert 0.85 < volume_p < 1.75


@out_of_range
def test_the_two_references_agree_up_to_a_reduced_dipole_of_two():
    rho = 4 / B * np.linspace(0.01, 0.55, 55)
    m = np.arange(1, 21) / 10
    gaps = [
        spheres(k, "ddcs").state(300.0, rho).Z - spheres(k, "srh").state(300.0, rho).Z for k in m
    ]
    assert_allclose([np.abs(gaps)[m <= top].max() for top in (1, 1.5, 2)], [0.035, 0.12, 0.5], 0.1)


@pytest.mark.parametrize("reference", ["ddcs", "srh"])
def test_the_constants_come_back(reference):
    def model(**constants):
        return ob.DipolarHardSphere.from_constants(**WATER, **constants, reference=reference)

    boiling = model(boiling_point=373.12, enthalpy_of_vaporization=40650, liquid_volume=1.88e-5)
    curve = boiling.saturation(373.12)
    found = [curve.p, curve.enthalpy_of_vaporization, 1 / curve.rho_liquid]
    assert_allclose(found, [101325, 40650, 1.88e-5], rtol=1e-6)
    assert (
        boiling.parameters["alpha"]
        == (ob.DipolarHardSphere("water", reference=reference).parameters["alpha"])
    )
    two = model(vapor_pressures=[(300, 3537), (400, 245770)])
    assert_allclose(two.saturation([300, 400]).p, [3537, 245770], rtol=1e-6)
    pitzer = 22.048e6 * 10**-1.344
    assert_allclose(model(acentric_factor=0.344).saturation(0.7 * 647.3).p, pitzer, rtol=1e-10)
    both = model(boiling_point=373.12, acentric_factor=0.344)
    assert_allclose(both.saturation([373.12, 0.7 * 647.3]).p, [101325, pitzer], rtol=1e-4)


def test_every_bundled_fluid_has_sets_and_volume_comes_first():
    assert ob.DipolarHardSphere.fluids() == ob.fluids()
    assert ob.DipolarHardSphere.parameter_sets("water")[0] == "volume"
    assert ob.DipolarHardSphere.parameter_sets("chloroform")[0] == "critical"


@pytest.mark.parametrize(
    ("constants", "message"),
    [
        ({}, "give a boiling_point"),
        ({"boiling_point": 700}, "not below the critical point"),
        ({"boiling_point": 10}, "no attraction gives"),
        ({"boiling_point": 373, "route": "volume"}, "needs a liquid_volume"),
        ({"boiling_point": 373, "route": "volum"}, "did you mean 'volume'"),
        ({"boiling_point": 373, "liquid_volume": 18.8}, "check the constants and their units"),
        ({"boiling_point": 373, "form": "blended"}, "needs an enthalpy"),
        ({"vapor_pressures": [(373, 1e5), (373, 1e5)]}, "different temperatures"),
        ({"vapor_pressures": [1, 2]}, "pairs"),
        ({"boiling_point": 373, "dipole": 30}, "dipole of 30 debye"),
        ({"boiling_point": 373, "pc": -1}, "pc must be positive"),
    ],
)
def test_unusable_constants_are_refused(constants, message):
    with pytest.raises(ob.InputError, match=message):
        ob.DipolarHardSphere.from_constants(**WATER | constants)


def test_warnings():
    with pytest.warns(ob.ValidityWarning, match="other reference"):
        ob.DipolarHardSphere("water").replace(reference="srh")
    with pytest.warns(ob.ValidityWarning, match="below this model's stated range"):
        ob.DipolarHardSphere("acetonitrile").saturation(354.8)  # m = 2.03
    with pytest.raises(ob.InputError, match="both 'alpha' and 'beta'"):
        ob.DipolarHardSphere("water").replace(beta=None)


@pytest.mark.parametrize("name", ["cv", "cp", "speed_of_sound", "joule_thomson"])
def test_heat_capacities_of_the_blended_form_warn(name):
    blended = ob.DipolarHardSphere("water").state(400.0, p=1e7)
    assert np.isfinite(blended.h)
    with pytest.warns(ob.ValidityWarning, match="ruins heat capacities"):
        getattr(blended, name)
    single = ob.DipolarHardSphere("water", parameter_set="single-line").state(400.0, p=1e7)
    assert np.isfinite(getattr(single, name))
