"""Mean field, SAFT-VR and FMSA, against their check values and the published figures."""

import functools

import numpy as np
import pytest
from CoolProp.CoolProp import PropsSI
from mpmath import mp, mpf
from numpy.testing import assert_allclose

import orthobar as ob
from check_fluids import SQUARE_WELL, close, reduced
from oracle import fmsa_square_well
from tables import read_table

out_of_range = pytest.mark.filterwarnings("ignore::orthobar.ValidityWarning")
MODELS = {
    "mean_field": "mean-field-square-well",
    "saft_vr": "saft-vr-square-well",
    "fmsa": "fmsa-square-well",
}
TERMS = {
    "a_hs": "hard_sphere",
    "a1": "first_order",
    "a2": "second_order",
    "a_chain": "chain",
    "a_assoc": "association",
}


def sphere(name):
    return {key: value for key, value in SQUARE_WELL[name].items() if key != "segments"}


def water(row):
    settings = {"contact": row["contact"]} if row.get("contact") else {}
    return ob.model(MODELS[row["theory"]], "water", parameter_set=row["fluid"][6:], **settings)


def assert_row(model, row, x=None):
    T, rho = row["T_K"], row["rho_mol_m3"]
    state, terms = model.state(T, rho, x=x), model.contributions(T, rho, x)
    found = {key: terms[name] for key, name in TERMS.items() if key in row} | {
        "a_res": model.residual_helmholtz(T, rho, x),
        "Z": state.Z,
        "u_res": -T * model.derivative(T, rho, x, dT=1),
        "X": state.unbonded_sites[0, 0],
    }
    assert found == close({key: row[key] for key in found}, 1e-10), row


@out_of_range
def test_mean_field_check_values():
    for row in read_table("square_well_mean_field_checks"):
        assert_row(ob.MeanFieldSquareWell(sphere(row["fluid"])), row)


@out_of_range
def test_fmsa_check_values():
    for row in read_table("fmsa_eos_checks"):
        assert_row(ob.FMSASquareWell(sphere(row["fluid"]), contact=row["contact"]), row)


@out_of_range
def test_saft_vr_check_values():
    for row in read_table("saft_vr_checks"):
        fluids = [SQUARE_WELL[name] for name in (row["fluid1"], row["fluid2"]) if name]
        x = np.array([row["x1"], 1 - row["x1"]][: len(fluids)])
        model = ob.SAFTVRSquareWell(fluids, kij=row["k12"] if row["fluid2"] else None)
        T, rho = row["T_K"], row["rho_mol_m3"]
        # The table keeps the zero-density limit of the chain term.
        bonds, b = np.array([(each["segments"] - 1, each["epsilon_k"] / T) for each in fluids]).T
        limit = bonds * (b - np.log1p(b))
        row["a_chain"] -= x @ limit
        row["a_res"] -= x @ limit
        row["u_res"] -= x @ (bonds * b**2 / (1 + b))
        assert_row(model, row, x)
        if row["Z"] > 0:
            mu = model.state(T, rho, x=x).ln_phi[0] + np.log(row["Z"])
            assert mu + limit[0] == close(row["mu1_res"], 1e-10)


def test_saft_vr_water_and_ethane_agree_with_clapeyron_jl():
    model = ob.SAFTVRSquareWell(["water", "ethane"], parameter_set={"ethane": "critical"})
    terms, b = model.contributions(298.15, 10000.0, [0.5, 0.5]), 224.8 / 298.15
    assert terms.pop("association") == close(-0.509118681391532, 1e-13)
    assert terms.pop("chain") + 0.165 * (b - np.log1p(b)) == close(0.022703335564111, 1e-13)
    assert sum(terms.values()) == close(-1.465962186693691, 1e-13)


@functools.cache
def fmsa_well(well_range):
    return reduced("fmsa-square-well", well_range=well_range)


def fmsa_integrals(eta, well_range, order=0):
    """Derivatives in eta of I1 and I2, from those of a = a_hs - 12 eta I1/T - 6 eta I2/T²."""
    model = fmsa_well(well_range)
    unit = model.scales.rho * 6 / np.pi
    T = np.array([1.0, 0.5, 1e30])

    def times_eta(n):
        a = model.derivative(T, eta * unit, drho=n) * unit**n
        return np.linalg.solve([[-12, -6], [-24, -24]], a[:2] - a[2])

    if eta < 1e-6:
        return (times_eta(order + 1) - eta * times_eta(order + 2) / (order + 2)) / (order + 1)
    lower = fmsa_integrals(eta, well_range, order - 1) if order else 0
    return (times_eta(order) - order * lower) / eta


