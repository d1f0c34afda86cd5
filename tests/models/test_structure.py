"""ob.structure, against check values, exact results and its own Fourier transforms."""

import json
import pickle

import numpy as np
import pytest
from mpmath import mp, mpc, mpf
from numpy.testing import assert_allclose, assert_array_equal

import orthobar as ob
from check_fluids import cases, close
from oracle.yukawa import rfa_transform
from orthobar._cli import main
from orthobar.structure import HardSpheres, SquareWellFMSA, YukawaFMSA
from tables import read_table

beyond_freezing = pytest.mark.filterwarnings("ignore::orthobar.ValidityWarning")
FLUIDS = [
    HardSpheres(0.45),
    HardSpheres(0.3, "percus-yevick"),
    SquareWellFMSA(0.4, 1.5, 1.5),
    SquareWellFMSA(0.01, 1.5, 2.75),
    YukawaFMSA(0.35, 8.0, (0.5, 30.0), (1.0, -0.5)),
]
every_fluid = pytest.mark.parametrize("fluid", FLUIDS, ids=repr)


def quadrature(end, steps_per_unit=4):
    """Nodes and weights on pieces that end where the functions of `FLUIDS` are not smooth."""
    nodes, weights = np.polynomial.legendre.leggauss(16)
    starts = np.arange(end * steps_per_unit)[:, None]
    r = (starts + (1 + nodes) / 2).ravel() / steps_per_unit
    return r, np.tile(weights / (2 * steps_per_unit), len(starts))


def first_order(fluid_at, call):
    """The coefficient of epsilon/kT."""
    return call(fluid_at(0.5)) - call(fluid_at(1.0))


def test_rfa_check_values():
    calls = {
        "G": ("t", HardSpheres.laplace),
        "Gamma": ("t", lambda fluid, t: fluid.laplace(t, scaled=True)),
        "g": ("r", HardSpheres.rdf),
        "S": ("k", HardSpheres.structure_factor),
    }
    for quantity, (argument, call) in calls.items():
        for given, expected in cases("yukawa_check_values", quantity):
            assert call(HardSpheres(float(given["eta"])), float(given[argument])) == expected


def test_the_transform_is_the_papers_with_its_coefficients():
    keys = ("L1", "L2", "S1", "S2", "S3", "S4")
    L1, L2, *S = (next(cases("yukawa_check_values", key))[1].expected for key in keys)
    t = np.array([0.7, 5.0, 1 + 3j, -0.5 - 9j])
    phi = np.polyval([*S[::-1], 1], t) / np.polyval([L2, L1, 1], t)
    assert_allclose(HardSpheres(0.3).laplace(t), t / (3.6 * (1 - np.exp(t) * phi)), rtol=1e-12)
    assert abs(HardSpheres(0.3).laplace(-1.4576 + 6.0811j)) > 1e3  # its first pole


@beyond_freezing
@pytest.mark.parametrize("eta", [1e-12, 0.2, 0.74])
def test_transform_and_structure_factor_keep_their_digits(eta):
    fluid = HardSpheres(eta)
    with mp.workdps(90):
        for t in (1e-8, 1.999, 2.0, 50.0, 1e-3 + 1e-3j, 2 + 40j):
            assert_allclose(fluid.laplace(t), complex(rfa_transform(mpc(t), mpf(eta))), rtol=1e-13)
        for k in (1e-8, 0.5, 1.999, 2.0, 7.3, 1e4):
            exact = 1 - 24 * mpf(eta) * rfa_transform(mpc(0, k), mpf(eta)).imag / k
            assert_allclose(fluid.structure_factor(k), float(exact), rtol=2e-12)


