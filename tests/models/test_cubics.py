"""Peng-Robinson, Soave-Redlich-Kwong and the ideal gas."""

import numpy as np
import pytest
import teqp
from numpy.testing import assert_allclose

import orthobar as ob
from check_fluids import R
from tables import read_table

both = pytest.mark.parametrize(
    ("kind", "peer"),
    [(ob.PengRobinson, teqp.canonical_PR), (ob.SoaveRedlichKwong, teqp.canonical_SRK)],
)


def constants(model):
    return [np.atleast_1d(model.parameters[key]) for key in ("Tc", "pc", "acentric_factor")]


def test_check_values():
    rows = [r for r in read_table("pc_saft_and_cubics_check_values") if r["model"] != "pc-saft"]
    assert len(rows) == 2
    for row in rows:
        model, state = ob.model(row["model"], "propane"), (row["T_K"], row["rho_mol_m3"])
        found = [model.residual_helmholtz(*state), model.pressure(*state)]
        assert_allclose(found, [row["a_res"], row["p_Pa"]], rtol=1e-10)


@both
def test_every_fluid_has_its_own_critical_point_and_the_saturation_of_teqp(kind, peer):
    assert kind.fluids() == ob.fluids()
    for name in ob.fluids():
        model, real = kind(name), ob.fluid(name)
        critical = model.critical_point()
        assert_allclose([critical.T, critical.p], [real.Tc, real.pc], rtol=1e-10)
        Tc, pc, omega = constants(model)
        if kind is ob.PengRobinson and omega >= 0.491:  # where teqp takes the kappa of 1978
            kappa = np.polyval([-0.26992, 1.54226, 0.37464], omega[0])
            roots = np.roots([0.016666, -0.164423, 1.48503, 0.379642 - kappa])
            omega = roots[roots.imag == 0].real
        for T in real.Tc * np.array([0.4, 0.7, 0.99]):
            found = model.saturation(T)
            expected = peer(Tc, pc, omega).superanc_rhoLV(T)
            assert_allclose([found.rho_liquid, found.rho_vapor], expected, rtol=1e-9)


@both
def test_mixtures_agree_with_teqp(kind, peer):
    kij = np.array([[0, 0.1, 0.04], [0.1, 0, -0.02], [0.04, -0.02, 0]])
    model = kind(["methane", "carbon dioxide", "n-decane"], kij=kij)
    other, x = peer(*constants(model), kij), np.array([0.5, 0.2, 0.3])
    for T, rho in (250.0, 11000.0), (600.0, 3000.0), (3000.0, 100.0):
        found = [rho**n * model.derivative(T, rho, x, drho=n) for n in range(5)]
        assert_allclose(found, other.get_Ar04n(T, rho, x), rtol=1e-11)
        assert_allclose(-T * model.derivative(T, rho, x, dT=1), other.get_Ar10(T, rho, x), 1e-11)
        phi = other.get_fugacity_coefficients(T, rho * x)
        assert_allclose(model.state(T, rho, x=x).ln_phi, np.log(phi), rtol=1e-10)


def test_a_critical_pressure_in_bar_is_refused():
    with pytest.raises(ob.InputError, match=r"'pc'.*Pa"):
        ob.PengRobinson({"Tc": 369.89, "pc": 42.5, "acentric_factor": 0.15})


def test_the_ideal_gas_is_ideal_at_any_state():
    gas, x = ob.IdealGas(["water", "argon"]), [0.4, 0.6]
    T, p = np.array([[250.0], [3000.0]]), np.geomspace(1e-6, 1e12, 10)
    for phase in ("stable", "liquid", "vapor"):
        state = gas.state(T, p=p, x=x, phase=phase)
        assert_allclose(state.rho, p / (R * T), rtol=1e-14)
        assert_allclose(state.ln_phi, 0, atol=1e-14)
        assert_allclose(state.cp - state.cv, R, rtol=1e-12)
    assert ob.IdealGas("argon").state(300.0, p=1e8).cv == pytest.approx(1.5 * R)
    assert ob.IdealGas({"name": "own"}).pressure(300.0, 2.0) == pytest.approx(600 * R)
    assert ob.from_json(gas.to_json()) == gas


def test_the_ideal_gas_never_condenses():
    with pytest.raises(ob.NoSolutionError, match="no vapour-liquid critical point"):
        ob.IdealGas("water").saturation(300.0)
