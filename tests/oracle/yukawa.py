"""A pure hard-core fluid with up to four Yukawa tails."""

from mpmath import mp

from .common import PER_CUBIC_ANGSTROM, oracle, polynomial
from .hard_spheres import carnahan_starling, inverse_compressibility


def rfa_transform(t, eta):
    """The Laplace transform of r g(r) of hard spheres: Robles and Lopez de Haro, eqs. 7 to 12."""
    # In the paper's form, differences of order eta^3 are divided by eta.
    with mp.extraprec(40 - 5 * mp.mag(eta)):
        d = 1 + 2 * eta
        Z = (1 + eta + eta**2 - eta**3) / (1 - eta) ** 3
        Z_py = (1 + 2 * eta + 3 * eta**2) / (1 - eta) ** 2
        chi = 1 / inverse_compressibility(eta)
        chi_py = (1 - eta) ** 4 / d**2
        shifted = Z - mp.one / 3
        root = mp.sqrt(1 + shifted / (Z - Z_py) * (chi / chi_py - 1))
        S4 = (1 - eta) / (36 * eta * shifted) * (1 - root)
        L2 = -3 * (Z - 1) * S4
        L1 = (2 + eta + 12 * eta * L2 - 24 * eta * S4) / (2 * d)
        S1 = 3 * eta * (-1 + 4 * L2 - 8 * S4) / (2 * d)
        S2 = -(1 - eta + (8 * eta - 2) * L2 - 24 * eta * S4) / (2 * d)  # eq. 10 has a stray 1
        S3 = -((1 - eta) ** 2 + 12 * eta * (1 - eta) * L2 + 72 * eta**2 * S4) / (12 * eta * d)
        phi = polynomial((1, S1, S2, S3, S4), t) / polynomial((1, L1, L2), t)
        return t / (12 * eta * (1 - mp.exp(t) * phi))


def fmsa_integrals(eta, tails):
    """I1 and I2 of Tang and Lu (1993), for tails given as (weight, inverse range)."""
    t = eta / (1 - eta)

    def ell(s):
        return (1 + t) * ((1 + 1.5 * t) * s + 1 + 3 * t)

    def Q(s):
        D = s**3 + 6 * t * s**2 + 18 * t**2 * s - 12 * t * (1 + 3 * t)
        return (D + 12 * eta * ell(s) * mp.exp(-s)) / s**3

    I1 = sum(w * ell(z) / (z**2 * Q(z)) for w, z in tails)
    f = [(w / Q(z) ** 2, z) for w, z in tails]
    I2 = sum(C_i * C_j / (z_i + z_j) for C_i, z_i in f for C_j, z_j in f)
    return I1, I2


def _rfa(eta, b, tails):
    return -12 * eta * b * sum(w * mp.exp(z) * rfa_transform(z, eta) for w, z in tails)


def _fmsa(eta, b, tails):
    I1, I2 = fmsa_integrals(eta, tails)
    return -12 * eta * b * I1 - 6 * eta * b**2 * I2


@oracle
def residual_helmholtz(components, kij, options, T, rho, x):
    (fluid,) = components
    eta = mp.pi / 6 * rho * PER_CUBIC_ANGSTROM * fluid["sigma"] ** 3
    tails = [(1, fluid["inverse_range"])] + [
        (fluid[f"weight_{k}"], fluid[f"inverse_range_{k}"])
        for k in (2, 3, 4)
        if fluid.get(f"weight_{k}")
    ]
    attraction = {"rfa": _rfa, "fmsa": _fmsa}[options.get("theory", "rfa")]
    return carnahan_starling(eta) + attraction(eta, fluid["epsilon_k"] / T, tails)