@out_of_range
def test_fmsa_integrals_and_their_derivatives():
    columns = ["I{}", "dI{}_deta", "d2I{}_deta2"]
    for row in read_table("fmsa_square_well_checks"):
        # Dividing by eta again and again would leave no digits of the second derivative.
        for order, column in enumerate(columns[: 2 if row["eta"] == 0.001 else 3]):
            expected = [row[column.format(n)] for n in (1, 2)]
            found = fmsa_integrals(row["eta"], row["lambda"], order)
            assert found == close(expected, 1e-8 if order else 1e-11), row


def derivatives(f, at, step):
    """The first two, from the polynomial through nine points on one side."""
    k = np.arange(9)
    c = np.polynomial.polynomial.polyfit(k / 8, [f(at + each * step) for each in k], 8)
    return c[1] / (8 * step), 2 * c[2] / (8 * step) ** 2


@out_of_range
def test_fmsa_contact_values_and_derivatives_in_the_range():
    def g1(eta, well_range):
        cold, hot = (ob.structure.SquareWellFMSA(eta, T, well_range) for T in (1e-3, 1e300))
        return (cold.contact_value - hot.contact_value) / 1e3

    for row in read_table("fmsa_square_well_checks"):
        eta, reach = row["eta"], row["lambda"]
        by_range = derivatives(
            lambda at, eta=eta: [*fmsa_integrals(eta, at), g1(eta, at)], reach, -0.005
        )[0]
        assert by_range == close([row[f"d{key}_dlambda"] for key in ("I1", "I2", "g1c")], 1e-8)
        by_eta = derivatives(functools.partial(g1, well_range=reach), eta, 0.002)
        assert by_eta[0] == close(row["dg1c_deta"], 1e-8)
        assert by_eta[1] == close(row["d2g1c_deta2"], 1e-6)  # the limit of these differences


@out_of_range
@pytest.mark.parametrize("well_range", [1 + 1e-9, 2 + 1e-9, 2.7, 3.0])
def test_fmsa_integrals_hold_to_the_end_of_the_range(well_range):
    with mp.workdps(40):
        expected = fmsa_square_well.integrals(mpf(0.64), mpf(well_range))[:2]
    assert fmsa_integrals(0.64, well_range) == close([float(each) for each in expected], 1e-11)


def test_fmsa_second_virial_coefficient_is_exact_to_second_order():
    model, b = reduced("fmsa-square-well", well_range=1.5), np.array([0.1, 1.0])
    exact = 2 * np.pi / 3 * (1 - (1.5**3 - 1) * (b + b**2 / 2))
    assert_allclose(model.virial(1 / b) * model.scales.rho, exact, rtol=1e-12)


@out_of_range
def test_contact_values_against_simulation():
    """The contact value is read from the fraction of sites that a very weak bond takes."""
    bond = {"donors": 1, "acceptors": 1, "epsilon_k_ab": 1.0, "volume_ab": 0.01}
    theories = {
        "g_hs": ("fmsa-square-well", {"contact": "hs"}),
        "g_fmsa_linear": ("fmsa-square-well", {"contact": "linear"}),
        "g_fmsa_exp": ("fmsa-square-well", {"contact": "exp"}),
        "g_saft_vr": ("saft-vr-square-well", {}),
    }
    errors = {}
    for row in read_table("square_well_simulation"):
        n = 6 / np.pi * row["eta"]
        for column, theory in theories.items():
            model = reduced(*theory, well_range=row["lambda"], **bond)
            X = model.state(row["T"], n * model.scales.rho).unbonded_sites[0, 0]
            g = (1 - X) / (X**2 * n * 0.01 * np.expm1(1 / row["T"]))
            assert g == pytest.approx(row[column], abs=6e-4)
            errors.setdefault(column, []).append(100 * abs(g / row["g_contact"] - 1))
    assert_allclose([np.mean(each) for each in errors.values()], [20, 12, 6, 9], atol=0.6)
    assert_allclose([max(each) for each in errors.values()], [41, 21, 12, 19], atol=0.6)


