"""Near singular states, a derivative is either right, as 90-digit arithmetic tells, or refused."""

import numpy as np
import pytest
from mpmath import mp

import orthobar as ob
from oracle import ORACLES
from oracle.common import R

COMPONENTS = [
    {"Tc": 190.564, "pc": 4599200.0, "acentric_factor": 0.01142},
    {"Tc": 369.89, "pc": 4251200.0, "acentric_factor": 0.1521},
]
MODEL = ob.PengRobinson([{"name": f"c{i}", **each} for i, each in enumerate(COMPONENTS)])
UNKNOWNS = ["T", "p", "vapor_fraction", "rho_vapor", "rho_liquid", "y", "x"]


def pressure_and_potentials(T, rho, x):
    def energy(*c):
        total = sum(c)
        fractions = [each / total for each in c]
        return total * ORACLES["peng-robinson"](COMPONENTS, [[0, 0]] * 2, {}, T, total, fractions)

    c, step = [rho * x, rho * (1 - x)], rho * mp.mpf("1e-45")
    value = energy(*c)
    mu = [(energy(c[0] + step, c[1]) - value) / step, (energy(c[0], c[1] + step) - value) / step]
    return R * T * (rho + mp.fdot(c, mu) - value), *(mp.log(c[i]) + mu[i] for i in (0, 1))


def exact_slopes(z, given, start):
    """The UNKNOWNS of a binary's two phases by the first of `given`, converged from `start`."""

    def equations(T, p, share, rho_vapor, rho_liquid, y, x):
        vapor, liquid = (
            pressure_and_potentials(T, *each) for each in [(rho_vapor, y), (rho_liquid, x)]
        )
        values = {"T": T, "p": p, "vapor_fraction": share}
        return [
            *(values[name] - value for name, value in given.items()),
            *(vapor[0] / p - 1, liquid[0] / p - 1, vapor[1] - liquid[1], vapor[2] - liquid[2]),
            share * y + (1 - share) * x - z,
        ]

    with mp.workdps(90):
        point, step = mp.matrix(start), mp.mpf("1e-22")
        for _ in range(4):
            miss, jacobian = mp.matrix(equations(*point)), mp.matrix(7)
            for k in range(7):
                jacobian[:, k] = (
                    mp.matrix(equations(*(point + step * mp.eye(7)[:, k]))) - miss
                ) / step
            point -= mp.lu_solve(jacobian, miss)
        return np.array(mp.lu_solve(jacobian, mp.eye(7)[:, 0]).tolist(), dtype=float).ravel()


def error(z, **given):
    """The largest relative error of the derivatives by the first specification."""
    found = MODEL.sensitivities.flash([z, 1 - z], **given)
    state, by = found.result, next(iter(given))
    start = [state.T, state.p, state.vapor_fraction, *state.densities, *state.compositions[:, 0]]
    slopes = [found[name, by] for name in UNKNOWNS[:3]]
    slopes += [*found["densities", by], *found["compositions", by][:, 0]]
    exact = exact_slopes(z, given, start)
    free = [name not in given for name in UNKNOWNS]
    return np.abs(np.array(slopes)[free] / exact[free] - 1).max()


def test_derivatives_are_exact_away_from_singular_states():
    state = MODEL.flash([0.6, 0.4], T=270.0, vapor_fraction=0.3)
    assert error(0.6, T=270.0, p=state.p) < 1e-12
    assert error(0.6, p=state.p, vapor_fraction=0.3) < 1e-12


def test_near_a_critical_point_they_lose_digits_and_are_then_refused():
    near, nearer = (
        MODEL.flash([0.6, 0.4], T=MODEL.critical_point([0.6, 0.4]).T * share, vapor_fraction=0.3)
        for share in (1 - 6e-4, 1 - 1e-4)
    )
    assert error(0.6, T=near.T, p=near.p) < 1e-4
    with pytest.raises(ob.NoSolutionError, match="too near their critical point"):
        MODEL.sensitivities.flash([0.6, 0.4], nearer.T, nearer.p)


def test_near_the_turning_points_of_an_envelope_they_are_right_or_refused():
    envelope = MODEL.phase_envelope([0.6, 0.4])
    hottest = envelope.cricondentherm.T
    found = MODEL.sensitivities.dew_point([0.6, 0.4], T=hottest * (1 - 1e-6))
    dew = found.result
    start = [dew.T, dew.p, 1.0, dew.vapor.rho, dew.liquid.rho, 0.6, dew.x[0]]
    exact = exact_slopes(0.6, {"T": dew.T, "vapor_fraction": 1.0}, start)
    assert found["p", "T"] == pytest.approx(exact[1], rel=1e-6)
    for call, given in [
        (MODEL.sensitivities.dew_point, {"T": hottest * (1 - 1e-12)}),
        (MODEL.sensitivities.bubble_point, {"p": envelope.cricondenbar.p * (1 - 1e-12)}),
    ]:
        with pytest.raises(ob.NoSolutionError, match="turns back"):
            call([0.6, 0.4], **given)


def test_T_and_p_hardly_fix_the_split_of_an_almost_pure_fluid():
    state = MODEL.flash([1e-8, 1 - 1e-8], T=300.0, vapor_fraction=0.3)
    assert error(1e-8, T=300.0, p=state.p) < 1e-6
