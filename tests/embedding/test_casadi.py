"""orthobar.casadi, and the ammonia loop that is built on it."""

import gc
import runpy
import subprocess
import sys
import warnings
from pathlib import Path

import casadi
import numpy as np
import pytest

import orthobar as ob
from model_table import CASES
from orthobar.casadi import properties

R = 8.31446261815324
NAMES = ["Z", "residual_enthalpy", "ln_phi", "u", "h", "s", "g", "chemical_potential"]
GAS = ob.PCSAFT(["methane", "propane", "water"])


def derivatives(function):
    """All outputs, their Jacobian and their Hessians, as functions of all inputs in one vector."""
    point = casadi.MX.sym("point", function.nnz_in())
    inputs = [point[0], point[1], point[2:]][: function.n_in()]
    values = casadi.vertcat(*function.call(inputs))
    jacobian = casadi.jacobian(values, point)
    orders = (values, jacobian, casadi.jacobian(casadi.vec(jacobian), point))
    return [casadi.Function("order", [point], [each]) for each in orders]


def agrees_with_state_and_differences(model, T, rho, x, given, phase="stable"):
    state = model.state(T, rho, x=x)
    names = ["rho" if given == "p" else "p", *NAMES]
    orders = derivatives(properties(model, [*names, "ln_f"], given=given, phase=phase))
    point = np.r_[T, getattr(state, given), [] if x is None else 1.7 * np.array(x)]
    expected = [*(getattr(state, name) for name in names), state.ln_phi + np.log(state.x * state.p)]
    assert orders[0](point).full().ravel() == pytest.approx(
        np.hstack(expected), rel=1e-9, abs=1e-12
    )

    step, weights = 3e-4, {-2: 1 / 12, -1: -2 / 3, 1: 2 / 3, 2: -1 / 12}
    size = np.abs(orders[0](point).full()) + 1e-3
    for order, scale in (1, np.ones(1)), (2, point):
        exact = orders[order](point).full() * point
        columns = [
            sum(w * orders[order - 1](point + k * move).full() for k, w in weights.items()) / step
            for move in step * np.diag(point)
        ]
        differences = np.stack(columns, -1) * scale[:, None]
        exact = exact.reshape(len(scale), len(size), -1).swapaxes(0, 1) * scale[:, None]
        assert np.all(np.abs(exact - differences) <= 1e-7 * (size[..., None] + np.abs(exact)))


@pytest.mark.parametrize("case", [case for case in CASES if case.x], ids=str)
def test_every_mixture_has_exact_jacobians_and_hessians(case):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ob.ValidityWarning)
        T, rho = case.units
        agrees_with_state_and_differences(case.fluid, 1.3 * T, rho, case.x, "p")


@pytest.mark.parametrize("given", ["p", "rho"])
def test_liquids_and_gases_with_tabulated_ideal_gases(given):
    water = ob.BondedDipolar("water")
    agrees_with_state_and_differences(water, 450.0, water.density(450.0, 2e8), None, given)
    agrees_with_state_and_differences(GAS, 600.0, 3000.0, [0.5, 0.3, 0.2], given)


def test_a_metastable_branch_can_be_chosen():
    water = ob.PCSAFT("water")
    for phase in ("liquid", "vapor"):
        rho = properties(water, "rho", phase=phase)(400.0, 2e5)
        assert float(rho) == water.density(400.0, 2e5, phase=phase)


def test_properties_per_kilogram():
    names, x = ["mass_density", "u_mass", "h_mass", "s_mass"], [0.5, 0.3, 0.2]
    state = GAS.state(500.0, p=2e6, x=x)
    found = properties(GAS, names)(500.0, 2e6, 3 * np.array(x))
    assert list(map(float, found)) == pytest.approx([getattr(state, each) for each in names])


def test_the_ideal_gas_has_its_exact_hessian():
    _, _, hessians = derivatives(properties(ob.IdealGas("N2"), "rho"))
    T, p = 300.0, 1e5
    exact = np.array([[2 * p / T**3, -1 / T**2], [-1 / T**2, 0]]) / R
    assert hessians([T, p]).full() == pytest.approx(exact, rel=1e-13, abs=1e-25)


def test_a_mole_fraction_may_be_zero():
    x, T = [0.7, 0.3, 0.0], casadi.MX.sym("T")
    state = GAS.state(500.0, p=2e6, x=x)
    s = properties(GAS, "s")(T, 2e6, x)
    value, slope = casadi.Function("f", [T], [s, casadi.gradient(s, T)])(500.0)
    assert [float(value), float(slope)] == pytest.approx([state.s, state.cp / 500], rel=1e-12)

    point = [500.0, 2e6, *x]
    by_amount = derivatives(properties(GAS, "ln_phi"))[1](point).full()[:, 2:]
    assert by_amount == pytest.approx(state.dln_phi_dn, rel=1e-10)
    assert not np.isfinite(derivatives(properties(GAS, "s"))[1](point).full()[0, -1])


def test_a_graph_outlives_the_function_and_the_model_that_made_it():
    def graph():
        T = casadi.MX.sym("T")
        h = properties(ob.PengRobinson("argon"), "h")(T, 1e6)
        return casadi.Function("cp", [T], [casadi.gradient(h, T)])

    cp = graph()
    gc.collect()
    assert float(cp(300.0)) == pytest.approx(ob.PengRobinson("argon").state(300.0, p=1e6).cp)


