"""The oracles judge the package, so they are first held to the check values themselves."""

import pytest
from mpmath import mp, mpf

import orthobar as ob
from check_fluids import DEITERS, DIPOLAR_HARD_SPHERE, SQUARE_WELL, by_name, cases, sites
from oracle import ORACLES, dipolar_hard_sphere, fmsa_square_well, yukawa
from oracle.common import DEBYE_SQUARED, PER_CUBIC_ANGSTROM, R
from tables import read_table


@pytest.fixture(autouse=True)
def _precision():
    with mp.workdps(40):
        yield


def helmholtz(model, components, x=(1,), k12=0, **options):
    """A_res/nRT as a function of T and rho."""
    kij = [[0 if i == j else k12 for j in range(len(x))] for i in range(len(x))]
    return lambda T, rho: ORACLES[model](components, kij, options, T, rho, x)


def energy_and_z(a, T, rho):
    step = rho * mpf("1e-20")
    value = a(T, rho)
    return float(value), float(1 + rho * (a(T, rho + step) - value) / step)


def dipolar_square_well(sigma, epsilon_k, well_range, *, mu_star=0, **others):
    dipole = mu_star * mp.sqrt(epsilon_k * sigma**3 / DEBYE_SQUARED)
    fluid = {"sigma": sigma, "epsilon_k": epsilon_k, "well_range": well_range, "dipole": dipole}
    return fluid | others


DIPOLAR = {
    "water": dipolar_square_well(2.996, 407.585, 1.4, mu_star=1.75),
    "ammonia": dipolar_square_well(3.223, 201.47, 1.5, mu_star=2),
    "water_assoc": dipolar_square_well(2.9660, 48.471, 1.25, dipole=1.855)
    | sites(2, 2, 1512.23, kappa_ab=0.146795),
    "ammonia_assoc": dipolar_square_well(3.2542, 161.277, 1.25, dipole=1.47)
    | sites(3, 1, 1189.35, kappa_ab=0.116119),
}
PC_SAFT = by_name("pc_saft_check_parameters", "fluid")
PROPANE = {"Tc": 369.89, "pc": 4251200, "acentric_factor": 0.1521}


def binary(row, fluids):
    components = [fluids[name] for name in (row["fluid1"], row["fluid2"]) if name]
    return components, [row["x1"], 1 - mpf(row["x1"])][: len(components)]


def assert_state(a, row, tolerance):
    found = energy_and_z(a, row["T_K"], row["rho_mol_m3"])
    assert found == pytest.approx((row["a_res"], row["Z"]), rel=tolerance, abs=0), row


def test_dipolar_square_well_in_reduced_units():
    for row in read_table("dipolar_square_well_check_terms"):
        fluid = dipolar_square_well(1, 1, row["lambda"], mu_star=row["mu_star"])
        state = {"T_K": row["T_star"], "rho_mol_m3": row["rho_star"] / PER_CUBIC_ANGSTROM}
        assert_state(helmholtz("dipolar-square-well", [fluid]), row | state, 1e-9)


def test_dipolar_square_well_water_and_ammonia():
    for row in read_table("dipolar_square_well_check_states"):
        assert_state(helmholtz("dipolar-square-well", [DIPOLAR[row["model"]]]), row, 1e-9)
    components = [DIPOLAR["water"], DIPOLAR["ammonia"]]
    for row in read_table("dipolar_square_well_check_mixture"):
        a = helmholtz("dipolar-square-well", components, [row["x1"], 1 - row["x1"]], row["k12"])
        assert_state(a, row, 1e-9)


def test_pc_saft_and_cubics():
    for row in read_table("pc_saft_and_cubics_check_values"):
        fluids = PC_SAFT if row["model"] == "pc-saft" else {"propane": PROPANE}
        Z = float(row["p_Pa"] / (row["rho_mol_m3"] * R * row["T_K"]))
        a = helmholtz(row["model"], *binary(row, fluids), row["k12"])
        assert_state(a, row | {"Z": Z}, 1e-10)


def test_mean_field_square_well():
    for row in read_table("square_well_mean_field_checks"):
        assert_state(helmholtz("mean-field-square-well", [SQUARE_WELL[row["fluid"]]]), row, 1e-10)


def test_saft_vr_square_well():
    for row in read_table("saft_vr_checks"):
        components, x = binary(row, SQUARE_WELL)
        for fluid, share in zip(components, x, strict=True):
            b = fluid["epsilon_k"] / row["T_K"]
            row["a_res"] -= float(share * (fluid["segments"] - 1) * (b - mp.log1p(b)))
        assert_state(helmholtz("saft-vr-square-well", components, x, row["k12"]), row, 1e-10)


def test_fmsa_square_well():
    for row in read_table("fmsa_eos_checks"):
        a = helmholtz("fmsa-square-well", [SQUARE_WELL[row["fluid"]]], contact=row["contact"])
        assert_state(a, row, 1e-10)


def test_fmsa_square_well_integrals():
    for row in read_table("fmsa_square_well_checks"):
        found = fmsa_square_well.integrals(mpf(row["eta"] or "1e-60"), mpf(row["lambda"]))
        expected = [row["I1"], row["I2"], row["g1c"]]
        assert [float(value) for value in found] == pytest.approx(expected, abs=1e-11), row


