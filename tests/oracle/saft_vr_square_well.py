"""SAFT-VR for square wells: Gil-Villegas et al. (1997), mixed after Galindo et al. (1998)."""

from mpmath import mp

from .association import association, square_well_bond
from .common import PER_CUBIC_ANGSTROM, column, oracle, pairs, polynomial
from .hard_spheres import (
    boublik_mansoori,
    boublik_mansoori_contact,
    carnahan_starling_contact,
    moments,
)

# The effective packing fraction: a row per power of zeta_x, a column per power of lambda.
EFFECTIVE_PACKING = (
    (2.25855, -1.50349, 0.249434),
    (-0.669270, 1.40049, -0.827739),
    (10.1576, -15.0427, 5.30827),
)


def _effective_contact(zx, lam):
    """g_cs at the effective packing fraction, with zx d/dzx and d/dlambda of it."""
    ze = zn = zl = 0
    for power, row in enumerate(EFFECTIVE_PACKING, start=1):
        term = polynomial(row, lam) * zx**power
        ze += term
        zn += power * term
        zl += (row[1] + 2 * lam * row[2]) * zx**power
    slope = (2.5 - ze) / (1 - ze) ** 4
    return carnahan_starling_contact(ze), slope * zn, slope * zl


@oracle
def residual_helmholtz(components, kij, options, T, rho, x):
    d, depth, reach = (column(components, key) for key in ("sigma", "epsilon_k", "well_range"))
    m = column(components, "segments", 1)
    n = rho * PER_CUBIC_ANGSTROM
    m_bar = mp.fdot(x, m)
    xs = [xi * mi / m_bar for xi, mi in zip(x, m, strict=True)]

    z0, z1, z2, z3 = zeta = moments([n * m_bar * share for share in xs], d)
    K_hs = z0 * (1 - z3) ** 4 / (z0 * (1 - z3) ** 2 + 6 * z1 * z2 * (1 - z3) + 9 * z2**3)
    packing = {(i, j): z0 * xs[i] * xs[j] * ((d[i] + d[j]) / 2) ** 3 for i, j in pairs(x)}
    zx = sum(packing.values())

    monomer = boublik_mansoori(zeta)
    b, g = {}, {}
    for i, j in pairs(x):
        b[i, j] = beta = (1 - kij[i][j]) * mp.sqrt(depth[i] * depth[j]) / T
        lam = (reach[i] * d[i] + reach[j] * d[j]) / (d[i] + d[j])
        g_eff, g_density, g_range = _effective_contact(zx, lam)
        well = 4 * packing[i, j] * (lam**3 - 1)
        monomer -= well * (beta * g_eff + beta**2 * K_hs * (g_eff + g_density) / 2)
        g1 = g_eff + (lam**3 - 1) * (lam * g_range / 3 - g_density)
        g[i, j] = boublik_mansoori_contact(zeta, d[i], d[j]) + beta * g1

    # The published term has exp(b) for 1 + b, and so does not vanish at zero density.
    chain = -sum(
        x[i] * (m[i] - 1) * mp.log(g[i, i] / (1 + b[i, i])) for i in range(len(x)) if m[i] != 1
    )

    def strength(i, j):
        return g[i, j] * square_well_bond(components, T, i, j)

    return m_bar * monomer + chain + association(components, n, x, strength)