@pytest.mark.parametrize("eta", [0.0, 1e-13, 0.3, 0.5])
def test_contact_values_and_compressibilities_are_exact(eta):
    rfa, py = HardSpheres(eta), HardSpheres(eta, theory="percus-yevick")
    assert_allclose([rfa.contact_value, rfa.rdf(1)], (1 - eta / 2) / (1 - eta) ** 3, rtol=1e-14)
    assert_allclose([py.contact_value, py.rdf(1)], (1 + eta / 2) / (1 - eta) ** 2, rtol=1e-14)
    stiffness = 1 + 4 * eta + 4 * eta**2 - 4 * eta**3 + eta**4
    assert_allclose(rfa.structure_factor(0), (1 - eta) ** 4 / stiffness, rtol=1e-13)
    assert_allclose(py.structure_factor(0), (1 - eta) ** 4 / (1 + 2 * eta) ** 2, rtol=1e-13)


@beyond_freezing
@pytest.mark.parametrize("theory", ["rfa", "percus-yevick"])
def test_the_rdf_has_the_laplace_transform_even_when_it_decays_slowly(theory):
    fluid, (r, weights) = HardSpheres(0.74, theory), quadrature(400, 32)
    for t in (0.01 + 7.5j, 0.3):
        found = weights @ (r * (fluid.rdf(r) - 1) * np.exp(-t * r))
        assert_allclose(found, fluid.laplace(t) - 1 / t**2, rtol=1e-9)


@every_fluid
def test_the_structure_factor_is_the_transform_of_the_rdf(fluid):
    (r, weights), k = quadrature(80), np.array([0.0, 1e-3, 1.0, 6.5, 13.0, 29.0, 60.0])
    integral = np.sinc(np.outer(k, r) / np.pi) @ (weights * r**2 * (fluid.rdf(r) - 1))
    assert_allclose(1 + 24 * fluid.eta * integral, fluid.structure_factor(k), rtol=0, atol=1e-10)


@pytest.mark.parametrize("fluid", FLUIDS[3:], ids=repr)
def test_the_resummed_structure_factor_solves_the_ornstein_zernike_equation(fluid):
    (r, weights), k = quadrature(80), np.array([0.0, 1.0, 6.5, 13.0])
    integral = np.sinc(np.outer(k, r) / np.pi) @ (weights * r**2 * fluid.direct_correlation(r))
    found = fluid.structure_factor(k, form="resummed")
    assert_allclose(1 / found, 1 - 24 * fluid.eta * integral, rtol=1e-10)


def test_square_well_check_values():
    for row in read_table("fmsa_structure_checks"):
        eta, x = row["eta"], row["argument"]
        reference = HardSpheres(eta, "percus-yevick")
        S0 = reference.structure_factor(x)

        def first(call, row=row):
            return first_order(lambda T: SquareWellFMSA(row["eta"], T, row["lambda"]), call)

        found = {
            "g0": reference.rdf(x),
            "S0": S0,
            "g1": first(lambda fluid, x=x: fluid.rdf(x)),
            "c1": first(lambda fluid, x=x: fluid.direct_correlation(x)),
            "c1_hat": first(lambda fluid, x=x: fluid.structure_factor(x)) * np.pi / 6 / eta / S0**2,
        }
        assert found[row["quantity"]] == close(row["value"], 1e-11), row


@beyond_freezing
def test_square_well_contact_values_and_jumps():
    for row in read_table("fmsa_square_well_checks"):
        eta, reach = row["eta"], row["lambda"]

        def fluid_at(T, eta=eta, reach=reach):
            return SquareWellFMSA(eta, T, reach)

        assert first_order(fluid_at, lambda fluid: fluid.contact_value) == close(row["g1c"], 1e-11)
        r = np.array([1 - 1e-12, 1, reach - 1e-12, reach])
        g1 = first_order(fluid_at, lambda fluid, r=r: fluid.rdf(r))
        c1 = first_order(fluid_at, lambda fluid, r=r: fluid.direct_correlation(r))
        assert g1[2] - g1[3] == close(1, 1e-9)
        assert (g1 - c1)[::2] == close((g1 - c1)[1::2], 1e-9)
        assert reach**2 * (2 * g1[3] + 1) == close(row["dI2_dlambda"], 1e-8)


