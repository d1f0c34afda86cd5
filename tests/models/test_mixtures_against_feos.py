"""Phase equilibria of PC-SAFT mixtures against FeOs, given the same parameters."""

import feos
import numpy as np
import pytest
import si_units as si
from numpy.testing import assert_allclose

import orthobar as ob
from test_pc_saft import MOLAR_DENSITY, in_feos, label

every_mixture = pytest.mark.parametrize(
    ("model", "z", "T"),
    [
        (ob.PCSAFT(["methane", "propane", "n-decane"]), [0.5, 0.3, 0.2], 350.0),
        (ob.PCSAFT(["methane", "n-decane"], kij=0.056), [0.3, 0.7], 330.0),
        (ob.PCSAFT(["n-butane", "n-hexane"]), [0.3, 0.7], 450.0),
        (ob.PCSAFT(["carbon dioxide", "n-pentane"], kij=0.12), [0.4, 0.6], 340.0),
        (ob.PCSAFT(["acetone", "n-hexane"], kij=0.02), [0.2, 0.8], 330.0),
        (ob.PCSAFT(["ethanol", "benzene"], kij=0.01), [0.8, 0.2], 345.0),
        (ob.PCSAFT(["water", "methanol"]), [0.5, 0.5], 350.0),
    ],
    ids=label,
)


def assert_same_phase(ours, theirs):
    expected = [theirs.temperature / si.KELVIN, theirs.density / MOLAR_DENSITY, *theirs.molefracs]
    assert_allclose([ours.T, ours.rho, *ours.x], expected, rtol=1e-7)


@every_mixture
def test_flash(model, z, T):
    p = np.sqrt(model.bubble_point(z, T).p * model.dew_point(z, T).p)
    state = T * si.KELVIN, p * si.PASCAL, np.array(z) * si.MOL
    theirs = feos.PhaseEquilibrium.tp_flash(in_feos(model), *state, tol=1e-12)
    ours = model.flash(z, T, p)
    assert ours.vapor_fraction == pytest.approx(theirs.vapor_phase_fraction, rel=1e-7)
    assert_same_phase(ours.phases[0], theirs.vapor)
    assert_same_phase(ours.phases[1], theirs.liquid)


@every_mixture
@pytest.mark.parametrize("call", ["bubble_point", "dew_point"])
def test_bubble_and_dew_points(model, z, T, call):
    theirs = getattr(feos.PhaseEquilibrium, call)(in_feos(model), T * si.KELVIN, np.array(z))
    p = theirs.vapor.pressure() / si.PASCAL
    for ours in getattr(model, call)(z, T=T), getattr(model, call)(z, p=p):
        assert ours.p == pytest.approx(p, rel=1e-7)
        assert_same_phase(ours.vapor, theirs.vapor)
        assert_same_phase(ours.liquid, theirs.liquid)


@every_mixture
def test_critical_point(model, z, T):
    theirs = feos.State.critical_point(in_feos(model), np.array(z), tol=1e-11)
    ours = model.critical_point(z)
    assert ours.p == pytest.approx(theirs.pressure() / si.PASCAL, rel=1e-7)
    assert_same_phase(ours, theirs)
