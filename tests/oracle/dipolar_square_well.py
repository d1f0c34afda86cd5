"""Benavides and Guevara (2003), with this project's mixing rules and association term."""

from itertools import product

from mpmath import mp

from .association import association, wolbach_sandler
from .common import DEBYE_SQUARED, PER_CUBIC_ANGSTROM, column, oracle, pairs, polynomial
from .hard_spheres import (
    boublik_mansoori,
    boublik_mansoori_contact,
    inverse_compressibility,
    moments,
)

# Table 7. J2 and J3 are polynomials in rho*, the others in lambda.
XI0 = (0.773853, -0.157937, 0.499370, -0.115220)
XI1 = (-5.58961, 2.04530)
XI2 = (1.216473, -2.034727, 1.238574, -0.425229)
ALPHA = (
    (187.1418, -335.6845, 185.8528, -34.8731),
    (1833.196, -5284.990, 5488.597, -2453.347, 402.468),
    (-6185.698, 16431.21, -16084.08, 6886.400, -1091.004),
)
Q = (4.94876, 0.097245, -12.9126, 7.8632)
J2 = (4.1888, 2.8287, 0.8331, 0.0317, 0.0858, -0.0846)
J3 = (16.4493, 19.8096, 7.4085, -1.0792, -0.9901, -1.0249)


def first_order(eta, lam):
    m0 = -mp.log1p(-eta) + polynomial((0, 42, -39, 9, -2), eta) / (6 * (1 - eta) ** 3)
    m1 = (-12 * eta + 6 * eta**2 + eta**4) / (2 * (1 - eta) ** 3)
    m2 = -3 * eta**2 / (8 * (1 - eta) ** 2)
    m3 = (3 * eta + 3 * eta**2 - eta**4) / (6 * (1 - eta) ** 3)
    slope = 6 / mp.pi * (2 - lam) * mp.exp(polynomial(XI1, lam))
    xi = polynomial(XI0, lam) + slope * eta + polynomial(XI2, lam) * eta**2
    return -4 * eta * (lam**3 - 1) * mp.exp(polynomial((m0, m1, m2, m3), xi))


def second_order(eta, lam):
    K = 1 / inverse_compressibility(eta)  # eq. A15 is misprinted
    E = mp.exp(eta * polynomial([polynomial(row, lam) for row in ALPHA], eta))
    omega = polynomial((-111, -111, -75, 85, -5, -5), lam) / (2 * (lam**2 + lam + 1))
    return -eta * (lam**3 - 1) * (2 * K**2 - eta * omega * E / (1 - eta) ** 3)


def higher_orders(eta, lam, beta):
    K = 1 / inverse_compressibility(eta)
    t = mp.expm1(beta)
    w = t - beta - beta**2 / 2
    s = polynomial((-211, -211, 5, 293, -49, -49), lam) / (6 * (lam**2 + lam + 1))
    bracket = 4 * (1 - 1.5 * s * eta) * K**2 * w
    bracket += polynomial(Q, lam) * eta * K**3 * (t**3 - beta**3)
    return -eta * (lam**3 - 1) * bracket


def _dipoles(n, rho_star, xY, sigma):
    """The Pade form of Larsen, Rasaiah and Stell (1977); xY_i is x_i mu_i^2/(4 pi eps0 kT)."""
    if not any(xY):
        return 0
    doublets = sum(xY[i] * xY[j] / sigma[i, j] ** 3 for i, j in pairs(xY))
    triplets = sum(
        xY[i] * xY[j] * xY[k] / (sigma[i, j] * sigma[i, k] * sigma[j, k])
        for i, j, k in product(range(len(xY)), repeat=3)
    )
    d2 = -n / 6 * polynomial(J2, rho_star) * doublets
    d3 = n**2 / 54 * polynomial(J3, rho_star) * triplets
    return d2 / (1 - d3 / d2)


@oracle
def residual_helmholtz(components, kij, options, T, rho, x):
    d, depth, reach = (column(components, key) for key in ("sigma", "epsilon_k", "well_range"))
    n = rho * PER_CUBIC_ANGSTROM

    sigma = {(i, j): (d[i] + d[j]) / 2 for i, j in pairs(x)}
    volume = energy = well = 0
    for i, j in pairs(x):
        weight = x[i] * x[j] * sigma[i, j] ** 3
        epsilon_ij = (1 - kij[i][j]) * mp.sqrt(depth[i] * depth[j])
        lambda_ij = (reach[i] * d[i] + reach[j] * d[j]) / (d[i] + d[j])
        volume += weight
        energy += weight * epsilon_ij
        well += weight * epsilon_ij * lambda_ij**3
    eta = mp.pi / 6 * n * volume
    beta = energy / (volume * T)
    lam = mp.cbrt(well / energy)

    zeta = moments([n * xi for xi in x], d)
    xY = [x[i] * DEBYE_SQUARED * mu**2 / T for i, mu in enumerate(column(components, "dipole", 0))]

    def strength(i, j):
        return boublik_mansoori_contact(zeta, d[i], d[j]) * wolbach_sandler(components, T, i, j)

    return (
        boublik_mansoori(zeta)
        + beta * first_order(eta, lam)
        + beta**2 * second_order(eta, lam)
        + higher_orders(eta, lam, beta)
        + _dipoles(n, n * volume, xY, sigma)
        + association(components, n, x, strength)
    )