def test_yukawa_check_values():
    for row in read_table("fmsa_yukawa_checks"):
        eta = row["eta"]
        S0 = HardSpheres(eta, "percus-yevick").structure_factor(3)

        def values(fluid, scale=np.pi / 6 / eta / S0**2):
            c, S = fluid.direct_correlation(0.5), fluid.structure_factor(3)
            return np.array([fluid.contact_value, *fluid.rdf([1.5, 2.5]), c, scale * S])

        def fluid_at(T, row=row):
            return YukawaFMSA(row["eta"], T, [row["z1"], row["z2"]], [row["w1"], row["w2"]])

        expected = [
            row[key] for key in ("g1c", "g1_at_1.5", "g1_at_2.5", "c1_at_0.5", "c1_hat_at_3")
        ]
        assert first_order(fluid_at, values) == close(expected, 1e-10), row


@every_fluid
def test_shapes_limits_and_copies(fluid):
    x = np.random.default_rng(0).uniform(0, 30, (3, 14))[:, ::2]
    for call in fluid.rdf, fluid.structure_factor:
        assert_array_equal(call(x), [[call(each) for each in row] for row in x], strict=True)
        assert type(call(2)) is float
        assert call([]).shape == (0,)
        assert_allclose(call([1e9, 1e300, np.inf]), 1, rtol=1e-14)
    assert fluid.rdf([0, 0.999]).tolist() == [0, 0]
    assert pickle.loads(pickle.dumps(fluid)).rdf(1.3) == fluid.rdf(1.3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: HardSpheres(0.8), "eta must be from 0 to 0.74"),
        (lambda: HardSpheres(np.nan), "finite"),
        (lambda: HardSpheres(0.3, "py"), "unknown theory"),
        (lambda: FLUIDS[0].rdf([1.0, np.nan]), r"not nan \(at index 1\)"),
        (lambda: FLUIDS[0].structure_factor(-1), "k must be zero or more"),
        (lambda: FLUIDS[0].laplace(0), "not zero"),
        (lambda: FLUIDS[0].laplace([[1], [1, 2]]), "regular array"),
        (lambda: SquareWellFMSA(0.3, 0.0, 1.5), "T_star"),
        (lambda: SquareWellFMSA(0.3, 1.0, 3.5), "at most 3"),
        (lambda: SquareWellFMSA(0.7, 1.0, 1.5), "to 0.65"),
        (lambda: YukawaFMSA(0.3, 1.0, 0.0), "inverse_range"),
        (lambda: YukawaFMSA(0.3, 1.0, [1.0, 2.0], [1.0, 2.0, 3.0]), "one for each"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(ob.InputError, match=message):
        call()


def test_states_that_the_theory_does_not_describe():
    with pytest.warns(ob.ValidityWarning, match="beyond freezing"):
        HardSpheres(0.55)
    with pytest.raises(ob.NoSolutionError, match="unstable"):
        SquareWellFMSA(0.15, 0.8, 1.5).structure_factor(0.0, form="resummed")


def test_the_command(capsys, tmp_path):
    def run(line, status=0):
        assert main(["structure", *line.split()]) == status
        return capsys.readouterr()

    found = json.loads(run("--eta 0.4 --r-max 3 --k-max 6 -n 3 -f json").out)
    assert [row["r"] for row in found["structure"]] == [0, 1.5, 3]
    assert found["structure"][1]["g"] == close(0.74739227296242, 1e-12)
    assert found["structure"][1]["S"] == close(0.0875278312283255, 1e-12)
    table = run(f"square-well --eta 0.3 --T-star 1 --well-range 1.5 --plot {tmp_path}/a.png").out
    assert "2.07371" in table  # the contact value
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    two_tails = "yukawa --eta 0.3 --T-star 2 --inverse-range 3 --inverse-range 14"
    assert run(f"{two_tails} --weight 2 --weight -1 -f csv").out.startswith("r,g,c,k,S\n")
    assert "--T-star" in run("yukawa --eta 0.3 --inverse-range 2", status=1).err
    assert "--well-range" in run("--eta 0.3 --well-range 1.5", status=1).err
