"""Quantities per kilogram, as members, as arguments and in derivatives."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import orthobar as ob
from test_sensitivities import agrees_with_differences

BRINE = ob.BondedDipolar(["ammonia", "water"])
MASSES = np.array([ob.fluid(name).molar_mass for name in BRINE.components])
Z = np.array([0.4, 0.6])
GAS = ob.PengRobinson(["hydrogen", "methane", "n-decane"])
BY_MASS = [
    tuple(each.split())
    for each in [
        "p h_mass",
        "p s_mass",
        "p u_mass",
        "T s_mass",
        "T mass_density",
        "p mass_density",
        "mass_density u_mass",
        "mass_density h",
        "rho s_mass",
        "h_mass s_mass",
        "T quality",
        "p quality",
    ]
]


@pytest.mark.parametrize("make", [BRINE.state, BRINE.flash])
def test_members_are_the_molar_ones_over_the_molar_mass(make):
    found = make(T=[300.0, 350.0], p=2e5, **{"x" if make == BRINE.state else "z": Z})
    for name in "u", "h", "s", "cv", "cp":
        assert_allclose(getattr(found, f"{name}_mass"), getattr(found, name) / (Z @ MASSES))
    assert_allclose(found.mass_density, found.rho * (Z @ MASSES))
    assert_allclose(found.mass_fractions, [Z * MASSES / (Z @ MASSES)] * 2)


def test_the_quality_is_the_vapours_share_of_the_mass():
    found = GAS.flash([0.4, 0.2, 0.4], 320.0, [1e6, 1e7])
    masses = found.fractions * (found.compositions @ GAS.parameters["molar_mass"])
    assert_allclose(found.quality, masses[:, 0] / masses.sum(-1), rtol=1e-12)
    assert np.all(found.quality < 0.2 * found.vapor_fraction)
    assert GAS.flash([0.4, 0.2, 0.4], [700.0], 1e5).quality.tolist() == [1.0]


@pytest.mark.parametrize("pair", BY_MASS, ids="-".join)
@pytest.mark.parametrize(
    ("model", "z", "state"),
    [
        (ob.BondedDipolar("water"), None, {"T": 400.0, "vapor_fraction": 0.3}),
        (BRINE, Z, {"T": 350.0, "p": 2e5}),
        (GAS, [0.4, 0.2, 0.4], {"T": 500.0, "p": 2e6}),
    ],
)
def test_arguments_and_their_derivatives(model, z, state, pair):
    origin = model.flash(z, **state)
    given = {name: getattr(origin, name) for name in pair}
    found = model.flash(z, **given)
    assert_allclose([found.T, found.p, found.rho], [origin.T, origin.p, origin.rho], rtol=1e-7)
    if model is not BRINE:
        given |= {"z": z} if z else {}
        agrees_with_differences(model, "flash", given, 2e-5, 2e-5, own={"caloric": True})


def test_a_state_takes_a_mass_density():
    state = BRINE.state(300.0, p=1e6, x=Z)
    assert BRINE.state(300.0, mass_density=state.mass_density, x=Z).p == pytest.approx(1e6)


def test_a_derivative_by_a_composition_by_mass_is_by_those_masses():
    masses, step = np.array([3.0, 7.0]), 1e-5
    found = BRINE.sensitivities.bubble_point(ob.by_mass(masses), T=300.0)["p", "x"]
    ends = BRINE.bubble_point(ob.by_mass(masses + step * np.array([np.eye(2), -np.eye(2)])), 300.0)
    assert_allclose(found, (ends.p[0] - ends.p[1]) / (2 * step), rtol=1e-6)


def test_without_a_molar_mass_the_mass_basis_is_refused():
    bare = ob.PengRobinson("propane").replace(molar_mass=None)
    state, found = bare.state(300.0, p=1e5), bare.flash(T=300.0, quality=0.5)
    assert np.isfinite([state.h, state.cp, found.cv, found.quality]).all()
    for attempt in (
        lambda: state.h_mass,
        lambda: state.speed_of_sound,
        lambda: found.mass_density,
        lambda: found.speed_of_sound,
        lambda: bare.flash(p=1e5, h_mass=0.0),
        lambda: bare.flash(ob.by_mass([1.0]), 300.0, 1e5),
    ):
        with pytest.raises(ob.InputError, match="molar_mass"):
            attempt()


def test_a_variable_cannot_be_given_on_both_bases():
    with pytest.raises(ob.InputError, match=r"not \(h, h_mass\)"):
        ob.PCSAFT("water").flash(h=0.0, h_mass=0.0)


def test_a_molar_mass_in_grams_warns():
    fluid = {"name": "own", "segments": 3.0, "sigma": 3.2, "epsilon_k": 180.0}
    with pytest.warns(ob.ValidityWarning, match="g/mol, give 0.12002"):
        ob.PCSAFT(fluid | {"molar_mass": 120.02})
    with pytest.warns(ob.ValidityWarning, match="g/mol"):
        ob.PCSAFT(fluid).replace(molar_mass=2.016)
    assert ob.PCSAFT(fluid | {"segments": 70.0}).replace(molar_mass=2.0)
