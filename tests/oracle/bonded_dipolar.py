"""This project's model of water and ammonia, with the combining rules for unlike bonds."""

from mpmath import mp

from .association import association, square_well_bond
from .common import DEBYE_SQUARED, PER_CUBIC_ANGSTROM, column, oracle, pairs
from .dipolar_square_well import _dipoles
from .hard_spheres import boublik_mansoori_contact, moments
from .saft_vr_square_well import _effective_contact
from .saft_vr_square_well import residual_helmholtz as square_wells


@oracle
def residual_helmholtz(components, kij, options, T, rho, x):
    def mean(values):
        return mp.fdot(x, values)

    lam, n = mp.mpf("1.58"), rho * PER_CUBIC_ANGSTROM
    tau = [Tc / T for Tc in column(components, "Tc")]
    d = [c["sigma"] * t ** c.get("softness", 0) for c, t in zip(components, tau, strict=True)]
    depth = column(components, "epsilon_k")
    spheres = [
        {"sigma": a, "epsilon_k": b, "well_range": lam} for a, b in zip(d, depth, strict=True)
    ]
    zeta = moments([n * xi for xi in x], d)
    eta = zeta[3]

    d_ij = {(i, j): (d[i] + d[j]) / 2 for i, j in pairs(x)}
    rho_star = n * sum(x[i] * x[j] * d_ij[i, j] ** 3 for i, j in pairs(x))
    xY = [x[i] * DEBYE_SQUARED * mu**2 / T for i, mu in enumerate(column(components, "dipole", 0))]

    def strength(i, j):
        g_eff, g_density, g_range = _effective_contact(mp.pi / 6 * rho_star, lam)
        b = (1 - kij[i][j]) * mp.sqrt(depth[i] * depth[j]) / T
        g = boublik_mansoori_contact(zeta, d[i], d[j])
        g += b * (g_eff + (lam**3 - 1) * (lam * g_range / 3 - g_density))
        return g * mp.exp(-4.7 * eta**2) * square_well_bond(components, T, i, j)

    keys = ("network_weight", "network_exponent", "network_sharpness", "network_packing")
    C, m, w, eta0 = (column(components, key, 0) for key in keys)
    network = -mean(
        mp.log1p(x[i] ** 4 * C[i] * eta * tau[i] ** m[i] * mp.exp(-w[i] * (eta - eta0[i]) ** 2))
        for i in range(len(x))
    )

    delta = rho * mean(1 / each for each in column(components, "rho_c"))
    A, tau0 = (mean(column(components, key, 0)) for key in ("critical_amplitude", "critical_onset"))
    critical = (
        -A * delta * mp.exp(-0.6 * delta * (1 + delta)) / (1 + mp.exp(5.1 * (tau0 - mean(tau))))
    )

    return (
        square_wells(spheres, kij, options, T, rho, x)
        + _dipoles(n, rho_star, xY, d_ij)
        + association(components, n, x, strength)
        + network
        + critical
    )