def test_yukawa_rfa():
    for given, expected in cases("yukawa_check_values", "G"):
        assert float(yukawa.rfa_transform(mpf(given["t"]), mpf(given["eta"]))) == expected
    for given, expected in cases("yukawa_check_values", "P_star"):
        a = helmholtz("yukawa", [{"sigma": 1, "epsilon_k": 1, "inverse_range": float(given["z"])}])
        T, rho = float(given["T_star"]), float(given["rho_star"])
        assert rho * T * energy_and_z(a, T, rho / PER_CUBIC_ANGSTROM)[1] == expected


def test_yukawa_fmsa():
    for row in read_table("fmsa_yukawa_checks"):
        eta, b = row["eta"], row["w1"]  # at T = 1 K, epsilon_k carries the first weight
        fluid = {"sigma": 1, "epsilon_k": b, "inverse_range": row["z1"]}
        fluid |= {"weight_2": row["w2"] / b, "inverse_range_2": row["z2"]}
        found = helmholtz("yukawa", [fluid], theory="fmsa")(1, 6 * eta / mp.pi / PER_CUBIC_ANGSTROM)
        expected = eta * ((4 - 3 * eta) / (1 - eta) ** 2 - 12 * row["I1"] - 6 * row["I2"])
        assert float(found) == pytest.approx(expected, rel=1e-10), row


def test_dipolar_hard_sphere():
    table = "dipolar_hard_sphere_check_values"
    for given, expected in cases(table, "a_dip"):
        term = getattr(dipolar_hard_sphere, given["reference"])
        assert float(term(mpf(given["eta"]), mpf(given["m"]))) == expected
    for given, expected in [*cases(table, "a_res"), *cases(table, "a_res_mixture")]:
        names = (given.get("fluid") or given["fluids"]).split("/")
        components = [DIPOLAR_HARD_SPHERE[name, given["route"]] for name in names]
        x = [mpf(share) for share in given.get("x", "1").split("/")]
        reference = given.get("reference", "ddcs")
        a = helmholtz("dipolar-hard-sphere", components, x, reference=reference)
        assert float(a(mpf(given["T"]), mpf(given["rho"]))) == expected


def test_deiters():
    for row in read_table("deiters_check_values"):
        components = [fluid | {"shape": row[f"c_{name}"]} for name, fluid in DEITERS.items()]
        a = helmholtz("deiters", components, [row[f"x_{name}"] for name in DEITERS])
        assert_state(a, row | {"a_res": row["a_res_over_RT"]}, 1e-11)


def test_deiters_repulsions_agree_for_a_pure_fluid():
    one_fluid, mixture = (
        helmholtz("deiters", [DEITERS["NH3"]], repulsion=name)(323, 33100)
        for name in ("one-fluid", "hard-sphere-mixture")
    )
    assert abs(one_fluid - mixture) < 1e-35


def test_exp6():
    for row in read_table("monte_carlo_exp6_ross"):
        a = helmholtz("exp6", [{"epsilon_k": 1, "r_min": 1, "alpha": row["alpha"]}])
        found = energy_and_z(a, row["kT_over_eps"], row["rho_rm3"] / PER_CUBIC_ANGSTROM)
        assert found == pytest.approx((row["a_res_over_kT"], row["Z"]), abs=1e-6), row


BONDED = {
    "sigma": 2.8,
    "softness": 0.05,
    "epsilon_k": 155,
    "dipole": 1.85,
    "Tc": 647,
    "rho_c": 18e3,
}
BONDED |= {"donors": 2, "acceptors": 2, "epsilon_k_ab": 1400, "volume_ab": 2.3}
EXAMPLES = {
    "bonded-dipolar": [BONDED | {"network_weight": 0.002}, BONDED | {"critical_amplitude": 2}],
    "deiters": [DEITERS["N2"], DEITERS["NH3"]],
    "dipolar-hard-sphere": [DIPOLAR_HARD_SPHERE[name, "volume"] for name in ("water", "argon")],
    "dipolar-square-well": [DIPOLAR["water_assoc"], DIPOLAR["ammonia_assoc"]],
    "exp6": [
        {"epsilon_k": 292.5, "r_min": 3.834, "alpha": 10.7},
        {"epsilon_k": 101.2, "r_min": 4.062, "alpha": 14.8},
    ],
    "fmsa-square-well": [SQUARE_WELL["water_W1"] | {"well_range": 2.5}],
    "mean-field-square-well": [SQUARE_WELL["water_W1"]],
    "pc-saft": [PC_SAFT["water"], PC_SAFT["acetone"]],
    "peng-robinson": [PROPANE],
    "saft-vr-square-well": [SQUARE_WELL["water_W1"], SQUARE_WELL["test_21"]],
    "srk": [PROPANE],
    "yukawa": [{"sigma": 3, "epsilon_k": 300, "inverse_range": 1.8}],
}


def example(model):
    if model == "reference":
        return helmholtz(model, [ob.Reference("ammonia").parameters["equation"]])
    components = EXAMPLES[model]
    return helmholtz(model, components, [0.75, 0.25] if len(components) == 2 else [1], 0.05)


@pytest.mark.parametrize("model", ORACLES)
@pytest.mark.parametrize("rho", [1e-15, 10000])
def test_no_digits_are_lost(model, rho):
    a = example(model)
    value = a(400, rho)
    with mp.workdps(80):
        assert abs(value / a(400, rho) - 1) < 1e-36


@pytest.mark.parametrize("model", ORACLES)
def test_oracles_pass_smoothly_through_zero_density(model):
    a = example(model)
    assert a(400, 0) == 0
    assert isinstance(a(400, -1e-15), mpf)
    assert abs(a(400, -1e-15) / a(400, 1e-15) + 1) < 1e-15
