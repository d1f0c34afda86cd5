"""Deiters (1981), with the density-dependent mixing rule of Deiters (1987)."""

from mpmath import mp

from .common import column, integrate, oracle, pairs, polynomial
from .hard_spheres import boublik_mansoori, carnahan_starling, moments

C0 = 0.6887
H = (7.0794046, 12.08351455, -53.6059, 143.6681, -181.1554682, 78.5739255)


@oracle
def residual_helmholtz(components, kij, options, T, rho, x):
    t_star, covolume = column(components, "t_star"), column(components, "covolume")
    b = mp.fdot(x, covolume)
    c = mp.fdot(x, column(components, "shape", 1))
    close_packing = mp.pi * mp.sqrt(2) / 6
    g = 1 - 0.697816 * (c - 1) ** 2
    I1 = [(g / c) ** 2 * (k + 1) * h * g**k for k, h in enumerate(H)]
    size = [(covolume[i] + covolume[k]) / (2 * b) for i, k in pairs(x)]
    logarithms = {b_ik: mp.log(b_ik) for b_ik in size}
    share = [x[i] * x[k] for i, k in pairs(x)]
    depth = [(1 - kij[i][k]) * mp.sqrt(t_star[i] * t_star[k]) for i, k in pairs(x)]

    def attraction(r):
        """Z_att/r at the reduced density r = b rho, on which the mixture's T* depends too."""
        xi = close_packing * r
        powers = {b_ik: mp.exp((1 - xi**2) * log) for b_ik, log in logarithms.items()}
        weights = [w * powers[b_ik] for w, b_ik in zip(share, size, strict=True)]
        reduced_T = T * sum(weights) / mp.fdot(weights, depth)
        f = mp.exp(-c * C0 * carnahan_starling(xi))
        y = f**2 - c**-5.5 * f * (1 - f) + (1 - 0.65 / c) * (1 - f) ** 2
        T_eff = c * (reduced_T - 0.06911 * r) / y
        return -T_eff * mp.expm1(1 / T_eff) * polynomial(I1, r) / reduced_T

    zeta = moments([mp.sqrt(2) * rho * xi for xi in x], [mp.cbrt(b_i) for b_i in covolume])
    repulsion = {
        "one-fluid": carnahan_starling(close_packing * b * rho),
        "hard-sphere-mixture": boublik_mansoori(zeta),
    }[options.get("repulsion", "one-fluid")]
    return c * C0 * repulsion + integrate(attraction, 0, b * rho)
