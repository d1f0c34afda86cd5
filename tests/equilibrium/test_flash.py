"""Flashes of every specification, and the test of stability."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import orthobar as ob
from phase_checks import assert_boundary, assert_flash, every_mixture, lowest_tangent_distance

OIL = ob.PCSAFT(["methane", "propane", "n-decane"])
WET = ob.PCSAFT(["methane", "n-hexane", "water"])
LPG = ob.PengRobinson(["propane", "n-butane"])
#: The model, z, T, p, and the number of phases with the share of vapour if it is 0 or 1.
STATES = {
    "gas": (OIL, [0.9, 0.09, 0.01], 500.0, 1e6, 1, 1.0),
    "liquid": (OIL, [0.05, 0.3, 0.65], 300.0, 5e6, 1, 0.0),
    "vapour-liquid": (OIL, [0.5, 0.3, 0.2], 350.0, 5e6, 2, None),
    "one-absent": (OIL, [0.5, 0.0, 0.5], 350.0, 5e6, 2, None),
    "nearly-pure": (OIL, [1e-6, 1.0, 1e-6], 300.0, 9.9866e5, 2, None),
    "narrow": (LPG, [0.5, 0.5], 340.0, 1.5e6, 2, None),
    "liquid-liquid": (WET, [0.01, 0.49, 0.5], 300.0, 5e6, 2, 0.0),
    "three-phase": (WET, [0.3, 0.3, 0.4], 320.0, 2e6, 3, None),
    "associating": (ob.PCSAFT(["water", "methanol"]), [0.5, 0.5], 349.0, 1e5, 2, None),
    "pure-liquid": (ob.PCSAFT("propane"), [1.0], 280.0, 2e6, 1, 0.0),
    "pure-vapour": (ob.PCSAFT("propane"), [1.0], 350.0, 2e6, 1, 1.0),
}
every_state = pytest.mark.parametrize("name", STATES)


def assert_same_state(found, expected, rtol=1e-7):
    assert found.n_phases == expected.n_phases
    assert_allclose([found.T, found.p], [expected.T, expected.p], rtol=rtol)
    assert_allclose(found.fractions, expected.fractions, atol=100 * rtol)
    assert_allclose(found.densities, expected.densities, rtol=10 * rtol)


@every_state
def test_the_phases_are_found_without_a_guess(name):
    model, z, T, p, count, vapor = STATES[name]
    found = model.flash(z, T, p)
    assert found.n_phases == count
    assert found.vapor_fraction == pytest.approx(found.fractions[0] if vapor is None else vapor)
    assert np.all(np.diff([phase.mass_density for phase in found.phases]) > 0)
    assert model.is_stable(z, T, p) is (count == 1)
    assert_flash(model, z, found)


@every_state
@pytest.mark.parametrize("pair", [("p", "h"), ("p", "s"), ("T", "rho")], ids="-".join)
def test_a_flash_returns_the_state_it_came_from(name, pair):
    model, z, T, p, *_ = STATES[name]
    origin = model.flash(z, T, p)
    assert_same_state(model.flash(z, **{key: getattr(origin, key) for key in pair}), origin)


@pytest.mark.parametrize("name", [name for name, row in STATES.items() if row[-1] is None])
@pytest.mark.parametrize("held", ["T", "p"])
def test_a_vapour_fraction_returns_the_state_it_came_from(name, held):
    model, z, T, p, *_ = STATES[name]
    origin = model.flash(z, T, p)
    found = model.flash(z, **{held: getattr(origin, held)}, vapor_fraction=origin.vapor_fraction)
    assert_same_state(found, origin)


@pytest.mark.parametrize("quality", [1e-6, 0.3, 1 - 1e-6])
@pytest.mark.parametrize(
    ("model", "z"), [(ob.PCSAFT("propane"), None), (OIL, [0, 1, 0])], ids=["pure", "in-a-mixture"]
)
def test_a_pure_fluid_in_the_dome_follows_the_lever_rule(model, z, quality):
    ends = ob.PCSAFT("propane").saturation(300.0)
    h, s = (
        (1 - quality) * getattr(ends.liquid, key) + quality * getattr(ends.vapor, key)
        for key in "hs"
    )
    rho = 1 / ((1 - quality) / ends.rho_liquid + quality / ends.rho_vapor)
    for given in (
        {"p": ends.p, "h": h},
        {"p": ends.p, "s": s},
        {"T": 300.0, "rho": rho},
        {"T": 300.0, "vapor_fraction": quality},
        {"p": ends.p, "vapor_fraction": quality},
    ):
        found = model.flash(z, **given)
        assert found.n_phases == 2, given
        assert found.vapor_fraction == pytest.approx(quality, abs=1e-8), given
        assert_allclose([found.T, found.p, found.h], [300.0, ends.p, h], rtol=1e-8)


def test_a_binary_boils_at_one_temperature_while_it_has_three_phases():
    model, z, p = ob.PCSAFT(["n-hexane", "water"]), [0.5, 0.5], 1e5
    liquids = model.flash(z, 300.0, p)
    found = [model.flash(z, p=p, h=liquids.h + heat) for heat in (1e4, 1.5e4)]
    assert [each.n_phases for each in found] == [3, 3]
    assert pytest.approx(found[1].T, rel=1e-9) == found[0].T
    assert found[0].h == pytest.approx(liquids.h + 1e4, rel=1e-9)
    assert_flash(model, z, found[0])
    assert_same_state(model.flash(z, p=p, vapor_fraction=found[0].vapor_fraction), found[0])


def test_vapour_fractions_of_zero_and_one_are_the_bubble_and_dew_points():
    found = LPG.flash([0.5, 0.5], p=1.5e6, vapor_fraction=[0.0, 1.0])
    ends = [point([0.5, 0.5], p=1.5e6).T for point in (LPG.bubble_point, LPG.dew_point)]
    assert_allclose(found.T, ends, rtol=1e-10)


def test_light_gas_over_water_in_a_vessel():
    model, amounts = ob.PCSAFT(["water", "hydrogen"]), [6480, 251]
    found = model.flash(amounts, T=343.15, rho=sum(amounts) / 0.35)
    assert found.n_phases == 2
    assert found.rho == pytest.approx(sum(amounts) / 0.35, rel=1e-10)
    assert found.compositions[0, 1] > 0.98
    assert_flash(model, amounts, found)


@pytest.mark.filterwarnings("ignore::orthobar.ValidityWarning")
def test_a_very_cold_mixture_is_answered():
    model = ob.PCSAFT(["ethanol", "benzene"])
    found = model.flash([0.2, 0.8], 150.0, 2.2e6)
    assert found.vapor_fraction == 0
    assert_flash(model, [0.2, 0.8], found)


def test_the_order_of_components_does_not_matter():
    one = ob.PCSAFT(["water", "methanol"]).flash([0.6, 0.4], 351.0, 1e5)
    other = ob.PCSAFT(["methanol", "water"]).flash([0.4, 0.6], 351.0, 1e5)
    assert one.n_phases == 2
    assert_same_state(one, other, rtol=1e-10)
    assert_allclose(one.compositions, other.compositions[:, ::-1], rtol=1e-9)


def test_stability_changes_within_a_millionth_of_the_boundary():
    z, nudges = [0.5, 0.3, 0.2], np.array([1 - 1e-6, 1 + 1e-6])
    assert OIL.is_stable(z, 350.0, OIL.bubble_point(z, 350.0).p * nudges).tolist() == [False, True]
    assert OIL.is_stable(z, 350.0, OIL.dew_point(z, 350.0).p * nudges).tolist() == [True, False]


def test_the_scan_that_judges_these_tests_sees_an_unstable_feed():
    model, z, T, p, *_ = STATES["vapour-liquid"]
    assert lowest_tangent_distance(model, T, p, z, model.density(T, p, z)) < -0.01


@every_mixture
@pytest.mark.filterwarnings("ignore::orthobar.ValidityWarning")
def test_every_mixing_rule_boils_and_flashes(case):
    model = case.fluid
    # Rich in the least volatile component, so that the liquid does not split.
    critical = [case.rearranged([i]).critical_point().T for i in range(len(case.x))]
    x = np.where(np.equal(critical, max(critical)), 1.0, 2e-4)
    bubble = model.bubble_point(x, T=0.8 * max(critical))
    assert_boundary(model, bubble)
    z = 0.6 * bubble.x + 0.4 * bubble.y
    found = model.flash(z, bubble.T, bubble.p)
    assert found.vapor_fraction == pytest.approx(0.4, abs=1e-5)
    assert_flash(model, z, found)
    assert pytest.approx(bubble.T, rel=1e-8) == model.dew_point(bubble.y, p=bubble.p).T
    assert_flash(model, case.x, model.flash(case.x, 0.8 * case.units[0], bubble.p))


def test_an_ideal_gas_never_splits():
    air = ob.IdealGas(["nitrogen", "water"])
    found = air.flash([0.5, 0.5], 250.0, 1e7)
    assert (found.n_phases, found.vapor_fraction) == (1, 1.0)
    assert pytest.approx(250.0, rel=1e-10) == air.flash([0.5, 0.5], p=1e5, h=found.h).T
    with pytest.raises(ob.NoSolutionError):
        air.bubble_point([0.5, 0.5], T=250.0)


@pytest.mark.parametrize("threads", [1, 3])
def test_arrays_equal_scalars(threads, restore_threads):
    ob.set_num_threads(threads)
    random = np.random.default_rng(4)
    z, T = random.dirichlet([1, 1, 1], 60), random.uniform(300, 520, 60)
    found = WET.flash(z, T, 2e6)
    assert set(found.n_phases) == {1, 2, 3}
    again = WET.flash(z, p=2e6, h=found.h)
    assert_allclose(again.T, T, rtol=1e-9)
    for k, count in enumerate(found.n_phases):
        one = WET.flash(z[k], T[k], 2e6)
        assert_array_equal(found.compositions[k, :count], one.compositions)
        assert_array_equal(found.fractions[k], [*one.fractions, *[0] * (3 - count)])
        assert again.T[k] == WET.flash(z[k], p=2e6, h=found.h[k]).T


@pytest.mark.parametrize("shape", [(0,), (1,), (2, 3)])
def test_shapes_are_kept(shape):
    found = LPG.flash([0.5, 0.5], np.full(shape, 340.0), 1.5e6)
    assert found.T.shape == found.h.shape == found.n_phases.shape == found.status.shape == shape
    assert found.compositions.shape == (*shape, 3, 2)
    assert found.phases[1].ln_phi.shape == (*shape, 2)
    assert LPG.bubble_point([0.5, 0.5], np.full(shape, 340.0)).y.shape == (*shape, 2)


def test_failed_states_are_nan_on_request_and_named_otherwise():
    T = [340.0, -1.0, 600.0]
    found = LPG.flash([0.5, 0.5], T, vapor_fraction=0.5, errors="nan")
    assert list(found.status) == [ob.Status.OK, ob.Status.BAD_INPUT, ob.Status.NO_SOLUTION]
    assert found.n_phases.tolist() == [2, 0, 0]
    for values in found.p, found.h, found.rho, found.vapor_fraction, found.fractions[:, 0]:
        assert np.isnan(values).tolist() == [False, True, True]
    assert_array_equal(LPG.is_stable([0.5, 0.5], T, 1.5e6, errors="nan"), [0.0, np.nan, 1.0])
    with pytest.raises(ob.NoSolutionError, match=r"600 K.*index 1"):
        LPG.flash([0.5, 0.5], [340.0, 600.0], vapor_fraction=0.5)


@pytest.mark.parametrize(
    ("given", "error", "cause"),
    [
        ({"T": 300.0}, ob.InputError, "give one of"),
        ({"T": 300.0, "h": 0.0}, ob.InputError, "give one of"),
        ({"T": 300.0, "p": 1e5, "rho": 1.0}, ob.InputError, "give one of"),
        ({"T": 300.0, "vapor_fraction": 1.5}, ob.InputError, "from 0 to 1"),
        ({"T": 300.0, "p": -1.0}, ob.InputError, "p must be"),
        ({"p": 1e5, "h": 1e9}, ob.NoSolutionError, "ideal-gas data"),
        ({"T": 300.0, "rho": 1e6}, ob.OrthobarError, "mol/m³"),
    ],
)
def test_impossible_specifications_name_their_cause(given, error, cause):
    with pytest.raises(error, match=cause):
        LPG.flash([0.5, 0.5], **given)


def test_enthalpy_needs_ideal_gas_data():
    model = ob.PCSAFT(["methane", {"name": "own", "segments": 3, "sigma": 3.8, "epsilon_k": 240}])
    found = model.flash([0.5, 0.5], 300.0, 1e6)
    assert found.n_phases == 2
    for attempt in lambda: found.h, lambda: model.flash([0.5, 0.5], p=1e6, h=0.0):
        with pytest.raises(ob.InputError, match="own"):
            attempt()


@pytest.mark.parametrize(
    "z", [None, [1.0], [0.2, 0.3, 0.5], [-0.1, 1.1], [0, 0], [np.nan, 1], [np.inf, 1], "ab", 0.5]
)
def test_bad_compositions_are_refused(z):
    for call in (
        lambda: LPG.flash(z, 300.0, 1e5),
        lambda: LPG.is_stable(z, 300.0, 1e5),
        lambda: LPG.bubble_point(z, T=300.0),
        lambda: LPG.dew_point(z, p=1e5),
        lambda: LPG.critical_point(z),
        lambda: LPG.phase_envelope(z),
        lambda: LPG.equilibrate(z, 300.0, 1e5),
    ):
        with pytest.raises(ob.InputError):
            call()


def test_amounts_are_scaled_to_sum_to_one():
    assert_same_state(LPG.flash([7, 7], 340.0, 1.5e6), LPG.flash([0.5, 0.5], 340.0, 1.5e6), 1e-14)


def test_two_hundred_components_flash_and_one_more_is_refused():
    records = [
        {
            "name": f"cut {i}",
            "Tc": 190.0 + 2 * i,
            "pc": 4.6e6 - 1.2e4 * i,
            "acentric_factor": i / 400,
        }
        for i in range(201)
    ]
    model, z = ob.PengRobinson(records[:200]), np.ones(200)
    found = model.flash(z, 350.0, 2e6)
    assert found.n_phases == 2
    assert_flash(model, z, found)
    with pytest.raises(ob.InputError, match="200"):
        ob.PengRobinson(records)