@out_of_range
def test_critical_points_and_coexistence_without_sites():
    for row in read_table("square_well_critical_points"):
        if row["model"] in MODELS:
            model = reduced(MODELS[row["model"]], well_range=row["lambda"])
            point = model.critical_point()
            found = np.array([point.T, point.rho, point.p]) / model.scales
            assert_allclose(found, [row["Tc"], row["rhoc"], row["pc"]], rtol=1e-6)
    for row in read_table("square_well_coexistence"):
        if row["model"] in MODELS:
            model = reduced(MODELS[row["model"]], well_range=row["lambda"])
            curve, (_, rho, p) = model.saturation(row["T"]), model.scales
            found = [curve.rho_vapor / rho, curve.rho_liquid / rho, curve.p / p]
            assert_allclose(found, [row["rho_v"], row["rho_l"], row["p"]], rtol=1e-7)


@out_of_range
@pytest.mark.parametrize(
    ("theory", "liquid", "pressure"),
    [("fmsa", [8, 8, 5, -3], [17, -7, -2, -1]), ("saft_vr", [-2, -1, -2, -25], [78, 10, 8, 32])],
)
def test_coexistence_against_espindola_heredia_et_al(theory, liquid, pressure):
    errors = {}
    for row in read_table("square_well_coexistence"):
        if row["model"] == "espindola_heredia_2009":
            model = reduced(MODELS[theory], well_range=row["lambda"])
            curve, (_, rho, p) = model.saturation(row["T"]), model.scales
            ratios = curve.rho_liquid / rho / row["rho_l"], curve.p / p / row["p"]
            errors.setdefault(row["lambda"], []).append(100 * (np.array(ratios) - 1))
    assert_allclose(np.mean(list(errors.values()), axis=1).T, [liquid, pressure], atol=0.5)


@out_of_range
def test_narrow_wells_have_their_loop_at_the_density_of_a_solid():
    def stiffness(theory, T, eta):
        model = reduced(MODELS[theory], well_range=1.1)
        return 1 / model.state(T, eta * 6 / np.pi * model.scales.rho).compressibility

    assert (stiffness("fmsa", 0.5, np.array([0.35, 0.37, 0.46, 0.48])) > 0).tolist() == [1, 0, 0, 1]
    with pytest.raises(ob.NoSolutionError):
        reduced(MODELS["saft_vr"], well_range=1.1).saturation(0.6)


def test_the_two_routes_of_fmsa_disagree():
    eta, n = 0.3, 1.8 / np.pi
    S0 = ob.structure.HardSpheres(eta, "percus-yevick").structure_factor(0)
    S = ob.structure.SquareWellFMSA(eta, 1.0, 1.5).structure_factor(0)
    I1 = [fmsa_integrals(eta, 1.5, order)[0] for order in range(3)]
    energy_route = 2 * np.pi * (2 * I1[0] + 4 * eta * I1[1] + eta**2 * I1[2])
    assert_allclose([(S - S0) / (n * S0**2), energy_route], [15.893, 15.328], atol=5e-4)


@out_of_range
def test_saturation_of_water():
    for row in read_table("square_well_water_saturation"):
        curve = water(row).saturation(row["T_K"])
        expected = [row["rho_v_mol_m3"], row["rho_l_mol_m3"], row["p_Pa"]]
        assert_allclose([curve.rho_vapor, curve.rho_liquid, curve.p], expected, rtol=1e-7)


@functools.cache
def real_water():
    T = np.arange(283.15, 644, 5)
    wanted = ("Dmolar", 1), ("Dmolar", 0), ("P", 0)
    return T, np.array([PropsSI(key, "T", T, "Q", quality, "water") for key, quality in wanted])


def deviations(model):
    T, real = real_water()
    below = 0.99 * model.critical_point().T > T
    curve = model.saturation(T[below])
    return 100 * abs(np.array([curve.rho_vapor, curve.rho_liquid, curve.p]) / real[:, below] - 1)


@out_of_range
def test_critical_points_and_deviations_of_every_water_set():
    for row in read_table("square_well_water_results"):
        model, keys = water(row), ("rho_v", "rho_l", "p")
        point, found = model.critical_point(), deviations(model)
        expected = [row["Tc_K"], row["rhoc_mol_m3"], row["pc_Pa"]]
        assert_allclose([point.T, point.rho, point.p], expected, rtol=1e-6)
        assert_allclose(found.mean(axis=1), [row[f"aad_{key}"] for key in keys], atol=0.02)
        assert_allclose(found.max(axis=1), [row[f"max_{key}"] for key in keys], atol=0.02)


def test_default_water_has_the_deviations_that_benavides_and_guevara_report():
    found = deviations(ob.SAFTVRSquareWell("water")).mean(axis=1)
    assert_allclose(found, [7.8, 3.0, 0.8], atol=0.15)


