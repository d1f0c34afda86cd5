"""Bubble and dew points, envelopes and binary diagrams."""

import warnings

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.optimize import brentq, minimize_scalar

import orthobar as ob
from phase_checks import assert_boundary, assert_coexist

GAS = ob.PengRobinson(["methane", "ethane"])
OIL = ob.PCSAFT(["methane", "propane", "n-decane"])


def assert_tie_lines(model, curve, skipped=()):
    """Every point of a curve has equal fugacities on the liquid and the vapour branch."""
    keep = ~np.isin(curve.T * curve.p, [point.T * point.p for point in skipped])
    T, p, x, y = (each[keep] for each in (curve.T, curve.p, curve.x, curve.y))
    liquid, vapor = (
        model.state(T, p=p, x=x, phase="liquid"),
        model.state(T, p=p, x=y, phase="vapor"),
    )
    assert_allclose(x * np.exp(liquid.ln_phi), y * np.exp(vapor.ln_phi), rtol=1e-7)
    assert np.all(abs(liquid.rho / vapor.rho - 1) + abs(x - y).max(-1) > 1e-5)


@pytest.mark.parametrize("kind", [ob.PengRobinson, ob.PCSAFT])
def test_a_dew_point_near_the_critical_pressure_is_not_trivial(kind):
    model = kind(["n-butane", "n-hexane"])
    point = model.dew_point([0.3, 0.7], p=2.8e6)
    assert point.liquid.rho > 1.5 * point.vapor.rho
    assert_boundary(model, point)


def test_bubble_points_reach_the_critical_composition_and_no_further():
    critical = brentq(lambda x: GAS.critical_point([x, 1 - x]).T - 280.0, 0.1, 0.5)
    first = np.append(np.linspace(0.008, 0.31, 40), critical + np.array([-1e-3, 1e-3, 0.1]))
    x = np.column_stack([first, 1 - first])
    found = GAS.bubble_point(x, T=280.0, errors="nan")
    assert_array_equal(found.status, np.where(first < critical, 0, ob.Status.NO_SOLUTION))
    for k in np.flatnonzero(first < critical):
        one = GAS.bubble_point(x[k], T=280.0)
        assert one.p == found.p[k]
        assert one.y[0] > one.x[0]
        assert_boundary(GAS, one)
    with pytest.raises(ob.NoSolutionError, match=r"bubble point.*280 K"):
        GAS.bubble_point(x[-1], T=280.0)


@pytest.mark.parametrize("call", ["bubble_point", "dew_point"])
def test_the_boundary_of_one_component_is_its_saturation_state(call):
    pure = ob.PCSAFT("propane")
    expected = pure.saturation(300.0)
    for model, x in (pure, None), (OIL, [0, 1, 0]):
        for found in getattr(model, call)(x, T=300.0), getattr(model, call)(x, p=expected.p):
            values = [found.T, found.p, found.liquid.rho, found.vapor.rho]
            assert_allclose(values, [300.0, expected.p, expected.rho_liquid, expected.rho_vapor])
    assert OIL.critical_point([0, 1, 0]).p == pytest.approx(pure.critical_point().p, rel=1e-8)


def test_of_two_dew_points_the_ordinary_one_is_returned():
    z = [0.9, 0.08, 0.02]
    point = OIL.dew_point(z, T=350.0)
    pressures = point.p * np.array([0.999, 1.001, 1e4])
    assert OIL.is_stable(z, 350.0, pressures).tolist() == [True, False, True]


def test_of_two_bubble_points_the_one_reached_by_heating_is_returned():
    model, x = ob.PCSAFT(["methane", "n-decane"], kij=0.056), [0.3, 0.7]
    p = model.bubble_point(x, T=400.0).p
    T = model.bubble_point(x, p=p).T
    assert model.is_stable(x, [T - 1, T + 1, 399.0, 401.0], p).tolist() == [
        True,
        False,
        False,
        True,
    ]


def test_a_liquid_that_would_split_has_no_bubble_point():
    with pytest.raises(ob.NoSolutionError):
        ob.PCSAFT(["n-hexane", "water"]).bubble_point([0.5, 0.5], p=1e5)