def test_nlpsol_finds_the_saturation_state_and_steps_back_from_failures():
    water = ob.PCSAFT("water")
    T = casadi.MX.sym("T")
    liquid, vapor = (properties(water, "ln_f", phase=each)(T, 1e6) for each in ("liquid", "vapor"))
    quiet = {"print_time": False, "ipopt": {"print_level": 0, "sb": "yes", "tol": 1e-12}}
    solver = casadi.nlpsol("solver", "ipopt", {"x": T, "f": 0, "g": liquid - vapor}, quiet)
    found = solver(x0=500.0, lbg=0, ubg=0)
    assert float(found["x"]) == pytest.approx(water.saturation(p=1e6).T, rel=1e-10)
    solver(x0=-5.0, lbg=0, ubg=0)
    assert not solver.stats()["success"]

    # From here Newton's first step leads to a negative temperature.
    problem = {"x": T, "f": 0, "g": properties(water, "rho", errors="nan")(T, 1e3)}
    solver = casadi.nlpsol("solver", "ipopt", problem, quiet)
    rho = water.density(400.0, 1e3)
    assert float(solver(x0=1500.0, lbg=rho, ubg=rho)["x"]) == pytest.approx(400.0)


def test_failures_are_errors_or_nan():
    with pytest.raises(RuntimeError, match="T must be positive"):
        properties(GAS, "h")(-1.0, 1e5, [1, 1, 1])
    with pytest.raises(RuntimeError, match="mole fraction must be"):
        properties(GAS, "h")(300.0, 1e5, [1, -1e-9, 1])
    for order in derivatives(properties(GAS, ["rho", "s"], errors="nan")):
        assert np.isnan(order([-1.0, 1e5, 1, 1, 1]).full()).all()

    water = ob.PCSAFT("water")
    critical = water.critical_point()
    values, jacobian, _ = derivatives(properties(water, "rho"))
    assert float(values([critical.T, critical.p])) == pytest.approx(critical.rho, rel=1e-3)
    with pytest.raises(RuntimeError, match="critical point"):
        jacobian([critical.T, critical.p])


def test_third_derivatives_are_refused():
    T = casadi.MX.sym("T")
    second = casadi.hessian(properties(ob.PCSAFT("water"), "rho")(T, 1e5), T)[0]
    with pytest.raises(RuntimeError, match="Derivatives cannot be calculated"):
        casadi.jacobian(second, T)


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        (("water", "h"), {}, "must be a model"),
        ((GAS, "lnphi"), {}, "did you mean 'ln_phi'"),
        ((GAS, []), {}, "one property or more"),
        ((GAS, ["h", "h"]), {}, "each once"),
        ((GAS, "p"), {}, "is an input"),
        ((GAS, "h"), {"given": "T"}, "given"),
        ((GAS, "h"), {"phase": "solid"}, "unknown phase"),
        ((GAS, "h"), {"errors": "ignore"}, "errors"),
        ((GAS, "h"), {"given": "rho", "phase": "liquid"}, "goes with p"),
        (
            (ob.PengRobinson({"name": "a", "Tc": 300, "pc": 5e6, "acentric_factor": 0}), "h"),
            {},
            "no ideal-gas",
        ),
    ],
)
def test_bad_arguments_are_explained(arguments, options, message):
    with pytest.raises(ob.InputError, match=message):
        properties(*arguments, **options)


def test_without_casadi_the_error_names_the_extra():
    code = "import sys; sys.modules['casadi'] = None; import orthobar.casadi"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert 'pip install "orthobar[casadi]"' in run.stderr


@pytest.fixture(scope="module")
def loop():
    """The example as a script, so its namespace holds the optimum."""
    path = Path(__file__).parents[2] / "examples" / "ammonia_loop.py"
    return runpy.run_path(str(path), run_name="__main__")


def test_the_loop_passes_the_derivative_checker_of_ipopt(loop, tmp_path):
    log = tmp_path / "ipopt.txt"
    # The tolerance is the default. With the default step of 1e-8, its differences are too noisy.
    options = {
        "derivative_test": "second-order",
        "derivative_test_perturbation": 2e-6,
        "point_perturbation_radius": 0.02,
    }
    *_, profit, _ = loop["optimise"](output_file=str(log), file_print_level=5, **options)
    assert "Starting derivative checker for second derivatives" in log.read_text()
    assert "No errors detected by derivative checker" in log.read_text()
    assert profit == pytest.approx(loop["profit"], rel=1e-9)


def test_the_loop_converges_with_exact_hessians(loop):
    assert loop["statistics"]["return_status"] == "Solve_Succeeded"
    assert loop["statistics"]["n_call_nlp_hess_l"] >= loop["statistics"]["iter_count"] > 0


def test_the_element_balances_of_the_loop_close(loop):
    #                  H2 N2 NH3 Ar CH4
    atoms = np.array([[2, 0, 3, 0, 4], [0, 2, 1, 0, 0], [0, 0, 0, 1, 0], [0, 0, 0, 0, 1]])
    leaving = loop["streams"].liquid + loop["best"].purge * loop["streams"].vapor
    assert atoms @ leaving == pytest.approx(atoms @ loop["MAKE_UP"], rel=1e-9, abs=0)


def test_a_sequential_solve_agrees_with_the_loop_and_finds_no_better_neighbour(loop):
    best, simulate = loop["best"], loop["simulate"]
    sequential = simulate(best)
    for plain, optimised in zip(sequential, loop["streams"], strict=True):
        assert plain == pytest.approx(optimised, rel=1e-8, abs=0)
    cooled = loop["T_RECOVERED"], loop["PRESSURE_KEPT"] * best.p
    assert loop["MODEL"].is_stable(sequential.outlet, *cooled)

    for name, factor in [("T_flash", 0.99), ("T_flash", 1.01), ("purge", 1.1), ("p", 0.95)]:
        other = best._replace(**{name: factor * getattr(best, name)})
        assert float(loop["flowsheet"](other, simulate(other), 0.0)[0]) < loop["profit"]
