"""BondedDipolar against its check values, the reference equations and measured bubble points."""

import json
import re
import runpy
import sys
from pathlib import Path

import numpy as np
import pytest

import orthobar as ob
from tables import read_table

ROOT = Path(__file__).parents[1]
SMOLEN = ROOT.parent / "shared" / "samples" / "ammonia-water" / "smolen1991_vle.csv"
R = 8.31446261815324
TERMS = {"hs": "hard_sphere", "dip": "dipole", "assoc": "association", "net": "network"}
TERMS |= {"well": "well", "crit": "critical"}
COOLPROP = {"heavy water": "HeavyWater", "hydrogen chloride": "HydrogenChloride"}


@pytest.fixture(scope="module")
def mixture():
    return ob.BondedDipolar(["water", "ammonia"])


def reference_saturation(fluid, T):
    props = pytest.importorskip("CoolProp.CoolProp").PropsSI
    name = COOLPROP.get(fluid) or ob.fluid(fluid).cas
    p, liquid, vapor = (
        props(key, "T", T, "Q", q, name) for key, q in [("P", 0), ("Dmolar", 0), ("Dmolar", 1)]
    )
    return ob.Dataset.saturation(T, p, liquid, vapor)


@pytest.mark.filterwarnings("ignore::orthobar.ValidityWarning")
@pytest.mark.parametrize(
    "row", read_table("bonded_dipolar_check_values"), ids=lambda row: row["quantity"]
)
def test_check_values(mixture, row):
    name, T, rho, x = (
        row["quantity"],
        row["T_K"],
        row["rho_mol_m3"],
        [row["x_water"], 1 - row["x_water"]],
    )
    if name == "p_sat_Pa":
        found = ob.BondedDipolar("water" if x[0] else "ammonia").saturation(T).p
    elif name == "p_bubble_Pa":
        found = mixture.bubble_point(x, T=T).p
    elif name == "a_res":
        found = mixture.residual_helmholtz(T, rho, x)
    elif name == "Z":
        found = mixture.pressure(T, rho, x) / (rho * R * T)
    elif name == "u_res_over_RT":
        found = -T * mixture.derivative(T, rho, x, dT=1)
    elif name.startswith("mu_res"):  # under tension there is no ln_phi, so n a is differenced
        step = 1e-3 * np.eye(2)[int("ammonia" in name)]
        amounts = x + np.outer([-2, -1, 1, 2], step)
        total = amounts.sum(axis=1)
        energy = total * mixture.residual_helmholtz(T, rho * total, amounts)
        found = energy @ [1, -8, 8, -1] / 12e-3
    else:
        found = mixture.contributions(T, rho, x)[TERMS[name[2:]]]
    assert found == pytest.approx(row["value"], rel=1e-9)


@pytest.mark.parametrize(
    ("fluid", "T", "limits"),
    [
        ("water", np.linspace(283.15, 643.15, 73), (0.45, 0.06, 0.05)),
        ("ammonia", np.linspace(200, 400, 41), (0.36, 0.07, 0.09)),
    ],
)
def test_saturation_follows_the_reference_equations(fluid, T, limits):
    found = ob.deviations(ob.BondedDipolar(fluid), reference_saturation(fluid, T))
    assert np.all(np.array([found["rho_vapor"], found["rho_liquid"], found["p"]]) <= limits)


def test_water_is_densest_near_four_degrees():
    T = np.arange(274.0, 285.0, 0.1)
    assert T[ob.BondedDipolar("water").density(T, 1e5).argmax()] == pytest.approx(277.1, abs=0.6)


def test_the_pair_parameters_follow_the_components_and_yield_to_the_user(mixture):
    three = ob.BondedDipolar(["ammonia", "H2S", "water"])
    assert three.pressure(500.0, 500.0, [0.75, 0, 0.25]) == pytest.approx(
        mixture.pressure(500.0, 500.0, [0.25, 0.75]), rel=1e-13
    )
    changed = ob.BondedDipolar(["water", "ammonia"], kij=0.01).parameters
    assert (changed["kij"][0][1], changed["volume_ab_ij"][0][1]) == (0.01, 1.70913)


@pytest.mark.skipif(not SMOLEN.exists(), reason="the sample files are absent")
def test_the_bubble_pressures_of_smolen_manley_and_poling(mixture):
    assert ob.deviations(mixture, ob.read_data(SMOLEN))["p"] <= 2.2


@pytest.mark.parametrize("water", [0.02, 0.2, 0.5, 0.8, 0.98])
def test_there_is_a_bubble_point_all_the_way_to_the_critical_line(mixture, water):
    x = [water, 1 - water]
    critical = mixture.critical_point(x)
    T = critical.T * (1 - np.geomspace(1e-5, 1 - 275 / critical.T, 60))
    points = mixture.bubble_point(x, T=T)
    liquid, vapor = points.liquid, points.vapor
    np.testing.assert_allclose(
        np.log(x) + liquid.ln_phi, np.log(points.y) + vapor.ln_phi, atol=1e-8
    )
    assert np.all(liquid.rho > vapor.rho)
    assert points.p[0] == pytest.approx(critical.p, rel=1e-3)
    above = mixture.bubble_point(x, T=critical.T * np.array([1.0001, 1.01, 1.2]), errors="nan")
    assert np.all(above.status == ob.Status.NO_SOLUTION)


FITTED = [
    (name, fluid)
    for name, kind in ((name, ob._catalog.model_class(name)) for name in ob.models())
    for fluid in kind.fluids()
    if "fitted" in kind.parameter_sets(fluid)
]


def test_there_are_fitted_sets_and_published_ones_keep_their_place():
    assert len(FITTED) == 13
    for name, fluid in FITTED:
        default = ob._catalog.model_class(name).parameter_sets(fluid)[0]
        assert default == ("benavides2003" if name == "dipolar-square-well" else "fitted")


@pytest.mark.parametrize(("name", "fluid"), FITTED)
def test_a_fitted_set_has_the_deviations_that_it_states(name, fluid):
    model = ob.model(name, fluid, parameter_set="fitted")
    standing = json.loads(model.to_json())["components"][0]["standing"]
    low, high = map(float, re.search(r"from ([\d.]+) to ([\d.]+) K", standing).groups())
    found = ob.deviations(model, reference_saturation(fluid, np.linspace(low, high, 41)))
    for key, value in found.items():
        assert value == pytest.approx(float(re.search(rf"\b{key} ([\d.]+)", standing)[1]), rel=0.06)


def test_the_example_draws_its_charts(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "argv", ["example", str(tmp_path / "chart.png")])
    runpy.run_path(str(ROOT / "examples" / "ammonia_water.py"), run_name="__main__")
    assert (tmp_path / "chart.png").read_bytes().startswith(b"\x89PNG")