def test_the_dew_of_a_wet_gas_is_whichever_liquid_comes_first():
    model = ob.PCSAFT(["n-hexane", "water"])
    found = model.dew_point([[0.95, 0.05], [0.3, 0.7]], p=1e5)
    assert found.x[0, 0] > 0.99
    assert found.x[1, 1] > 0.99
    assert model.is_stable(found.y, found.T + 1e-3, 1e5).all()


@pytest.mark.parametrize(
    ("model", "z"),
    [
        (GAS, [0.5, 0.5]),
        (ob.PengRobinson(["methane", "ethane", "propane", "n-butane"]), [0.8, 0.1, 0.06, 0.04]),
        (OIL, [0.5, 0.3, 0.2]),
        (ob.PCSAFT(["methanol", "1-propanol"]), [0.5, 0.5]),
    ],
)
def test_an_envelope_has_the_special_points_that_other_means_find(model, z):
    curve = model.phase_envelope(z)
    assert curve.stable.all()
    assert_tie_lines(model, curve, skipped=[curve.critical_point])
    feeds = np.where(curve.is_bubble[:, None], curve.x, curve.y)
    assert_allclose(feeds, np.broadcast_to(z, feeds.shape), atol=1e-9)
    assert np.count_nonzero(np.diff(curve.is_bubble)) == 1

    found, expected = curve.critical_point, model.critical_point(z)
    assert_allclose([found.T, found.p], [expected.T, expected.p], rtol=1e-6)
    assert found.rho == pytest.approx(expected.rho, rel=1e-5)

    # The stability test alone brackets each extreme: no line just beyond it meets two phases.
    top, tip = curve.cricondenbar, curve.cricondentherm
    assert (top.p, tip.T) == (curve.p.max(), curve.T.max())
    across = 1 + np.linspace(-0.01, 0.01, 41)
    assert model.is_stable(z, top.T * across, top.p * (1 + 1e-5)).all()
    assert not model.is_stable(z, top.T, top.p * (1 - 1e-4))
    assert model.is_stable(z, tip.T * (1 + 1e-6), tip.p * across).all()
    assert not model.is_stable(z, tip.T * (1 - 1e-5), tip.p)


def test_the_cricondentherm_is_the_hottest_dew_point():
    z = [0.5, 0.3, 0.2]
    hottest = minimize_scalar(lambda p: -OIL.dew_point(z, p=p * 1e6).T, bounds=(2, 12))
    tip = OIL.phase_envelope(z).cricondentherm
    assert pytest.approx(-hottest.fun, rel=1e-9) == tip.T
    assert tip.p == pytest.approx(hottest.x * 1e6, rel=1e-4)


@pytest.mark.filterwarnings("ignore::orthobar.ValidityWarning")
def test_an_envelope_with_hydrogen_is_open():
    curve = ob.PengRobinson(["hydrogen", "propane"]).phase_envelope([0.5, 0.5])
    assert not curve.closed
    assert curve.p[-1] > 1e8
    assert curve.cricondenbar is None


def test_an_envelope_starts_from_the_liquid_that_forms_first():
    model, z = ob.PengRobinson(["water", "methanol", "n-hexane"]), [0.12, 0.47, 0.44]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ob.ValidityWarning)
        first = model.phase_envelope(z).T[0]
    assert model.is_stable(z, first + 1e-3, 1e4)
    assert not model.is_stable(z, first - 1e-3, 1e4)


@pytest.mark.filterwarnings("ignore::orthobar.ValidityWarning")
@pytest.mark.parametrize("names", [["water", "methane"], ["methane", "water"]])
def test_a_liquid_that_is_nearly_pure_keeps_the_digits_of_its_trace(names):
    model = ob.PengRobinson(names)
    curve = model.binary_diagram(p=1.9e5)
    assert curve.x[curve.x > 0].min() < 1e-11
    assert_tie_lines(model, curve)


@pytest.mark.parametrize("held", [{"T": 330.0}, {"p": 1e6}])
def test_a_plain_binary_runs_from_one_saturation_state_to_the_other(held):
    model = ob.PCSAFT(["propane", "n-pentane"])
    curve = model.binary_diagram(**held)
    assert (curve.azeotropes, curve.critical_points, curve.three_phase_points) == ((), (), ())
    assert curve.x[[0, -1], 0].tolist() == [0, 1]
    assert 0 < np.diff(curve.x[:, 0]).min() <= np.diff(curve.x[:, 0]).max() < 0.05
    assert_tie_lines(model, curve)
    for k, name in (0, "n-pentane"), (-1, "propane"):
        end = ob.PCSAFT(name).saturation(**held)
        assert_allclose([curve.T[k], curve.p[k]], [end.T, end.p], rtol=1e-9)


