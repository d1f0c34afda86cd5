"""Broadcasting, kinds of array, and failures at some points of one."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

import orthobar as ob

PROPANE = ob.PCSAFT("propane")
BINARY = ob.PCSAFT(["methane", "propane"])
CALLS = {
    "residual_helmholtz": lambda T: PROPANE.residual_helmholtz(T, 100.0),
    "contributions": lambda T: PROPANE.contributions(T, 100.0)["chain"],
    "derivative": lambda T: PROPANE.derivative(T, 100.0, dT=1, drho=2),
    "pressure": lambda T: BINARY.pressure(T, 100.0, [0.5, 0.5]),
    "density": lambda T: PROPANE.density(T, 1e6),
    "virial": lambda T: PROPANE.virial(T, order=3),
    "state": lambda T: BINARY.state(T, p=1e5, x=[0.5, 0.5]).cp,
    "saturation": lambda T: PROPANE.saturation(T).liquid.speed_of_sound,
    "saturation by p": lambda T: PROPANE.saturation(p=T).T,
    "spinodal": lambda T: PROPANE.spinodal(T).rho_vapor,
}
GRID = np.arange(200.0, 320.0).reshape(4, 5, 6)
every_call = pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)


def unaligned(array):
    return np.frombuffer(b"\0" + array.tobytes(), offset=1).reshape(array.shape)


def field_of_records(array):
    records = np.zeros(array.shape, dtype=[("flag", "i4"), ("T", "f8")])
    records["T"] = array
    return records["T"]


@every_call
@pytest.mark.parametrize(
    "T", [300, 300.0, np.float32(300), np.int64(300), np.array(300.0)], ids=repr
)
def test_a_scalar_gives_a_python_float(call, T):
    assert type(call(T)) is float
    assert call(T) == call([300.0])[0]


@every_call
@pytest.mark.parametrize("shape", [(0,), (1,), (1, 1), (3, 0, 2), (2, 3, 4), (1,) * 12], ids=str)
def test_the_shape_is_kept(call, shape):
    assert_array_equal(call(np.full(shape, 300.0)), np.full(shape, call(300.0)), strict=True)


@every_call
def test_any_layout_or_type_of_array_gives_the_same_numbers(call):
    expected = call(GRID)
    for view in np.transpose, np.flip, lambda a: a[::2, ::-1, 1::3], lambda a: a[:, 2]:
        assert_array_equal(call(view(GRID)), view(expected))
    copies = [GRID.astype(kind) for kind in (int, "u2", "f4", ">f8", object, np.longdouble)]
    for same in *copies, GRID.tolist(), unaligned(GRID), field_of_records(GRID):
        assert_array_equal(call(same), expected)


def test_composition_is_the_last_axis_and_broadcasts():
    T, rho = np.array([[[300.0]], [[350.0]]]), np.array([[10.0], [20.0], [30.0]])
    x = np.array([[0.0, 0.2, 0.7, 1.0], [1.0, 0.8, 0.3, 0.0]]).T
    state = BINARY.state(T, rho, x=x)
    assert state.T.shape == state.status.shape == (2, 3, 4)
    assert state.x.shape == state.ln_phi.shape == (2, 3, 4, 2)
    for i, j, k in np.ndindex(2, 3, 4):
        one = BINARY.state(T[i, 0, 0], rho[j, 0], x=x[k])
        assert [state.p[i, j, k], *state.ln_phi[i, j, k]] == [one.p, *one.ln_phi]


def test_amounts_are_scaled_to_mole_fractions():
    assert BINARY.pressure(300, 100, [1, 3]) == BINARY.pressure(300, 100, (0.25, 0.75))


def test_a_result_does_not_follow_later_changes_to_its_inputs():
    T, x = np.array([300.0, 310.0]), np.array([0.5, 0.5])
    expected, state = BINARY.state(T, 100.0, x=x).h, BINARY.state(T, 100.0, x=x)
    T[:], x[:] = 400.0, (1.0, 0.0)
    assert_array_equal(state.h, expected)


def test_impossible_points_of_a_grid_are_nan_on_request():
    T, p = np.meshgrid(np.linspace(250, 360, 200), np.geomspace(1e4, 1e7, 200), indexing="ij")
    impossible = p > PROPANE.spinodal(T[:, :1]).p_vapor
    expected = np.where(impossible, ob.Status.NO_SOLUTION, ob.Status.OK)
    T[3, 4], p[5, 6] = np.nan, np.inf
    expected[3, 4] = expected[5, 6] = ob.Status.BAD_INPUT
    state, good = PROPANE.state(T, p=p, phase="vapor", errors="nan"), expected == ob.Status.OK
    assert_array_equal(state.status, expected)
    for values in state.rho, state.h, state.Z, state.ln_phi[..., 0]:
        assert_array_equal(np.isfinite(values), good)
    assert_array_equal(state.rho[good], PROPANE.density(T[good], p[good], phase="vapor"))


@pytest.mark.parametrize("threads", [1, 4])
def test_the_error_gives_the_index_of_the_first_failure(threads, restore_threads):
    ob.set_num_threads(threads)
    T = np.full((300, 300), 300.0)
    T[150, 7], T[150, 9], T[299, 0] = 400.0, -1.0, 500.0
    with pytest.raises(ob.NoSolutionError, match=r"at 400 K.*\(at index \(150, 7\)\)"):
        PROPANE.saturation(T)


def test_a_failed_scalar_is_nan_on_request():
    curve = PROPANE.saturation(400.0, errors="nan")
    assert curve.status is ob.Status.NO_SOLUTION
    assert np.isnan([curve.p, curve.enthalpy_of_vaporization, curve.liquid.cp]).all()


def test_masked_entries_do_not_pass_for_data():
    T = np.ma.array([300.0, 310.0], mask=[False, True])
    assert np.isnan(PROPANE.saturation(T, errors="nan").p).tolist() == [False, True]
