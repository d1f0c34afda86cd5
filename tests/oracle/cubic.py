"""The equations of Peng and Robinson (1976) and of Soave (1972)."""

from mpmath import mp

from .common import R, oracle, pairs, polynomial


def _cubic(components, kij, T, rho, x, *, delta, omega_a, omega_b, kappa):
    def attraction(c):
        slope = polynomial(kappa, c["acentric_factor"])
        alpha = (1 + slope * (1 - mp.sqrt(T / c["Tc"]))) ** 2
        return omega_a * (R * c["Tc"]) ** 2 / c["pc"] * alpha

    a = [attraction(c) for c in components]
    A = sum(x[i] * x[j] * (1 - kij[i][j]) * mp.sqrt(a[i] * a[j]) for i, j in pairs(x))
    b = mp.fdot(x, [omega_b * R * c["Tc"] / c["pc"] for c in components])
    logarithm = mp.log1p(delta[0] * b * rho) - mp.log1p(delta[1] * b * rho)
    return -mp.log1p(-b * rho) - A / (R * T * b * (delta[0] - delta[1])) * logarithm


@oracle
def peng_robinson(components, kij, options, T, rho, x):
    # The critical conditions in closed form; eta is b rho at the critical point.
    eta = 1 / (1 + mp.cbrt(4 - mp.sqrt(8)) + mp.cbrt(4 + mp.sqrt(8)))
    constants = {
        "delta": (1 + mp.sqrt(2), 1 - mp.sqrt(2)),
        "omega_a": (8 + 40 * eta) / (49 - 37 * eta),
        "omega_b": eta / (3 + eta),
        "kappa": (0.37464, 1.54226, -0.26992),
    }
    return _cubic(components, kij, T, rho, x, **constants)


@oracle
def soave_redlich_kwong(components, kij, options, T, rho, x):
    eta = mp.cbrt(2) - 1
    constants = {
        "delta": (1, 0),
        "omega_a": 1 / (9 * eta),
        "omega_b": eta / 3,
        "kappa": (0.480, 1.574, -0.176),
    }
    return _cubic(components, kij, T, rho, x, **constants)
