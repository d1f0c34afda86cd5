"""Any parameters and any state give an answer that holds, or an error: never a silent NaN."""

import contextlib
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import orthobar as ob
from model_table import CASES, rotor

pytestmark = pytest.mark.filterwarnings("ignore::orthobar.ValidityWarning")

R = 8.31446261815324
PROPERTIES = (
    "Z",
    "mass_density",
    "compressibility",
    "h",
    "s",
    "cv",
    "cp",
    "speed_of_sound",
    "ln_phi",
)


def log_uniform(low, high):
    return st.floats(math.log(low), math.log(high)).map(lambda v: min(max(math.exp(v), low), high))


def fluids(sigma, epsilon_k, segments, dipole, sites, epsilon_k_ab, kappa_ab):
    """Pairs of a model's name and a component of it."""
    bonds = st.just({}) | st.fixed_dictionaries(
        {
            "donors": st.integers(1, sites),
            "acceptors": st.integers(0, sites),
            "epsilon_k_ab": epsilon_k_ab,
            "kappa_ab": kappa_ab,
        }
    )
    shared = {"sigma": sigma, "epsilon_k": epsilon_k, "dipole": st.just(0.0) | dipole}
    shared |= {"molar_mass": st.just(0.04), "ideal_gas": st.just(rotor(900.0))}

    def of(name, **own):
        parts = st.tuples(st.fixed_dictionaries(shared | own), bonds)
        return parts.map(lambda pair: (name, pair[0] | pair[1]))

    return of("pc-saft", segments=segments) | of(
        "dipolar-square-well", well_range=st.floats(1.25, 2)
    )


plausible = fluids(
    sigma=st.floats(2.8, 5.0),
    epsilon_k=st.floats(150.0, 400.0),
    segments=log_uniform(1.0, 50.0),
    dipole=st.floats(0.1, 2.0),
    sites=3,
    epsilon_k_ab=st.floats(500.0, 3500.0),
    kappa_ab=log_uniform(1e-4, 0.1),
)
allowed = fluids(
    sigma=log_uniform(1e-3, 1e6),
    epsilon_k=log_uniform(1e-6, 1e7),
    segments=log_uniform(0.25, 1e5),
    dipole=log_uniform(1e-3, 1e6),
    sites=100,
    epsilon_k_ab=log_uniform(1e-3, 1e7),
    kappa_ab=log_uniform(1e-12, 1e3),
)


def assert_no_silent_nan(model, T, rho, p, x):
    calls = [
        lambda: model.pressure(T, rho, x),
        lambda: list(model.contributions(T, rho, x).values()),
        lambda: model.derivative(T, rho, x, dT=2, drho=1),
        lambda: model.virial(T, x, order=4),
        lambda: model.density(T, p, x, "liquid"),
        lambda: model.density(T, p, x, "vapor"),
        lambda: model.saturation(T).enthalpy_of_vaporization,
        lambda: model.saturation(p=p).T,
        lambda: model.spinodal(T).p_liquid,
        *(lambda name=name: getattr(model.state(T, rho, x=x), name) for name in PROPERTIES),
        *(lambda name=name: getattr(model.state(T, p=p, x=x), name) for name in PROPERTIES),
    ]
    for call in calls:
        with contextlib.suppress(ob.OrthobarError):
            assert not np.isnan(call()).any()


def assert_is_root(model, T, p, rho, x=None):
    """The pressure passes through p, rising, within 1e-7 of rho."""
    below, above = (model.pressure(T, rho * (1 + h), x) for h in (-1e-7, 1e-7))
    slack = 1e-12 * rho * R * T
    assert np.all((below - slack <= p) & (p <= above + slack))


@settings(max_examples=300)
@given(st.sampled_from([case for case in CASES if case.model != "reference"]), st.data())
def test_any_floats_as_a_state(case, data):
    T, rho = case.units
    T, rho, p = (
        data.draw(log_uniform(1e-4 * unit, 20 * unit) | st.floats() | log_uniform(1e-320, 1e308))
        for unit in (T, rho, rho * R * T)
    )
    x = case.x and [data.draw(st.floats(0, 1) | st.floats()) for _ in case.x]
    assert_no_silent_nan(case.fluid, T, rho, p, x)


@settings(max_examples=200)
@given(allowed, log_uniform(1e-3, 1e3), log_uniform(1e-9, 2.0), log_uniform(1e-12, 1e3))
def test_any_allowed_parameters(fluid, T, rho, p):
    model = ob.model(*fluid)
    T, rho, p = np.array([T, rho, p]) * model.scales
    assert_no_silent_nan(model, T, rho, p, None)
    with contextlib.suppress(ob.OrthobarError):
        assert_is_root(model, T, p, model.density(T, p))
    with contextlib.suppress(ob.OrthobarError):
        curve = model.saturation(np.linspace(*model.saturation_range, 20, endpoint=False))
        assert_is_root(model, curve.T, curve.p, np.array([curve.rho_liquid, curve.rho_vapor]))


@settings(max_examples=150)
@given(plausible)
def test_a_plausible_fluid_has_a_whole_saturation_curve(fluid):
    model = ob.model(*fluid)
    lowest, Tc = model.saturation_range
    curve = model.saturation(Tc - (Tc - lowest) * np.geomspace(1 - 1e-12, 1e-5, 200))
    assert np.all(curve.rho_liquid > curve.rho_vapor)
    assert_is_root(model, curve.T, curve.p, np.array([curve.rho_liquid, curve.rho_vapor]))
    assert curve.liquid.ln_phi == pytest.approx(curve.vapor.ln_phi, abs=1e-8)
    assert pytest.approx(curve.T, rel=1e-10) == model.saturation(p=curve.p).T
    for phase, rho in ("liquid", curve.rho_liquid), ("vapor", curve.rho_vapor):
        assert model.density(curve.T, curve.p, phase=phase) == pytest.approx(rho, rel=1e-7)