@pytest.mark.parametrize("held", [{"T": 340.0}, {"p": 101325.0}])
def test_an_azeotrope_is_the_extreme_of_the_bubble_line(held):
    model = ob.PCSAFT(["ethanol", "benzene"], kij=0.01)
    curve = model.binary_diagram(**held)
    (azeotrope,) = curve.azeotropes
    assert_tie_lines(model, curve)
    assert_allclose(azeotrope.x, azeotrope.y, rtol=1e-8)

    def reluctance(x):
        point = model.bubble_point([x, 1 - x], **held)
        return point.T / point.p

    extreme = minimize_scalar(reluctance, bounds=(0.1, 0.9), options={"xatol": 1e-7})
    assert azeotrope.x[0] == pytest.approx(extreme.x, abs=1e-5)


def assert_critical(model, point):
    expected = model.critical_point(point.x)
    assert_allclose([point.T, point.p], [expected.T, expected.p], rtol=1e-5)


@pytest.mark.parametrize("names", [["methane", "ethane"], ["ethane", "methane"]])
def test_a_supercritical_component_ends_the_diagram_at_a_critical_point(names):
    model = ob.PengRobinson(names)
    curve = model.binary_diagram(T=250.0)
    (point,) = curve.critical_points
    assert point.p == pytest.approx(curve.p.max())
    assert curve.p.min() == pytest.approx(ob.PengRobinson("ethane").saturation(250.0).p)
    assert_critical(model, point)
    assert_tie_lines(model, curve, skipped=[point])


def test_above_both_critical_pressures_the_diagram_is_an_island():
    curve = GAS.binary_diagram(p=6e6)
    assert len(curve.critical_points) == 2
    assert 0 < curve.x[:, 0].min() < curve.y[:, 0].max() < 1
    for point in curve.critical_points:
        assert_critical(GAS, point)
    assert_tie_lines(GAS, curve, skipped=curve.critical_points)


@pytest.mark.parametrize("held", [{"T": 340.0}, {"p": 1e5}])
def test_a_heteroazeotrope_has_one_vapour_over_two_liquids(held):
    model = ob.PCSAFT(["n-hexane", "water"])
    curve = model.binary_diagram(**held)
    wet, oily = curve.three_phase_points
    assert_allclose([wet.T, wet.p, *wet.y], [oily.T, oily.p, *oily.y], rtol=1e-6)
    assert wet.x[0] < 0.01 < wet.y[0] < 0.9 < oily.x[0]
    assert not curve.azeotropes
    assert_tie_lines(model, curve)
    liquids = model.flash([0.5, 0.5], wet.T, wet.p * 1.0001)
    assert_allclose(liquids.compositions, [oily.x, wet.x], rtol=1e-4)
    assert_coexist(model, wet.T, wet.p, [wet.x, wet.y], [wet.liquid.rho, wet.vapor.rho])


@pytest.mark.parametrize(
    ("model", "held", "error", "cause"),
    [
        (GAS, {"T": 400.0}, ob.NoSolutionError, "400 K"),
        (GAS, {}, ob.InputError, "either T or p"),
        (GAS, {"T": 250.0, "p": 1e6}, ob.InputError, "either T or p"),
        (GAS, {"T": [250.0, 260.0]}, ob.InputError, "one finite number"),
        (GAS, {"p": -1.0}, ob.InputError, "positive"),
        (OIL, {"T": 300.0}, ob.InputError, "two components"),
    ],
)
def test_impossible_diagrams_name_their_cause(model, held, error, cause):
    with pytest.raises(error, match=cause):
        model.binary_diagram(**held)


def test_a_bubble_point_is_found_though_the_curve_from_low_pressure_closes_short_of_it():
    model, x, T = (
        ob.PengRobinson(["nitrogen", "methane", "ethane"]),
        [0.6868, 0.0708, 0.2424],
        185.461,
    )
    p = model.bubble_point(x, T).p
    assert model.flash(x, T, p * np.array([0.9995, 1.0005])).n_phases.tolist() == [2, 1]