def test_the_sets_scaled_to_the_critical_point_give_it():
    alkanes = [
        name
        for name in ob.SAFTVRSquareWell.fluids()
        if name not in ("water", "ammonia", "carbon dioxide")
    ]
    models = {name: ob.SAFTVRSquareWell(name, parameter_set="critical") for name in alkanes}
    models |= {name: ob.SAFTVRSquareWell(name) for name in ("R14", "R116", "R218", "C4F10")}
    for model in models.values():
        point, cas = model.critical_point(), model._document["components"][0]["cas"]
        assert_allclose(point.T, PropsSI("Tcrit", cas), rtol=0.0015)
        assert_allclose(point.p, PropsSI("pcrit", cas), rtol=0.015)
    assert len(models) == 12


def test_monomer_fraction_and_chemical_potential_along_coexistence():
    model, T = ob.SAFTVRSquareWell("water"), np.array([300.0, 500.0])
    curve = model.saturation(T)
    for phase in curve.liquid, curve.vapor:
        assert_allclose(phase.monomer_fraction[:, 0], phase.unbonded_sites[:, 0, 0] ** 4)
        a = model.residual_helmholtz(T, phase.rho)
        expected = np.log(phase.rho / model.scales.rho) + a + phase.Z - 1
        assert_allclose(model.coexistence_chemical_potential(T), expected, rtol=1e-10)
    assert isinstance(model.coexistence_chemical_potential(300.0), float)


def test_bonding_volume():
    assert ob.bonding_volume(3.0342, 3.0342 / 4, 2.10822) == close(1.06672517205366, 1e-13)
    assert ob.bonding_volume(3.0, 0.75, 1.5) == 0.0
    # In a narrow shell s, the chance of a bond is r_c overlap²/(8 r_d² sigma).
    narrow = np.pi * 3.0 * 1.5 * 1e-18 / (6 * 0.75**2)
    assert_allclose(ob.bonding_volume(3.0, 0.75, 1.5 + 1e-6), narrow, rtol=1e-5)
    with pytest.raises(ob.InputError, match="site_distance <= sigma/2"):
        ob.bonding_volume(3.0, 2.0, 1.5)


def test_an_unlike_bond_can_be_set():
    pair = [SQUARE_WELL["water_W1"], SQUARE_WELL["test_21"]]
    state = (400.0, 20000.0, [0.5, 0.5])
    volume = ((1.06673 ** (1 / 3) + 0.5 ** (1 / 3)) / 2) ** 3
    same = ob.SAFTVRSquareWell(pair, volume_ab_ij=volume, epsilon_k_ab_ij=np.sqrt(1400 * 2000))
    combined = ob.SAFTVRSquareWell(pair).residual_helmholtz(*state)
    assert same.residual_helmholtz(*state) == close(combined, 1e-13)
    assert same.replace(volume_ab_ij=0.0).residual_helmholtz(*state) > combined + 0.1


@pytest.mark.parametrize("kind", [ob.MeanFieldSquareWell, ob.FMSASquareWell, ob.Yukawa])
def test_theories_of_pure_fluids_say_so(kind):
    with pytest.raises(ob.InputError, match="pure fluids only"):
        kind(["water", "water"])


def test_ranges():
    with pytest.warns(ob.ValidityWarning, match=r"from 1\.1 to 1\.8"):
        reduced("saft-vr-square-well", well_range=2.0)
    for well_range in (1.0, 3.01):
        with pytest.raises(ob.InputError, match="above 1 and at most 3"):
            reduced("fmsa-square-well", well_range=well_range)
    model = reduced("fmsa-square-well", well_range=1.5)
    with pytest.raises(ob.InputError, match="beyond the domain"):
        model.pressure(2.0, 0.66 * 6 / np.pi * model.scales.rho)
    assert "fitted for SAFT-VR" in ob.FMSASquareWell("water", parameter_set="W1").sources[0]


@out_of_range
def test_a_negative_contact_value_is_an_error():
    bond = {"donors": 1, "acceptors": 1, "epsilon_k_ab": 1.0, "volume_ab": 0.01}
    for model in (
        reduced("saft-vr-square-well", well_range=1.5, segments=1.001),
        reduced("saft-vr-square-well", well_range=1.5, **bond),
        reduced("fmsa-square-well", {"contact": "linear"}, well_range=1.5, **bond),
    ):
        with pytest.raises(ob.OrthobarError):
            model.pressure(0.05, 0.6 * model.scales.rho)
